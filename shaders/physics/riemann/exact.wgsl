// The exact Riemann problem between two stiffened gases. The Rust twin has the method.

struct Gas {
    density: real,
    velocity: real,
    pressure: real,
    sound_speed: real,
    gamma: real,
    // −π.
    least_pressure: real,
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
    is_swept: bool,
    is_sonic: bool,
}

struct EulerSample {
    gas: Gas,
    from_left: bool,
}

const EULER_LOWEST_START = 1e-2;
const EULER_VACUUM = 1e-12;
const EULER_MOST_ITERATIONS = 30u;

fn gas_new(density: real, velocity: real, pressure: real, gamma: real, least_pressure: real) -> Gas {
    let sound_speed = sqrt(gamma * (pressure - least_pressure) / density);
    return Gas(density, velocity, pressure, sound_speed, gamma, least_pressure);
}

// p + π.
fn gas_height(gas: Gas) -> real {
    return gas.pressure - gas.least_pressure;
}

fn gas_impedance(gas: Gas) -> real {
    return gas.density * gas.sound_speed;
}

fn gas_mirrored(gas: Gas) -> Gas {
    var image = gas;
    image.velocity = -gas.velocity;
    return image;
}

fn gas_shock_mass_flux(gas: Gas, height: real) -> real {
    return sqrt(gas.density * ((gas.gamma + 1.0) * height + (gas.gamma - 1.0) * gas_height(gas)) * 0.5);
}

// The velocity lost in a left wave that takes p + π to `height`, and its derivative.
fn gas_wave_curve(gas: Gas, height: real) -> vec2<real> {
    let gamma = gas.gamma;
    let rise = height - gas_height(gas);
    if rise < 0.0 {
        let cooling = real_exp(real_ln(height / gas_height(gas)) * (gamma - 1.0) / (gamma * 2.0));
        return gas.sound_speed * vec2((cooling - 1.0) * 2.0 / (gamma - 1.0), cooling / (gamma * height));
    }
    let inverse = 1.0 / gas_shock_mass_flux(gas, height);
    let loss = rise * inverse;
    return vec2(loss, inverse * (1.0 - loss * inverse * gas.density * (gamma + 1.0) * 0.25));
}

fn euler_star_mirrored(star: EulerStar) -> EulerStar {
    return EulerStar(star.pressure, -star.velocity, star.strong, star.failed);
}

// The velocity and pressure between two linear waves, from those on the left and the right.
fn euler_acoustic(velocity: vec2<real>, pressure: vec2<real>, impedance: vec2<real>) -> vec2<real> {
    let parting = velocity.y - velocity.x;
    let rise = pressure.y - pressure.x;
    let tilt = (impedance.y - impedance.x) * 0.5;
    let shift = vec2(tilt * parting - rise, -(tilt * rise + impedance.x * impedance.y * parting));
    return vec2(sum(velocity), sum(pressure)) * 0.5 + shift * (1.0 / sum(impedance));
}

// Linear where both waves change the density by at most the fraction `weak_below`.
fn euler_star(left: Gas, right: Gas, weak_below: real) -> EulerStar {
    let pressures = vec2(left.pressure, right.pressure);
    let linear = euler_acoustic(vec2(left.velocity, right.velocity), pressures, vec2(gas_impedance(left), gas_impedance(right)));
    let moduli = vec2(left.gamma * gas_height(left), right.gamma * gas_height(right));
    if any(abs(linear.y - pressures) > moduli * weak_below) {
        return euler_iterate(left, right, linear);
    }
    return EulerStar(linear.y, linear.x, false, false);
}

// Newton's method, rising in p and falling in ln(p + π).
fn euler_iterate(left: Gas, right: Gas, linear: vec2<real>) -> EulerStar {
    let least = max(left.least_pressure, right.least_pressure);
    let scale = min(gas_height(left), gas_height(right));
    var height = max(linear.y - least, scale * EULER_LOWEST_START);
    for (var i = 0u; i < EULER_MOST_ITERATIONS; i++) {
        let on_left = gas_wave_curve(left, height + (least - left.least_pressure));
        let on_right = gas_wave_curve(right, height + (least - right.least_pressure));
        let from_left = left.velocity - on_left.x;
        let from_right = right.velocity + on_right.x;
        let inverse = 1.0 / (on_left.y + on_right.y);
        let step = (from_left - from_right) * inverse / height;
        height *= select(step + 1.0, real_exp(clamp(step, real(log(EULER_VACUUM)), ZERO)), step < 0.0);
        if !(height > scale * EULER_VACUUM) {
            break;
        }
        if abs(step) <= ROOT_EPSILON {
            return EulerStar(least + height, (from_left * on_right.y + from_right * on_left.y) * inverse, true, false);
        }
    }
    return EulerStar(max(left.pressure, right.pressure), linear.x, false, true);
}

// The wave between the left state and the contact.
fn euler_wave(outer: Gas, star: EulerStar) -> EulerWave {
    let compression = (star.pressure - outer.pressure) / (outer.gamma * gas_height(outer));
    var wave = EulerWave(outer, outer, false, outer.velocity >= outer.sound_speed, false);
    wave.behind.density *= compression + 1.0;
    wave.behind.velocity = star.velocity;
    wave.behind.pressure = star.pressure;
    wave.behind.sound_speed *= compression * (outer.gamma - 1.0) * 0.5 + 1.0;
    if star.strong {
        wave = euler_strong_wave(outer, wave);
    }
    if !(wave.is_swept || wave.is_sonic) {
        wave.at_face = wave.behind;
    }
    return wave;
}

fn euler_strong_wave(outer: Gas, weak: EulerWave) -> EulerWave {
    let gamma = outer.gamma;
    let ratio = gas_height(weak.behind) / gas_height(outer);
    var wave = weak;
    wave.is_shock = ratio > 1.0;
    var compression: real;
    if wave.is_shock {
        compression = ((gamma + 1.0) * ratio + (gamma - 1.0)) / ((gamma - 1.0) * ratio + (gamma + 1.0));
        wave.is_swept = outer.velocity * outer.density >= gas_shock_mass_flux(outer, gas_height(weak.behind));
    } else {
        compression = real_exp(real_ln(ratio) / gamma);
    }
    wave.behind = gas_new(outer.density * compression, weak.behind.velocity, weak.behind.pressure, gamma, outer.least_pressure);
    wave.is_sonic = !wave.is_shock && !wave.is_swept && wave.behind.velocity > wave.behind.sound_speed;
    if wave.is_sonic {
        wave.at_face = euler_sonic(outer);
    }
    return wave;
}

// The state within a left fan at which u = c.
fn euler_sonic(outer: Gas) -> Gas {
    let gamma = outer.gamma;
    let speed = (outer.sound_speed * 2.0 + (gamma - 1.0) * outer.velocity) / (gamma + 1.0);
    let density = outer.density * real_exp(real_ln(speed / outer.sound_speed) * 2.0 / (gamma - 1.0));
    return Gas(density, speed, density * speed * speed / gamma + outer.least_pressure, speed, gamma, outer.least_pressure);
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
