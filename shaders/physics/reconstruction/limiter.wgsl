// A quantity's values at the two faces of a cell, from its neighbours' values.

// `RECONSTRUCTION`
const VAN_LEER = 2u;
const UNLIMITED = 5u;
const WENO5 = 6u;

const IS_BOUNDED = RECONSTRUCTION < UNLIMITED;

// How far the lower edge lies below the cell's value, and the upper edge above it.
fn edge_offsets(back: real, forward: real) -> vec2<real> {
    if !IS_BOUNDED {
        return weighted(vec2(1.0 / 6.0, 1.0 / 3.0), back, forward);
    }
    // Sweby's bound: an edge may pass neither neighbour's distance, and an extremum is flat.
    let low = min(max(back, forward), ZERO);
    let high = max(min(back, forward), ZERO);
    if RECONSTRUCTION == VAN_LEER {
        let bound = low + high;
        return vec2(bound * (max(abs(back), abs(forward)) / select(ONE, abs(back + forward), abs(bound) > 0.0)));
    }
    return clamp(weighted(LIMITER_WEIGHTS, back, forward), vec2(low * LIMITER_CAP), vec2(high * LIMITER_CAP));
}

// For each edge: the differences on its far and its near side, weighted.
fn weighted(weights: vec2<real>, back: real, forward: real) -> vec2<real> {
    return vec2(forward, back) * weights.x + vec2(back, forward) * weights.y;
}

// The lower and the upper edge of every value.
fn edges(stencil: Stencil) -> array<PrimitiveValues, 2> {
    var lower: PrimitiveValues;
    var upper: PrimitiveValues;
    for (var i = 0u; i < PRIMITIVE_LEN; i++) {
        let value = stencil[REACH][i];
        let back = value - stencil[REACH - 1u][i];
        let forward = stencil[REACH + 1u][i] - value;
        var offsets = edge_offsets(back, forward);
        if RECONSTRUCTION == WENO5 {
            let far_back = stencil[REACH - 1u][i] - stencil[0][i];
            let far_forward = stencil[2u * REACH][i] - stencil[REACH + 1u][i];
            offsets = weno_offsets(vec4(far_back, back, forward, far_forward));
        }
        lower[i] = value - offsets.x;
        upper[i] = value + offsets.y;
    }
    return array(lower, upper);
}

const MIN_ROUGHNESS = 1e-10;

// Both offsets from four differences, by WENO-Z.
fn weno_offsets(differences: vec4<real>) -> vec2<real> {
    // Scaling makes the weights independent of units, and keeps them within f32.
    let sizes = abs(differences);
    let largest = max(max(sizes.x, sizes.y), max(sizes.z, sizes.w));
    let scale = select(ONE, largest, largest > TINY);
    let d = differences * (1.0 / scale);
    let curve = vec3(d.y - d.x, d.z - d.y, d.z - d.w);
    let slope = vec3(d.y * 3.0 - d.x, d.y + d.z, d.z * 3.0 - d.w);
    let rough = curve * curve * (13.0 / 12.0) + slope * slope * 0.25;
    let ratio = (rough.x - rough.z) / (rough + MIN_ROUGHNESS);
    let trust = ratio * ratio + 1.0;
    return vec2(weno_offset(d.wzyx, trust.zyx), weno_offset(d, trust)) * scale;
}

// The offset of the edge that the four differences run towards.
fn weno_offset(d: vec4<real>, trust: vec3<real>) -> real {
    let weights = trust * vec3<real>(1.0, 6.0, 3.0);
    let each = weights * vec3(d.y * 5.0 - d.x * 2.0, d.y + d.z * 2.0, d.z * 4.0 - d.w);
    return (each.x + each.y + each.z) / ((weights.x + weights.y + weights.z) * 6.0);
}

const STEEPNESS = 1.6;
const MIN_SHARE = 1e-4;

// Whether α runs steadily through the middle one of three cells, which holds both fluids.
fn is_interface(alpha: vec3<real>) -> bool {
    return min(alpha.y, 1.0 - alpha.y) > MIN_SHARE && (alpha.y - alpha.x) * (alpha.z - alpha.y) > 0.0;
}

// α at the face towards `near`, on the tanh step from `near` to `far` whose mean is `cell`.
fn thinc_edge(near: real, cell: real, far: real) -> real {
    let rise = real_exp((cell - near) / (far - near) * (2.0 * STEEPNESS)) - 1.0;
    return near + (far - near) * rise * (1.0 / (exp(2.0 * STEEPNESS) - 1.0));
}
