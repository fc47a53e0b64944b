// The blocks' cells and marks in device memory, as the stage kernel sees them.

struct Block {
    cells: vec4<i32>,
    // Its first cell, in the grid.
    origin: vec4<i32>,
    inverse_spacing: array<real, 3>,
    // On a radial axis: the radius of the grid's first cell centre, in cells.
    first_radius: real,
    // The grid's lower corner.
    lower: array<real, 4>,
    spacing: array<real, 4>,
}

@group(0) @binding(0) var<uniform> launch: Launch;
@group(0) @binding(1) var<uniform> clock: Clock;
@group(0) @binding(2) var<storage, read_write> cells: array<real>;
@group(0) @binding(3) var<storage, read_write> marks: array<atomic<u32>>;
@group(0) @binding(4) var<storage, read_write> report: Report;
@group(0) @binding(5) var<storage, read_write> rates: array<real>;
@group(0) @binding(6) var<storage, read> blocks: array<Block>;

// This workgroup's block. Cells are counted from its origin.
var<private> block: u32;
var<private> block_cells: vec3<i32>;
// Zero beyond the grid's dimensions.
var<private> block_inverse_spacing: vec3<real>;

fn enter_block(index: u32) {
    block = index;
    block_cells = vec3(1);
    block_inverse_spacing = vec3(ZERO);
    for (var i = 0u; i < DIMS; i++) {
        block_cells[i] = blocks[index].cells[i];
        block_inverse_spacing[i] = blocks[index].inverse_spacing[i];
    }
}

fn cell_index(copy: u32, cell: vec3<i32>) -> i32 {
    return i32(copy) * launch.copy_len + i32(block) * launch.block_len + launch.first + dot(cell, launch.strides);
}

fn load_state(copy: u32, cell: vec3<i32>) -> State {
    let index = cell_index(copy, cell);
    var values: StateValues;
    for (var i = 0u; i < STATE_LEN; i++) {
        values[i] = cells[index + i32(i) * launch.pitch];
    }
    return unpack_state(values);
}

fn store_state(copy: u32, cell: vec3<i32>, state: State) {
    let index = cell_index(copy, cell);
    let values = pack_state(state);
    for (var i = 0u; i < STATE_LEN; i++) {
        cells[index + i32(i) * launch.pitch] = values[i];
    }
}

fn mark_index(cell: vec3<i32>) -> i32 {
    return i32(block) * launch.mark_block_len + launch.first_mark + dot(cell, launch.mark_strides);
}

// How often earlier tries at this stage marked a cell. A mark's upper bits say in which attempt it
// was last raised, so one that another thread raises at this very moment is read as it was.
fn mark_of(cell: vec3<i32>) -> u32 {
    let word = atomicLoad(&marks[mark_index(cell)]);
    let age = (clock.attempt - (word >> 2u)) & 0x3fffffffu;
    return select(0u, (word & 3u) - u32(age == 0u), age < clock.tries && (word & 3u) > 0u);
}

fn report_unphysical(cell: vec3<i32>) {
    atomicMin(&report.unphysical, dot(vec3<u32>(blocks[block].origin.xyz + cell), launch.grid_strides));
    if !SAFEGUARDS {
        return;
    }
    let raised = mark_of(cell) + 1u;
    atomicStore(&marks[mark_index(cell)], (clock.attempt << 2u) | raised);
    if raised == FIRST_ORDER {
        atomicAdd(&report.first_order, 1u);
    } else if raised == FALLBACK_FLUX {
        atomicAdd(&report.fallback_flux, 1u);
    } else {
        atomicStore(&report.exhausted, 1u);
    }
}
