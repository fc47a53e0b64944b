//! The stratified hypothesis (section 3.1): the fluids lie in layers, and meet one to one.
//!
//! ```text
//!     fluid 1  │  fluid 1     ω₁ = the lesser α₁
//!     fluid 1  ├─────────
//!     ─────────┤  fluid 2     ω₂ or ω₃ = the gap between the two α₁
//!     fluid 2  │  fluid 2     ω₄ = the lesser α₂
//! ```

use super::phases::{Phases1d, phase_conserved, select_each, shared_area, to_primitive};
use crate::eos::mixture::MixtureEos;
use crate::eos::separate;
use crate::real::{Pair, Real, pair};
use crate::record::Record;
use crate::riemann::exact::{Gas, sample, star};

/// The first fluid where `is_first` is set, and the second elsewhere.
#[inline(always)]
fn gas<T: Real>(eos: &MixtureEos, state: &Phases1d<T>, is_first: T::Mask) -> Gas<T> {
    #[inline(always)]
    fn one<T: Real>(is_first: T::Mask, values: Pair<T>) -> T {
        T::select(is_first, values[0], values[1])
    }
    let [gamma, min_pressure] = separate::stiffened_parameters::<T>(eos, is_first);
    Gas::new(
        one(is_first, state.density),
        one(is_first, state.normal()),
        one(is_first, state.pressure),
        gamma,
        min_pressure,
    )
}

/// Eq. 15, solved exactly, for the fluids that `is_first` selects on the left and the right. The
/// state on the face is returned for both fluids, with masks of where it is the first fluid's and
/// where a solution exists.
#[inline(always)]
fn exact_layer<T: Real>(
    eos: &MixtureEos,
    weak_wave_limit: f64,
    [left, right]: [&Phases1d<T>; 2],
    is_first: [T::Mask; 2],
    active: T::Mask,
) -> (Phases1d<T>, [T::Mask; 2]) {
    T::outlined(
        #[inline(always)]
        move || {
            let (left, right) = (gas(eos, left, is_first[0]), gas(eos, right, is_first[1]));
            let star = star(&left, &right, weak_wave_limit, active);
            let (gas, from_left) = sample(&left, &right, &star);
            let (density, normal) = (Pair::splat(gas.density), Pair::splat(gas.velocity));
            let state = Phases1d::new(density, normal, Pair::splat(gas.pressure), T::of(0.5));
            (state, [(from_left & is_first[0]) | (!from_left & is_first[1]), !star.failed])
        },
    )
}

/// Each fluid against itself, and where both have a solution.
#[inline(always)]
pub fn exact_layers<T: Real>(
    eos: &MixtureEos,
    weak_wave_limit: f64,
    left: &Phases1d<T>,
    right: &Phases1d<T>,
    active: T::Mask,
) -> (Phases1d<T>, T::Mask) {
    let (yes, no) = (T::mask(true), T::mask(false));
    let (first, [_, has_first]) =
        exact_layer(eos, weak_wave_limit, [left, right], [yes; 2], active);
    let (second, [_, has_second]) =
        exact_layer(eos, weak_wave_limit, [left, right], [no; 2], active);
    let state = Phases1d::new(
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
pub fn average_layers<T: Real>(
    eos: &MixtureEos,
    weak_wave_limit: f64,
    layers: &Phases1d<T>,
    left: &Phases1d<T>,
    right: &Phases1d<T>,
    active: T::Mask,
) -> (Phases1d<T>, T::Mask) {
    let width = (right.alpha - left.alpha).abs();
    let uniform = Phases1d { alpha: left.alpha, ..*layers };
    let has_gap = active & width.positive();
    if !T::any(has_gap) {
        return (uniform, T::mask(true));
    }
    let falls = left.alpha.above(right.alpha);
    let (gap, [is_first, is_solved]) =
        exact_layer(eos, weak_wave_limit, [left, right], [falls, !falls], has_gap);
    let shared = shared_area(left.alpha, right.alpha);
    let widths = select_each([is_first, !is_first], Pair::splat(width), Pair::zero());
    let sum =
        phase_conserved(eos, layers).scaled(shared).plus(phase_conserved(eos, &gap).scaled(widths));
    (Phases1d::select(has_gap, to_primitive(eos, &sum), uniform), is_solved)
}
