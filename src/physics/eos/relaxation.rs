//! The closure of the six-equation model: each fluid has its own energy and volume, and the
//! pressures relax to one.
//!
//! Energies are the excess over [`super::offsets`], so that αρe = α (1 − bρ) p/(γ − 1). The first
//! fluid must have the smaller π. It is then the trace that matters, and α resolves it.

use super::equilibrium;
use super::mixture::MixtureEos;
use super::offsets::{above_vacuum, energy_offsets, plus_mass_offsets, volumes_lost};
use super::tait::tait_condensation;
use crate::real::{Pair, Real, fractions, pair};
use crate::variables::mixture::{MIN_ALPHA, Mixture};

/// The least 1 − bρ. A trace's density is mostly noise, and may exceed 1/b.
const MIN_FREE_FRACTION: f64 = 0.01;

/// A Tait liquid keeps this share of its enthalpy at p = 0. Near a vacuum its law would leave it
/// less than the rounding of its kinetic energy.
const MIN_TAIT_ENTHALPY: f64 = 1e-4;

/// A gas beside a stretched liquid keeps this share of the liquid's π as its pressure. In f32 a trace's
/// energy underflows, and a pressure of zero is not admissible.
pub const MIN_CAVITY_PRESSURE: f64 = 1e-30;

/// The common pressure, and the change of α that brings both fluids to it.
#[derive(Clone, Copy)]
pub struct Relaxed<T> {
    pub pressure: T,
    pub d_alpha: T,
}

/// Each fluid's 1 − bρ.
#[inline(always)]
fn free_fractions<T: Real>(eos: &MixtureEos, alpha: T, mass: Pair<T>) -> Pair<T> {
    let filled = mass * Pair::<T>::of(&eos.covolume) / fractions(alpha).max(T::of(MIN_ALPHA));
    (Pair::splat(T::one()) - filled).max(T::of(MIN_FREE_FRACTION))
}

/// Each fluid's α (1 − bρ).
#[inline(always)]
fn free_volumes<T: Real>(eos: &MixtureEos, alpha: T, mass: Pair<T>) -> Pair<T> {
    if !eos.has_covolume {
        return fractions(alpha);
    }
    fractions(alpha) * free_fractions(eos, alpha, mass)
}

/// Each fluid's αρe, less its offset.
#[inline(always)]
pub fn excess_internal_energies<T: Real, const V: usize>(
    eos: &MixtureEos,
    state: &Mixture<T, V>,
) -> Pair<T> {
    let free = free_volumes(eos, state.alpha, state.mass);
    free * Pair::<T>::of(&eos.inverse_gruneisen) * state.pressure
}

/// Each fluid's α (ρe + p).
#[inline(always)]
pub fn partial_enthalpies<T: Real, const V: usize>(
    eos: &MixtureEos,
    state: &Mixture<T, V>,
) -> Pair<T> {
    if !eos.has_covolume {
        return state.alphas() * equilibrium::enthalpies(eos, state.pressure);
    }
    excess_internal_energies(eos, state)
        + energy_offsets(eos, state.alphas())
        + state.alphas() * state.pressure
}

/// The frozen sound speed, at which each fluid is compressed alike (Lei and Li, eq. 15).
#[inline(always)]
pub fn frozen_sound_speed<T: Real, const V: usize>(eos: &MixtureEos, state: &Mixture<T, V>) -> T {
    let mut moduli = eos.bulk_moduli(Pair::splat(state.pressure));
    if eos.has_covolume {
        moduli = moduli / free_fractions(eos, state.alpha, state.mass);
    }
    (state.alphas().dot(moduli) / state.density()).sqrt()
}

/// Each fluid's ρc², as in [`equilibrium::scaled_bulk_moduli`].
#[inline(always)]
pub fn scaled_phase_moduli<T: Real, const V: usize>(
    eos: &MixtureEos,
    state: &Mixture<T, V>,
) -> (T, Pair<T>) {
    let (scale, moduli) = equilibrium::scaled_bulk_moduli(eos, state.alpha, state.pressure);
    if !eos.has_covolume {
        return (scale, moduli);
    }
    (scale, moduli / free_fractions(eos, state.alpha, state.mass))
}

/// Whether the state has a real sound speed.
#[inline(always)]
pub fn is_admissible<T: Real, const V: usize>(eos: &MixtureEos, state: &Mixture<T, V>) -> T::Mask {
    let admissible = equilibrium::is_admissible(eos, state);
    if !eos.has_covolume {
        return admissible;
    }
    admissible & state.mass.dot(Pair::of(&eos.covolume)).below(T::one())
}

