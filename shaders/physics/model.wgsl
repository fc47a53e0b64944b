// What every model shares. A model defines State, Primitive, FaceState, Interior and Face, their
// packing, and the functions of the trait in src/physics/model.rs.

// The cell in the middle, and REACH neighbours on each side.
alias Stencil = array<PrimitiveValues, STENCIL_LEN>;

struct Sweep {
    dt_over_dx: real,
    stage_index: u32,
    // An earlier try gave an unphysical state nearby.
    troubled: bool,
    area_growth: real,
    // Set in a kernel that leaves rare work to another. A function then only reports that it fell
    // back, and its other results are not used.
    defers: bool,
    // For a reconstruction, gΔx/2 at the two faces below the cell's centre and the two above.
    heads: vec4<real>,
}

// A cell's content, with the fluids in the case's order.
struct Observed {
    mass: PerFluid,
    alphas: PerFluid,
    pressure: real,
    energy: real,
    velocity: Vector,
}

// Where a ghost lies beyond an open side.
struct OpenGhost {
    axis: u32,
    outward: real,
    depth: real,
    factor: real,
    lag: real,
}

// What a cell shows to a sound wave along one axis.
struct Acoustic {
    pressure: real,
    velocity: real,
    impedance: real,
}

struct Reconstructed {
    lower: FaceState,
    upper: FaceState,
    interior: Interior,
    fell_back: bool,
}

struct SolvedFace {
    face: Face,
    fell_back: bool,
}

struct StateCheck {
    physical: bool,
    rate: real,
}

// Formed from increments, so that a steady cell keeps its very bits.
fn combined(start: State, current: State, change: State, weight: real) -> State {
    return changed(start, times(plus(minus(current, start), change), weight));
}

// The sum, once the model has seen what rounding adds to the change of α, a state's last value.
fn changed(state: State, change: State) -> State {
    let alpha = pack_state(state)[STATE_LEN - 1u];
    let added = pack_state(change)[STATE_LEN - 1u];
    // `min` only keeps a compiler from cancelling the terms.
    return plus(state, with_alpha_rounding(change, (min(alpha + added, 2.0) - alpha) - added));
}

// What a stage builds on: the state less the values that its change replaces.
fn without_renewed(state: State) -> State {
    var values = pack_state(state);
    for (var i = 0u; i < STATE_LEN; i++) {
        values[i] = only(values[i], ((RENEWED >> i) & 1u) == 0u);
    }
    return unpack_state(values);
}

fn check_state(state: State, inverse_spacing: vec3<real>) -> StateCheck {
    let values = pack_state(state);
    var total = ZERO;
    for (var i = 0u; i < STATE_LEN; i++) {
        total += values[i];
    }
    let cell = primitive(state);
    if !(finite(total) && is_physical(state, cell)) {
        return StateCheck(false, ZERO);
    }
    let speeds = signal_speeds(cell);
    let rates = vec3(speeds.x, speeds.y, speeds[COMPONENTS - 1u]) * inverse_spacing;
    let rate = max(rates.x, max(rates.y, rates.z));
    return StateCheck(finite(rate), only(rate, finite(rate)));
}
