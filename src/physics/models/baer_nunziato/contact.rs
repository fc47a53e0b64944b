//! The jump conditions at the contact where α jumps, between each fluid's two outer waves.
//!
//! ```text
//!   fluid 1   left ── wave ── star ─────── ║ ─────── star ── wave ── right
//!   fluid 2   left ── wave ── star ─────── ║ ── crossed ── star ── wave ── right
//! ```
//!
//! Each outer wave has Δp = ±Z Δu, with a given impedance Z. The contact moves at u₁. Fluid 2 crosses
//! it at the slip w = u₂ − u₁, and keeps its entropy, α₂ρ₂w and h₂ + w²/2. The total flux of momentum
//! is kept too (Schwendeman, Wahle and Kapila, J. Comput. Phys. 212, 2006).

use super::phases::Phases1d;
use crate::eos::mixture::MixtureEos;
use crate::eos::separate;
use crate::real::{Pair, Real, fractions, pair};
use crate::record::{Record, record};

/// Added to each α, to avert 0/0. It is far below any trace that f32 can tell from pure.
const MIN_WEIGHT: f64 = 1e-12;

/// Newton's method takes up to five below Mach 0.9.
const MAX_ITERATIONS: usize = 10;

/// A last step of at most this many sound speeds counts as converged.
const MAX_LAST_STEP: f64 = 1e-3;

record! {
    pub struct Contact {
        /// u₁.
        velocity: T,
        /// The mean of p₂ over the jump in α, which is the force between the fluids.
        pressure: T,
        /// u₂ just left and just right of the jump.
        second: Pair<T>,
        /// ρ₂ where it leaves the jump, over that where it enters.
        compression: T,
    }
}

/// The solution at small slip, where p₂ and ρ₂ do not jump. `impedance` is that of the left and the
/// right waves.
#[inline(always)]
pub fn linear_contact<T: Real>(
    left: &Phases1d<T>,
    right: &Phases1d<T>,
    [z_a, z_b]: [Pair<T>; 2],
) -> Contact<T, 1> {
    let [a, b] = [weights(left.alpha), weights(right.alpha)];
    // About the means, so that f32 loses nothing to a large pressure or speed.
    let u = (left.normal()[0] + right.normal()[0]) * 0.5;
    let p = (left.pressure[1] + right.pressure[1]) * 0.5;
    let forward = a * (left.pressure - p + z_a * (left.normal() - u));
    let backward = b * (right.pressure - p - z_b * (right.normal() - u));
    let (force, flow) = (forward[0] - backward[0], forward[1] / z_a[1] + backward[1] / z_b[1]);
    let (impedance, admittance) = (a[0] * z_a[0] + b[0] * z_b[0], a[1] / z_a[1] + b[1] / z_b[1]);
    let d_alpha = right.alpha - left.alpha;
    let determinant = impedance * admittance + d_alpha * d_alpha;
    let dp = (flow * impedance - d_alpha * force) / determinant;
    Contact {
        velocity: u + (force * admittance + d_alpha * flow) / determinant,
        pressure: p + dp,
        second: pair(
            left.normal()[1] - (p - left.pressure[1] + dp) / z_a[1],
            right.normal()[1] + (p - right.pressure[1] + dp) / z_b[1],
        ),
        compression: T::one(),
    }
}

/// Each fluid's α, kept above zero.
#[inline(always)]
pub fn weights<T: Real>(alpha: T) -> Pair<T> {
    fractions(alpha) + T::of(MIN_WEIGHT)
}

#[inline(always)]
fn mirrored<T: Real>(state: &Phases1d<T>) -> Phases1d<T> {
    Phases1d::new(state.density, state.normal() * -T::one(), state.pressure, state.alpha)
}

impl<T: Real> Contact<T, 1> {
    #[inline(always)]
    fn mirrored(self) -> Self {
        Self { velocity: -self.velocity, second: pair(-self.second[1], -self.second[0]), ..self }
    }
}

/// The full jump conditions from the `linear` solution, and a mask of where a subsonic one was found.
#[inline(always)]
pub fn nonlinear_contact<T: Real>(
    eos: &MixtureEos,
    [left, right]: [Phases1d<T>; 2],
    [z_a, z_b]: [Pair<T>; 2],
    linear: Contact<T, 1>,
    active: T::Mask,
) -> (Contact<T, 1>, T::Mask) {
    let rightward = linear.second.sum().above(linear.velocity * 2.0);
    let sides = [
        Phases1d::select(rightward, left, mirrored(&right)),
        Phases1d::select(rightward, right, mirrored(&left)),
    ];
    let impedance = [Pair::select(rightward, z_a, z_b), Pair::select(rightward, z_b, z_a)];
    let start = Contact::select(rightward, linear, linear.mirrored());
    let (found, is_valid) = newton(eos, sides, impedance, start, active);
    (Contact::select(rightward, found, found.mirrored()), is_valid)
}

