//! Boundary conditions, which may vary along a side and in time.

use crate::grid::{Boundaries, Boundary};
use std::sync::Arc;

/// The condition on one side of the domain.
pub trait BoundaryCondition: Send + Sync {
    /// How the ghost cells beyond a boundary cell are extrapolated, by that cell's centre. A
    /// periodic side must be so everywhere.
    fn kind(&self, position: [f64; 3]) -> Boundary;

    fn function(&self) -> Option<&dyn BoundaryFunction> {
        None
    }
}

/// Changes a ghost cell's conserved variables after the extrapolation, by position and time.
pub trait BoundaryFunction {
    fn apply(&self, state: &mut [f64], position: [f64; 3], time: f64);

    /// The twin of [`Self::apply`]: WGSL statements that change `state`, an array of reals, and may
    /// read `position` and `time`.
    fn shader(&self) -> String;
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