/// Each fluid's αρe at p = −π, the least that it can have, less its offset.
#[inline(always)]
pub fn min_internal_energies<T: Real>(eos: &MixtureEos, alpha: T) -> Pair<T> {
    let least = [0, 1].map(|k| -eos.p_inf[k] * eos.inverse_gruneisen[k]);
    fractions(alpha) * Pair::<T>::of(&least)
}

/// Instantaneous pressure relaxation (Lei and Li, eq. 61). The final pressure does the work. Unlike
/// the mean of the initial and final pressures, it keeps both fluids admissible however far a
/// liquid was stretched.
///
/// With aₖ = (γₖ − 1) αρe/γₖ and wₖ = α (1 − bρ)/γₖ, fluid k grows by (aₖ − wₖp)/(p + πₖ). These sum
/// to zero, which is a quadratic in x = p + π₁.
#[inline(always)]
pub fn relax_pressures<T: Real>(
    eos: &MixtureEos,
    alpha: T,
    mass: Pair<T>,
    internal: Pair<T>,
) -> Relaxed<T> {
    let free = free_volumes(eos, alpha, mass);
    let mixed = alpha.positive() & alpha.below(T::one());
    let has_mixed = !T::SKIPS_IDLE_WORK || T::any(mixed);
    let mut relaxed = Relaxed { pressure: T::zero(), d_alpha: T::zero() };
    if T::any(!mixed) {
        relaxed.pressure = internal.sum() / free.dot(Pair::of(&eos.inverse_gruneisen));
    }
    if !has_mixed {
        return relaxed;
    }
    let ([p_inf, _], gap) = (eos.p_inf, eos.p_inf[1] - eos.p_inf[0]);
    let a = internal * Pair::<T>::of(&eos.inverse_enthalpy_factor);
    let w = free * Pair::<T>::of(&eos.inverse_gamma);
    let (shifted, inverse) = (a + w * T::of(p_inf), T::one() / w.sum());
    // x² − 2hx − q = 0. Neither form of the root cancels.
    let h = (shifted.sum() - w[0] * gap) * inverse * 0.5;
    let q = shifted[0].max(T::zero()) * inverse * gap;
    let large_root = (h * h + q).sqrt() + h.abs();
    let x = T::select(h.negative(), q / large_root, large_root);
    let least = T::of(MIN_CAVITY_PRESSURE * gap);
    let x = T::select(x.below(least), least, x);
    let stiffness = w[0] * (x + gap) + w[1] * x;
    let d_alpha = ((a[0] * w[1] - a[1] * w[0]) / stiffness).only(mixed & stiffness.positive());
    // Between two liquids, x − π₁ would cancel.
    let pressure =
        if p_inf == 0.0 { x } else { above_vacuum((a.sum() + d_alpha * gap) * inverse, p_inf) };
    Relaxed { pressure: T::select(mixed, pressure, relaxed.pressure), d_alpha }
}

/// The energy that gives each Tait liquid the volume that its law demands at the relaxed pressure:
/// its enthalpy times the volume that it lacks. Repeated at each stage, this is Newton's method.
#[inline(always)]
pub fn tait_energy_deficits<T: Real>(
    eos: &MixtureEos,
    alpha: T,
    excess_mass: Pair<T>,
    relaxed: Relaxed<T>,
) -> Pair<T> {
    let excess_mass = plus_mass_offsets(eos, excess_mass, volumes_lost(relaxed.d_alpha));
    let alphas = fractions(alpha) - volumes_lost(relaxed.d_alpha);
    let enthalpies = equilibrium::enthalpies(eos, relaxed.pressure);
    let mut deficits = pair(T::zero(), T::zero());
    for k in 0..2 {
        if eos.is_tait(k) {
            let condensation = tait_condensation(eos, k, relaxed.pressure);
            let lack = (excess_mass[k] * (1.0 / eos.tait_density[k]) - alphas[k] * condensation)
                / (condensation + 1.0);
            // A longer step could take all of the liquid's energy.
            let most = alphas[k].max(T::zero()) * (0.5 * eos.inverse_gamma[k]);
            let deficit =
                (lack.clamped(-most, most) * enthalpies[k]).only(enthalpies[k].positive());
            let spare = enthalpies[k] - MIN_TAIT_ENTHALPY * eos.energy_offset[k];
            deficits[k] = deficit.max(-spare * most);
        }
    }
    deficits
}
