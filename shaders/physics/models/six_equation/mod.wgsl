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

alias FaceState = RiemannState;
// ∫u·Σ within the cell.
alias Interior = real;

const ROUNDOFF_TOLERANCE = 4.0;
const ENERGY_FLOOR = 16.0;

fn pack_state(state: State) -> StateValues {
    var values = pack_phasic(state.fluids);
    values[STATE_LEN - 1u] = state.alpha;
    return values;
}

fn unpack_state(values: StateValues) -> State {
    return State(unpack_phasic(values), values[STATE_LEN - 1u]);
}

fn pack_face_state(state: FaceState) -> FaceStateValues {
    return pack_riemann_state(state);
}

fn unpack_face_state(values: FaceStateValues) -> FaceState {
    return unpack_riemann_state(values);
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
fn riemann_state(state: Mixture) -> RiemannState {
    return RiemannState(state, frozen_sound_speed(state));
}

fn conserved(state: Mixture) -> State {
    return State(phasic_conserved(state), state.alpha);
}

fn flux(state: Mixture) -> State {
    return State(phasic_flux(state), state.alpha * state.velocity.x);
}

fn fallback_face(left: RiemannState, right: RiemannState) -> Face {
    let a = left.state;
    let b = right.state;
    let velocity = (a.velocity.x + b.velocity.x) * 0.5;
    let half_work = exchange(a, b, velocity, (first_fraction(a.mass) + first_fraction(b.mass)) * 0.5) * 0.5;
    let rusanov_flux = rusanov(flux(a), flux(b), conserved(a), conserved(b), max_wave_speed(left, right));
    return Face(rusanov_flux, velocity, half_work, half_work);
}

// ∫u·Σ from one state to another, at a fixed velocity and β.
fn exchange(a: Mixture, b: Mixture, velocity: real, beta: real) -> real {
    return velocity * ((b.alpha - beta) * b.pressure - (a.alpha - beta) * a.pressure);
}

// How much the first fluid's α p₁ jumps at the contact.
fn contact_jump(left: Mixture, right: Mixture, star_pressure: real) -> real {
    let beta_left = first_fraction(left.mass);
    let beta_right = first_fraction(right.mass);
    return ((right.alpha - beta_right) * right.pressure - (left.alpha - beta_left) * left.pressure)
        + (beta_right - beta_left) * star_pressure;
}

fn primitive(state: State) -> Mixture {
    return phasic_primitive(state.fluids);
}

fn open_ghost(plain: State, last: State, before: State, ghost: OpenGhost) -> State {
    let extrapolated = with_outgoing_wave(primitive(last), primitive(before), ghost);
    if extrapolated.differs {
        return conserved(extrapolated.state);
    }
    return plain;
}

fn reconstruct(stencil: Stencil, sweep: Sweep) -> Reconstructed {
    let cell = unpack_primitive(stencil[REACH]);
    let both = reconstruct_mixture(stencil, sweep);
    let interior = exchange(both.lower, both.upper, cell.velocity.x, first_fraction(cell.mass));
    return Reconstructed(riemann_state(both.lower), riemann_state(both.upper), interior, both.fell_back);
}

fn face(left: RiemannState, right: RiemannState, sweep: Sweep) -> SolvedFace {
    if sweep.troubled {
        return SolvedFace(fallback_face(left, right), false);
    }
    let speeds = wave_speeds(left, right);
    let hllc = hllc_flux(speeds, left.state, right.state);
    let energy = energy_fluxes(hllc, alphas(hllc.upwind) * enthalpies(hllc.upwind.pressure));
    let jump = contact_jump(left.state, right.state, hllc.star_pressure);
    let through = State(Phasic(hllc.momentum, hllc.mass, energy), hllc.upwind.alpha * speeds.contact);
    let whole = Face(through, speeds.contact, min(speeds.contact, ZERO) * jump, max(speeds.contact, ZERO) * jump);
    return SolvedFace(whole, false);
}

fn residual(cell: Mixture, interior: Interior, lower: Face, upper: Face) -> State {
    return State(
        exchanged(minus(lower.flux, upper.flux).fluids, lower.to_right + upper.to_left + interior),
        advection(cell.alpha, vec2(lower.flux.alpha, lower.velocity), vec2(upper.flux.alpha, upper.velocity)),
    );
}

fn geometric_source(cell: Mixture, lower: Face, upper: Face, area_change: vec2<real>) -> State {
    return State(area_source(cell.pressure, lower.flux, upper.flux, area_change).fluids, ZERO);
}

// Eq. 61, with the final pressure doing the work.
fn relax(state: State) -> State {
    let alpha = clamp(state.alpha, ZERO, ONE);
    let min_energy = min_internal_energies(alpha);
    let magnitudes = abs(state.fluids.energy) + (state.fluids.energy - internal_energy(state.fluids));
    let fluids = with_energy_floor(state.fluids, min_energy + magnitudes * (ENERGY_FLOOR * EPSILON));
    let relaxed = relax_pressures(alpha, internal_energy(fluids));
    var d_alpha = relaxed.alpha - alpha;
    d_alpha = only(d_alpha, abs(d_alpha) > ROUNDOFF_TOLERANCE * EPSILON);
    return State(exchanged(fluids, -relaxed.pressure * d_alpha), alpha + d_alpha);
}

fn is_physical(state: State, cell: Mixture) -> bool {
    return phasic_is_physical(state.fluids, cell);
}

fn signal_speeds(cell: Mixture) -> Vector {
    return abs(cell.velocity) + riemann_state(cell).sound_speed;
}

fn acoustics(state: State, axis: u32) -> array<Acoustic, 2> {
    let cell = primitive(state);
    return mixture_acoustics(cell, axis, riemann_state(cell).sound_speed);
}

fn accelerated(state: State, axis: u32, change: Pair) -> State {
    return State(phasic_accelerated(state.fluids, axis, change.x), state.alpha);
}
