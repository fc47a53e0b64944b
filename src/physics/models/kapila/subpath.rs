//! One acoustic subpath of the Osher solver: an isentropic wave from an outer state inwards.
//!
//! Eq. 54 is integrated in s = ln(p + π), with the least π of the fluids present, so that no step
//! can overshoot into a vacuum. `side` is −1 for the left wave and +1 for the right.

use super::Kapila;
use super::edge::FaceState;
use crate::real::{Pair, Real, pair};
use crate::reconstruction::mixture::Mixture;
use crate::record::{Record, record};

record! {
    /// A point on a subpath.
    pub struct Waypoint {
        edge: FaceState<T, V>,
        /// ∫W from the outer state to here.
        work: T,
    }
}

/// Three steps put the nodes where Simpson's 3/8 rule wants them.
const SIMPSON_WEIGHTS: [f64; 4] = [0.375, 1.125, 1.125, 0.375];

/// The flux is stationary at a sonic point, so its error is the square of the search's.
const SONIC_ITERATIONS: usize = 4;

/// What stays fixed along a subpath.
struct Isentrope<T: Real> {
    side: f64,
    /// Δs of one step.
    step: T,
    compressing: T::Mask,
    alphas: Pair<T>,
    inverse_gamma: Pair<T>,
    /// Each fluid's π, less the least one. `None` for ideal gases.
    excess_p_inf: Option<Pair<T>>,
    specific_volume: T,
}

impl<T: Real> Isentrope<T> {
    /// Each fluid's volume, from the factor by which its density or volume has grown. Runge-Kutta
    /// follows growth well at any step size, and decay badly.
    #[inline(always)]
    fn volumes(&self, growth: Pair<T>) -> Pair<T> {
        let inverse = pair(growth[1], growth[0]) * (T::one() / (growth[0] * growth[1]));
        self.alphas * Pair::select(self.compressing, inverse, growth)
    }

    /// The change of `growth` and of u in a step, at their rates where p + π is `shifted`.
    #[inline(always)]
    fn slopes(&self, shifted: T, growth: Pair<T>) -> (Pair<T>, T) {
        let yielding = match self.excess_p_inf {
            Some(excess) => self.inverse_gamma * shifted / (excess + shifted),
            None => self.inverse_gamma,
        };
        let du_ds = (self.volumes(growth).dot(yielding) * shifted * self.specific_volume).sqrt();
        (growth * yielding * self.step.abs(), du_ds * self.step * self.side)
    }
}

impl<const V: usize> Kapila<V> {
    /// The point of the subpath at `pressure`.
    #[inline(always)]
    pub(super) fn follow<T: Real>(
        &self,
        outer: &FaceState<T, V>,
        side: f64,
        pressure: T,
    ) -> Waypoint<T, V> {
        let start = &outer.state;
        let limit = self.gases.tension_limit(start.alpha);
        let mut shifted = start.pressure + limit;
        let step = ((pressure + limit) / shifted).ln() * (1.0 / 3.0);
        let half_step_ratio = (step * 0.5).exp();
        let path = Isentrope {
            side,
            step,
            compressing: step.positive(),
            alphas: start.alphas(),
            inverse_gamma: Pair::of(&[1.0 / self.gases.gamma[0], 1.0 / self.gases.gamma[1]]),
            excess_p_inf: if self.gases.ideal {
                None
            } else {
                Some(self.gases.present_p_inf(start.alpha) - limit)
            },
            specific_volume: T::one() / start.density(),
        };
        let (mut growth, mut edge) = (Pair::splat(T::one()), *outer);
        let mut work = exchange_rate(outer, side) * shifted * SIMPSON_WEIGHTS[0];
        for (node, &weight) in SIMPSON_WEIGHTS.iter().enumerate().skip(1) {
            let (half, two, sixth) = (T::of(0.5), T::of(2.0), T::of(1.0 / 6.0));
            let midway = shifted * half_step_ratio;
            let (g1, u1) = path.slopes(shifted, growth);
            let (g2, u2) = path.slopes(midway, growth + g1 * half);
            let (g3, u3) = path.slopes(midway, growth + g2 * half);
            shifted = midway * half_step_ratio;
            let (g4, u4) = path.slopes(shifted, growth + g3);
            growth = growth + (g1 + g4 + (g2 + g3) * two) * sixth;
            let normal = edge.state.velocity[0] + (u1 + u4 + (u2 + u3) * two) * sixth;
            let volumes = path.volumes(growth);
            edge = self.edge(Mixture {
                velocity: start.velocity.with_normal(normal),
                mass: start.mass * (T::one() / volumes.sum()),
                pressure: if node == 3 { pressure } else { shifted - limit },
                alpha: volumes[0] / volumes.sum(),
            });
            work = work + exchange_rate(&edge, side) * shifted * weight;
        }
        Waypoint { edge, work: work * step }
    }

    /// [`Self::follow`], compiled once for all its callers.
    #[inline(always)]
    pub(super) fn follow_outlined<T: Real>(
        &self,
        outer: &FaceState<T, V>,
        side: f64,
        pressure: T,
    ) -> Waypoint<T, V> {
        T::outlined(
            #[inline(always)]
            || self.follow(outer, side, pressure),
        )
    }

    /// The point between `outer` and `middle` where the wave stands still, by false position in s.
    /// Only lanes in `transonic` have one.
    #[inline(always)]
    pub(super) fn sonic_point<T: Real>(
        &self,
        outer: &FaceState<T, V>,
        middle: &FaceState<T, V>,
        side: f64,
        transonic: T::Mask,
    ) -> Waypoint<T, V> {
        let limit = self.gases.tension_limit(outer.state.alpha);
        let shifted = outer.state.pressure + limit;
        let (mut s_near, mut s_far) = (T::zero(), ((middle.state.pressure + limit) / shifted).ln());
        let (mut near, mut far) = (outward_speed(outer, side), outward_speed(middle, side));
        let mut point = Waypoint { edge: *outer, work: T::zero() };
        for _ in 0..SONIC_ITERATIONS {
            let span = near - far;
            let share = (near / T::select(span.abs().positive(), span, T::one())).only(transonic);
            let s = s_near + (s_far - s_near) * share;
            point = self.follow_outlined(outer, side, shifted * s.exp() - limit);
            let speed = outward_speed(&point.edge, side);
            let before = (speed * near).positive();
            (s_near, near) = (T::select(before, s, s_near), T::select(before, speed, near));
            (s_far, far) = (T::select(before, s_far, s), T::select(before, far, speed));
        }
        point
    }
}

/// The wave's speed away from the face, on its own side: c − u on the left and c + u on the right.
#[inline(always)]
pub fn outward_speed<T: Real, const V: usize>(edge: &FaceState<T, V>, side: f64) -> T {
    edge.sound_speed() + edge.state.velocity[0] * side
}

/// dW/dp along the subpath: the integrand of eq. 62, over ±ρc.
#[inline(always)]
fn exchange_rate<T: Real, const V: usize>(edge: &FaceState<T, V>, side: f64) -> T {
    let (pressure, normal) = (edge.state.pressure, edge.state.velocity[0]);
    pressure * edge.phi * (normal * edge.slowness + side) / edge.impedance + edge.lead * normal
}
