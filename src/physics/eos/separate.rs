//! The closure of separate phases: each fluid has its own pressure (Castro and Toro, eq. 2).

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
