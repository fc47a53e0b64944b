// A slab's cells and marks in device memory, laid out as in src/solver/field.rs.
// Ghost cells are not filled: a read of one is turned to its source.

// `Slab.low_sides` and `Slab.high_sides`
const NEAREST = 0u;
const MIRROR = 1u;
const WRAP = 2u;
const HALO = 4u;
const OPEN = 5u;

struct Slab {
    cells: vec3<i32>,
    // Where cell (0, 0, 0) is, in the first copy.
    first: i32,
    strides: vec3<i32>,
    pitch: i32,
    mark_strides: vec3<i32>,
    first_mark: i32,
    // Its first cell, in the whole grid.
    origin: vec3<i32>,
    copy_len: i32,
    low_sides: vec3<u32>,
    // Where its workgroups' rates begin.
    first_rate: u32,
    high_sides: vec3<u32>,
    // The tile of this dispatch's first workgroup.
    first_tile: u32,
    tiles: vec3<u32>,
    // The value of `exponent_mask`.
    exponent_mask: u32,
}

@group(0) @binding(0) var<uniform> slab: Slab;
@group(0) @binding(1) var<uniform> clock: Clock;
@group(0) @binding(2) var<storage, read_write> cells: array<real>;
@group(0) @binding(3) var<storage, read_write> marks: array<atomic<u32>>;
@group(0) @binding(4) var<storage, read_write> report: Report;
@group(0) @binding(5) var<storage, read_write> rates: array<real>;

struct GhostSource {
    cell: vec3<i32>,
    // For each axis, what the values that flip across it are multiplied by.
    factors: vec3<real>,
}

// The twin of `Block::ghost_source`, for a cell that may lie beyond the slab along `axis`.
fn ghost_source(cell: vec3<i32>, axis: u32) -> GhostSource {
    let count = slab.cells[axis];
    var index = cell[axis];
    var factor = ONE;
    while index < 0 || index >= count {
        let high = index >= count;
        let side = select(slab.low_sides[axis], slab.high_sides[axis], high);
        if side == NEAREST {
            index = clamp(index, 0, count - 1);
        } else if side == MIRROR {
            factor = -factor;
            index = select(0, 2 * count, high) - 1 - index;
        } else if side == OPEN {
            factor *= select(ONE, select(OPEN_FACTORS.x, OPEN_FACTORS.y, high), axis == RADIAL_AXIS);
            index = clamp(index, 0, count - 1);
        } else if side == WRAP {
            index += select(count, -count, high);
        } else {
            break;
        }
    }
    return GhostSource(along(cell, axis, index), select(vec3(ONE), vec3(factor), vec3(0u, 1u, 2u) == vec3(axis)));
}

fn along(cell: vec3<i32>, axis: u32, index: i32) -> vec3<i32> {
    return select(cell, vec3(index), vec3(0u, 1u, 2u) == vec3(axis));
}

fn cell_index(copy: u32, cell: vec3<i32>) -> i32 {
    return i32(copy) * slab.copy_len + slab.first + dot(cell, slab.strides);
}

fn load_state(copy: u32, source: GhostSource) -> State {
    let index = cell_index(copy, source.cell);
    var values: StateValues;
    for (var i = 0u; i < STATE_LEN; i++) {
        let factors = select(vec3(ONE), source.factors, ((FLIPPED >> vec3(i)) & vec3(1u)) == vec3(1u));
        values[i] = cells[index + i32(i) * slab.pitch] * (factors.x * factors.y * factors.z);
    }
    return unpack_state(values);
}

// A cell, or a ghost along `axis`. The twin of `Field::fill_ghosts` and `Field::shape_open_ghosts`.
fn load_cell_or_ghost(copy: u32, cell: vec3<i32>, axis: u32) -> State {
    let source = ghost_source(cell, axis);
    let plain = load_state(copy, source);
    let outward = sign(cell[axis] - source.cell[axis]);
    let side = select(slab.low_sides[axis], slab.high_sides[axis], outward > 0);
    if !SHAPES_OPEN_GHOSTS || outward == 0 || side != OPEN || slab.cells[axis] < 2 {
        return plain;
    }
    let last = load_state(copy, GhostSource(source.cell, vec3(ONE)));
    let before = load_state(copy, GhostSource(along(cell, axis, source.cell[axis] - outward), vec3(ONE)));
    let depth = real(abs(cell[axis] - source.cell[axis]));
    return open_ghost(plain, last, before, Ghost(axis, real(outward), depth, source.factors[axis]));
}

fn store_state(copy: u32, cell: vec3<i32>, state: State) {
    let index = cell_index(copy, cell);
    let values = pack_state(state);
    for (var i = 0u; i < STATE_LEN; i++) {
        cells[index + i32(i) * slab.pitch] = values[i];
    }
}

// How often earlier tries at this pass marked a cell. A mark's upper bits say in which attempt it
// was last raised, so one that another thread raises at this very moment is read as it was.
fn mark_of(cell: vec3<i32>) -> u32 {
    let word = atomicLoad(&marks[slab.first_mark + dot(cell, slab.mark_strides)]);
    let age = (clock.attempt - (word >> 2u)) & 0x3fffffffu;
    return select(0u, (word & 3u) - u32(age == 0u), age < clock.tries && (word & 3u) > 0u);
}

fn report_unphysical(cell: vec3<i32>) {
    atomicMin(&report.unphysical, dot(vec3<u32>(slab.origin + cell), GRID_STRIDES));
    if !SAFEGUARDS {
        return;
    }
    let raised = mark_of(cell) + 1u;
    atomicStore(&marks[slab.first_mark + dot(cell, slab.mark_strides)], (clock.attempt << 2u) | raised);
    if raised == FIRST_ORDER {
        atomicAdd(&report.first_order, 1u);
    } else if raised == STURDY_FLUX {
        atomicAdd(&report.sturdy_flux, 1u);
    } else {
        atomicStore(&report.beyond_help, 1u);
    }
}
