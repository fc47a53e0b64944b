//! Face states of any number of fluids. They follow [`crate::reconstruction::interface`], and besides
//! keep the sum of the fractions: what the fluids that rise towards a face gain, the others lose.

use super::present::{Present, sum};
use super::records::{Amount, Cell, Center, FaceState, Interior, Within};
use crate::catalog::Reconstruction;
use crate::fluid::Eos;
use crate::massless::{Part, massless_work};
use crate::real::{Real, Vector, nonzero};
use crate::reconstruction::hancock::{Flow, HalfStep};
use crate::reconstruction::interface::{
    MAX_IMPEDANCE_CONTRAST, UNLIMITED_TRACE, is_steep, max_fraction_ratio, max_stiff_fall,
    min_stiffness_ratio,
};
use crate::reconstruction::limiter::Limiter;
use crate::reconstruction::mixture::{MIN_FACE_DENSITY_RATIO, flattening_weight, slowness};
use crate::reconstruction::thinc::{is_interface, thinc_face_value};
use crate::record::Record;
use crate::sweep::Sweep;
use crate::unrolled;
use crate::variables::mixture::MIN_ALPHA;

/// A fluid is a stiff one if its π is this many times the cell's mean.
const STIFF_RATIO: f64 = 1.01;

/// At a face, a fluid has at most this many times its density in the cell.
const MAX_DENSITY_RATIO: f64 = 2.0;

pub struct Reconstructed<T: Real, const N: usize> {
    pub lower: FaceState<T, N>,
    pub upper: FaceState<T, N>,
    pub interior: Interior<T, N>,
    pub fell_back: T::Mask,
}

/// The four differences around a cell. The outer two are zero if they are out of reach.
#[inline(always)]
fn differences<T: Real, R: Record<T>>(limiter: &Limiter, at: impl Fn(isize) -> R) -> [R; 4] {
    let [before, cell, after] = [at(-1), at(0), at(1)];
    let mut all = [R::zero(), cell.minus(before), after.minus(cell), R::zero()];
    if limiter.kind.reach() > 1 {
        (all[0], all[3]) = (before.minus(at(-2)), at(2).minus(after));
    }
    all
}

/// The primitives around a cell: by the neighbour's offset along `axis`, and the variable's index.
struct Around<'a, F, const N: usize> {
    present: &'a Present<'a, N>,
    value: F,
    axis: usize,
}

