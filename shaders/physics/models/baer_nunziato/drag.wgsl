// The drag of the second fluid on spheres of the first. The Rust twin has the law.

fn drag(values: StateValues, cell: TermCell) -> StateValues {
    let state = unpack_state(values);
    if !has_slip(state) {
        return values;
    }
    let slip = slip_of(state);
    let loading = state.alpha / (1.0 - state.alpha) * (sum(state.mass) / state.mass.x);
    let decay = min(sqrt(dot(slip, slip)) * loading * (DRAG_FACTOR * cell.dt), 1.0 / EPSILON);
    return pack_state(with_less_slip(state, decay / (decay + 1.0), ZERO));
}

fn drag_rate(cell: PrimitiveValues, waves: real, inverse_spacing: vec3<real>) -> real {
    return ZERO;
}
