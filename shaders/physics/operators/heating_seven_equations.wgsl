// What `shock_heating.wgsl` needs of the seven equations' variables, under instant relaxation.

fn heated_mixture(values: PrimitiveValues) -> Mixture {
    let cell = unpack_primitive(values);
    return Mixture(Vector(cell.normal.x, cell.tangential.x), cell.density * fractions(cell.alpha), cell.pressure.x, cell.alpha);
}

// Each fluid's gain of kinetic energy along one axis, once both have one velocity again.
fn kinetic_gain(momentum: Pair, d_mass: Pair, own: Mixture, velocity: real) -> Pair {
    let impulse = momentum - d_mass * velocity;
    let mass = own.mass + d_mass;
    let d_velocity = sum(impulse) / sum(mass);
    return (impulse - mass * (d_velocity * 0.5)) * d_velocity + (impulse + d_mass * (velocity * 0.5)) * velocity;
}

fn heated_changes(values: StateValues, own: Mixture) -> Changes {
    let change = unpack_state(values);
    let kinetic = kinetic_gain(change.momentum, change.mass, own, own.velocity.x) + kinetic_gain(change.tangential, change.mass, own, own.velocity.y);
    return Changes(change.mass, change.energy - kinetic, change.alpha);
}
