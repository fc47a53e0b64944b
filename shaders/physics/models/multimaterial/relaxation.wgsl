// What follows each update within a cell. The Rust twin has the equations.

const NEGLIGIBLE_MASS = 1e-16;
const RAREFIED = 1e-8;
const ROUNDOFF_TOLERANCE = 8.0;
const ENERGY_FLOOR = 16.0;
const MAX_FITS = 12;
const LINEAR_STRAIN = 1e-3;
const MAX_TANGENTS = 4;
const TAIT_ROUNDINGS = 1024.0;
const TAIT_IMPURITY = 100.0;
const MIN_CAVITY_PRESSURE = 1e-30;
const VACUUM_ROUNDINGS = 16.0;

// Each fluid's rₖ, wₖ and πₖ, its rₖ + wₖπₖ, and the floor of that.
struct Parts {
    energy: PerFluid,
    volume: PerFluid,
    p_inf: PerFluid,
    thermal: PerFluid,
    floors: PerFluid,
}

struct Equilibrium {
    pressure: real,
    changes: PerFluid,
}

fn relax(unrelaxed: State) -> State {
    var state = bound_fractions(unrelaxed);
    if HAS_TAIT {
        state = follow_tait(state);
    }
    state = avoid_vacuum(state);
    for (var turn = 0; turn < 1 + i32(HAS_PHASE_CHANGE); turn++) {
        if HAS_PHASE_CHANGE {
            if !change_phase(&state, turn == 0) && turn == 1 {
                break;
            }
        }
        var is_far = is_relaxed(state.alpha);
        for (var count = 0; is_far && count < select(MAX_TANGENTS, 1, IS_LINEAR); count++) {
            is_far = relax_along_tangents(&state);
        }
    }
    return state;
}

// Each fluid grows by its change, against this pressure. The largest takes what is left. Returns the
// changes with that one's.
fn exchange_volumes(state: ptr<function, State>, wanted: PerFluid, pressure: real) -> PerFluid {
    var grown: PerFluid;
    for (var i = 0u; i < FLUIDS; i++) {
        grown[i] = (*state).alpha[i] + wanted[i];
    }
    let most = largest(grown);
    var gained = ZERO;
    var taken = ZERO;
    for (var i = 0u; i < FLUIDS; i++) {
        gained += only(wanted[i], i != most);
        taken += only(grown[i], i != most);
    }
    var changes: PerFluid;
    for (var i = 0u; i < FLUIDS; i++) {
        changes[i] = select(wanted[i], -gained, i == most);
        (*state).alpha[i] = select(grown[i], 1.0 - taken, i == most);
        (*state).energy[i] -= (pressure + OFFSET_BY_ALPHA[i]) * changes[i];
    }
    return changes;
}

// A fluid that has no volume hands its internal energy to the largest.
fn bound_fractions(given: State) -> State {
    var state = given;
    var changes: PerFluid;
    for (var i = 0u; i < FLUIDS; i++) {
        let is_massless = abs(given.mass[i]) < sum_of(given.mass) * NEGLIGIBLE_MASS;
        let is_rarefied = (given.mass[i] < given.alpha[i] * sum_of(given.mass) * RAREFIED) & (given.alpha[i] < 0.5);
        let is_gone = (given.alpha[i] < MIN_ALPHA) | (HAS_PHASE_CHANGE && i != LIQUID && i != VAPOUR && is_rarefied);
        changes[i] = only(-given.alpha[i], is_gone);
        state.mass[i] = only(given.mass[i], !(is_gone & is_massless));
    }
    exchange_volumes(&state, changes, ZERO);
    if !RELAXES {
        return state;
    }
    let kinetic = kinetic_of(state);
    var left = ZERO;
    for (var i = 0u; i < FLUIDS; i++) {
        let kept = select(state.mass[i] * kinetic, state.energy[i], state.alpha[i] > 0.0);
        left += state.energy[i] - kept;
        state.energy[i] = kept;
    }
    return give_to_largest(state, left);
}

fn give_to_largest(given: State, energy: real) -> State {
    var state = given;
    let most = largest(given.alpha);
    for (var i = 0u; i < FLUIDS; i++) {
        state.energy[i] += only(energy, i == most);
    }
    return state;
}

