// Calls each of a model's functions on a short line of cells, and writes out all that they give.
// Its twin is `probe` in src/solver/gpu/tests/twins.rs.

@group(0) @binding(0) var<storage, read> lines: array<array<StateValues, 2u * REACH + 3u>>;
@group(0) @binding(1) var<storage, read_write> results: array<real>;

var<private> next: u32;

fn put(value: real) {
    results[next] = value;
    next++;
}

fn put_state(state: State) {
    let values = pack_state(state);
    for (var i = 0u; i < STATE_LEN; i++) {
        put(values[i]);
    }
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    next = id.x * (arrayLength(&results) / arrayLength(&lines));
    var sweep: Sweep;
    sweep.dt_over_dx = 0.05;
    sweep.stage_index = id.x / 8u % STAGE_COUNT;
    sweep.troubled = id.x % 8u == 7u;
    sweep.area_growth = 0.2 * real(id.x % 2u);

    var reconstructed: array<Reconstructed, 3>;
    for (var n = 0u; n < 3u; n++) {
        var stencil: Stencil;
        for (var i = 0u; i < STENCIL_LEN; i++) {
            stencil[i] = pack_primitive(primitive(unpack_state(lines[id.x][n + i])));
        }
        reconstructed[n] = reconstruct(stencil, sweep);
    }
    var faces: array<Face, 2>;
    for (var n = 0u; n < 2u; n++) {
        let solved = face(reconstructed[n].upper, reconstructed[n + 1u].lower, sweep);
        faces[n] = solved.face;
        put(real(solved.fell_back));
    }

    let state = unpack_state(lines[id.x][REACH + 1u]);
    let cell = primitive(state);
    for (var i = 0u; i < PRIMITIVE_LEN; i++) {
        put(pack_primitive(cell)[i]);
    }
    for (var i = 0u; i < FACE_STATE_LEN; i++) {
        put(pack_face_state(reconstructed[1].lower)[i]);
    }
    for (var i = 0u; i < FACE_LEN; i++) {
        put(pack_face(faces[0])[i]);
    }
    let center = midpoint(cell, reconstructed[1].interior);
    let change = residual(center, reconstructed[1].interior, faces[0], faces[1]);
    put_state(change);
    put_state(geometric_source(center, faces[0], faces[1], area_change(1u + id.x % 2u, 2.5)));
    put_state(with_alpha_rounding(change, 0.125));
    put_state(relax(plus(state, times(change, 0.02))));
    put(check_state(state, vec3(ONE)).rate);
}
