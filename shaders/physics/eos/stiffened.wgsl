// A pair of ideal or stiffened gases, p = (γ − 1) ρe − γπ.

struct Equilibrium {
    pressure: real,
    alpha: real,
}

// An absent fluid borrows the other's π.
fn present_p_inf(alpha: real) -> Pair {
    return select(P_INF.yx, P_INF, vec2(alpha > 0.0, alpha < 1.0));
}

// Each fluid's ρc², as a factor of order one (xy) and a common pressure (z).
fn moduli(alpha: real, pressure: real) -> vec3<real> {
    if IDEAL {
        return vec3(GAMMA, pressure);
    }
    let shifted = present_p_inf(alpha) + pressure;
    return vec3(GAMMA * shifted * (1.0 / sum(shifted)), sum(shifted));
}

// The least π of the fluids present.
fn tension_limit(alpha: real) -> real {
    let p_inf = present_p_inf(alpha);
    return min(p_inf.x, p_inf.y);
}

// Each fluid's ρe + p.
fn enthalpies(pressure: real) -> Pair {
    return ENTHALPY_FACTOR * (P_INF + pressure);
}

// Each fluid's αρE.
fn energies(state: Mixture) -> Pair {
    let internal = enthalpies(state.pressure) - state.pressure;
    return alphas(state) * internal + state.mass * specific_kinetic_energy(state);
}

// With A = (γ − 1) αρe, each fluid takes the share A/(p + γπ), and the shares sum to one.
fn equilibrium(internal: Pair) -> Equilibrium {
    let a = internal * GAMMA_MINUS_ONE;
    if IDEAL {
        return Equilibrium(sum(a), first_share(a));
    }
    return share_volume(a, GAMMA * P_INF);
}

// The p at which the shares a/(p + offset) sum to one, and the first share.
fn share_volume(a: Pair, offset: Pair) -> Equilibrium {
    let first_is_soft = offset.x <= offset.y;
    let soft = select(a.y, a.x, first_is_soft);
    let stiff = select(a.x, a.y, first_is_soft);
    let gap = abs(offset.y - offset.x);
    // x = p + offset of the softer fluid solves x² − 2hx − soft·gap = 0. Neither form cancels.
    let h = (stiff - gap + soft) * 0.5;
    let reach = sqrt(h * h + soft * gap) + abs(h);
    let mixed = soft > 0.0 && reach > 0.0;
    let small_root = soft * gap / select(ONE, reach, mixed);
    var x = select(stiff - gap, select(reach, small_root, h < 0.0), mixed);
    x = select(soft, x, stiff > 0.0);
    let shares = Pair(soft / select(ONE, x, x > 0.0), select(ONE, stiff / (abs(x) + gap), mixed));
    let alpha = first_share(select(shares.yx, shares, first_is_soft));
    return Equilibrium(x - min(offset.x, offset.y), alpha);
}

fn holds(state: Mixture) -> bool {
    return density(state) > 0.0 && state.pressure > -tension_limit(state.alpha);
}