// A Tait liquid's energy moves towards that of the pressure that its density gives.
fn follow_tait(given: State) -> State {
    var state = given;
    let shared_pressure = primitive(given).pressure;
    for (var i = 0u; i < FLUIDS; i++) {
        if LAW_KIND[i] == TAIT_LAW && given.alpha[i] > 0.0 {
            let capacity = capacity_of(i, given.alpha[i], given.mass[i]);
            let own = (given.energy[i] - given.mass[i] * kinetic_of(given)) / max(capacity, TINY);
            let tolerance = TAIT_ROUNDINGS * EPSILON + only((1.0 - given.alpha[i]) * TAIT_IMPURITY, !RELAXES);
            let ratio = clamp(given.mass[i] / max(given.alpha[i] * LAW_DENSITY[i], TINY), real(0.1), real(10.0));
            let shifted = max(select(shared_pressure, own, RELAXES) + LAW_P_INF[i], ZERO);
            let gap = real_exp(real_ln(ratio) * LAW_GAMMA[i]) * (LAW_A[i] + LAW_P_INF[i]) - shifted;
            let band = shifted * tolerance * LAW_GAMMA[i];
            state.energy[i] += capacity * clamp(gap - clamp(gap, -band, band), shifted * -0.5, shifted * 0.5);
        }
    }
    return state;
}

// Keeps the pressure clear of −π, if only rounding has taken it there.
fn avoid_vacuum(state: State) -> State {
    if IS_IDEAL || !(sum_of(state.energy) * 2.0 * sum_of(state.mass) < dot(state.momentum, state.momentum)) {
        return state;
    }
    let own = decoded(state);
    let margin = own.tension * (VACUUM_ROUNDINGS * EPSILON);
    return give_to_largest(state, clamp(margin - own.thermal, ZERO, margin * 4.0));
}

fn parts_of(state: State) -> Parts {
    var parts: Parts;
    for (var i = 0u; i < FLUIDS; i++) {
        let own = tangent(i, state.alpha[i], state.mass[i]);
        let kinetic = state.mass[i] * kinetic_of(state);
        let factor = only(1.0 / enthalpy_factor(i), state.alpha[i] > 0.0);
        parts.energy[i] = (internal_part(state.energy[i], kinetic) - own.cold_energy) * factor;
        parts.volume[i] = own.capacity * factor;
        parts.p_inf[i] = own.p_inf;
        parts.thermal[i] = parts.energy[i] + parts.volume[i] * own.p_inf;
        let sizes = abs(state.energy[i]) + abs(own.cold_energy) + own.capacity * own.p_inf;
        parts.floors[i] = (sizes + kinetic) * factor * (ENERGY_FLOOR * EPSILON);
    }
    return parts;
}

// Each fluid is raised to its floor. The others pay in proportion to what they can spare.
fn floor_energies(state: ptr<function, State>) -> Parts {
    var parts = parts_of(*state);
    var surpluses: PerFluid;
    var lack = ZERO;
    var spare = ZERO;
    for (var i = 0u; i < FLUIDS; i++) {
        surpluses[i] = (parts.thermal[i] - parts.floors[i]) * enthalpy_factor(i);
        lack -= min(surpluses[i], ZERO);
        spare += max(surpluses[i], ZERO);
    }
    if lack > 0.0 {
        let shares = vec2(share_of(min(lack, spare), lack), share_of(min(lack, spare), spare));
        for (var i = 0u; i < FLUIDS; i++) {
            let change = -surpluses[i] * select(shares.y, shares.x, surpluses[i] < 0.0);
            (*state).energy[i] += change;
            parts.energy[i] += change / enthalpy_factor(i);
            parts.thermal[i] = parts.energy[i] + parts.volume[i] * parts.p_inf[i];
        }
    }
    return parts;
}

// Returns whether a tangent no longer holds.
fn relax_along_tangents(state: ptr<function, State>) -> bool {
    var found = equilibrium(floor_energies(state), MAX_FITS);
    var is_far = false;
    for (var i = 0u; i < FLUIDS; i++) {
        let alpha = (*state).alpha[i];
        if !is_linear(i) {
            found.changes[i] = max(found.changes[i], alpha * -0.5);
            is_far = is_far | (abs(found.changes[i]) > alpha * LINEAR_STRAIN);
        }
        found.changes[i] = only(found.changes[i], abs(found.changes[i]) > alpha * (ROUNDOFF_TOLERANCE * EPSILON));
    }
    exchange_volumes(state, found.changes, found.pressure);
    return is_far;
}

