// What is done alike with any model's fluxes.

fn rusanov(left_flux: State, right_flux: State, left: State, right: State, speed: real) -> State {
    return times(minus(plus(left_flux, right_flux), times(minus(right, left), speed)), 0.5);
}

// What the faces' unequal areas add to a cell's balance.
fn spread(pressure: real, lower: State, upper: State, area_change: vec2<real>) -> State {
    // Pressure acts on the side walls too, so a fluid at rest stays at rest.
    var values: StateValues;
    values[0] = pressure;
    let walls = unpack_state(values);
    return plus(times(minus(walls, lower), area_change.x), times(minus(walls, upper), area_change.y));
}

// For faces whose values begin with a flux.
fn face_of_flux(flux: State) -> FaceValues {
    var values: FaceValues;
    let first = pack_state(flux);
    for (var i = 0u; i < STATE_LEN; i++) {
        values[i] = first[i];
    }
    return values;
}

fn flux_of_face(values: FaceValues) -> State {
    var first: StateValues;
    for (var i = 0u; i < STATE_LEN; i++) {
        first[i] = values[i];
    }
    return unpack_state(first);
}
