// The P-variant Osher solver (section 3.2.1) and the exchange at a face (section 3.3.2).

const NEWTON_ITERATIONS = 24;
const STEEPEST_DROP = real(6.0);
const VACUUM = 1e-12;

// One side's wave in the linearised problem: Δρ/ρ, α behind it, and ∫W from the outer state.
struct LinearWave {
    strain: real,
    alpha: real,
    work: real,
}

// The solution of the linearised Riemann problem, which is also one step of Newton's method.
struct LinearStep {
    velocity: real,
    pressure: real,
    left: LinearWave,
    right: LinearWave,
}

struct SweptPart {
    flux: State,
    work: real,
}

fn linear_step(left: FaceState, right: FaceState) -> LinearStep {
    let normals = Pair(left.state.velocity.x, right.state.velocity.x);
    let pressures = Pair(left.state.pressure, right.state.pressure);
    let jump_u = normals.y - normals.x;
    let jump_p = pressures.y - pressures.x;
    let admittance = 1.0 / (left.impedance + right.impedance);
    let du = (Pair(right.impedance, -left.impedance) * jump_u - jump_p) * admittance;
    let dp = Pair(-left.impedance, right.impedance) * du;
    // The mean of both sides' answers is exactly zero at a wall.
    let velocity = sum(normals + du) * 0.5;
    let pressure = sum(pressures + dp) * 0.5;
    return LinearStep(
        velocity,
        pressure,
        linear_wave(left, -du.x * left.slowness, du.x, dp.x, velocity, pressure),
        linear_wave(right, du.y * right.slowness, du.y, dp.y, velocity, pressure),
    );
}

fn linear_wave(outer: FaceState, strain: real, du: real, dp: real, velocity: real, pressure: real) -> LinearWave {
    let d_alpha = outer.phi * strain;
    let work = velocity * (pressure * d_alpha + outer.lead * dp) + pressure * outer.phi * du;
    return LinearWave(strain, outer.state.alpha + d_alpha, work);
}

fn strength(step: LinearStep) -> real {
    return max(abs(step.left.strain), abs(step.right.strain));
}

// Eq. 61.
fn contact_work(step: LinearStep) -> real {
    return step.pressure * step.velocity * (step.right.alpha - step.left.alpha);
}

// The state behind `wave`, which runs into `outer`.
fn middle(step: LinearStep, outer: Mixture, wave: LinearWave) -> Mixture {
    let velocity = with_normal(outer.velocity, step.velocity);
    return Mixture(velocity, outer.mass + outer.mass * wave.strain, step.pressure, wave.alpha);
}

fn osher(left: FaceState, right: FaceState, sweep: Sweep) -> SolvedFace {
    let step = linear_step(left, right);
    var solved: SolvedFace;
    if !sweep.troubled {
        if strength(step) < LINEAR_BELOW {
            return SolvedFace(weak_face(left, right, step), false);
        }
        solved = strong_face(left, right);
    }
    if sweep.troubled || solved.fell_back {
        solved.face = sturdy_face(left, right);
    }
    return solved;
}

// The face from one linear step. A wave this weak needs no sonic point.
fn weak_face(left: FaceState, right: FaceState, step: LinearStep) -> Face {
    let rightward = step.velocity > 0.0;
    var upwind = right;
    var wave = step.right;
    if rightward {
        upwind = left;
        wave = step.left;
    }
    let supersonic = abs(step.velocity) * upwind.slowness > 1.0;
    var state = upwind.state;
    if !supersonic {
        state = middle(step, state, wave);
    }
    let contact = contact_work(step);
    let swept = only(wave.work, supersonic);
    return Face(
        phasic_flux(state),
        step.left.work + select(contact - swept, -swept, rightward),
        select(swept, contact + swept, rightward) - step.right.work,
    );
}

