// One pass over the cells, fused into one kernel. Its twin is src/solver/reference.rs.
//
// A workgroup updates a TILE of cells. Each of its first OWNERS threads keeps one cell in
// registers throughout. For each axis, the other threads take the cells just beyond the tile.
// On one line of the tile:
//
//   position     −2    −1  |  0     1   …   T−1  |  T    T+1
//   primitives    h     h  |  o     o        o   |  h     h     o: once, by owners; h: for each axis
//   profiles            r  |  o     o        o   |  r           r: by the threads of the rim
//   faces                  o     o     o         r              each thread solves its lower face

const OWNERS = TILE.x * TILE.y * TILE.z;
const THREADS = OWNERS + 2u * MOST_LINES;
const GHOSTS = REACH + 1u;
const SLOTS = OWNERS + 2u * GHOSTS * MOST_LINES;

// Value after value, so that neighbouring threads use neighbouring banks.
var<workgroup> primitives: array<real, PRIMITIVE_LEN * SLOTS>;
// Each thread's upper edge, and then its upper face.
var<workgroup> handed_over: array<real, max(EDGE_LEN, FACE_LEN) * THREADS>;

var<private> thread: u32;
// The tile's first cell.
var<private> corner: vec3<i32>;

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) index: u32) {
    let tile = slab.first_tile + group.x;
    let first = unravel(tile, slab.tiles) * TILE;
    if !is_due(first) {
        return;
    }
    exponent_mask = slab.exponent_mask;
    thread = index;
    corner = vec3<i32>(first);
    let cell = corner + vec3<i32>(unravel(thread, TILE));
    let updates = thread < OWNERS && all(cell < slab.cells);

    // In a tile that overhangs the slab, owners stand in for ghosts.
    var current: State;
    if thread < OWNERS {
        let beyond = cell >= slab.cells;
        current = kept(decode(cell, select(select(2u, 1u, beyond.y), 0u, beyond.x), thread));
    }

    let axes = PASS_AXES[clock.pass_index];
    var change: State;
    if (axes & 1u) != 0u {
        change = sweep(0u);
    }
    if DIMS > 1u && (axes & 2u) != 0u {
        change = plus(change, sweep(1u));
    }
    if DIMS > 2u && (axes & 4u) != 0u {
        change = plus(change, sweep(2u));
    }

    var rate = ZERO;
    if updates {
        if DIMS > 2u {
            // Read again, since holding it through three sweeps would pass 128 registers.
            current = kept(load_state(clock.source_copy, GhostSource(cell, vec3(ONE))));
        }
        let blend = PASS_BLENDS[clock.pass_index];
        var state = plus(current, change);
        if blend != 1.0 {
            state = blended(load_state(clock.start_copy, GhostSource(cell, vec3(ONE))), current, change, blend);
        }
        state = settle(state);
        store_state(clock.target_copy, cell, state);
        let verdict = examine(state, INVERSE_SPACING);
        rate = verdict.rate;
        if !verdict.physical {
            report_unphysical(cell);
        }
    }
    if clock.pass_index + 1u == PASS_COUNT {
        publish_rate(rate, slab.first_rate + tile);
    }
}

// Whether this dispatch is for the tile that begins at the cell `first`.
fn is_due(first: vec3<u32>) -> bool {
    let low = (slab.low_sides == vec3(HALO)) & (first < vec3(GHOSTS));
    let high = (slab.high_sides == vec3(HALO)) & (first + TILE + GHOSTS > vec3<u32>(slab.cells));
    return clock.status == RUNNING || clock.status == select(INTERIOR_ONLY, RIM_ONLY, any(low | high));
}

fn unravel(index: u32, counts: vec3<u32>) -> vec3<u32> {
    return vec3(index % counts.x, index / counts.x % counts.y, index / (counts.x * counts.y));
}

// The owner of `position` on a line along `axis`.
fn owner(axis: u32, line: u32, position: u32) -> u32 {
    let stride = vec3(1u, TILE.x, TILE.x * TILE.y)[axis];
    return line % stride + stride * (position + TILE[axis] * (line / stride));
}

// Where a position's values are kept: with its owner, or in one of `depth` layers on each side.
fn slot(axis: u32, line: u32, position: i32, depth: u32) -> u32 {
    let length = i32(TILE[axis]);
    if position >= 0 && position < length {
        return owner(axis, line, u32(position));
    }
    let layer = u32(select(position - length, position, position < 0) + i32(depth));
    return OWNERS + layer * (OWNERS / TILE[axis]) + line;
}

fn cell_at(axis: u32, line: u32, position: i32) -> vec3<i32> {
    return corner + along(vec3<i32>(unravel(owner(axis, line, 0u), TILE)), axis, position);
}

// Whether the cell lies in the slab, or at most `depth` beyond it along `axis`.
fn is_within(cell: vec3<i32>, axis: u32, depth: u32) -> bool {
    return all(cell < slab.cells + along(vec3(0), axis, i32(depth)));
}

// Reads a cell, or a ghost along `axis`, and keeps its primitives in a slot.
fn decode(cell: vec3<i32>, axis: u32, into: u32) -> State {
    if !is_within(cell, axis, GHOSTS) {
        return State();
    }
    let state = load_cell_or_ghost(clock.source_copy, cell, axis);
    let values = pack_primitive(primitive(state));
    for (var i = 0u; i < PRIMITIVE_LEN; i++) {
        primitives[i * SLOTS + into] = values[i];
    }
    return state;
}

