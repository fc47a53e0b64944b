//! EVILIN (section 3.2): evolve the two states by a centred scheme, then solve a linear problem.
//!
//! ```text
//!        Q̄_L ─ linear ─ Q̄_R       eq. 19
//!       ╱    ╲        ╱    ╲      eq. 18
//!    Q_L         Q_C        Q_R
//!     │       ╱      ╲       │    eq. 17
//!    Q_L ────           ──── Q_R
//! ```

use super::phases::{Axial, Materials, State};
use crate::real::{Pair, Real, pair};
use crate::record::Record;

/// The Courant number of the local mesh on which the states are evolved. The paper gives none.
const LOCAL_CFL: f64 = 0.9;

/// A state of the local mesh: its Q and its F.
type Node<T> = [State<T, 1>; 2];

/// 1, −1, or 0 for a wave that stands on the face, so that mirror images stay mirror images.
#[inline(always)]
pub fn heading<T: Real>(speed: T) -> T {
    T::one().only(speed.positive()) - T::one().only(speed.negative())
}

#[inline(always)]
fn headings<T: Real>(speeds: Pair<T>) -> Pair<T> {
    pair(heading(speeds[0]), heading(speeds[1]))
}

impl Materials {
    /// The state on the face, and where it can be trusted. Where the fluids are `apart`, α must
    /// be level, and each has a local mesh of its own.
    #[inline(always)]
    pub fn evilin<T: Real>(
        &self,
        left: &Axial<T>,
        right: &Axial<T>,
        apart: T::Mask,
    ) -> (Axial<T>, T::Mask) {
        let own = self.fastest_signals(left, right);
        let fastest = Pair::select(apart, own, Pair::splat(own[0].max(own[1])));
        let half_step = Pair::splat(T::of(0.5 * LOCAL_CFL)) / fastest;

        let left = [self.conserved(left), self.flux(left)];
        let right = [self.conserved(right), self.flux(right)];
        let middle = self.staggered(&left, &right, half_step);
        let middle = [middle, self.flux(&self.separate(&middle))];
        let left = self.separate(&self.staggered(&left, &middle, half_step));
        let right = self.separate(&self.staggered(&middle, &right, half_step));

        let (state, is_regular) = self.linearised(&left, &right);
        let none = [T::mask(false); 2];
        (state, is_regular & self.holds(&left, none) & self.holds(&right, none))
    }

    /// The state midway between two nodes, half a local step on (eqs. 17 and 18).
    #[inline(always)]
    fn staggered<T: Real>(&self, a: &Node<T>, b: &Node<T>, half_step: Pair<T>) -> State<T, 1> {
        let mean = a[0].plus(b[0]).times(T::of(0.5));
        let at_mean = self.separate(&mean);
        let exchange =
            State::exchange(at_mean.normal()[0], at_mean.pressure[1], b[0].alpha - a[0].alpha);
        mean.plus(a[1].minus(b[1]).plus(exchange).scaled(half_step))
    }

    /// R⁽⁵⁾ of eq. 10, scaled to a `rise` in α. Also tells where it is regular: towards the
    /// resonance |u₁ − u₂| = a₂ it grows without bound, and once it changes u₂ by a₂ it is no guide.
    #[inline(always)]
    pub fn contact_wave<T: Real>(&self, at: &Axial<T>, rise: T) -> (Axial<T>, T::Mask) {
        let slip = at.normal()[1] - at.normal()[0];
        let sound_squared = self.moduli(at.pressure)[1] / at.density[1];
        let margin = (sound_squared - slip * slip) * (T::one() - at.alpha);
        let is_regular = margin.abs().at_least((rise * slip).abs() * sound_squared.sqrt());
        let strain = rise * slip / T::select(margin.abs().positive(), margin, T::one());
        let density = -(at.density[1] * slip * strain);
        let first_pressure = (at.pressure[1] - at.pressure[0]) * rise / at.alpha;
        let wave = Axial::new(
            pair(T::zero(), density),
            pair(T::zero(), sound_squared * strain),
            pair(first_pressure, sound_squared * density),
            rise,
        );
        (wave, is_regular)
    }

    /// Eq. 19 on the face, with B at the mean: the mean, less half of each wave times its heading.
    #[inline(always)]
    pub fn linearised<T: Real>(&self, left: &Axial<T>, right: &Axial<T>) -> (Axial<T>, T::Mask) {
        let mean = left.plus(*right).times(T::of(0.5));
        let (contact, is_regular) = self.contact_wave(&mean, right.alpha - left.alpha);
        // What is left of the jump is each fluid's own two sound waves and its entropy wave.
        let jump = right.minus(*left).minus(contact);
        let squares = self.moduli(mean.pressure) / mean.density;
        let (u, sound) = (mean.normal(), pair(squares[0].sqrt(), squares[1].sqrt()));
        let impedance = mean.density * sound;
        let backward = (jump.pressure - impedance * jump.normal()) * headings(u - sound);
        let forward = (jump.pressure + impedance * jump.normal()) * headings(u + sound);
        let pressure = (forward + backward) * T::of(0.5);
        let entropy = (jump.density - jump.pressure / squares) * headings(u);
        let velocity = (forward - backward) * T::of(0.5) / impedance;
        let waves = Axial::new(entropy + pressure / squares, velocity, pressure, T::zero());
        (mean.minus(waves.plus(contact.times(heading(u[0]))).times(T::of(0.5))), is_regular)
    }
}
