//! The stratified hypothesis (section 3.1): the fluids lie in layers, and meet one to one.
//!
//! ```text
//!     fluid 1  │  fluid 1     ω₁ = the lesser α₁
//!     fluid 1  ├─────────
//!     ─────────┤  fluid 2     ω₂ or ω₃ = the gap between the two α₁
//!     fluid 2  │  fluid 2     ω₄ = the lesser α₂
//! ```

use super::BaerNunziato;
use super::phases::{Axial, common, each};
use crate::real::{Pair, Real, pair};
use crate::record::Record;
use crate::riemann::exact::{Gas, sample, star};

impl<const V: usize> BaerNunziato<V> {
    /// The first fluid where `is_first` holds, and the second elsewhere.
    #[inline(always)]
    fn gas<T: Real>(&self, edge: &Axial<T>, is_first: T::Mask) -> Gas<T> {
        #[inline(always)]
        fn one<T: Real>(is_first: T::Mask, values: Pair<T>) -> T {
            T::select(is_first, values[0], values[1])
        }
        Gas::new(
            one(is_first, edge.density),
            one(is_first, edge.normal()),
            one(is_first, edge.pressure),
            one(is_first, Pair::of(&self.materials.gamma)),
            -one::<T>(is_first, Pair::of(&self.materials.p_inf)),
        )
    }

    /// Eq. 15, solved exactly, for the fluids that `is_first` names on the left and on the right.
    /// The state on the face takes both fluids' places. Also tells where it is the first fluid's,
    /// and where there is a solution.
    #[inline(always)]
    fn exact_layer<T: Real>(
        &self,
        [left, right]: [&Axial<T>; 2],
        is_first: [T::Mask; 2],
        wanted: T::Mask,
    ) -> (Axial<T>, [T::Mask; 2]) {
        T::outlined(
            #[inline(always)]
            move || {
                let (left, right) = (self.gas(left, is_first[0]), self.gas(right, is_first[1]));
                let star = star(&left, &right, self.weak_below, wanted);
                let (gas, from_left) = sample(&left, &right, &star);
                let (density, normal) = (Pair::splat(gas.density), Pair::splat(gas.velocity));
                let state = Axial::new(density, normal, Pair::splat(gas.pressure), T::of(0.5));
                (state, [(from_left & is_first[0]) | (!from_left & is_first[1]), !star.failed])
            },
        )
    }

    /// Each fluid against itself, and where both have a solution.
    #[inline(always)]
    pub(super) fn exact_layers<T: Real>(
        &self,
        left: &Axial<T>,
        right: &Axial<T>,
        wanted: T::Mask,
    ) -> (Axial<T>, T::Mask) {
        let (yes, no) = (T::mask(true), T::mask(false));
        let (first, [_, has_first]) = self.exact_layer([left, right], [yes; 2], wanted);
        let (second, [_, has_second]) = self.exact_layer([left, right], [no; 2], wanted);
        let state = Axial::new(
            pair(first.density[0], second.density[1]),
            pair(first.normal()[0], second.normal()[1]),
            pair(first.pressure[0], second.pressure[1]),
            first.alpha,
        );
        (state, has_first & has_second)
    }

    /// The sum of ω Q over `layers` and the gap (eq. 14), and where the gap has a solution. The
    /// gap belongs to the fluid that flows through it (Table 1).
    #[inline(always)]
    pub(super) fn stacked<T: Real>(
        &self,
        layers: &Axial<T>,
        left: &Axial<T>,
        right: &Axial<T>,
        wanted: T::Mask,
    ) -> (Axial<T>, T::Mask) {
        let width = (right.alpha - left.alpha).abs();
        let level = Axial { alpha: left.alpha, ..*layers };
        let has_gap = wanted & width.positive();
        if !T::any(has_gap) {
            return (level, T::mask(true));
        }
        let falls = left.alpha.above(right.alpha);
        let (gap, [is_first, is_solved]) =
            self.exact_layer([left, right], [falls, !falls], has_gap);
        let common = common(left.alpha, right.alpha);
        let widths = each([is_first, !is_first], Pair::splat(width), Pair::zero());
        let materials = &self.materials;
        let sum =
            materials.content(layers).scaled(common).plus(materials.content(&gap).scaled(widths));
        (Axial::select(has_gap, materials.separate(&sum), level), is_solved)
    }
}
