//! A cell's stored values, and the relaxation that follows each update of them.

use super::{SixEquation, State};
use crate::eos::offsets::{
    energy_offsets, plus_mass_offsets, rounded_volumes, vacuum_deficit, volumes_lost,
};
use crate::eos::relaxation::{self, Relaxed};
use crate::eos::tait::exceeds_rounding;
use crate::real::{Pair, Real, fractions};
use crate::record::Record;
use crate::variables::mixture::{MIN_ALPHA, Mixture};
use crate::variables::phasic::Phasic;

/// Relaxation skips a change of at most this many ε of α, so that a uniform mixture stays exactly steady.
const ROUNDOFF_TOLERANCE: f64 = 8.0;

/// With a Tait liquid that tolerance shrinks with 1 − α, down to one unit in α's last place. A trace whose mass
/// has left would otherwise keep its volume, and squeeze the other liquid.
const MIN_TOLERANCE_SHARE: f64 = 0.5 / ROUNDOFF_TOLERANCE;

/// Each fluid's thermal energy has a floor of this many ε times its total energy. A gas with none
/// would have no volume, and the liquid beside it would be stretched over the whole cell.
const ENERGY_FLOOR: f64 = 16.0;

impl<const V: usize> SixEquation<V> {
    /// The whole masses, and the energies less their offsets.
    #[inline(always)]
    fn with_excess_energy<T: Real>(&self, state: &Mixture<T, V>) -> Phasic<T, V> {
        let internal = relaxation::excess_internal_energies(&self.eos, state);
        let energy = internal + state.mass * state.specific_kinetic_energy();
        Phasic { momentum: state.velocity * state.density(), mass: state.mass, energy }
    }

    #[inline(always)]
    pub(super) fn conserved<T: Real>(&self, state: &Mixture<T, V>) -> State<T, V> {
        let mut fluids = self.with_excess_energy(state);
        fluids.energy = fluids.energy + energy_offsets(&self.eos, state.alphas());
        State { fluids, alpha: state.alpha }
    }

    /// What a cell stores.
    pub(super) fn excess(&self, state: &Mixture<f64, V>) -> State<f64, V> {
        let mass = plus_mass_offsets(&self.eos, state.mass, state.alphas() * -1.0);
        State { fluids: Phasic { mass, ..self.with_excess_energy(state) }, alpha: state.alpha }
    }

    /// `state` with the offsets of these volumes added.
    #[inline(always)]
    pub(super) fn plus_offsets<T: Real>(
        &self,
        mut state: State<T, V>,
        volumes: Pair<T>,
    ) -> State<T, V> {
        state.fluids.mass = plus_mass_offsets(&self.eos, state.fluids.mass, volumes);
        state.fluids.energy = state.fluids.energy + energy_offsets(&self.eos, volumes);
        state
    }

    #[inline(always)]
    pub(super) fn with_whole_mass<T: Real>(&self, state: State<T, V>) -> Phasic<T, V> {
        let mass = plus_mass_offsets(&self.eos, state.fluids.mass, fractions(state.alpha));
        Phasic { mass, ..state.fluids }
    }

    #[inline(always)]
    pub(super) fn relaxed<T: Real>(&self, state: State<T, V>) -> Relaxed<T> {
        let fluids = self.with_whole_mass(state);
        let mass = fluids.mass.max(T::zero());
        relaxation::relax_pressures(&self.eos, state.alpha, mass, fluids.internal_energy())
    }

    /// Instantaneous pressure relaxation. The work p Δα moves energy between the fluids.
    #[inline(always)]
    pub(super) fn with_relaxed_pressures<T: Real>(&self, state: State<T, V>) -> State<T, V> {
        let mut state = self.with_bounded_alpha(state);
        if self.shock_fix && self.eos.zero_p_inf {
            state = Self::with_room_for_floors(state);
        }
        let state = self.with_admissible_energies(state);
        let (relaxed, tolerance) =
            (self.relaxed(state), state.alpha * (ROUNDOFF_TOLERANCE * T::EPSILON));
        if self.eos.has_tait {
            return self.relaxed_with_tait(state, relaxed, tolerance);
        }
        self.with_volume_change(state, relaxed, tolerance).0
    }

    #[inline(always)]
    fn with_bounded_alpha<T: Real>(&self, state: State<T, V>) -> State<T, V> {
        let alpha = state.alpha.min(T::one()).only(state.alpha.above(T::of(MIN_ALPHA)));
        let state = self.plus_offsets(State { alpha, ..state }, volumes_lost(alpha - state.alpha));
        if !self.eos.has_tait {
            return state;
        }
        self.plus_offsets(state, rounded_volumes(&self.eos, state.fluids.mass, alpha))
    }

