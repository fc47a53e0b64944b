// The ghosts of a `nonreflecting` side, which carry on the slope of the outgoing wave.

const ALIKE = 1.02;
const MAX_STRAIN = 0.1;

struct Continued {
    state: Mixture,
    // Clear where the last cell itself will do.
    differs: bool,
}

fn with_outgoing_wave(last: Mixture, before: Mixture, ghost: OpenGhost) -> Continued {
    let stiffness = P_INF + last.pressure;
    let moduli = GAMMA * stiffness;
    if !(min(moduli.x, moduli.y) > 0.0) {
        return Continued(last, false);
    }
    let compliance = sum(alphas(last) / moduli);
    if !(sum(alphas(last) * moduli) * compliance > ALIKE) {
        return Continued(last, false);
    }
    let impedance = ghost.outward * sqrt(density(last) / compliance);
    let speed = last.velocity[ghost.axis];
    let widened = 0.5 * impedance * speed * (1.0 - ghost.factor);
    let a = (last.pressure - before.pressure) - widened;
    let b = impedance * (speed - before.velocity[ghost.axis]) + widened;
    let slope = clamp(0.5 * (a + b), 2.0 * min(max(a, b), ZERO), 2.0 * max(min(a, b), ZERO));
    let most = MAX_STRAIN * min(stiffness.x, stiffness.y);
    let rise = clamp(ghost.depth * (slope + widened), -most, most);
    let push = clamp(ghost.depth * (slope - widened), -most, most);
    let volumes = alphas(last) - alphas(last) / moduli * rise;
    let velocity = last.velocity + unit_vector(ghost.axis) * (push / impedance);
    let state = Mixture(velocity, last.mass / sum(volumes), last.pressure + rise, first_share(volumes));
    return Continued(state, rise != 0.0 || push != 0.0);
}
