// Rusanov's flux, the fallback for a face that a model's own solver cannot take.

fn rusanov(left_flux: State, right_flux: State, left: State, right: State, speed: real) -> State {
    return times(minus(plus(left_flux, right_flux), times(minus(right, left), speed)), 0.5);
}
