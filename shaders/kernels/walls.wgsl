// The values of a `no-slip` side. The host writes `wall_values` from the case's sides. The twin is
// src/solver/inputs.rs.

struct Wall {
    // 1 or 0.
    is_no_slip: real,
    // 0 where it holds none.
    temperature: real,
    velocity: vec3<real>,
}

// At the face beside the neighbour at `offset`. Sides count from 0: low x, high x, low y, …
fn wall_at(cell: TermCell, side: u32, offset: vec3<i32>) -> Wall {
    let index = clamp(index_in_grid(cell) + offset, vec3(0), grid_cells() - 1);
    let shift = vec3<real>(index - index_in_grid(cell)) + axis_vector(side / 2u) * (real(side % 2u) - 0.5);
    let spacing = blocks[block].spacing;
    return wall_values(side, index, cell.position + shift * vec3(spacing[0], spacing[1], spacing[2]), cell.time);
}
