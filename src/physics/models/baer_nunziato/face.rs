//! Which solver a face gets, and the flux of the state that it finds.

use super::evilin::heading;
use super::phases::{Axial, Phases, State, common, each, traces};
use super::{BaerNunziato, Solver};
use crate::model::Sweep;
use crate::real::{Pair, Real, pair, shares};
use crate::record::{Record, record};

record! {
    pub struct Face {
        flux: State<T, V>,
        /// On the face.
        alpha: T,
        /// α just left and just right of the face. Only the sturdy flux tells them apart.
        sides: Pair<T>,
        /// Those of the interface: u₁ and p₂.
        velocity: T,
        pressure: T,
    }
}

/// The most that a fluid's α may differ by across a face, as a factor, for the paper's solvers.
/// They give both cells one flux, so the thinner side feels waves this many times too strongly.
/// The paper's own tube has 4.
const STEEPEST: f64 = 5.0;

/// The most that the second fluid's density may change by as it slips through a face's jump in α.
/// Beyond this the jump is too far from linear to be taken in one piece.
const STRONGEST: f64 = 0.02;

impl<const V: usize> BaerNunziato<V> {
    /// Whether the jump in α is gentle enough for the paper's solvers, and whether it is weak enough.
    #[inline(always)]
    fn judge_jump<T: Real>(&self, left: &Axial<T>, right: &Axial<T>) -> [T::Mask; 2] {
        let (common, rise) = (common(left.alpha, right.alpha), (right.alpha - left.alpha).abs());
        let mean = left.plus(*right).times(T::of(0.5));
        let moduli = self.materials.moduli(mean.pressure);
        let squares = moduli * mean.density;
        // A light first fluid would rattle against a stiff second one faster than a step resolves.
        let is_soft =
            (common[0] * common[1] * squares[0].sqrt()).at_least(rise * rise * squares[1].sqrt());
        let slip = mean.normal()[1] - mean.normal()[0];
        [
            is_soft & (common[0].min(common[1]) * (STEEPEST - 1.0)).at_least(rise),
            (moduli[1] * common[1] * STRONGEST).at_least(rise * slip * slip * mean.density[1]),
        ]
    }

    /// Also tells where the sturdy flux was taken unasked.
    #[inline(always)]
    pub(super) fn solve<T: Real>(
        &self,
        left: &Phases<T, V>,
        right: &Phases<T, V>,
        sweep: Sweep<T>,
    ) -> (Face<T, V>, T::Mask) {
        let [is_gentle, is_weak] = self.judge_jump(&left.axial(), &right.axial());
        let (on_left, on_right) = (traces(left.alpha), traces(right.alpha));
        let absent = [on_left[0] & on_right[0], on_left[1] & on_right[1]];
        let is_mixed = !(on_left[0] | on_left[1] | on_right[0] | on_right[1]);
        let suits = absent[0] | absent[1] | (is_mixed & is_gentle & is_weak);

        let (state, is_sound) = self.state_on_face(left, right, absent, suits & sweep.live);
        let face = self.face_of(state, left, right, absent);
        let gave_up = !(suits & is_sound) & sweep.live;
        let sturdy = gave_up | sweep.troubled;
        if !T::any(sturdy) {
            return (face, gave_up);
        }
        let (left, right) = (*left, *right);
        let other = T::outlined(
            #[inline(always)]
            move || self.materials.sturdy_face(&left, &right, !is_weak),
        );
        (Face::select(sturdy, other, face), gave_up & !sweep.troubled)
    }

    /// The paper's W on the face, and where it can be trusted.
    #[inline(always)]
    fn state_on_face<T: Real>(
        &self,
        left: &Phases<T, V>,
        right: &Phases<T, V>,
        absent: [T::Mask; 2],
        wanted: T::Mask,
    ) -> (Axial<T>, T::Mask) {
        let (left, right) = (with_stand_in(left, absent), with_stand_in(right, absent));
        let is_stratified = self.solver != Solver::Evilin;
        let (mut state, mut is_sound) = if self.solver == Solver::StratifiedExact {
            self.exact_layers(&left, &right, wanted)
        } else {
            let (mut left, mut right) = (left, right);
            if is_stratified {
                (left.alpha, right.alpha) = (T::of(0.5), T::of(0.5));
            }
            self.materials.evilin(&left, &right, absent[0] | absent[1] | T::mask(is_stratified))
        };
        is_sound = is_sound & self.materials.holds(&state, absent);
        if is_stratified {
            let stacked = self.stacked(&state, &left, &right, wanted);
            (state, is_sound) = (stacked.0, is_sound & stacked.1);
        }
        (state, is_sound)
    }

    /// Adds what is only carried with each fluid: its velocity along the face, and a trace.
    #[inline(always)]
    fn face_of<T: Real>(
        &self,
        state: Axial<T>,
        left: &Phases<T, V>,
        right: &Phases<T, V>,
        absent: [T::Mask; 2],
    ) -> Face<T, V> {
        let state = state.following(absent);
        let normal = state.normal();
        let mut phases = Phases { pressure: self.materials.bearable(state.pressure), ..*left };
        for k in 0..2 {
            let [from_left, from_right] = shares(heading(normal[k]) * 0.5 + 0.5).0;
            let velocity = left.velocity[k] * from_left + right.velocity[k] * from_right;
            phases.velocity[k] = velocity.with_normal(normal[k]);
            phases.density[k] = left.density[k] * from_left + right.density[k] * from_right;
        }
        phases.density = each(absent, phases.density, state.density);
        let carried = shares(heading(normal[0]) * 0.5 + 0.5).dot(pair(left.alpha, right.alpha));
        phases.alpha = T::select(absent[0] | absent[1], carried, state.alpha);
        Face {
            flux: self.materials.flux(&phases),
            alpha: phases.alpha,
            sides: Pair::splat(phases.alpha),
            velocity: normal[0],
            pressure: phases.pressure[1],
        }
    }
}

/// With a still, harmless half in the place of an absent fluid. The other is then solved alone.
#[inline(always)]
fn with_stand_in<T: Real, const V: usize>(edge: &Phases<T, V>, absent: [T::Mask; 2]) -> Axial<T> {
    let one = Pair::splat(T::one());
    Axial::new(
        each(absent, one, edge.density),
        each(absent, Pair::zero(), edge.normal()),
        each(absent, one, edge.pressure),
        T::select(absent[0] | absent[1], T::of(0.5), edge.alpha),
    )
}
