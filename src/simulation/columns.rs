//! The fields of a snapshot, and their values in a cell.

use crate::case::Case;
use crate::case::bodies::Bodies;
use crate::snapshot::{Precision, Snapshot};
use twofluid_physics::fluid::{Fluid, have_temperature, temperature};
use twofluid_physics::point::{Observed, ObservedPhase};

#[derive(Clone, Copy)]
pub struct Columns<'a> {
    /// `None` unless they have a temperature.
    thermal_fluids: Option<&'a [Fluid]>,
    bodies: Option<&'a Bodies>,
    dims: usize,
    two_velocities: bool,
    /// Below this volume fraction a fluid's density is a ratio of rounding errors, and reads 0.
    pub trace: f64,
}

impl<'a> Columns<'a> {
    pub fn new(case: &'a Case, precision: Precision) -> Self {
        Self {
            thermal_fluids: have_temperature(&case.fluids).then_some(&case.fluids),
            bodies: case.bodies.as_deref(),
            dims: case.grid.dims,
            two_velocities: case.scheme.method.two_velocities,
            trace: if precision == Precision::F32 { 1e-6 } else { 1e-13 },
        }
    }

    /// An empty snapshot of these fields.
    pub fn snapshot(case: &Case, grid: crate::grid::Grid, precision: Precision) -> Snapshot {
        Snapshot::new(grid, case.field_names(), precision)
    }

    /// For the self-test, which has bodies of its own.
    pub fn with_bodies(self, bodies: Option<&'a Bodies>) -> Self {
        Self { bodies, ..self }
    }

    /// Appends the values of the cell at `place`, in the order of [`Case::field_names`].
    pub fn append(&self, place: [usize; 3], cell: &Observed, values: &mut Vec<f64>) {
        let is_solid = self.bodies.map(|bodies| bodies.cells().contains(place));
        let phases = cell.phases.iter();
        values.push(cell.density());
        values.extend(
            &(if is_solid == Some(true) { [0.0; 3] } else { cell.bulk_velocity() })[..self.dims],
        );
        values.push(cell.bulk_pressure());
        values.extend(phases.clone().map(|phase| phase.alpha));
        values.extend(phases.clone().map(|&ObservedPhase { mass, alpha, .. }| {
            if alpha > self.trace { mass.max(0.0) / alpha } else { 0.0 }
        }));
        if self.two_velocities {
            for axis in 0..self.dims {
                values.extend(phases.clone().map(|phase| phase.velocity[axis]));
            }
            values.extend(phases.clone().map(|phase| phase.pressure));
        }
        let phases = phases.map(|phase| [phase.alpha, phase.mass, phase.pressure]);
        values.extend(self.thermal_fluids.map(|fluids| temperature(fluids, phases)));
        values.extend(is_solid.map(f64::from));
    }
}
