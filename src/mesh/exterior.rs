//! What lies beyond the `nonreflecting` sides.

use crate::grid::Grid;
use twofluid_physics::catalog::Method;
use twofluid_physics::far_field::Spreading;
use twofluid_physics::fluid::Fluid;

#[derive(Debug, Clone)]
pub struct Exterior {
    /// Whether the low and the high side of each axis keep the far field. The other `nonreflecting`
    /// sides extrapolate.
    pub keeps: [[bool; 2]; 3],
    /// The axes along which waves spread out beyond the domain.
    pub spreads: [bool; 3],
    /// Where they spread from.
    pub center: [f64; 3],
    /// The pressure far away, unless it is that of every side at the start.
    pub pressure: Option<f64>,
    pub method: &'static Method,
    pub fluids: Vec<Fluid>,
}

impl Exterior {
    /// The power of the distance that a wave's area grows with, beyond a side across `axis`.
    pub fn power(&self, grid: &Grid, axis: usize) -> usize {
        let radial = grid.geometry.radial().filter(|&(radial, _)| self.spreads[radial]);
        let others = (0..3).filter(|&other| other != axis && self.spreads[other]).count();
        if self.spreads[axis] { others + radial.map_or(0, |(_, power)| power as usize) } else { 0 }
    }

    /// From the centre to a position, along the axes that waves spread along.
    pub fn ray(&self, position: [f64; 3]) -> [f64; 3] {
        [0, 1, 2]
            .map(|axis| if self.spreads[axis] { position[axis] - self.center[axis] } else { 0.0 })
    }

    pub fn spreading(
        &self,
        grid: &Grid,
        position: [f64; 3],
        axis: usize,
        outward: f64,
    ) -> Spreading {
        let ray = self.ray(position);
        // The near field is advanced explicitly, so sound must take some steps to cover the distance.
        let distance = ray.into_iter().fold(0.0, f64::hypot).max(2.0 * grid.spacing(axis));
        let cosine = (outward * ray[axis] / distance).max(0.0);
        Spreading { power: self.power(grid, axis), distance, cosine, spacing: grid.spacing(axis) }
    }
}
