// The twin of `VelocityRelaxation` in relaxation.rs.

fn velocity_relaxation(values: StateValues, cell: TermCell) -> StateValues {
    let state = unpack_state(values);
    if !has_slip(state) {
        return values;
    }
    return pack_state(with_less_slip(state, relaxed_share(VELOCITY_RELAXATION_TIME, cell.dt), state.mass.y / sum(state.mass)));
}

fn velocity_relaxation_rate(cell: PrimitiveValues, waves: real, inverse_spacing: vec3<real>) -> real {
    return ZERO;
}
