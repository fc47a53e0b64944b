// The conserved variables of two fluids with one velocity and an energy each.

struct Phasic {
    momentum: Vector,
    mass: Pair,
    energy: Pair,
}

// Into the first values of a state.
fn pack_phasic(state: Phasic) -> StateValues {
    var values: StateValues;
    for (var i = 0u; i < COMPONENTS; i++) {
        values[i] = state.momentum[i];
    }
    values[COMPONENTS] = state.mass.x;
    values[COMPONENTS + 1u] = state.mass.y;
    values[COMPONENTS + 2u] = state.energy.x;
    values[COMPONENTS + 3u] = state.energy.y;
    return values;
}

fn unpack_phasic(values: StateValues) -> Phasic {
    var momentum: Vector;
    for (var i = 0u; i < COMPONENTS; i++) {
        momentum[i] = values[i];
    }
    let mass = Pair(values[COMPONENTS], values[COMPONENTS + 1u]);
    return Phasic(momentum, mass, Pair(values[COMPONENTS + 2u], values[COMPONENTS + 3u]));
}

fn phasic_conserved(state: Mixture) -> Phasic {
    return Phasic(state.velocity * density(state), state.mass, total_energies(state));
}

// Kreeft and Koren's eq. 48c.
fn phasic_flux(state: Mixture) -> Phasic {
    let normal = state.velocity.x;
    let mass = state.mass * normal;
    var momentum = state.velocity * sum(mass);
    momentum.x += state.pressure;
    let enthalpy = alphas(state) * enthalpies(state.pressure);
    return Phasic(momentum, mass, enthalpy * normal + mass * specific_kinetic_energy(state));
}

// Each fluid's αρe.
fn internal_energy(state: Phasic) -> Pair {
    let velocity = state.momentum / sum(state.mass);
    let kinetic = state.mass * (dot(velocity, velocity) * 0.5);
    return Pair(internal_part(state.energy.x, kinetic.x), internal_part(state.energy.y, kinetic.y));
}

fn phasic_primitive(state: Phasic) -> Mixture {
    let both = pressure_and_alpha(max(internal_energy(state), Pair()));
    let velocity = state.momentum / sum(state.mass);
    return Mixture(velocity, max(state.mass, Pair()), both.pressure, both.alpha);
}

// Moves the energy `work` from the second fluid to the first.
fn exchanged(state: Phasic, work: real) -> Phasic {
    return Phasic(state.momentum, state.mass, state.energy + Pair(work, -work));
}

// A flux with each fluid's share of the friction added.
fn with_friction(flux: Phasic, rubbing: Friction, shares: Pair) -> Phasic {
    return Phasic(flux.momentum + rubbing.momentum * sum(shares), flux.mass, flux.energy + shares * rubbing.energy);
}

// Raises each fluid's internal energy to at least `min_energy`. The deficit comes from the other
// fluid, so total energy is conserved.
fn with_energy_floor(state: Phasic, min_energy: Pair) -> Phasic {
    let deficit = min(internal_energy(state) - min_energy, Pair());
    return exchanged(state, deficit.y - deficit.x);
}

fn phasic_is_physical(state: Phasic, cell: Mixture) -> bool {
    return has_valid_mass(state.mass) && sum(internal_energy(state)) > 0.0 && has_admissible_pressure(cell);
}

// Faster along `axis` by `change`, with the same internal energies.
fn phasic_accelerated(state: Phasic, axis: u32, change: real) -> Phasic {
    let work = change * (state.momentum[axis] / sum(state.mass) + 0.5 * change);
    let momentum = state.momentum + unit_vector(axis) * (sum(state.mass) * change);
    return Phasic(momentum, state.mass, state.energy + state.mass * work);
}
