// The hyperbolic operator. Its twin is `Equations::hyperbolic` in src/physics/equations.rs.
//
// A workgroup updates a TILE of cells. Each of its first OWNERS threads keeps one cell in
// registers throughout. For each axis, the other threads take the cells just beyond the tile.
// On one line of the tile:
//
//   position     −2    −1  |  0     1   …   T−1  |  T    T+1
//   primitives    h     h  |  o     o        o   |  h     h     o: once, by owners; h: for each axis
//   face states         r  |  o     o        o   |  r           r: by the threads of the rim
//   faces                  o     o     o         r              each thread solves its lower face

const OWNERS = TILE.x * TILE.y * TILE.z;
const THREADS = OWNERS + 2u * MAX_LINES;
const GHOSTS = REACH + 1u;
const SLOTS = OWNERS + 2u * GHOSTS * MAX_LINES;
const FIRST_OWNER_SLOT = GHOSTS * MAX_LINES;
const TILE_STRIDES = vec3(1u, TILE.x, TILE.x * TILE.y);

// Value after value, so that neighbouring threads use neighbouring banks.
var<workgroup> primitives: array<array<real, SLOTS>, PRIMITIVE_LEN>;
// Each thread's upper face state, and then its upper face.
var<workgroup> shared_values: array<array<real, THREADS>, max(FACE_STATE_LEN, FACE_LEN)>;

var<private> thread: u32;
// The tile's first cell.
var<private> corner: vec3<i32>;
// Set by a thread that has met work which this kernel defers.
var<private> is_deferred: bool;

// What an owner carries from one operator to the next.
struct Work {
    cell: vec3<i32>,
    // Clear for the rim, and where the tile overhangs the block.
    updates: bool,
    // The state that the stage reads.
    current: State,
    // The change, and after the update the new state.
    values: State,
    rate: real,
}

fn hyperbolic(work: ptr<function, Work>) {
    // In a tile that overhangs the block, owners stand in for ghosts.
    if thread < OWNERS {
        let swept = (vec3(this_pass.axes) >> vec3(0u, 1u, 2u)) & vec3(1u);
        if all((*work).cell < pass_end + vec3<i32>(swept * GHOSTS)) {
            (*work).current = decode((*work).cell, FIRST_OWNER_SLOT + thread);
        }
    }
    // Not `this_pass`, which Tint cannot tell is the same in all threads.
    let axes = current_pass().axes;
    var change: State;
    if (axes & 1u) != 0u {
        change = sweep(0u, (*work).updates);
    }
    if DIMS > 1u && (axes & 2u) != 0u {
        change = plus(change, sweep(1u, (*work).updates));
    }
    if DIMS > 2u && (axes & 4u) != 0u {
        change = plus(change, sweep(2u, (*work).updates));
    }
    (*work).values = change;
}

// `unravel` for an index within constant counts, where an axis of one cell costs no division.
fn place_of(index: u32, counts: vec3<u32>) -> vec3<i32> {
    let row = select(index / counts.x, 0u, counts.y * counts.z == 1u);
    let layer = select(row / counts.y, 0u, counts.z == 1u);
    return vec3<i32>(vec3(index - row * counts.x, row - layer * counts.y, layer));
}

// The tile's extent across `axis`. Each of its cells stands for a line.
fn cross_section(axis: u32) -> vec3<u32> {
    return select(TILE, vec3(1u), vec3(0u, 1u, 2u) == vec3(axis));
}

// The place in the tile of `position` on a line along `axis`.
fn place_on(axis: u32, line: u32, position: i32) -> vec3<i32> {
    return along(place_of(line, cross_section(axis)), axis, position);
}

fn line_of(axis: u32, place: vec3<i32>) -> u32 {
    let counts = cross_section(axis);
    let across = vec3<u32>(along(place, axis, 0));
    return across.x + counts.x * (across.y + counts.y * across.z);
}

// The owner of the cell `offset` along `axis` from a place, if that cell is in the tile.
fn owner(axis: u32, place: vec3<i32>, offset: i32) -> u32 {
    return u32(dot(place, vec3<i32>(TILE_STRIDES)) + offset * i32(TILE_STRIDES[axis]));
}

// The halo's primitives lie in layers before and after the owners'.
fn halo_slot(axis: u32, line: u32, position: i32) -> u32 {
    return u32(i32(FIRST_OWNER_SLOT + line) + position * i32(OWNERS / TILE[axis]));
}

// The slot of the cell `offset` along `axis` from a place. Along the last axis, the owners' slots
// continue the halo's layers, so one formula serves both.
fn slot(axis: u32, place: vec3<i32>, offset: i32) -> u32 {
    let position = place[axis] + offset;
    let is_owned = axis + 1u < DIMS && u32(position) < TILE[axis];
    return select(halo_slot(axis, line_of(axis, place), position), FIRST_OWNER_SLOT + owner(axis, place, offset), is_owned);
}

// Whether the pass updates the cell, or one at most `depth` before it along `axis`.
fn is_within(cell: vec3<i32>, axis: u32, depth: u32) -> bool {
    return all(cell < pass_end + along(vec3(0), axis, i32(depth)));
}

// Reads a cell, and keeps its primitives in a slot.
fn decode(cell: vec3<i32>, into: u32) -> State {
    let state = load_state(source_copy, cell);
    let values = pack_primitive(primitive(state));
    for (var i = 0u; i < PRIMITIVE_LEN; i++) {
        primitives[i][into] = values[i];
    }
    return state;
}