// The common pressure, and each fluid's change of volume.
fn equilibrium(parts: Parts, fits: i32) -> Equilibrium {
    var least = 1.0 / TINY;
    for (var i = 0u; i < FLUIDS; i++) {
        least = select(least, min(least, parts.p_inf[i]), parts.volume[i] > 0.0);
    }
    // Each fluid's π above the least, and the sums of r, w and r + wπ over those with none and the rest.
    var gaps: PerFluid;
    var nearest = 1.0 / TINY;
    var widest = ZERO;
    var soft = vec3(ZERO);
    var stiff = vec3(ZERO);
    for (var i = 0u; i < FLUIDS; i++) {
        gaps[i] = only(parts.p_inf[i] - least, parts.volume[i] > 0.0);
        nearest = select(nearest, min(nearest, gaps[i]), gaps[i] > 0.0);
        widest = max(widest, gaps[i]);
        let own = vec3(parts.energy[i], parts.volume[i], parts.thermal[i]);
        soft += select(own, vec3(ZERO), gaps[i] > 0.0);
        stiff += select(vec3(ZERO), own, gaps[i] > 0.0);
    }
    let inverse = 1.0 / (soft.y + stiff.y);
    let lowest = max(widest * MIN_CAVITY_PRESSURE, TINY);
    var x = max((soft.x + stiff.x) * inverse + least, lowest);
    var fitted = vec2(stiff.x, widest);
    for (var count = 0; count < fits; count++) {
        let needs_fit = FLUIDS > 2u && widest > nearest;
        if needs_fit {
            fitted = fit(parts, gaps, x, x - least, nearest);
        }
        let h = (soft.z + fitted.x + stiff.y * least - soft.y * fitted.y) * inverse * 0.5;
        let q = max(soft.z, ZERO) * inverse * fitted.y;
        let large_root = sqrt(h * h + q) + abs(h);
        let root = max(select(large_root, q / max(large_root, TINY), h < 0.0), lowest);
        let has_moved = abs(root - x) > root * ROOT_EPSILON;
        x = root;
        if !(needs_fit && has_moved) {
            break;
        }
    }
    let growth = (soft.x * stiff.y - fitted.x * soft.y) / max(soft.y * (x + fitted.y) + stiff.y * x, TINY);
    // Between two liquids, x − π would cancel.
    let cancels = least > (abs(soft.x) + abs(fitted.x)) * inverse;
    var found: Equilibrium;
    found.pressure = max(select(x - least, (soft.x + fitted.x + growth * fitted.y) * inverse, cancels), least * (VACUUM_ROUNDINGS * EPSILON - 1.0));
    for (var i = 0u; i < FLUIDS; i++) {
        if gaps[i] > 0.0 {
            found.changes[i] = (parts.energy[i] - parts.volume[i] * found.pressure) / (x + gaps[i]);
        } else {
            let share = select(share_of(parts.volume[i], soft.y), share_of(parts.thermal[i], soft.z), soft.z > 0.0);
            found.changes[i] = share * growth + (share * soft.y - parts.volume[i]);
        }
    }
    return found;
}

// The r and the gap of the one fluid that grows as the stiff ones do at x, and as fast.
fn fit(parts: Parts, gaps: PerFluid, x: real, pressure: real, nearest: real) -> vec2<real> {
    var inverses: PerFluid;
    var sums = vec2(ZERO);
    for (var i = 0u; i < FLUIDS; i++) {
        inverses[i] = only(1.0 / (x + gaps[i]), gaps[i] > 0.0);
        let volume = max(parts.thermal[i] * inverses[i], parts.volume[i] * EPSILON);
        sums += volume * ((x + nearest) * inverses[i]) * vec2(ONE, gaps[i]);
    }
    let gap = sums.y / max(sums.x, TINY);
    var energy = ZERO;
    for (var i = 0u; i < FLUIDS; i++) {
        let ratio = (x + gap) * inverses[i];
        energy += only(parts.energy[i] * ratio + parts.volume[i] * pressure * (1.0 - ratio), gaps[i] > 0.0);
    }
    return vec2(energy, gap);
}
