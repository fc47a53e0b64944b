// One acoustic subpath of the Osher solver, integrated in s = ln(p + π).
// `side` is −1 for the left wave and +1 for the right.

struct PathNode {
    point: FaceState,
    // ∫W from the outer state to here.
    work: real,
}

const SONIC_ITERATIONS = 4;

// The constants of a subpath.
struct Subpath {
    side: real,
    step: real,
    alphas: Pair,
    isentropes: Isentropes,
    specific_volume: real,
}

// Runge-Kutta follows growth well and decay badly, so `growth` is that of density or of volume.
fn volumes(path: Subpath, growth: Pair) -> Pair {
    return select(path.alphas * growth, path.alphas / growth, path.step > 0.0);
}

// The change of `growth` (xy) and of u (z) in a step, at their rates where p + π is `shifted`.
fn slopes(path: Subpath, shifted: real, growth: Pair) -> vec3<real> {
    let exponents = density_exponents(path.isentropes, shifted);
    let du_ds = sqrt(sum(volumes(path, growth) * exponents) * shifted * path.specific_volume);
    return vec3(growth * exponents * abs(path.step), du_ds * path.step * path.side);
}

// The point of the subpath at `pressure`: three RK4 steps, and Simpson's 3/8 rule on their nodes.
fn integrate_subpath(outer: FaceState, side: real, pressure: real) -> PathNode {
    let start = outer.state;
    let p_inf = min_p_inf(start.alpha);
    var shifted = start.pressure + p_inf;
    let step = real_ln((pressure + p_inf) / shifted) * (1.0 / 3.0);
    let half_step_ratio = real_exp(step * 0.5);
    let path = Subpath(side, step, alphas(start), isentropes(start.alpha), 1.0 / density(start));
    var y = vec3(ONE, ONE, start.velocity.x);
    var here = outer;
    var work = exchange_rate(outer, side) * shifted * 0.375;
    for (var node = 1; node <= 3; node++) {
        let midway = shifted * half_step_ratio;
        let k1 = slopes(path, shifted, y.xy);
        let k2 = slopes(path, midway, y.xy + k1.xy * 0.5);
        let k3 = slopes(path, midway, y.xy + k2.xy * 0.5);
        shifted = midway * half_step_ratio;
        let k4 = slopes(path, shifted, y.xy + k3.xy);
        y += (k1 + k4 + (k2 + k3) * 2.0) * (1.0 / 6.0);
        let each = volumes(path, y.xy);
        here = face_state(Mixture(
            with_normal(start.velocity, y.z),
            start.mass / sum(each),
            select(shifted - p_inf, pressure, node == 3),
            first_fraction(each),
        ));
        work += exchange_rate(here, side) * shifted * select(real(1.125), real(0.375), node == 3);
    }
    return PathNode(here, work * step);
}

// The sonic point between `outer` and `star`, by regula falsi in s.
fn sonic_point(outer: FaceState, star: FaceState, side: real) -> PathNode {
    let p_inf = min_p_inf(outer.state.alpha);
    let shifted = outer.state.pressure + p_inf;
    // Each is a value of s, and the wave's speed there.
    var near = Pair(ZERO, outward_speed(outer, side));
    var far = Pair(real_ln((star.state.pressure + p_inf) / shifted), outward_speed(star, side));
    var found: PathNode;
    for (var iteration = 0; iteration < SONIC_ITERATIONS; iteration++) {
        let span = near.y - far.y;
        let s = near.x + (far.x - near.x) * (near.y / select(ONE, span, abs(span) > 0.0));
        found = integrate_subpath(outer, side, shifted * real_exp(s) - p_inf);
        let speed = outward_speed(found.point, side);
        if speed * near.y > 0.0 {
            near = Pair(s, speed);
        } else {
            far = Pair(s, speed);
        }
    }
    return found;
}

// The wave's speed away from the face: c − u on the left and c + u on the right.
fn outward_speed(point: FaceState, side: real) -> real {
    return sound_speed(point) + point.state.velocity.x * side;
}

// dW/dp along the subpath: the integrand of eq. 62, over ±ρc.
fn exchange_rate(point: FaceState, side: real) -> real {
    let normal = point.state.velocity.x;
    let stretch = (normal * point.slowness + side) / point.impedance;
    return point.state.pressure * point.phi * stretch + point.alpha_minus_beta * normal;
}
