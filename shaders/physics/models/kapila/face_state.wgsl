// A state together with the coefficients of its waves and of the exchange term.

struct FaceState {
    state: Mixture,
    // 1/c, ρc, α − β and φ.
    slowness: real,
    impedance: real,
    alpha_minus_beta: real,
    phi: real,
}

fn pack_face_state(point: FaceState) -> FaceStateValues {
    var values = face_state_of_primitive(point.state);
    values[PRIMITIVE_LEN] = point.slowness;
    values[PRIMITIVE_LEN + 1u] = point.impedance;
    values[PRIMITIVE_LEN + 2u] = point.alpha_minus_beta;
    values[PRIMITIVE_LEN + 3u] = point.phi;
    return values;
}

fn unpack_face_state(values: FaceStateValues) -> FaceState {
    const N = PRIMITIVE_LEN;
    return FaceState(primitive_of_face_state(values), values[N], values[N + 1u], values[N + 2u], values[N + 3u]);
}

fn face_state(state: Mixture) -> FaceState {
    let alpha = alphas(state);
    let moduli = scaled_bulk_moduli(state.alpha, state.pressure);
    let cross_sum = alpha.x * moduli.y + alpha.y * moduli.x;
    let product = moduli.z * (moduli.x * moduli.y);
    // ρc² = product/cross_sum. One root and one division serve all four coefficients.
    let inverse_root = 1.0 / sqrt(density(state) * cross_sum * product);
    let speed = product * inverse_root;
    let impedance = density(state) * speed;
    return FaceState(
        state,
        density(state) * cross_sum * inverse_root,
        impedance,
        (alpha.x * state.mass.y - alpha.y * state.mass.x) * (speed * cross_sum * inverse_root),
        alpha.x * alpha.y * (moduli.x - moduli.y) * (impedance * inverse_root),
    );
}

fn sound_speed(point: FaceState) -> real {
    return 1.0 / point.slowness;
}

// ∫W along a straight line on which p, u, α, β and φ all vary linearly. Exact, as in eq. 59.
fn exchange_along(a: FaceState, b: FaceState) -> real {
    let pressure = Pair(a.state.pressure, b.state.pressure);
    let normal = Pair(a.state.velocity.x, b.state.velocity.x);
    let d_alpha = b.state.alpha - a.state.alpha;
    let force = pressure * d_alpha + Pair(a.alpha_minus_beta, b.alpha_minus_beta) * (pressure.y - pressure.x);
    let mechanical = six_mean_products(normal, force);
    let thermodynamic = six_mean_products(pressure, Pair(a.phi, b.phi)) * (normal.y - normal.x);
    return (mechanical + thermodynamic) * (1.0 / 6.0);
}

// Six times the mean of the product of two linear functions, from their end values.
fn six_mean_products(f: Pair, g: Pair) -> real {
    return sum(f) * sum(g) + sum(f * g);
}
