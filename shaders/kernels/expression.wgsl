// The functions of a case's expressions. Vulkan has none of them in f64, and in f32 it promises a
// sine only to 2⁻¹¹ and only within ±π. So they are built from arithmetic.

const HALF_TURN: real = 3.141592653589793;

// The sine of π times `turns`, by Taylor's series about the nearest zero.
fn sine_of_half_turns(turns: real) -> real {
    let whole = floor(turns + 0.5);
    let angle = (turns - whole) * HALF_TURN;
    var series = ONE;
    for (var term = 21; term > 1; term -= 2) {
        series = 1.0 - series * (angle * angle) / real(term * (term - 1));
    }
    return select(angle, -angle, floor(0.5 * whole) != 0.5 * whole) * series;
}

fn expression_sin(x: real) -> real {
    return sine_of_half_turns(x / HALF_TURN);
}

fn expression_cos(x: real) -> real {
    return sine_of_half_turns(x / HALF_TURN + 0.5);
}

fn expression_tan(x: real) -> real {
    return expression_sin(x) / expression_cos(x);
}

// A guess within 0.08, and corrections that each cube the error.
fn expression_atan2(y: real, x: real) -> real {
    let size = abs(x) + abs(y);
    if size == 0.0 {
        return ZERO;
    }
    var angle = 0.5 * HALF_TURN * select(abs(y) / size, 2.0 - abs(y) / size, x < 0.0);
    for (var correction = 0; correction < 3; correction++) {
        let sine = expression_sin(angle);
        let cosine = expression_cos(angle);
        angle += (abs(y) * cosine - x * sine) / (x * cosine + abs(y) * sine);
    }
    return select(angle, -angle, y < 0.0);
}

fn expression_atan(x: real) -> real {
    return expression_atan2(x, ONE);
}

fn expression_asin(x: real) -> real {
    return expression_atan2(x, sqrt((1.0 - x) * (1.0 + x)));
}

fn expression_acos(x: real) -> real {
    return expression_atan2(sqrt((1.0 - x) * (1.0 + x)), x);
}

// `real_exp` holds only within the range of f32.
fn expression_exp(x: real) -> real {
    if abs(x) < 80.0 {
        return real_exp(x);
    }
    let root = real_exp(clamp(x * 0.0625, real(-80.0), real(80.0)));
    let fourth = (root * root) * (root * root);
    return (fourth * fourth) * (fourth * fourth);
}

fn expression_log(x: real) -> real {
    if x > 1e-30 && x < 1e30 {
        return real_ln(x);
    }
    return 16.0 * real_ln(sqrt(sqrt(sqrt(sqrt(x)))));
}

fn expression_log10(x: real) -> real {
    return expression_log(x) * 0.4342944819032518;
}

fn expression_cosh(x: real) -> real {
    return 0.5 * (expression_exp(x) + expression_exp(-x));
}

// Near zero the difference would have no digits.
fn expression_sinh(x: real) -> real {
    if abs(x) > 0.5 {
        return 0.5 * (expression_exp(x) - expression_exp(-x));
    }
    var series = ONE;
    for (var term = 15; term > 1; term -= 2) {
        series = 1.0 + series * (x * x) / real(term * (term - 1));
    }
    return x * series;
}

fn expression_tanh(x: real) -> real {
    let bounded = clamp(x, real(-20.0), real(20.0));
    return clamp(expression_sinh(bounded) / expression_cosh(bounded), -ONE, ONE);
}

// A negative base has a whole exponent, or the host has stopped the run.
fn expression_pow(base: real, exponent: real) -> real {
    if base == 0.0 {
        return only(ONE, exponent == 0.0);
    }
    let size = expression_exp(exponent * expression_log(abs(base)));
    return select(size, -size, base < 0.0 && floor(0.5 * exponent) != 0.5 * exponent);
}

fn expression_hypot(a: real, b: real) -> real {
    return sqrt(a * a + b * b);
}

fn expression_mod(a: real, b: real) -> real {
    return a - abs(b) * floor(a / abs(b));
}
