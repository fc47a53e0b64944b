// The twin of `PressureRelaxation` in relaxation.rs.

fn pressure_relaxation(values: StateValues, cell: TermCell) -> StateValues {
    var state = unpack_state(values);
    if !has_slip(state) || !is_admissible(to_primitive(state), vec2(false)) {
        return values;
    }
    let relaxed = relaxed_pressure(state.alpha, to_primitive(state).pressure);
    let d_alpha = relaxed.y * relaxed_share(PRESSURE_RELAXATION_TIME, cell.dt);
    state.energy += Pair(-d_alpha, d_alpha) * relaxed.x;
    state.alpha += d_alpha;
    return pack_state(state);
}

fn pressure_relaxation_rate(cell: PrimitiveValues, waves: real, inverse_spacing: vec3<real>) -> real {
    return ZERO;
}
