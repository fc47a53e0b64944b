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

const TRACE_ALPHA = 1e-4;
const ALPHA_FLOOR = 1e-7;

fn traces(alpha: real) -> vec2<bool> {
    return fractions(alpha) <= Pair(TRACE_ALPHA);
}

// The fraction of a face's area where each fluid lies on both sides.
fn shared_area(left: real, right: real) -> Pair {
    return Pair(min(left, right), 1.0 - max(left, right));
}

// Each fluid's part times its own factor. α counts as the first fluid's.
fn scaled(state: State, factors: Pair) -> State {
    return State(state.momentum * factors, state.tangential * factors, state.mass * factors, state.energy * factors, state.alpha * factors.x);
}

// −A ΔW of eq. 3.
fn exchange(velocity: real, pressure: real, d_alpha: real) -> State {
    let force = Pair(ONE, -ONE) * (pressure * d_alpha);
    return State(force, Pair(), Pair(), force * velocity, -(velocity * d_alpha));
}

// Whether both fluids have a velocity of their own.
fn has_slip(state: State) -> bool {
    return !any(traces(state.alpha)) && all(state.mass > Pair());
}

// u₂ − u₁.
fn slip_of(state: State) -> Vector {
    return Vector(state.momentum.y, state.tangential.y) / state.mass.y - Vector(state.momentum.x, state.tangential.x) / state.mass.x;
}

// With the slip reduced by this `fraction`. The force between the fluids does its work at u₁ plus
// `bias` times the slip.
fn with_less_slip(state: State, fraction: real, bias: real) -> State {
    let slip = slip_of(state);
    let impulse = slip * (fraction * state.mass.x * (state.mass.y / sum(state.mass)));
    let velocity = (Vector(state.momentum.x, state.tangential.x) + impulse * 0.5) / state.mass.x;
    let work = dot(impulse, velocity + slip * (bias * (1.0 - fraction * 0.5)));
    let signs = Pair(ONE, -ONE);
    return State(state.momentum + signs * impulse.x, state.tangential + signs * impulse.y, state.mass, state.energy + signs * work, state.alpha);
}

// Each fluid's Euler flux at this velocity and pressure.
fn euler_flux(state: State, velocity: Pair, pressure: Pair) -> State {
    let moved = scaled(state, velocity);
    return State(moved.momentum + pressure, moved.tangential, moved.mass, moved.energy + pressure * velocity, ZERO);
}

fn to_1d(phases: Phases) -> Phases {
    return Phases(phases.normal, Pair(), phases.density, phases.pressure, phases.alpha);
}

// a plus `factor` times b.
fn plus_scaled(a: Phases, b: Phases, factor: real) -> Phases {
    return Phases(
        a.normal + b.normal * factor,
        a.tangential + b.tangential * factor,
        a.density + b.density * factor,
        a.pressure + b.pressure * factor,
        a.alpha + b.alpha * factor,
    );
}

fn midway(a: Phases, b: Phases) -> Phases {
    return plus_scaled(Phases(), plus_scaled(a, b, ONE), 0.5);
}

// With the other fluid's velocity and pressure for each that is a trace.
fn with_relaxed_traces(phases: Phases, is_trace: vec2<bool>) -> Phases {
    return Phases(
        select(phases.normal, phases.normal.yx, is_trace),
        select(phases.tangential, phases.tangential.yx, is_trace),
        phases.density,
        select(phases.pressure, phases.pressure.yx, is_trace),
        phases.alpha,
    );
}

// Zero for a trace.
fn sound_speeds(phases: Phases) -> Pair {
    let is_trace = traces(phases.alpha);
    return sqrt(select(bulk_moduli(phases.pressure), Pair(), is_trace) / select(phases.density, Pair(ONE), is_trace));
}

fn max_wave_speeds(left: Phases, right: Phases) -> Pair {
    return max(abs(left.normal) + sound_speeds(left), abs(right.normal) + sound_speeds(right));
}

fn is_admissible(phases: Phases, exempt: vec2<bool>) -> bool {
    return all(exempt | ((phases.density > Pair()) & (bulk_moduli(phases.pressure) > Pair())));
}

// The conserved variables per unit volume of each fluid.
fn phase_conserved(phases: Phases) -> State {
    let momentum = phases.normal * phases.density;
    let tangential = phases.tangential * phases.density;
    let kinetic = (momentum * phases.normal + tangential * phases.tangential) * 0.5;
    return State(momentum, tangential, phases.density, internal_energies(phases.pressure) + kinetic, ONE);
}

fn conserved(phases: Phases) -> State {
    return scaled(phase_conserved(phases), fractions(phases.alpha));
}

fn flux(phases: Phases) -> State {
    return scaled(euler_flux(phase_conserved(phases), phases.normal, phases.pressure), fractions(phases.alpha));
}

// The inverse of `conserved`, where both fluids are present.
fn to_primitive(state: State) -> Phases {
    let alphas = fractions(state.alpha);
    let normal = state.momentum / state.mass;
    let tangential = state.tangential / state.mass;
    let kinetic = (state.momentum * normal + state.tangential * tangential) * 0.5;
    return Phases(normal, tangential, state.mass / alphas, phase_pressures(state.alpha, state.energy - kinetic), state.alpha);
}

// Both fluids at the one velocity and pressure that the cell's totals give.
fn to_equilibrium(state: State) -> Phases {
    let alphas = fractions(state.alpha);
    let momentum = Vector(sum(state.momentum), sum(state.tangential));
    let velocity = momentum / sum(state.mass);
    let internal = sum(state.energy) - dot(momentum, velocity) * 0.5;
    let density = max(state.mass, Pair()) / max(alphas, Pair(ALPHA_FLOOR));
    return Phases(velocity.xx, velocity.yy, density, clamp_pressures(Pair(common_pressure(state.alpha, internal))), state.alpha);
}
