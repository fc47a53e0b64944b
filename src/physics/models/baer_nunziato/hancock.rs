//! MUSCL-Hancock: a cell's two edges, half a step on (eqs. 20 to 23, with ω = 0).

use super::phases::{Materials, Phases, TRACE, each, traces};
use crate::model::{Stencil, Sweep};
use crate::real::{Pair, Real, pair, shares};
use crate::reconstruction::limiter::Limiter;
use crate::record::Record;

/// Half the phase, in radians, that the fluids' swing against each other may advance by in a step.
const HALF_SWING: f64 = 0.25;

impl Materials {
    /// The most that α may rise by from a cell's centre to its edge. On a slope the fluids swing
    /// against each other at the frequency |∂xα| √(ρ₂a₂²/(α₁α₂ρ₁)), which the step must resolve.
    /// That binds only where a light first fluid meets a stiff second one.
    #[inline(always)]
    fn resolved_rise<T: Real, const V: usize>(&self, cell: &Phases<T, V>, dt_over_dx: f64) -> T {
        let inertia = cell.alpha * (T::one() - cell.alpha) * cell.density[0];
        (inertia / self.moduli(cell.pressure)[1]).sqrt() * (HALF_SWING / dt_over_dx)
    }

    /// B(W) times `slope` (eq. 7). The rows of a trace mean nothing.
    #[inline(always)]
    pub fn jacobian_times<T: Real, const V: usize>(
        &self,
        cell: &Phases<T, V>,
        slope: &Phases<T, V>,
    ) -> Phases<T, V> {
        let u = cell.normal();
        let relative_rise = Pair::splat(slope.alpha) / shares(cell.alpha).max(T::of(TRACE));
        // The first fluid is pushed by the gap in pressure; the second is squeezed as it slips.
        let push = (cell.pressure[0] - cell.pressure[1]) * relative_rise[0];
        let squeeze = (u[0] - u[1]) * relative_rise[1];
        let expansion = slope.normal() + pair(T::zero(), squeeze);
        let force = slope.pressure + pair(push, T::zero());
        let braking = force / each(traces(cell.alpha), Pair::splat(T::one()), cell.density);
        let mut velocity = [slope.velocity[0] * u[0], slope.velocity[1] * u[1]];
        for k in 0..2 {
            velocity[k][0] = velocity[k][0] + braking[k];
        }
        Phases {
            velocity,
            density: u * slope.density + cell.density * expansion,
            pressure: u * slope.pressure + self.moduli(cell.pressure) * expansion,
            alpha: u[0] * slope.alpha,
        }
    }

    /// The lower and the upper edge, and where they were unphysical and so were made flat.
    #[inline(always)]
    pub fn evolved_edges<T: Real, const V: usize>(
        &self,
        limiter: &Limiter,
        stencil: &impl Stencil<Phases<T, V>>,
        sweep: Sweep<T>,
    ) -> ([Phases<T, V>; 2], T::Mask) {
        let cell = stencil.at(0);
        let is_trace = traces(cell.alpha);
        let [below, above] = limiter.offsets(cell.minus(stencil.at(-1)), stencil.at(1).minus(cell));
        let mut half_slope = below.plus(above).times(T::of(0.5));
        let steepest = self.resolved_rise(&cell, sweep.dt_over_dx);
        // A trace has no sound, so it must still be a trace at the edges.
        half_slope.alpha =
            half_slope.alpha.clamped(-steepest, steepest).only(!(is_trace[0] | is_trace[1]));
        let drift = self.jacobian_times(&cell, &half_slope).times(T::of(sweep.dt_over_dx));
        let middle = cell.minus(drift);

        let mut edges = [middle.minus(half_slope), middle.plus(half_slope)];
        for edge in &mut edges {
            *edge = edge.following(is_trace);
            edge.density = each(is_trace, cell.density, edge.density);
            edge.pressure = self.bearable(edge.pressure);
            edge.alpha = edge.alpha.clamped(T::zero(), T::one());
        }
        let [lower, upper] = edges;
        let fell_back = !(self.holds(&lower, is_trace) & self.holds(&upper, is_trace)) & sweep.live;
        let flat = fell_back | sweep.troubled;
        ([Phases::select(flat, cell, lower), Phases::select(flat, cell, upper)], fell_back)
    }
}
