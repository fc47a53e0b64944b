// The exact Riemann problem between two stiffened gases. The Rust twin has the method.

struct Gas {
    density: real,
    velocity: real,
    pressure: real,
    sound_speed: real,
    gamma: real,
    // −π.
    min_pressure: real,
}

struct EulerStar {
    pressure: real,
    velocity: real,
    strong: bool,
    failed: bool,
}

struct EulerWave {
    behind: Gas,
    at_face: Gas,
    is_shock: bool,
    is_supersonic: bool,
    is_sonic: bool,
}

struct EulerSample {
    gas: Gas,
    from_left: bool,
}

const EULER_MIN_GUESS = 1e-2;
const EULER_VACUUM = 1e-12;
const EULER_MAX_ITERATIONS = 30u;

fn gas_new(density: real, velocity: real, pressure: real, gamma: real, min_pressure: real) -> Gas {
    let sound_speed = sqrt(gamma * (pressure - min_pressure) / density);
    return Gas(density, velocity, pressure, sound_speed, gamma, min_pressure);
}

// p + π.
fn gas_shifted_pressure(gas: Gas) -> real {
    return gas.pressure - gas.min_pressure;
}

fn gas_impedance(gas: Gas) -> real {
    return gas.density * gas.sound_speed;
}

fn gas_mirrored(gas: Gas) -> Gas {
    var image = gas;
    image.velocity = -gas.velocity;
    return image;
}

fn gas_shock_mass_flux(gas: Gas, shifted: real) -> real {
    return sqrt(gas.density * ((gas.gamma + 1.0) * shifted + (gas.gamma - 1.0) * gas_shifted_pressure(gas)) * 0.5);
}

// Toro's pressure function f and its derivative: the drop in velocity across a left wave that takes
// p + π to `shifted`.
fn gas_pressure_function(gas: Gas, shifted: real) -> vec2<real> {
    let gamma = gas.gamma;
    let dp = shifted - gas_shifted_pressure(gas);
    if dp < 0.0 {
        let sound_speed_ratio = real_exp(real_ln(shifted / gas_shifted_pressure(gas)) * (gamma - 1.0) / (gamma * 2.0));
        return gas.sound_speed * vec2((sound_speed_ratio - 1.0) * 2.0 / (gamma - 1.0), sound_speed_ratio / (gamma * shifted));
    }
    let inverse = 1.0 / gas_shock_mass_flux(gas, shifted);
    let f = dp * inverse;
    return vec2(f, inverse * (1.0 - f * inverse * gas.density * (gamma + 1.0) * 0.25));
}

fn euler_star_mirrored(star: EulerStar) -> EulerStar {
    return EulerStar(star.pressure, -star.velocity, star.strong, star.failed);
}

// The star velocity and pressure of the acoustic Riemann problem. It is exact for equal states.
fn euler_acoustic(velocity: vec2<real>, pressure: vec2<real>, impedance: vec2<real>) -> vec2<real> {
    let du = velocity.y - velocity.x;
    let dp = pressure.y - pressure.x;
    let half_dz = (impedance.y - impedance.x) * 0.5;
    let shift = vec2(half_dz * du - dp, -(half_dz * dp + impedance.x * impedance.y * du));
    return vec2(sum(velocity), sum(pressure)) * 0.5 + shift * (1.0 / sum(impedance));
}

// The star region. It is linearised where both waves change the density by at most the fraction
// `weak_wave_limit`.
fn euler_star(left: Gas, right: Gas, weak_wave_limit: real) -> EulerStar {
    let pressures = vec2(left.pressure, right.pressure);
    let linear = euler_acoustic(vec2(left.velocity, right.velocity), pressures, vec2(gas_impedance(left), gas_impedance(right)));
    let moduli = vec2(left.gamma * gas_shifted_pressure(left), right.gamma * gas_shifted_pressure(right));
    if any(abs(linear.y - pressures) > moduli * weak_wave_limit) {
        return euler_iterate(left, right, linear);
    }
    return EulerStar(linear.y, linear.x, false, false);
}

