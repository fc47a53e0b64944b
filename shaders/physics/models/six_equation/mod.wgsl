// The six-equation model with stiff pressure relaxation. The Rust twin has the equations.

struct State {
    fluids: Phasic,
    alpha: real,
}

struct Face {
    flux: State,
    to_left: real,
    to_right: real,
    // Last, since Metal would pack a vec3 that a scalar follows.
    velocity: Vector,
}

struct Interior {
    work: real,
    center: Midpoint,
    betas: Pair,
    start_velocity: real,
    predictor_step: real,
}

alias FaceState = RiemannState;

const FROZEN_ALPHA = false;
const PREDICTS_EACH_ALPHA = false;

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
    for (var i = 0u; i < COMPONENTS; i++) {
        values[STATE_LEN + i] = face.velocity[i];
    }
    values[FACE_LEN - 2u] = face.to_left;
    values[FACE_LEN - 1u] = face.to_right;
    return values;
}

fn unpack_face(values: FaceValues) -> Face {
    var velocity: Vector;
    for (var i = 0u; i < COMPONENTS; i++) {
        velocity[i] = values[STATE_LEN + i];
    }
    return Face(flux_of_face(values), values[FACE_LEN - 2u], values[FACE_LEN - 1u], velocity);
}

// With the frozen sound speed, eq. 15.
fn riemann_state(state: Mixture) -> RiemannState {
    return RiemannState(state, frozen_sound_speed(state));
}

fn flux(state: Mixture) -> State {
    var result = times(conserved(state), state.velocity.x);
    result.fluids.momentum.x += state.pressure;
    result.fluids.energy += alphas(state) * (state.pressure * state.velocity.x);
    return result;
}

fn fallback_face(left: RiemannState, right: RiemannState) -> Face {
    let a = left.state;
    let b = right.state;
    let velocity = (a.velocity + b.velocity) * 0.5;
    let half_work = exchange(a, b, velocity.x, Pair((first_fraction(a.mass) + first_fraction(b.mass)) * 0.5)) * 0.5;
    let rusanov_flux = rusanov(flux(a), flux(b), conserved(a), conserved(b), max_wave_speed(left, right));
    return Face(rusanov_flux, half_work, half_work, velocity);
}

// ∫u·Σ from one state to another, at a fixed velocity, if their `betas` are the same.
fn exchange(a: Mixture, b: Mixture, velocity: real, betas: Pair) -> real {
    return velocity * ((b.alpha - betas.y) * b.pressure - (a.alpha - betas.x) * a.pressure);
}

// The first fluid's kinetic exchange.
fn kinetic_work(cell: Mixture, interior: Interior, lower: Face, upper: Face) -> real {
    let start = with_normal(cell.velocity, interior.start_velocity);
    let below = lower.flux.fluids;
    let above = upper.flux.fluids;
    return first_fluid_exchange(
        face_work(below.momentum.x, sum(below.mass), lower.velocity, start, cell.velocity),
        face_work(above.momentum.x, sum(above.mass), upper.velocity, start, cell.velocity),
        below.mass,
        above.mass,
        interior.betas,
        cell.mass,
        interior.predictor_step,
    );
}

// The pressures stay relaxed. What the softer fluid cannot yield compresses both alike.
fn compression(state: Mixture, strain: real) -> Compression {
    let moduli = scaled_phase_moduli(state);
    let change = wood_modulus_and_phi(state.alpha, moduli) * strain;
    let alpha = bounded_alpha_change(state.alpha, change.y);
    return Compression(change.x + moduli.z * (moduli.x - moduli.y) * (change.y - alpha), alpha);
}

fn encode(state: Mixture) -> State {
    return excess(state);
}

fn primitive(state: State) -> Mixture {
    let fluids = with_whole_mass(state);
    return Mixture(fluids.momentum / sum(fluids.mass), max(fluids.mass, Pair()), relaxed_of(state).pressure, state.alpha);
}

fn open_ghost(plain: State, last: State, before: State, ghost: OpenGhost) -> State {
    let extrapolated = with_outgoing_wave(primitive(last), primitive(before), ghost);
    if extrapolated.differs {
        return excess(extrapolated.state);
    }
    return plain;
}

