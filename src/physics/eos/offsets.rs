//! The parts of a liquid's energy and density that do not depend on its pressure.
//!
//! Water's ρe is nearly all γπ/(γ − 1), and a Tait liquid's ρ is nearly all ρ₀. One rounding of
//! either in f32 is some 200 Pa, and a smaller update is lost. A model therefore stores the excess
//! over these offsets. Fluxes carry the whole, so the scheme stays conservative.

use super::mixture::MixtureEos;
use crate::real::{Pair, Real, fractions, pair};

/// How many ε of an offset its rounding errors come to.
pub const OFFSET_ROUNDINGS: f64 = 8.0;

/// Each fluid's γπ/(γ − 1), times its volume fraction or a change of that.
#[inline(always)]
pub fn energy_offsets<T: Real>(eos: &MixtureEos, volumes: Pair<T>) -> Pair<T> {
    volumes * Pair::<T>::of(&eos.energy_offset)
}

/// `mass` plus each Tait liquid's ρ₀ times `volumes`.
#[inline(always)]
pub fn plus_mass_offsets<T: Real>(eos: &MixtureEos, mass: Pair<T>, volumes: Pair<T>) -> Pair<T> {
    if eos.has_tait { mass + volumes * Pair::<T>::of(&eos.tait_density) } else { mass }
}

/// The volume that each fluid loses when α grows by `d_alpha`.
#[inline(always)]
pub fn volumes_lost<T: Real>(d_alpha: T) -> Pair<T> {
    pair(-d_alpha, d_alpha)
}

/// The volume that each fluid must gain to clear a Tait liquid's whole mass, where that is negative by no
/// more than the rounding of α. No flux carries a negative mass away, so those roundings would add up. The
/// other fluid gives the volume up, or a closed vessel would fill bit by bit. What its mass dwarfs is left.
#[inline(always)]
pub fn rounded_volumes<T: Real>(eos: &MixtureEos, excess: Pair<T>, alpha: T) -> Pair<T> {
    let whole = plus_mass_offsets(eos, excess, fractions(alpha));
    let mut lacks = Pair::splat(T::zero());
    for k in 0..2 {
        if eos.is_tait(k) {
            let dwarfed = whole[1 - k].max(T::zero()) * (0.5 * OFFSET_ROUNDINGS * T::EPSILON);
            let lack = (whole[k] + dwarfed).min(T::zero()) * (-1.0 / eos.tait_density[k]);
            lacks[k] = lack.only(lack.below(T::of(OFFSET_ROUNDINGS * T::EPSILON)));
        }
    }
    volumes_lost(lacks[1] - lacks[0])
}

/// Keeps a pressure clear of −π. Near a vacuum p + π rounds to zero, which leaves no sound speed.
#[inline(always)]
pub fn above_vacuum<T: Real>(pressure: T, p_inf: f64) -> T {
    let least = T::of(p_inf * (2.0 * OFFSET_ROUNDINGS * T::EPSILON - 1.0));
    T::select(pressure.below(least), least, pressure)
}

/// The energy that keeps `internal` clear of `least`, its value at p = −π, if only rounding has taken
/// it there. Both are the excess over their offsets, so it is zero in a gas.
#[inline(always)]
pub fn vacuum_deficit<T: Real>(internal: T, least: T) -> T {
    let margin = least * (-2.0 * OFFSET_ROUNDINGS * T::EPSILON);
    (least - internal + margin).clamped(T::zero(), margin * 4.0)
}
