// The generalized Riemann problem (GRP): the time derivative at a face between two linear states.

struct FaceState {
    state: Mixture,
    slope: Mixture,
    source: Mixture,
}

struct GrpSolution {
    state: Mixture,
    rate: Mixture,
}

// One side's state and wave, mirrored if need be to lie left of the contact.
struct WaveSide {
    face_state: FaceState,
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
fn side_entropy_slope(side: WaveSide) -> real {
    return side.face_state.slope.pressure - side.outer.sound_speed * side.outer.sound_speed * density(side.face_state.slope);
}

// Du/Dt + (Dp/Dt)/ρc at the state `inner` within a rarefaction.
fn side_rarefaction_rhs(side: WaveSide, inner: Gas) -> real {
    let outer = side.outer;
    let theta = sqrt(gas_impedance(inner) / gas_impedance(outer));
    let acoustic_term = gas_impedance(outer) * side.face_state.slope.velocity.x + side.face_state.slope.pressure;
    let entropy_term = side_entropy_slope(side) / (outer.gamma * 3.0 - 1.0);
    return ((inner.pressure / outer.pressure - theta) * entropy_term - theta * acoustic_term) / outer.density;
}

fn side_shock(side: WaveSide) -> Shock {
    let outer = side.outer;
    let slope = side.face_state.slope;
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
fn side_wave_relation(side: WaveSide) -> vec2<real> {
    let outer = side.outer;
    let admittance = 1.0 / gas_impedance(side.wave.behind);
    if !side.wave.is_shock {
        return vec2(admittance, side_rarefaction_rhs(side, side.wave.behind));
    }
    let shock = side_shock(side);
    let inverse = 1.0 / shock.mass_flux;
    let velocity_jump = (side.wave.behind.pressure - outer.pressure) * inverse;
    let correction = velocity_jump * inverse * outer.density * 0.25;
    let by_behind = 1.0 - correction * (outer.gamma + 1.0);
    let by_ahead = (correction * (outer.gamma - 1.0) + 1.0) * inverse;
    let b = shock.mass_flux * admittance * admittance + by_behind * inverse;
    let d = shock.velocity + by_ahead * shock.pressure + velocity_jump * shock.density * 0.5 / outer.density;
    return vec2(b, d) / (by_behind + 1.0);
}

fn side_shocked_entropy_slope(side: WaveSide, contact: vec2<real>) -> real {
    let outer = side.outer;
    let behind = side.wave.behind;
    let shock = side_shock(side);
    let gamma = outer.gamma;
    let ratio = behind.pressure / outer.pressure;
    let pressure_rate = contact.y + shock.mass_flux * contact.x;
    let weights = ((gamma + 1.0) * ratio + (gamma - 1.0)) * ((gamma - 1.0) * ratio + (gamma + 1.0));
    let compression_rate = shock.density / outer.density + gamma * 4.0 * (pressure_rate - ratio * shock.pressure) / (weights * outer.pressure);
    return (gamma * behind.pressure * compression_rate - pressure_rate) * behind.density / shock.mass_flux;
}

// The solution at the face, from Du/Dt and Dp/Dt at the contact and the sources of u and p there.
fn side_solution(side: WaveSide, contact: vec2<real>, sources: vec2<real>) -> GrpSolution {
    let slope = side.face_state.slope;
    let source = side.face_state.source;
    let wave = side.wave;
    let gas = wave.at_face;
    let inverse = 1.0 / side.outer.density;
    let compression = gas.density * inverse;
    let modulus = gas.gamma * gas.pressure;

    var entropy = side_entropy_slope(side) * compression * (gas.pressure / side.outer.pressure);
    if wave.is_shock && !wave.is_supersonic {
        entropy = side_shocked_entropy_slope(side, contact);
    }
    let material_rates = select(contact, -vec2(slope.pressure * inverse, modulus * slope.velocity.x), wave.is_supersonic);
    let compressibility = 1.0 / modulus;
    // Those of u and p.
    var rates = material_rates + gas.velocity * material_rates.yx * vec2(compressibility, gas.density);
    if wave.is_sonic {
        let rhs = side_rarefaction_rhs(side, gas);
        let scaled_dp = ((gas.gamma + 5.0) * rhs + entropy / gas.density) * 0.5 / (gas.gamma + 1.0);
        rates = vec2(rhs * 2.0 - scaled_dp, gas_impedance(gas) * scaled_dp);
    }

    // Each characteristic brings the source of the side that it comes from (eq. 73).
    rates += select(sources, vec2(source.velocity.x, source.pressure), wave.is_supersonic || wave.is_sonic);
    let density_rate = (rates.y - source.pressure + gas.velocity * entropy) * gas.density * compressibility;
    let advection_speed = -gas.velocity * compression;
    let mass_fractions = side.face_state.state.mass * inverse;
    let advected = shifted(source, slope, advection_speed);
    let mixing = (slope.mass - mass_fractions * density(slope)) * (advection_speed * compression);
    let rate = Mixture(with_normal(advected.velocity, rates.x), mass_fractions * density_rate + mixing + source.mass, rates.y, advected.alpha);
    return GrpSolution(with_gas_state(side.face_state.state, gas), rate);
}

// The solution at the face with the left fluid there, and with the right.
fn solve_grp(first: FaceState, second: FaceState, left_gas: Gas, right_gas: Gas, star: EulerStar) -> array<GrpSolution, 2> {
    let left = WaveSide(first, left_gas, euler_wave(left_gas, star));
    let face_state = FaceState(mirrored(second.state), scaled(mirrored(second.slope), -ONE), mirrored(second.source));
    let outer = gas_mirrored(right_gas);
    let right = WaveSide(face_state, outer, euler_wave(outer, euler_star_mirrored(star)));

    let on_left = side_wave_relation(left);
    let on_right = side_wave_relation(right);
    let contact = vec2(on_left.y * on_right.x - on_right.y * on_left.x, on_left.y + on_right.y) * (1.0 / (on_left.x + on_right.x));
    let sources = euler_acoustic(
        vec2(first.source.velocity.x, second.source.velocity.x),
        vec2(first.source.pressure, second.source.pressure),
        vec2(gas_impedance(left.wave.behind), gas_impedance(right.wave.behind)),
    );
    let image = side_solution(right, vec2(-contact.x, contact.y), vec2(-sources.x, sources.y));
    return array<GrpSolution, 2>(side_solution(left, contact, sources), GrpSolution(mirrored(image.state), mirrored(image.rate)));
}
