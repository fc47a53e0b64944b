//! A number of a state, which may vary in space, and for a side or a source in time.

use crate::case::expression::Expression;
use crate::case::problem::{Checked, Key};

/// One number of a state, with its key for error messages.
#[derive(Debug, Clone)]
pub struct Value {
    pub key: Key,
    pub expression: Expression,
}

impl Value {
    pub fn at(&self, position: [f64; 3]) -> Checked<f64> {
        self.at_time(position, 0.0)
    }

    pub fn at_time(&self, position: [f64; 3], time: f64) -> Checked<f64> {
        match self.expression.at_time(position, time) {
            value if value.is_finite() => Ok(value),
            value => self.key.fail(format!(
                "the expression comes to {value}. Look for a division by zero, or a root or \
                 logarithm of a negative number."
            )),
        }
    }
}

/// Components beyond those given are zero.
pub fn vector_at(components: &[Value], position: [f64; 3], time: f64) -> Checked<[f64; 3]> {
    let mut vector = [0.0; 3];
    for (component, value) in vector.iter_mut().zip(components) {
        *component = value.at_time(position, time)?;
    }
    Ok(vector)
}
