//! The HLLC solver of Toro, Spruce and Speares, for fluids at one pressure and one velocity.
//!
//! ```text
//!     left  ╲ S_L   left star  │ S*  right star   ╱ S_R   right
//! ```
//!
//! An acoustic wave compresses all that it passes by χ = (S − u)/(S − S*), and leaves α alone.

use crate::real::{Pair, Real, Vector};
use crate::reconstruction::mixture::Mixture;
use crate::record::{Record, record};

record! {
    pub struct Side {
        state: Mixture<T, V>,
        sound_speed: T,
    }
}

/// The speeds of the three waves.
#[derive(Clone, Copy)]
pub struct Fan<T> {
    pub left: T,
    pub contact: T,
    pub right: T,
}

/// What crosses a face, and the state upwind of its contact.
pub struct Crossing<T, const V: usize> {
    pub upwind: Mixture<T, V>,
    pub mass: Pair<T>,
    pub momentum: Vector<T, V>,
    pub star_pressure: T,
    /// The volume of the upwind state that crosses in unit time.
    carried: T,
    /// The acoustic wave's work on each unit of the upwind state's mass.
    work: T,
}

impl<T: Real> Fan<T> {
    /// With Davis's bounds for the acoustic waves.
    #[inline(always)]
    pub fn between<const V: usize>(left: &Side<T, V>, right: &Side<T, V>) -> Self {
        let (a, b) = (&left.state, &right.state);
        let (u_a, u_b) = (a.velocity[0], b.velocity[0]);
        let slowest = (u_a - left.sound_speed).min(u_b - right.sound_speed);
        let fastest = (u_a + left.sound_speed).max(u_b + right.sound_speed);
        let (z_a, z_b) = (a.density() * (u_a - slowest), b.density() * (fastest - u_b));
        let contact = ((z_a * u_a + z_b * u_b) + (a.pressure - b.pressure)) / (z_a + z_b);
        Self { left: slowest, contact, right: fastest }
    }

    #[inline(always)]
    pub fn crossing<const V: usize>(
        &self,
        left: &Mixture<T, V>,
        right: &Mixture<T, V>,
    ) -> Crossing<T, V> {
        let rightward = self.contact.positive();
        let upwind = Mixture::select(rightward, *left, *right);
        let speed = T::select(rightward, self.left, self.right);
        let normal = upwind.velocity[0];
        // S (χ − 1), or zero if the flow sweeps the wave across the face.
        let upstream = T::select(rightward, speed.min(T::zero()), speed.max(T::zero()));
        let gain = (self.contact - normal) * (upstream / (speed - self.contact));
        let carried = normal + gain;
        let density = upwind.density();
        let push = density * (normal * normal + gain * speed) + upwind.pressure;
        Crossing {
            upwind,
            mass: upwind.mass * carried,
            momentum: (upwind.velocity * (density * carried)).with_normal(push),
            star_pressure: upwind.pressure + density * ((speed - normal) * (self.contact - normal)),
            carried,
            work: gain * self.contact * (speed - normal),
        }
    }
}

impl<T: Real, const V: usize> Crossing<T, V> {
    /// Each fluid's flux of energy, from its α(ρe + p) upwind.
    #[inline(always)]
    pub fn energies(&self, enthalpies: Pair<T>) -> Pair<T> {
        let per_mass = self.upwind.specific_kinetic_energy() * self.carried + self.work;
        enthalpies * self.carried + self.upwind.mass * per_mass
    }
}

/// The speed that Rusanov's flux damps with.
#[inline(always)]
pub fn fastest_signal<T: Real, const V: usize>(left: &Side<T, V>, right: &Side<T, V>) -> T {
    (left.state.velocity[0].abs() + left.sound_speed)
        .max(right.state.velocity[0].abs() + right.sound_speed)
}

/// The change of α = `alpha` under ∂tα + u·∇α = 0, from each face's flux of α and its velocity.
#[inline(always)]
pub fn advection<T: Real>(alpha: T, [lower, upper]: [[T; 2]; 2]) -> T {
    (lower[0] - alpha * lower[1]) - (upper[0] - alpha * upper[1])
}