fn reconstruct(stencil: Stencil, sweep: Sweep) -> Reconstructed {
    // First, so that the stencil need not stay in registers.
    let massless = massless_work(stencil, per_fluid(P_INF))[0];
    let both = reconstruct_mixture(stencil, sweep);
    var betas = Pair(first_fraction(both.center.mass));
    if KINETIC_EXCHANGE {
        betas = Pair(first_fraction(both.lower.mass), first_fraction(both.upper.mass));
    }
    let work = exchange(both.lower, both.upper, both.center.velocity.x, betas) + massless;
    let interior = Interior(work, midpoint_of(both.center), betas, stencil[REACH][0], predictor_step(sweep));
    return Reconstructed(riemann_state(both.lower), riemann_state(both.upper), interior, both.fell_back);
}

fn face(lower: RiemannState, upper: RiemannState, sweep: Sweep) -> SolvedFace {
    let slow = for_low_mach(lower, upper);
    let left = with_normal_velocity(lower, slow.velocities.x);
    let right = with_normal_velocity(upper, slow.velocities.y);
    if sweep.troubled {
        return SolvedFace(fallback_face(left, right), false);
    }
    let speeds = wave_speeds(left, right);
    let hllc = hllc_flux(speeds, left.state, right.state);
    let energy = energy_fluxes(hllc, partial_enthalpies(hllc.upwind));
    let pressure = select(hllc.star_pressure, face_pressure(hllc.momentum.x, sum(mass_fluxes(hllc)), speeds.contact), KINETIC_EXCHANGE);
    let jump = contact_jump(left.state, right.state, pressure);
    var fluids = Phasic(hllc.momentum, mass_fluxes(hllc), energy);
    if SHOCK_FIX {
        let shares = friction_shares(first_fraction(left.state.mass), first_fraction(right.state.mass));
        fluids = with_friction(fluids, hllc_friction(left, right, slow.pressure_jump, stepper_friction(HANCOCK)), shares);
    }
    let through = State(fluids, hllc.upwind.alpha * speeds.contact);
    let velocity = with_normal(hllc.upwind.velocity, speeds.contact);
    let whole = Face(through, min(speeds.contact, ZERO) * jump, max(speeds.contact, ZERO) * jump, velocity);
    return SolvedFace(whole, false);
}

fn midpoint(cell: Mixture, interior: Interior) -> Mixture {
    return with_midpoint(cell, interior.center);
}

fn residual(cell: Mixture, interior: Interior, lower: Face, upper: Face) -> State {
    var work = lower.to_right + upper.to_left + interior.work;
    if KINETIC_EXCHANGE {
        work += kinetic_work(cell, interior, lower, upper);
    }
    let whole = State(
        exchanged(minus(lower.flux, upper.flux).fluids, work),
        advection(cell.alpha, vec2(lower.flux.alpha, lower.velocity.x), vec2(upper.flux.alpha, upper.velocity.x)),
    );
    return plus_offsets(whole, volumes_lost(whole.alpha));
}

// What α loses collects in the excess, until relaxation can apply it.
fn with_alpha_rounding(change: State, rounding: real) -> State {
    if !HAS_TAIT {
        return change;
    }
    return plus_offsets(change, volumes_lost(rounding));
}

fn geometric_source(cell: Mixture, lower: Face, upper: Face, area_change: vec2<real>) -> State {
    var source = area_source(cell.pressure, lower.flux, upper.flux, area_change).fluids;
    source.momentum.x += axis_force(density(cell), cell.velocity.x, area_change);
    return State(source, ZERO);
}

fn is_physical(state: State, cell: Mixture) -> bool {
    let surplus = internal_energy(with_whole_mass(state)) - min_internal_energies(state.alpha);
    return has_valid_excess_mass(state.fluids.mass, state.alpha) && sum(surplus) > 0.0 && is_admissible(cell);
}

fn signal_speeds(cell: Mixture) -> Vector {
    return abs(cell.velocity) + riemann_state(cell).sound_speed;
}

fn acoustics(state: State, axis: u32) -> array<Acoustic, 2> {
    let cell = primitive(state);
    return mixture_acoustics(cell, axis, riemann_state(cell).sound_speed);
}

fn accelerated(state: State, axis: u32, change: Pair) -> State {
    let faster = phasic_accelerated(with_whole_mass(state), axis, change.x);
    return State(Phasic(faster.momentum, state.fluids.mass, faster.energy), state.alpha);
}

fn observe(state: State) -> Observed {
    let whole = plus_offsets(state, fractions(state.alpha)).fluids;
    return reversed_if(observed(primitive(state), whole.mass, sum(whole.energy)), REVERSED);
}
