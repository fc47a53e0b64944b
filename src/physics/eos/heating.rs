//! How the fluids of a mixture at one pressure take up heat.
//!
//! With the free volume φ = α − bαρ, the bulk modulus K = γ (p + π) and h = K/(γ − 1), the first law
//! for a fluid whose mass is fixed is
//!
//! ```text
//!   heat = d(αρe) + p dφ = h (dφ + φ dp/K)
//! ```

use super::law::thermal_weight;
use super::mixture::MixtureEos;
use crate::real::{Pair, Real, fractions, pair};

/// Each fluid's φ, or its change from the changes of the volume fractions and the masses.
#[inline(always)]
pub fn heated_volumes<T: Real>(eos: &MixtureEos, volumes: Pair<T>, mass: Pair<T>) -> Pair<T> {
    volumes - mass * Pair::<T>::of(&eos.covolume)
}

/// The factor by which each fluid's φ grows on its isentrope between two pressures.
#[inline(always)]
pub fn isentropic_expansions<T: Real>(eos: &MixtureEos, from: T, to: T) -> Pair<T> {
    let ratio = eos.shifted_pressures(Pair::splat(from)) / eos.shifted_pressures(Pair::splat(to));
    pair((ratio[0].ln() * eos.inverse_gamma[0]).exp(), (ratio[1].ln() * eos.inverse_gamma[1]).exp())
}

/// Each fluid's share of a shock's heat. A weak shock gives a fluid (∂²v/∂p²) Δp³/12 for each unit
/// of its mass (Landau and Lifshitz, Fluid Mechanics, section 86), so the shares go as φ (γ + 1)/K².
#[inline(always)]
pub fn shock_heat_shares<T: Real>(eos: &MixtureEos, free: Pair<T>, pressure: T) -> Pair<T> {
    let moduli = eos.bulk_moduli(Pair::splat(pressure));
    let others = pair(moduli[1], moduli[0]) / moduli.sum();
    let weights = free * eos.fundamental_derivatives::<T>() * others * others;
    weights / weights.sum()
}

/// The change of α when the fluids' αρe change by `internal` and their pressures stay equal.
#[inline(always)]
pub fn alpha_change<T: Real>(eos: &MixtureEos, alpha: T, pressure: T, internal: Pair<T>) -> T {
    let by_alpha = eos.internal_energies(Pair::splat(pressure));
    let by_pressure = fractions(alpha) * Pair::<T>::of(&eos.inverse_gruneisen);
    (internal[0] * by_pressure[1] - internal[1] * by_pressure[0])
        / (by_alpha[0] * by_pressure[1] + by_alpha[1] * by_pressure[0])
}

/// The energy that the first fluid keeps of each unit of heat from the second. The rest goes back
/// as work, since α rises until the pressures are equal.
#[inline(always)]
pub fn retained_heat<T: Real>(eos: &MixtureEos, alpha: T, pressure: T) -> T {
    T::one() / (pressure * alpha_change(eos, alpha, pressure, pair(T::one(), -T::one())) + 1.0)
}

#[inline(always)]
pub fn thermal_weights<T: Real>(eos: &MixtureEos, alpha: T) -> Pair<T> {
    pair(thermal_weight(eos.p_inf[0], alpha), thermal_weight(eos.p_inf[1], T::one() - alpha))
}

/// The sum of the fluids' αρ cv T, by their [`thermal_weights`].
#[inline(always)]
pub fn thermal_energy<T: Real>(eos: &MixtureEos, alpha: T, mass: Pair<T>, pressure: T) -> T {
    let factors = Pair::<T>::of(&eos.inverse_gruneisen);
    if eos.is_ideal() {
        return fractions(alpha).dot(factors) * pressure;
    }
    let each = eos.shifted_pressures(Pair::splat(pressure)) * factors;
    thermal_weights(eos, alpha).dot(heated_volumes(eos, fractions(alpha), mass) * each)
}
