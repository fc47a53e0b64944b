// A mixture as the primitives of a model, and their reconstruction.
// The equation of state defines `holds`.

alias Primitive = Mixture;

struct Reconstructed {
    lower: Mixture,
    upper: Mixture,
    fell_back: bool,
}

const THINNEST_EDGE = 0.1;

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

// For edges whose values begin with a mixture.
fn edge_of_primitive(state: Mixture) -> FaceStateValues {
    var values: FaceStateValues;
    let first = pack_primitive(state);
    for (var i = 0u; i < PRIMITIVE_LEN; i++) {
        values[i] = first[i];
    }
    return values;
}

fn primitive_of_edge(values: FaceStateValues) -> Mixture {
    var first: PrimitiveValues;
    for (var i = 0u; i < PRIMITIVE_LEN; i++) {
        first[i] = values[i];
    }
    return unpack_primitive(first);
}

fn reconstruct_mixture(stencil: Stencil, sweep: Sweep) -> Reconstructed {
    let both = edges(stencil);
    var lower = unpack_primitive(both[0]);
    var upper = unpack_primitive(both[1]);
    if !IS_BOUNDED {
        lower = without_overshoot(lower);
        upper = without_overshoot(upper);
    }
    let across = vec3(stencil[REACH - 1u][PRIMITIVE_LEN - 1u], stencil[REACH][PRIMITIVE_LEN - 1u], stencil[REACH + 1u][PRIMITIVE_LEN - 1u]);
    if THINC && is_interface(across) {
        let cell = unpack_primitive(stencil[REACH]);
        lower = with_alpha(lower, cell, thinc_edge(across.x, across.y, across.z));
        upper = with_alpha(upper, cell, thinc_edge(across.z, across.y, across.x));
    }
    let own = density(unpack_primitive(stencil[REACH]));
    let beside = Pair(density(unpack_primitive(stencil[REACH - 1u])), density(unpack_primitive(stencil[REACH + 1u])));
    let has_body = all(Pair(density(lower), density(upper)) > min(beside, Pair(own)) * THINNEST_EDGE);
    let fell_back = !(holds(lower) && holds(upper) && has_body);
    if fell_back || sweep.troubled {
        lower = unpack_primitive(stencil[REACH]);
        upper = lower;
    }
    return Reconstructed(lower, upper, fell_back);
}

fn without_overshoot(edge: Mixture) -> Mixture {
    let alpha = clamp(edge.alpha, ZERO, ONE);
    return Mixture(edge.velocity, max(edge.mass, Pair()), edge.pressure, alpha);
}

// An edge at which each fluid keeps the density that it has in the cell.
fn with_alpha(edge: Mixture, cell: Mixture, alpha: real) -> Mixture {
    return Mixture(edge.velocity, cell.mass / alphas(cell) * shares(alpha), edge.pressure, alpha);
}
