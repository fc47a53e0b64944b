//! The hyperbolic operator for cells whose whole stencil holds one fluid, as most of a grid does.
//!
//! There a model is the Euler equations, whose scheme takes half as many operations. The result is
//! the model's own to rounding, so only `cpu` uses it, and it has no WGSL twin. Where it does not
//! apply, the mass flux is NaN, and the model computes the cells beside that face.

use crate::catalog::Reconstruction;
use crate::eos::mixture::MixtureEos;
use crate::eos::pure::{Coefficients, PureEos};
use crate::fluid::MAX_FLUIDS;
use crate::real::{Real, Vector, pair};
use crate::reconstruction::hancock::{Flow, HalfStep};
use crate::reconstruction::limiter::Limiter;
use crate::reconstruction::mixture::{Balanced, MIN_FACE_DENSITY_RATIO, OneFluid};
use crate::record::{Record, record};
use crate::riemann::hllc::{RiemannState, hllc_flux, hllc_friction, wave_speeds};
use crate::riemann::isentropic::state_at_face;
use crate::riemann::low_mach::{LowMach, low_mach, momentum_flux};
use crate::riemann::shear::{Friction, friction, stepper_friction};
use crate::sweep::{Stencil, Sweep};
use crate::variables::mixture::Mixture;

/// A gas with less than this many ε of another's mass and volume counts as absent, and stays where it is.
/// `minmod` and `weno5` spread such traces far from an interface.
const NEGLIGIBLE_TRACE: f64 = 1e-3;

#[derive(Debug, Clone, Copy)]
pub enum Solver {
    /// Osher's: its linear step for [`Waves::Weak`], whose Δρ/ρ is below `limit`.
    Acoustic {
        limit: f64,
    },
    Hllc,
}

/// Which waves Osher's solver is asked for. HLLC takes both alike.
#[derive(Clone, Copy)]
pub enum Waves {
    Weak,
    /// Those of [`crate::riemann::isentropic`].
    Moderate,
}

/// For a model whose primitives are a [`Mixture`], and whose state is the momentum, both masses,
/// `energies` energies and perhaps α.
#[derive(Debug, Clone, Copy)]
pub struct SingleFluid {
    pub eos: MixtureEos,
    pub limiter: Limiter,
    pub solver: Solver,
    pub shock_fix: bool,
    pub energies: usize,
    /// For [`crate::models::multimaterial`], whose state and primitives have that many fluids.
    pub many: Option<ManyFluids>,
}

#[derive(Debug, Clone, Copy)]
pub struct ManyFluids {
    pub count: usize,
    pub laws: [Coefficients<f64>; MAX_FLUIDS],
    pub has_covolume: bool,
}

record! {
    pub struct FaceState {
        state: OneFluid<T, V>,
        /// ρc for the acoustic solver, and c for HLLC. It is NaN where this scheme does not apply.
        wave: T,
    }
}

record! {
    pub struct Flux {
        momentum: Vector<T, V>,
        mass: T,
        energy: T,
    }
}

impl SingleFluid {
    /// `None` if it can take no cell.
    pub fn if_useful(self) -> Option<Self> {
        let takes_no_wave = matches!(self.solver, Solver::Acoustic { limit: 0.0 });
        (self.eos.has_pure_laws() && !takes_no_wave).then_some(self)
    }

    /// This scheme again if it is Kapila's default for ideal gases but for its limiter, with those
    /// settings written out as constants.
    #[inline(always)]
    pub fn specialized(&self) -> Option<Self> {
        let Solver::Acoustic { limit } = self.solver else { return None };
        let mut limiter = self.limiter;
        (limiter.flattening, limiter.hancock, limiter.low_mach) = (true, false, false);
        let copy = Self {
            eos: self.eos.if_zero_p_inf()?,
            limiter,
            solver: Solver::Acoustic { limit },
            shock_fix: true,
            energies: 2,
            many: None,
        };
        let Limiter { flattening, hancock, low_mach, .. } = self.limiter;
        (self.shock_fix && flattening && !(hancock || low_mach)).then_some(copy)
    }

