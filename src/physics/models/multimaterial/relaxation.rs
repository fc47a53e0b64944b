//! What follows each update within a cell: bounds, and the relaxation of the pressures.
//!
//! The final pressure p does the work, as in [`crate::eos::relaxation`]. With its law's tangent, fluid
//! k then grows by (rₖ − wₖp)/(p + πₖ), and these sum to zero. The fluids with the least π are taken
//! exactly, since a trace of gas can fill any void. The rest are fitted as one stiffened gas, which
//! leaves a quadratic. The fit is repeated until p stays, and is exact if they have one π.

use super::present::{Present, sum};
use super::records::{Conserved, State};
use crate::eos::offsets::OFFSET_ROUNDINGS;
use crate::eos::relaxation::MIN_CAVITY_PRESSURE;
use crate::fluid::Eos;
use crate::real::{Real, nonzero};
use crate::variables::mixture::{MIN_ALPHA, internal_part};

/// A fluid with no volume loses a mass below this share of the cell's.
const NEGLIGIBLE_MASS: f64 = 1e-16;

/// With phase change, a third fluid that is below this share of the cell's density gives up its volume.
/// It is a trace that stretching has blown up, and would keep the vapour out of a void.
const RAREFIED: f64 = 1e-8;

/// A change of at most this many ε of α is skipped, so that a uniform mixture stays exactly steady.
const ROUNDOFF_TOLERANCE: f64 = 8.0;

/// Each fluid's thermal energy has a floor of this many ε of the energies that it is found from.
const ENERGY_FLOOR: f64 = 16.0;

const MAX_FITS: usize = 12;

/// A tangent is taken anew if its fluid has changed by this share of its volume, up to so many times.
const LINEAR_STRAIN: f64 = 1e-3;
const MAX_TANGENTS: usize = 4;

/// A Tait liquid's energy follows its law where the pressures differ by this many ε of its ρc². Its
/// density gives no more digits.
const TAIT_ROUNDINGS: f64 = 1024.0;

/// Under `transport` a mixture's densities are not those of its fluids. The tolerance then grows by so
/// many ρc² for each unit of the others' volume.
const TAIT_IMPURITY: f64 = 100.0;

/// rₖ, wₖ and πₖ.
#[derive(Clone, Copy)]
pub(super) struct Part<T> {
    pub energy: T,
    pub volume: T,
    pub p_inf: T,
}

impl<T: Real> Part<T> {
    #[inline(always)]
    pub fn thermal(&self) -> T {
        self.energy + self.volume * self.p_inf
    }
}

