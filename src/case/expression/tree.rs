//! The syntax tree of an expression, evaluated at a point or bounded over a box.

use super::functions::{Binary, Unary};
use super::range::Range;

/// The time follows the three coordinates of a position.
pub const TIME: usize = 3;

/// How many cells of a row are evaluated together.
pub const LANES: usize = 16;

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
    pub fn children(&self) -> impl Iterator<Item = &Self> {
        let (first, rest) = match self {
            Self::Number(_) | Self::Coordinate(_) => (&[][..], &[][..]),
            Self::Unary(_, argument) => (std::slice::from_ref(&**argument), &[][..]),
            Self::Binary(_, pair) => (&pair[..], &[][..]),
            Self::Compare(first, rest) => (std::slice::from_ref(&**first), &rest[..]),
            Self::If(parts) => (&parts[..], &[][..]),
        };
        first.iter().chain(rest.iter().map(|(_, term)| term))
    }

    /// Bit `n` is set if it depends on coordinate `n`.
    pub fn variables(&self) -> u8 {
        match self {
            Self::Coordinate(axis) => 1 << axis,
            _ => self.children().fold(0, |bits, child| bits | child.variables()),
        }
    }

    /// At each of these x. What does not depend on x is found once.
    pub fn along(&self, xs: &[f64; LANES], place: &[f64; 4]) -> [f64; LANES] {
        match self {
            _ if self.variables() & 1 == 0 => [self.at(place); LANES],
            Self::Coordinate(_) => *xs,
            Self::Unary(function, argument) => argument.along(xs, place).map(function.at),
            Self::Binary(function, pair) => {
                let (left, right) = (pair[0].along(xs, place), pair[1].along(xs, place));
                std::array::from_fn(|lane| (function.at)(left[lane], right[lane]))
            }
            _ => xs.map(|x| self.at(&[x, place[1], place[2], place[TIME]])),
        }
    }

    pub fn at(&self, place: &[f64; 4]) -> f64 {
        match self {
            Self::Number(value) => *value,
            Self::Coordinate(axis) => place[*axis],
            Self::Unary(function, argument) => (function.at)(argument.at(place)),
            Self::Binary(function, pair) => {
                let (left, right) = (pair[0].at(place), pair[1].at(place));
                // `min`, `max` and `pow` would otherwise hide a NaN.
                if left.is_nan() || right.is_nan() { f64::NAN } else { (function.at)(left, right) }
            }
            Self::Compare(first, rest) => {
                let mut left = first.at(place);
                for (comparison, term) in rest {
                    let right = term.at(place);
                    if !comparison.is_true(left, right) {
                        return if left.is_nan() || right.is_nan() { f64::NAN } else { 0.0 };
                    }
                    left = right;
                }
                1.0
            }
            Self::If(parts) => match parts[0].at(place) {
                1.0 => parts[1].at(place),
                0.0 => parts[2].at(place),
                _ => f64::NAN,
            },
        }
    }

    pub fn over(&self, extent: &[Range; 4]) -> Range {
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
