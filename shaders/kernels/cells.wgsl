// The blocks' cells and marks in device memory, as the stage kernel sees them.

@group(0) @binding(0) var<uniform> launch: Launch;
@group(0) @binding(1) var<uniform> clock: Clock;
@group(0) @binding(2) var<storage, read_write> cells: array<real>;
@group(0) @binding(3) var<storage, read_write> marks: array<atomic<u32>>;
@group(0) @binding(4) var<storage, read_write> report: Report;
@group(0) @binding(5) var<storage, read_write> rates: array<real>;
@group(0) @binding(6) var<storage, read> blocks: array<Block>;
@group(0) @binding(7) var<storage, read> tables: array<u32>;

// This workgroup's block. Cells are counted from its origin.
var<private> block: u32;
var<private> block_cells: vec3<i32>;
// Zero beyond the grid's dimensions.
var<private> block_inverse_spacing: vec3<real>;
// Its layout. Read once, since a compiler would read `launch` again in every branch.
var<private> block_first: i32;
var<private> cell_strides: vec3<i32>;
var<private> value_pitch: i32;
var<private> copy_pitch: i32;

// This dispatch's pass, where its cells end, and the copies that it reads and writes.
var<private> this_pass: Pass;
var<private> pass_end: vec3<i32>;
var<private> source_copy: u32;
var<private> target_copy: u32;

fn current_pass() -> Pass {
    var current = launch.passes[0];
    if PASS_COUNT > 1u && clock.steps % 2u == 1u {
        current = launch.passes[1];
    }
    current.margin *= vec3(1, i32(DIMS > 1u), i32(DIMS > 2u)) * i32(PASS_COUNT > 1u);
    let order = select(clock.stage_index, STAGE_COUNT - 1u - clock.stage_index, ALTERNATES && clock.steps % 2u == 1u);
    current.axes = select(current.axes & STAGE_AXES[order], (1u << DIMS) - 1u, SWEEPS_ALL_AXES);
    current.terms &= STAGE_TERMS[clock.stage_index];
    return current;
}

fn is_last_pass() -> bool {
    return PASS_COUNT == 1u || launch.pass_index + 1u == PASS_COUNT;
}

fn enter_block(index: u32) {
    block = index;
    block_cells = vec3(1);
    block_inverse_spacing = vec3(ZERO);
    for (var i = 0u; i < DIMS; i++) {
        block_cells[i] = blocks[index].cells[i];
        block_inverse_spacing[i] = blocks[index].inverse_spacing[i];
    }
    block_first = first_of(index, launch.shelf_len) + launch.first;
    cell_strides = vec3(1, launch.strides.y * i32(DIMS > 1u), launch.strides.z * i32(DIMS > 2u));
    value_pitch = launch.pitch;
    copy_pitch = launch.copy_len;
    this_pass = current_pass();
    pass_end = block_cells + this_pass.margin;
    source_copy = clock.source_copy;
    target_copy = clock.target_copy;
    // The passes take turns at the target and the spare copy, so that the last writes the target.
    if PASS_COUNT > 1u {
        let spare = 3u - source_copy - target_copy;
        target_copy = select(spare, target_copy, (PASS_COUNT - launch.pass_index) % 2u == 1u);
        source_copy = select(3u - source_copy - target_copy, source_copy, launch.pass_index == 0u);
    }
}

fn coarsening() -> u32 {
    return select(0u, u32(blocks[block].cells.w), REFINED);
}

// For the limit on the time step, which must still hold if the block is split before the step.
fn limiting_inverse_spacing() -> vec3<real> {
    return block_inverse_spacing * select(ONE, real(2.0), coarsening() > 0u);
}

// Whether a cell that the pass updates is the block's own, and not one of the margin.
fn is_own(cell: vec3<i32>) -> bool {
    return PASS_COUNT == 1u || (all(cell >= vec3(0)) && all(cell < block_cells));
}

fn cell_index(copy: u32, cell: vec3<i32>) -> i32 {
    return i32(copy) * copy_pitch + block_first + dot(cell, cell_strides);
}

fn load_state(copy: u32, cell: vec3<i32>) -> State {
    let index = cell_index(copy, cell);
    var values: StateValues;
    for (var i = 0u; i < STATE_LEN; i++) {
        values[i] = cells[index + i32(i) * value_pitch];
    }
    return unpack_state(values);
}

fn store_state(copy: u32, cell: vec3<i32>, state: State) {
    let index = cell_index(copy, cell);
    let values = pack_state(state);
    for (var i = 0u; i < STATE_LEN; i++) {
        cells[index + i32(i) * value_pitch] = values[i];
    }
}

fn mark_index(cell: vec3<i32>) -> i32 {
    return first_of(block, launch.mark_shelf_len) + launch.first_mark + dot(cell, launch.mark_strides);
}

// How often earlier tries at this stage marked a cell. A mark's upper bits say in which attempt it
// was last raised, so one that another thread raises at this very moment is read as it was.
fn mark_of(cell: vec3<i32>) -> u32 {
    let word = atomicLoad(&marks[mark_index(cell)]);
    let age = (clock.attempt - (word >> 2u)) & 0x3fffffffu;
    return select(0u, (word & 3u) - u32(age == 0u), age < clock.tries && (word & 3u) > 0u);
}

fn report_unphysical(cell: vec3<i32>) {
    atomicMin(&report.unphysical, dot(vec3<u32>(blocks[block].origin.xyz + cell) << vec3(coarsening()), launch.grid_strides));
    // An earlier pass may have marked it, or the stage before its fluxes were corrected.
    let is_marked = (PASS_COUNT > 1u || REFINED) && (atomicLoad(&marks[mark_index(cell)]) >> 2u) == clock.attempt;
    if !SAFEGUARDS || is_marked {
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