    /// The same for many fluids under `shock_fix`, none of which has a covolume.
    #[inline(always)]
    pub fn if_no_covolume(&self) -> Option<Self> {
        let (many, mut limiter) = (self.many.filter(|many| !many.has_covolume)?, self.limiter);
        limiter.flattening = true;
        let many = Some(ManyFluids { has_covolume: false, ..many });
        (self.shock_fix && self.limiter.flattening).then_some(Self {
            many,
            limiter,
            shock_fix: true,
            ..*self
        })
    }

    /// α where a cell holds one of two fluids, and NaN where it holds both.
    #[inline(always)]
    pub fn pure_alpha<T: Real>(&self, [first, second]: [T; 2], alpha: T) -> T {
        // In a liquid any trace of gas can open a cavity.
        let share = T::of(if self.eos.zero_p_inf { NEGLIGIBLE_TRACE * T::EPSILON } else { 0.0 });
        let traces = (second.mul_add(-share, first).max(alpha - share))
            .min(first.mul_add(-share, second).max(T::one() - alpha));
        T::select(traces.positive(), T::of(f64::NAN), T::one().only(alpha.above(share)))
    }

    /// The cells that are reconstructed: with their pressures less the hydrostatic part.
    #[inline(always)]
    pub fn balanced<'a, T: Real, const V: usize, S: Stencil<OneFluid<T, V>>>(
        &self,
        stencil: &'a S,
        sweep: &Sweep<T>,
    ) -> Balanced<'a, S, T> {
        let hydrostatic = sweep.hydrostatic(
            self.limiter.kind.reach(),
            #[inline(always)]
            |offset| stencil.at(offset).density,
        );
        Balanced(stencil, hydrostatic)
    }

    /// `alphas` are those of [`Self::pure_alpha`], or any others that tell the fluids apart. A caller may
    /// have found the `offsets` of the [`Self::balanced`] cells' lower and upper face already.
    #[inline(always)]
    pub fn reconstruct<T: Real, const V: usize>(
        &self,
        law: PureEos<T>,
        stencil: &impl Stencil<OneFluid<T, V>>,
        alphas: &impl Stencil<Vector<T, 1>>,
        offsets: Option<[OneFluid<T, V>; 2]>,
        sweep: &Sweep<T>,
    ) -> [FaceState<T, V>; 2] {
        let (limiter, alpha) = (&self.limiter, alphas.at(0)[0]);
        let mut applies = alphas.at(-1)[0].equals(alpha) & alphas.at(1)[0].equals(alpha);
        if limiter.kind == Reconstruction::Weno5 {
            applies = applies & alphas.at(-2)[0].equals(alpha) & alphas.at(2)[0].equals(alpha);
        }
        let balanced = self.balanced(stencil, sweep);
        let [mut lower, mut upper] = match offsets {
            Some([below, above]) => [balanced.at(0).minus(below), balanced.at(0).plus(above)],
            None => limiter.face_values_by::<T, OneFluid<T, V>, false>(&balanced),
        };
        if limiter.flattening {
            let (before, after) = (stencil.at(-1).pressure, stencil.at(1).pressure);
            applies = applies & (after - before).abs().below(law.shifted(before.min(after).abs()));
        }
        if limiter.hancock {
            [lower, upper] = predicted(&law, [lower, stencil.at(0), upper], sweep);
        }
        if sweep.gravity.is_some() {
            let rises =
                balanced.1.carried(limiter.predictor_courant(stencil.at(0).velocity[0], sweep));
            (lower.pressure, upper.pressure) =
                (lower.pressure + rises[0], upper.pressure + rises[2]);
        }
        let mut least = lower.density.min(upper.density);
        if limiter.hancock || !limiter.kind.is_bounded() {
            let [before, cell, after] =
                [stencil.at(-1).density, stencil.at(0).density, stencil.at(1).density];
            let ratio = T::of(-MIN_FACE_DENSITY_RATIO);
            least = (before.min(cell).mul_add(ratio, lower.density))
                .min(after.min(cell).mul_add(ratio, upper.density));
        }
        applies = applies & least.min(law.shifted(lower.pressure.min(upper.pressure))).positive();
        [self.face_state(&law, lower, applies), self.face_state(&law, upper, applies)]
    }

    #[inline(always)]
    fn face_state<T: Real, const V: usize>(
        &self,
        law: &PureEos<T>,
        state: OneFluid<T, V>,
        applies: T::Mask,
    ) -> FaceState<T, V> {
        let modulus = law.bulk_modulus(state.density, state.pressure);
        let square = match self.solver {
            Solver::Acoustic { .. } => modulus * state.density,
            Solver::Hllc => modulus / state.density,
        };
        FaceState { state, wave: T::select(applies, square.sqrt(), T::of(f64::NAN)) }
    }

    #[inline(always)]
    pub fn low_mach<T: Real, const V: usize>(
        &self,
        left: FaceState<T, V>,
        right: FaceState<T, V>,
    ) -> LowMach<T> {
        let (a, b, waves) = (left.state, right.state, pair(left.wave, right.wave));
        let (impedances, slowness) = match self.solver {
            Solver::Acoustic { .. } => (waves, (a.density / waves[0]).max(b.density / waves[1])),
            Solver::Hllc => (waves * pair(a.density, b.density), T::one() / waves[0].min(waves[1])),
        };
        low_mach(
            [a.velocity, b.velocity],
            pair(a.pressure, b.pressure),
            impedances,
            slowness,
            self.limiter.hancock,
        )
    }

    /// `law` is that of either cell. `slow` is the result of [`Self::low_mach`], if the scheme has it.
    #[inline(always)]
    pub fn flux<T: Real, const V: usize>(
        &self,
        law: PureEos<T>,
        [mut left, mut right]: [FaceState<T, V>; 2],
        slow: Option<LowMach<T>>,
        waves: Waves,
    ) -> Flux<T, V> {
        let factors = stepper_friction(self.limiter.hancock);
        let mut jump = right.state.pressure - left.state.pressure;
        if let Some(slow) = slow {
            [left.state.velocity[0], right.state.velocity[0]] = slow.velocities.0;
            jump = slow.pressure_jump;
        }
        let (a, b) = (&left.state, &right.state);
        let ((flux, applies), friction) = match self.solver {
            Solver::Acoustic { limit } => {
                let modulus = law.bulk_modulus(a.density, a.pressure);
                let lesser = [
                    left.wave.min(right.wave),
                    modulus.min(law.bulk_modulus(b.density, b.pressure)),
                ];
                let flux = match waves {
                    Waves::Weak => acoustic_flux(&law, limit, self.limiter.low_mach, &left, &right),
                    Waves::Moderate => isentropic_flux(&law, &left, &right),
                };
                (flux, friction(a.velocity, b.velocity, lesser, jump, factors))
            }
            Solver::Hllc => {
                let (left, right) = (left.for_hllc(), right.for_hllc());
                (pure_hllc_flux(&law, &left, &right), hllc_friction(&left, &right, jump, factors))
            }
        };
        let flux = if self.shock_fix { flux.with_friction(friction) } else { flux };
        Flux { mass: T::select(applies, flux.mass, T::of(f64::NAN)), ..flux }
    }
}

