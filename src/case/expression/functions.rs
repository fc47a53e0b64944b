//! The operators and functions of expressions, each with the rule that bounds it over a range.

use super::range::Range;
use std::f64::consts::{FRAC_PI_2, PI, TAU};

#[derive(Debug)]
pub struct Unary {
    pub name: &'static str,
    pub at: fn(f64) -> f64,
    trend: Trend,
}

#[derive(Debug)]
enum Trend {
    Monotone,
    /// Monotone in the absolute value.
    Even,
    Wave {
        crest: f64,
    },
    Tangent,
}

pub static NEGATE: Unary = Unary { name: "-", at: |value| -value, trend: Trend::Monotone };

/// Most powers in a shape are squares, and `powf` costs as much as all the rest of one.
pub static SQUARE: Unary = Unary { name: "^2", at: |value| value * value, trend: Trend::Even };

pub static UNARY: &[Unary] = &[
    Unary { name: "sin", at: f64::sin, trend: Trend::Wave { crest: FRAC_PI_2 } },
    Unary { name: "cos", at: f64::cos, trend: Trend::Wave { crest: 0.0 } },
    Unary { name: "tan", at: f64::tan, trend: Trend::Tangent },
    Unary { name: "asin", at: f64::asin, trend: Trend::Monotone },
    Unary { name: "acos", at: f64::acos, trend: Trend::Monotone },
    Unary { name: "atan", at: f64::atan, trend: Trend::Monotone },
    Unary { name: "sinh", at: f64::sinh, trend: Trend::Monotone },
    Unary { name: "cosh", at: f64::cosh, trend: Trend::Even },
    Unary { name: "tanh", at: f64::tanh, trend: Trend::Monotone },
    Unary { name: "exp", at: f64::exp, trend: Trend::Monotone },
    Unary { name: "log", at: f64::ln, trend: Trend::Monotone },
    Unary { name: "ln", at: f64::ln, trend: Trend::Monotone },
    Unary { name: "log10", at: f64::log10, trend: Trend::Monotone },
    Unary { name: "sqrt", at: f64::sqrt, trend: Trend::Monotone },
    Unary { name: "abs", at: f64::abs, trend: Trend::Even },
    Unary { name: "sign", at: sign, trend: Trend::Monotone },
    Unary { name: "floor", at: f64::floor, trend: Trend::Monotone },
    Unary { name: "ceil", at: f64::ceil, trend: Trend::Monotone },
];

fn sign(value: f64) -> f64 {
    if value == 0.0 { 0.0 } else { value.signum() }
}

impl Unary {
    pub fn over(&self, range: Range) -> Range {
        let ends = |range: Range| Range::around([range.low, range.high].map(self.at));
        let meets = |first: f64, period: f64| {
            first + ((range.low - first) / period).ceil() * period <= range.high
        };
        match self.trend {
            Trend::Monotone => ends(range),
            Trend::Even => ends(range.abs()),
            Trend::Tangent if meets(FRAC_PI_2, PI) => Range::UNKNOWN,
            Trend::Tangent => ends(range),
            Trend::Wave { crest } => {
                let Range { low, high } = ends(range);
                let low = if meets(crest + PI, TAU) { -1.0 } else { low };
                Range::around([low, if meets(crest, TAU) { 1.0 } else { high }])
            }
        }
    }
}

#[derive(Debug)]
pub struct Binary {
    pub name: &'static str,
    pub at: fn(f64, f64) -> f64,
    bound: fn(&Binary, Range, Range) -> Range,
}

pub static ADD: Binary = Binary {
    name: "+",
    at: |a, b| a + b,
    bound: |_, a, b| Range::around([a.low + b.low, a.high + b.high]),
};
pub static SUBTRACT: Binary = Binary {
    name: "-",
    at: |a, b| a - b,
    bound: |_, a, b| Range::around([a.low - b.high, a.high - b.low]),
};
pub static MULTIPLY: Binary = Binary { name: "*", at: |a, b| a * b, bound: corners };
pub static DIVIDE: Binary = Binary { name: "/", at: |a, b| a / b, bound: bound_quotient };
pub static POWER: Binary = Binary { name: "pow", at: f64::powf, bound: bound_power };

pub static BINARY: &[&Binary] = &[
    &POWER,
    &Binary { name: "min", at: f64::min, bound: corners },
    &Binary { name: "max", at: f64::max, bound: corners },
    &Binary { name: "hypot", at: f64::hypot, bound: |f, a, b| corners(f, a.abs(), b.abs()) },
    &Binary { name: "atan2", at: f64::atan2, bound: bound_angle },
    &Binary { name: "mod", at: f64::rem_euclid, bound: bound_remainder },
];

impl Binary {
    pub fn over(&self, a: Range, b: Range) -> Range {
        if a.is_unknown() || b.is_unknown() { Range::UNKNOWN } else { (self.bound)(self, a, b) }
    }
}

/// For a function that is monotone in each argument while the other is held.
fn corners(function: &Binary, a: Range, b: Range) -> Range {
    let at = function.at;
    Range::around([at(a.low, b.low), at(a.low, b.high), at(a.high, b.low), at(a.high, b.high)])
}

fn bound_quotient(function: &Binary, a: Range, b: Range) -> Range {
    if b.contains(0.0) { Range::UNKNOWN } else { corners(function, a, b) }
}

fn bound_power(function: &Binary, base: Range, exponent: Range) -> Range {
    let is_whole = exponent.width() == 0.0 && exponent.low.fract() == 0.0;
    let avoids_the_pole = exponent.low > 0.0 || !base.contains(0.0);
    if is_whole && exponent.low % 2.0 == 0.0 {
        corners(function, base.abs(), exponent)
    } else if (is_whole || base.low >= 0.0) && avoids_the_pole {
        corners(function, base, exponent)
    } else {
        Range::UNKNOWN
    }
}

fn bound_angle(function: &Binary, y: Range, x: Range) -> Range {
    let meets_the_jump = y.contains(0.0) && x.low <= 0.0;
    if meets_the_jump { Range { low: -PI, high: PI } } else { corners(function, y, x) }
}

fn bound_remainder(function: &Binary, a: Range, period: Range) -> Range {
    let turns = corners(&DIVIDE, a, period);
    match period {
        _ if period.contains(0.0) => Range::UNKNOWN,
        _ if turns.low > turns.high.floor() => corners(function, a, period),
        _ => Range { low: 0.0, high: period.abs().high },
    }
}
