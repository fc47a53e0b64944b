//! The P-variant Osher solver (section 3.2.1) and the exchange at a face (section 3.3.2).
//!
//! ```text
//!   left ──── u − c ──── left middle ──── u ──── right middle ──── u + c ──── right
//! ```
//!
//! Each stretch of this path changes the flux, and hands its exchange, to the cell that its wave
//! runs into. Where a wave's speed changes sign, the stretch is split at the sonic point.

use super::edge::{FaceState, exchange_along};
use super::subpath::{Waypoint, outward_speed};
use super::{Face, Kapila, State};
use crate::flux::rusanov;
use crate::model::Sweep;
use crate::real::{Pair, Real};
use crate::reconstruction::mixture::Mixture;
use crate::record::Record;

/// Enough for pressure ratios of 1e12. More means a vacuum, which has no middle state.
const NEWTON_ITERATIONS: usize = 24;

/// The most that one Newton step lowers ln(p + π) by, which keeps f32 from underflowing.
const STEEPEST_DROP: f64 = 6.0;

/// The least p + π that Newton tries, as a share of the outer states'. Below it lies vacuum.
const VACUUM: f64 = 1e-12;

/// One side's wave in the linearised problem.
#[derive(Clone, Copy)]
struct LinearWave<T> {
    /// Δρ/ρ.
    strain: T,
    /// α behind the wave.
    alpha: T,
    /// ∫W from the outer state to the middle.
    work: T,
}

/// The solution of the linearised Riemann problem, which is also one step of Newton's method.
#[derive(Clone, Copy)]
struct LinearStep<T> {
    velocity: T,
    pressure: T,
    left: LinearWave<T>,
    right: LinearWave<T>,
}

impl<T: Real> LinearStep<T> {
    #[inline(always)]
    fn between<const V: usize>(left: &FaceState<T, V>, right: &FaceState<T, V>) -> Self {
        let (a, b) = (&left.state, &right.state);
        let (jump_u, jump_p) = (b.velocity[0] - a.velocity[0], b.pressure - a.pressure);
        let admittance = T::one() / (left.impedance + right.impedance);
        let du_left = (right.impedance * jump_u - jump_p) * admittance;
        let du_right = -(left.impedance * jump_u + jump_p) * admittance;
        let (dp_left, dp_right) = (-left.impedance * du_left, right.impedance * du_right);
        // The mean of both sides' answers is exactly zero at a wall.
        let velocity = ((a.velocity[0] + du_left) + (b.velocity[0] + du_right)) * 0.5;
        let pressure = ((a.pressure + dp_left) + (b.pressure + dp_right)) * 0.5;
        Self {
            velocity,
            pressure,
            left: LinearWave::new(
                left,
                -du_left * left.slowness,
                [du_left, dp_left],
                [velocity, pressure],
            ),
            right: LinearWave::new(
                right,
                du_right * right.slowness,
                [du_right, dp_right],
                [velocity, pressure],
            ),
        }
    }

    #[inline(always)]
    fn strength(&self) -> T {
        self.left.strain.abs().max(self.right.strain.abs())
    }

    /// Eq. 61.
    #[inline(always)]
    fn contact_work(&self) -> T {
        self.pressure * self.velocity * (self.right.alpha - self.left.alpha)
    }

    /// The state behind `wave`, which runs into `outer`.
    #[inline(always)]
    fn middle<const V: usize>(&self, outer: &Mixture<T, V>, wave: &LinearWave<T>) -> Mixture<T, V> {
        Mixture {
            velocity: outer.velocity.with_normal(self.velocity),
            mass: outer.mass + outer.mass * wave.strain,
            pressure: self.pressure,
            alpha: wave.alpha,
        }
    }
}

impl<T: Real> LinearWave<T> {
    #[inline(always)]
    fn new<const V: usize>(
        outer: &FaceState<T, V>,
        strain: T,
        [du, dp]: [T; 2],
        [velocity, pressure]: [T; 2],
    ) -> Self {
        let d_alpha = outer.phi * strain;
        let work = velocity * (pressure * d_alpha + outer.lead * dp) + pressure * outer.phi * du;
        Self { strain, alpha: outer.state.alpha + d_alpha, work }
    }

    #[inline(always)]
    fn select(mask: T::Mask, yes: &Self, no: &Self) -> Self {
        Self {
            strain: T::select(mask, yes.strain, no.strain),
            alpha: T::select(mask, yes.alpha, no.alpha),
            work: T::select(mask, yes.work, no.work),
        }
    }
}

