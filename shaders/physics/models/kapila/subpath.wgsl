// One acoustic subpath of the Osher solver, integrated in s = ln(p + π).
// `side` is −1 for the left wave and +1 for the right.

struct Waypoint {
    edge: FaceState,
    // ∫W from the outer state to here.
    work: real,
}

const SONIC_ITERATIONS = 4;

// What stays fixed along a subpath.
struct Isentrope {
    side: real,
    step: real,
    alphas: Pair,
    excess_p_inf: Pair,
    specific_volume: real,
}

// Runge-Kutta follows growth well and decay badly, so `growth` is that of density or of volume.
fn volumes(path: Isentrope, growth: Pair) -> Pair {
    return select(path.alphas * growth, path.alphas / growth, path.step > 0.0);
}

// The change of `growth` (xy) and of u (z) in a step, at their rates where p + π is `shifted`.
fn slopes(path: Isentrope, shifted: real, growth: Pair) -> vec3<real> {
    var yielding = 1.0 / GAMMA;
    if !IDEAL {
        yielding = shifted / (GAMMA * (path.excess_p_inf + shifted));
    }
    let du_ds = sqrt(sum(volumes(path, growth) * yielding) * shifted * path.specific_volume);
    return vec3(growth * yielding * abs(path.step), du_ds * path.step * path.side);
}

// The point of the subpath at `pressure`: three RK4 steps, and Simpson's 3/8 rule on their nodes.
fn follow(outer: FaceState, side: real, pressure: real) -> Waypoint {
    let start = outer.state;
    let limit = tension_limit(start.alpha);
    var shifted = start.pressure + limit;
    let step = real_ln((pressure + limit) / shifted) * (1.0 / 3.0);
    let half_step_ratio = real_exp(step * 0.5);
    let excess_p_inf = present_p_inf(start.alpha) - limit;
    let path = Isentrope(side, step, alphas(start), excess_p_inf, 1.0 / density(start));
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
        here = edge(Mixture(
            with_normal(start.velocity, y.z),
            start.mass / sum(each),
            select(shifted - limit, pressure, node == 3),
            first_share(each),
        ));
        work += exchange_rate(here, side) * shifted * select(real(1.125), real(0.375), node == 3);
    }
    return Waypoint(here, work * step);
}

// The point between `outer` and `middle` where the wave stands still, by false position in s.
fn sonic_point(outer: FaceState, middle: FaceState, side: real) -> Waypoint {
    let limit = tension_limit(outer.state.alpha);
    let shifted = outer.state.pressure + limit;
    // Each is a value of s, and the wave's speed there.
    var near = Pair(ZERO, outward_speed(outer, side));
    var far = Pair(real_ln((middle.state.pressure + limit) / shifted), outward_speed(middle, side));
    var found: Waypoint;
    for (var iteration = 0; iteration < SONIC_ITERATIONS; iteration++) {
        let span = near.y - far.y;
        let s = near.x + (far.x - near.x) * (near.y / select(ONE, span, abs(span) > 0.0));
        found = follow(outer, side, shifted * real_exp(s) - limit);
        let speed = outward_speed(found.edge, side);
        if speed * near.y > 0.0 {
            near = Pair(s, speed);
        } else {
            far = Pair(s, speed);
        }
    }
    return found;
}

// The wave's speed away from the face: c − u on the left and c + u on the right.
fn outward_speed(edge: FaceState, side: real) -> real {
    return sound_speed(edge) + edge.state.velocity.x * side;
}

// dW/dp along the subpath: the integrand of eq. 62, over ±ρc.
fn exchange_rate(edge: FaceState, side: real) -> real {
    let normal = edge.state.velocity.x;
    let stretch = (normal * edge.slowness + side) / edge.impedance;
    return edge.state.pressure * edge.phi * stretch + edge.lead * normal;
}
