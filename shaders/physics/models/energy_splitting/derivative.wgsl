// The generalized Riemann problem: how fast the state at a face changes between two linear
// profiles. The Rust twin has the method.

struct FaceState {
    state: Mixture,
    slope: Mixture,
    source: Mixture,
}

struct Course {
    state: Mixture,
    rate: Mixture,
}

// A side and its wave, seen so that they lie left of the contact.
struct Side {
    edge: FaceState,
    outer: Gas,
    wave: EulerWave,
}

// A shock's mass flux, and the rates of ρ, u and p just ahead of it as it moves.
struct Shock {
    mass_flux: real,
    density: real,
    velocity: real,
    pressure: real,
}

fn scaled(a: Mixture, factor: real) -> Mixture {
    return Mixture(a.velocity * factor, a.mass * factor, a.pressure * factor, a.alpha * factor);
}

// a + factor b.
fn shifted(a: Mixture, b: Mixture, factor: real) -> Mixture {
    let by = scaled(b, factor);
    return Mixture(a.velocity + by.velocity, a.mass + by.mass, a.pressure + by.pressure, a.alpha + by.alpha);
}

fn mirrored(state: Mixture) -> Mixture {
    return Mixture(with_normal(state.velocity, -state.velocity.x), state.mass, state.pressure, state.alpha);
}

// ∂p/∂x − c² ∂ρ/∂x.
fn side_entropy_slope(side: Side) -> real {
    return side.edge.slope.pressure - side.outer.sound_speed * side.outer.sound_speed * density(side.edge.slope);
}

// Du/Dt + (Dp/Dt)/ρc where a fan has brought the gas to the state `inner`.
fn side_fan_drive(side: Side, inner: Gas) -> real {
    let outer = side.outer;
    let fading = sqrt(gas_impedance(inner) / gas_impedance(outer));
    let sound = gas_impedance(outer) * side.edge.slope.velocity.x + side.edge.slope.pressure;
    let heat = side_entropy_slope(side) / (outer.gamma * 3.0 - 1.0);
    return ((inner.pressure / outer.pressure - fading) * heat - fading * sound) / outer.density;
}

fn side_shock(side: Side) -> Shock {
    let outer = side.outer;
    let slope = side.edge.slope;
    let mass_flux = gas_shock_mass_flux(outer, side.wave.behind.pressure);
    let speed = mass_flux / outer.density;
    let expansion = slope.velocity.x;
    return Shock(
        mass_flux,
        -(outer.density * expansion + speed * density(slope)),
        -(slope.pressure / outer.density + speed * expansion),
        -(outer.gamma * outer.pressure * expansion + speed * slope.pressure),
    );
}

// The b and d of Du/Dt + b Dp/Dt = d at the contact.
fn side_relation(side: Side) -> vec2<real> {
    let outer = side.outer;
    let softness = 1.0 / gas_impedance(side.wave.behind);
    if !side.wave.is_shock {
        return vec2(softness, side_fan_drive(side, side.wave.behind));
    }
    let shock = side_shock(side);
    let inverse = 1.0 / shock.mass_flux;
    let loss = (side.wave.behind.pressure - outer.pressure) * inverse;
    let bend = loss * inverse * outer.density * 0.25;
    let by_behind = 1.0 - bend * (outer.gamma + 1.0);
    let by_ahead = (bend * (outer.gamma - 1.0) + 1.0) * inverse;
    let b = shock.mass_flux * softness * softness + by_behind * inverse;
    let d = shock.velocity + by_ahead * shock.pressure + loss * shock.density * 0.5 / outer.density;
    return vec2(b, d) / (by_behind + 1.0);
}

fn side_shocked_entropy_slope(side: Side, contact: vec2<real>) -> real {
    let outer = side.outer;
    let behind = side.wave.behind;
    let shock = side_shock(side);
    let gamma = outer.gamma;
    let ratio = behind.pressure / outer.pressure;
    let rise = contact.y + shock.mass_flux * contact.x;
    let weights = ((gamma + 1.0) * ratio + (gamma - 1.0)) * ((gamma - 1.0) * ratio + (gamma + 1.0));
    let squeeze = shock.density / outer.density + gamma * 4.0 * (rise - ratio * shock.pressure) / (weights * outer.pressure);
    return (gamma * behind.pressure * squeeze - rise) * behind.density / shock.mass_flux;
}

// From Du/Dt and Dp/Dt at the contact, and the sources of u and p that sound brings there.
fn side_course(side: Side, contact: vec2<real>, sources: vec2<real>) -> Course {
    let slope = side.edge.slope;
    let source = side.edge.source;
    let wave = side.wave;
    let gas = wave.at_face;
    let inverse = 1.0 / side.outer.density;
    let compression = gas.density * inverse;
    let modulus = gas.gamma * gas.pressure;

    var entropy = side_entropy_slope(side) * compression * (gas.pressure / side.outer.pressure);
    if wave.is_shock && !wave.is_swept {
        entropy = side_shocked_entropy_slope(side, contact);
    }
    let following = select(contact, -vec2(slope.pressure * inverse, modulus * slope.velocity.x), wave.is_swept);
    let softness = 1.0 / modulus;
    // Those of u and p.
    var rates = following + gas.velocity * following.yx * vec2(softness, gas.density);
    if wave.is_sonic {
        let drive = side_fan_drive(side, gas);
        let push = ((gas.gamma + 5.0) * drive + entropy / gas.density) * 0.5 / (gas.gamma + 1.0);
        rates = vec2(drive * 2.0 - push, gas_impedance(gas) * push);
    }

    // Each characteristic brings the source of the side that it comes from (eq. 73).
    rates += select(sources, vec2(source.velocity.x, source.pressure), wave.is_swept || wave.is_sonic);
    let thickening = (rates.y - source.pressure + gas.velocity * entropy) * gas.density * softness;
    let drift = -gas.velocity * compression;
    let mass_shares = side.edge.state.mass * inverse;
    let carried = shifted(source, slope, drift);
    let mixing = (slope.mass - mass_shares * density(slope)) * (drift * compression);
    let rate = Mixture(with_normal(carried.velocity, rates.x), mass_shares * thickening + mixing + source.mass, rates.y, carried.alpha);
    return Course(carried_into(side.edge.state, gas), rate);
}

// The course at the face with the left fluid there, and with the right.
fn courses(first: FaceState, second: FaceState, left_gas: Gas, right_gas: Gas, star: EulerStar) -> array<Course, 2> {
    let left = Side(first, left_gas, euler_wave(left_gas, star));
    let edge = FaceState(mirrored(second.state), scaled(mirrored(second.slope), -ONE), mirrored(second.source));
    let outer = gas_mirrored(right_gas);
    let right = Side(edge, outer, euler_wave(outer, euler_star_mirrored(star)));

    let on_left = side_relation(left);
    let on_right = side_relation(right);
    let contact = vec2(on_left.y * on_right.x - on_right.y * on_left.x, on_left.y + on_right.y) * (1.0 / (on_left.x + on_right.x));
    let sources = euler_acoustic(
        vec2(first.source.velocity.x, second.source.velocity.x),
        vec2(first.source.pressure, second.source.pressure),
        vec2(gas_impedance(left.wave.behind), gas_impedance(right.wave.behind)),
    );
    let image = side_course(right, vec2(-contact.x, contact.y), vec2(-sources.x, sources.y));
    return array<Course, 2>(side_course(left, contact, sources), Course(mirrored(image.state), mirrored(image.rate)));
}