impl<const N: usize> Present<'_, N> {
    /// Phase change needs both of its fluids among those present, and so `N` > 1.
    #[inline(always)]
    pub fn relax<T: Real>(&self, state: &mut State<T, N>, changes_phase: bool) {
        if N > 1 {
            self.bound_fractions(state);
        }
        if self.model.has_tait {
            let mut own = *state;
            T::outlined(
                #[inline(always)]
                || self.follow_tait(&mut own),
            );
            *state = own;
        }
        self.avoid_vacuum(state);
        let change = self.model.phase_change.as_ref().filter(|_| changes_phase);
        for turn in (0..1 + usize::from(change.is_some())).filter(|_| N > 1 && self.model.relaxes) {
            let mut is_due = T::mask(turn == 0);
            if let Some(change) = change {
                is_due = is_due
                    | T::outlined(
                        #[inline(always)]
                        || change.apply(self, state, turn == 0),
                    );
            }
            self.relax_pressures(state, is_due);
        }
    }

    /// Each fluid grows by its change, against this pressure. The largest takes what is left, and its
    /// change is set to that. The changes must be zero where not `active`.
    #[inline(always)]
    pub(super) fn exchange_volumes<T: Real>(
        &self,
        state: &mut State<T, N>,
        changes: &mut [T; N],
        pressure: T,
        active: T::Mask,
    ) {
        let is_largest = self.largest(
            #[inline(always)]
            |k| state.phases[k].alpha + changes[k],
        );
        let gained = sum!(self, k => changes[k].only(!is_largest[k]));
        let taken = sum!(self, k => (state.phases[k].alpha + changes[k]).only(!is_largest[k]));
        for k in self.each() {
            let phase = &mut state.phases[k];
            changes[k] = T::select(is_largest[k], -gained, changes[k]);
            let takes_rest = is_largest[k] & active;
            phase.alpha = T::select(takes_rest, T::one() - taken, phase.alpha + changes[k]);
            phase.energy = phase.energy - (pressure + self.law(k).offset[0]) * changes[k];
        }
    }

    /// A fluid that has no volume hands its internal energy to the largest.
    #[inline(always)]
    fn bound_fractions<T: Real>(&self, state: &mut State<T, N>) {
        let density = sum!(self, k => state.phases[k].mass);
        let mut changes = [T::zero(); N];
        for k in self.each() {
            let phase = &mut state.phases[k];
            let mut is_gone = phase.alpha.below(T::of(MIN_ALPHA));
            if self
                .model
                .phase_change
                .as_ref()
                .is_some_and(|own| !own.fluids.contains(&self.fluid(k)))
            {
                is_gone = is_gone
                    | (phase.mass.below(phase.alpha * density * RAREFIED)
                        & phase.alpha.below(T::of(0.5)));
            }
            changes[k] = -phase.alpha.only(is_gone);
            phase.mass =
                phase.mass.only(!(is_gone & phase.mass.abs().below(density * NEGLIGIBLE_MASS)));
        }
        self.exchange_volumes(state, &mut changes, T::zero(), T::mask(true));
        if self.model.relaxes {
            let (kinetic, mut left) = (self.motion(state).1, T::zero());
            for phase in &mut state.phases[self.each()] {
                let kept = T::select(phase.alpha.positive(), phase.energy, phase.mass * kinetic);
                (left, phase.energy) = (left + (phase.energy - kept), kept);
            }
            self.give_to_largest(state, left);
        }
    }

    #[inline(always)]
    fn give_to_largest<T: Real>(&self, state: &mut State<T, N>, energy: T) {
        let is_largest = self.largest(
            #[inline(always)]
            |k| state.phases[k].alpha,
        );
        for k in self.each() {
            state.phases[k].energy = state.phases[k].energy + energy.only(is_largest[k]);
        }
    }

    /// A Tait liquid's energy is not conserved. It moves towards that of the pressure that its
    /// density gives.
    #[inline(always)]
    fn follow_tait<T: Real>(&self, state: &mut State<T, N>) {
        let (kinetic, common) = (self.motion(state).1, self.primitive(state).shared.pressure);
        for k in self.each() {
            let Eos::Tait { gamma, b, reference_density, reference_pressure } = self.law(k).eos
            else {
                continue;
            };
            let Conserved { mass, energy, alpha } = state.phases[k];
            let (capacity, mut tolerance) =
                (self.law(k).capacity(alpha, mass), T::of(TAIT_ROUNDINGS * T::EPSILON));
            let mut pressure = (energy - mass * kinetic) / nonzero(capacity);
            if !self.model.relaxes {
                (pressure, tolerance) = (common, tolerance + (T::one() - alpha) * TAIT_IMPURITY);
            }
            let ratio =
                (mass / nonzero(alpha * reference_density)).clamped(T::of(0.1), T::of(10.0));
            let shifted = (pressure + b).max(T::zero());
            let gap = (ratio.ln() * gamma).exp() * (reference_pressure + b) - shifted;
            let band = shifted * tolerance * gamma;
            let step = (gap - gap.clamped(-band, band)).clamped(shifted * -0.5, shifted * 0.5);
            state.phases[k].energy = energy + (capacity * step).only(alpha.positive());
        }
    }

    /// Where the energy is less than the kinetic one, as in a liquid under tension.
    #[inline(always)]
    pub fn is_stretched<T: Real>(&self, state: &State<T, N>) -> T::Mask {
        let twice = sum!(self, k => state.phases[k].energy) * 2.0;
        (twice * sum!(self, k => state.phases[k].mass)).below(state.shared.dot(state.shared))
    }

    /// Keeps the pressure clear of −π, if only rounding has taken it there.
    #[inline(always)]
    fn avoid_vacuum<T: Real>(&self, state: &mut State<T, N>) {
        let is_stretched = self.is_stretched(state);
        if self.model.is_ideal || !T::any(is_stretched) {
            return;
        }
        let (present, own) = (*self, *state);
        let lack = T::outlined(
            #[inline(always)]
            move || {
                let (_, tension, thermal) = present.decode(&own);
                let margin = tension * (2.0 * OFFSET_ROUNDINGS * T::EPSILON);
                (margin - thermal).clamped(T::zero(), margin * 4.0)
            },
        );
        self.give_to_largest(state, lack.only(is_stretched));
    }

    /// With the least thermal energy of each, in the same units.
    #[inline(always)]
    pub(super) fn parts<T: Real>(&self, state: &State<T, N>) -> ([Part<T>; N], [T; N]) {
        let kinetic = self.motion(state).1;
        let mut parts = [Part { energy: T::zero(), volume: T::zero(), p_inf: T::zero() }; N];
        let mut floors = [T::zero(); N];
        for k in self.each() {
            let Conserved { mass, energy, alpha } = state.phases[k];
            let own = self.linear(k, alpha, mass);
            let factor = T::of(self.law(k).inverse_enthalpy_factor).only(alpha.positive());
            parts[k] = Part {
                energy: (internal_part(energy, mass * kinetic) - own.cold_energy) * factor,
                volume: own.capacity * factor,
                p_inf: own.p_inf,
            };
            let sizes = energy.abs() + own.cold_energy.abs() + own.capacity * own.p_inf;
            floors[k] = (sizes + mass * kinetic) * factor * (ENERGY_FLOOR * T::EPSILON);
        }
        (parts, floors)
    }

    /// Each fluid is raised to its floor. The others pay in proportion to what they can spare.
    #[inline(always)]
    pub(super) fn floor_energies<T: Real>(
        &self,
        state: &mut State<T, N>,
        active: T::Mask,
    ) -> [Part<T>; N] {
        let (mut parts, mut surpluses) = self.parts(state);
        for k in self.each() {
            surpluses[k] = (parts[k].thermal() - surpluses[k]) * self.law(k).enthalpy_factor;
        }
        let lack = -sum!(self, k => surpluses[k].min(T::zero())).only(active);
        if T::any(lack.positive()) {
            let spare = sum!(self, k => surpluses[k].max(T::zero()));
            let paid = lack.min(spare);
            let (given, taken) = (paid / nonzero(lack), paid / nonzero(spare));
            for k in self.each() {
                let change = -surpluses[k] * T::select(surpluses[k].negative(), given, taken);
                state.phases[k].energy = state.phases[k].energy + change;
                parts[k].energy = parts[k].energy + change * self.law(k).inverse_enthalpy_factor;
            }
        }
        parts
    }

    #[inline(always)]
    fn relax_pressures<T: Real>(&self, state: &mut State<T, N>, mut active: T::Mask) {
        active = active
            & self.is_relaxed(
                #[inline(always)]
                |k| state.phases[k].alpha,
            );
        for _ in 0..if self.model.is_linear { 1 } else { MAX_TANGENTS } {
            if !T::any(active) {
                return;
            }
            active = T::outlined(
                #[inline(always)]
                || self.relax_along_tangents(state, active),
            );
        }
    }

    /// Returns where a tangent no longer holds.
    #[inline(always)]
    fn relax_along_tangents<T: Real>(&self, state: &mut State<T, N>, active: T::Mask) -> T::Mask {
        let parts = self.floor_energies(state, active);
        let (pressure, mut changes) = self.equilibrium(&parts, active, MAX_FITS);
        let mut is_far = T::mask(false);
        for k in self.each() {
            let alpha = state.phases[k].alpha;
            if !self.law(k).is_linear() {
                changes[k] = changes[k].max(alpha * -0.5);
                is_far = is_far | changes[k].abs().above(alpha * LINEAR_STRAIN);
            }
            let matters = changes[k].abs().above(alpha * (ROUNDOFF_TOLERANCE * T::EPSILON));
            changes[k] = changes[k].only(matters & active);
        }
        self.exchange_volumes(state, &mut changes, pressure.only(active), active);
        is_far & active
    }

    /// One fit is enough for a state that has been relaxed.
    #[inline(always)]
    pub(super) fn relaxed_pressure<T: Real>(&self, state: &State<T, N>, active: T::Mask) -> T {
        T::outlined(
            #[inline(always)]
            || self.equilibrium(&self.parts(state).0, active, 1).0,
        )
    }

    /// The common pressure, and each fluid's change of volume.
    #[inline(always)]
    fn equilibrium<T: Real>(
        &self,
        parts: &[Part<T>; N],
        mut active: T::Mask,
        fits: usize,
    ) -> (T, [T; N]) {
        let far = T::of(T::MAX);
        let mut least = far;
        for part in &parts[self.each()] {
            least = least.min(T::select(part.volume.positive(), part.p_inf, far));
        }
        // Each fluid's π above the least, or zero if it is absent.
        let (mut gaps, mut nearest, mut widest) = ([T::zero(); N], far, T::zero());
        for k in self.each() {
            gaps[k] = (parts[k].p_inf - least).only(parts[k].volume.positive());
            nearest = nearest.min(T::select(gaps[k].positive(), gaps[k], far));
            widest = widest.max(gaps[k]);
        }
        nearest = nearest.min(widest);
        let soft_energy = sum!(self, k => parts[k].energy.only(!gaps[k].positive()));
        let soft_volume = sum!(self, k => parts[k].volume.only(!gaps[k].positive()));
        let soft_thermal = sum!(self, k => parts[k].thermal().only(!gaps[k].positive()));
        let stiff_volume = sum!(self, k => parts[k].volume.only(gaps[k].positive()));
        let inverse = T::one() / (soft_volume + stiff_volume);
        let floor = nonzero(widest * MIN_CAVITY_PRESSURE);
        // x = p + the least π.
        let mut x = (sum!(self, k => parts[k].energy) * inverse + least).max(floor);
        let (mut stiff_energy, mut gap) = (T::zero(), widest);
        for _ in 0..fits {
            let mut energy = sum!(self, k => parts[k].energy.only(gaps[k].positive()));
            let needs_fit = active & widest.above(nearest);
            if T::any(needs_fit) {
                let fitted = self.fit(parts, &gaps, [x, x - least, nearest]);
                energy = T::select(needs_fit, fitted[0], energy);
                gap = T::select(needs_fit, fitted[1], gap);
            }
            // x² − 2hx − q = 0. Neither form of the root cancels.
            let thermal = soft_thermal + energy + stiff_volume * least;
            let h = (thermal - soft_volume * gap) * inverse * 0.5;
            let q = soft_thermal.max(T::zero()) * inverse * gap;
            let large_root = (h * h + q).sqrt() + h.abs();
            let root = T::select(h.negative(), q / large_root, large_root).max(floor);
            let has_moved = (root - x).abs().above(root * T::EPSILON.sqrt());
            (x, stiff_energy) =
                (T::select(active, root, x), T::select(active, energy, stiff_energy));
            active = needs_fit & has_moved;
            if !T::any(active) {
                break;
            }
        }
        let growth = (soft_energy * stiff_volume - stiff_energy * soft_volume)
            / nonzero(soft_volume * (x + gap) + stiff_volume * x);
        // Between two liquids, x − π would cancel.
        let by_energy = (soft_energy + stiff_energy + growth * gap) * inverse;
        let cancels = least.above((soft_energy.abs() + stiff_energy.abs()) * inverse);
        let pressure = T::select(cancels, by_energy, x - least)
            .max(least * (2.0 * OFFSET_ROUNDINGS * T::EPSILON - 1.0));
        let mut changes = [T::zero(); N];
        for k in self.each() {
            let Part { energy, volume, .. } = parts[k];
            let share = T::select(
                soft_thermal.positive(),
                parts[k].thermal() / soft_thermal,
                volume / soft_volume,
            );
            let if_stiff = (energy - volume * pressure) / (x + gaps[k]);
            let if_soft = share * growth + (share * soft_volume - volume);
            changes[k] = T::select(gaps[k].positive(), if_stiff, if_soft);
        }
        (pressure, changes)
    }

    /// The r and the gap of the one fluid that grows as the stiff ones do at x, and as fast.
    #[inline(always)]
    fn fit<T: Real>(&self, parts: &[Part<T>; N], gaps: &[T; N], [x, p, nearest]: [T; 3]) -> [T; 2] {
        let (mut inverses, mut weights, mut moment) = ([T::zero(); N], T::zero(), T::zero());
        for k in self.each() {
            inverses[k] = (T::one() / (x + gaps[k])).only(gaps[k].positive());
            let volume = (parts[k].thermal() * inverses[k]).max(parts[k].volume * T::EPSILON);
            let weight = volume * ((x + nearest) * inverses[k]);
            (weights, moment) = (weights + weight, moment + weight * gaps[k]);
        }
        let gap = moment / nonzero(weights);
        let energy = sum!(self, k => {
            let (Part { energy, volume, .. }, ratio) = (parts[k], (x + gap) * inverses[k]);
            (energy * ratio + volume * p * (T::one() - ratio)).only(gaps[k].positive())
        });
        [energy, gap]
    }
}
