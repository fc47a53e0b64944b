//! The P-variant Osher solver (section 3.2.1) and the exchange at a face (section 3.3.2).
//!
//! ```text
//!   left ──── u − c ──── left star ──── u ──── right star ──── u + c ──── right
//! ```
//!
//! Each subpath adds its change of flux and its exchange to the cell that its wave enters. Where a
//! wave's speed changes sign, the subpath is split at the sonic point.

use super::face::Face;
use super::face_state::{FaceState, exchange_along, face_state};
use super::strong_shock::{hllc_face, hllc_weight};
use super::subpath::{PathNode, integrate_subpath_outlined, outward_speed, sonic_point};
use crate::eos::equilibrium;
use crate::eos::mixture::MixtureEos;
use crate::real::{Real, pair};
use crate::reconstruction::mixture::OneFluid;
use crate::record::Record;
use crate::riemann::isentropic::state_at_face;
use crate::riemann::low_mach::momentum_flux;
use crate::riemann::rusanov::rusanov;
use crate::sweep::Sweep;
use crate::variables::mixture::Mixture;
use crate::variables::phasic::Phasic as State;

/// Enough for pressure ratios of 1e12. More means a vacuum, which has no star state.
const NEWTON_ITERATIONS: usize = 24;

/// The most that one Newton step lowers ln(p + π) by, which keeps f32 from underflowing.
const MAX_LOG_STEP: f64 = 6.0;

/// The smallest p + π that Newton's method tries, as a fraction of the larger outer one.
const VACUUM: f64 = 1e-12;

/// One side's wave in the linearised problem.
#[derive(Clone, Copy)]
struct LinearWave<T> {
    /// Δρ/ρ.
    strain: T,
    /// α behind the wave.
    alpha: T,
    /// ∫W from the outer state to the star state.
    work: T,
}

/// The solution of the linearised Riemann problem, which is also one step of Newton's method.
#[derive(Clone, Copy)]
struct LinearStep<T> {
    velocity: T,
    pressure: T,
    /// The sum of both waves' changes of pressure.
    rises: T,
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
            rises: dp_left + dp_right,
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

