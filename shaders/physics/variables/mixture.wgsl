// Two fluids at one pressure and one velocity.

struct Mixture {
    velocity: Vector,
    mass: Pair,
    pressure: real,
    alpha: real,
}

const MASS_DEBT = 1e-6;

// Both fluids' shares, from the first's.
fn shares(first: real) -> Pair {
    return Pair(first, 1.0 - first);
}

fn density(state: Mixture) -> real {
    return sum(state.mass);
}

fn alphas(state: Mixture) -> Pair {
    return shares(state.alpha);
}

fn specific_kinetic_energy(state: Mixture) -> real {
    return dot(state.velocity, state.velocity) * 0.5;
}

fn has_mass(mass: Pair) -> bool {
    return sum(mass) > 0.0 && min(mass.x, mass.y) >= sum(mass) * -MASS_DEBT;
}
