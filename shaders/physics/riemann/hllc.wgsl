// The HLLC solver of Toro, Spruce and Speares, for fluids at one pressure and one velocity.

struct RiemannState {
    state: Mixture,
    sound_speed: real,
}

// The speeds of the three waves.
struct WaveSpeeds {
    left: real,
    contact: real,
    right: real,
}

// The fluxes through a face, and the state upwind of the contact.
struct HllcFlux {
    upwind: Mixture,
    mass: Pair,
    momentum: Vector,
    star_pressure: real,
    volume_flux: real,
    work: real,
}

// Into the first values of a face state.
fn pack_riemann_state(value: RiemannState) -> FaceStateValues {
    var values = face_state_of_primitive(value.state);
    values[PRIMITIVE_LEN] = value.sound_speed;
    return values;
}

fn unpack_riemann_state(values: FaceStateValues) -> RiemannState {
    return RiemannState(primitive_of_face_state(values), values[PRIMITIVE_LEN]);
}

// With Davis's bounds for the acoustic waves.
fn wave_speeds(left: RiemannState, right: RiemannState) -> WaveSpeeds {
    let normals = Pair(left.state.velocity.x, right.state.velocity.x);
    let slowest = min(normals.x - left.sound_speed, normals.y - right.sound_speed);
    let fastest = max(normals.x + left.sound_speed, normals.y + right.sound_speed);
    let z = Pair(density(left.state) * (normals.x - slowest), density(right.state) * (fastest - normals.y));
    let contact = (sum(z * normals) + (left.state.pressure - right.state.pressure)) / sum(z);
    return WaveSpeeds(slowest, contact, fastest);
}

fn hllc_flux(speeds: WaveSpeeds, left: Mixture, right: Mixture) -> HllcFlux {
    var upwind = right;
    var speed = speeds.right;
    var upwind_speed = max(speed, ZERO);
    if speeds.contact > 0.0 {
        upwind = left;
        speed = speeds.left;
        upwind_speed = min(speed, ZERO);
    }
    let normal = upwind.velocity.x;
    // S (χ − 1), or zero at a supersonic face.
    let correction = (speeds.contact - normal) * (upwind_speed / (speed - speeds.contact));
    let volume_flux = normal + correction;
    let normal_momentum_flux = density(upwind) * (normal * normal + correction * speed) + upwind.pressure;
    let momentum = with_normal(upwind.velocity * (density(upwind) * volume_flux), normal_momentum_flux);
    let star_pressure = upwind.pressure + density(upwind) * ((speed - normal) * (speeds.contact - normal));
    return HllcFlux(upwind, upwind.mass * volume_flux, momentum, star_pressure, volume_flux, correction * speeds.contact * (speed - normal));
}

// Each fluid's flux of energy, from its α(ρe + p) upwind.
fn energy_fluxes(hllc: HllcFlux, enthalpies: Pair) -> Pair {
    let per_mass = specific_kinetic_energy(hllc.upwind) * hllc.volume_flux + hllc.work;
    return enthalpies * hllc.volume_flux + hllc.upwind.mass * per_mass;
}

fn max_wave_speed(left: RiemannState, right: RiemannState) -> real {
    return max(abs(left.state.velocity.x) + left.sound_speed, abs(right.state.velocity.x) + right.sound_speed);
}

// The change of α under ∂tα + u·∇α = 0, from each face's flux of α (x) and its velocity (y).
fn advection(alpha: real, lower: vec2<real>, upper: vec2<real>) -> real {
    return (lower.x - alpha * lower.y) - (upper.x - alpha * upper.y);
}

// How much the first fluid's α p₁ jumps at the contact.
fn contact_jump(left: Mixture, right: Mixture, star_pressure: real) -> real {
    let beta_left = first_fraction(left.mass);
    let beta_right = first_fraction(right.mass);
    return ((right.alpha - beta_right) * right.pressure - (left.alpha - beta_left) * left.pressure)
        + (beta_right - beta_left) * star_pressure;
}

// The friction of `shear.wgsl` between two states.
fn hllc_friction(left: RiemannState, right: RiemannState, pressure_jump: real, factors: Pair) -> Friction {
    let impedance = min(density(left.state) * left.sound_speed, density(right.state) * right.sound_speed);
    return friction(left.state.velocity, right.state.velocity, impedance, pressure_jump, factors);
}