impl<const V: usize> Kapila<V> {
    /// Also tells where there was no middle state, so that Rusanov's flux stood in.
    #[inline(always)]
    pub(super) fn osher<T: Real>(
        &self,
        left: &FaceState<T, V>,
        right: &FaceState<T, V>,
        sweep: Sweep<T>,
    ) -> (Face<T, V>, T::Mask) {
        let step = LinearStep::between(left, right);
        let strong = !step.strength().below(T::of(self.linear_below)) & sweep.live;
        if !T::any(strong | sweep.troubled) {
            return (self.weak_face(left, right, &step), T::mask(false));
        }
        let (model, left, right) = (*self, *left, *right);
        T::outlined(
            #[inline(always)]
            move || {
                let weak = model.weak_face(&left, &right, &LinearStep::between(&left, &right));
                let (face, unsolved) = model.strong_face(&left, &right, strong & !sweep.troubled);
                let (face, sturdy) = (Face::select(strong, face, weak), unsolved | sweep.troubled);
                if !T::any(sturdy) {
                    return (face, unsolved);
                }
                (Face::select(sturdy, model.sturdy_face(&left, &right), face), unsolved)
            },
        )
    }

    /// The face from one linear step. A wave this weak needs no sonic point.
    #[inline(always)]
    fn weak_face<T: Real>(
        &self,
        left: &FaceState<T, V>,
        right: &FaceState<T, V>,
        step: &LinearStep<T>,
    ) -> Face<T, V> {
        let rightward = step.velocity.positive();
        let upwind = FaceState::select(rightward, *left, *right);
        let wave = LinearWave::select(rightward, &step.left, &step.right);
        let mach = step.velocity.abs() * upwind.slowness;
        let supersonic = mach.above(T::one());
        let contact = step.contact_work();
        let mut state = step.middle(&upwind.state, &wave);
        let mut to_left = step.left.work + contact.only(!rightward);
        let mut to_right = contact.only(rightward) - step.right.work;
        if T::any(supersonic) {
            let swept = wave.work.only(supersonic);
            state = Mixture::select(supersonic, upwind.state, state);
            (to_left, to_right) = (to_left - swept, to_right + swept);
        }
        Face { flux: State::flux(&self.gases, &state), to_left, to_right }
    }

    /// The face from the whole path, in the lanes `wanted`, and where Newton found no middle state.
    #[inline(always)]
    fn strong_face<T: Real>(
        &self,
        left: &FaceState<T, V>,
        right: &FaceState<T, V>,
        wanted: T::Mask,
    ) -> (Face<T, V>, T::Mask) {
        let limit = self
            .gases
            .tension_limit(left.state.alpha)
            .min(self.gases.tension_limit(right.state.alpha));
        let highest = left.state.pressure.max(right.state.pressure);
        let vacuum = (highest + limit) * VACUUM + limit * (4.0 * T::EPSILON) - limit;
        // The last linear step squares the error that is left.
        let tolerance = T::of(self.linear_below.max(T::EPSILON.sqrt()));
        let mut pressure = self.first_guess(left, right, limit).max(vacuum);
        let (mut ends, mut unsolved) = ([Waypoint::zero(); 2], wanted);
        for _ in 0..NEWTON_ITERATIONS {
            ends = [
                self.follow_outlined(left, -1.0, pressure),
                self.follow_outlined(right, 1.0, pressure),
            ];
            let step = LinearStep::between(&ends[0].edge, &ends[1].edge);
            unsolved = unsolved & !step.strength().below(tolerance);
            let searching = unsolved & step.pressure.max(pressure).above(vacuum);
            if !T::any(searching) {
                break;
            }
            pressure =
                T::select(searching, towards(pressure, step.pressure, limit).max(vacuum), pressure);
        }

        let step = LinearStep::between(&ends[0].edge, &ends[1].edge);
        let left_middle = self.arrive(&ends[0], &step, &step.left);
        let right_middle = self.arrive(&ends[1], &step, &step.right);
        let solved = wanted & !unsolved;
        let (left_flux, left_swept) = self.swept_part(left, &left_middle, -1.0, solved);
        let (right_flux, right_swept) = self.swept_part(right, &right_middle, 1.0, solved);
        let rightward = step.velocity.positive();
        let upwind = Mixture::select(rightward, left_middle.edge.state, right_middle.edge.state);
        let contact = step.contact_work();
        let face = Face {
            flux: State::flux(&self.gases, &upwind).minus(left_flux.plus(right_flux)),
            to_left: (left_middle.work - left_swept) + (contact.only(!rightward) - right_swept),
            to_right: (right_swept - right_middle.work) + (contact.only(rightward) + left_swept),
        };
        (face, unsolved)
    }

