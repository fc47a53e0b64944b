// For a model that does not shape the ghosts of open sides.

fn open_ghost(plain: State, last: State, before: State, ghost: OpenGhost) -> State {
    return plain;
}