impl<T: Real, F: Fn(isize, usize) -> T, const N: usize> Around<'_, F, N> {
    #[inline(always)]
    fn flow(&self, offset: isize) -> Flow<T, 3> {
        self.present.model.load_flow(
            &{
                #[inline(always)]
                |index| (self.value)(offset, index)
            },
            self.axis,
        )
    }

    #[inline(always)]
    fn amount(&self, offset: isize, k: usize) -> Amount<T, 3> {
        self.present.load_amount(
            &{
                #[inline(always)]
                |index| (self.value)(offset, index)
            },
            k,
        )
    }

    #[inline(always)]
    fn density(&self, offset: isize) -> T {
        sum!(self.present, k => self.amount(offset, k).mass)
    }

    /// The mean of the laws' π.
    #[inline(always)]
    fn p_inf(&self, offset: isize) -> T {
        sum!(self.present, k => self.amount(offset, k).alpha * self.present.law(k).p_inf)
    }

    /// Where the slopes of the velocity and the pressure would be unstable at an interface.
    #[inline(always)]
    fn needs_minmod(&self) -> T::Mask {
        let (model, kind) = (self.present.model, self.present.model.limiter.kind);
        let is_unlimited = kind == Reconstruction::Unlimited;
        let is_too_steep = is_unlimited || (!model.relaxes && kind != Reconstruction::FirstOrder);
        if N == 1 || model.is_ideal || !is_too_steep {
            return T::mask(false);
        }
        let variation = sum!(self.present, k => {
            let alpha = self.amount(0, k).alpha;
            (alpha - self.amount(-1, k).alpha).abs() + (self.amount(1, k).alpha - alpha).abs()
        });
        let [mut low, mut high] = [T::of(T::MAX), T::zero()];
        for offset in -1..=1 {
            let squared = self.density(offset) * (self.flow(offset).pressure + self.p_inf(offset));
            (low, high) = (low.min(squared), high.max(squared));
        }
        let is_sharp = T::mask(is_unlimited && model.limiter.thinc);
        let mut is_needed =
            variation.positive() & (high.above(low * MAX_IMPEDANCE_CONTRAST) | is_sharp);
        for k in self.present.each().filter(|_| is_unlimited) {
            is_needed = is_needed | self.is_steep(k, UNLIMITED_TRACE);
        }
        is_needed
    }

    #[inline(always)]
    fn is_steep(&self, k: usize, ignored: f64) -> T::Mask {
        let far = self.present.model.limiter.kind.reach() as isize;
        let alphas = [
            self.amount(-far, k).alpha,
            self.amount(-1, k).alpha,
            self.amount(0, k).alpha,
            self.amount(1, k).alpha,
            self.amount(far, k).alpha,
        ];
        is_steep(alphas, ignored)
    }

    /// Where a fluid's mass and its α take minmod in place of an unbounded slope. `of_flow` is where u and p do.
    #[inline(always)]
    fn amounts_with_minmod(&self, k: usize, of_flow: T::Mask) -> [T::Mask; 2] {
        let (model, law) = (self.present.model, self.present.law(k));
        let of_both = of_flow & T::mask(model.limiter.kind == Reconstruction::Unlimited);
        let is_tait = matches!(law.eos, Eos::Tait { .. });
        if !law.is_linear() || law.eos.covolume() > 0.0 || (is_tait && !model.relaxes) {
            return [of_both | self.is_steep(k, 0.0), of_both];
        }
        [of_both; 2]
    }

    /// From the cell to its lower and its upper face: each α, and each mass at a constant α.
    #[inline(always)]
    fn steps(
        &self,
        cell: &Cell<T, N>,
        needs_minmod: T::Mask,
        sweep: &Sweep<T>,
    ) -> [[Amount<T, 3>; 2]; N] {
        let (present, limiter) = (self.present, &self.present.model.limiter);
        let mut steps = [[Amount::zero(); 2]; N];
        // Near one, α has too few digits for a trace of the others.
        let mut minor = [T::zero(); 4];
        for k in present.each().filter(|_| N > 1) {
            let own = self.differences(k);
            for n in 0..4 {
                minor[n] = minor[n] + own[n].alpha.only(!cell.phases[k].alpha.above(T::of(0.5)));
            }
        }
        for k in present.each() {
            let (mut own, amount) = (self.differences(k), cell.phases[k]);
            for n in (0..4).filter(|_| N > 1) {
                own[n].alpha = T::select(amount.alpha.above(T::of(0.5)), -minor[n], own[n].alpha);
                own[n].mass = own[n].mass - own_density(amount) * own[n].alpha;
            }
            let mut offsets = limiter.offsets(own);
            if N > 1 && !limiter.kind.is_bounded() {
                let [of_mass, of_alpha] = self.amounts_with_minmod(k, needs_minmod);
                if T::any(of_mass) {
                    let [safe, _] = Limiter::new(Reconstruction::Minmod).offsets(own);
                    for offset in &mut offsets {
                        offset.mass = T::select(of_mass, safe.mass, offset.mass);
                        offset.alpha = T::select(of_alpha, safe.alpha, offset.alpha);
                    }
                }
            }
            steps[k] = [offsets[0].times(T::of(-1.0)), offsets[1]];
        }
        if N > 1 {
            self.bound_steps(cell, &mut steps, sweep);
        }
        steps
    }

    #[inline(always)]
    fn differences(&self, k: usize) -> [Amount<T, 3>; 4] {
        differences(
            &self.present.model.limiter,
            #[inline(always)]
            |offset| self.amount(offset, k),
        )
    }

    /// Sharpens the steps of α, bounds them, and makes them sum to zero.
    #[inline(always)]
    fn bound_steps(&self, cell: &Cell<T, N>, steps: &mut [[Amount<T, 3>; 2]; N], sweep: &Sweep<T>) {
        let (present, model) = (self.present, self.present.model);
        let mut sharpened = T::mask(false);
        for k in present.each().filter(|_| model.limiter.thinc) {
            let alphas = [self.amount(-1, k).alpha, cell.phases[k].alpha, self.amount(1, k).alpha];
            let own = is_interface(alphas) & sweep.live;
            for side in (0..2).filter(|_| T::any(own)) {
                let [near, far] = [alphas[2 * side], alphas[2 - 2 * side]];
                let step = thinc_face_value(&model.limiter, near, alphas[1], far) - alphas[1];
                steps[k][side].alpha = T::select(own, step, steps[k][side].alpha);
            }
            sharpened = sharpened | own;
        }
        let most = max_fraction_ratio(&model.limiter, sharpened, cell.shared.velocity[0], sweep);
        let falls = self.max_falls(cell, sweep);
        for side in 0..2 {
            let (mut rise, mut fall) = (T::zero(), T::zero());
            for k in present.each() {
                let (alpha, step) = (cell.phases[k].alpha, &mut steps[k][side].alpha);
                *step = step.clamped(-falls[k], alpha * (most - 1.0));
                (rise, fall) = (rise + step.max(T::zero()), fall - step.min(T::zero()));
            }
            let scales = [rise.min(fall) / nonzero(rise), rise.min(fall) / nonzero(fall)];
            for k in present.each() {
                let step = &mut steps[k][side].alpha;
                *step = *step * T::select(step.positive(), scales[0], scales[1]);
            }
        }
    }

    #[inline(always)]
    fn add_massless_work(&self, cell: &Cell<T, N>, interior: &mut Interior<T, N>, live: T::Mask) {
        let present = self.present;
        let gains = massless_work::<T, N>(
            present.each(),
            #[inline(always)]
            |k| {
                let Amount { mass, alpha } = cell.phases[k];
                Part { alpha, mass, p_inf: present.law(k).p_inf }
            },
            [self.density(0), cell.shared.pressure],
            [self.flow(-1).velocity[0], self.flow(1).velocity[0]],
            live,
        );
        let Some(gains) = gains else { return };
        for k in present.each() {
            interior.phases[k].work = interior.phases[k].work + gains[k];
        }
    }

    /// How far each α may fall towards a face.
    #[inline(always)]
    fn max_falls(&self, cell: &Cell<T, N>, sweep: &Sweep<T>) -> [T; N] {
        let (present, model, mut falls) = (self.present, self.present.model, [T::zero(); N]);
        for k in present.each() {
            falls[k] = cell.phases[k].alpha;
        }
        if model.relaxes || model.is_ideal {
            return falls;
        }
        let sound_speed = present.face_state(cell).0.shared.sound_speed;
        let kept = min_stiffness_ratio(&model.limiter, sound_speed, model.components, sweep);
        let (mean, pressure) = (self.p_inf(0), cell.shared.pressure.max(T::zero()));
        for k in present.each() {
            let p_inf = T::of(present.law(k).p_inf);
            let fall = max_stiff_fall(falls[k], (pressure + mean) / (pressure + p_inf), kept);
            falls[k] = T::select((mean * STIFF_RATIO).below(p_inf), fall, falls[k]);
        }
        falls
    }
}

