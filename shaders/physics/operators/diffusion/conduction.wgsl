// Fourier's law, for the mean of the fluids' temperatures by αρ cv.

fn heat_capacity(state: Mixture) -> real {
    return dot(thermal_weights(state.alpha), state.mass * CV);
}

fn mixture_temperature(state: Mixture) -> real {
    return thermal_energy(state.alpha, state.mass, state.pressure) / heat_capacity(state);
}

fn conduction(change: StateValues, cell: TermCell) -> StateValues {
    let own = neighbour_mixture(cell, vec3(0));
    let temperature = mixture_temperature(own);
    var heat = ZERO;
    for (var number = 0u; number < 2u * DIMS; number++) {
        let axis = number / 2u;
        let side = number % 2u;
        let other = neighbour_mixture(cell, neighbour_offset(number));
        var rise = mixture_temperature(other) - temperature;
        if touches(cell, side, ISOTHERMAL_SIDES)[axis] {
            let held = wall_at(cell, number, vec3(0)).temperature;
            rise = select(rise, (held - temperature) * 2.0, held > 0.0);
        }
        let conductivity = face_coefficient(CONDUCTIVITY, THERMAL_RESISTANCES, (own.alpha + other.alpha) * 0.5, abs(own.alpha - other.alpha));
        let inverse = cell.inverse_spacing[axis];
        heat += conductivity * rise * face_areas(cell, axis)[side] * (cell.dt * inverse * inverse);
    }
    return deposit(change, own, ZERO, heat);
}

fn conduction_rate(values: PrimitiveValues, waves: real, inverse_spacing: vec3<real>) -> real {
    let cell = unpack_primitive(values);
    return waves + diffusion_rate(dot(fractions(cell.alpha), CONDUCTIVITY) / heat_capacity(cell), inverse_spacing, 0.25);
}
