// The Riemann problem of the reduced five equations. The Rust twin has the method.

const MAX_ITERATIONS = 20u;

struct Star {
    speeds: WaveSpeeds,
    pressure: real,
    // The rise of α across the left and the right wave.
    d_alpha: Pair,
}

struct Wave {
    speed: real,
    mass_flux: real,
    slope: real,
    d_alpha: real,
}

fn wave(ahead: Mixture, rise: real) -> Wave {
    let own = secant_compressibilities(ahead.alpha, ahead.pressure, rise);
    let both = alphas(ahead);
    let strains = own * rise;
    let compressibility = dot(both, own);
    let speed = 1.0 / sqrt(density(ahead) * compressibility);
    let mass_flux = density(ahead) * speed;
    let stiffening = dot(both * own, fundamental_derivatives() * max(strains, Pair()));
    let d_alpha = both.x * both.y * (strains.y - strains.x) / (1.0 - dot(both, strains));
    return Wave(speed, mass_flux, (1.0 - stiffening * 0.5 / compressibility) / mass_flux, d_alpha);
}

// Wood's (eq. 30).
fn sound_speed(state: Mixture) -> real {
    return wave(state, ZERO).speed;
}

// Eq. 27.
fn omega(state: Mixture) -> real {
    let own = secant_compressibilities(state.alpha, state.pressure, ZERO);
    return state.alpha * (1.0 - state.alpha) * (own.x - own.y) / dot(alphas(state), own);
}

fn solve(left: Mixture, right: Mixture) -> Star {
    let velocities = vec2(left.velocity.x, right.velocity.x);
    let pressures = vec2(left.pressure, right.pressure);
    var a = wave(left, ZERO);
    var b = wave(right, ZERO);
    var pressure = euler_acoustic(velocities, pressures, vec2(a.mass_flux, b.mass_flux)).y;
    for (var iteration = 0u; iteration < MAX_ITERATIONS; iteration++) {
        let rises = pressure - pressures;
        a = wave(left, rises.x);
        b = wave(right, rises.y);
        let gap = (velocities.x - velocities.y) - (rises.x / a.mass_flux + rises.y / b.mass_flux);
        let newton_step = gap / (a.slope + b.slope);
        if !(newton_step > min(a.mass_flux * a.speed, b.mass_flux * b.speed) * (4.0 * EPSILON)) {
            break;
        }
        pressure += newton_step;
    }
    let found = euler_acoustic(velocities, pressures, vec2(a.mass_flux, b.mass_flux));
    return Star(WaveSpeeds(velocities.x - a.speed, found.x, velocities.y + b.speed), found.y, Pair(a.d_alpha, b.d_alpha));
}
