// Shyue's equation of state for a mixture: ρe = G p + H, except in a pure Tait liquid.

const NEARLY_PURE = 1e-5;

struct Pressure {
    value: real,
    barotropic: bool,
}

// G.
fn heat_capacity(alpha: real, mass: Pair) -> real {
    return sum(shares(alpha) * CAPACITY) - sum(mass * EXCLUDED);
}

// H.
fn cold_energy(alpha: real) -> real {
    return sum(shares(alpha) * STIFFNESS);
}

fn energy(state: Mixture) -> real {
    return internal_energy(state) + density(state) * specific_kinetic_energy(state);
}

fn internal_energy(state: Mixture) -> real {
    return heat_capacity(state.alpha, state.mass) * state.pressure + cold_energy(state.alpha);
}

// Eq. 9, from ρe.
fn pressure(alpha: real, mass: Pair, internal: real) -> Pressure {
    for (var k = 0; k < 2; k++) {
        let share = shares(alpha)[k];
        if TAIT_VOLUME[k] > 0.0 && share > 1.0 - NEARLY_PURE {
            let compression = mass[k] * TAIT_VOLUME[k] / share;
            return Pressure(real_exp(real_ln(compression) * GAMMA[k]) * TAIT_PRESSURE[k] - P_INF[k], true);
        }
    }
    return Pressure((internal - cold_energy(alpha)) / heat_capacity(alpha, mass), false);
}

// G ρc².
fn scaled_modulus(state: Mixture) -> real {
    return (sum(alphas(state) * CAPACITY) + 1.0) * state.pressure + cold_energy(state.alpha);
}

fn sound_speed(state: Mixture) -> real {
    return sqrt(scaled_modulus(state) / (heat_capacity(state.alpha, state.mass) * density(state)));
}

fn holds(state: Mixture) -> bool {
    let has_room = heat_capacity(state.alpha, state.mass) > 0.0;
    return density(state) > 0.0 && has_room && scaled_modulus(state) > 0.0;
}
