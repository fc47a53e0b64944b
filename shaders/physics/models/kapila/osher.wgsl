// The P-variant Osher solver (section 3.2.1) and the exchange at a face (section 3.3.2).

const NEWTON_ITERATIONS = 24;
const MAX_LOG_STEP = real(6.0);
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
    // The sum of both waves' changes of pressure.
    rises: real,
    left: LinearWave,
    right: LinearWave,
}

struct SupersonicPart {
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
        sum(dp),
        linear_wave(left, -du.x * left.slowness, du.x, dp.x, velocity, pressure),
        linear_wave(right, du.y * right.slowness, du.y, dp.y, velocity, pressure),
    );
}

fn linear_wave(outer: FaceState, strain: real, du: real, dp: real, velocity: real, pressure: real) -> LinearWave {
    let d_alpha = outer.phi * strain;
    let work = velocity * (pressure * d_alpha + outer.alpha_minus_beta * dp) + pressure * outer.phi * du;
    return LinearWave(strain, outer.state.alpha + d_alpha, work);
}

fn strength(step: LinearStep) -> real {
    return max(abs(step.left.strain), abs(step.right.strain));
}

// Eq. 61.
fn contact_work(step: LinearStep) -> real {
    return step.pressure * step.velocity * (step.right.alpha - step.left.alpha);
}

// The star state behind `wave`, which moves into `outer`.
fn star_state(step: LinearStep, outer: Mixture, wave: LinearWave) -> Mixture {
    let velocity = with_normal(outer.velocity, step.velocity);
    return Mixture(velocity, outer.mass + outer.mass * wave.strain, step.pressure, wave.alpha);
}

fn osher(left: FaceState, right: FaceState, sweep: Sweep) -> SolvedFace {
    let step = linear_step(left, right);
    if sweep.defers {
        return SolvedFace(weak_face(left, right, step), !(strength(step) < WEAK_WAVE_LIMIT));
    }
    var solved: SolvedFace;
    if !sweep.troubled {
        if strength(step) < WEAK_WAVE_LIMIT {
            return SolvedFace(weak_face(left, right, step), false);
        }
        if WEAK_WAVE_LIMIT > 0.0 && holds_one_fluid(left, right) {
            let k = select(1, 0, left.state.alpha > 0.5);
            let at = state_at_face(GAMMA[k], P_INF[k], left.state, right.state, 1.0 / Pair(left.slowness, right.slowness));
            if at.holds {
                return SolvedFace(Face(phasic_flux(at.state), ZERO, ZERO), false);
            }
        }
        let weight = only(hllc_weight(max(step.left.strain, step.right.strain)), SHOCK_FIX);
        if weight < 1.0 {
            solved = strong_face(left, right);
        }
        if weight > 0.0 {
            let path = solved.face;
            let hllc = hllc_face(left, right);
            solved.face = Face(
                plus(path.flux, times(minus(hllc.flux, path.flux), weight)),
                path.to_left + (hllc.to_left - path.to_left) * weight,
                path.to_right + (hllc.to_right - path.to_right) * weight,
            );
        }
    }
    if sweep.troubled || solved.fell_back {
        solved.face = fallback_face(left, right);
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
        state = star_state(step, state, wave);
    }
    let contact = contact_work(step);
    let reversed = only(wave.work, supersonic);
    var through = phasic_flux(state);
    if LOW_MACH && !supersonic {
        through.momentum.x = momentum_flux(Pair(left.state.pressure, right.state.pressure), step.rises, sum(through.mass) * step.velocity);
    }
    let to_left = step.left.work + select(contact - reversed, -reversed, rightward);
    let to_right = select(reversed, contact + reversed, rightward) - step.right.work;
    return with_kinetic_work(Face(through, to_left, to_right), left, right, step.pressure);
}

// To within rounding.
fn holds_one_fluid(left: FaceState, right: FaceState) -> bool {
    let by_volume = alphas(left.state) + alphas(right.state);
    let traces = min(by_volume.x, by_volume.y) + abs(left.alpha_minus_beta) + abs(right.alpha_minus_beta);
    return traces <= only(EPSILON, ZERO_P_INF);
}

