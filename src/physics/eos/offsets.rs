//! The parts of a liquid's energy and density that do not depend on its pressure.
//!
//! Water's ρe is nearly all γπ/(γ − 1), and a Tait liquid's ρ is nearly all ρ₀. One rounding of
//! either in f32 is some 200 Pa, and a smaller update is lost. A model therefore stores the excess
//! over these offsets. Fluxes carry the whole, so the scheme stays conservative.

use super::mixture::MixtureEos;
use crate::real::{Pair, Real, pair};

/// Each fluid's γπ/(γ − 1), times its volume fraction or a change of that.
#[inline(always)]
pub fn energy_offsets<T: Real>(eos: &MixtureEos, fractions: Pair<T>) -> Pair<T> {
    fractions * Pair::<T>::of(&eos.energy_offset)
}

/// `mass` plus each Tait liquid's ρ₀ times `fractions`.
#[inline(always)]
pub fn plus_mass_offsets<T: Real>(eos: &MixtureEos, mass: Pair<T>, fractions: Pair<T>) -> Pair<T> {
    if eos.has_tait { mass + fractions * Pair::<T>::of(&eos.tait_density) } else { mass }
}

/// The volume that each fluid loses when α grows by `d_alpha`.
#[inline(always)]
pub fn volumes_lost<T: Real>(d_alpha: T) -> Pair<T> {
    pair(-d_alpha, d_alpha)
}
