// Face states of any number of fluids, whose fractions sum to one.

const STIFF_RATIO = 1.01;
const MAX_DENSITY_RATIO = 2.0;

// From the cell to its lower face and to its upper one: each α, and each mass at a constant α.
struct Steps {
    mass: array<vec2<real>, FLUIDS>,
    alpha: array<vec2<real>, FLUIDS>,
}

// The four differences of one variable around the cell. The outer two are zero if out of reach.
fn differences(stencil: Stencil, index: u32) -> vec4<real> {
    let near = vec3(stencil[REACH - 1u][index], stencil[REACH][index], stencil[REACH + 1u][index]);
    return vec4(near, stencil[2u * REACH][index]) - vec4(stencil[0][index], near);
}

fn steps_of(around: vec4<real>) -> vec2<real> {
    if RECONSTRUCTION == WENO5 {
        return weno_offsets(around) * vec2(-ONE, ONE);
    }
    return limited_offsets(around.y, around.z) * vec2(-ONE, ONE);
}

fn steps_or_minmod(around: vec4<real>, takes_minmod: bool) -> vec2<real> {
    let minmod = min(max(around.y, around.z), ZERO) + max(min(around.y, around.z), ZERO);
    return select(steps_of(around), minmod * vec2<real>(-0.5, 0.5), takes_minmod);
}

// The mean of the laws' π.
fn mean_p_inf(cell: Mixture) -> real {
    var mean = ZERO;
    for (var i = 0u; i < FLUIDS; i++) {
        mean += cell.alpha[i] * LAW_P_INF[i];
    }
    return mean;
}

fn own_density(mass: real, alpha: real) -> real {
    return only(mass / max(alpha, real(MIN_ALPHA)), alpha > 0.0);
}

fn has_steep_fraction(stencil: Stencil, k: u32, ignored: real) -> bool {
    var low = stencil[0][PRESSURE_AT + 1u + k];
    var high = low;
    for (var i = 1u; i <= 2u * REACH; i++) {
        low = min(low, stencil[i][PRESSURE_AT + 1u + k]);
        high = max(high, stencil[i][PRESSURE_AT + 1u + k]);
    }
    return is_steep(low, high, ignored);
}

// Whether the slopes of the velocity and the pressure would be unstable at an interface.
fn needs_minmod(stencil: Stencil, before: Mixture, cell: Mixture, after: Mixture) -> bool {
    if IS_IDEAL || !(RECONSTRUCTION == UNLIMITED || (!RELAXES && RECONSTRUCTION != FIRST_ORDER_RECONSTRUCTION)) {
        return false;
    }
    var variation = ZERO;
    for (var i = 0u; i < FLUIDS; i++) {
        if RECONSTRUCTION == UNLIMITED && has_steep_fraction(stencil, i, UNLIMITED_TRACE) {
            return true;
        }
        variation += abs(cell.alpha[i] - before.alpha[i]) + abs(after.alpha[i] - cell.alpha[i]);
    }
    let shifted = vec3(before.pressure + mean_p_inf(before), cell.pressure + mean_p_inf(cell), after.pressure + mean_p_inf(after));
    let squared = vec3(density(before), density(cell), density(after)) * shifted;
    let has_contrast = max(max(squared.x, squared.y), max(squared.z, ZERO)) > min(min(squared.x, squared.y), squared.z) * MAX_IMPEDANCE_CONTRAST;
    return variation > 0.0 && (has_contrast || (THINC && RECONSTRUCTION == UNLIMITED));
}

