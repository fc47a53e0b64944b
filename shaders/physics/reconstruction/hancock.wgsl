// The predictor of the MUSCL-Hancock scheme. The model's closure defines `compression` and `PREDICTS_EACH_ALPHA`.

// What a residual needs of a cell's centre at the middle of the step.
struct Midpoint {
    velocity: real,
    pressure: real,
    alpha: real,
}

// A model's answer to a small compression.
struct Compression {
    pressure: real,
    alpha: real,
}

fn midpoint_of(center: Mixture) -> Midpoint {
    return Midpoint(center.velocity.x, center.pressure, center.alpha);
}

fn with_midpoint(cell: Mixture, center: Midpoint) -> Mixture {
    if !HANCOCK {
        return cell;
    }
    return Mixture(with_normal(cell.velocity, center.velocity), cell.mass, center.pressure, center.alpha);
}

// The lower face state, the centre and the upper face state, half a step later.
fn predicted(lower: Mixture, cell: Mixture, upper: Mixture, sweep: Sweep) -> array<Mixture, 3> {
    let half = half_step(lower, cell, upper, sweep);
    let response = compression(cell, half.strain);
    let center = half.pressure + response.pressure;

    var first = carried(vec3(lower.mass.x, cell.mass.x, upper.mass.x), half.courant, false);
    var second = carried(vec3(lower.mass.y, cell.mass.y, upper.mass.y), half.courant, false);
    var alpha = carried(vec3(lower.alpha, cell.alpha, upper.alpha), half.courant, true);
    first = max(first + first * half.strain, vec3(ZERO));
    second = max(second + second * half.strain, vec3(ZERO));
    // In proportion to α (1 − α), so that a face gets no fluid that it does not have.
    let rate = response.alpha / max(cell.alpha * (1.0 - cell.alpha), real(MIN_ALPHA));
    var change = alpha * (1.0 - alpha) * rate;
    if PREDICTS_EACH_ALPHA {
        for (var n = 0u; n < 3u; n++) {
            change[n] = compression(Mixture(cell.velocity, cell.mass, cell.pressure, alpha[n]), half.strain).alpha;
        }
    }
    alpha = clamp(alpha + change, vec3(ZERO), vec3(ONE));
    return array(
        Mixture(half.velocity - half.velocity_offset, Pair(first.x, second.x), center - half.pressure_offset, alpha.x),
        Mixture(half.velocity, Pair(first.y, second.y), center, alpha.y),
        Mixture(half.velocity + half.velocity_offset, Pair(first.z, second.z), center + half.pressure_offset, alpha.z),
    );
}

// A change of α that takes at most half of the fluid that shrinks.
fn bounded_alpha_change(alpha: real, change: real) -> real {
    return min(max(change, alpha * -0.5), (1.0 - alpha) * 0.5);
}
