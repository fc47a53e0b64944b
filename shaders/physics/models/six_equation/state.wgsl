// A cell's stored values, and the relaxation that follows each update of them.

const ROUNDOFF_TOLERANCE = 8.0;
const MIN_TOLERANCE_SHARE = 0.5 / ROUNDOFF_TOLERANCE;
const ENERGY_FLOOR = 16.0;

// The whole masses, and the energies less their offsets.
fn with_excess_energy(state: Mixture) -> Phasic {
    let energy = excess_internal_energies(state) + state.mass * specific_kinetic_energy(state);
    return Phasic(state.velocity * density(state), state.mass, energy);
}

fn conserved(state: Mixture) -> State {
    var fluids = with_excess_energy(state);
    fluids.energy += energy_offsets(alphas(state));
    return State(fluids, state.alpha);
}

// What a cell stores.
fn excess(state: Mixture) -> State {
    var fluids = with_excess_energy(state);
    fluids.mass = plus_mass_offsets(state.mass, -alphas(state));
    return State(fluids, state.alpha);
}

// `state` with the offsets of these volumes added.
fn plus_offsets(state: State, volumes: Pair) -> State {
    let mass = plus_mass_offsets(state.fluids.mass, volumes);
    return State(Phasic(state.fluids.momentum, mass, state.fluids.energy + energy_offsets(volumes)), state.alpha);
}

fn with_whole_mass(state: State) -> Phasic {
    return Phasic(state.fluids.momentum, plus_mass_offsets(state.fluids.mass, fractions(state.alpha)), state.fluids.energy);
}

fn relaxed_of(state: State) -> Relaxed {
    let fluids = with_whole_mass(state);
    return relax_pressures(state.alpha, max(fluids.mass, Pair()), internal_energy(fluids));
}

// Instantaneous pressure relaxation. The work p Δα moves energy between the fluids.
fn relax(unrelaxed: State) -> State {
    let alpha = only(min(unrelaxed.alpha, ONE), unrelaxed.alpha > MIN_ALPHA);
    var state = plus_offsets(State(unrelaxed.fluids, alpha), volumes_lost(alpha - unrelaxed.alpha));
    if HAS_TAIT {
        state = plus_offsets(state, rounded_volumes(state.fluids.mass, alpha));
    }
    if SHOCK_FIX && ZERO_P_INF && alpha > 0.0 && alpha < 1.0 {
        state = with_room_for_floors(state);
    }
    state = with_admissible_energies(state);
    var tolerance = alpha * (ROUNDOFF_TOLERANCE * EPSILON);
    var relaxed = relaxed_of(state);
    if HAS_TAIT {
        let deficits = tait_energy_deficits(alpha, state.fluids.mass, relaxed);
        let internal = internal_energy(with_whole_mass(state));
        let energy = state.fluids.energy;
        let matters = vec2(exceeds_rounding(deficits.x, internal.x, energy.x), exceeds_rounding(deficits.y, internal.y, energy.y));
        state.fluids.energy += select(Pair(), deficits, matters);
        relaxed = relaxed_of(state);
        tolerance *= max(ONE - alpha, MIN_TOLERANCE_SHARE);
        // `min` also keeps a compiler from cancelling α.
        relaxed.d_alpha = min(alpha + relaxed.d_alpha, ONE) - alpha;
    }
    let d_alpha = only(relaxed.d_alpha, abs(relaxed.d_alpha) > tolerance);
    state = plus_offsets(State(exchanged(state.fluids, -relaxed.pressure * d_alpha), alpha + d_alpha), volumes_lost(d_alpha));
    if HAS_TAIT && d_alpha != 0.0 && d_alpha * d_alpha < EPSILON {
        // That has rounded a Tait liquid's mass, and so its kinetic energy.
        state = with_admissible_energies(state);
    }
    return state;
}

// In a cell of two gases, makes up what rounding has taken of the internal energy that both floors need.
fn with_room_for_floors(state: State) -> State {
    var fluids = state.fluids;
    let kinetic = dot(fluids.momentum, fluids.momentum / sum(fluids.mass)) * 0.5;
    let internal = sum(fluids.energy) - kinetic;
    let floors = kinetic * (2.0 * ENERGY_FLOOR * EPSILON);
    fluids.energy += fluids.mass * (only(floors - internal, abs(internal) < floors) / sum(fluids.mass));
    return State(fluids, state.alpha);
}

// Each fluid is raised to its floor at the other's expense. An absent one hands over its internal
// energy. A Tait liquid's is not conserved, and costs the other nothing.
fn with_admissible_energies(given: State) -> State {
    let fluids = with_whole_mass(given);
    var internal = internal_energy(fluids);
    let least = min_internal_energies(given.alpha);
    let floors = least + (abs(fluids.energy) + (fluids.energy - internal) - least) * (ENERGY_FLOOR * EPSILON);
    var state = given;
    if HAS_TAIT {
        let if_tait = select(-internal, max(floors - internal, Pair()), fractions(given.alpha) > Pair());
        let lack = select(Pair(), if_tait, TAIT_DENSITY > Pair());
        state.fluids.energy += lack;
        internal += lack;
    }
    let shortfall = Pair(ZERO, vacuum_deficit(sum(internal), sum(least)));
    state.fluids.energy += shortfall;
    internal += shortfall;
    let deficit = min(internal - floors, Pair());
    let work = select(-internal.x, select(internal.y, deficit.y - deficit.x, state.alpha < 1.0), state.alpha > 0.0);
    return State(exchanged(state.fluids, work), state.alpha);
}
