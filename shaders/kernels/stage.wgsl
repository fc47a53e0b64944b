// One pass of a stage over the cells, with all its operators fused into one kernel. The host writes
// `run_operators` and `term_rate` from the stage's list. Its twin is src/solver/reference/mod.rs.

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) index: u32) {
    let tile = launch.first_item + group.x;
    let current = current_pass();
    let tiles = vec3(current.tiles.x, select(1u, current.tiles.y, DIMS > 1u), select(1u, current.tiles.z, DIMS > 2u));
    // Only one division for each dimension, since each takes some 25 instructions.
    let row = tile / tiles.x;
    let layer = row / tiles.y;
    let own = layer / tiles.z;
    let first = vec3<i32>((vec3(tile, row, layer) - vec3(row, layer, own) * tiles) * TILE) - current.margin;
    if !(own < launch.block_count && is_due(own, first) && takes_tile(tile)) {
        return;
    }
    exponent_mask = launch.exponent_mask;
    thread = index;
    enter_block(own);
    corner = first;
    if clock.status == RUNNING && tile == 0u && thread == 0u {
        report.written.time = clock.time + RESULT_TIMES[clock.stage_index] * clock.dt;
        report.written.elapsed = RESULT_TIMES[clock.stage_index] * clock.dt;
        report.written.copy = clock.target_copy;
        report.written.start_copy = clock.start_copy;
    }

    var work: Work;
    work.cell = corner + place_of(thread, TILE);
    work.updates = thread < OWNERS && all(work.cell < pass_end);
    run_operators(&work);
    conclude_tile(tile);
    if clock.stage_index + 1u == STAGE_COUNT && is_last_pass() {
        publish_rate(work.rate, launch.first_rate + tile);
    }
}

// Whether this dispatch is for the tile that begins at the cell `first` of the block `own`.
fn is_due(own: u32, first: vec3<i32>) -> bool {
    // With an early return, FXC would not let the barriers depend on the result.
    var due = clock.status == RUNNING;
    if clock.status == RIM_ONLY || clock.status == INTERIOR_ONLY {
        let origin = blocks[own].origin.xyz;
        let end = origin + min(first + vec3<i32>(TILE), blocks[own].cells.xyz);
        let is_interior = all(origin + first >= launch.interior_start) && all(end <= launch.interior_end);
        due = (is_interior && is_last_pass()) == (clock.status == INTERIOR_ONLY);
    }
    return due;
}

// Tells this pass of this try from all others.
fn pass_stamp() -> u32 {
    return clock.attempt * 4u + launch.pass_index;
}

// A pass before the last does advance a body's ghost cells, where its sweep reads no other solid.
fn bodies(work: ptr<function, Work>) {
    if (*work).updates && (body_mask(mark_index((*work).cell)) & select(this_pass.axes, BODY, is_last_pass())) != 0u {
        (*work).values = State();
    }
}

fn update(work: ptr<function, Work>) {
    if !(*work).updates {
        return;
    }
    var current = (*work).current;
    if DIMS > 2u {
        // Read again, since holding it through three sweeps would pass 128 registers.
        current = load_state(source_copy, (*work).cell);
    }
    current = without_renewed(current);
    let weight = STAGE_WEIGHTS[clock.stage_index];
    var state = changed(current, (*work).values);
    if weight != 1.0 {
        state = combined(load_state(clock.start_copy, (*work).cell), current, (*work).values, weight);
    }
    (*work).values = relax(state);
}

// The last operator, so it also stores the new state.
fn check(work: ptr<function, Work>) {
    if !(*work).updates {
        return;
    }
    let state = (*work).values;
    store_state(target_copy, (*work).cell, state);
    let checked = check_state(state, limiting_inverse_spacing());
    if checked.physical {
        (*work).rate = term_rate(checked.rate, state);
    } else if DEFERS {
        is_deferred = true;
    } else if is_own((*work).cell) {
        report_unphysical((*work).cell);
    }
}

// Leaves the workgroup's highest rate for the clock. Earlier tries at the stage count too.
fn publish_rate(rate: real, at: u32) {
    var highest = rate;
    shared_values[0][thread] = highest;
    workgroupBarrier();
    if thread < 16u {
        for (var i = thread + 16u; i < OWNERS; i += 16u) {
            highest = max(highest, shared_values[0][i]);
        }
        shared_values[0][thread] = highest;
    }
    workgroupBarrier();
    if thread == 0u {
        for (var i = 1u; i < 16u; i++) {
            highest = max(highest, shared_values[0][i]);
        }
        rates[at] = max(highest, only(rates[at], clock.tries > 1u));
    }
}