/// The twin of [`crate::reconstruction::hancock::predicted`].
#[inline(always)]
fn predicted<T: Real, const V: usize>(
    law: &PureEos<T>,
    [lower, cell, upper]: [OneFluid<T, V>; 3],
    sweep: &Sweep<T>,
) -> [OneFluid<T, V>; 2] {
    let step = HalfStep::new([lower.flow(), cell.flow(), upper.flow()], cell.density, sweep);
    let [lower_flow, _, upper_flow] =
        step.flows(law.bulk_modulus(cell.density, cell.pressure) * step.strain);
    let [below, _, above] = step.carried([lower.density, cell.density, upper.density], None);
    [
        OneFluid::new(lower_flow, below.mul_add(step.strain, below)),
        OneFluid::new(upper_flow, above.mul_add(step.strain, above)),
    ]
}

/// Also tells where both waves are weak enough.
#[inline(always)]
fn acoustic_flux<T: Real, const V: usize>(
    law: &PureEos<T>,
    limit: f64,
    low_mach: bool,
    left: &FaceState<T, V>,
    right: &FaceState<T, V>,
) -> (Flux<T, V>, T::Mask) {
    let (a, b) = (&left.state, &right.state);
    let (closing, jump) = (a.velocity[0] - b.velocity[0], b.pressure - a.pressure);
    let admittance = T::one() / (left.wave + right.wave);
    // By how much each wave slows the fluid that it runs into.
    let braking = pair(right.wave.mul_add(closing, jump), left.wave.mul_add(closing, -jump));
    let braking = braking * admittance;
    let rises = braking * pair(left.wave, right.wave);
    let velocity = ((a.velocity[0] + b.velocity[0]) + (braking[1] - braking[0])) * 0.5;
    let pressure = ((a.pressure + b.pressure) + rises.sum()) * 0.5;
    let moduli =
        pair(law.bulk_modulus(a.density, a.pressure), law.bulk_modulus(b.density, b.pressure));
    let strains = braking * (pair(left.wave, right.wave) / moduli);
    let is_weak = strains[0].abs().max(strains[1].abs()).below(T::of(limit));

    let rightward = velocity.positive();
    let upwind = OneFluid::select(rightward, *a, *b);
    let density =
        upwind.density.mul_add(T::select(rightward, strains[0], strains[1]), upwind.density);
    let mut star = OneFluid { velocity: upwind.velocity.with_normal(velocity), density, pressure };
    let modulus = T::select(rightward, moduli[0], moduli[1]);
    let supersonic = (upwind.density * velocity * velocity).above(modulus);
    if T::any(supersonic) {
        star = OneFluid::select(supersonic, upwind, star);
    }
    let mut flux = Flux::of(law, &star);
    if low_mach {
        let finer =
            momentum_flux(pair(a.pressure, b.pressure), rises.sum(), star.velocity[0] * flux.mass);
        flux.momentum[0] = T::select(supersonic, flux.momentum[0], finer);
    }
    (flux, is_weak)
}

