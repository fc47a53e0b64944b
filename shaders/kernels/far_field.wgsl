// The ghosts of sides that keep the far field. Its twin is src/mesh/ghosts/far_field.rs.

// For each cell of those sides, its initial state and each fluid's FarField. Then three copies of
// their near fields, which take turns as the cells' copies do.
@group(0) @binding(7) var<storage, read_write> far_fields: array<real>;

const FAR_FIELD_LEN = 15;
const NEAR_FIELD_LEN = 4;

fn far_field_ghost(transfer: Transfer, offset: vec3<i32>, last: State, before: State, ghost: OpenGhost) -> State {
    let number = transfer.side.first + dot(offset, transfer.side.strides);
    let first = number * (i32(STATE_LEN) + 2 * FAR_FIELD_LEN);
    var values: StateValues;
    for (var i = 0u; i < STATE_LEN; i++) {
        values[i] = far_fields[first + i32(i)];
    }
    let initial = acoustics(unpack_state(values), ghost.axis);
    let current = acoustics(last, ghost.axis);
    let far = first + i32(STATE_LEN);
    let near = transfer.side.pitch + 2 * NEAR_FIELD_LEN * number;
    let copy_len = transfer.side.copy_len;
    let a = respond_at(far, near, copy_len, initial[0], current[0], ghost);
    let b = respond_at(far + FAR_FIELD_LEN, near + NEAR_FIELD_LEN, copy_len, initial[1], current[1], ghost);

    var place = ghost;
    place.lag = a.lag;
    let plain = accelerated(last, ghost.axis, -ghost.outward * ghost.depth * Pair(a.lag, b.lag));
    return accelerated(open_ghost(plain, last, before, place), ghost.axis, ghost.outward * Pair(a.change, b.change));
}

// Reads the near field at the step's start, and stores it as it is now.
fn respond_at(far: i32, near: i32, copy_len: i32, initial: Acoustic, last: Acoustic, ghost: OpenGhost) -> Response {
    let hugoniot = load_four(far);
    let rest = load_four(far + 11);
    let constants = FarField(hugoniot.xy, hugoniot.zw, load_four(far + 4), load_four(far + 8), rest.y, rest.zw);
    let earlier = load_four(near + i32(report.written.start_copy) * copy_len);
    let response = respond(constants, initial, last, ghost.outward, earlier, report.written.elapsed);
    if ghost.depth == 1.0 && report.written.copy != report.written.start_copy {
        let at = near + i32(report.written.copy) * copy_len;
        far_fields[at] = response.near.x;
        far_fields[at + 1] = response.near.y;
        far_fields[at + 2] = response.near.z;
        far_fields[at + 3] = response.near.w;
    }
    return response;
}

fn load_four(first: i32) -> vec4<real> {
    return vec4(far_fields[first], far_fields[first + 1], far_fields[first + 2], far_fields[first + 3]);
}
