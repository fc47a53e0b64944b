//! THINC interface sharpening: α follows a tanh step within the cell.

use super::limiter::Limiter;
use crate::real::Real;

/// The steepness β of the tanh step (Shyue and Xiao, J. Comput. Phys. 268, 2014).
const THINC_BETA: f64 = 1.6;

/// Under `low_mach`. A slow flow strains an interface for longer, and its short steps allow this.
const STEEP_THINC_BETA: f64 = 2.5;

/// A cell with less of either fluid is not sharpened: in f32, that fluid's density is mostly noise.
const THINC_MIN_ALPHA: f64 = 1e-4;

/// Whether α is monotone across three cells, and the middle one contains both fluids.
#[inline(always)]
pub fn is_interface<T: Real>([before, cell, after]: [T; 3]) -> T::Mask {
    let is_mixed = cell.min(T::one() - cell).above(T::of(THINC_MIN_ALPHA));
    is_mixed & ((cell - before) * (after - cell)).positive()
}

/// α at the face towards the neighbour `near`, on the tanh step from `near` to `far` whose mean
/// over the cell is `cell`.
#[inline(always)]
pub fn thinc_face_value<T: Real>(limiter: &Limiter, near: T, cell: T, far: T) -> T {
    let [exponent, scale] = match limiter.has_steep_thinc() {
        true => [2.0 * STEEP_THINC_BETA, 1.0 / (2.0 * STEEP_THINC_BETA).exp_m1()],
        false => [2.0 * THINC_BETA, 1.0 / (2.0 * THINC_BETA).exp_m1()],
    };
    let growth = ((cell - near) / (far - near) * exponent).exp() - 1.0;
    near + (far - near) * growth * scale
}