fn amount_steps(stencil: Stencil, cell: Mixture, flow_takes_minmod: bool, sweep: Sweep) -> Steps {
    // Near one, α has too few digits for a trace of the others.
    var minor = vec4(ZERO);
    for (var i = 0u; i < FLUIDS; i++) {
        minor += select(differences(stencil, PRESSURE_AT + 1u + i), vec4(ZERO), cell.alpha[i] > 0.5);
    }
    var steps: Steps;
    var sharpened = false;
    for (var i = 0u; i < FLUIDS; i++) {
        let alpha = select(differences(stencil, PRESSURE_AT + 1u + i), -minor, cell.alpha[i] > 0.5);
        let limits_both = RECONSTRUCTION == UNLIMITED && flow_takes_minmod;
        let follows_density = !is_linear(i) || LAW_COVOLUME[i] > 0.0 || (LAW_KIND[i] == TAIT_LAW && !RELAXES);
        let limits_mass = !IS_BOUNDED && follows_density && has_steep_fraction(stencil, i, ZERO);
        let remainder = differences(stencil, COMPONENTS + i) - own_density(cell.mass[i], cell.alpha[i]) * alpha;
        steps.alpha[i] = steps_or_minmod(alpha, limits_both);
        steps.mass[i] = steps_or_minmod(remainder, limits_both || limits_mass);
        let near = vec3(stencil[REACH - 1u][PRESSURE_AT + 1u + i], cell.alpha[i], stencil[REACH + 1u][PRESSURE_AT + 1u + i]);
        if THINC && is_interface(near) {
            steps.alpha[i] = vec2(thinc_face_value(near.x, near.y, near.z), thinc_face_value(near.z, near.y, near.x)) - near.y;
            sharpened = true;
        }
    }
    let most = max_fraction_ratio(sharpened, cell.velocity.x, sweep);
    let kept = min_stiffness_ratio(face_state(cell).waves.sound_speed, sweep);
    let mean = mean_p_inf(cell);
    let pressure = max(cell.pressure, ZERO);
    var rise = vec2(ZERO);
    var fall = vec2(ZERO);
    for (var i = 0u; i < FLUIDS; i++) {
        var max_fall = cell.alpha[i];
        if !RELAXES && mean * STIFF_RATIO < LAW_P_INF[i] {
            max_fall = max_stiff_fall(max_fall, (pressure + mean) / (pressure + LAW_P_INF[i]), kept);
        }
        steps.alpha[i] = min(max(steps.alpha[i], vec2(-max_fall)), vec2(cell.alpha[i] * (most - 1.0)));
        rise += max(steps.alpha[i], vec2(ZERO));
        fall -= min(steps.alpha[i], vec2(ZERO));
    }
    // What the fluids that rise gain, the others lose.
    let least = min(rise, fall);
    let rising = vec2(share_of(least.x, rise.x), share_of(least.y, rise.y));
    let falling = vec2(share_of(least.x, fall.x), share_of(least.y, fall.y));
    for (var i = 0u; i < FLUIDS; i++) {
        steps.alpha[i] *= select(falling, rising, steps.alpha[i] > vec2(ZERO));
    }
    return steps;
}

fn reconstruct(stencil: Stencil, sweep: Sweep) -> Reconstructed {
    // First, so that the stencil need not stay in registers.
    let massless = massless_work(stencil, LAW_P_INF);
    let before = unpack_primitive(stencil[REACH - 1u]);
    let cell = unpack_primitive(stencil[REACH]);
    let after = unpack_primitive(stencil[REACH + 1u]);
    var departures = stencil;
    if HAS_GRAVITY {
        departures = balanced(stencil, sweep.heads);
    }
    var kept = ONE;
    if FLATTENING && after.velocity.x < before.velocity.x {
        let shifted = abs(min(before.pressure, after.pressure)) + mean_p_inf(cell);
        var weight = flattening_weight(abs(after.pressure - before.pressure) / max(shifted, TINY));
        if SPARES_FAST_SHOCKS {
            weight *= slowness(Pair(sum_of(before.mass), sum_of(after.mass)), Pair(before.velocity.x, after.velocity.x));
        }
        kept -= weight;
    }

    // The lower face, the centre and the upper face.
    var states = array(cell, cell, cell);
    let takes_minmod = needs_minmod(stencil, before, cell, after);
    for (var i = 0u; i < COMPONENTS; i++) {
        let both = cell.velocity[i] + steps_or_minmod(differences(stencil, i), takes_minmod) * kept;
        states[0].velocity[i] = both.x;
        states[2].velocity[i] = both.y;
    }
    let pressures = cell.pressure + steps_or_minmod(differences(departures, PRESSURE_AT), takes_minmod) * kept;
    states[0].pressure = pressures.x;
    states[2].pressure = pressures.y;
    let steps = amount_steps(stencil, cell, takes_minmod, sweep);
    for (var i = 0u; i < FLUIDS; i++) {
        // A face that has none of a fluid's volume has none of its mass.
        let own = own_density(cell.mass[i], cell.alpha[i]);
        let alpha = cell.alpha[i] + steps.alpha[i] * kept;
        let most = select(vec2(cell.mass[i]), own * alpha, cell.alpha[i] > 0.0) * MAX_DENSITY_RATIO;
        let mass = min(max(cell.mass[i] + steps.mass[i] * kept + own * (steps.alpha[i] * kept), vec2(ZERO)), most);
        states[0].mass[i] = mass.x;
        states[2].mass[i] = mass.y;
        states[0].alpha[i] = alpha.x;
        states[2].alpha[i] = alpha.y;
    }
    if HANCOCK {
        states = predicted(states[0], cell, states[2], sweep);
    }
    if HAS_GRAVITY {
        let rises = hydrostatic_rises(stencil[REACH], sweep.heads, only(cell.velocity.x * sweep.dt_over_dx, HANCOCK));
        states[0].pressure += rises.x;
        states[1].pressure += rises.y;
        states[2].pressure += rises.z;
    }

    var lower = face_state(states[0]);
    var upper = face_state(states[2]);
    let least = min(vec2(density(before), density(after)), vec2(density(cell))) * MIN_FACE_DENSITY_RATIO;
    let fell_back = !(lower.waves.sound_speed > 0.0 && upper.waves.sound_speed > 0.0 && all(vec2(density(states[0]), density(states[2])) > least));
    if fell_back || sweep.troubled {
        lower = face_state(cell);
        upper = lower;
        states[1] = cell;
    }
    var interior = interior_of(lower.waves.state, states[1], upper.waves.state, massless);
    interior.start_velocity = cell.velocity.x;
    interior.predictor_step = predictor_step(sweep);
    return Reconstructed(lower, upper, interior, fell_back);
}

