// The fallback flux, for faces that the paper's solvers cannot take. The Rust twin has a diagram.

// Each fluid's impedance at the mean of both sides. One that is absent has the other's.
fn mean_impedance(left: Phases, right: Phases) -> Pair {
    let a = weights(left.alpha);
    let b = weights(right.alpha);
    let mass = a * left.density + b * right.density;
    let modulus = a * bulk_moduli(left.pressure) + b * bulk_moduli(right.pressure);
    let own = sqrt(mass * modulus) / (a + b);
    return select(own, own.yx, traces(left.alpha) & traces(right.alpha));
}

// Where `diffuse_jump` is set, the jump in α gets dissipation at the slip velocity. A sharp jump
// would choke the second fluid, which passes through without loss in eq. 1.
fn fallback_face(left: Phases, right: Phases, diffuse_jump: bool) -> Face {
    let speeds = max_wave_speeds(left, right);
    let fastest = max(speeds.x, speeds.y);
    let impedance = mean_impedance(left, right);
    let contact = linear_contact(left, right, impedance, impedance);
    let velocity = clamp(contact.velocity, -fastest, fastest);
    let pressure = max(contact.pressure, min_common_pressure());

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
