//! The Riemann problem of the reduced five equations.
//!
//! A shock keeps each fluid on its own Hugoniot (Saurel et al., Shock Waves 16, 2007), and is solved
//! exactly. An expansion is one acoustic wave, as in Murrone and Guillard's solver.

use crate::eos::equilibrium::secant_compressibilities;
use crate::eos::mixture::MixtureEos;
use crate::real::{Pair, Real, pair};
use crate::riemann::exact::acoustic;
use crate::riemann::hllc::WaveSpeeds;
use crate::variables::mixture::Mixture;

/// Each iteration halves the logarithm of the error, so Mach 1e6 takes about ten.
const MAX_ITERATIONS: usize = 20;

#[derive(Clone, Copy)]
pub struct Star<T> {
    pub speeds: WaveSpeeds<T>,
    pub pressure: T,
    /// The rise of α across the left and the right wave.
    pub d_alpha: Pair<T>,
}

/// The wave that raises one side's pressure by some amount.
struct Wave<T> {
    /// Relative to the fluid ahead.
    speed: T,
    mass_flux: T,
    /// The derivative of the jump in velocity by that in pressure.
    slope: T,
    d_alpha: T,
}

#[inline(always)]
fn wave<T: Real, const V: usize>(eos: &MixtureEos, ahead: &Mixture<T, V>, rise: T) -> Wave<T> {
    let own = secant_compressibilities(eos, ahead.alpha, ahead.pressure, rise);
    let (alphas, strains) = (ahead.alphas(), own * rise);
    let compressibility = alphas.dot(own);
    let speed = T::one() / (ahead.density() * compressibility).sqrt();
    let mass_flux = ahead.density() * speed;
    let stiffening =
        (alphas * own).dot(eos.fundamental_derivatives::<T>() * strains.max(T::zero()));
    Wave {
        speed,
        mass_flux,
        slope: (T::one() - stiffening * 0.5 / compressibility) / mass_flux,
        d_alpha: alphas[0] * alphas[1] * (strains[1] - strains[0])
            / (T::one() - alphas.dot(strains)),
    }
}

/// Wood's (eq. 30).
#[inline(always)]
pub fn sound_speed<T: Real, const V: usize>(eos: &MixtureEos, state: &Mixture<T, V>) -> T {
    wave(eos, state, T::zero()).speed
}

/// The ω of Dα/Dt = ω ∇·u (eq. 27).
#[inline(always)]
pub fn omega<T: Real, const V: usize>(eos: &MixtureEos, state: &Mixture<T, V>) -> T {
    let own = secant_compressibilities(eos, state.alpha, state.pressure, T::zero());
    state.alpha * (T::one() - state.alpha) * (own[0] - own[1]) / state.alphas().dot(own)
}

/// The jumps in velocity are concave in p, so Newton's method rises to the root from the acoustic
/// pressure. The star state is built from the last mass fluxes, so any iterate conserves.
#[inline(always)]
pub fn solve<T: Real, const V: usize>(
    eos: &MixtureEos,
    left: &Mixture<T, V>,
    right: &Mixture<T, V>,
    live: T::Mask,
) -> Star<T> {
    let (velocities, pressures) =
        ([left.velocity[0], right.velocity[0]], [left.pressure, right.pressure]);
    let (mut a, mut b) = (wave(eos, left, T::zero()), wave(eos, right, T::zero()));
    let [_, mut pressure] = acoustic(velocities, pressures, [a.mass_flux, b.mass_flux]);
    let mut active = live;
    for _ in 0..MAX_ITERATIONS {
        let (rise_a, rise_b) = (pressure - left.pressure, pressure - right.pressure);
        (a, b) = (wave(eos, left, rise_a), wave(eos, right, rise_b));
        let gap = (velocities[0] - velocities[1]) - (rise_a / a.mass_flux + rise_b / b.mass_flux);
        let step = gap / (a.slope + b.slope);
        let scale = (a.mass_flux * a.speed).min(b.mass_flux * b.speed);
        active = active & step.above(scale * (4.0 * T::EPSILON));
        if !T::any(active) {
            break;
        }
        pressure = pressure + step.only(active);
    }
    let [contact, pressure] = acoustic(velocities, pressures, [a.mass_flux, b.mass_flux]);
    let speeds =
        WaveSpeeds { left: velocities[0] - a.speed, contact, right: velocities[1] + b.speed };
    Star { speeds, pressure, d_alpha: pair(a.d_alpha, b.d_alpha) }
}
