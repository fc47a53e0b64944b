//! A cell's pressure, its speed of sound, and whether it is physical.

use super::present::{Present, sum};
use super::records::{Amount, Cell, Conserved, FaceState, Matter, State, Waves};
use crate::real::{Real, Vector, nonzero};
use crate::reconstruction::hancock::Flow;
use crate::variables::mixture::{NEGATIVE_MASS_TOLERANCE, internal_part};

/// A fluid must be within its law's range where it fills more of a cell than this.
const NEARLY_PURE: f64 = 0.99;

/// A law at a fluid's density: αρe = `capacity` p + `cold_energy`, less the offsets.
#[derive(Clone, Copy)]
pub(super) struct Linear<T> {
    pub capacity: T,
    pub cold_energy: T,
    /// It has a floor, which can only raise the speed of sound.
    pub p_inf: T,
}

impl<const N: usize> Present<'_, N> {
    #[inline(always)]
    pub(super) fn linear<T: Real>(&self, k: usize, alpha: T, mass: T) -> Linear<T> {
        let (law, mass) = (self.law(k), mass.max(T::zero()));
        let tangent = if self.is_plain { law.constant_tangent() } else { law.tangent(alpha, mass) };
        let mut least = T::zero();
        // In a mixture that does not relax, a metal is stretched with the gas beside it. Its π would
        // fall, and leave the cell's tension without a speed of sound.
        if N > 1 && !self.model.relaxes && !law.is_linear() {
            least = (T::one() - alpha) * law.offset[0];
        }
        Linear {
            capacity: law.capacity(alpha, mass),
            cold_energy: tangent.cold_energy,
            p_inf: tangent.p_inf.max(least),
        }
    }

    /// A fluid's own ρc².
    #[inline(always)]
    pub(super) fn modulus<T: Real>(&self, k: usize, alpha: T, own: &Linear<T>, pressure: T) -> T {
        (pressure + own.p_inf) * self.law(k).enthalpy_factor * (alpha / nonzero(own.capacity))
    }

    /// Whether the pressures of several fluids relax.
    #[inline(always)]
    pub(super) fn is_relaxed<T: Real>(&self, alpha: impl Fn(usize) -> T) -> T::Mask {
        if self.model.relaxes { self.is_mixed(alpha) } else { T::mask(false) }
    }

    #[inline(always)]
    pub(super) fn is_mixed<T: Real>(&self, alpha: impl Fn(usize) -> T) -> T::Mask {
        let mut is_mixed = T::mask(false);
        for k in self.each().filter(|_| N > 1) {
            is_mixed = is_mixed | (alpha(k).positive() & alpha(k).below(T::of(0.75)));
        }
        is_mixed
    }

    /// The velocity, and ½|u|².
    #[inline(always)]
    pub(super) fn motion<T: Real>(&self, state: &State<T, N>) -> (Vector<T, 3>, T) {
        let velocity = state.shared * (T::one() / sum!(self, k => state.phases[k].mass));
        (velocity, velocity.dot(velocity) * 0.5)
    }

    /// With the internal energy at zero pressure and at the cell's, both above that at which the speed
    /// of sound vanishes.
    #[inline(always)]
    pub(super) fn decode<T: Real>(&self, state: &State<T, N>) -> (Cell<T, N>, T, T) {
        let (velocity, kinetic) = self.motion(state);
        let mut cell = Cell::with(Flow { velocity, pressure: T::zero() });
        let mut excess = internal_part(
            sum!(self, k => state.phases[k].energy),
            sum!(self, k => state.phases[k].mass) * kinetic,
        );
        let [mut capacity, mut tension, mut weights, mut stiffness] = [T::of(-0.0); 4];
        for k in self.each() {
            let Conserved { mass, alpha, .. } = state.phases[k];
            let own = self.linear(k, alpha, mass);
            cell.phases[k] = Amount { mass: mass.max(T::zero()), alpha };
            excess = excess - own.cold_energy;
            (capacity, tension) = (capacity + own.capacity, tension + own.capacity * own.p_inf);
            let weight = alpha * self.law(k).enthalpy_factor;
            (weights, stiffness) = (weights + weight, stiffness + weight * own.p_inf);
        }
        if N > 1 && !self.model.relaxes {
            let is_mixed = self.is_mixed(
                #[inline(always)]
                |k| state.phases[k].alpha,
            );
            tension = T::select(is_mixed, capacity * (stiffness / weights), tension);
        }
        cell.shared.pressure = excess / capacity;
        let is_relaxed = self.is_relaxed(
            #[inline(always)]
            |k| state.phases[k].alpha,
        );
        if N > 1 && T::any(is_relaxed) {
            let relaxed = self.relaxed_pressure(state, is_relaxed);
            cell.shared.pressure = T::select(is_relaxed, relaxed, cell.shared.pressure);
        }
        (cell, tension, excess + tension)
    }

    #[inline(always)]
    pub fn primitive<T: Real>(&self, state: &State<T, N>) -> Cell<T, N> {
        self.decode(state).0
    }

    /// With whether it has a real speed of sound. That is the frozen one under relaxation.
    #[inline(always)]
    pub fn face_state<T: Real>(&self, cell: &Cell<T, N>) -> (FaceState<T, N>, T::Mask) {
        let pressure = cell.shared.pressure;
        let mut state = FaceState::with(Waves { flow: cell.shared, sound_speed: T::zero() });
        let [mut capacity, mut stiffness, mut frozen] = [T::of(-0.0); 3];
        let mut is_torn = T::mask(false);
        for k in self.each() {
            let Amount { mass, alpha } = cell.phases[k];
            let own = self.linear(k, alpha, mass);
            let internal_energy = own.capacity * pressure + own.cold_energy;
            state.phases[k] = Matter { mass, alpha, internal_energy };
            capacity = capacity + own.capacity;
            stiffness = stiffness + (pressure + own.p_inf) * self.law(k).enthalpy_factor * alpha;
            if N > 1 && self.model.relaxes {
                frozen = frozen + alpha * self.modulus(k, alpha, &own, pressure);
                is_torn = is_torn | (alpha.positive() & !(pressure + own.p_inf).positive());
            }
        }
        if N > 1 {
            let is_relaxed = self.is_relaxed(
                #[inline(always)]
                |k| cell.phases[k].alpha,
            );
            stiffness = T::select(is_relaxed, frozen, stiffness);
            capacity = T::select(is_relaxed, T::one(), capacity);
        }
        let density = sum!(self, k => cell.phases[k].mass);
        state.shared.sound_speed = (stiffness / (capacity * density)).sqrt();
        (state, density.positive() & stiffness.positive() & !is_torn)
    }

    /// As [`crate::model::check_state`].
    #[inline(always)]
    pub fn check<T: Real>(
        &self,
        state: &State<T, N>,
        inverse_spacing: Option<[f64; 3]>,
    ) -> (T::Mask, T) {
        let (cell, _, thermal) = self.decode(state);
        let (waves, has_sound) = self.face_state(&cell);
        let density = sum!(self, k => state.phases[k].mass);
        let total = state.shared.sum() + density + thermal;
        let mut physical = has_sound & total.finite() & density.positive();
        if self.model.relaxes {
            physical = physical & thermal.positive();
        }
        for k in self.each() {
            let (Conserved { mass, alpha, .. }, [low, high]) = (state.phases[k], self.law(k).range);
            if N > 1 {
                physical = physical & mass.at_least(density * -NEGATIVE_MASS_TOLERANCE);
            }
            if high.is_finite() {
                let is_within = mass.above(alpha * low) & mass.below(alpha * high);
                physical = physical & (is_within | alpha.below(T::of(NEARLY_PURE)));
            }
        }
        let Some(inverse_spacing) = inverse_spacing else { return (physical, T::zero()) };
        let speeds = cell.shared.velocity.abs() + waves.shared.sound_speed;
        let rates = speeds * Vector::<T, 3>::of(&inverse_spacing);
        let rate = rates[0].max(rates[1]).max(rates[2]);
        (physical & rate.finite(), rate)
    }

    /// The inverse of [`Self::primitive`].
    #[inline(always)]
    pub(super) fn conserved<T: Real>(&self, state: &FaceState<T, N>) -> State<T, N> {
        let velocity = state.shared.flow.velocity;
        let mut conserved = State::with(velocity * sum!(self, k => state.phases[k].mass));
        for k in self.each() {
            let Matter { mass, alpha, internal_energy } = state.phases[k];
            let energy = internal_energy + mass * (velocity.dot(velocity) * 0.5);
            conserved.phases[k] = Conserved { mass, energy, alpha };
        }
        conserved
    }
}
