// The seven equations of Baer and Nunziato. The Rust twin has them.

alias Primitive = Phases;
alias FaceState = Phases;
// Nothing happens between the edges.
alias Interior = bool;

const SETTLED = 64.0;
const MASS_DEBT = 1e-6;

fn pack_state(s: State) -> StateValues {
    return StateValues(s.momentum.x, s.tangential.x, s.momentum.y, s.tangential.y, s.mass.x, s.mass.y, s.energy.x, s.energy.y, s.alpha);
}

fn unpack_state(v: StateValues) -> State {
    return State(Pair(v[0], v[2]), Pair(v[1], v[3]), Pair(v[4], v[5]), Pair(v[6], v[7]), v[8]);
}

// Primitives and edges have the same shape as a state.
fn pack_primitive(cell: Phases) -> PrimitiveValues {
    return pack_state(State(cell.normal, cell.tangential, cell.density, cell.pressure, cell.alpha));
}

fn unpack_primitive(values: PrimitiveValues) -> Phases {
    let alike = unpack_state(values);
    return Phases(alike.momentum, alike.tangential, alike.mass, alike.energy, alike.alpha);
}

fn pack_face_state(edge: FaceState) -> FaceStateValues {
    return pack_primitive(edge);
}

fn unpack_face_state(values: FaceStateValues) -> FaceState {
    return unpack_primitive(values);
}

fn pack_face(face: Face) -> FaceValues {
    var values = face_of_flux(face.flux);
    values[STATE_LEN] = face.alpha;
    values[STATE_LEN + 1u] = face.sides.x;
    values[STATE_LEN + 2u] = face.sides.y;
    values[STATE_LEN + 3u] = face.velocity;
    values[STATE_LEN + 4u] = face.pressure;
    return values;
}

fn unpack_face(values: FaceValues) -> Face {
    let sides = Pair(values[STATE_LEN + 1u], values[STATE_LEN + 2u]);
    return Face(flux_of_face(values), values[STATE_LEN], sides, values[STATE_LEN + 3u], values[STATE_LEN + 4u]);
}

fn primitive(state: State) -> Phases {
    if any(traces(state.alpha)) {
        return together(state);
    }
    return separate(state);
}

fn reconstruct(stencil: Stencil, sweep: Sweep) -> Reconstructed {
    return evolved_edges(stencil, sweep);
}

// Eq. 11. A jump in α that a sturdy face has kept to itself acts with that face's own values.
fn residual(cell: Phases, interior: Interior, lower: Face, upper: Face) -> State {
    let within = exchange((lower.velocity + upper.velocity) * 0.5, (lower.pressure + upper.pressure) * 0.5, upper.sides.x - lower.sides.y);
    let below = exchange(lower.velocity, lower.pressure, lower.sides.y - lower.alpha);
    let above = exchange(upper.velocity, upper.pressure, upper.alpha - upper.sides.x);
    return plus(minus(lower.flux, upper.flux), plus(within, plus(below, above)));
}

fn geometric_source(cell: Phases, lower: Face, upper: Face, area_change: vec2<real>) -> State {
    return plus(times(per_widening(cell, lower), area_change.x), times(per_widening(cell, upper), area_change.y));
}

fn per_widening(cell: Phases, face: Face) -> State {
    let walls = State(shares(cell.alpha) * cell.pressure, Pair(), Pair(), Pair(), ZERO);
    return plus(minus(walls, face.flux), exchange(face.velocity, face.pressure, face.alpha - cell.alpha));
}

// Gives a trace the cell's velocity and pressure, at the other fluid's expense.
fn relax(unrelaxed: State) -> State {
    var state = unrelaxed;
    state.alpha = clamp(state.alpha, ZERO, ONE);
    let is_trace = traces(state.alpha);
    if !any(is_trace) {
        return state;
    }
    let cell = together(state);
    let alphas = shares(state.alpha);
    let momentum = cell.normal * state.mass;
    let tangential = cell.tangential * state.mass;
    let energy = alphas * internal_energies(cell.pressure) + (momentum * cell.normal + tangential * cell.tangential) * 0.5;
    let push = momentum - state.momentum;
    let drag = tangential - state.tangential;
    let heat = energy - state.energy;
    let has_drifted = (abs(heat) > (abs(energy) + alphas * state.energy.yx) * (SETTLED * EPSILON))
        | (abs(push) + abs(drag) > (abs(momentum) + abs(tangential)) * (SETTLED * EPSILON));
    if any(is_trace & has_drifted) {
        state.momentum = select(state.momentum - push.yx, momentum, is_trace);
        state.tangential = select(state.tangential - drag.yx, tangential, is_trace);
        state.energy = select(state.energy - heat.yx, energy, is_trace);
    }
    return state;
}

fn is_physical(state: State, cell: Phases) -> bool {
    let density = sum(state.mass);
    let has_mass = density > 0.0 && min(state.mass.x, state.mass.y) >= density * -MASS_DEBT;
    return has_mass && holds(cell, traces(cell.alpha));
}

fn signal_speeds(cell: Phases) -> Vector {
    let sound = sound_speeds(cell);
    let normal = abs(cell.normal) + sound;
    let tangential = abs(cell.tangential) + sound;
    return Vector(max(normal.x, normal.y), max(tangential.x, tangential.y));
}
