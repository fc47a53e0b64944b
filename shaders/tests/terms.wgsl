// The twins of the terms in src/solver/tests/terms.rs.

fn forcing(change: StateValues, cell: TermCell) -> StateValues {
    var values = change;
    values[COMPONENTS] += cell.dt * 3.0 * cell.time * cell.time * (cell.position.x + 2.0 * cell.position.y);
    return values;
}

fn forcing_rate(cell: PrimitiveValues, waves: real, inverse_spacing: vec3<real>) -> real {
    return ZERO;
}

fn ceiling(state: StateValues, cell: TermCell) -> StateValues {
    var values = state;
    values[COMPONENTS] = min(values[COMPONENTS], 1.5);
    return values;
}

fn ceiling_rate(cell: PrimitiveValues, waves: real, inverse_spacing: vec3<real>) -> real {
    return ZERO;
}
