// Osher's solver in closed form, for one stiffened gas.

const ISENTROPIC_LIMIT = 0.2;
const BINOMIAL_TERMS = 7;

struct AtFace {
    state: Mixture,
    holds: bool,
}

// The state at the face. It holds where the waves are within the limit, and have no sonic point.
fn state_at_face(gamma: real, p_inf: real, left: Mixture, right: Mixture, sound_speeds: Pair) -> AtFace {
    let normals = Pair(left.velocity.x, right.velocity.x);
    let half_less_one = (gamma - 1.0) * 0.5;
    let n = 1.0 / half_less_one;
    let contrast = (right.pressure - left.pressure) / ((left.pressure + p_inf) + (right.pressure + p_inf));
    // Δc/c from each side to the geometric mean of the pressures, and from there to the star state.
    let to_mean = exp_excesses(half_less_one / gamma * artanh(contrast));
    let changes = sound_speeds * to_mean;
    let onwards = ((normals.x - normals.y) * half_less_one - sum(changes)) / sum(sound_speeds + changes);
    let rises = to_mean + (to_mean + 1.0) * onwards;
    let braking = sound_speeds * rises * n;
    let velocity = (sum(normals) + (braking.y - braking.x)) * 0.5;

    var state = right;
    if velocity > 0.0 {
        state = left;
    }
    let rise = select(rises.y, rises.x, velocity > 0.0);
    let sound_speed = select(sound_speeds.y, sound_speeds.x, velocity > 0.0);
    let excesses = abs(Pair(state.velocity.x, velocity)) - Pair(sound_speed, sound_speed * rise + sound_speed);
    if !(excesses.x > 0.0) {
        // p + π grows as ρc².
        let strain = binomial_excess(rise, n);
        let heating = rise * (rise + 2.0);
        let pressure = (state.pressure + p_inf) * (strain * heating + (strain + heating)) + state.pressure;
        state = Mixture(with_normal(state.velocity, velocity), state.mass * strain + state.mass, pressure, state.alpha);
    }
    let largest = max(abs(rises.x), abs(rises.y)) * max(n, 2.0);
    return AtFace(state, largest < ISENTROPIC_LIMIT && abs(contrast) < ISENTROPIC_LIMIT && excesses.x * excesses.y > 0.0);
}

fn artanh(x: real) -> real {
    let square = x * x;
    return ((((square * (1.0 / 9.0) + 1.0 / 7.0) * square + 1.0 / 5.0) * square + 1.0 / 3.0) * square + 1.0) * x;
}

// exp(x) − 1 and exp(−x) − 1.
fn exp_excesses(x: real) -> Pair {
    let square = x * x;
    let even = (square * (1.0 / 24.0) + 0.5) * square;
    let odd = ((square * (1.0 / 120.0) + 1.0 / 6.0) * square + 1.0) * x;
    return Pair(even + odd, even - odd);
}

// (1 + x)ⁿ − 1.
fn binomial_excess(x: real, n: real) -> real {
    var total = ZERO;
    for (var term = BINOMIAL_TERMS - 1; term >= 0; term--) {
        let ratio = (n - real(term)) * x / real(term + 1);
        total = total * ratio + ratio;
    }
    return total;
}
