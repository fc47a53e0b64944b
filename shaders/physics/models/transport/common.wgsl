// The five-equation transport model. Each method adds its FaceState and Interior, `reconstruct`,
// `face` and `friction_factors`.

struct State {
    momentum: Vector,
    mass: Pair,
    energy: real,
    alpha: real,
}

struct Face {
    flux: State,
    velocity: real,
}

struct Decoded {
    cell: Mixture,
    barotropic: bool,
}

const MAX_STALL = 8192.0;
const MIN_DENSITY_RATIO = 1e-7;
const DENSITY_FLOOR = 1024.0;
const FROZEN_ALPHA = true;
const PREDICTS_EACH_ALPHA = false;

// A state has the same shape as a mixture.
fn pack_state(state: State) -> StateValues {
    return pack_primitive(Mixture(state.momentum, state.mass, state.energy, state.alpha));
}

fn unpack_state(values: StateValues) -> State {
    let unpacked = unpack_primitive(values);
    return State(unpacked.velocity, unpacked.mass, unpacked.pressure, unpacked.alpha);
}

fn pack_face(face: Face) -> FaceValues {
    var values = face_of_flux(face.flux);
    values[STATE_LEN] = face.velocity;
    return values;
}

fn unpack_face(values: FaceValues) -> Face {
    return Face(flux_of_face(values), values[STATE_LEN]);
}

fn riemann_state(state: Mixture) -> RiemannState {
    return RiemannState(state, sound_speed(state));
}

// `state` with the offsets of these volumes added.
fn plus_offsets(state: State, volumes: Pair) -> State {
    return State(state.momentum, plus_mass_offsets(state.mass, volumes), state.energy + sum(energy_offsets(volumes)), state.alpha);
}

// The whole masses, and the energy less its offset.
fn with_excess_energy(state: Mixture) -> State {
    return State(state.velocity * density(state), state.mass, excess_energy(state), state.alpha);
}

fn whole_mass(state: State) -> Pair {
    return plus_mass_offsets(state.mass, fractions(state.alpha));
}

fn conserved(state: Mixture) -> State {
    return State(state.velocity * density(state), state.mass, total_energy(state), state.alpha);
}

fn flux(state: Mixture) -> State {
    var result = times(conserved(state), state.velocity.x);
    result.momentum.x += state.pressure;
    result.energy += state.pressure * state.velocity.x;
    return result;
}

fn decode_state(state: State) -> Decoded {
    let velocity = state.momentum / sum(whole_mass(state));
    let mass = max(whole_mass(state), Pair());
    let found = pressure(state.alpha, state.mass, internal_part(state.energy, dot(state.momentum, velocity) * 0.5), INTERFACE_FIX);
    return Decoded(Mixture(velocity, mass, found.value, state.alpha), found.barotropic);
}

// Where the second fluid's mass is gone, a volume that rounding has left it goes too.
fn without_stalled_trace(state: State) -> State {
    let trace = ONE - state.alpha;
    let mass = whole_mass(state);
    var pure = state;
    if trace > 0.0 && trace < MAX_STALL * EPSILON && max(mass.y, abs(state.mass.y)) < mass.x * trace * MIN_DENSITY_RATIO {
        pure.energy += excess_energy_by_alpha(decode_state(state).cell.pressure) * trace;
        pure.alpha = ONE;
    }
    return pure;
}

// See `vacuum_deficit`.
fn with_energy_floor(state: State) -> State {
    let mass = whole_mass(state);
    let internal = state.energy - dot(state.momentum, state.momentum) * 0.5 / sum(mass);
    var raised = state;
    if !ZERO_P_INF && internal < 0.0 {
        raised.energy += vacuum_deficit(internal, min_internal_energy(state.alpha, mass));
    }
    return raised;
}

// Adds mass at the cell's velocity where a Tait liquid's has sunk into the rounding of its offset.
fn with_density_floor(state: State) -> State {
    let floors = plus_mass_offsets(Pair(), fractions(state.alpha) * (DENSITY_FLOOR * EPSILON));
    let whole = sum(whole_mass(state));
    var raised = state;
    if HAS_TAIT && whole > 0.0 && whole < sum(floors) {
        let added = floors * (ONE - whole / sum(floors));
        let velocity = state.momentum / whole;
        raised.momentum += velocity * sum(added);
        raised.mass += added;
        raised.energy += dot(velocity, velocity) * sum(added) * 0.5;
    }
    return raised;
}