fn turned_primitive(axis: u32, at: u32) -> PrimitiveValues {
    var values: PrimitiveValues;
    for (var i = 0u; i < PRIMITIVE_LEN; i++) {
        values[i] = primitives[turned(i, axis, PRIMITIVE_VECTORS) * SLOTS + at];
    }
    return values;
}

// The circumstances of a profile or a face, which heeds the marks from the cell before to `last`.
fn circumstances(cell: vec3<i32>, axis: u32, last: i32, level: u32) -> Sweep {
    var cautious = false;
    if clock.tries > 1u {
        for (var offset = -1; offset <= last; offset++) {
            let neighbour = ghost_source(along(cell, axis, cell[axis] + offset), axis).cell;
            cautious = cautious || mark_of(neighbour) >= level;
        }
    }
    return Sweep(dt_over_dx(axis), clock.pass_index, cautious);
}

fn dt_over_dx(axis: u32) -> real {
    return clock.dt * INVERSE_SPACING[min(axis, COMPONENTS - 1u)];
}

// The change that the faces across `axis` bring to this thread's cell.
fn sweep(axis: u32) -> State {
    let length = TILE[axis];
    let lines = OWNERS / length;
    for (var item = thread; item < 2u * GHOSTS * lines; item += THREADS) {
        let layer = i32(item / lines) - i32(GHOSTS);
        let position = select(layer + i32(length), layer, layer < 0);
        decode(cell_at(axis, item % lines, position), axis, OWNERS + item);
    }
    workgroupBarrier();

    let stride = vec3(1u, TILE.x, TILE.x * TILE.y)[axis];
    var line = thread % stride + stride * (thread / (stride * length));
    var position = i32(thread / stride % length);
    if thread >= OWNERS {
        line = (thread - OWNERS) % lines;
        position = select(i32(length), -1, thread < OWNERS + lines);
    }
    let cell = cell_at(axis, line, position);
    let works = thread < OWNERS + 2u * lines && is_within(cell, axis, 1u);
    let updates = thread < OWNERS && is_within(cell, axis, 0u);
    let counts = updates && clock.tries == 1u;

    var own: Profile;
    if works {
        var stencil: Stencil;
        for (var i = 0u; i <= 2u * REACH; i++) {
            stencil[i] = turned_primitive(axis, slot(axis, line, position + i32(i) - i32(REACH), GHOSTS));
        }
        own = profile(stencil, circumstances(cell, axis, 1, FIRST_ORDER));
        let upper = pack_edge(own.upper);
        for (var i = 0u; i < EDGE_LEN; i++) {
            handed_over[i * THREADS + thread] = upper[i];
        }
        if own.fell_back && counts {
            atomicAdd(&report.first_order, 1u);
        }
    }
    workgroupBarrier();

    var lower: Face;
    if works && position >= 0 {
        let before = slot(axis, line, position - 1, 1u);
        var left: EdgeValues;
        for (var i = 0u; i < EDGE_LEN; i++) {
            left[i] = handed_over[i * THREADS + before];
        }
        let solved = face(unpack_edge(left), own.lower, circumstances(cell, axis, 0, STURDY_FLUX));
        lower = solved.face;
        let values = pack_face(lower);
        for (var i = 0u; i < FACE_LEN; i++) {
            handed_over[i * THREADS + before] = values[i];
        }
        if solved.fell_back && counts {
            atomicAdd(&report.sturdy_flux, 1u);
        }
    }
    workgroupBarrier();

    var change: StateValues;
    if updates {
        var upper: FaceValues;
        for (var i = 0u; i < FACE_LEN; i++) {
            upper[i] = handed_over[i * THREADS + thread];
        }
        let state = unpack_primitive(turned_primitive(axis, thread));
        var total = balance(state, own.interior, lower, unpack_face(upper));
        if axis == RADIAL_AXIS {
            let radius = FIRST_RADIUS + real(slab.origin[axis] + cell[axis]);
            total = plus(total, spreading(state, lower, unpack_face(upper), widening(RADIAL_POWER, radius)));
        }
        let values = pack_state(times(total, dt_over_dx(axis)));
        for (var i = 0u; i < STATE_LEN; i++) {
            change[i] = values[turned(i, min(axis, COMPONENTS - 1u), STATE_VECTORS)];
        }
    }
    return unpack_state(change);
}

// Leaves the workgroup's highest rate for the clock. Earlier tries at the pass count too.
fn publish_rate(rate: real, at: u32) {
    var highest = rate;
    handed_over[thread] = highest;
    workgroupBarrier();
    if thread < 16u {
        for (var i = thread + 16u; i < OWNERS; i += 16u) {
            highest = max(highest, handed_over[i]);
        }
        handed_over[thread] = highest;
    }
    workgroupBarrier();
    if thread == 0u {
        for (var i = 1u; i < 16u; i++) {
            highest = max(highest, handed_over[i]);
        }
        rates[at] = max(highest, only(rates[at], clock.tries > 1u));
    }
}