// Newton's method, rising in p and falling in ln(p + π).
fn euler_iterate(left: Gas, right: Gas, linear: vec2<real>) -> EulerStar {
    let floor_pressure = max(left.min_pressure, right.min_pressure);
    let scale = min(gas_shifted_pressure(left), gas_shifted_pressure(right));
    var shifted = max(linear.y - floor_pressure, scale * EULER_MIN_GUESS);
    for (var i = 0u; i < EULER_MAX_ITERATIONS; i++) {
        let on_left = gas_pressure_function(left, shifted + (floor_pressure - left.min_pressure));
        let on_right = gas_pressure_function(right, shifted + (floor_pressure - right.min_pressure));
        let from_left = left.velocity - on_left.x;
        let from_right = right.velocity + on_right.x;
        let inverse = 1.0 / (on_left.y + on_right.y);
        let step = (from_left - from_right) * inverse / shifted;
        shifted *= select(step + 1.0, real_exp(clamp(step, real(log(EULER_VACUUM)), ZERO)), step < 0.0);
        if !(shifted > scale * EULER_VACUUM) {
            break;
        }
        if abs(step) <= ROOT_EPSILON {
            return EulerStar(floor_pressure + shifted, (from_left * on_right.y + from_right * on_left.y) * inverse, true, false);
        }
    }
    return EulerStar(max(left.pressure, right.pressure), linear.x, false, true);
}

// The wave between the left state and the contact.
fn euler_wave(outer: Gas, star: EulerStar) -> EulerWave {
    let compression = (star.pressure - outer.pressure) / (outer.gamma * gas_shifted_pressure(outer));
    var wave = EulerWave(outer, outer, false, outer.velocity >= outer.sound_speed, false);
    wave.behind.density *= compression + 1.0;
    wave.behind.velocity = star.velocity;
    wave.behind.pressure = star.pressure;
    wave.behind.sound_speed *= compression * (outer.gamma - 1.0) * 0.5 + 1.0;
    if star.strong {
        wave = euler_strong_wave(outer, wave);
    }
    if !(wave.is_supersonic || wave.is_sonic) {
        wave.at_face = wave.behind;
    }
    return wave;
}

fn euler_strong_wave(outer: Gas, weak: EulerWave) -> EulerWave {
    let gamma = outer.gamma;
    let ratio = gas_shifted_pressure(weak.behind) / gas_shifted_pressure(outer);
    var wave = weak;
    wave.is_shock = ratio > 1.0;
    var compression: real;
    if wave.is_shock {
        compression = ((gamma + 1.0) * ratio + (gamma - 1.0)) / ((gamma - 1.0) * ratio + (gamma + 1.0));
        wave.is_supersonic = outer.velocity * outer.density >= gas_shock_mass_flux(outer, gas_shifted_pressure(weak.behind));
    } else {
        compression = real_exp(real_ln(ratio) / gamma);
    }
    wave.behind = gas_new(outer.density * compression, weak.behind.velocity, weak.behind.pressure, gamma, outer.min_pressure);
    wave.is_sonic = !wave.is_shock && !wave.is_supersonic && wave.behind.velocity > wave.behind.sound_speed;
    if wave.is_sonic {
        wave.at_face = euler_sonic(outer);
    }
    return wave;
}

// The sonic state, u = c, within a left rarefaction.
fn euler_sonic(outer: Gas) -> Gas {
    let gamma = outer.gamma;
    let speed = (outer.sound_speed * 2.0 + (gamma - 1.0) * outer.velocity) / (gamma + 1.0);
    let density = outer.density * real_exp(real_ln(speed / outer.sound_speed) * 2.0 / (gamma - 1.0));
    return Gas(density, speed, density * speed * speed / gamma + outer.min_pressure, speed, gamma, outer.min_pressure);
}

// The state at x/t = 0.
fn euler_sample(left: Gas, right: Gas, star: EulerStar) -> EulerSample {
    let from_left = star.velocity >= 0.0;
    var upwind = gas_mirrored(right);
    if from_left {
        upwind = left;
    }
    var gas = euler_wave(upwind, EulerStar(star.pressure, abs(star.velocity), star.strong, star.failed)).at_face;
    gas.velocity = select(-gas.velocity, gas.velocity, from_left);
    return EulerSample(gas, from_left);
}
