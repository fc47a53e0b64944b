// The flux for faces that the paper's solvers cannot take. The Rust twin has the picture.

const MIN_WEIGHT = 1e-12;

// The contact's velocity and pressure, from sound waves and the jump conditions at small slip.
fn piston(left: Phases, right: Phases) -> vec2<real> {
    // `max` stands between, so that a compiler cannot fold the weight into the 1 of 1 − α.
    let a = max(shares(left.alpha), Pair()) + MIN_WEIGHT;
    let b = max(shares(right.alpha), Pair()) + MIN_WEIGHT;
    let mass = a * left.density + b * right.density;
    let modulus = a * moduli(left.pressure) + b * moduli(right.pressure);
    let own = sqrt(mass * modulus) / (a + b);
    let z = select(own, own.yx, traces(left.alpha) & traces(right.alpha));

    let forward = a * (left.pressure + z * left.normal);
    let backward = b * (right.pressure - z * right.normal);
    let force = forward.x - backward.x;
    let flow = (forward.y + backward.y) / z.y;
    let impedance = (a.x + b.x) * z.x;
    let admittance = (a.y + b.y) / z.y;
    let rise = right.alpha - left.alpha;
    return vec2(force * admittance + rise * flow, flow * impedance - rise * force) / (impedance * admittance + rise * rise);
}

// Where it `opens` the jump in α, that is spread at the speed of the slip.
fn sturdy_face(left: Phases, right: Phases, opens: bool) -> Face {
    let speeds = fastest_signals(left, right);
    let fastest = max(speeds.x, speeds.y);
    let contact = piston(left, right);
    let velocity = clamp(contact.x, -fastest, fastest);
    let pressure = max(contact.y, -select(P_INF.x, P_INF.y, P_INF.y < P_INF.x));

    let a = content(left);
    let b = content(right);
    let fluxes = plus(carried(a, left.normal, left.pressure), carried(b, right.normal, right.pressure));
    let rusanov = times(minus(fluxes, scaled(minus(b, a), speeds)), 0.5);
    let both = in_common(left.alpha, right.alpha);

    var alpha = right.alpha;
    var upwind = b;
    if velocity > 0.0 {
        alpha = left.alpha;
        upwind = a;
    }
    let behind_piston = carried(upwind, Pair(velocity), Pair(pressure));
    let total = plus(scaled(rusanov, both), scaled(behind_piston, shares(alpha) - both));
    let slip = max(abs(left.normal.y - left.normal.x), abs(right.normal.y - right.normal.x));
    let jump = minus(scaled(b, shares(right.alpha)), scaled(a, shares(left.alpha)));
    let opened = minus(total, times(jump, only(min(slip, fastest), opens) * 0.5));
    return Face(opened, alpha, Pair(left.alpha, right.alpha), velocity, pressure);
}
