// The closure of separate phases: each fluid has its own pressure and energy.

// Each fluid's pressure, from its αρe.
fn phase_pressures(alpha: real, internal: Pair) -> Pair {
    return (internal - fractions(alpha) * ENERGY_OFFSET) / (fractions(alpha) * INVERSE_GRUNEISEN);
}

// The one pressure at which the fluids' αρe sum to `internal`.
fn common_pressure(alpha: real, internal: real) -> real {
    return (internal - dot(fractions(alpha), ENERGY_OFFSET)) / dot(fractions(alpha), INVERSE_GRUNEISEN);
}

// Each pressure, raised to its fluid's −π if it is below.
fn clamp_pressures(pressure: Pair) -> Pair {
    return max(pressure, -P_INF);
}

// The lowest pressure that both fluids admit.
fn min_common_pressure() -> real {
    return -select(P_INF.x, P_INF.y, P_INF.y < P_INF.x);
}

// The γ and −π that the exact Riemann solver takes.
fn stiffened_parameters(is_first: bool) -> vec2<real> {
    return select(vec2(GAMMA.y, -P_INF.y), vec2(GAMMA.x, -P_INF.x), is_first);
}
