// Single precision.

alias real = f32;

const EPSILON: real = 1.1920929e-7;
// A thousand over the largest number.
const TINY: real = 2.9387362e-36;
const ROOT_EPSILON: real = 3.4526698e-4;

fn real_exp(x: real) -> real {
    return exp(x);
}

fn real_ln(x: real) -> real {
    return log(x);
}

fn scaled_to_f32(x: real) -> f32 {
    return x;
}
