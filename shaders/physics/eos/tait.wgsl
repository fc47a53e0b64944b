// Tait's law in terms of the condensation s = ρ/ρ₀ − 1.

// So many ε of the internal and of the whole energy.
const ENERGY_ROUNDINGS = vec2(16.0, 2.0);

fn tait_pressure(k: i32, condensation: real) -> real {
    let rise = power_excess(condensation, GAMMA[k]) * (TAIT_PRESSURE[k] + P_INF[k]);
    return above_vacuum(rise + TAIT_PRESSURE[k], P_INF[k]);
}

fn tait_condensation(k: i32, pressure: real) -> real {
    return power_excess((pressure - TAIT_PRESSURE[k]) / (TAIT_PRESSURE[k] + P_INF[k]), INVERSE_GAMMA[k]);
}

// Whether an energy is worth resetting by what it `lacks` under Tait's law.
fn exceeds_rounding(lacks: real, internal: real, whole: real) -> bool {
    return abs(lacks) > (abs(internal) * ENERGY_ROUNDINGS.x + abs(whole) * ENERGY_ROUNDINGS.y) * EPSILON;
}
