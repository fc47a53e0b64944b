//! The syntax tree of an expression, evaluated at a point or bounded over a box.

use super::functions::{Binary, Unary};
use super::range::Range;

#[derive(Debug, Clone)]
pub enum Node {
    Number(f64),
    Coordinate(usize),
    Unary(&'static Unary, Box<Node>),
    Binary(&'static Binary, Box<[Node; 2]>),
    /// `a < b <= c`: the first term, then each further one with its comparison to the last.
    Compare(Box<Node>, Vec<(Comparison, Node)>),
    /// Evaluates only the branch taken. `and`, `or` and `not` are written with it.
    If(Box<[Node; 3]>),
}

#[derive(Debug, Clone, Copy)]
pub struct Comparison {
    pub greater: bool,
    pub or_equal: bool,
}

impl Comparison {
    fn is_true(self, left: f64, right: f64) -> bool {
        (if self.greater { left > right } else { left < right }) || (self.or_equal && left == right)
    }
}

impl Node {
    pub fn at(&self, position: &[f64; 3]) -> f64 {
        match self {
            Self::Number(value) => *value,
            Self::Coordinate(axis) => position[*axis],
            Self::Unary(function, argument) => (function.at)(argument.at(position)),
            Self::Binary(function, pair) => {
                let (left, right) = (pair[0].at(position), pair[1].at(position));
                // `min`, `max` and `pow` would otherwise hide a NaN.
                if left.is_nan() || right.is_nan() { f64::NAN } else { (function.at)(left, right) }
            }
            Self::Compare(first, rest) => {
                let mut left = first.at(position);
                for (comparison, term) in rest {
                    let right = term.at(position);
                    if !comparison.is_true(left, right) {
                        return if left.is_nan() || right.is_nan() { f64::NAN } else { 0.0 };
                    }
                    left = right;
                }
                1.0
            }
            Self::If(parts) => match parts[0].at(position) {
                1.0 => parts[1].at(position),
                0.0 => parts[2].at(position),
                _ => f64::NAN,
            },
        }
    }

    pub fn over(&self, extent: &[Range; 3]) -> Range {
        match self {
            Self::Number(value) => Range::point(*value),
            Self::Coordinate(axis) => extent[*axis],
            Self::Unary(function, argument) => function.over(argument.over(extent)),
            Self::Binary(function, pair) => {
                function.over(pair[0].over(extent), pair[1].over(extent))
            }
            Self::Compare(first, rest) => {
                let (mut left, mut verdict) = (first.over(extent), Range::point(1.0));
                for (comparison, term) in rest {
                    let right = term.over(extent);
                    if left.is_unknown() || right.is_unknown() {
                        return Range::UNKNOWN;
                    }
                    match [(left.low, right.high), (left.high, right.low)]
                        .map(|(a, b)| comparison.is_true(a, b))
                    {
                        [true, true] => {}
                        [false, false] => return Range::point(0.0),
                        _ => verdict.low = 0.0,
                    }
                    left = right;
                }
                verdict
            }
            Self::If(parts) => match parts[0].over(extent) {
                test if test.is_unknown() => test,
                Range { low: 1.0, .. } => parts[1].over(extent),
                Range { high: 0.0, .. } => parts[2].over(extent),
                _ => parts[1].over(extent).join(parts[2].over(extent)),
            },
        }
    }
}