/// Also tells where the closed form holds.
#[inline(always)]
fn isentropic_flux<T: Real, const V: usize>(
    law: &PureEos<T>,
    left: &FaceState<T, V>,
    right: &FaceState<T, V>,
) -> (Flux<T, V>, T::Mask) {
    let sound_speeds = pair(left.wave / left.state.density, right.wave / right.state.density);
    let (state, holds) = state_at_face(law, [left.state, right.state], sound_speeds);
    (Flux::of(law, &state), holds)
}

#[inline(always)]
fn pure_hllc_flux<T: Real, const V: usize>(
    law: &PureEos<T>,
    left: &RiemannState<T, V>,
    right: &RiemannState<T, V>,
) -> (Flux<T, V>, T::Mask) {
    let hllc = hllc_flux(&wave_speeds(left, right), &left.state, &right.state);
    let energy = hllc
        .energy_fluxes(pair(law.enthalpy(hllc.upwind.mass[0], hllc.upwind.pressure), T::zero()))[0];
    let flux = Flux { momentum: hllc.momentum, mass: hllc.mass[0], energy };
    (flux, (left.sound_speed + right.sound_speed).is_number())
}

impl<T: Real, const V: usize> FaceState<T, V> {
    /// Whether this scheme has reconstructed it.
    #[inline(always)]
    pub fn applies(&self) -> T::Mask {
        self.wave.is_number()
    }

    #[inline(always)]
    fn for_hllc(self) -> RiemannState<T, V> {
        let OneFluid { velocity, density, pressure } = self.state;
        // Adding −0 changes no number, so the compiler drops the second fluid.
        let mass = pair(density, T::of(-0.0));
        let state = Mixture { velocity, mass, pressure, alpha: T::one() };
        RiemannState { state, sound_speed: self.wave }
    }
}

impl<T: Real, const V: usize> Flux<T, V> {
    #[inline(always)]
    fn of(law: &PureEos<T>, state: &OneFluid<T, V>) -> Self {
        let (normal, mass) = (state.velocity[0], state.density * state.velocity[0]);
        Self {
            momentum: (state.velocity * mass).with_normal(normal.mul_add(mass, state.pressure)),
            mass,
            energy: (mass * 0.5).mul_add(
                state.velocity.dot(state.velocity),
                law.enthalpy(state.density, state.pressure) * normal,
            ),
        }
    }

    #[inline(always)]
    fn with_friction(self, friction: Friction<T, V>) -> Self {
        let (momentum, energy) = (self.momentum + friction.momentum, self.energy + friction.energy);
        Self { momentum, energy, ..self }
    }
}

impl<T: Real, const V: usize> OneFluid<T, V> {
    #[inline(always)]
    fn new(Flow { velocity, pressure }: Flow<T, V>, density: T) -> Self {
        Self { velocity, density, pressure }
    }

    #[inline(always)]
    fn flow(&self) -> Flow<T, V> {
        Flow { velocity: self.velocity, pressure: self.pressure }
    }
}
