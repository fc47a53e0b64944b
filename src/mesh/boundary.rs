//! Boundary conditions, which may vary along a side and in time.

use crate::grid::{Boundaries, Boundary};
use std::sync::Arc;

/// The condition on one side of the domain.
pub trait BoundaryCondition: Send + Sync {
    /// How the ghost cells beyond a boundary cell are extrapolated, by that cell's centre. A
    /// periodic side must be so everywhere.
    fn kind(&self, position: [f64; 3]) -> Boundary;

    /// Which of [`Self::functions`] applies there, if any.
    fn function_at(&self, _position: [f64; 3]) -> Option<usize> {
        None
    }

    fn functions(&self) -> &[Box<dyn BoundaryFunction>] {
        &[]
    }
}

/// Gives a ghost cell's conserved variables, from those of the last cell.
pub trait BoundaryFunction: Send + Sync {
    /// Whether they depend on position alone. It is then applied once, on the host.
    fn is_fixed(&self) -> bool;

    /// `face` is the centre of the face on the side.
    fn apply(&self, state: &mut [f64], face: [f64; 3], time: f64);

    /// The twin of [`Self::apply`]: WGSL statements that change `state`, and may read `position`,
    /// `spacing` and `time`.
    fn shader(&self) -> String;
}

/// One of the functions on the two sides of an axis.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct FunctionId {
    pub axis: usize,
    pub is_high: bool,
    pub number: usize,
}

impl FunctionId {
    /// Within its axis. It fits a byte, and is never zero.
    pub fn code(self) -> u32 {
        1 + 2 * self.number as u32 + u32::from(self.is_high)
    }
}

/// One kind along the whole side, at all times.
impl BoundaryCondition for Boundary {
    fn kind(&self, _: [f64; 3]) -> Boundary {
        *self
    }
}

/// The low and the high side of each axis.
pub type BoundaryConditions = [[Arc<dyn BoundaryCondition>; 2]; 3];

pub fn uniform_conditions(boundaries: &Boundaries) -> BoundaryConditions {
    boundaries.map(|pair| pair.map(|kind| Arc::new(kind) as Arc<dyn BoundaryCondition>))
}
