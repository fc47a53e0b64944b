// Two stiffened gases, each with its own velocity and pressure: their variables and their fluxes.
// Vectors have two components, kept as a pair for each. Where the Rust twin drops the one along
// the face, it is zero here.

struct State {
    momentum: Pair,
    tangential: Pair,
    mass: Pair,
    energy: Pair,
    alpha: real,
}

struct Phases {
    normal: Pair,
    tangential: Pair,
    density: Pair,
    pressure: Pair,
    alpha: real,
}

const TRACE = 1e-4;
const MIN_VOLUME = 1e-7;

fn shares(first: real) -> Pair {
    return Pair(first, 1.0 - first);
}

fn traces(alpha: real) -> vec2<bool> {
    return shares(alpha) <= Pair(TRACE);
}

// The share of a face that each fluid has on both sides. `common` is a reserved word.
fn in_common(left: real, right: real) -> Pair {
    return Pair(min(left, right), 1.0 - max(left, right));
}

// Each fluid's part times its own factor. α counts as the first fluid's.
fn scaled(state: State, factors: Pair) -> State {
    return State(state.momentum * factors, state.tangential * factors, state.mass * factors, state.energy * factors, state.alpha * factors.x);
}

// −A ΔW of eq. 3.
fn exchange(velocity: real, pressure: real, rise: real) -> State {
    let force = Pair(ONE, -ONE) * (pressure * rise);
    return State(force, Pair(), Pair(), force * velocity, -(velocity * rise));
}

// The flux of a content that moves at `velocity` under `pressure`.
fn carried(state: State, velocity: Pair, pressure: Pair) -> State {
    let moved = scaled(state, velocity);
    return State(moved.momentum + pressure, moved.tangential, moved.mass, moved.energy + pressure * velocity, ZERO);
}

fn axial(phases: Phases) -> Phases {
    return Phases(phases.normal, Pair(), phases.density, phases.pressure, phases.alpha);
}

// a plus `factor` times b.
fn moved_by(a: Phases, b: Phases, factor: real) -> Phases {
    return Phases(
        a.normal + b.normal * factor,
        a.tangential + b.tangential * factor,
        a.density + b.density * factor,
        a.pressure + b.pressure * factor,
        a.alpha + b.alpha * factor,
    );
}

fn midway(a: Phases, b: Phases) -> Phases {
    return moved_by(Phases(), moved_by(a, b, ONE), 0.5);
}

// With the other fluid's velocity and pressure for each that is a trace.
fn following(phases: Phases, is_trace: vec2<bool>) -> Phases {
    return Phases(
        select(phases.normal, phases.normal.yx, is_trace),
        select(phases.tangential, phases.tangential.yx, is_trace),
        phases.density,
        select(phases.pressure, phases.pressure.yx, is_trace),
        phases.alpha,
    );
}

fn internal_energies(pressure: Pair) -> Pair {
    return CAPACITY * pressure + STIFFNESS;
}

// ρa².
fn moduli(pressure: Pair) -> Pair {
    return GAMMA * (pressure + P_INF);
}

fn bearable(pressure: Pair) -> Pair {
    return max(pressure, -P_INF);
}

// Zero for a trace.
fn sound_speeds(phases: Phases) -> Pair {
    let is_trace = traces(phases.alpha);
    return sqrt(select(moduli(phases.pressure), Pair(), is_trace) / select(phases.density, Pair(ONE), is_trace));
}

fn fastest_signals(left: Phases, right: Phases) -> Pair {
    return max(abs(left.normal) + sound_speeds(left), abs(right.normal) + sound_speeds(right));
}

fn holds(phases: Phases, excused: vec2<bool>) -> bool {
    return all(excused | ((phases.density > Pair()) & (moduli(phases.pressure) > Pair())));
}

// What a unit volume of each fluid holds.
fn content(phases: Phases) -> State {
    let momentum = phases.normal * phases.density;
    let tangential = phases.tangential * phases.density;
    let kinetic = (momentum * phases.normal + tangential * phases.tangential) * 0.5;
    return State(momentum, tangential, phases.density, internal_energies(phases.pressure) + kinetic, ONE);
}

fn conserved(phases: Phases) -> State {
    return scaled(content(phases), shares(phases.alpha));
}

fn flux(phases: Phases) -> State {
    return scaled(carried(content(phases), phases.normal, phases.pressure), shares(phases.alpha));
}

// The inverse of `conserved`, where both fluids are present.
fn separate(state: State) -> Phases {
    let alphas = shares(state.alpha);
    let normal = state.momentum / state.mass;
    let tangential = state.tangential / state.mass;
    let kinetic = (state.momentum * normal + state.tangential * tangential) * 0.5;
    let thermal = state.energy - kinetic - alphas * STIFFNESS;
    return Phases(normal, tangential, state.mass / alphas, thermal / (alphas * CAPACITY), state.alpha);
}

// Both fluids at the one velocity and pressure that the cell's totals give.
fn together(state: State) -> Phases {
    let alphas = shares(state.alpha);
    let momentum = Vector(sum(state.momentum), sum(state.tangential));
    let velocity = momentum / sum(state.mass);
    let thermal = sum(state.energy) - dot(momentum, velocity) * 0.5 - dot(alphas, STIFFNESS);
    let density = max(state.mass, Pair()) / max(alphas, Pair(MIN_VOLUME));
    return Phases(velocity.xx, velocity.yy, density, bearable(Pair(thermal / dot(alphas, CAPACITY))), state.alpha);
}
