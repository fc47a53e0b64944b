// Double precision. Vulkan has no exp or log for it, so both are series here.

enable wgpu_f64;

alias real = f64;

const EPSILON: real = 2.220446049250313e-16;
// A thousand over the largest number.
const TINY: real = 5.562684646268004e-306;
const ROOT_EPSILON: real = 1.4901161193847656e-8;

// For |x| < 87, which bounds every ratio of pressures or densities that the models form.
fn real_exp(x: real) -> real {
    let n = clamp(round(f32(x) * 1.442695), -126.0, 126.0);
    // The first part of ln 2 has so few bits that its multiples are exact (Cody and Waite).
    let rest = (x - real(n) * (355.0 / 512.0)) + real(n) * 2.1219444005469058e-4;
    var sum = real(1.0);
    for (var term = 13; term > 0; term--) {
        sum = sum * (rest / real(term)) + 1.0;
    }
    return sum * real(bitcast<f32>(u32(i32(n) + 127) << 23u));
}

// The f32 logarithm, corrected by ln r = 2 artanh((r − 1)/(r + 1)) for the ratio that is left.
fn real_ln(x: real) -> real {
    let rough = real(log(f32(x)));
    let guess = real_exp(rough);
    let s = (x - guess) / (x + guess);
    return rough + s * (2.0 + s * s * (2.0 / 3.0));
}

// Finite exactly if `x` is.
fn scaled_to_f32(x: real) -> f32 {
    return f32(x * 1e-271);
}
