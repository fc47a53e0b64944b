// Kapila's five-equation model, in the form of Kreeft and Koren. The Rust twin has the equations.

alias State = Phasic;

struct Face {
    flux: State,
    to_left: real,
    to_right: real,
}

// What a cell keeps for its residual.
struct Interior {
    // The integral of the exchange term within the cell.
    work: real,
    center: Midpoint,
    offsets: FaceOffsets,
}

const FROZEN_ALPHA = false;
const PREDICTS_EACH_ALPHA = KINETIC_EXCHANGE;

fn is_admissible(state: Mixture) -> bool {
    return has_admissible_pressure(state);
}

fn compression(state: Mixture, strain: real) -> Compression {
    let change = wood_modulus_and_phi(state.alpha, scaled_bulk_moduli(state.alpha, state.pressure)) * strain;
    return Compression(change.x, bounded_alpha_change(state.alpha, change.y));
}

fn pack_state(state: State) -> StateValues {
    return pack_phasic(state);
}

fn unpack_state(values: StateValues) -> State {
    return unpack_phasic(values);
}

fn pack_face(face: Face) -> FaceValues {
    var values = face_of_flux(face.flux);
    values[STATE_LEN] = face.to_left;
    values[STATE_LEN + 1u] = face.to_right;
    return values;
}

fn unpack_face(values: FaceValues) -> Face {
    return Face(flux_of_face(values), values[STATE_LEN], values[STATE_LEN + 1u]);
}

fn encode(state: Mixture) -> State {
    return phasic_conserved(state);
}

fn primitive(state: State) -> Mixture {
    return phasic_primitive(state);
}

fn reconstruct(stencil: Stencil, sweep: Sweep) -> Reconstructed {
    // First, so that the stencil need not stay in registers.
    let massless = massless_work(stencil, per_fluid(P_INF))[0];
    let both = reconstruct_mixture(stencil, sweep);
    let lower = face_state(both.lower);
    let center = face_state(both.center);
    let upper = face_state(both.upper);
    // Eq. 59.
    var work = exchange_along(center, upper) - exchange_along(center, lower) + massless;
    var offsets: FaceOffsets;
    if KINETIC_EXCHANGE {
        offsets = face_offsets(both.lower, both.center, both.upper, unpack_primitive(stencil[REACH]).velocity, sweep);
        work += work_of_slopes(both.lower, both.center, both.upper, offsets.betas);
    }
    return Reconstructed(lower, upper, Interior(work, midpoint_of(both.center), offsets), both.fell_back);
}

fn face(lower: FaceState, upper: FaceState, sweep: Sweep) -> SolvedFace {
    let slow = low_mach(lower.state, upper.state, Pair(lower.impedance, upper.impedance), max(lower.slowness, upper.slowness));
    var left = lower;
    var right = upper;
    left.state.velocity.x = slow.velocities.x;
    right.state.velocity.x = slow.velocities.y;
    var solved = osher(left, right, sweep);
    if LOW_MACH {
        // The part of the jump in velocity that the solver does not see still compresses the mixture.
        solved.face.to_left += left.state.pressure * left.phi * (slow.velocities.x - lower.state.velocity.x);
        solved.face.to_right += right.state.pressure * right.phi * (upper.state.velocity.x - slow.velocities.y);
    }
    if SHOCK_FIX && !sweep.troubled {
        let a = left.state;
        let b = right.state;
        let modulus = min(left.impedance / density(a) * left.impedance, right.impedance / density(b) * right.impedance);
        solved.face.flux = with_friction(
            solved.face.flux,
            friction(a.velocity, b.velocity, min(left.impedance, right.impedance), modulus, slow.pressure_jump, stepper_friction(HANCOCK)),
            friction_shares(a.alpha - left.alpha_minus_beta, b.alpha - right.alpha_minus_beta),
        );
    }
    return solved;
}

fn midpoint(cell: Mixture, interior: Interior) -> Mixture {
    return with_midpoint(cell, interior.center);
}

// Eq. 58.
fn residual(cell: Mixture, interior: Interior, lower: Face, upper: Face) -> State {
    var work = lower.to_right + upper.to_left + interior.work;
    if KINETIC_EXCHANGE {
        work += kinetic_work(interior.offsets, cell, lower, upper);
    }
    return exchanged(minus(lower.flux, upper.flux), work);
}

fn geometric_source(cell: Mixture, lower: Face, upper: Face, area_change: vec2<real>) -> State {
    let work = cell.pressure * face_state(cell).phi * (cell.velocity.x * sum(area_change));
    var source = area_source(cell.pressure, lower.flux, upper.flux, area_change);
    source.momentum.x += axis_force(density(cell), cell.velocity.x, area_change);
    return exchanged(source, work);
}

fn relax(state: State) -> State {
    return with_energy_floor(state, Pair());
}

fn is_physical(state: State, cell: Mixture) -> bool {
    return phasic_is_physical(state, cell);
}

fn signal_speeds(cell: Mixture) -> Vector {
    return abs(cell.velocity) + sound_speed(face_state(cell));
}

fn acoustics(state: State, axis: u32) -> array<Acoustic, 2> {
    let cell = primitive(state);
    return mixture_acoustics(cell, axis, sound_speed(face_state(cell)));
}

fn accelerated(state: State, axis: u32, change: Pair) -> State {
    return phasic_accelerated(state, axis, change.x);
}

fn observe(state: State) -> Observed {
    return observed(primitive(state), state.mass, sum(state.energy));
}
