//! The primitive variables of two fluids at one pressure and one velocity.

use crate::eos::mixture::MixtureEos;
use crate::eos::offsets::{OFFSET_ROUNDINGS, plus_mass_offsets};
use crate::point::{Observed, Point};
use crate::real::{Pair, Real, Vector, fractions, pair};
use crate::record::record;

record! {
    pub struct Mixture: 1 vectors {
        velocity: Vector<T, V>,
        /// α₁ρ₁ and α₂ρ₂.
        mass: Pair<T>,
        pressure: T,
        /// The first fluid's volume fraction.
        alpha: T,
    }
}

/// A fluid's mass may be negative by this fraction of the cell's mass before the cell is
/// unphysical. It is about 8 ε in f32, so a vanishing trace is not an error. The negative mass
/// stays in the state, so mass is conserved.
pub const NEGATIVE_MASS_TOLERANCE: f64 = 1e-6;

/// How many ε of the kinetic energy the rounding errors of an internal energy come to.
const KINETIC_ROUNDINGS: f64 = 8.0;

/// A smaller volume fraction counts as none. Its products would leave the range of f32.
pub const MIN_ALPHA: f64 = 1e-20;

impl<T: Real, const V: usize> Mixture<T, V> {
    #[inline(always)]
    pub fn density(&self) -> T {
        self.mass.sum()
    }

    #[inline(always)]
    pub fn alphas(&self) -> Pair<T> {
        fractions(self.alpha)
    }

    /// β, the first fluid's.
    #[inline(always)]
    pub fn mass_fraction(&self) -> T {
        self.mass[0] / self.density()
    }

    /// ½|u|².
    #[inline(always)]
    pub fn specific_kinetic_energy(&self) -> T {
        self.velocity.dot(self.velocity) * 0.5
    }

    #[inline(always)]
    pub fn signal_speeds(&self, sound_speed: T) -> [T; 3] {
        let speeds = self.velocity.abs() + sound_speed;
        [speeds[0], speeds[1], speeds[V - 1]]
    }
}

impl<const V: usize> Mixture<f64, V> {
    pub fn from_point(point: &Point) -> Self {
        let point = point.two_fluids();
        Self {
            velocity: Vector::of(&point.velocity()),
            mass: pair(point.0[0].mass(), point.0[1].mass()),
            pressure: point.pressure(),
            alpha: point.0[0].alpha,
        }
    }

    /// `mass` is the stored one, even if negative, so that totals add up.
    #[inline(always)]
    pub fn observed(&self, mass: Pair<f64>, energy: f64) -> Observed {
        let velocity = [self.velocity.in_space(); 2];
        Observed::of_two_fluids(mass.0, self.alpha, velocity, [self.pressure; 2], energy)
    }
}

/// The total energy less the kinetic. Within a few roundings of zero it has no sign, and is taken as
/// positive, so that a stream of any Mach number keeps a pressure.
#[inline(always)]
pub fn internal_part<T: Real>(total: T, kinetic: T) -> T {
    let (internal, noise) = (total - kinetic, kinetic * (KINETIC_ROUNDINGS * T::EPSILON));
    T::select(internal.abs().below(noise), noise, internal)
}

#[inline(always)]
pub fn has_valid_mass<T: Real>(mass: Pair<T>) -> T::Mask {
    let density = mass.sum();
    density.positive() & mass[0].min(mass[1]).at_least(density * -NEGATIVE_MASS_TOLERANCE)
}

/// The same for masses that were stored less their offsets, and so carry the rounding of α too.
#[inline(always)]
pub fn has_valid_excess_mass<T: Real>(eos: &MixtureEos, excess: Pair<T>, alpha: T) -> T::Mask {
    let slack = plus_mass_offsets(eos, excess, Pair::splat(T::of(OFFSET_ROUNDINGS * T::EPSILON)));
    has_valid_mass(plus_mass_offsets(eos, slack, fractions(alpha)))
}