fn interior_of(lower: Mixture, center: Mixture, upper: Mixture, massless: PerFluid) -> Interior {
    var interior = Interior(center.velocity.x, center.pressure, center.alpha, massless, PerFluid(), PerFluid(), ZERO, ZERO);
    for (var i = 0u; i < FLUIDS; i++) {
        var shares = Pair(share_of(center.mass[i], density(center)));
        if KINETIC_EXCHANGE {
            shares = Pair(share_of(lower.mass[i], density(lower)), share_of(upper.mass[i], density(upper)));
        }
        interior.work[i] += center.velocity.x * ((upper.alpha[i] - shares.y) * upper.pressure - (lower.alpha[i] - shares.x) * lower.pressure);
        interior.lower_shares[i] = shares.x;
        interior.upper_shares[i] = shares.y;
    }
    return interior;
}

// Hancock's half step. The pressures stay relaxed as far as no α changes by more than half, and the
// rest compresses all fluids alike.
fn predicted(lower: Mixture, cell: Mixture, upper: Mixture, sweep: Sweep) -> array<Mixture, 3> {
    let half = half_step(lower, cell, upper, sweep);
    let sums = moduli_of(cell);
    var modulus = sums.stiffness / sums.capacity;
    var growths: PerFluid;
    if is_relaxed(cell.alpha) {
        var compliance = ZERO;
        for (var i = 0u; i < FLUIDS; i++) {
            growths[i] = only(1.0 / max(sums.own[i], TINY), cell.alpha[i] > 0.0);
            compliance += cell.alpha[i] * growths[i];
        }
        var most = real(0.5);
        for (var i = 0u; i < FLUIDS; i++) {
            growths[i] = only((1.0 - growths[i] / compliance) * half.strain, cell.alpha[i] > 0.0);
            most = max(most, abs(growths[i]));
        }
        let yielded = share_of(real(0.5), most);
        for (var i = 0u; i < FLUIDS; i++) {
            growths[i] *= yielded;
        }
        modulus = yielded / compliance + modulus * (1.0 - yielded);
    }
    var mass: array<vec3<real>, FLUIDS>;
    var alpha: array<vec3<real>, FLUIDS>;
    var moved = vec3(ZERO);
    var grown = vec3(ZERO);
    for (var i = 0u; i < FLUIDS; i++) {
        mass[i] = carried(vec3(lower.mass[i], cell.mass[i], upper.mass[i]), half.courant, false);
        alpha[i] = max(carried(vec3(lower.alpha[i], cell.alpha[i], upper.alpha[i]), half.courant, true), vec3(ZERO));
        moved += alpha[i];
        alpha[i] *= growths[i] + 1.0;
        grown += alpha[i];
    }
    let pressure = half.pressure + modulus * half.strain;
    var states = array(
        Mixture(cell.mass, cell.alpha, pressure - half.pressure_offset, half.velocity - half.velocity_offset),
        Mixture(cell.mass, cell.alpha, pressure, half.velocity),
        Mixture(cell.mass, cell.alpha, pressure + half.pressure_offset, half.velocity + half.velocity_offset),
    );
    for (var i = 0u; i < FLUIDS; i++) {
        let own = max(mass[i] + mass[i] * half.strain, vec3(ZERO)) / moved;
        states[0].mass[i] = own.x;
        states[1].mass[i] = own.y;
        states[2].mass[i] = own.z;
        states[0].alpha[i] = share_of(alpha[i].x, grown.x);
        states[1].alpha[i] = share_of(alpha[i].y, grown.y);
        states[2].alpha[i] = share_of(alpha[i].z, grown.z);
    }
    return states;
}

fn midpoint(cell: Mixture, interior: Interior) -> Mixture {
    return Mixture(cell.mass, interior.alpha, interior.pressure, with_normal(cell.velocity, interior.velocity));
}