    /// Also returns the change of α, which is zero within the `tolerance`.
    #[inline(always)]
    fn with_volume_change<T: Real>(
        &self,
        state: State<T, V>,
        relaxed: Relaxed<T>,
        tolerance: T,
    ) -> (State<T, V>, T) {
        let d_alpha = relaxed.d_alpha.only(relaxed.d_alpha.abs().above(tolerance));
        let fluids = state.fluids.exchanged(-relaxed.pressure * d_alpha);
        let changed = State { fluids, alpha: state.alpha + d_alpha };
        (self.plus_offsets(changed, volumes_lost(d_alpha)), d_alpha)
    }

    /// A Tait liquid's energy is first put back on its law, at the pressure of the `trial`.
    #[inline(always)]
    fn relaxed_with_tait<T: Real>(
        &self,
        mut state: State<T, V>,
        trial: Relaxed<T>,
        tolerance: T,
    ) -> State<T, V> {
        let (Phasic { mass, energy, .. }, alpha, model) = (state.fluids, state.alpha, *self);
        let (state, mut relaxed) = T::outlined(
            #[inline(always)]
            move || {
                let deficits = relaxation::tait_energy_deficits(&model.eos, alpha, mass, trial);
                let internal = model.with_whole_mass(state).internal_energy();
                for k in 0..2 {
                    let matters = exceeds_rounding(deficits[k], internal[k], energy[k]);
                    state.fluids.energy[k] = energy[k] + deficits[k].only(matters);
                }
                (state, model.relaxed(state))
            },
        );
        // The offsets move by just what α can resolve, or its rounding would leave mass behind.
        relaxed.d_alpha = (alpha + relaxed.d_alpha).min(T::one()) - alpha;
        let tolerance = tolerance * (T::one() - alpha).max(T::of(MIN_TOLERANCE_SHARE));
        let (state, d_alpha) = self.with_volume_change(state, relaxed, tolerance);
        // A cell that fails after a larger change is tried again with a shorter step.
        let is_small = d_alpha.abs().positive() & (d_alpha * d_alpha).below(T::of(T::EPSILON));
        if !T::any(is_small) {
            return state;
        }
        // That has rounded a Tait liquid's mass, and in a fast vacuum its kinetic energy by more than its floor.
        let floored = T::outlined(
            #[inline(always)]
            move || model.with_admissible_energies(state),
        );
        State::select(is_small, floored, state)
    }

    /// In a cell of two gases, makes up what rounding has taken of the internal energy that both floors need.
    #[inline(always)]
    fn with_room_for_floors<T: Real>(State { mut fluids, alpha }: State<T, V>) -> State<T, V> {
        let is_mixed = alpha.positive() & alpha.below(T::one());
        if T::any(is_mixed) {
            let kinetic = fluids.momentum.dot(fluids.velocity()) * 0.5;
            let (internal, floors) =
                (fluids.energy.sum() - kinetic, kinetic * (2.0 * ENERGY_FLOOR * T::EPSILON));
            let lack = (floors - internal).only(is_mixed & internal.abs().below(floors));
            fluids.energy = fluids.energy + fluids.mass * (lack / fluids.mass.sum());
        }
        State { fluids, alpha }
    }

    /// Each fluid is raised to its floor at the other's expense. An absent one hands over its
    /// internal energy. A Tait liquid's is not conserved, and costs the other nothing.
    #[inline(always)]
    fn with_admissible_energies<T: Real>(&self, mut state: State<T, V>) -> State<T, V> {
        let fluids = self.with_whole_mass(state);
        let mut internal = fluids.internal_energy();
        let least = relaxation::min_internal_energies(&self.eos, state.alpha);
        let magnitudes = fluids.energy.abs() + (fluids.energy - internal) - least;
        let floors = least + magnitudes * T::of(ENERGY_FLOOR * T::EPSILON);
        for k in 0..2 {
            if self.eos.is_tait(k) {
                let is_present = fractions(state.alpha)[k].positive();
                let lack = (floors[k] - internal[k]).max(T::zero());
                let lack = T::select(is_present, lack, -internal[k]);
                state.fluids.energy[k] = state.fluids.energy[k] + lack;
                internal[k] = internal[k] + lack;
            }
        }
        // The second fluid is the stiffer one.
        let lack = vacuum_deficit(internal.sum(), least.sum());
        state.fluids.energy[1] = state.fluids.energy[1] + lack;
        internal[1] = internal[1] + lack;
        let surplus = internal - floors;
        let mixed = surplus[1].min(T::zero()) - surplus[0].min(T::zero());
        let work = T::select(
            state.alpha.positive(),
            T::select(state.alpha.below(T::one()), mixed, internal[1]),
            -internal[0],
        );
        State { fluids: state.fluids.exchanged(work), ..state }
    }
}
