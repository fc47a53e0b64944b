// How a cell's faces differ in area along a radial axis.

fn area_change(power: u32, radius: real) -> vec2<real> {
    let half = 0.5 / radius;
    if power == 1u {
        return vec2(half);
    }
    let curve = half * half * (1.0 / 3.0);
    return vec2(half - curve, half + curve) * (2.0 / (curve + 1.0));
}
