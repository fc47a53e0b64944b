// A state together with the coefficients of its waves and of the exchange term.

struct FaceState {
    state: Mixture,
    // 1/c, ρc, α − β and φ.
    slowness: real,
    impedance: real,
    lead: real,
    phi: real,
}

fn pack_face_state(edge: FaceState) -> FaceStateValues {
    var values = edge_of_primitive(edge.state);
    values[PRIMITIVE_LEN] = edge.slowness;
    values[PRIMITIVE_LEN + 1u] = edge.impedance;
    values[PRIMITIVE_LEN + 2u] = edge.lead;
    values[PRIMITIVE_LEN + 3u] = edge.phi;
    return values;
}

fn unpack_face_state(values: FaceStateValues) -> FaceState {
    const N = PRIMITIVE_LEN;
    return FaceState(primitive_of_edge(values), values[N], values[N + 1u], values[N + 2u], values[N + 3u]);
}

fn edge(state: Mixture) -> FaceState {
    let shares = alphas(state);
    let each = moduli(state.alpha, state.pressure);
    let crossed = shares.x * each.y + shares.y * each.x;
    let product = each.z * (each.x * each.y);
    // ρc² = product/crossed. One root and one division serve all four coefficients.
    let inverse_root = 1.0 / sqrt(density(state) * crossed * product);
    let speed = product * inverse_root;
    let impedance = density(state) * speed;
    return FaceState(
        state,
        density(state) * crossed * inverse_root,
        impedance,
        (shares.x * state.mass.y - shares.y * state.mass.x) * (speed * crossed * inverse_root),
        shares.x * shares.y * (each.x - each.y) * (impedance * inverse_root),
    );
}

fn sound_speed(edge: FaceState) -> real {
    return 1.0 / edge.slowness;
}

// ∫W along a straight line on which p, u, α, β and φ all vary linearly. Exact, as in eq. 59.
fn exchange_along(a: FaceState, b: FaceState) -> real {
    let pressure = Pair(a.state.pressure, b.state.pressure);
    let normal = Pair(a.state.velocity.x, b.state.velocity.x);
    let d_alpha = b.state.alpha - a.state.alpha;
    let force = pressure * d_alpha + Pair(a.lead, b.lead) * (pressure.y - pressure.x);
    let mechanical = six_mean_products(normal, force);
    let thermodynamic = six_mean_products(pressure, Pair(a.phi, b.phi)) * (normal.y - normal.x);
    return (mechanical + thermodynamic) * (1.0 / 6.0);
}

// Six times the mean of the product of two linear functions, from their end values.
fn six_mean_products(f: Pair, g: Pair) -> real {
    return sum(f) * sum(g) + sum(f * g);
}
