// The parts of a liquid's energy and density that do not depend on its pressure.

const OFFSET_ROUNDINGS = 8.0;

// Each fluid's γπ/(γ − 1), times its volume fraction or a change of that.
fn energy_offsets(volumes: Pair) -> Pair {
    return volumes * ENERGY_OFFSET;
}

// `mass` plus each Tait liquid's ρ₀ times `volumes`.
fn plus_mass_offsets(mass: Pair, volumes: Pair) -> Pair {
    if !HAS_TAIT {
        return mass;
    }
    return mass + volumes * TAIT_DENSITY;
}

// The volume that each fluid loses when α grows by `d_alpha`.
fn volumes_lost(d_alpha: real) -> Pair {
    return Pair(-d_alpha, d_alpha);
}

// For masses that were stored less their offsets, and so carry the rounding of α too.
fn has_valid_excess_mass(excess: Pair, alpha: real) -> bool {
    return has_valid_mass(plus_mass_offsets(plus_mass_offsets(excess, Pair(OFFSET_ROUNDINGS * EPSILON)), fractions(alpha)));
}

// The volume that each fluid must gain to clear a Tait liquid's whole mass, where that is negative by no
// more than the rounding of α.
fn rounded_volumes(excess: Pair, alpha: real) -> Pair {
    let whole = plus_mass_offsets(excess, fractions(alpha));
    let dwarfed = max(whole.yx, Pair()) * (0.5 * OFFSET_ROUNDINGS * EPSILON);
    let is_tait = TAIT_DENSITY > Pair();
    let lack = -min(whole + dwarfed, Pair()) / select(Pair(ONE), TAIT_DENSITY, is_tait);
    let lacks = select(Pair(), lack, is_tait & (lack < Pair(OFFSET_ROUNDINGS * EPSILON)));
    return volumes_lost(lacks.y - lacks.x);
}

// Keeps a pressure clear of −π.
fn above_vacuum(pressure: real, p_inf: real) -> real {
    let least = p_inf * (2.0 * OFFSET_ROUNDINGS * EPSILON - 1.0);
    return select(pressure, least, pressure < least);
}

// The energy that keeps `internal` clear of `least`, its value at p = −π, if only rounding has taken
// it there.
fn vacuum_deficit(internal: real, least: real) -> real {
    let margin = least * (-2.0 * OFFSET_ROUNDINGS * EPSILON);
    return min(max(least - internal + margin, ZERO), margin * 4.0);
}
