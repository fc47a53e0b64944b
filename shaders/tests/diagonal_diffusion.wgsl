// The twin of the term of this name in src/solver/tests/terms.rs.

fn diagonal_diffusion(change: StateValues, cell: TermCell) -> StateValues {
    let offset = vec3(DIAGONAL_REACH, DIAGONAL_REACH, DIAGONAL_REACH * u32(DIMS > 2u));
    let middle = neighbour_primitive(cell, vec3(0))[COMPONENTS];
    let ends = neighbour_primitive(cell, vec3<i32>(offset))[COMPONENTS] + neighbour_primitive(cell, -vec3<i32>(offset))[COMPONENTS];
    var values = change;
    values[COMPONENTS] += cell.dt * DIAGONAL_RATE * (ends - 2.0 * middle);
    return values;
}

fn diagonal_diffusion_rate(cell: PrimitiveValues, waves: real, inverse_spacing: vec3<real>) -> real {
    return 8.0 * DIAGONAL_RATE * cell[COMPONENTS];
}
