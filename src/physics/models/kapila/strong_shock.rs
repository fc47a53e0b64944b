//! The flux for strong shocks.
//!
//! Osher's paths are isentropes, and a strong shock is far from one: from about Mach 12 its star
//! pressure is too high by orders of magnitude. There the HLLC flux takes over.

use super::face::Face;
use super::face_state::FaceState;
use crate::eos::equilibrium;
use crate::eos::mixture::MixtureEos;
use crate::real::Real;
use crate::riemann::hllc::{RiemannState, contact_jump, hllc_flux, wave_speeds};
use crate::variables::phasic::Phasic as State;

/// HLLC's weight rises from zero at this Δρ/ρ of the linearised problem, to one at twice that.
const STRONG_STRAIN: f64 = 0.5;

/// The width of [`share_across`]'s ramp, in Mach number.
const SONIC_RAMP: f64 = 0.1;

#[inline(always)]
pub fn hllc_weight<T: Real>(compression: T) -> T {
    (compression * (1.0 / STRONG_STRAIN) - 1.0).clamped(T::zero(), T::one())
}

/// With Wood's sound speed. The contact carries the first two terms of W, and each acoustic wave
/// its own p φ Δu. Also returns the star pressure.
#[inline(always)]
pub fn hllc_face<T: Real, const V: usize>(
    eos: &MixtureEos,
    left: &FaceState<T, V>,
    right: &FaceState<T, V>,
) -> (Face<T, V>, T) {
    let (a, b) = (&left.state, &right.state);
    let speeds = wave_speeds(
        &RiemannState { state: *a, sound_speed: left.sound_speed() },
        &RiemannState { state: *b, sound_speed: right.sound_speed() },
    );
    let hllc = hllc_flux(&speeds, a, b);
    let enthalpies = hllc.upwind.alphas() * equilibrium::enthalpies(eos, hllc.upwind.pressure);
    let contact = speeds.contact * contact_jump(a, b, hllc.star_pressure);
    let left_work = hllc.star_pressure * left.phi * (speeds.contact - a.velocity[0]);
    let right_work = hllc.star_pressure * right.phi * (b.velocity[0] - speeds.contact);
    let left_across = left_work * share_across(speeds.left, speeds.contact - speeds.left);
    let right_across = right_work * share_across(-speeds.right, speeds.right - speeds.contact);
    let to_right =
        left_across + contact.only(speeds.contact.positive()) + (right_work - right_across);
    let to_left =
        (left_work - left_across) + contact.only(!speeds.contact.positive()) + right_across;
    let energy = hllc.energy_fluxes(enthalpies);
    let flux = State { momentum: hllc.momentum, mass: hllc.mass, energy };
    (Face { flux, to_left, to_right }, hllc.star_pressure)
}

/// How much of an acoustic wave's work crosses the face, when the flow sweeps the wave over it at
/// `speed`. A ramp keeps rounding from deciding where the work of a standing shock goes.
#[inline(always)]
fn share_across<T: Real>(speed: T, speed_in_fluid: T) -> T {
    (speed / (speed_in_fluid.abs() * SONIC_RAMP)).clamped(T::zero(), T::one())
}