/// For a second fluid that crosses from left to right. The unknowns are u₁ and both u₂.
#[inline(always)]
fn newton<T: Real>(
    eos: &MixtureEos,
    [left, right]: [Phases1d<T>; 2],
    [z_a, z_b]: [Pair<T>; 2],
    mut contact: Contact<T, 1>,
    mut active: T::Mask,
) -> (Contact<T, 1>, T::Mask) {
    let (a, b, d_alpha) = (fractions(left.alpha), fractions(right.alpha), right.alpha - left.alpha);
    let (z, inertia) = (pair(-z_a[1], z_b[1]), a[0] * z_a[0] + b[0] * z_b[0]);
    let outer = pair(left.normal()[1], right.normal()[1]);
    let mut is_valid = T::mask(false);
    for _ in 0..MAX_ITERATIONS {
        let Contact { velocity, second, .. } = contact;
        let (slip, pressure) =
            (second - velocity, pair(left.pressure[1], right.pressure[1]) + z * (second - outer));
        let moduli = pair(
            eos.bulk_moduli(Pair::splat(pressure[0]))[1],
            eos.bulk_moduli(Pair::splat(pressure[1]))[1],
        );
        let density = T::one() / (T::one() / left.density[1] + (second[0] - outer[0]) / z_a[1]);
        let rise = pressure[1] - pressure[0];
        let [compression, mean_volume] = separate::second_isentrope(eos, pressure[0], rise);
        // Where in `rise` the mean over α lies, by the balance of the second fluid's momentum.
        let above = slip[0] * (slip.sum() - compression * mean_volume * slip[1] * 2.0);
        let below = slip.sum() * (slip[0] - compression * slip[1]);
        let share = (above / below).clamped(T::zero(), T::one());
        let share = T::select(below.abs().positive(), share, T::of(0.5));
        let force = pressure[0] + rise * share;

        // Each residual, and its derivatives by the two u₂. That by u₁ is eliminated.
        let excess = pair(
            left.pressure[0] - force - z_a[0] * (velocity - left.normal()[0]),
            right.pressure[0] - force + z_b[0] * (velocity - right.normal()[0]),
        );
        let shift = (a[0] * excess[0] - b[0] * excess[1]) / inertia;
        let shift_by = z * pair(T::one() - share, share) * (d_alpha / inertia);
        let areas = pair(a[1], -b[1] * compression);
        let mass = areas.dot(slip) - areas.sum() * shift;
        let mass_by =
            areas - shift_by * areas.sum() + pair(-z[0], z[1]) / moduli * (areas[1] * slip[1]);
        let momenta = pair(-slip[0], slip[1]) * density;
        let energy = rise * mean_volume + momenta.sum() * (slip.sum() * 0.5 - shift);
        let energy_by = momenta - shift_by * momenta.sum() + pair(-z[0], z[1] / compression);
        let determinant = mass_by[0] * energy_by[1] - mass_by[1] * energy_by[0];
        let step = pair(
            energy * mass_by[1] - mass * energy_by[1],
            mass * energy_by[0] - energy * mass_by[0],
        ) / determinant;
        let d_velocity = shift + shift_by.dot(step);

        // The force and the compression follow the step to first order.
        let d_pressure = z * step;
        let strain = d_pressure / moduli;
        let next = Contact {
            velocity: velocity + d_velocity,
            pressure: force + d_pressure.dot(pair(T::one() - share, share)),
            second: second + step,
            compression: compression * (strain[1] - strain[0] + 1.0),
        };
        let squares = moduli / pair(density, density * compression);
        let is_subsonic =
            (slip[0] * slip[0]).below(squares[0]) & (slip[1] * slip[1]).below(squares[1]);
        let length = (step.abs().sum() + d_velocity.abs()) / squares[0].sqrt();
        let is_admissible = moduli[0].min(moduli[1]).positive() & density.positive();
        let has_converged = is_admissible & is_subsonic & length.below(T::of(MAX_LAST_STEP));
        is_valid = (active & has_converged) | (!active & is_valid);
        contact = Contact::select(active, next, contact);
        active = active & is_admissible & length.above(T::of(T::EPSILON.sqrt())) & length.finite();
        if !T::any(active) {
            break;
        }
    }
    (contact, is_valid)
}