    /// Newton's first pressure. The second-order term of each side's u(p), which is
    /// c (γ + 1)/4 (Δρ/ρ)², spares moderate waves a second iteration.
    #[inline(always)]
    fn first_guess<T: Real>(&self, left: &FaceState<T, V>, right: &FaceState<T, V>, limit: T) -> T {
        let step = LinearStep::between(left, right);
        let bend = self.bend(left, &step.left) + self.bend(right, &step.right);
        let guess = step.pressure
            + bend * (left.impedance * right.impedance / (left.impedance + right.impedance));
        let highest = left.state.pressure.max(right.state.pressure);
        let moderate = (guess - highest).abs().below((highest + limit) * 0.5);
        T::select(moderate, guess, towards(highest, step.pressure, limit))
    }

    #[inline(always)]
    fn bend<T: Real>(&self, outer: &FaceState<T, V>, wave: &LinearWave<T>) -> T {
        let gamma = outer.state.alphas().dot(Pair::of(&self.gases.gamma));
        (gamma + 1.0) * 0.25 * wave.strain * wave.strain / outer.slowness
    }

    /// The middle state: a subpath's end, moved on by Newton's last step.
    #[inline(always)]
    fn arrive<T: Real>(
        &self,
        end: &Waypoint<T, V>,
        step: &LinearStep<T>,
        wave: &LinearWave<T>,
    ) -> Waypoint<T, V> {
        Waypoint { edge: self.edge(step.middle(&end.edge.state, wave)), work: end.work + wave.work }
    }

    /// The change of flux and the exchange on the stretch of a subpath that the flow sweeps across
    /// the face, both counted from the outer state inwards.
    #[inline(always)]
    fn swept_part<T: Real>(
        &self,
        outer: &FaceState<T, V>,
        middle: &Waypoint<T, V>,
        side: f64,
        wanted: T::Mask,
    ) -> (State<T, V>, T) {
        let outer_swept = outward_speed(outer, side).negative() & wanted;
        let middle_swept = outward_speed(&middle.edge, side).negative() & wanted;
        let swept = outer_swept | middle_swept;
        if !T::any(swept) {
            return (State::zero(), T::zero());
        }
        let (mut from, mut to) = (Waypoint { edge: *outer, work: T::zero() }, *middle);
        let transonic = swept & !(outer_swept & middle_swept);
        if T::any(transonic) {
            let sonic = self.sonic_point(outer, &middle.edge, side, transonic);
            from = Waypoint::select(outer_swept, from, sonic);
            to = Waypoint::select(middle_swept, to, sonic);
        }
        let flux = State::flux(&self.gases, &to.edge.state)
            .minus(State::flux(&self.gases, &from.edge.state));
        (State::select(swept, flux, State::zero()), (to.work - from.work).only(swept))
    }

    #[inline(always)]
    fn sturdy_face<T: Real>(&self, left: &FaceState<T, V>, right: &FaceState<T, V>) -> Face<T, V> {
        let (a, b) = (&left.state, &right.state);
        let speed = (a.velocity[0].abs() + left.sound_speed())
            .max(b.velocity[0].abs() + right.sound_speed());
        let fluxes = [State::flux(&self.gases, a), State::flux(&self.gases, b)];
        let states = [State::conserved(&self.gases, a), State::conserved(&self.gases, b)];
        let half_work = exchange_along(left, right) * 0.5;
        Face { flux: rusanov(fluxes, states, speed), to_left: half_work, to_right: half_work }
    }
}

/// Newton's next pressure: a step in p upwards, and in ln(p + π) downwards. Either falls short of
/// the root, so the search closes in from one side and never leaves the physical range.
#[inline(always)]
fn towards<T: Real>(pressure: T, linear: T, limit: T) -> T {
    let shifted = pressure + limit;
    let drop = ((linear - pressure) / shifted).clamped(T::of(-STEEPEST_DROP), T::zero());
    T::select(linear.above(pressure), linear, shifted * drop.exp() - limit)
}
