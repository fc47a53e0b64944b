//! Arithmetic and conditions in x, y and z. A condition is 1 where true and 0 where false.
//!
//! Besides its value at a point, an expression gives bounds over a box. One such evaluation shows
//! that a cell is wholly on one side of a shape, however thin the shape is.

mod functions;
mod parse;
mod range;
#[cfg(test)]
mod tests;
mod tree;

pub use range::Range;
use tree::Node;

#[derive(Debug, Clone)]
pub struct Expression {
    root: Node,
    is_constant: bool,
}

impl Expression {
    pub fn constant(value: f64) -> Self {
        Self { root: Node::Number(value), is_constant: true }
    }

    /// Parses arithmetic in the first `dims` coordinates. An error is a message with a fix.
    pub fn number(text: &str, dims: usize) -> Result<Self, String> {
        parse::parse(text, dims, false).map(|(root, is_constant)| Self { root, is_constant })
    }

    /// Parses a comparison, or several joined by `and`, `or` and `not`.
    pub fn condition(text: &str, dims: usize) -> Result<Self, String> {
        parse::parse(text, dims, true).map(|(root, is_constant)| Self { root, is_constant })
    }

    pub fn is_constant(&self) -> bool {
        self.is_constant
    }

    /// NaN where it is undefined, for a condition too.
    pub fn at(&self, position: [f64; 3]) -> f64 {
        self.root.at(&position)
    }

    /// Bounds over a box, to within rounding.
    pub fn over(&self, extent: [Range; 3]) -> Range {
        self.root.over(&extent)
    }
}
