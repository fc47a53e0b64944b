//! Kapila's five-equation model, in the form of Kreeft and Koren (J. Comput. Phys. 229, 2010).
//!
//! ```text
//!   ∂t(αₖρₖ)   + ∇·(αₖρₖ u)           = 0
//!   ∂t(ρu)     + ∇·(ρ u⊗u) + ∇p       = 0
//!   ∂t(αₖρₖEₖ) + ∇·(αₖ(ρₖEₖ + p) u)   = ±W,    W = p u·∇α + (α − β) u·∇p + p φ ∇·u
//! ```
//!
//! α and β are the first fluid's volume and mass fractions, τ = α τ₁ + (1 − α) τ₂ is the
//! compressibility 1/ρc², and φ = α (1 − α)(τ₂ − τ₁)/τ. The paper stores the totals and fluid 1;
//! storing both fluids is the same system, and f32 never has to subtract to find fluid 2.

mod face;
mod face_state;
mod kinetic_work;
mod osher;
mod strong_shock;
mod subpath;

pub use face::Face;

use crate::catalog::Scheme;
use crate::eos::equilibrium;
use crate::eos::mixture::MixtureEos;
use crate::far_field::Acoustic;
use crate::fluid::Fluid;
use crate::geometry::{area_source, axis_force};
use crate::massless::with_massless_work;
use crate::model::{Model, Reconstructed};
use crate::operators::stage::Stage;
use crate::point::{Observed, Point};
use crate::real::{Real, pair};
use crate::reconstruction::hancock::{Compression, Midpoint, bounded_alpha_change};
use crate::reconstruction::limiter::Limiter;
use crate::reconstruction::mixture::{Closure, is_single_fluid, reconstruct_mixture};
use crate::record::{Record, record};
use crate::riemann::low_mach::low_mach;
use crate::riemann::shear::{friction, friction_shares, stepper_friction};
use crate::shader::Constant;
use crate::single_fluid::{SingleFluid, Solver};
use crate::sweep::{Stencil, Sweep};
use crate::variables::mixture::Mixture;
use crate::variables::phasic::Phasic as State;
use face_state::{FaceState, exchange_along, face_state};
use kinetic_work::FaceOffsets;
use osher::Osher;

record! {
    /// What a cell keeps for its residual.
    pub struct Interior {
        /// The integral of the exchange term within the cell.
        work: T,
        midpoint: Midpoint<T, V>,
        /// Only for the kinetic exchange.
        offsets: FaceOffsets<T, V>,
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Kapila<const V: usize> {
    eos: MixtureEos,
    limiter: Limiter,
    /// Faces whose waves change the density by less than this fraction are linearised.
    weak_wave_limit: f64,
    shock_fix: bool,
    /// Whether it has the [`crate::kinetic_exchange`]. Ideal gases are stable without it.
    exchanges: bool,
}

impl<const V: usize> Kapila<V> {
    pub fn new(fluids: &[Fluid], scheme: &Scheme) -> Self {
        let eos = MixtureEos::new(fluids);
        Self {
            eos,
            limiter: Limiter::of(scheme, &eos),
            shock_fix: scheme.shock_fix,
            exchanges: scheme.interface_fix && !eos.is_ideal(),
            weak_wave_limit: scheme.weak_wave_limit(),
        }
    }
}

impl<const V: usize> Closure for Kapila<V> {
    #[inline(always)]
    fn eos(&self) -> &MixtureEos {
        &self.eos
    }

    #[inline(always)]
    fn is_admissible<T: Real, const N: usize>(&self, state: &Mixture<T, N>) -> T::Mask {
        equilibrium::is_admissible(&self.eos, state)
    }

    #[inline(always)]
    fn predicts_each_alpha(&self) -> bool {
        self.exchanges
    }