    /// The star state behind `wave`, which moves into `outer`.
    #[inline(always)]
    fn star_state<const V: usize>(
        &self,
        outer: &Mixture<T, V>,
        wave: &LinearWave<T>,
    ) -> Mixture<T, V> {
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
        let work = velocity * (pressure * d_alpha + outer.alpha_minus_beta * dp)
            + pressure * outer.phi * du;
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

/// The solver's settings, which are those of [`super::Kapila`].
#[derive(Clone, Copy)]
pub struct Osher {
    pub eos: MixtureEos,
    pub weak_wave_limit: f64,
    pub shock_fix: bool,
    pub exchanges: bool,
    pub low_mach: bool,
}

impl Osher {
    /// Also returns a mask of where there was no star state, and Rusanov's flux was used.
    #[inline(always)]
    pub fn face<T: Real, const V: usize>(
        self,
        left: &FaceState<T, V>,
        right: &FaceState<T, V>,
        sweep: Sweep<T>,
    ) -> (Face<T, V>, T::Mask) {
        let step = LinearStep::between(left, right);
        let strong = !step.strength().below(T::of(self.weak_wave_limit)) & sweep.live;
        if !T::any(strong | sweep.troubled) {
            let face = weak_face(&self.eos, self.low_mach, left, right, &step);
            return (self.exchanged((face, step.pressure), left, right), T::mask(false));
        }
        let (left, right) = (*left, *right);
        T::outlined(
            #[inline(always)]
            move || self.any_face(&left, &right, strong, sweep.troubled),
        )
    }

    #[inline(always)]
    fn any_face<T: Real, const V: usize>(
        &self,
        left: &FaceState<T, V>,
        right: &FaceState<T, V>,
        strong: T::Mask,
        troubled: T::Mask,
    ) -> (Face<T, V>, T::Mask) {
        let (eos, step) = (&self.eos, LinearStep::between(left, right));
        let weight = hllc_weight(step.left.strain.max(step.right.strain))
            .only(strong & T::mask(self.shock_fix));
        let needs_path = strong & weight.below(T::one());
        let mut face = weak_face(eos, self.low_mach, left, right, &step);
        face = self.exchanged((face, step.pressure), left, right);
        let (mut due, mut unsolved) = (needs_path & !troubled, T::mask(false));
        let is_pure = holds_one_fluid(eos, left, right) & T::mask(self.weak_wave_limit > 0.0);
        if T::any(due & is_pure) {
            let (moderate, holds) = moderate_face(eos, left, right);
            face = Face::select(due & is_pure & holds, moderate, face);
            due = due & !(is_pure & holds);
        }
        if T::any(due) {
            let full;
            (full, unsolved) = strong_face(eos, self.weak_wave_limit, left, right, due);
            face = Face::select(due, self.exchanged(full, left, right), face);
        }
        if T::any(weight.positive()) {
            let hllc = self.exchanged(hllc_face(eos, left, right), left, right);
            let blend = face.plus(hllc.minus(face).times(weight));
            face = Face::select(weight.positive(), Face::select(needs_path, blend, hllc), face);
        }
        let use_fallback = unsolved | troubled;
        if !T::any(use_fallback) {
            return (face, unsolved);
        }
        (Face::select(use_fallback, fallback_face(eos, left, right), face), unsolved)
    }

    #[inline(always)]
    fn exchanged<T: Real, const V: usize>(
        &self,
        (face, star_pressure): (Face<T, V>, T),
        left: &FaceState<T, V>,
        right: &FaceState<T, V>,
    ) -> Face<T, V> {
        if self.exchanges { face.with_kinetic_work(left, right, star_pressure) } else { face }
    }
}

/// The face from one linear step. A wave this weak needs no sonic point.
#[inline(always)]
fn weak_face<T: Real, const V: usize>(
    eos: &MixtureEos,
    low_mach: bool,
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
    let mut state = step.star_state(&upwind.state, &wave);
    let mut to_left = step.left.work + contact.only(!rightward);
    let mut to_right = contact.only(rightward) - step.right.work;
    if T::any(supersonic) {
        let reversed = wave.work.only(supersonic);
        state = Mixture::select(supersonic, upwind.state, state);
        (to_left, to_right) = (to_left - reversed, to_right + reversed);
    }
    let mut flux = State::flux(eos, &state);
    if low_mach {
        let pressures = pair(left.state.pressure, right.state.pressure);
        let finer = momentum_flux(pressures, step.rises, flux.mass.sum() * step.velocity);
        flux.momentum[0] = T::select(supersonic, flux.momentum[0], finer);
    }
    Face { flux, to_left, to_right }
}

/// To within rounding. It takes in every face that [`crate::single_fluid`] does, so that the two agree.
#[inline(always)]
fn holds_one_fluid<T: Real, const V: usize>(
    eos: &MixtureEos,
    left: &FaceState<T, V>,
    right: &FaceState<T, V>,
) -> T::Mask {
    let (a, b) = (left.state.alpha, right.state.alpha);
    let by_volume = (a + b).min((T::one() - a) + (T::one() - b));
    let traces = by_volume + left.alpha_minus_beta.abs() + right.alpha_minus_beta.abs();
    T::of(if eos.zero_p_inf { T::EPSILON } else { 0.0 }).at_least(traces)
}

/// The face within one fluid, and a mask of where its closed form holds.
#[inline(always)]
fn moderate_face<T: Real, const V: usize>(
    eos: &MixtureEos,
    left: &FaceState<T, V>,
    right: &FaceState<T, V>,
) -> (Face<T, V>, T::Mask) {
    let (a, b) = (&left.state, &right.state);
    let law = eos.pure(a.alpha.above(T::of(0.5)));
    let sound_speeds = pair(left.sound_speed(), right.sound_speed());
    let (state, holds) = state_at_face(&law, [OneFluid::of(a), OneFluid::of(b)], sound_speeds);
    // A trace too must come from upwind, or its mass there would turn negative.
    let upwind = Mixture::select(state.velocity[0].positive(), *a, *b);
    let mass = upwind.mass * (state.density / upwind.density());
    let OneFluid { velocity, pressure, .. } = state;
    let flux = State::flux(eos, &Mixture { velocity, mass, pressure, alpha: upwind.alpha });
    (Face { flux, to_left: T::zero(), to_right: T::zero() }, holds)
}

/// The face from the full path in the `active` lanes, its star pressure, and where Newton's method failed.
#[inline(always)]
fn strong_face<T: Real, const V: usize>(
    eos: &MixtureEos,
    weak_wave_limit: f64,
    left: &FaceState<T, V>,
    right: &FaceState<T, V>,
    active: T::Mask,
) -> ((Face<T, V>, T), T::Mask) {
    let p_inf = equilibrium::min_p_inf(eos, left.state.alpha)
        .min(equilibrium::min_p_inf(eos, right.state.alpha));
    let highest = left.state.pressure.max(right.state.pressure);
    let vacuum = (highest + p_inf) * VACUUM + p_inf * (4.0 * T::EPSILON) - p_inf;
    // The last linear step squares the error that is left.
    let tolerance = T::of(weak_wave_limit.max(T::EPSILON.sqrt()));
    let mut pressure = first_guess(eos, left, right, p_inf).max(vacuum);
    let (mut ends, mut unsolved) = ([PathNode::zero(); 2], active);
    for _ in 0..NEWTON_ITERATIONS {
        ends = [
            integrate_subpath_outlined(eos, left, -1.0, pressure),
            integrate_subpath_outlined(eos, right, 1.0, pressure),
        ];
        let step = LinearStep::between(&ends[0].point, &ends[1].point);
        unsolved = unsolved & !step.strength().below(tolerance);
        let searching = unsolved & step.pressure.max(pressure).above(vacuum);
        if !T::any(searching) {
            break;
        }
        pressure = T::select(
            searching,
            newton_update(pressure, step.pressure, p_inf).max(vacuum),
            pressure,
        );
    }

    let step = LinearStep::between(&ends[0].point, &ends[1].point);
    let left_star = star_node(eos, &ends[0], &step, &step.left);
    let right_star = star_node(eos, &ends[1], &step, &step.right);
    let solved = active & !unsolved;
    let (left_flux, left_work) = supersonic_part(eos, left, &left_star, -1.0, solved);
    let (right_flux, right_work) = supersonic_part(eos, right, &right_star, 1.0, solved);
    let rightward = step.velocity.positive();
    let upwind = Mixture::select(rightward, left_star.point.state, right_star.point.state);
    let contact = step.contact_work();
    let face = Face {
        flux: State::flux(eos, &upwind).minus(left_flux.plus(right_flux)),
        to_left: (left_star.work - left_work) + (contact.only(!rightward) - right_work),
        to_right: (right_work - right_star.work) + (contact.only(rightward) + left_work),
    };
    ((face, step.pressure), unsolved)
}

/// Newton's first pressure. The second-order term of each side's u(p), c (γ + 1)/4 (Δρ/ρ)², saves
/// moderate waves a second iteration.
#[inline(always)]
fn first_guess<T: Real, const V: usize>(
    eos: &MixtureEos,
    left: &FaceState<T, V>,
    right: &FaceState<T, V>,
    p_inf: T,
) -> T {
    let step = LinearStep::between(left, right);
    let quadratic_term =
        quadratic_term(eos, left, &step.left) + quadratic_term(eos, right, &step.right);
    let guess = step.pressure
        + quadratic_term * (left.impedance * right.impedance / (left.impedance + right.impedance));
    let highest = left.state.pressure.max(right.state.pressure);
    let moderate = (guess - highest).abs().below((highest + p_inf) * 0.5);
    T::select(moderate, guess, newton_update(highest, step.pressure, p_inf))
}

#[inline(always)]
fn quadratic_term<T: Real, const V: usize>(
    eos: &MixtureEos,
    outer: &FaceState<T, V>,
    wave: &LinearWave<T>,
) -> T {
    equilibrium::half_fundamental_derivative(eos, outer.state.alpha) * wave.strain * wave.strain
        / outer.slowness
}

/// The star state: a subpath's end, advanced by Newton's last step.
#[inline(always)]
fn star_node<T: Real, const V: usize>(
    eos: &MixtureEos,
    end: &PathNode<T, V>,
    step: &LinearStep<T>,
    wave: &LinearWave<T>,
) -> PathNode<T, V> {
    PathNode {
        point: face_state(eos, step.star_state(&end.point.state, wave)),
        work: end.work + wave.work,
    }
}

/// The change of flux and the exchange on the supersonic part of a subpath, whose wave enters the
/// opposite cell. Both are counted from the outer state inwards.
#[inline(always)]
fn supersonic_part<T: Real, const V: usize>(
    eos: &MixtureEos,
    outer: &FaceState<T, V>,
    star: &PathNode<T, V>,
    side: f64,
    active: T::Mask,
) -> (State<T, V>, T) {
    let outer_reversed = outward_speed(outer, side).negative() & active;
    let star_reversed = outward_speed(&star.point, side).negative() & active;
    let reversed = outer_reversed | star_reversed;
    if !T::any(reversed) {
        return (State::zero(), T::zero());
    }
    let (mut from, mut to) = (PathNode { point: *outer, work: T::zero() }, *star);
    let transonic = reversed & !(outer_reversed & star_reversed);
    if T::any(transonic) {
        let sonic = sonic_point(eos, outer, &star.point, side, transonic);
        from = PathNode::select(outer_reversed, from, sonic);
        to = PathNode::select(star_reversed, to, sonic);
    }
    let flux = State::flux(eos, &to.point.state).minus(State::flux(eos, &from.point.state));
    (State::select(reversed, flux, State::zero()), (to.work - from.work).only(reversed))
}

#[inline(always)]
fn fallback_face<T: Real, const V: usize>(
    eos: &MixtureEos,
    left: &FaceState<T, V>,
    right: &FaceState<T, V>,
) -> Face<T, V> {
    let (a, b) = (&left.state, &right.state);
    let speed =
        (a.velocity[0].abs() + left.sound_speed()).max(b.velocity[0].abs() + right.sound_speed());
    let fluxes = [State::flux(eos, a), State::flux(eos, b)];
    let states = [State::conserved(eos, a), State::conserved(eos, b)];
    let half_work = exchange_along(left, right) * 0.5;
    Face { flux: rusanov(fluxes, states, speed), to_left: half_work, to_right: half_work }
}

/// Newton's next pressure: a step in p upwards, and in ln(p + π) downwards. Neither overshoots the
/// root, so the pressure stays admissible.
#[inline(always)]
fn newton_update<T: Real>(pressure: T, linear: T, p_inf: T) -> T {
    let shifted = pressure + p_inf;
    let drop = ((linear - pressure) / shifted).clamped(T::of(-MAX_LOG_STEP), T::zero());
    T::select(linear.above(pressure), linear, shifted * drop.exp() - p_inf)
}
