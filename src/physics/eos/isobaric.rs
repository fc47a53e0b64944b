//! Shyue's isobaric closure: one pressure and one energy, with α given (his eqs. 8, 9 and 17).
//!
//! Each fluid's ρe is linear in p, so the mixture's is too: ρe = G p + H, with G = Σ αₖ/Γₖ and H =
//! Σ αₖ γₖπₖ/(γₖ − 1). In a pure Tait liquid the density alone gives the pressure.

use super::mixture::MixtureEos;
use super::tait::tait_pressure;
use crate::real::{Pair, Real, fractions};
use crate::variables::mixture::Mixture;

/// A Tait liquid counts as pure where the other fluid's volume fraction is below this. In f32 a
/// slowly advected α can stall some tens of ε short of one.
pub const PURE_TOLERANCE: f64 = 1e-5;

/// From [`PURE_TOLERANCE`] to here the pressure can be held within a band around Tait's, which widens
/// without bound. With a sudden switch, a rounding of α would choose between the two pressures.
const BAND_TOLERANCE: f64 = 1e-4;

/// Halfway, that band's half-width is this share of p + π. Behind a strong shock the two differ by as much.
const TAIT_BAND: f64 = 0.1;

/// G.
#[inline(always)]
fn mixture_inverse_gruneisen<T: Real>(eos: &MixtureEos, alpha: T, mass: Pair<T>) -> T {
    fractions(alpha).dot(Pair::of(&eos.inverse_gruneisen))
        - mass.dot(Pair::of(&eos.covolume_factor))
}

/// H.
#[inline(always)]
fn mixture_energy_offset<T: Real>(eos: &MixtureEos, alpha: T) -> T {
    fractions(alpha).dot(Pair::of(&eos.energy_offset))
}

/// ρE.
#[inline(always)]
pub fn total_energy<T: Real, const V: usize>(eos: &MixtureEos, state: &Mixture<T, V>) -> T {
    internal_energy(eos, state) + state.density() * state.specific_kinetic_energy()
}

/// ρe.
#[inline(always)]
pub fn internal_energy<T: Real, const V: usize>(eos: &MixtureEos, state: &Mixture<T, V>) -> T {
    excess_internal_energy(eos, state) + mixture_energy_offset(eos, state.alpha)
}

/// ρe less its offset H.
#[inline(always)]
pub fn excess_internal_energy<T: Real, const V: usize>(
    eos: &MixtureEos,
    state: &Mixture<T, V>,
) -> T {
    mixture_inverse_gruneisen(eos, state.alpha, state.mass) * state.pressure
}

/// ρE less its offset H.
#[inline(always)]
pub fn excess_energy<T: Real, const V: usize>(eos: &MixtureEos, state: &Mixture<T, V>) -> T {
    excess_internal_energy(eos, state) + state.density() * state.specific_kinetic_energy()
}

/// The pressure from ρe − H (eq. 9), and a mask of where Tait's law bounds it. The
/// masses are the excess over their offsets.
#[inline(always)]
pub fn pressure<T: Real>(
    eos: &MixtureEos,
    alpha: T,
    mass: Pair<T>,
    internal: T,
    has_band: bool,
) -> (T, T::Mask) {
    // No fluid has both a covolume and an offset.
    let mut pressure = internal / mixture_inverse_gruneisen(eos, alpha, mass.max(T::zero()));
    let mut barotropic = T::mask(false);
    let tolerance = if has_band { BAND_TOLERANCE } else { PURE_TOLERANCE };
    for k in 0..2 {
        let fraction = fractions(alpha)[k];
        let nearly_pure = fraction.above(T::of(1.0 - tolerance));
        if eos.is_tait(k) && T::any(nearly_pure) {
            let condensation = (mass[k] / (fraction * eos.tait_density[k])).only(nearly_pure);
            let tait = tait_pressure(eos, k, condensation);
            let width = (T::of(1.0 - PURE_TOLERANCE) - fraction).max(T::zero())
                / (fraction - (1.0 - BAND_TOLERANCE))
                * ((tait.abs() + eos.p_inf[k]) * TAIT_BAND);
            let held =
                T::select(width.positive(), pressure.clamped(tait - width, tait + width), tait);
            pressure = T::select(nearly_pure, held, pressure);
            barotropic = barotropic | nearly_pure;
        }
    }
    (pressure, barotropic)
}

/// G ρc².
#[inline(always)]
fn scaled_modulus<T: Real, const V: usize>(eos: &MixtureEos, state: &Mixture<T, V>) -> T {
    (state.alphas().dot(Pair::of(&eos.inverse_gruneisen)) + 1.0) * state.pressure
        + mixture_energy_offset(eos, state.alpha)
}

/// ρc².
#[inline(always)]
pub fn bulk_modulus<T: Real, const V: usize>(eos: &MixtureEos, state: &Mixture<T, V>) -> T {
    scaled_modulus(eos, state) / mixture_inverse_gruneisen(eos, state.alpha, state.mass)
}

#[inline(always)]
pub fn sound_speed<T: Real, const V: usize>(eos: &MixtureEos, state: &Mixture<T, V>) -> T {
    (scaled_modulus(eos, state)
        / (mixture_inverse_gruneisen(eos, state.alpha, state.mass) * state.density()))
    .sqrt()
}

/// ρe − H where the sound speed vanishes.
#[inline(always)]
pub fn min_internal_energy<T: Real>(eos: &MixtureEos, alpha: T, mass: Pair<T>) -> T {
    let enthalpy_factor = fractions(alpha).dot(Pair::of(&eos.inverse_gruneisen)) + 1.0;
    -mixture_inverse_gruneisen(eos, alpha, mass) * mixture_energy_offset(eos, alpha)
        / enthalpy_factor
}

/// Whether the state has a real sound speed.
#[inline(always)]
pub fn is_admissible<T: Real, const V: usize>(eos: &MixtureEos, state: &Mixture<T, V>) -> T::Mask {
    let has_free_volume = mixture_inverse_gruneisen(eos, state.alpha, state.mass).positive();
    state.density().positive() & has_free_volume & scaled_modulus(eos, state).positive()
}

/// The derivatives of ρe at a fixed pressure: by α, and by each fluid's αρ.
#[inline(always)]
pub fn internal_energy_derivatives<T: Real>(eos: &MixtureEos, pressure: T) -> (T, Pair<T>) {
    let energies = eos.internal_energies(Pair::splat(pressure));
    let by_mass = Pair::<T>::of(&[-eos.covolume_factor[0], -eos.covolume_factor[1]]) * pressure;
    (energies[0] - energies[1], by_mass)
}

/// The derivative of ρe − H by α, at a fixed pressure.
#[inline(always)]
pub fn excess_energy_by_alpha<T: Real>(eos: &MixtureEos, pressure: T) -> T {
    pressure * (eos.inverse_gruneisen[0] - eos.inverse_gruneisen[1])
}
