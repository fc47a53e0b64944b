//! The conserved values of two stiffened gases that each have their own energy.

use crate::eos::stiffened::Gases;
use crate::real::{Pair, Real, Vector, pair};
use crate::reconstruction::mixture::{Holds, Mixture, has_mass};
use crate::record::record;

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
    pub fn conserved(gases: &Gases, state: &Mixture<T, V>) -> Self {
        Self {
            momentum: state.velocity * state.density(),
            mass: state.mass,
            energy: gases.energies(state),
        }
    }

    /// Kreeft and Koren's eq. 48c.
    #[inline(always)]
    pub fn flux(gases: &Gases, state: &Mixture<T, V>) -> Self {
        let normal = state.velocity[0];
        let mass = state.mass * normal;
        let momentum = state.velocity * mass.sum();
        let enthalpy = state.alphas() * gases.enthalpies(state.pressure);
        Self {
            momentum: momentum.with_normal(momentum[0] + state.pressure),
            mass,
            energy: enthalpy * normal + mass * state.specific_kinetic_energy(),
        }
    }

    #[inline(always)]
    fn velocity(&self) -> Vector<T, V> {
        self.momentum / self.mass.sum()
    }

    /// Each fluid's αρe.
    #[inline(always)]
    pub fn internal_energy(&self) -> Pair<T> {
        self.energy - self.mass * (self.velocity().dot(self.velocity()) * 0.5)
    }

    #[inline(always)]
    pub fn primitive(&self, gases: &Gases) -> Mixture<T, V> {
        let (pressure, alpha) = gases.equilibrium(self.internal_energy().max(T::zero()));
        Mixture { velocity: self.velocity(), mass: self.mass.max(T::zero()), pressure, alpha }
    }

    /// With `work` moved from the second fluid to the first.
    #[inline(always)]
    pub fn exchanged(self, work: T) -> Self {
        Self { energy: pair(self.energy[0] + work, self.energy[1] - work), ..self }
    }

    /// A trace fluid's internal energy can dip below `least`. The other fluid makes up the deficit.
    #[inline(always)]
    pub fn without_deficit(self, least: Pair<T>) -> Self {
        let surplus = self.internal_energy() - least;
        self.exchanged(surplus[1].min(T::zero()) - surplus[0].min(T::zero()))
    }

    #[inline(always)]
    pub fn is_physical(&self, gases: &Gases, cell: &Mixture<T, V>) -> T::Mask {
        has_mass(self.mass) & self.internal_energy().sum().positive() & gases.holds(cell)
    }
}