fn rotated_primitive(axis: u32, at: u32) -> PrimitiveValues {
    var values: PrimitiveValues;
    for (var i = 0u; i < PRIMITIVE_LEN; i++) {
        values[i] = primitives[rotated(i, axis, PRIMITIVE_VECTORS)][at];
    }
    return values;
}

// The context of a reconstruction or a face, which reads the marks from the cell before to `last`.
fn sweep_context(cell: vec3<i32>, axis: u32, last: i32, level: u32) -> Sweep {
    var troubled = false;
    if !DEFERS && clock.tries > 1u {
        for (var offset = -1; offset <= last; offset++) {
            troubled = troubled || mark_of(along(cell, axis, cell[axis] + offset)) >= level;
        }
    }
    var growth = ZERO;
    if axis == RADIAL_AXIS {
        growth = area_growth(RADIAL_POWER, blocks[block].first_radius, blocks[block].origin[axis] + cell[axis], launch.radial_cells >> coarsening());
    }
    return Sweep(dt_over_dx(axis), clock.stage_index, troubled, growth, DEFERS, heads_at(cell, axis));
}

fn heads_at(cell: vec3<i32>, axis: u32) -> vec4<real> {
    if !HAS_GRAVITY {
        return vec4(ZERO);
    }
    return gravity_heads(axis, blocks[block].origin[axis] + cell[axis], grid_cells()[axis], block_inverse_spacing[axis]);
}

fn dt_over_dx(axis: u32) -> real {
    return clock.dt * block_inverse_spacing[axis];
}

// The change that the faces across `axis` bring to this thread's cell.
fn sweep(axis: u32, updates: bool) -> State {
    let length = TILE[axis];
    let lines = OWNERS / length;
    let halo = 2u * GHOSTS * lines;
    for (var item = thread; item < halo; item += THREADS) {
        let layer = i32(item / lines) - i32(GHOSTS);
        let position = select(layer + i32(length), layer, layer < 0);
        let ghost = corner + place_on(axis, item % lines, position);
        if is_within(ghost, axis, GHOSTS) {
            decode(ghost, halo_slot(axis, item % lines, position));
        }
        // Tells the compiler that most tiles need no loop.
        if halo <= THREADS {
            break;
        }
    }
    workgroupBarrier();

    let is_below = thread < OWNERS + lines;
    let on_rim = place_on(axis, thread - select(OWNERS + lines, OWNERS, is_below), select(i32(length), -1, is_below));
    let place = select(on_rim, place_of(thread, TILE), thread < OWNERS);
    let position = place[axis];
    let cell = corner + place;
    let works = thread < OWNERS + 2u * lines && is_within(cell, axis, 1u);
    let counts = !DEFERS && updates && is_own(cell) && clock.tries == 1u;

    var own: Reconstructed;
    if works {
        var stencil: Stencil;
        for (var i = 0u; i < STENCIL_LEN; i++) {
            stencil[i] = rotated_primitive(axis, slot(axis, place, i32(i) - i32(REACH)));
        }
        own = reconstruct(stencil, sweep_context(cell, axis, 1, FIRST_ORDER));
        let upper = pack_face_state(own.upper);
        for (var i = 0u; i < FACE_STATE_LEN; i++) {
            shared_values[i][thread] = upper[i];
        }
        is_deferred |= own.fell_back;
        if own.fell_back && counts {
            atomicAdd(&report.first_order, 1u);
        }
    }
    workgroupBarrier();

    var lower: Face;
    if works && position >= 0 {
        let before = select(owner(axis, place, -1), OWNERS + line_of(axis, place), position == 0);
        var left: FaceStateValues;
        for (var i = 0u; i < FACE_STATE_LEN; i++) {
            left[i] = shared_values[i][before];
        }
        let solved = face(unpack_face_state(left), own.lower, sweep_context(cell, axis, 0, FALLBACK_FLUX));
        lower = solved.face;
        let values = pack_face(lower);
        for (var i = 0u; i < FACE_LEN; i++) {
            shared_values[i][before] = values[i];
        }
        is_deferred |= solved.fell_back;
        if solved.fell_back && counts {
            atomicAdd(&report.fallback_flux, 1u);
        }
    }
    workgroupBarrier();

    var change: StateValues;
    if updates {
        var upper: FaceValues;
        for (var i = 0u; i < FACE_LEN; i++) {
            upper[i] = shared_values[i][thread];
        }
        let values = cell_change(rotated_primitive(axis, FIRST_OWNER_SLOT + thread), own.interior, lower, upper, cell, axis);
        for (var i = 0u; i < STATE_LEN; i++) {
            change[i] = values[rotated(i, min(axis, COMPONENTS - 1u), STATE_VECTORS)];
        }
    }
    return unpack_state(change);
}

// With its vectors rotated, as the primitives' are.
fn cell_change(own: PrimitiveValues, interior: Interior, lower: Face, upper: FaceValues, cell: vec3<i32>, axis: u32) -> StateValues {
    let state = midpoint(unpack_primitive(own), interior);
    var total = residual(state, interior, lower, unpack_face(upper));
    var areas = vec2(ZERO);
    if axis == RADIAL_AXIS {
        areas = area_change(RADIAL_POWER, blocks[block].first_radius + real(blocks[block].origin[axis] + cell[axis]));
        total = plus(total, geometric_source(state, lower, unpack_face(upper), areas));
    }
    if HAS_GRAVITY {
        let relative = areas * vec2(-ONE, ONE) + 1.0;
        total = plus(total, gravity_source(pack_primitive(state), pack_face(lower), upper, relative, heads_at(cell, axis), dt_over_dx(axis)));
    }
    return pack_state(times(total, dt_over_dx(axis)));
}
