//! The fields of a snapshot, and their values in a cell.

use crate::case::Case;
use crate::case::bodies::Bodies;
use crate::mesh::block::Row;
use crate::mesh::field::same_bits;
use crate::snapshot::{Precision, Snapshot};
use twofluid_physics::equations::Equations;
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
        self.each_value(place, cell, |value| values.push(value));
    }

    /// The same for the `states` of a row, field after field.
    pub fn of_row<'s>(
        &self,
        row: Row,
        states: impl Iterator<Item = &'s [f64]>,
        equations: &dyn Equations,
    ) -> Vec<f64> {
        let ([first, j, k], mut fields, mut last) = (row.in_finest(), Vec::new(), None);
        for (n, state) in states.enumerate() {
            // Much of a grid is steady.
            if last.as_ref().is_none_or(|&(before, _)| !same_bits(before, state)) {
                last = Some((state, equations.observe(state)));
            }
            let (_, cell) = last.as_ref().expect("it was just set");
            let (place, mut at) = ([first + (n << row.coarsening), j, k], n);
            if n == 0 {
                self.append(place, cell, &mut fields);
                fields.resize(fields.len() * row.length, 0.0);
            }
            self.each_value(place, cell, |value| (fields[at], at) = (value, at + row.length));
        }
        fields
    }

    #[inline]
    fn each_value(&self, place: [usize; 3], cell: &Observed, mut take: impl FnMut(f64)) {
        let is_solid = self.bodies.map(|bodies| bodies.cells().contains(place));
        let phases = &cell.phases[..];
        take(cell.density());
        let velocity = if is_solid == Some(true) { [0.0; 3] } else { cell.bulk_velocity() };
        velocity[..self.dims].iter().for_each(|&part| take(part));
        take(cell.bulk_pressure());
        phases.iter().for_each(|phase| take(phase.alpha));
        for &ObservedPhase { mass, alpha, .. } in phases {
            take(if alpha > self.trace { mass.max(0.0) / alpha } else { 0.0 });
        }
        if self.two_velocities {
            for axis in 0..self.dims {
                phases.iter().for_each(|phase| take(phase.velocity[axis]));
            }
            phases.iter().for_each(|phase| take(phase.pressure));
        }
        let parts = phases.iter().map(|phase| [phase.alpha, phase.mass, phase.pressure]);
        let temperature = self.thermal_fluids.map(|fluids| temperature(fluids, parts));
        temperature.into_iter().chain(is_solid.map(f64::from)).for_each(take);
    }
}
