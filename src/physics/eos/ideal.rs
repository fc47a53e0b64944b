//! Closed forms for a mixture of two ideal gases. Equation numbers are Lei and Li's.

use super::mixture::MixtureEos;
use crate::real::{Pair, Real, fractions};

/// Each fluid's αρe.
#[inline(always)]
pub fn partial_internal_energies<T: Real>(eos: &MixtureEos, alpha: T, pressure: T) -> Pair<T> {
    fractions(alpha) * Pair::<T>::of(&eos.inverse_gruneisen) * pressure
}

/// The γ of the one gas that the mixture acts as while α is frozen (eq. 67).
#[inline(always)]
pub fn frozen_gamma<T: Real>(eos: &MixtureEos, alpha: T) -> T {
    T::one() / fractions(alpha).dot(Pair::of(&eos.inverse_gruneisen)) + 1.0
}

/// The γ of Wood's sound speed (eq. 30), and the ω of Dα/Dt = ω ∇·u (eq. 27).
#[inline(always)]
pub fn wood_gamma_and_omega<T: Real>(eos: &MixtureEos, alpha: T) -> [T; 2] {
    let ([first, second], alphas) = (eos.gamma, fractions(alpha));
    let inverse = T::one() / (alphas[0] * second + alphas[1] * first);
    [inverse * (first * second), alphas[0] * alphas[1] * inverse * (second - first)]
}

/// Each fluid's fraction of the internal energy at one temperature, from its αρ.
#[inline(always)]
pub fn isothermal_energy_fractions<T: Real>(eos: &MixtureEos, mass: Pair<T>) -> Pair<T> {
    let heat_capacities = mass * Pair::<T>::of(&eos.relative_cv);
    heat_capacities / heat_capacities.sum()
}

/// α at one pressure and one temperature, from each fluid's αρ.
#[inline(always)]
pub fn isothermal_alpha<T: Real>(eos: &MixtureEos, mass: Pair<T>) -> T {
    let volumes = mass * Pair::<T>::of(&eos.relative_cv) / Pair::<T>::of(&eos.inverse_gruneisen);
    volumes[0] / volumes.sum()
}
