// Packing for face records that begin with a flux. Rust records need none.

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
