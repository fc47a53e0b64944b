// The HLLC solver of Toro, Spruce and Speares, for fluids at one pressure and one velocity.

struct Side {
    state: Mixture,
    sound_speed: real,
}

// The speeds of the three waves.
struct Fan {
    left: real,
    contact: real,
    right: real,
}

// What crosses a face, and the state upwind of its contact.
struct Crossing {
    upwind: Mixture,
    mass: Pair,
    momentum: Vector,
    star_pressure: real,
    carried: real,
    work: real,
}

// Into the first values of an edge.
fn pack_side(side: Side) -> FaceStateValues {
    var values = edge_of_primitive(side.state);
    values[PRIMITIVE_LEN] = side.sound_speed;
    return values;
}

fn unpack_side(values: FaceStateValues) -> Side {
    return Side(primitive_of_edge(values), values[PRIMITIVE_LEN]);
}

// With Davis's bounds for the acoustic waves.
fn fan_between(left: Side, right: Side) -> Fan {
    let normals = Pair(left.state.velocity.x, right.state.velocity.x);
    let slowest = min(normals.x - left.sound_speed, normals.y - right.sound_speed);
    let fastest = max(normals.x + left.sound_speed, normals.y + right.sound_speed);
    let z = Pair(density(left.state) * (normals.x - slowest), density(right.state) * (fastest - normals.y));
    let contact = (sum(z * normals) + (left.state.pressure - right.state.pressure)) / sum(z);
    return Fan(slowest, contact, fastest);
}

fn crossing(fan: Fan, left: Mixture, right: Mixture) -> Crossing {
    var upwind = right;
    var speed = fan.right;
    var upstream = max(speed, ZERO);
    if fan.contact > 0.0 {
        upwind = left;
        speed = fan.left;
        upstream = min(speed, ZERO);
    }
    let normal = upwind.velocity.x;
    // S (χ − 1), or zero if the flow sweeps the wave across the face.
    let gain = (fan.contact - normal) * (upstream / (speed - fan.contact));
    let carried = normal + gain;
    let push = density(upwind) * (normal * normal + gain * speed) + upwind.pressure;
    let momentum = with_normal(upwind.velocity * (density(upwind) * carried), push);
    let star_pressure = upwind.pressure + density(upwind) * ((speed - normal) * (fan.contact - normal));
    return Crossing(upwind, upwind.mass * carried, momentum, star_pressure, carried, gain * fan.contact * (speed - normal));
}

// Each fluid's flux of energy, from its α(ρe + p) upwind.
fn crossing_energies(across: Crossing, enthalpies: Pair) -> Pair {
    let per_mass = specific_kinetic_energy(across.upwind) * across.carried + across.work;
    return enthalpies * across.carried + across.upwind.mass * per_mass;
}

fn fastest_signal(left: Side, right: Side) -> real {
    return max(abs(left.state.velocity.x) + left.sound_speed, abs(right.state.velocity.x) + right.sound_speed);
}

// The change of α under ∂tα + u·∇α = 0, from each face's flux of α (x) and its velocity (y).
fn advection(alpha: real, lower: vec2<real>, upper: vec2<real>) -> real {
    return (lower.x - alpha * lower.y) - (upper.x - alpha * upper.y);
}
