// The fallback flux, for faces that the paper's solvers cannot take. The Rust twin has a diagram.

const MIN_WEIGHT = 1e-12;

// The contact's velocity and pressure, from sound waves and the jump conditions at small slip.
fn interface_state(left: Phases, right: Phases) -> vec2<real> {
    // `max` stands between, so that a compiler cannot fold the weight into the 1 of 1 − α.
    let a = max(fractions(left.alpha), Pair()) + MIN_WEIGHT;
    let b = max(fractions(right.alpha), Pair()) + MIN_WEIGHT;
    let mass = a * left.density + b * right.density;
    let modulus = a * bulk_moduli(left.pressure) + b * bulk_moduli(right.pressure);
    let own = sqrt(mass * modulus) / (a + b);
    let z = select(own, own.yx, traces(left.alpha) & traces(right.alpha));

    let forward = a * (left.pressure + z * left.normal);
    let backward = b * (right.pressure - z * right.normal);
    let force = forward.x - backward.x;
    let flow = (forward.y + backward.y) / z.y;
    let impedance = (a.x + b.x) * z.x;
    let admittance = (a.y + b.y) / z.y;
    let d_alpha = right.alpha - left.alpha;
    return vec2(force * admittance + d_alpha * flow, flow * impedance - d_alpha * force) / (impedance * admittance + d_alpha * d_alpha);
}

// Where `diffuse_jump` is set, the jump in α gets dissipation at the slip velocity. A sharp jump
// would choke the second fluid, which passes through without loss in eq. 1.
fn fallback_face(left: Phases, right: Phases, diffuse_jump: bool) -> Face {
    let speeds = max_wave_speeds(left, right);
    let fastest = max(speeds.x, speeds.y);
    let contact = interface_state(left, right);
    let velocity = clamp(contact.x, -fastest, fastest);
    let pressure = max(contact.y, min_common_pressure());

    let a = phase_conserved(left);
    let b = phase_conserved(right);
    let fluxes = plus(euler_flux(a, left.normal, left.pressure), euler_flux(b, right.normal, right.pressure));
    let rusanov = times(minus(fluxes, scaled(minus(b, a), speeds)), 0.5);
    let both = shared_area(left.alpha, right.alpha);

    var alpha = right.alpha;
    var upwind = b;
    if velocity > 0.0 {
        alpha = left.alpha;
        upwind = a;
    }
    let interface_flux = euler_flux(upwind, Pair(velocity), Pair(pressure));
    let total = plus(scaled(rusanov, both), scaled(interface_flux, fractions(alpha) - both));
    let slip = max(abs(left.normal.y - left.normal.x), abs(right.normal.y - right.normal.x));
    let jump = minus(scaled(b, fractions(right.alpha)), scaled(a, fractions(left.alpha)));
    let diffused = minus(total, times(jump, only(min(slip, fastest), diffuse_jump) * 0.5));
    return Face(diffused, alpha, Pair(left.alpha, right.alpha), velocity, pressure);
}
