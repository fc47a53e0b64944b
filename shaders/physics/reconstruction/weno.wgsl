// Fifth-order WENO-Z reconstruction, written in differences of cell values.

const WENO_EPSILON = 1e-10;

// Both offsets from four differences, by WENO-Z.
fn weno_offsets(differences: vec4<real>) -> vec2<real> {
    // Scaling makes the weights independent of units, and keeps them within f32.
    let sizes = abs(differences);
    let largest = max(max(sizes.x, sizes.y), max(sizes.z, sizes.w));
    let scale = select(ONE, largest, largest > TINY);
    let d = differences * (1.0 / scale);
    let curvature = vec3(d.y - d.x, d.z - d.y, d.z - d.w);
    let slope = vec3(d.y * 3.0 - d.x, d.y + d.z, d.z * 3.0 - d.w);
    let beta = curvature * curvature * (13.0 / 12.0) + slope * slope * 0.25;
    let ratio = (beta.x - beta.z) / (beta + WENO_EPSILON);
    let z_factor = ratio * ratio + 1.0;
    return vec2(weno_offset(d.wzyx, z_factor.zyx), weno_offset(d, z_factor)) * scale;
}

// The offset at the face that the four differences run towards.
fn weno_offset(d: vec4<real>, z_factor: vec3<real>) -> real {
    let weights = z_factor * vec3<real>(1.0, 6.0, 3.0);
    let each = weights * vec3(d.y * 5.0 - d.x * 2.0, d.y + d.z * 2.0, d.z * 4.0 - d.w);
    return (each.x + each.y + each.z) / ((weights.x + weights.y + weights.z) * 6.0);
}
