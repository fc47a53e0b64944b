//! The closure of separate phases: each fluid has its own pressure (Castro and Toro, eq. 2).

use super::equilibrium::solve_saturation;
use super::mixture::MixtureEos;
use crate::real::{Pair, Real, fractions, pair};

/// Each fluid's pressure, from its αρe.
#[inline(always)]
pub fn phase_pressures<T: Real>(eos: &MixtureEos, alpha: T, internal: Pair<T>) -> Pair<T> {
    let thermal = internal - fractions(alpha) * Pair::<T>::of(&eos.energy_offset);
    thermal / (fractions(alpha) * Pair::<T>::of(&eos.inverse_gruneisen))
}

/// The one pressure at which the fluids' αρe sum to `internal`.
#[inline(always)]
pub fn common_pressure<T: Real>(eos: &MixtureEos, alpha: T, internal: T) -> T {
    let thermal = internal - fractions(alpha).dot(Pair::of(&eos.energy_offset));
    thermal / fractions(alpha).dot(Pair::of(&eos.inverse_gruneisen))
}

/// Each pressure, raised to its fluid's −π if it is below.
#[inline(always)]
pub fn clamp_pressures<T: Real>(eos: &MixtureEos, pressure: Pair<T>) -> Pair<T> {
    pair(pressure[0].max(T::of(-eos.p_inf[0])), pressure[1].max(T::of(-eos.p_inf[1])))
}

/// The lowest pressure that both fluids admit.
#[inline(always)]
pub fn min_common_pressure<T: Real>(eos: &MixtureEos) -> T {
    T::of(-eos.p_inf[0].min(eos.p_inf[1]))
}

/// The γ and −π that the exact Riemann solver takes: the first fluid's where `is_first` is set.
#[inline(always)]
pub fn stiffened_parameters<T: Real>(eos: &MixtureEos, is_first: T::Mask) -> [T; 2] {
    [
        T::select(is_first, T::of(eos.gamma[0]), T::of(eos.gamma[1])),
        -T::select(is_first, T::of(eos.p_inf[0]), T::of(eos.p_inf[1])),
    ]
}

/// The one pressure that the fluids reach if that pressure does the work between them, and the change
/// of α. With w = α/γ, fluid k grows by wₖ (pₖ − p)/(p + πₖ), and these sum to zero.
#[inline(always)]
pub fn relaxed_pressure<T: Real>(eos: &MixtureEos, alpha: T, pressure: Pair<T>) -> [T; 2] {
    let w = fractions(alpha) * Pair::<T>::of(&eos.inverse_gamma);
    let (common, _) = solve_saturation(w * eos.shifted_pressures(pressure) / w.sum(), eos.p_inf);
    let shifted = eos.shifted_pressures(Pair::splat(common));
    let stiffness = w[0] * shifted[1] + w[1] * shifted[0];
    [common, w[0] * w[1] * (pressure[0] - pressure[1]) / stiffness]
}

/// The second fluid's isentrope from `pressure` up by `rise`: the ratio of the densities, and the
/// mean of the specific volume over the pressure, relative to that at the start.
#[inline(always)]
pub fn second_isentrope<T: Real>(eos: &MixtureEos, pressure: T, rise: T) -> [T; 2] {
    let (x, exponent) = (rise / (pressure + eos.p_inf[1]), eos.inverse_gamma[1]);
    let compression = ((x + 1.0).ln() * exponent).exp();
    let closed = ((x + 1.0) / compression - 1.0) / (x * (1.0 - exponent));
    // The closed form cancels for a small rise.
    let third = T::one() - x * ((exponent + 2.0) / 4.0);
    let series =
        T::one() - x * (exponent / 2.0) * (T::one() - x * ((exponent + 1.0) / 3.0) * third);
    [compression, T::select((x * x * x * x * x.abs()).below(T::of(T::EPSILON)), series, closed)]
}
