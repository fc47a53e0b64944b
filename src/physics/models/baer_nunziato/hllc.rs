//! An HLLC solver that keeps the jump conditions where α jumps, after Tokareva and Toro (J. Comput.
//! Phys. 229, 2010). [`super::contact`] has its waves.
//!
//! A trace has the other fluid's sound speed and impedance here, so a fluid may vanish.

use super::contact::{Contact, linear_contact, nonlinear_contact};
use super::phases::{
    Face, Phases, State, phase_conserved, select_each, sound_speeds, swapped, traces,
};
use crate::eos::mixture::MixtureEos;
use crate::real::{Pair, Real, Vector, fractions, pair};
use crate::record::Record;

/// Each fluid's outer wave on one side.
#[derive(Clone, Copy)]
struct Waves<T> {
    /// Relative to the fluid ahead, and outward.
    speed: Pair<T>,
    density: Pair<T>,
}

impl<T: Real> Waves<T> {
    /// For waves that slow each fluid's approach to the face by about `impact`.
    #[inline(always)]
    fn new<const V: usize>(eos: &MixtureEos, side: &Phases<T, V>, impact: Pair<T>) -> Self {
        let is_trace = traces(side.alpha);
        let speed =
            sound_speeds(eos, side) + eos.fundamental_derivatives::<T>() * impact.max(T::zero());
        Self {
            speed: select_each(is_trace, swapped(speed), speed),
            density: select_each(is_trace, swapped(side.density), side.density),
        }
    }

    #[inline(always)]
    fn impedance(&self) -> Pair<T> {
        self.density * self.speed
    }
}

/// Each fluid's velocity behind its left and its right wave.
#[inline(always)]
fn star_velocities<T: Real>(contact: &Contact<T, 1>) -> [Pair<T>; 2] {
    [pair(contact.velocity, contact.second[0]), pair(contact.velocity, contact.second[1])]
}

/// Also returns a mask of where the face is valid. Where the jump in α `is_weak`, the linear jump
/// conditions serve if the full ones have no subsonic solution.
#[inline(always)]
pub fn hllc_face<T: Real, const V: usize>(
    eos: &MixtureEos,
    left: &Phases<T, V>,
    right: &Phases<T, V>,
    is_weak: T::Mask,
    live: T::Mask,
) -> (Face<T, V>, T::Mask) {
    let sides = [left.to_1d(), right.to_1d()];
    let sound = [Waves::new(eos, left, Pair::zero()), Waves::new(eos, right, Pair::zero())];
    let guess = linear_contact(&sides[0], &sides[1], [sound[0].impedance(), sound[1].impedance()]);
    let [behind_left, behind_right] = star_velocities(&guess);
    let waves = [
        Waves::new(eos, left, left.normal() - behind_left),
        Waves::new(eos, right, behind_right - right.normal()),
    ];
    let impedance = [waves[0].impedance(), waves[1].impedance()];
    let mut contact = linear_contact(&sides[0], &sides[1], impedance);

    let slip = contact.second - contact.velocity;
    let head = (slip[0] * slip[0] - slip[1] * slip[1]).abs();
    let is_nonlinear = head.above(waves[0].speed[1] * waves[1].speed[1] * T::EPSILON)
        & (right.alpha - left.alpha).abs().positive()
        & !(traces(left.alpha)[1] | traces(right.alpha)[1])
        & live;
    let mut is_valid = !is_nonlinear;
    if T::any(is_nonlinear) {
        let (found, is_solved) = T::outlined(
            #[inline(always)]
            move || nonlinear_contact(eos, sides, impedance, contact, is_nonlinear),
        );
        contact = Contact::select(is_solved, found, contact);
        is_valid = is_valid | is_solved | is_weak;
    }

    let [behind_left, behind_right] = star_velocities(&contact);
    let (room_left, room_right) = (
        waves[0].speed + (behind_left - left.normal()),
        waves[1].speed + (right.normal() - behind_right),
    );
    let least = room_left[0].min(room_left[1]).min(room_right[0].min(room_right[1]));
    let alpha = T::select(contact.velocity.positive(), left.alpha, right.alpha);
    let face = Face {
        flux: flux_on_face(eos, [left, right], waves, &contact).scaled(fractions(alpha)),
        alpha,
        sides: pair(left.alpha, right.alpha),
        velocity: contact.velocity,
        pressure: contact.pressure,
    };
    (face, is_valid & least.positive())
}

/// Each fluid's flux through a unit area of its own.
#[inline(always)]
fn flux_on_face<T: Real, const V: usize>(
    eos: &MixtureEos,
    [left, right]: [&Phases<T, V>; 2],
    waves: [Waves<T>; 2],
    contact: &Contact<T, 1>,
) -> State<T, V> {
    let [behind_left, behind_right] = star_velocities(contact);
    let (z_left, z_right) = (waves[0].impedance(), waves[1].impedance());
    let star_left = left.pressure - z_left * (behind_left - left.normal());
    let star_right = right.pressure + z_right * (behind_right - right.normal());
    // The face lies on one side of the jump in α, and each fluid there has come from one side.
    let is_left = contact.velocity.positive();
    let velocity = Pair::select(is_left, behind_left, behind_right);
    let pressure = Pair::select(is_left, star_left, star_right);
    let from_left = [is_left, velocity[1].positive()];

    let outer = Phases {
        velocity: [
            Vector::select(from_left[0], left.velocity[0], right.velocity[0]),
            Vector::select(from_left[1], left.velocity[1], right.velocity[1]),
        ],
        density: select_each(from_left, left.density, right.density),
        pressure: select_each(from_left, left.pressure, right.pressure),
        alpha: left.alpha,
    };
    let (held, normal) = (phase_conserved(eos, &outer), outer.normal());
    let speed = select_each(from_left, waves[0].speed * -T::one(), waves[1].speed);
    let behind = select_each(from_left, behind_left, behind_right);
    let star_pressure = select_each(from_left, star_left, star_right);
    let mut state = held.scaled(speed / (speed + (normal - behind)));
    state.energy = state.energy
        + (star_pressure * behind - outer.pressure * normal) / (speed + (normal - behind));

    // A second fluid that has crossed the jump keeps its total enthalpy in the jump's frame.
    let has_crossed = (is_left & !from_left[1]) | (!is_left & from_left[1]);
    let compression = T::select(has_crossed, contact.compression, T::one());
    state = state.scaled(pair(T::one(), compression));
    state.energy[1] = state.energy[1]
        + (star_pressure[1] * compression - pressure[1])
        + state.mass[1] * contact.velocity * (velocity[1] - behind[1]);
    for k in 0..2 {
        state.momentum[k][0] = state.mass[k] * velocity[k];
    }

    let (star_flux, outer_flux) =
        (state.euler_flux(velocity, pressure), held.euler_flux(normal, outer.pressure));
    let outrun = (normal + speed) * speed;
    let kept = pair(T::one().only(outrun[0].positive()), T::one().only(outrun[1].positive()));
    star_flux.scaled(kept).plus(outer_flux.scaled(Pair::splat(T::one()) - kept))
}
