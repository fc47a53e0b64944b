//! The flux for faces that the paper's solvers cannot take: a steep α, resonance or a vacuum.
//!
//! ```text
//!     fluid 1  │  fluid 1     Rusanov's flux where a fluid faces itself
//!     fluid 1  ├─────────
//!     ─────────┤  fluid 2     the gap between the two α: a piston, which trades work and force
//!     fluid 2  │  fluid 2
//! ```
//!
//! A fluid's flux is in proportion to its own α on either side, so it may vanish. Where α is
//! smooth the piston has the velocity u₁ and the pressure p₂, so the equations are still eq. 1.

use super::face::Face;
use super::phases::{Axial, Materials, Phases, State, common, each, swapped, traces};
use crate::real::{Pair, Real, pair, shares};
use crate::record::Record;

/// Added to each α, to avert 0/0. It is far below any trace that f32 can tell from pure.
const MIN_WEIGHT: f64 = 1e-12;

impl Materials {
    /// The contact's velocity and pressure, from each fluid's sound waves and the jump conditions
    /// at small slip: u₁, p₂, α₁(p₁ − p₂) and α₂(u₂ − u₁) are the same on both sides.
    #[inline(always)]
    fn piston<T: Real>(&self, left: &Axial<T>, right: &Axial<T>) -> [T; 2] {
        let a = shares(left.alpha) + T::of(MIN_WEIGHT);
        let b = shares(right.alpha) + T::of(MIN_WEIGHT);
        let mass = a * left.density + b * right.density;
        let modulus = a * self.moduli(left.pressure) + b * self.moduli(right.pressure);
        let own = pair((mass[0] * modulus[0]).sqrt(), (mass[1] * modulus[1]).sqrt()) / (a + b);
        let (on_left, on_right) = (traces(left.alpha), traces(right.alpha));
        let z = each([on_left[0] & on_right[0], on_left[1] & on_right[1]], swapped(own), own);

        let forward = a * (left.pressure + z * left.normal());
        let backward = b * (right.pressure - z * right.normal());
        let (force, flow) = (forward[0] - backward[0], (forward[1] + backward[1]) / z[1]);
        let (impedance, admittance) = ((a[0] + b[0]) * z[0], (a[1] + b[1]) / z[1]);
        let rise = right.alpha - left.alpha;
        let determinant = impedance * admittance + rise * rise;
        [
            (force * admittance + rise * flow) / determinant,
            (flow * impedance - rise * force) / determinant,
        ]
    }

    /// Where it `opens` the jump in α, that is spread at the speed of the slip. A sharp jump would
    /// throttle the second fluid, where eq. 1 has it pass through without loss.
    #[inline(always)]
    pub fn sturdy_face<T: Real, const V: usize>(
        &self,
        left: &Phases<T, V>,
        right: &Phases<T, V>,
        opens: T::Mask,
    ) -> Face<T, V> {
        let speeds = self.fastest_signals(&left.axial(), &right.axial());
        let fastest = speeds[0].max(speeds[1]);
        let [velocity, pressure] = self.piston(&left.axial(), &right.axial());
        let velocity = velocity.clamped(-fastest, fastest);
        let pressure = pressure.max(T::of(-self.p_inf[0].min(self.p_inf[1])));

        let (a, b) = (self.content(left), self.content(right));
        let fluxes =
            a.carried(left.normal(), left.pressure).plus(b.carried(right.normal(), right.pressure));
        let rusanov = fluxes.minus(b.minus(a).scaled(speeds)).times(T::of(0.5));
        let common = common(left.alpha, right.alpha);

        let from_left = velocity.positive();
        let alpha = T::select(from_left, left.alpha, right.alpha);
        let behind_piston =
            State::select(from_left, a, b).carried(Pair::splat(velocity), Pair::splat(pressure));
        let flux = rusanov.scaled(common).plus(behind_piston.scaled(shares(alpha) - common));
        let (on_left, on_right) = (left.normal(), right.normal());
        let slip = (on_left[1] - on_left[0]).abs().max((on_right[1] - on_right[0]).abs());
        let jump = b.scaled(shares(right.alpha)).minus(a.scaled(shares(left.alpha)));
        let flux = flux.minus(jump.times(slip.min(fastest).only(opens) * 0.5));
        Face { flux, alpha, sides: pair(left.alpha, right.alpha), velocity, pressure }
    }
}