    #[inline(always)]
    fn compression<T: Real, const N: usize>(
        &self,
        state: &Mixture<T, N>,
        strain: T,
    ) -> Compression<T> {
        let moduli = equilibrium::scaled_bulk_moduli(&self.eos, state.alpha, state.pressure);
        let [modulus, phi] = equilibrium::wood_modulus_and_phi(state.alpha, moduli);
        Compression {
            pressure: modulus * strain,
            alpha: bounded_alpha_change(state.alpha, phi * strain),
        }
    }
}

impl<const V: usize> Model for Kapila<V> {
    const COMPONENTS: usize = V;
    const HAS_SPECIALIZED: bool = true;
    const HAS_MIDPOINT: bool = true;
    const ENERGIES: usize = 2;
    const SHADERS: &[&str] = &[
        "physics/reconstruction/weno.wgsl",
        "physics/reconstruction/limiter.wgsl",
        "physics/variables/mixture.wgsl",
        "physics/reconstruction/thinc.wgsl",
        "physics/reconstruction/interface.wgsl",
        "physics/variables/packing.wgsl",
        "physics/reconstruction/bounds.wgsl",
        "physics/reconstruction/half_step.wgsl",
        "physics/reconstruction/hancock.wgsl",
        "physics/reconstruction/mixture.wgsl",
        "physics/eos/mixture.wgsl",
        "physics/eos/equilibrium.wgsl",
        "physics/variables/phasic.wgsl",
        "physics/kinetic_exchange.wgsl",
        "physics/massless.wgsl",
        "physics/packing.wgsl",
        "physics/riemann/rusanov.wgsl",
        "physics/riemann/shear.wgsl",
        "physics/riemann/hllc.wgsl",
        "physics/riemann/hllc_two_fluids.wgsl",
        "physics/riemann/isentropic.wgsl",
        "physics/riemann/low_mach.wgsl",
        "physics/models/kapila/strong_shock.wgsl",
        "physics/models/kapila/mod.wgsl",
        "physics/models/kapila/face_state.wgsl",
        "physics/models/kapila/kinetic_work.wgsl",
        "physics/models/kapila/subpath.wgsl",
        "physics/models/kapila/osher.wgsl",
    ];

    type State<T: Real> = State<T, V>;
    type Primitive<T: Real> = Mixture<T, V>;
    type FaceState<T: Real> = FaceState<T, V>;
    type Interior<T: Real> = Interior<T, V>;
    type Face<T: Real> = Face<T, V>;

    #[inline(always)]
    fn specialized(&self) -> Option<Self> {
        let limiter = self.limiter.if_unsharpened()?.if_for_ideal_gases()?;
        Some(Self { eos: self.eos.if_zero_p_inf()?, limiter, exchanges: false, ..*self })
    }

    #[inline(always)]
    fn unused_in_interior(&self) -> usize {
        if self.exchanges { 0 } else { FaceOffsets::<f64, V>::LEN }
    }

    fn single_fluid(&self) -> Option<SingleFluid> {
        let Self { eos, limiter, shock_fix, weak_wave_limit: limit, .. } = *self;
        SingleFluid {
            eos,
            limiter,
            solver: Solver::Acoustic { limit },
            shock_fix,
            energies: 2,
            many: None,
        }
        .if_useful()
    }

    fn has_strong_faces(&self) -> bool {
        self.weak_wave_limit > 0.0
    }

    fn acoustics(&self, state: State<f64, V>, axis: usize) -> [Acoustic; 2] {
        let cell = self.primitive(state);
        Acoustic::of_mixture(&cell, axis, face_state(&self.eos, cell).sound_speed())
    }

    fn accelerated(&self, state: State<f64, V>, axis: usize, change: [f64; 2]) -> State<f64, V> {
        state.accelerated(axis, change[0])
    }

    fn stages(&self, dims: usize) -> Vec<Stage> {
        Stage::of_stepper(self.limiter.hancock, dims)
    }

    fn reach(&self) -> usize {
        self.limiter.kind.reach()
    }

    fn constants(&self) -> Vec<(&'static str, Constant)> {
        let own = [
            ("WEAK_WAVE_LIMIT", Constant::Number(self.weak_wave_limit)),
            ("SHOCK_FIX", Constant::Flag(self.shock_fix)),
            ("KINETIC_EXCHANGE", Constant::Flag(self.exchanges)),
        ];
        [&self.eos.constants()[..], &self.limiter.constants(), &own].concat()
    }

    fn encode(&self, point: &Point) -> State<f64, V> {
        State::conserved(&self.eos, &Mixture::from_point(point))
    }

    #[inline(always)]
    fn observe(&self, state: State<f64, V>) -> Observed {
        self.primitive(state).observed(state.mass, state.energy.sum())
    }

    #[inline(always)]
    fn primitive<T: Real>(&self, state: State<T, V>) -> Mixture<T, V> {
        state.primitive(&self.eos)
    }

    #[inline(always)]
    fn reconstruct<T: Real>(
        &self,
        stencil: &impl Stencil<Mixture<T, V>>,
        sweep: Sweep<T>,
    ) -> Reconstructed<Self, T> {
        let one_fluid = is_single_fluid(&self.limiter, stencil, sweep);
        let ([lower, center, upper], fell_back) =
            reconstruct_mixture(&self.limiter, self, stencil, sweep, one_fluid);
        let (lower, upper) = (face_state(&self.eos, lower), face_state(&self.eos, upper));
        let mut interior =
            Interior { work: T::zero(), midpoint: Midpoint::of(&center), offsets: Record::zero() };
        if self.exchanges {
            (interior.offsets, interior.work) = FaceOffsets::new(
                [&lower.state, &center, &upper.state],
                stencil.at(0).velocity,
                self.limiter.predictor_step(sweep.dt_over_dx),
            );
        }
        if one_fluid {
            let (lower, upper) = (lower.of_one_fluid(), upper.of_one_fluid());
            return Reconstructed { lower, upper, interior, fell_back };
        }
        // Eq. 59.
        let center = face_state(&self.eos, center);
        let work = exchange_along(&center, &upper) - exchange_along(&center, &lower);
        interior.work = if self.exchanges { work + interior.work } else { work };
        if self.shock_fix {
            interior.work = with_massless_work(interior.work, &self.eos, stencil, sweep.live);
        }
        Reconstructed { lower, upper, interior, fell_back }
    }

