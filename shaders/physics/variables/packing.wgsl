// For a model whose primitive variables are a mixture.

alias Primitive = Mixture;

fn pack_primitive(state: Mixture) -> PrimitiveValues {
    var values: PrimitiveValues;
    for (var i = 0u; i < COMPONENTS; i++) {
        values[i] = state.velocity[i];
    }
    values[COMPONENTS] = state.mass.x;
    values[COMPONENTS + 1u] = state.mass.y;
    values[COMPONENTS + 2u] = state.pressure;
    values[COMPONENTS + 3u] = state.alpha;
    return values;
}

fn unpack_primitive(values: PrimitiveValues) -> Mixture {
    var velocity: Vector;
    for (var i = 0u; i < COMPONENTS; i++) {
        velocity[i] = values[i];
    }
    let mass = Pair(values[COMPONENTS], values[COMPONENTS + 1u]);
    return Mixture(velocity, mass, values[COMPONENTS + 2u], values[COMPONENTS + 3u]);
}

// For face states that begin with a mixture.
fn face_state_of_primitive(state: Mixture) -> FaceStateValues {
    var values: FaceStateValues;
    let first = pack_primitive(state);
    for (var i = 0u; i < PRIMITIVE_LEN; i++) {
        values[i] = first[i];
    }
    return values;
}

fn primitive_of_face_state(values: FaceStateValues) -> Mixture {
    var first: PrimitiveValues;
    for (var i = 0u; i < PRIMITIVE_LEN; i++) {
        first[i] = values[i];
    }
    return unpack_primitive(first);
}
