// Less damping in slow flow. The Rust twin has the reasons.

const ACOUSTIC_SHARE = 0.5;
const PRESSURE_ROUNDINGS = 4.0;
const MAX_MACH = 0.25;

// What a Riemann solver is given in place of the face states' own values.
struct LowMach {
    // Along the normal, on the left and the right.
    velocities: Pair,
    // The bound on the friction.
    pressure_jump: real,
}

// `slowness` is the greater 1/c.
fn low_mach(left: Mixture, right: Mixture, impedances: Pair, slowness: real) -> LowMach {
    let normals = Pair(left.velocity.x, right.velocity.x);
    let rise = right.pressure - left.pressure;
    if !LOW_MACH {
        return LowMach(normals, rise);
    }
    let squared_speed = max(dot(left.velocity, left.velocity), dot(right.velocity, right.velocity));
    let mach = sqrt(squared_speed) * slowness;
    let fast = min(mach * mach * (1.0 / (MAX_MACH * MAX_MACH)), ONE);
    let pressure_jump = rise * fast;
    if HANCOCK {
        return LowMach(normals, pressure_jump);
    }
    let jump = normals.y - normals.x;
    let excess = max(abs(rise) - (abs(left.pressure) + abs(right.pressure)) * (PRESSURE_ROUNDINGS * EPSILON), ZERO);
    let acoustic = bounded_share(excess, min(impedances.x, impedances.y) * abs(jump) * ACOUSTIC_SHARE);
    let unresolved = bounded_share(jump * jump, squared_speed);
    let kept = max(mach, fast) + acoustic * acoustic + unresolved * unresolved;
    let removed = jump * max(1.0 - kept, ZERO) / sum(impedances);
    return LowMach(normals + Pair(impedances.y, -impedances.x) * removed, pressure_jump);
}

fn bounded_share(part: real, whole: real) -> real {
    return select(ONE, part / select(ONE, whole, part < whole), part < whole);
}

// The flux of normal momentum from the linear solver, with one rounding at the size of the pressure.
fn momentum_flux(pressures: Pair, rises: real, convected: real) -> real {
    return min(pressures.x, pressures.y) + ((abs(pressures.y - pressures.x) + rises) * 0.5 + convected);
}

fn for_low_mach(left: RiemannState, right: RiemannState) -> LowMach {
    let impedances = Pair(density(left.state) * left.sound_speed, density(right.state) * right.sound_speed);
    return low_mach(left.state, right.state, impedances, 1.0 / min(left.sound_speed, right.sound_speed));
}

fn with_normal_velocity(own: RiemannState, normal: real) -> RiemannState {
    var result = own;
    result.state.velocity.x = normal;
    return result;
}