// The HLLC flux, or Rusanov's where a cell is troubled. `pressure_jump` bounds the friction.
fn first_order_face(left: RiemannState, right: RiemannState, pressure_jump: real, sweep: Sweep) -> Face {
    let a = left.state;
    let b = right.state;
    if sweep.troubled {
        let rusanov_flux = rusanov(flux(a), flux(b), conserved(a), conserved(b), max_wave_speed(left, right));
        return Face(rusanov_flux, (a.velocity.x + b.velocity.x) * 0.5);
    }
    let speeds = wave_speeds(left, right);
    let hllc = hllc_flux(speeds, a, b);
    let enthalpy = internal_energy(hllc.upwind) + hllc.upwind.pressure;
    let total = sum(energy_fluxes(hllc, Pair(enthalpy, ZERO)));
    var through = State(hllc.momentum, mass_fluxes(hllc), total, hllc.upwind.alpha * speeds.contact);
    if SHOCK_FIX {
        let rubbing = hllc_friction(left, right, pressure_jump, friction_factors());
        through.momentum += rubbing.momentum;
        through.energy += rubbing.energy;
    }
    return Face(through, speeds.contact);
}

fn compression(state: Mixture, strain: real) -> Compression {
    return Compression(bulk_modulus(state) * strain, ZERO);
}

fn encode(state: Mixture) -> State {
    var stored = with_excess_energy(state);
    stored.mass = plus_mass_offsets(state.mass, -alphas(state));
    return stored;
}

fn primitive(state: State) -> Mixture {
    return decode_state(state).cell;
}

fn residual(cell: Mixture, interior: Interior, lower: Face, upper: Face) -> State {
    var change = minus(lower.flux, upper.flux);
    change.alpha = advection(cell.alpha, vec2(lower.flux.alpha, lower.velocity), vec2(upper.flux.alpha, upper.velocity));
    return plus_offsets(change, volumes_lost(change.alpha));
}

fn geometric_source(cell: Mixture, lower: Face, upper: Face, area_change: vec2<real>) -> State {
    var change = area_source(cell.pressure, lower.flux, upper.flux, area_change);
    change.momentum.x += axis_force(density(cell), cell.velocity.x, area_change);
    change.alpha = ZERO;
    return change;
}

// Resets a nearly pure Tait liquid's energy to match its pressure.
fn relax(unrelaxed: State) -> State {
    var state = unrelaxed;
    state.alpha = clamp(state.alpha, ZERO, ONE);
    state = plus_offsets(state, volumes_lost(state.alpha - unrelaxed.alpha));
    if P_INF.x != P_INF.y {
        state = without_stalled_trace(state);
    }
    if HAS_TAIT {
        state.mass = plus_mass_offsets(state.mass, rounded_volumes(state.mass, state.alpha));
    }
    state = with_energy_floor(with_density_floor(state));
    let decoded = decode_state(state);
    let internal = excess_internal_energy(decoded.cell);
    let consistent = internal + dot(state.momentum, decoded.cell.velocity) * 0.5;
    if decoded.barotropic && exceeds_rounding(consistent - state.energy, internal, consistent) {
        state.energy = consistent;
    }
    return state;
}

fn is_physical(state: State, cell: Mixture) -> bool {
    return has_valid_excess_mass(state.mass, state.alpha) && is_admissible(cell);
}

fn signal_speeds(cell: Mixture) -> Vector {
    return abs(cell.velocity) + sound_speed(cell);
}

fn acoustics(state: State, axis: u32) -> array<Acoustic, 2> {
    let cell = primitive(state);
    return mixture_acoustics(cell, axis, sound_speed(cell));
}

fn accelerated(state: State, axis: u32, change: Pair) -> State {
    let impulse = sum(whole_mass(state)) * change.x;
    let energy = state.energy + change.x * (state.momentum[axis] + 0.5 * impulse);
    return State(state.momentum + unit_vector(axis) * impulse, state.mass, energy, state.alpha);
}

fn observe(state: State) -> Observed {
    let whole = plus_offsets(state, fractions(state.alpha));
    return reversed_if(observed(primitive(state), whole.mass, whole.energy), REVERSED);
}
