// Face states that keep the pressure and the velocity uniform across an interface that drifts. The
// model defines `FROZEN_ALPHA`.

const MAX_MASS_RATIO = select(4.0, 6.0, HAS_STEEP_THINC);
const MASS_ROUNDINGS = 8.0;

// The pressures of `departures` are less their hydrostatic part.
fn interface_face_values(stencil: Stencil, departures: Stencil, sweep: Sweep) -> array<Mixture, 2> {
    let before = unpack_primitive(stencil[REACH - 1u]);
    let cell = unpack_primitive(stencil[REACH]);
    let after = unpack_primitive(stencil[REACH + 1u]);
    let densities = cell.mass / max(alphas(cell), Pair(MIN_ALPHA));
    let by_alpha = select(Pair(), Pair(densities.x, -densities.y), alphas(cell) > Pair());
    var remainders = departures;
    for (var i = 0u; i <= 2u * REACH; i++) {
        let advected = by_alpha * (remainders[i][PRIMITIVE_LEN - 1u] - cell.alpha);
        remainders[i][COMPONENTS] -= advected.x;
        remainders[i][COMPONENTS + 1u] -= advected.y;
    }
    let both = face_values(remainders);
    var lower = unpack_primitive(both[0]);
    var upper = unpack_primitive(both[1]);

    let is_ideal = ZERO_P_INF && !HAS_COVOLUME && !HAS_TAIT;
    let is_too_steep = RECONSTRUCTION == UNLIMITED || (FROZEN_ALPHA && RECONSTRUCTION != FIRST_ORDER_RECONSTRUCTION);
    let alpha_varies = cell.alpha != before.alpha || cell.alpha != after.alpha;
    var limited = is_too_steep && !is_ideal && alpha_varies && has_contrast(before, cell, after);
    if RECONSTRUCTION == UNLIMITED && !is_ideal {
        limited = limited || any(steep_fractions(stencil, UNLIMITED_TRACE)) || (THINC && alpha_varies);
    }
    let follows_density = (COVOLUME > Pair()) | ((TAIT_DENSITY > Pair()) & vec2(FROZEN_ALPHA));
    let limits_mass = steep_fractions(stencil, ZERO) & follows_density & vec2(!IS_BOUNDED);
    if limited || any(limits_mass) {
        var below = remainders[REACH];
        var above = below;
        for (var i = 0u; i < PRIMITIVE_LEN; i++) {
            let back = remainders[REACH][i] - remainders[REACH - 1u][i];
            let forward = remainders[REACH + 1u][i] - remainders[REACH][i];
            let minmod = (min(max(back, forward), ZERO) + max(min(back, forward), ZERO)) * 0.5;
            below[i] -= minmod;
            above[i] += minmod;
        }
        lower = with_minmod(lower, unpack_primitive(below), limited, limits_mass);
        upper = with_minmod(upper, unpack_primitive(above), limited, limits_mass);
    }

    var most = real(MAX_FRACTION_RATIO);
    if THINC && is_interface(vec3(before.alpha, cell.alpha, after.alpha)) {
        lower.alpha = thinc_face_value(before.alpha, cell.alpha, after.alpha);
        upper.alpha = thinc_face_value(after.alpha, cell.alpha, before.alpha);
        most = max_fraction_ratio(true, cell.velocity.x, sweep);
    }
    var fall = alphas(cell);
    if FROZEN_ALPHA {
        let shifted = shifted_pressures(Pair(max(cell.pressure, ZERO)));
        let kept = min_stiffness_ratio(isobaric_sound_speed(cell), sweep);
        let stiffness = sum(fall * shifted) / max(max(shifted.x, shifted.y), TINY);
        let bounded = Pair(max_stiff_fall(fall.x, stiffness, kept), max_stiff_fall(fall.y, stiffness, kept));
        fall = select(fall, bounded, P_INF > P_INF.yx);
    }
    let rise = min(alphas(cell) * (most - 1.0), fall.yx);
    lower = within_bounds(lower, cell, by_alpha, rise);
    upper = within_bounds(upper, cell, by_alpha, rise);
    return array(lower, upper);
}

fn steep_fractions(stencil: Stencil, ignored: real) -> vec2<bool> {
    var low = stencil[0][PRIMITIVE_LEN - 1u];
    var high = low;
    for (var i = 1u; i <= 2u * REACH; i++) {
        low = min(low, stencil[i][PRIMITIVE_LEN - 1u]);
        high = max(high, stencil[i][PRIMITIVE_LEN - 1u]);
    }
    return vec2(is_steep(low, high, ignored), is_steep(1.0 - high, 1.0 - low, ignored));
}

fn with_minmod(face: Mixture, safe: Mixture, limited: bool, limits_mass: vec2<bool>) -> Mixture {
    if RECONSTRUCTION == UNLIMITED && limited {
        return safe;
    }
    let mass = select(face.mass, safe.mass, limits_mass);
    return Mixture(select(face.velocity, safe.velocity, limited), mass, select(face.pressure, safe.pressure, limited), face.alpha);
}

// `rise` is how far each fluid's fraction may exceed the cell's.
fn within_bounds(remainder: Mixture, cell: Mixture, by_alpha: Pair, rise: Pair) -> Mixture {
    let d_alpha = min(max(remainder.alpha - cell.alpha, -rise.y), rise.x);
    let mass = max(remainder.mass + by_alpha * d_alpha, Pair());
    let most = select(Pair(), cell.mass * MAX_MASS_RATIO, mass > cell.mass * (MASS_ROUNDINGS * EPSILON));
    let capped = select(mass, min(mass, most), alphas(cell) < Pair(ONE));
    return Mixture(remainder.velocity, capped, remainder.pressure, cell.alpha + d_alpha);
}

// That of `eos/isobaric.wgsl`, which the models that relax do not include.
fn isobaric_sound_speed(cell: Mixture) -> real {
    let capacity = sum(alphas(cell) * INVERSE_GRUNEISEN) - sum(cell.mass * COVOLUME_FACTOR);
    return sqrt((cell.pressure + sum(alphas(cell) * internal_energies(Pair(cell.pressure)))) / (capacity * density(cell)));
}

fn has_contrast(before: Mixture, cell: Mixture, after: Mixture) -> bool {
    let a = squared_impedance(before);
    let b = squared_impedance(cell);
    let c = squared_impedance(after);
    return max(max(a, b), c) > min(min(a, b), c) * MAX_IMPEDANCE_CONTRAST;
}

// (ρc)², with the fluids' bulk moduli weighted by volume.
fn squared_impedance(cell: Mixture) -> real {
    return density(cell) * sum(alphas(cell) * bulk_moduli(Pair(cell.pressure)));
}