// The face from the full path. It has fallen back if Newton's method found no star state.
fn strong_face(left: FaceState, right: FaceState) -> SolvedFace {
    let p_inf = min(min_p_inf(left.state.alpha), min_p_inf(right.state.alpha));
    let highest = max(left.state.pressure, right.state.pressure);
    let vacuum = (highest + p_inf) * VACUUM + p_inf * (4.0 * EPSILON) - p_inf;
    // The last linear step squares the error that is left.
    let tolerance = select(ROOT_EPSILON, WEAK_WAVE_LIMIT, WEAK_WAVE_LIMIT > 0.0);
    var pressure = max(first_guess(left, right, p_inf), vacuum);
    var left_end: PathNode;
    var right_end: PathNode;
    var step: LinearStep;
    for (var iteration = 1; ; iteration++) {
        left_end = integrate_subpath(left, -ONE, pressure);
        right_end = integrate_subpath(right, ONE, pressure);
        step = linear_step(left_end.point, right_end.point);
        if strength(step) < tolerance {
            break;
        }
        if iteration == NEWTON_ITERATIONS || !(max(step.pressure, pressure) > vacuum) {
            return SolvedFace(Face(), true);
        }
        pressure = max(newton_update(pressure, step.pressure, p_inf), vacuum);
    }

    let left_star = star_node(left_end, step, step.left);
    let right_star = star_node(right_end, step, step.right);
    let rightward = step.velocity > 0.0;
    let contact = contact_work(step);
    var upwind = right_star.point.state;
    if rightward {
        upwind = left_star.point.state;
    }
    let to_left = left_star.work + only(contact, !rightward);
    var whole = Face(phasic_flux(upwind), to_left, only(contact, rightward) - right_star.work);
    whole = without_part(whole, supersonic_part(left, left_star, -ONE));
    whole = without_part(whole, supersonic_part(right, right_star, ONE));
    return SolvedFace(with_kinetic_work(whole, left, right, step.pressure), false);
}

// Newton's first pressure, with the second-order term of each side's u(p).
fn first_guess(left: FaceState, right: FaceState, p_inf: real) -> real {
    let step = linear_step(left, right);
    let quadratic_terms = quadratic_term(left, step.left) + quadratic_term(right, step.right);
    let guess = step.pressure + quadratic_terms * (left.impedance * right.impedance / (left.impedance + right.impedance));
    let highest = max(left.state.pressure, right.state.pressure);
    if abs(guess - highest) < (highest + p_inf) * 0.5 {
        return guess;
    }
    return newton_update(highest, step.pressure, p_inf);
}

fn quadratic_term(outer: FaceState, wave: LinearWave) -> real {
    return half_fundamental_derivative(outer.state.alpha) * wave.strain * wave.strain / outer.slowness;
}

// The face without the flux of a supersonic part, whose exchange goes to the opposite cell.
fn without_part(whole: Face, reversed: SupersonicPart) -> Face {
    return Face(minus(whole.flux, reversed.flux), whole.to_left - reversed.work, whole.to_right + reversed.work);
}

// The star state: a subpath's end, advanced by Newton's last step.
fn star_node(end: PathNode, step: LinearStep, wave: LinearWave) -> PathNode {
    return PathNode(face_state(star_state(step, end.point.state, wave)), end.work + wave.work);
}

// The change of flux and the exchange on the supersonic part of a subpath, whose wave enters the
// opposite cell. Both are counted from the outer state inwards.
fn supersonic_part(outer: FaceState, star: PathNode, side: real) -> SupersonicPart {
    let outer_reversed = outward_speed(outer, side) < 0.0;
    let star_reversed = outward_speed(star.point, side) < 0.0;
    if !(outer_reversed || star_reversed) {
        return SupersonicPart();
    }
    var first = PathNode(outer, ZERO);
    var last = star;
    if outer_reversed != star_reversed {
        let sonic = sonic_point(outer, star.point, side);
        if outer_reversed {
            last = sonic;
        } else {
            first = sonic;
        }
    }
    return SupersonicPart(minus(phasic_flux(last.point.state), phasic_flux(first.point.state)), last.work - first.work);
}

fn fallback_face(left: FaceState, right: FaceState) -> Face {
    let a = left.state;
    let b = right.state;
    let speed = max(abs(a.velocity.x) + sound_speed(left), abs(b.velocity.x) + sound_speed(right));
    let rusanov_flux = rusanov(phasic_flux(a), phasic_flux(b), phasic_conserved(a), phasic_conserved(b), speed);
    let half_work = exchange_along(left, right) * 0.5;
    return Face(rusanov_flux, half_work, half_work);
}

// Newton's next pressure: a step in p upwards, and in ln(p + π) downwards.
fn newton_update(pressure: real, linear: real, p_inf: real) -> real {
    if linear > pressure {
        return linear;
    }
    let shifted = pressure + p_inf;
    return shifted * real_exp(max((linear - pressure) / shifted, -MAX_LOG_STEP)) - p_inf;
}
