// A ghost cell's state from its primitive variables.

// Each Tait liquid's αρ less its offset. Zero for other fluids.
fn tait_excess(state: Mixture) -> Pair {
    var condensations = Pair();
    if TAIT_DENSITY.x > 0.0 {
        condensations.x = tait_condensation(0, state.pressure);
    }
    if TAIT_DENSITY.y > 0.0 {
        condensations.y = tait_condensation(1, state.pressure);
    }
    return select(Pair(), alphas(state) * TAIT_DENSITY * condensations, alphas(state) > Pair());
}

fn on_tait_law(state: Mixture) -> Mixture {
    var result = state;
    result.mass = select(state.mass, plus_mass_offsets(tait_excess(state), alphas(state)), TAIT_DENSITY > Pair());
    return result;
}

// A Tait liquid's mass comes from the pressure, since its whole density has too few digits.
fn ghost_state(state: Mixture) -> State {
    var values = pack_state(encode(on_tait_law(state)));
    let mass = select(Pair(values[COMPONENTS], values[COMPONENTS + 1u]), tait_excess(state), TAIT_DENSITY > Pair());
    values[COMPONENTS] = mass.x;
    values[COMPONENTS + 1u] = mass.y;
    return unpack_state(values);
}
