// Ghost cells of a `nonreflecting` boundary, which extrapolate the outgoing wave.

const MIN_MODULUS_RATIO = 1.02;
const MAX_STRAIN = 0.1;

struct Extrapolated {
    state: Mixture,
    // False where a copy of the last cell is enough.
    differs: bool,
}

fn with_outgoing_wave(last: Mixture, before: Mixture, ghost: OpenGhost) -> Extrapolated {
    let shifted = shifted_pressures(Pair(last.pressure));
    let moduli = bulk_moduli(Pair(last.pressure));
    if !(min(moduli.x, moduli.y) > 0.0) {
        return Extrapolated(last, false);
    }
    let compressibility = sum(alphas(last) / moduli);
    if !(sum(alphas(last) * moduli) * compressibility > MIN_MODULUS_RATIO) {
        return Extrapolated(last, false);
    }
    let impedance = ghost.outward * sqrt(density(last) / compressibility);
    let speed = last.velocity[ghost.axis];
    let geometric_term = 0.5 * impedance * (speed * (1.0 - ghost.factor) + ghost.outward * ghost.lag);
    let a = (last.pressure - before.pressure) - geometric_term;
    let b = impedance * (speed - before.velocity[ghost.axis]) + geometric_term;
    let slope = clamp(0.5 * (a + b), 2.0 * min(max(a, b), ZERO), 2.0 * max(min(a, b), ZERO));
    let max_change = MAX_STRAIN * min(shifted.x, shifted.y);
    let dp = clamp(ghost.depth * (slope + geometric_term), -max_change, max_change);
    let z_du = clamp(ghost.depth * (slope - geometric_term), -max_change, max_change);
    let volumes = alphas(last) - alphas(last) / moduli * dp;
    let velocity = last.velocity + unit_vector(ghost.axis) * (z_du / impedance);
    let state = Mixture(velocity, last.mass / sum(volumes), last.pressure + dp, first_fraction(volumes));
    return Extrapolated(state, dp != 0.0 || z_du != 0.0);
}