#[inline(always)]
fn own_density<T: Real>(Amount { mass, alpha }: Amount<T, 3>) -> T {
    (mass / alpha.max(T::of(MIN_ALPHA))).only(alpha.positive())
}

impl<const N: usize> Present<'_, N> {
    /// `value` gives a neighbour's primitive variable, by its offset along `axis` and its index.
    #[inline(always)]
    pub fn reconstruct<T: Real>(
        &self,
        value: impl Fn(isize, usize) -> T,
        axis: usize,
        sweep: Sweep<T>,
    ) -> Reconstructed<T, N> {
        let (around, limiter) = (Around { present: self, value, axis }, &self.model.limiter);
        let mut cell = Cell::with(around.flow(0));
        for k in self.each() {
            cell.phases[k] = around.amount(0, k);
        }
        let hydrostatic = sweep.hydrostatic(
            limiter.kind.reach(),
            #[inline(always)]
            |offset| around.density(offset),
        );
        let flows = differences(
            limiter,
            #[inline(always)]
            |offset| {
                let flow = around.flow(offset);
                Flow { pressure: flow.pressure - hydrostatic.at(offset), ..flow }
            },
        );
        let mut offsets = limiter.offsets(flows);
        let needs_minmod = around.needs_minmod();
        if N > 1 && T::any(needs_minmod) {
            let safe = Limiter::new(Reconstruction::Minmod).offsets(flows);
            offsets[0] = Flow::select(needs_minmod, safe[0], offsets[0]);
            offsets[1] = Flow::select(needs_minmod, safe[1], offsets[1]);
        }
        let mut kept = T::one();
        if limiter.flattening {
            let (before, after) = (around.flow(-1), around.flow(1));
            let shifted = before.pressure.min(after.pressure).abs() + around.p_inf(0);
            let mut weight = flattening_weight((after.pressure - before.pressure).abs() / shifted);
            if limiter.spares_fast_shocks && T::any(weight.positive()) {
                let densities = [around.density(-1), around.density(1)];
                weight = weight * slowness(densities, [before.velocity[0], after.velocity[0]]);
            }
            kept = kept - weight.only(after.velocity[0].below(before.velocity[0]));
        }

        let (steps, mut states) = (around.steps(&cell, needs_minmod, &sweep), [cell; 3]);
        states[0].shared = cell.shared.minus(offsets[0].times(kept));
        states[2].shared = cell.shared.plus(offsets[1].times(kept));
        for k in self.each() {
            states[0].phases[k] = Self::stepped(cell.phases[k], steps[k][0].times(kept));
            states[2].phases[k] = Self::stepped(cell.phases[k], steps[k][1].times(kept));
        }
        if limiter.hancock {
            self.predict(&mut states, &sweep);
        }
        if sweep.gravity.is_some() {
            let courant = limiter.predictor_courant(cell.shared.velocity[0], &sweep);
            let rises = hydrostatic.carried(courant);
            unrolled!(for component n in 0..3 => {
                states[n].shared.pressure = states[n].shared.pressure + rises[n];
            });
        }

        let [before, own, after] = [around.density(-1), around.density(0), around.density(1)];
        let least = [before.min(own), after.min(own)];
        let (mut result, is_admissible) = self.offered(&states, least);
        result.fell_back = !is_admissible & sweep.live;
        let first_order = result.fell_back | sweep.troubled;
        if T::any(first_order) {
            let (present, fell_back) = (*self, result.fell_back);
            result = T::outlined(
                #[inline(always)]
                move || {
                    let mut states = states;
                    for state in &mut states {
                        state.shared = Record::select(first_order, cell.shared, state.shared);
                        for k in present.each() {
                            state.phases[k] =
                                Record::select(first_order, cell.phases[k], state.phases[k]);
                        }
                    }
                    Reconstructed { fell_back, ..present.offered(&states, least).0 }
                },
            );
        }
        result.interior.shared.start_velocity = cell.shared.velocity;
        for k in self.each() {
            result.interior.phases[k].mass = cell.phases[k].mass;
        }
        if N > 1 && self.model.relaxes && self.model.shock_fix {
            around.add_massless_work(&cell, &mut result.interior, sweep.live);
        }
        result
    }

    /// A face that has none of a fluid's volume has none of its mass.
    #[inline(always)]
    fn stepped<T: Real>(cell: Amount<T, 3>, step: Amount<T, 3>) -> Amount<T, 3> {
        let (mut face, mut most) = (cell.plus(step), cell.mass);
        if N > 1 {
            face.mass = face.mass + own_density(cell) * step.alpha;
            most = T::select(cell.alpha.positive(), own_density(cell) * face.alpha, most);
        }
        let mass = face.mass.clamped(T::zero(), most * MAX_DENSITY_RATIO);
        Amount { mass, alpha: Self::fraction(face.alpha) }
    }

    /// From the lower face, the centre and the upper face. With whether the faces are admissible,
    /// given the lesser density beside each.
    #[inline(always)]
    fn offered<T: Real>(
        &self,
        [lower, center, upper]: &[Cell<T, N>; 3],
        least: [T; 2],
    ) -> (Reconstructed<T, N>, T::Mask) {
        let (velocity, pressure) = (center.shared.velocity[0], center.shared.pressure);
        let mut interior =
            Interior::with(Center { velocity, pressure, start_velocity: Record::zero() });
        let density = sum!(self, k => center.phases[k].mass);
        let densities =
            [sum!(self, k => lower.phases[k].mass), sum!(self, k => upper.phases[k].mass)];
        for k in self.each() {
            let (Amount { mass, alpha }, mut work) = (center.phases[k], T::zero());
            let [mut lower_share, mut upper_share] = [Self::fraction(T::zero()); 2];
            if N > 1 && self.model.relaxes {
                [lower_share, upper_share] = match self.model.exchanges {
                    true => {
                        [lower.phases[k].mass / densities[0], upper.phases[k].mass / densities[1]]
                    }
                    false => [mass / density; 2],
                };
                work = velocity
                    * ((upper.phases[k].alpha - upper_share) * upper.shared.pressure
                        - (lower.phases[k].alpha - lower_share) * lower.shared.pressure);
            }
            interior.phases[k] = Within { mass, alpha, work, lower_share, upper_share };
        }
        let is_dense = densities[0].above(least[0] * MIN_FACE_DENSITY_RATIO)
            & densities[1].above(least[1] * MIN_FACE_DENSITY_RATIO);
        let ((lower, below), (upper, above)) = (self.face_state(lower), self.face_state(upper));
        (
            Reconstructed { lower, upper, interior, fell_back: T::mask(false) },
            is_dense & below & above,
        )
    }

    /// Hancock's half step, as in [`crate::reconstruction::hancock::predicted`].
    #[inline(always)]
    fn predict<T: Real>(&self, states: &mut [Cell<T, N>; 3], sweep: &Sweep<T>) {
        let flows = [states[0].shared, states[1].shared, states[2].shared];
        let step = HalfStep::new(flows, sum!(self, k => states[1].phases[k].mass), sweep);
        let (rise, growths) = self.compression(&states[1], step.strain);
        let flows = step.flows(rise);
        let (mut carried, mut grown) = (Vector([T::zero(); 3]), Vector([T::zero(); 3]));
        for k in self.each() {
            let [lower, cell, upper] =
                [states[0].phases[k], states[1].phases[k], states[2].phases[k]];
            let masses = step.carried([lower.mass, cell.mass, upper.mass], None);
            let alphas = Vector(step.carried([lower.alpha, cell.alpha, upper.alpha], Some(1.0)));
            let alphas = alphas.max(T::zero());
            (carried, grown) = (carried + alphas, grown + alphas * (growths[k] + 1.0));
            unrolled!(for component n in 0..3 => {
                states[n].phases[k] = Amount {
                    mass: (masses[n] + masses[n] * step.strain).max(T::zero()),
                    alpha: Self::fraction(alphas[n] * (growths[k] + 1.0)),
                };
            });
        }
        unrolled!(for component n in 0..3 => {
            states[n].shared = flows[n];
            for k in self.each().filter(|_| N > 1) {
                let Amount { mass, alpha } = states[n].phases[k];
                states[n].phases[k] = Amount { mass: mass / carried[n], alpha: alpha / grown[n] };
            }
        });
    }

    /// The rise of the pressure under this strain, and each α's relative change. The pressures stay
    /// relaxed as far as no α changes by more than half, and the rest compresses all fluids alike.
    #[inline(always)]
    fn compression<T: Real>(&self, cell: &Cell<T, N>, strain: T) -> (T, [T; N]) {
        let (pressure, mut growths) = (cell.shared.pressure, [T::zero(); N]);
        let [mut capacity, mut stiffness, mut frozen, mut compliance] = [T::of(-0.0); 4];
        for k in self.each() {
            let Amount { mass, alpha } = cell.phases[k];
            let own = self.linear(k, alpha, mass);
            capacity = capacity + own.capacity;
            stiffness = stiffness + (pressure + own.p_inf) * self.law(k).enthalpy_factor * alpha;
            if N > 1 && self.model.relaxes {
                let modulus = self.modulus(k, alpha, &own, pressure);
                growths[k] = (T::one() / nonzero(modulus)).only(alpha.positive());
                (frozen, compliance) = (frozen + alpha * modulus, compliance + alpha * growths[k]);
            }
        }
        let mut modulus = stiffness / capacity;
        if N > 1 && self.model.relaxes {
            let is_relaxed = self.is_relaxed(
                #[inline(always)]
                |k| cell.phases[k].alpha,
            );
            let (wood, mut most) = (T::one() / compliance, T::of(0.5));
            for k in self.each() {
                let matters = is_relaxed & cell.phases[k].alpha.positive();
                growths[k] = ((T::one() - wood * growths[k]) * strain).only(matters);
                most = most.max(growths[k].abs());
            }
            let yielded = T::of(0.5) / most;
            for k in self.each() {
                growths[k] = growths[k] * yielded;
            }
            modulus =
                T::select(is_relaxed, wood * yielded + frozen * (T::one() - yielded), modulus);
        }
        (modulus * strain, growths)
    }
}