    #[inline(always)]
    fn face<T: Real>(
        &self,
        mut left: FaceState<T, V>,
        mut right: FaceState<T, V>,
        sweep: Sweep<T>,
    ) -> (Face<T, V>, T::Mask) {
        let pressures = pair(left.state.pressure, right.state.pressure);
        let (mut pressure_jump, mut work) = (pressures[1] - pressures[0], None);
        if self.limiter.low_mach {
            let (a, b) = (left.state.velocity, right.state.velocity);
            let slowness = left.slowness.max(right.slowness);
            let slow = low_mach(
                [a, b],
                pressures,
                pair(left.impedance, right.impedance),
                slowness,
                self.limiter.hancock,
            );
            // The part of the jump in velocity that the solver does not see still compresses the mixture.
            let jumps = pair(slow.velocities[0] - a[0], b[0] - slow.velocities[1]);
            work = Some(pressures * pair(left.phi, right.phi) * jumps);
            [left.state.velocity[0], right.state.velocity[0]] = slow.velocities.0;
            pressure_jump = slow.pressure_jump;
        }
        let Self { eos, weak_wave_limit, shock_fix, exchanges, .. } = *self;
        let solver =
            Osher { eos, weak_wave_limit, shock_fix, exchanges, low_mach: self.limiter.low_mach };
        let (mut face, fell_back) = solver.face(&left, &right, sweep);
        if let Some(work) = work {
            (face.to_left, face.to_right) = (face.to_left + work[0], face.to_right + work[1]);
        }
        if self.shock_fix {
            let (a, b) = (&left.state, &right.state);
            let impedance = left.impedance.min(right.impedance);
            let modulus = (left.impedance / a.density() * left.impedance)
                .min(right.impedance / b.density() * right.impedance);
            face.flux = face.flux.with_friction(
                friction(
                    a.velocity,
                    b.velocity,
                    [impedance, modulus],
                    pressure_jump.only(!sweep.troubled),
                    stepper_friction(self.limiter.hancock),
                ),
                friction_shares(a.alpha - left.alpha_minus_beta, b.alpha - right.alpha_minus_beta),
            );
        }
        (face, fell_back)
    }

    #[inline(always)]
    fn midpoint<T: Real>(&self, cell: Mixture<T, V>, interior: Interior<T, V>) -> Mixture<T, V> {
        interior.midpoint.applied_to(cell)
    }

    /// Eq. 58.
    #[inline(always)]
    fn residual<T: Real>(
        &self,
        cell: Mixture<T, V>,
        interior: Interior<T, V>,
        lower: Face<T, V>,
        upper: Face<T, V>,
    ) -> State<T, V> {
        let mut work = lower.to_right + upper.to_left + interior.work;
        if self.exchanges {
            work = work + interior.offsets.work(&cell, [&lower, &upper]);
        }
        lower.flux.minus(upper.flux).exchanged(work)
    }

    #[inline(always)]
    fn geometric_source<T: Real>(
        &self,
        cell: Mixture<T, V>,
        lower: Face<T, V>,
        upper: Face<T, V>,
        area_change: [T; 2],
    ) -> State<T, V> {
        let expansion = cell.velocity[0] * (area_change[0] + area_change[1]);
        let mut source = area_source(cell.pressure, lower.flux, upper.flux, area_change);
        if self.shock_fix {
            source.momentum[0] =
                source.momentum[0] + axis_force(cell.density(), cell.velocity[0], area_change);
        }
        source.exchanged(cell.pressure * face_state(&self.eos, cell).phi * expansion)
    }

    #[inline(always)]
    fn relax<T: Real>(&self, state: State<T, V>) -> State<T, V> {
        state.with_energy_floor(Record::zero())
    }

    #[inline(always)]
    fn is_physical<T: Real>(&self, state: State<T, V>, cell: Mixture<T, V>) -> T::Mask {
        state.is_physical(&self.eos, &cell)
    }

    #[inline(always)]
    fn signal_speeds<T: Real>(&self, cell: Mixture<T, V>) -> [T; 3] {
        cell.signal_speeds(face_state(&self.eos, cell).sound_speed())
    }
}
