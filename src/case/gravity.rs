//! What the sides do with the fluids' weight, and the initial pressure in a cell that a surface cuts.

use super::definition::Case;
use crate::grid::Boundary;
use twofluid_physics::catalog::Stepper;
use twofluid_physics::operators::gravity::{Beyond, Gravity};
use twofluid_physics::point::Point;

/// A cut cell is at rest if the pressure across it bears its weight to within this share.
const BALANCE_TOLERANCE: f64 = 0.01;

impl Case {
    /// Along each axis that has any.
    pub(crate) fn gravity(&self) -> [Option<Gravity>; 3] {
        [0, 1, 2].map(|axis| {
            let acceleration = self.physics.gravity[axis];
            let is_hancock = self.scheme.stepper == Some(Stepper::Hancock);
            (acceleration != 0.0).then(|| Gravity {
                acceleration,
                beyond: self.beyond(axis),
                is_hancock,
            })
        })
    }

    /// A fluid between two open sides falls freely, unless it starts with a pressure that holds it up.
    fn beyond(&self, axis: usize) -> [Beyond; 2] {
        let sides = self.boundaries[axis].map(|side| match side {
            Boundary::Wall | Boundary::Symmetry | Boundary::NoSlip => Beyond::Mirror,
            Boundary::Periodic => Beyond::Falling,
            _ => Beyond::Weightless,
        });
        let [low, high] = [0, self.grid.cells[axis] - 1].map(|end| {
            let position = self.grid.position([0, 1, 2].map(|n| if n == axis { end } else { 0 }));
            self.state_at(position).map(|point| point.pressure())
        });
        if sides == [Beyond::Weightless; 2] && low == high { [Beyond::Falling; 2] } else { sides }
    }

    /// The pressure of fluids at rest has a kink at their surface. The scheme sees no surface within
    /// a cell, and holds the cell at rest only with the mean of the pressures at its faces.
    pub(super) fn balance_cut_cell(&self, cell: [usize; 3], parts: &mut [(f64, Point)]) {
        let mut axes = (0..3).filter(|&axis| self.physics.gravity[axis] != 0.0);
        let (Some(axis), None, 2..) = (axes.next(), axes.next(), parts.len()) else { return };
        let at_face = |index: usize| {
            let mut position = self.grid.position(cell);
            position[axis] = self.grid.face(axis, index);
            Some(self.state_at(position)?.pressure())
        };
        let (Some(lower), Some(upper)) = (at_face(cell[axis]), at_face(cell[axis] + 1)) else {
            return;
        };
        let density: f64 = parts.iter().map(|(share, point)| share * point.density()).sum();
        let weight = density * self.physics.gravity[axis] * self.grid.spacing(axis);
        if (upper - lower - weight).abs() <= BALANCE_TOLERANCE * weight.abs() {
            let pressure = 0.5 * (lower + upper);
            for (_, point) in parts {
                for (phase, fluid) in point.0.iter_mut().zip(&self.fluids) {
                    let barotropic =
                        fluid.eos.barotropic_density(pressure).filter(|_| phase.alpha > 0.0);
                    (phase.pressure, phase.density) =
                        (pressure, barotropic.unwrap_or(phase.density));
                }
            }
        }
    }
}
