// The bounds on face states that hold for any number of fluids. `interface.rs` and `mixture.rs` have
// the reasons.

const MAX_FRACTION_RATIO = 2.0;
const MIN_STIFF_RATIO = 0.3;
const STABILITY_LIMIT = select(2.5 / select(2.0, 3.0, COMPONENTS == 3u), 2.0, HANCOCK);
const SOFT_FACE_SHARE = 0.7;
const MAX_IMPEDANCE_CONTRAST = 4.0;
const UNLIMITED_TRACE = real(1e-6);
const MIN_FACE_DENSITY_RATIO = 0.1;

fn max_fraction_ratio(sharpened: bool, velocity: real, sweep: Sweep) -> real {
    if HANCOCK || !sharpened {
        return real(MAX_FRACTION_RATIO);
    }
    return max(0.5 / max(abs(velocity) * sweep.dt_over_dx, real(0.1)), real(MAX_FRACTION_RATIO));
}

// Whether a fluid's volume fraction, between `low` and `high` in a stencil, varies as it does only at an interface.
fn is_steep(low: real, high: real, ignored: real) -> bool {
    return high > low * MAX_FRACTION_RATIO + ignored;
}

fn min_stiffness_ratio(speed: real, sweep: Sweep) -> real {
    return min(speed * sweep.dt_over_dx * (1.0 / (SOFT_FACE_SHARE * STABILITY_LIMIT)), ONE);
}

fn max_stiff_fall(alpha: real, stiffness: real, kept: real) -> real {
    return min(alpha * (1.0 - MIN_STIFF_RATIO), stiffness * (ONE - kept));
}

// One where a shock moves slowly over the grid, and zero where it is fast. Each pair has the cells before and after.
fn slowness(densities: Pair, velocities: Pair) -> real {
    let momentum = abs(densities.y * velocities.y - densities.x * velocities.x);
    let jumps = abs((densities.y - densities.x) * (velocities.y - velocities.x));
    if momentum < jumps {
        return min((jumps - momentum) * 2.0 / jumps, ONE);
    }
    return ZERO;
}

fn flattening_weight(strength: real) -> real {
    return min(max(strength - 1.0, ZERO), ONE) * 0.5;
}
