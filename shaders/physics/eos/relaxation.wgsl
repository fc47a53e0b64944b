// The closure of the six-equation model. Energies are the excess over their offsets, and the first
// fluid has the smaller π.

const MIN_TAIT_ENTHALPY = 1e-4;
const MIN_CAVITY_PRESSURE = 1e-30;
const MIN_FREE_FRACTION = 0.01;

// The common pressure, and the change of α that brings both fluids to it.
struct Relaxed {
    pressure: real,
    d_alpha: real,
}

// Each fluid's 1 − bρ.
fn free_fractions(alpha: real, mass: Pair) -> Pair {
    if !HAS_COVOLUME {
        return Pair(ONE);
    }
    return max(1.0 - mass * COVOLUME / max(fractions(alpha), Pair(MIN_ALPHA)), Pair(MIN_FREE_FRACTION));
}

// Each fluid's α (1 − bρ).
fn free_volumes(alpha: real, mass: Pair) -> Pair {
    return fractions(alpha) * free_fractions(alpha, mass);
}

// Each fluid's αρe, less its offset.
fn excess_internal_energies(state: Mixture) -> Pair {
    return free_volumes(state.alpha, state.mass) * INVERSE_GRUNEISEN * state.pressure;
}

// Each fluid's α (ρe + p).
fn partial_enthalpies(state: Mixture) -> Pair {
    if !HAS_COVOLUME {
        return alphas(state) * enthalpies(state.pressure);
    }
    return excess_internal_energies(state) + energy_offsets(alphas(state)) + alphas(state) * state.pressure;
}

// Lei and Li's eq. 15.
fn frozen_sound_speed(state: Mixture) -> real {
    let moduli = bulk_moduli(Pair(state.pressure)) / free_fractions(state.alpha, state.mass);
    return sqrt(sum(alphas(state) * moduli) / density(state));
}

// Whether the state has a real sound speed.
fn is_admissible(state: Mixture) -> bool {
    return has_admissible_pressure(state) && (!HAS_COVOLUME || sum(state.mass * COVOLUME) < 1.0);
}

// Each fluid's αρe at p = −π, less its offset.
fn min_internal_energies(alpha: real) -> Pair {
    return fractions(alpha) * (-P_INF * INVERSE_GRUNEISEN);
}

// Instantaneous pressure relaxation, with the final pressure doing the work (Lei and Li, eq. 61).
fn relax_pressures(alpha: real, mass: Pair, internal: Pair) -> Relaxed {
    let free = free_volumes(alpha, mass);
    if !(alpha > 0.0 && alpha < 1.0) {
        return Relaxed(sum(internal) / sum(free * INVERSE_GRUNEISEN), ZERO);
    }
    let gap = P_INF.y - P_INF.x;
    let a = internal * INVERSE_ENTHALPY_FACTOR;
    let w = free * INVERSE_GAMMA;
    let shifted = a + w * P_INF.x;
    let inverse = 1.0 / sum(w);
    // x = p + π of the first fluid solves x² − 2hx − q = 0. Neither form of the root cancels.
    let h = (sum(shifted) - w.x * gap) * inverse * 0.5;
    let q = max(shifted.x, ZERO) * inverse * gap;
    let large_root = sqrt(h * h + q) + abs(h);
    let root = select(large_root, q / select(ONE, large_root, h < 0.0), h < 0.0);
    let x = select(root, MIN_CAVITY_PRESSURE * gap, root < MIN_CAVITY_PRESSURE * gap);
    let stiffness = w.x * (x + gap) + w.y * x;
    let d_alpha = only((a.x * w.y - a.y * w.x) / select(ONE, stiffness, stiffness > 0.0), stiffness > 0.0);
    return Relaxed(select(above_vacuum((sum(a) + d_alpha * gap) * inverse, P_INF.x), x, P_INF.x == 0.0), d_alpha);
}

// The energy that gives each Tait liquid the volume that its law demands at the relaxed pressure.
fn tait_energy_deficits(alpha: real, excess_mass: Pair, relaxed: Relaxed) -> Pair {
    let mass = plus_mass_offsets(excess_mass, volumes_lost(relaxed.d_alpha));
    let volumes = fractions(alpha) - volumes_lost(relaxed.d_alpha);
    return Pair(
        tait_energy_deficit(0, volumes.x, mass.x, relaxed.pressure),
        tait_energy_deficit(1, volumes.y, mass.y, relaxed.pressure),
    );
}

fn tait_energy_deficit(k: i32, volume: real, excess_mass: real, pressure: real) -> real {
    let enthalpy = enthalpies(pressure)[k];
    if !(TAIT_DENSITY[k] > 0.0) {
        return ZERO;
    }
    let condensation = tait_condensation(k, pressure);
    let lack = (excess_mass / TAIT_DENSITY[k] - volume * condensation) / (condensation + 1.0);
    let most = max(volume, ZERO) * (0.5 * INVERSE_GAMMA[k]);
    let spare = enthalpy - MIN_TAIT_ENTHALPY * ENERGY_OFFSET[k];
    return max(only(clamp(lack, -most, most) * enthalpy, enthalpy > 0.0), -spare * most);
}

// `scaled_bulk_moduli` with the covolume's factor.
fn scaled_phase_moduli(state: Mixture) -> vec3<real> {
    let moduli = scaled_bulk_moduli(state.alpha, state.pressure);
    if !HAS_COVOLUME {
        return moduli;
    }
    return vec3(moduli.xy / free_fractions(state.alpha, state.mass), moduli.z);
}
