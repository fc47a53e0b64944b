//! A shape with its state, and which of several regions owns a position.

use super::shape::Shape;
use super::state::State;
use crate::case::problem::{Checked, Key, Problem};
use std::sync::Arc;

#[derive(Debug, Clone)]
pub struct Region {
    pub key: Key,
    pub shape: Shape,
    /// Shared with any shock that runs into it.
    pub state: Arc<State>,
}

impl Region {
    fn contains(&self, position: [f64; 3]) -> Checked<bool> {
        self.shape.contains(position).ok_or_else(|| {
            self.key.child("condition").problem(
                "it is not a number (NaN) in places. Guard roots and logarithms, as in \
                 `x > 0 and log(x) < y`.",
            )
        })
    }
}

/// The last of `candidates` that contains a position.
pub fn owner(
    regions: &[Region],
    candidates: impl DoubleEndedIterator<Item = usize>,
    position: [f64; 3],
) -> Checked<Option<usize>> {
    for index in candidates.rev() {
        if regions[index].contains(position)? {
            return Ok(Some(index));
        }
    }
    Ok(None)
}

pub fn uncovered() -> Problem {
    Key::of("regions")
        .problem("no region covers all of it. Extend a region, or start with one of shape `all`.")
}
