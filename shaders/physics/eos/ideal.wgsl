// Closed forms for a mixture of two ideal gases. Equation numbers are Lei and Li's.

// Each fluid's αρe.
fn partial_internal_energies(alpha: real, pressure: real) -> Pair {
    return fractions(alpha) * INVERSE_GRUNEISEN * pressure;
}

// Eq. 67.
fn frozen_gamma(alpha: real) -> real {
    return 1.0 / dot(fractions(alpha), INVERSE_GRUNEISEN) + 1.0;
}

// Eqs. 30 and 27.
fn wood_gamma_and_omega(alpha: real) -> vec2<real> {
    let both = fractions(alpha);
    return vec2(GAMMA.x * GAMMA.y, both.x * both.y * (GAMMA.y - GAMMA.x)) * (1.0 / dot(both, GAMMA.yx));
}

// Each fluid's fraction of the internal energy at one temperature, from its αρ.
fn isothermal_energy_fractions(mass: Pair) -> Pair {
    let heat_capacities = mass * RELATIVE_CV;
    return heat_capacities / sum(heat_capacities);
}

// α at one pressure and one temperature, from each fluid's αρ.
fn isothermal_alpha(mass: Pair) -> real {
    return first_fraction(mass * RELATIVE_CV * GAMMA_MINUS_ONE);
}
