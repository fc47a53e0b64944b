//! What is done alike with any model's fluxes.

use crate::real::Real;
use crate::record::Record;

/// Rusanov's flux from both sides' fluxes and states. It keeps mass and internal energy positive.
#[inline(always)]
pub fn rusanov<T: Real, R: Record<T>>(fluxes: [R; 2], states: [R; 2], speed: T) -> R {
    fluxes[0].plus(fluxes[1]).minus(states[1].minus(states[0]).times(speed)).times(T::of(0.5))
}

/// What the faces' unequal areas add to a cell's balance, for a state that begins with its momentum.
#[inline(always)]
pub fn spread<T: Real, R: Record<T>>(pressure: T, lower: R, upper: R, area_change: [T; 2]) -> R {
    // Pressure acts on the side walls too, so a fluid at rest stays at rest.
    let mut walls = R::zero();
    walls.values_mut()[0] = pressure;
    walls.minus(lower).times(area_change[0]).plus(walls.minus(upper).times(area_change[1]))
}
