// The far field beyond one cell of a `nonreflecting` side. The Rust twin has the equations.

const MIN_STIFFNESS = 0.01;

struct FarField {
    compliance: vec2<real>,
    stiffening: vec2<real>,
    growth: vec4<real>,
    decay: vec4<real>,
    at_rest: real,
    falloff: vec2<real>,
}

struct Response {
    change: real,
    lag: real,
    near: vec4<real>,
}

// F and its derivative.
fn velocity_jump(far: FarField, jump: real) -> vec2<real> {
    let softness = 1.0 / max(1.0 + far.stiffening * jump, vec2(real(MIN_STIFFNESS)));
    let terms = far.compliance * softness;
    let inverse_flux = sqrt(sum(terms));
    return vec2(jump * inverse_flux, 0.5 * sum(terms * (1.0 + softness)) / inverse_flux);
}

fn respond(far: FarField, initial: Acoustic, last: Acoustic, outward: real, earlier: vec4<real>, elapsed: real) -> Response {
    let wave = velocity_jump(far, last.pressure - initial.pressure);
    let parts = earlier + elapsed * (far.growth * (wave.x - far.at_rest) - far.decay * earlier);
    let near = parts.x + parts.y + parts.z + parts.w;
    let mismatch = wave.x + near - outward * (last.velocity - initial.velocity);
    let change = 2.0 * mismatch / (1.0 + last.impedance * wave.y);
    let share = min(initial.impedance / last.impedance, 1.0);
    return Response(change, share * (far.falloff.x * wave.x + far.falloff.y * near), parts);
}
