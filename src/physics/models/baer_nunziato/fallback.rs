//! The fallback flux, for faces that the paper's solvers cannot take: a large jump in α, resonance
//! or a vacuum.
//!
//! ```text
//!     fluid 1  │  fluid 1     Rusanov's flux where a fluid faces itself
//!     fluid 1  ├─────────
//!     ─────────┤  fluid 2     the gap between the two α: an interface, which exchanges force and work
//!     fluid 2  │  fluid 2
//! ```
//!
//! A fluid's flux is proportional to its own α on either side, so the fluid may vanish. Where α is
//! smooth the interface has the velocity u₁ and the pressure p₂, which is consistent with eq. 1.

use super::contact::{Contact, linear_contact, weights};
use super::phases::{
    Face, Phases, Phases1d, State, max_wave_speeds, phase_conserved, select_each, shared_area,
    swapped, traces,
};
use crate::eos::mixture::MixtureEos;
use crate::eos::separate;
use crate::real::{Pair, Real, fractions, pair};
use crate::record::Record;

/// Each fluid's impedance at the mean of both sides. One that is absent has the other's.
#[inline(always)]
fn mean_impedance<T: Real>(eos: &MixtureEos, left: &Phases1d<T>, right: &Phases1d<T>) -> Pair<T> {
    let (a, b) = (weights(left.alpha), weights(right.alpha));
    let mass = a * left.density + b * right.density;
    let modulus = a * eos.bulk_moduli(left.pressure) + b * eos.bulk_moduli(right.pressure);
    let own = pair((mass[0] * modulus[0]).sqrt(), (mass[1] * modulus[1]).sqrt()) / (a + b);
    let (on_left, on_right) = (traces(left.alpha), traces(right.alpha));
    select_each([on_left[0] & on_right[0], on_left[1] & on_right[1]], swapped(own), own)
}

/// Where `diffuse_jump` is set, the jump in α gets dissipation at the slip velocity. A sharp jump
/// would choke the second fluid, which passes through without loss in eq. 1.
#[inline(always)]
pub fn fallback_face<T: Real, const V: usize>(
    eos: &MixtureEos,
    left: &Phases<T, V>,
    right: &Phases<T, V>,
    diffuse_jump: T::Mask,
) -> Face<T, V> {
    let speeds = max_wave_speeds(eos, &left.to_1d(), &right.to_1d());
    let fastest = speeds[0].max(speeds[1]);
    let impedance = mean_impedance(eos, &left.to_1d(), &right.to_1d());
    let Contact { velocity, pressure, .. } =
        linear_contact(&left.to_1d(), &right.to_1d(), [impedance; 2]);
    let velocity = velocity.clamped(-fastest, fastest);
    let pressure = pressure.max(separate::min_common_pressure(eos));

    let (a, b) = (phase_conserved(eos, left), phase_conserved(eos, right));
    let fluxes = a
        .euler_flux(left.normal(), left.pressure)
        .plus(b.euler_flux(right.normal(), right.pressure));
    let rusanov = fluxes.minus(b.minus(a).scaled(speeds)).times(T::of(0.5));
    let shared = shared_area(left.alpha, right.alpha);

    let from_left = velocity.positive();
    let alpha = T::select(from_left, left.alpha, right.alpha);
    let interface_flux =
        State::select(from_left, a, b).euler_flux(Pair::splat(velocity), Pair::splat(pressure));
    let flux = rusanov.scaled(shared).plus(interface_flux.scaled(fractions(alpha) - shared));
    let (on_left, on_right) = (left.normal(), right.normal());
    let slip = (on_left[1] - on_left[0]).abs().max((on_right[1] - on_right[0]).abs());
    let jump = b.scaled(fractions(right.alpha)).minus(a.scaled(fractions(left.alpha)));
    let flux = flux.minus(jump.times(slip.min(fastest).only(diffuse_jump) * 0.5));
    Face { flux, alpha, sides: pair(left.alpha, right.alpha), velocity, pressure }
}
