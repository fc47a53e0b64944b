// The energy correction of Banks, Schwendeman, Kapila and Henshaw. The Rust twin has the method.

fn upv_correction(change: StateValues, cell: TermCell) -> StateValues {
    let own = unpack_mixture(neighbour_primitive(cell, vec3(0)));
    let alpha = isothermal_alpha(own.mass);
    var mixed = own.mass;
    var advected = alpha;
    for (var number = 0u; number < 2u * DIMS; number++) {
        let offset = neighbour_offset(number);
        let inflow = max(-cell.dt * dot(own.velocity, Vector(offset.xy) * cell.inverse_spacing.xy), ZERO);
        let upwind = unpack_mixture(neighbour_primitive(cell, offset)).mass;
        mixed += (upwind - own.mass) * inflow;
        advected += (isothermal_alpha(upwind) - alpha) * inflow;
    }
    var corrected = unpack_split(change);
    corrected.energy += partial_internal_energies(isothermal_alpha(mixed), own.pressure) - partial_internal_energies(advected, own.pressure);
    return pack_split(corrected);
}

fn upv_correction_rate(cell: PrimitiveValues, waves: real, inverse_spacing: vec3<real>) -> real {
    return ZERO;
}
