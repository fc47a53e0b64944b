//! The conserved variables of two fluids with one velocity and an energy each.

use super::mixture::{Mixture, has_valid_mass, internal_part};
use crate::eos::equilibrium;
use crate::eos::mixture::MixtureEos;
use crate::real::{Pair, Real, Vector, pair};
use crate::record::record;
use crate::riemann::shear::Friction;

record! {
    pub struct Phasic: 1 vectors {
        momentum: Vector<T, V>,
        /// αρ.
        mass: Pair<T>,
        /// αρE.
        energy: Pair<T>,
    }
}

impl<T: Real, const V: usize> Phasic<T, V> {
    #[inline(always)]
    pub fn conserved(eos: &MixtureEos, state: &Mixture<T, V>) -> Self {
        Self {
            momentum: state.velocity * state.density(),
            mass: state.mass,
            energy: equilibrium::total_energies(eos, state),
        }
    }

    /// Kreeft and Koren's eq. 48c.
    #[inline(always)]
    pub fn flux(eos: &MixtureEos, state: &Mixture<T, V>) -> Self {
        let normal = state.velocity[0];
        let mass = state.mass * normal;
        let momentum = state.velocity * mass.sum();
        let enthalpy = state.alphas() * equilibrium::enthalpies(eos, state.pressure);
        Self {
            momentum: momentum.with_normal(momentum[0] + state.pressure),
            mass,
            energy: enthalpy * normal + mass * state.specific_kinetic_energy(),
        }
    }

    #[inline(always)]
    pub fn velocity(&self) -> Vector<T, V> {
        self.momentum / self.mass.sum()
    }

    /// Each fluid's αρe.
    #[inline(always)]
    pub fn internal_energy(&self) -> Pair<T> {
        let kinetic = self.mass * (self.velocity().dot(self.velocity()) * 0.5);
        pair(internal_part(self.energy[0], kinetic[0]), internal_part(self.energy[1], kinetic[1]))
    }

    #[inline(always)]
    pub fn primitive(&self, eos: &MixtureEos) -> Mixture<T, V> {
        let (pressure, alpha) =
            equilibrium::pressure_and_alpha(eos, self.internal_energy().max(T::zero()));
        Mixture { velocity: self.velocity(), mass: self.mass.max(T::zero()), pressure, alpha }
    }

    /// Moves the energy `work` from the second fluid to the first.
    #[inline(always)]
    pub fn exchanged(self, work: T) -> Self {
        Self { energy: pair(self.energy[0] + work, self.energy[1] - work), ..self }
    }

    /// A flux with each fluid's share of the friction added.
    #[inline(always)]
    pub fn with_friction(self, friction: Friction<T, V>, shares: Pair<T>) -> Self {
        let momentum = self.momentum + friction.momentum * shares.sum();
        Self { momentum, energy: self.energy + shares * friction.energy, ..self }
    }

    /// Raises each fluid's internal energy to at least `min_energy`. The deficit comes from the
    /// other fluid, so total energy is conserved.
    #[inline(always)]
    pub fn with_energy_floor(self, min_energy: Pair<T>) -> Self {
        let surplus = self.internal_energy() - min_energy;
        self.exchanged(surplus[1].min(T::zero()) - surplus[0].min(T::zero()))
    }

    #[inline(always)]
    pub fn is_physical(&self, eos: &MixtureEos, cell: &Mixture<T, V>) -> T::Mask {
        has_valid_mass(self.mass)
            & self.internal_energy().sum().positive()
            & equilibrium::is_admissible(eos, cell)
    }
}

impl<const V: usize> Phasic<f64, V> {
    /// Faster along `axis` by `change`, with the same internal energies.
    pub fn accelerated(mut self, axis: usize, change: f64) -> Self {
        self.energy = self.energy + self.mass * (change * (self.velocity()[axis] + 0.5 * change));
        self.momentum[axis] += self.mass.sum() * change;
        self
    }
}
