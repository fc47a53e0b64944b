// A model's records as plain lists of values. Each model packs its structs into these, in the
// order of its Rust records.

alias StateValues = array<real, STATE_LEN>;
alias PrimitiveValues = array<real, PRIMITIVE_LEN>;
alias FaceStateValues = array<real, FACE_STATE_LEN>;
alias FaceValues = array<real, FACE_LEN>;

// Where value `index` of a record stands once its vectors have `axis` as their first component.
fn rotated(index: u32, axis: u32, vectors: u32) -> u32 {
    let component = index % COMPONENTS;
    if index >= vectors * COMPONENTS {
        return index;
    }
    return select(select(index, index - axis, component == axis), index + axis, component == 0u);
}

fn plus(a: State, b: State) -> State {
    var values = pack_state(a);
    let other = pack_state(b);
    for (var i = 0u; i < STATE_LEN; i++) {
        values[i] += other[i];
    }
    return unpack_state(values);
}

fn minus(a: State, b: State) -> State {
    return plus(a, times(b, -ONE));
}

fn times(state: State, factor: real) -> State {
    var values = pack_state(state);
    for (var i = 0u; i < STATE_LEN; i++) {
        values[i] *= factor;
    }
    return unpack_state(values);
}
