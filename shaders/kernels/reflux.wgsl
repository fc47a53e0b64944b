// The faces between two levels. One dispatch solves the fine faces. After the stage, another gives their
// fluxes to the coarse cells. Its twin is src/solver/host/reflux.rs. The host writes `term_flux` and
// `add_term_flux`.

// A fine face's record: the model's, the volume fractions on the coarse side, and the terms' flux.
const FINE_FACE_LEN = FACE_LEN + FLUIDS + 4u;
const FINE_FACES = CORNERS / 2u;

struct EdgeCell {
    cell: vec3<i32>,
    block: u32,
    // For each axis, and for the coarse cell below a face and above it: where the records begin in `cells`,
    // or 0.
    records: array<i32, 6>,
    is_coarse: u32,
    padding: u32,
}

@group(0) @binding(8) var<storage, read> edge_cells: array<EdgeCell>;

// A face, with the cell on its coarse side.
struct EdgeFace {
    face: FaceValues,
    primitives: PrimitiveValues,
    // In that cell's state at the face.
    alphas: PerFluid,
    interior: Interior,
}

@compute @workgroup_size(EDGE_THREADS)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    let number = launch.first_item + id.x;
    if number >= arrayLength(&edge_cells) || (clock.status != RUNNING && clock.status != INTERIOR_ONLY) {
        return;
    }
    exponent_mask = launch.exponent_mask;
    enter_block(edge_cells[number].block);
    let cell = edge_cells[number].cell;
    let is_coarse = edge_cells[number].is_coarse != 0u;
    if HAS_BODIES && is_coarse && (body_mask(mark_index(cell)) & BODY) != 0u {
        return;
    }
    var change: StateValues;
    for (var which = 0u; which < 2u * DIMS; which++) {
        let record = edge_cells[number].records[which];
        if record == 0 {
            continue;
        }
        let axis = which / 2u;
        let side = which % 2u;
        let own_side = select(side, 1u - side, is_coarse);
        if is_swept(which) {
            let edge = solve_edge(along(cell, axis, cell[axis] + i32(own_side)), axis, side);
            if is_coarse {
                change = refluxed(change, edge, cell, which, record);
            } else {
                store_fine_face(edge, record);
            }
        }
        if (this_pass.terms & FLUX_TERMS) != 0u {
            let own = term_flux(term_cell(cell), axis, own_side);
            let at = record + i32(FACE_LEN + FLUIDS);
            if is_coarse {
                change = add_term_flux(change, term_cell(cell), axis, own_side, excess_flux(own, cell, axis, at));
            } else {
                cells[at] = own.x;
                cells[at + 1] = own.y;
                cells[at + 2] = own.z;
                cells[at + 3] = own.w;
            }
        }
    }
    correct(cell, change);
}

// The lower face of the cell `above`.
fn solve_edge(above: vec3<i32>, axis: u32, side: u32) -> EdgeFace {
    var edge: EdgeFace;
    var left: FaceState;
    var right: FaceState;
    for (var n = 0u; n < 2u; n++) {
        let cell = along(above, axis, above[axis] + i32(n) - 1);
        var stencil: Stencil;
        for (var i = 0u; i < STENCIL_LEN; i++) {
            stencil[i] = turned_primitive(along(cell, axis, cell[axis] + i32(i) - i32(REACH)), axis);
        }
        let own = reconstruct(stencil, sweep_context(cell, axis, 1, FIRST_ORDER));
        right = own.lower;
        var at_face = pack_face_state(own.lower);
        if n == 0u {
            left = own.upper;
            at_face = pack_face_state(own.upper);
        }
        if n == side {
            edge.primitives = stencil[REACH];
            edge.interior = own.interior;
            edge.alphas = fractions_at(at_face);
        }
    }
    edge.face = pack_face(face(left, right, sweep_context(above, axis, 0, FALLBACK_FLUX)).face);
    return edge;
}