// The face from the whole path. It has fallen back if Newton found no middle state.
fn strong_face(left: FaceState, right: FaceState) -> SolvedFace {
    let limit = min(tension_limit(left.state.alpha), tension_limit(right.state.alpha));
    let highest = max(left.state.pressure, right.state.pressure);
    let vacuum = (highest + limit) * VACUUM + limit * (4.0 * EPSILON) - limit;
    // The last linear step squares the error that is left.
    let tolerance = select(ROOT_EPSILON, LINEAR_BELOW, LINEAR_BELOW > 0.0);
    var pressure = max(first_guess(left, right, limit), vacuum);
    var left_end: Waypoint;
    var right_end: Waypoint;
    var step: LinearStep;
    for (var iteration = 1; ; iteration++) {
        left_end = follow(left, -ONE, pressure);
        right_end = follow(right, ONE, pressure);
        step = linear_step(left_end.edge, right_end.edge);
        if strength(step) < tolerance {
            break;
        }
        if iteration == NEWTON_ITERATIONS || !(max(step.pressure, pressure) > vacuum) {
            return SolvedFace(Face(), true);
        }
        pressure = max(towards(pressure, step.pressure, limit), vacuum);
    }

    let left_middle = arrive(left_end, step, step.left);
    let right_middle = arrive(right_end, step, step.right);
    let rightward = step.velocity > 0.0;
    let contact = contact_work(step);
    var upwind = right_middle.edge.state;
    if rightward {
        upwind = left_middle.edge.state;
    }
    let to_left = left_middle.work + only(contact, !rightward);
    var whole = Face(phasic_flux(upwind), to_left, only(contact, rightward) - right_middle.work);
    whole = without(whole, swept_part(left, left_middle, -ONE));
    return SolvedFace(without(whole, swept_part(right, right_middle, ONE)), false);
}

// Newton's first pressure, with the second-order term of each side's u(p).
fn first_guess(left: FaceState, right: FaceState, limit: real) -> real {
    let step = linear_step(left, right);
    let bends = bend(left, step.left) + bend(right, step.right);
    let guess = step.pressure + bends * (left.impedance * right.impedance / (left.impedance + right.impedance));
    let highest = max(left.state.pressure, right.state.pressure);
    if abs(guess - highest) < (highest + limit) * 0.5 {
        return guess;
    }
    return towards(highest, step.pressure, limit);
}

fn bend(outer: FaceState, wave: LinearWave) -> real {
    let gamma = sum(alphas(outer.state) * GAMMA);
    return (gamma + 1.0) * 0.25 * wave.strain * wave.strain / outer.slowness;
}

// The face with a swept stretch's flux taken out, and its exchange handed across.
fn without(whole: Face, swept: SweptPart) -> Face {
    return Face(minus(whole.flux, swept.flux), whole.to_left - swept.work, whole.to_right + swept.work);
}

// The middle state: a subpath's end, moved on by Newton's last step.
fn arrive(end: Waypoint, step: LinearStep, wave: LinearWave) -> Waypoint {
    return Waypoint(edge(middle(step, end.edge.state, wave)), end.work + wave.work);
}

// The change of flux and the exchange on the stretch of a subpath that the flow sweeps across the
// face, both counted from the outer state inwards.
fn swept_part(outer: FaceState, inner: Waypoint, side: real) -> SweptPart {
    let outer_swept = outward_speed(outer, side) < 0.0;
    let inner_swept = outward_speed(inner.edge, side) < 0.0;
    if !(outer_swept || inner_swept) {
        return SweptPart();
    }
    var first = Waypoint(outer, ZERO);
    var last = inner;
    if outer_swept != inner_swept {
        let sonic = sonic_point(outer, inner.edge, side);
        if outer_swept {
            last = sonic;
        } else {
            first = sonic;
        }
    }
    return SweptPart(minus(phasic_flux(last.edge.state), phasic_flux(first.edge.state)), last.work - first.work);
}

fn sturdy_face(left: FaceState, right: FaceState) -> Face {
    let a = left.state;
    let b = right.state;
    let speed = max(abs(a.velocity.x) + sound_speed(left), abs(b.velocity.x) + sound_speed(right));
    let damped = rusanov(phasic_flux(a), phasic_flux(b), phasic_conserved(a), phasic_conserved(b), speed);
    let half_work = exchange_along(left, right) * 0.5;
    return Face(damped, half_work, half_work);
}

// Newton's next pressure: a step in p upwards, and in ln(p + π) downwards.
fn towards(pressure: real, linear: real, limit: real) -> real {
    if linear > pressure {
        return linear;
    }
    let shifted = pressure + limit;
    return shifted * real_exp(max((linear - pressure) / shifted, -STEEPEST_DROP)) - limit;
}
