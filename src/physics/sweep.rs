//! What a reconstruction or a Riemann solver is told of its place along an axis.

use crate::operators::gravity::{AxisGravity, Hydrostatic};
use crate::real::Real;

/// The context of a cell or a face within a stage.
#[derive(Clone, Copy)]
pub struct Sweep<'a, T: Real> {
    /// Δt/Δx along the axis, for schemes that look ahead in time.
    pub dt_over_dx: f64,
    /// Which of the step's stages this is, for schemes whose stages do different jobs.
    pub stage_index: usize,
    /// Set where an earlier try gave an unphysical state nearby. The reconstruction must then be
    /// first order, and a face must take the fallback flux.
    pub troubled: T::Mask,
    /// Clear in lanes that lie beyond the grid. They hold arbitrary values, and must start no rare work.
    pub live: T::Mask,
    /// For a reconstruction, the cell's [`crate::geometry::area_growth`].
    pub area_growth: T,
    /// For a reconstruction, with the cell's index along the axis.
    pub gravity: Option<(&'a AxisGravity, T)>,
}

impl<T: Real> Sweep<'_, T> {
    /// As in [`AxisGravity::profile`].
    #[inline(always)]
    pub fn hydrostatic(&self, reach: usize, density: impl Fn(isize) -> T) -> Hydrostatic<T> {
        match &self.gravity {
            Some((gravity, index)) => gravity.profile(*index, reach, density),
            None => Hydrostatic::flat(),
        }
    }
}

impl Sweep<'_, f64> {
    /// On a Cartesian axis, with no gravity and no troubled cell.
    pub fn plain(dt_over_dx: f64, stage_index: usize) -> Self {
        Self {
            dt_over_dx,
            stage_index,
            troubled: false,
            live: true,
            area_growth: 0.0,
            gravity: None,
        }
    }
}

/// A cell's neighbours along the axis.
pub trait Stencil<P> {
    fn at(&self, offset: isize) -> P;
}

/// An odd number of cells, around the one in the middle.
impl<P: Copy> Stencil<P> for &[P] {
    fn at(&self, offset: isize) -> P {
        self[(self.len() / 2).wrapping_add_signed(offset)]
    }
}