fn turned_primitive(cell: vec3<i32>, axis: u32) -> PrimitiveValues {
    let index = cell_index(source_copy, cell);
    var values: StateValues;
    for (var i = 0u; i < STATE_LEN; i++) {
        values[i] = cells[index + i32(rotated(i, axis, STATE_VECTORS)) * launch.pitch];
    }
    return pack_primitive(primitive(unpack_state(values)));
}

// A face state begins with the primitives.
fn fractions_at(state: FaceStateValues) -> PerFluid {
    var values: PrimitiveValues;
    for (var i = 0u; i < PRIMITIVE_LEN; i++) {
        values[i] = state[i];
    }
    return volume_fractions(unpack_primitive(values));
}

fn store_fine_face(edge: EdgeFace, record: i32) {
    for (var i = 0u; i < FACE_LEN; i++) {
        cells[record + i32(i)] = edge.face[i];
    }
    for (var i = 0u; i < FLUIDS; i++) {
        cells[record + i32(FACE_LEN + i)] = edge.alphas[i];
    }
}

// Of a coarse face's area.
fn fine_share(cell: vec3<i32>, axis: u32, n: u32) -> real {
    if RADIAL_POWER == 0u || axis == RADIAL_AXIS {
        return 1.0 / real(FINE_FACES);
    }
    let inner = inner_share(RADIAL_POWER, blocks[block].first_radius + real((blocks[block].origin.xyz + cell)[DIMS - 1u]));
    return select(1.0 - inner, inner, n == 0u);
}

fn refluxed(change: StateValues, edge: EdgeFace, cell: vec3<i32>, which: u32, record: i32) -> StateValues {
    let axis = which / 2u;
    var uncorrected: StateValues;
    var gain: StateValues;
    // The coarse face itself comes first.
    for (var n = 0u; n <= FINE_FACES; n++) {
        let first = record + (i32(n) - 1) * i32(FINE_FACE_LEN);
        var other = edge.face;
        if n > 0u {
            for (var i = 0u; i < FACE_LEN; i++) {
                other[i] = cells[first + i32(i)];
            }
        }
        var lower = other;
        if which % 2u == 0u {
            lower = edge.face;
        } else {
            other = edge.face;
        }
        let values = cell_change(edge.primitives, edge.interior, unpack_face(lower), other, cell, axis);
        if n == 0u {
            uncorrected = values;
            continue;
        }
        let share = fine_share(cell, axis, n - 1u);
        for (var i = 0u; i < STATE_LEN; i++) {
            gain[i] += (values[i] - uncorrected[i]) * share;
        }
        // The work over the jump from the cell's face state to the one that the fine face took.
        let power = edge.primitives[COMPONENTS + FLUIDS] * edge.primitives[0] * dt_over_dx(axis) * select(-share, share, which % 2u == 0u);
        for (var i = 0u; i < ENERGIES; i++) {
            gain[COMPONENTS + FLUIDS + i] += only(power * (cells[first + i32(FACE_LEN + i)] - edge.alphas[i]), ENERGIES > 1u);
        }
    }
    var values = change;
    for (var i = 0u; i < STATE_LEN; i++) {
        values[i] += gain[rotated(i, axis, STATE_VECTORS)];
    }
    return values;
}

// The mean of the fine faces' fluxes, less the coarse face's own.
fn excess_flux(own: vec4<real>, cell: vec3<i32>, axis: u32, first: i32) -> vec4<real> {
    var excess = vec4(ZERO);
    for (var n = 0u; n < FINE_FACES; n++) {
        let at = first + i32(n * FINE_FACE_LEN);
        excess += (vec4(cells[at], cells[at + 1], cells[at + 2], cells[at + 3]) - own) * fine_share(cell, axis, n);
    }
    return excess;
}

fn correct(cell: vec3<i32>, change: StateValues) {
    var size = ZERO;
    for (var i = 0u; i < STATE_LEN; i++) {
        size += abs(change[i]);
    }
    if size == 0.0 && finite(size) {
        return;
    }
    let state = relax(changed(load_state(target_copy, cell), times(unpack_state(change), STAGE_WEIGHTS[clock.stage_index])));
    store_state(target_copy, cell, state);
    if !check_state(state, vec3(ZERO)).physical {
        report_unphysical(cell);
    }
}
