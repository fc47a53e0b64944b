// For a model that lets the rounding of α be.

fn with_alpha_rounding(change: State, rounding: real) -> State {
    return change;
}
