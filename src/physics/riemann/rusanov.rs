//! Rusanov's flux, the fallback for a face that a model's own solver cannot take.

use crate::real::Real;
use crate::record::Record;

/// Rusanov's flux from both sides' fluxes and states. It keeps mass and internal energy positive.
#[inline(always)]
pub fn rusanov<T: Real, R: Record<T>>(fluxes: [R; 2], states: [R; 2], speed: T) -> R {
    fluxes[0].plus(fluxes[1]).minus(states[1].minus(states[0]).times(speed)).times(T::of(0.5))
}
