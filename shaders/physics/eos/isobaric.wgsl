// Shyue's isobaric closure: ρe = G p + H, except in a pure Tait liquid.

const PURE_TOLERANCE = 1e-5;
const BAND_TOLERANCE = 1e-4;
const TAIT_BAND = 0.1;

struct Pressure {
    value: real,
    barotropic: bool,
}

// G.
fn mixture_inverse_gruneisen(alpha: real, mass: Pair) -> real {
    return sum(fractions(alpha) * INVERSE_GRUNEISEN) - sum(mass * COVOLUME_FACTOR);
}

// H.
fn mixture_energy_offset(alpha: real) -> real {
    return sum(fractions(alpha) * ENERGY_OFFSET);
}

fn total_energy(state: Mixture) -> real {
    return internal_energy(state) + density(state) * specific_kinetic_energy(state);
}

fn internal_energy(state: Mixture) -> real {
    return excess_internal_energy(state) + mixture_energy_offset(state.alpha);
}

// ρe less its offset H.
fn excess_internal_energy(state: Mixture) -> real {
    return mixture_inverse_gruneisen(state.alpha, state.mass) * state.pressure;
}

// ρE less its offset H.
fn excess_energy(state: Mixture) -> real {
    return excess_internal_energy(state) + density(state) * specific_kinetic_energy(state);
}

// The pressure from ρe − H (eq. 9), and whether Tait's law bounds it. The masses are
// the excess over their offsets.
fn pressure(alpha: real, mass: Pair, internal: real, has_band: bool) -> Pressure {
    let from_energy = internal / mixture_inverse_gruneisen(alpha, max(mass, Pair()));
    for (var k = 0; k < 2; k++) {
        let fraction = fractions(alpha)[k];
        let is_pure = fraction > 1.0 - PURE_TOLERANCE;
        if TAIT_DENSITY[k] > 0.0 && (is_pure || (has_band && fraction > 1.0 - BAND_TOLERANCE)) {
            let tait = tait_pressure(k, mass[k] / (fraction * TAIT_DENSITY[k]));
            let opening = ((1.0 - PURE_TOLERANCE) - fraction) / (fraction - (1.0 - BAND_TOLERANCE));
            let width = opening * ((abs(tait) + P_INF[k]) * TAIT_BAND);
            return Pressure(select(clamp(from_energy, tait - width, tait + width), tait, is_pure), true);
        }
    }
    return Pressure(from_energy, false);
}

// ρe − H where the sound speed vanishes.
fn min_internal_energy(alpha: real, mass: Pair) -> real {
    return -mixture_inverse_gruneisen(alpha, mass) * mixture_energy_offset(alpha) / (sum(fractions(alpha) * INVERSE_GRUNEISEN) + 1.0);
}

// G ρc².
fn scaled_modulus(state: Mixture) -> real {
    return (sum(alphas(state) * INVERSE_GRUNEISEN) + 1.0) * state.pressure + mixture_energy_offset(state.alpha);
}

// ρc².
fn bulk_modulus(state: Mixture) -> real {
    return scaled_modulus(state) / mixture_inverse_gruneisen(state.alpha, state.mass);
}

fn sound_speed(state: Mixture) -> real {
    return sqrt(scaled_modulus(state) / (mixture_inverse_gruneisen(state.alpha, state.mass) * density(state)));
}

fn is_admissible(state: Mixture) -> bool {
    let has_free_volume = mixture_inverse_gruneisen(state.alpha, state.mass) > 0.0;
    return density(state) > 0.0 && has_free_volume && scaled_modulus(state) > 0.0;
}

// The derivatives of ρe at a fixed pressure: by each fluid's αρ (xy), and by α (z).
fn internal_energy_derivatives(pressure: real) -> vec3<real> {
    let energies = internal_energies(Pair(pressure));
    return vec3(-COVOLUME_FACTOR * pressure, energies.x - energies.y);
}

// The derivative of ρe − H by α, at a fixed pressure.
fn excess_energy_by_alpha(pressure: real) -> real {
    return pressure * (INVERSE_GRUNEISEN.x - INVERSE_GRUNEISEN.y);
}
