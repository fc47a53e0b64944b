// The six-equation model with stiff pressure relaxation. The Rust twin has the equations.

struct State {
    fluids: Phasic,
    alpha: real,
}

struct Face {
    flux: State,
    velocity: real,
    to_left: real,
    to_right: real,
}

alias FaceState = Side;
// ∫u·Σ between the edges.
alias Interior = real;

const SETTLED = 4.0;
const MIN_HEAT = 16.0;

fn pack_state(state: State) -> StateValues {
    var values = pack_phasic(state.fluids);
    values[STATE_LEN - 1u] = state.alpha;
    return values;
}

fn unpack_state(values: StateValues) -> State {
    return State(unpack_phasic(values), values[STATE_LEN - 1u]);
}

fn pack_face_state(edge: FaceState) -> FaceStateValues {
    return pack_side(edge);
}

fn unpack_face_state(values: FaceStateValues) -> FaceState {
    return unpack_side(values);
}

fn pack_face(face: Face) -> FaceValues {
    var values = face_of_flux(face.flux);
    values[STATE_LEN] = face.velocity;
    values[STATE_LEN + 1u] = face.to_left;
    values[STATE_LEN + 2u] = face.to_right;
    return values;
}

fn unpack_face(values: FaceValues) -> Face {
    return Face(flux_of_face(values), values[STATE_LEN], values[STATE_LEN + 1u], values[STATE_LEN + 2u]);
}

// With the frozen sound speed, eq. 15.
fn side(state: Mixture) -> Side {
    let modulus = sum(alphas(state) * GAMMA * (P_INF + state.pressure));
    return Side(state, sqrt(modulus / density(state)));
}

fn conserved(state: Mixture) -> State {
    return State(phasic_conserved(state), state.alpha);
}

fn flux(state: Mixture) -> State {
    return State(phasic_flux(state), state.alpha * state.velocity.x);
}

fn sturdy_face(left: Side, right: Side) -> Face {
    let a = left.state;
    let b = right.state;
    let velocity = (a.velocity.x + b.velocity.x) * 0.5;
    let half_work = exchange(a, b, velocity, (first_share(a.mass) + first_share(b.mass)) * 0.5) * 0.5;
    let damped = rusanov(flux(a), flux(b), conserved(a), conserved(b), fastest_signal(left, right));
    return Face(damped, velocity, half_work, half_work);
}

// ∫u·Σ from one state to another, at a fixed velocity and β.
fn exchange(a: Mixture, b: Mixture, velocity: real, beta: real) -> real {
    return velocity * ((b.alpha - beta) * b.pressure - (a.alpha - beta) * a.pressure);
}

// How much the first fluid's α p₁ jumps at the contact.
fn contact_jump(left: Mixture, right: Mixture, star_pressure: real) -> real {
    let beta_left = first_share(left.mass);
    let beta_right = first_share(right.mass);
    return ((right.alpha - beta_right) * right.pressure - (left.alpha - beta_left) * left.pressure)
        + (beta_right - beta_left) * star_pressure;
}

fn primitive(state: State) -> Mixture {
    return phasic_primitive(state.fluids);
}

fn open_ghost(plain: State, last: State, before: State, ghost: OpenGhost) -> State {
    let continued = with_outgoing_wave(primitive(last), primitive(before), ghost);
    if continued.differs {
        return conserved(continued.state);
    }
    return plain;
}

fn reconstruct(stencil: Stencil, sweep: Sweep) -> Reconstructed {
    let cell = unpack_primitive(stencil[REACH]);
    let both = reconstruct_mixture(stencil, sweep);
    let interior = exchange(both.lower, both.upper, cell.velocity.x, first_share(cell.mass));
    return Reconstructed(side(both.lower), side(both.upper), interior, both.fell_back);
}

fn face(left: Side, right: Side, sweep: Sweep) -> SolvedFace {
    if sweep.troubled {
        return SolvedFace(sturdy_face(left, right), false);
    }
    let fan = fan_between(left, right);
    let across = crossing(fan, left.state, right.state);
    let energy = crossing_energies(across, alphas(across.upwind) * enthalpies(across.upwind.pressure));
    let jump = contact_jump(left.state, right.state, across.star_pressure);
    let through = State(Phasic(across.momentum, across.mass, energy), across.upwind.alpha * fan.contact);
    let whole = Face(through, fan.contact, min(fan.contact, ZERO) * jump, max(fan.contact, ZERO) * jump);
    return SolvedFace(whole, false);
}

fn residual(cell: Mixture, interior: Interior, lower: Face, upper: Face) -> State {
    return State(
        exchanged(minus(lower.flux, upper.flux).fluids, lower.to_right + upper.to_left + interior),
        advection(cell.alpha, vec2(lower.flux.alpha, lower.velocity), vec2(upper.flux.alpha, upper.velocity)),
    );
}

fn geometric_source(cell: Mixture, lower: Face, upper: Face, area_change: vec2<real>) -> State {
    return State(spread(cell.pressure, lower.flux, upper.flux, area_change).fluids, ZERO);
}

// Eq. 61, with the final pressure doing the work.
fn relax(state: State) -> State {
    let alpha = clamp(state.alpha, ZERO, ONE);
    let least = shares(alpha) * P_INF;
    let sizes = abs(state.fluids.energy) + (state.fluids.energy - internal_energy(state.fluids));
    let fluids = without_deficit(state.fluids, least + sizes * (MIN_HEAT * EPSILON));
    let kept = shares(alpha) * INVERSE_ENTHALPY_FACTOR;
    let yielding = sum(shares(alpha) - kept);
    let claims = max(internal_energy(fluids) - least, Pair()) * INVERSE_ENTHALPY_FACTOR * (1.0 / yielding);
    let relaxed = share_volume(claims, P_INF);
    var growth = first_share(kept + shares(relaxed.alpha) * yielding) - alpha;
    growth = only(growth, abs(growth) > SETTLED * EPSILON);
    return State(exchanged(fluids, -relaxed.pressure * growth), alpha + growth);
}

fn is_physical(state: State, cell: Mixture) -> bool {
    return phasic_is_physical(state.fluids, cell);
}

fn signal_speeds(cell: Mixture) -> Vector {
    return abs(cell.velocity) + side(cell).sound_speed;
}
