// The share of the way to equilibrium that a step covers: 1 − exp(−Δt/τ).
fn relaxed_share(time: real, dt: real) -> real {
    if dt >= time * 50.0 {
        return ONE;
    }
    let x = dt / time;
    if x > 0.01 {
        return 1.0 - real_exp(-x);
    }
    // The difference would cancel.
    return x * (1.0 - x / 2.0 * (1.0 - x / 3.0 * (1.0 - x / 4.0 * (1.0 - x / 5.0 * (1.0 - x / 6.0)))));
}
