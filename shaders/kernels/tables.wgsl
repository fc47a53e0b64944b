// What is fixed for each cell: the sources' weights, the walls' patches and the bodies' mask.
// src/solver/gpu/tables.rs lays them out in `tables`.

const TABLE_HEADER = 8u;
const BODY = 8u;

// Zero outside the table's box of the grid. A table without values is one within it.
fn table_value(table: u32, cell: vec3<i32>) -> real {
    let at = table * TABLE_HEADER;
    let offset = vec3<u32>(cell) - vec3(tables[at], tables[at + 1u], tables[at + 2u]);
    let extent = vec3(tables[at + 3u], tables[at + 4u], tables[at + 5u]);
    if any(offset >= extent) {
        return ZERO;
    }
    if tables[at + 6u] == 0u {
        return ONE;
    }
    return real(bitcast<f32>(tables[tables[at + 6u] + offset.x + extent.x * (offset.y + extent.y * offset.z)]));
}

// A byte, at the index that the cell's mark has.
fn body_mask(index: i32) -> u32 {
    return (tables[TABLE_COUNT * TABLE_HEADER + u32(index) / 4u] >> (8u * (u32(index) % 4u))) & 255u;
}
