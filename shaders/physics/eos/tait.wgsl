// Tait's law in terms of the condensation s = ρ/ρ₀ − 1.

const SERIES_LIMIT = 0.1;
const SERIES_TERMS = 10;

fn tait_pressure(k: i32, condensation: real) -> real {
    let rise = power_excess(condensation, GAMMA[k]) * (TAIT_PRESSURE[k] + P_INF[k]);
    return above_vacuum(rise + TAIT_PRESSURE[k], P_INF[k]);
}

fn tait_condensation(k: i32, pressure: real) -> real {
    return power_excess((pressure - TAIT_PRESSURE[k]) / (TAIT_PRESSURE[k] + P_INF[k]), INVERSE_GAMMA[k]);
}

// (1 + x)ⁿ − 1, without cancellation.
fn power_excess(x: real, n: real) -> real {
    if abs(x) * max(n, ONE) > SERIES_LIMIT {
        return real_exp(real_ln(x + 1.0) * n) - 1.0;
    }
    var series = ZERO;
    for (var term = SERIES_TERMS - 1; term >= 0; term--) {
        series = (series + 1.0) * x * ((n - real(term)) / real(term + 1));
    }
    return series;
}
