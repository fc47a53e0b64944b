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

// The one pressure that the fluids reach if that pressure does the work, and the change of α.
fn relaxed_pressure(alpha: real, pressure: Pair) -> vec2<real> {
    let w = fractions(alpha) * INVERSE_GAMMA;
    let equal = solve_saturation(w * shifted_pressures(pressure) / sum(w), P_INF).pressure;
    return vec2(equal, w.x * w.y * (pressure.x - pressure.y) / dot(w, shifted_pressures(Pair(equal)).yx));
}

// The second fluid's isentrope from `pressure` up by `rise`: the ratio of the densities, and the
// mean of the specific volume over the pressure, relative to that at the start.
fn second_isentrope(pressure: real, rise: real) -> vec2<real> {
    let x = rise / (pressure + P_INF.y);
    let exponent = INVERSE_GAMMA.y;
    let compression = real_exp(real_ln(x + 1.0) * exponent);
    if x * x * x * x * abs(x) < EPSILON {
        let third = 1.0 - x * ((exponent + 2.0) / 4.0);
        return vec2(compression, 1.0 - x * (exponent / 2.0) * (1.0 - x * ((exponent + 1.0) / 3.0) * third));
    }
    return vec2(compression, ((x + 1.0) / compression - 1.0) / (x * (1.0 - exponent)));
}
