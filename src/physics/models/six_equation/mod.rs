//! The six-equation model with stiff pressure relaxation (Lei and Li, sections 2.2 and 3.3), in the
//! form of Pelanti and Shyue (J. Comput. Phys. 259, 2014), which conserves total energy.
//!
//! ```text
//!   ∂t(αₖρₖ)   + ∇·(αₖρₖ u)          = 0
//!   ∂t(ρu)     + ∇·(ρ u⊗u) + ∇p      = 0
//!   ∂t(αₖρₖEₖ) + ∇·(αₖ(ρₖEₖ + pₖ) u) = ±(u·Σ − μ p (p₁ − p₂)),    Σ = ∇(α p₁) − β ∇p
//!   ∂tα        + u·∇α                = μ (p₁ − p₂),               μ → ∞
//! ```
//!
//! β is the first fluid's mass fraction. The two pressures differ after a stage, and relaxation
//! makes them equal again, so every stage starts from one pressure. The limit is Kapila's model,
//! but waves travel at the frozen sound speed, which stays large in a bubbly liquid.

mod nonreflecting;
mod state;

use crate::catalog::Scheme;
use crate::eos::mixture::MixtureEos;
use crate::eos::offsets::volumes_lost;
use crate::eos::{equilibrium, relaxation};
use crate::far_field::Acoustic;
use crate::fluid::{Fluid, softer_first};
use crate::geometry::{area_source, axis_force};
use crate::kinetic_exchange::{FaceWork, face_pressure, first_fluid_exchange};
use crate::massless::with_massless_work;
use crate::model::{Model, OpenGhost, Reconstructed};
use crate::operators::stage::Stage;
use crate::point::{Observed, Point};
use crate::real::{Pair, Real, Vector, fractions, pair};
use crate::reconstruction::hancock::{Compression, Midpoint, bounded_alpha_change};
use crate::reconstruction::limiter::Limiter;
use crate::reconstruction::mixture::{Closure, is_single_fluid, reconstruct_mixture};
use crate::record::{Record, record};
use crate::riemann::hllc::{
    RiemannState, advection, contact_jump, for_low_mach, hllc_flux, hllc_friction, max_wave_speed,
    wave_speeds,
};
use crate::riemann::rusanov::rusanov;
use crate::riemann::shear::{friction_shares, stepper_friction};
use crate::shader::Constant;
use crate::single_fluid::{SingleFluid, Solver};
use crate::sweep::{Stencil, Sweep};
use crate::variables::mixture::{Mixture, has_valid_excess_mass};
use crate::variables::phasic::Phasic;
use nonreflecting::with_outgoing_wave;
pub(super) use nonreflecting::{Outgoing, outgoing_wave};

record! {
    /// A cell stores its masses and energies less their [`crate::eos::offsets`]. A flux is whole.
    pub struct State: 1 vectors {
        fluids: Phasic<T, V>,
        alpha: T,
    }
}

record! {
    pub struct Face {
        flux: State<T, V>,
        /// That of the contact, upwind of it. It advects α.
        velocity: Vector<T, V>,
        /// The parts of ∫u·Σ across the face that go to the left and the right cell.
        to_left: T,
        to_right: T,
    }
}

record! {
    /// What a cell keeps for its residual.
    pub struct Interior {
        /// ∫u·Σ within the cell, less what the kinetic exchange adds of it.
        work: T,
        midpoint: Midpoint<T, V>,
        /// For that exchange: β at the two faces, the normal velocity before the predictor, and its step.
        betas: Pair<T>,
        start_velocity: T,
        predictor_step: T,
    }
}

#[derive(Debug, Clone, Copy)]
pub struct SixEquation<const V: usize> {
    eos: MixtureEos,
    limiter: Limiter,
    shock_fix: bool,
    /// Whether it has the [`crate::kinetic_exchange`]. Ideal gases are stable without it.
    exchanges: bool,
    /// Whether the case's fluids are stored in reverse, to put the softer one first.
    reversed: bool,
}

impl<const V: usize> SixEquation<V> {
    pub fn new(fluids: &[Fluid], scheme: &Scheme) -> Self {
        let (fluids, reversed) = softer_first(fluids);
        let eos = MixtureEos::new(&fluids);
        let (limiter, exchanges) =
            (Limiter::of(scheme, &eos), scheme.interface_fix && !eos.is_ideal());
        Self { eos, limiter, shock_fix: scheme.shock_fix, exchanges, reversed }
    }

    /// With the frozen sound speed, eq. 15.
    #[inline(always)]
    fn riemann_state<T: Real>(&self, state: Mixture<T, V>) -> RiemannState<T, V> {
        RiemannState { state, sound_speed: relaxation::frozen_sound_speed(&self.eos, &state) }
    }

    #[inline(always)]
    fn flux<T: Real>(&self, state: &Mixture<T, V>) -> State<T, V> {
        let mut flux = self.conserved(state).times(state.velocity[0]);
        flux.fluids.momentum[0] = flux.fluids.momentum[0] + state.pressure;
        flux.fluids.energy =
            flux.fluids.energy + state.alphas() * (state.pressure * state.velocity[0]);
        flux
    }

    #[inline(always)]
    fn fallback_face<T: Real>(
        &self,
        left: &RiemannState<T, V>,
        right: &RiemannState<T, V>,
    ) -> Face<T, V> {
        let (a, b) = (&left.state, &right.state);
        let fluxes = [self.flux(a), self.flux(b)];
        let velocity = (a.velocity + b.velocity) * T::of(0.5);
        let beta = (a.mass_fraction() + b.mass_fraction()) * 0.5;
        let half_work = exchange(a, b, velocity[0], Pair::splat(beta)) * 0.5;
        let flux =
            rusanov(fluxes, [self.conserved(a), self.conserved(b)], max_wave_speed(left, right));
        Face { flux, velocity, to_left: half_work, to_right: half_work }
    }
}

/// ∫u·Σ from one state to another, at a fixed velocity, if their `betas` are the same.
#[inline(always)]
fn exchange<T: Real, const V: usize>(
    from: &Mixture<T, V>,
    to: &Mixture<T, V>,
    velocity: T,
    betas: Pair<T>,
) -> T {
    velocity * ((to.alpha - betas[1]) * to.pressure - (from.alpha - betas[0]) * from.pressure)
}

/// The first fluid's [`crate::kinetic_exchange`].
#[inline(always)]
fn kinetic_work<T: Real, const V: usize>(
    cell: &Mixture<T, V>,
    interior: &Interior<T, V>,
    [lower, upper]: [&Face<T, V>; 2],
) -> T {
    let velocities = [cell.velocity.with_normal(interior.start_velocity), cell.velocity];
    let (below, above) = (lower.flux.fluids, upper.flux.fluids);
    let faces = [
        FaceWork::new([below.momentum[0], below.mass.sum()], lower.velocity, velocities),
        FaceWork::new([above.momentum[0], above.mass.sum()], upper.velocity, velocities),
    ];
    let fluxes = [below.mass, above.mass];
    first_fluid_exchange(faces, fluxes, interior.betas, cell.mass, interior.predictor_step)
}

impl<const V: usize> Closure for SixEquation<V> {
    #[inline(always)]
    fn eos(&self) -> &MixtureEos {
        &self.eos
    }

    #[inline(always)]
    fn is_admissible<T: Real, const N: usize>(&self, state: &Mixture<T, N>) -> T::Mask {
        relaxation::is_admissible(&self.eos, state)
    }

    /// The pressures stay relaxed. What the softer fluid cannot yield compresses both alike.
    #[inline(always)]
    fn compression<T: Real, const N: usize>(
        &self,
        state: &Mixture<T, N>,
        strain: T,
    ) -> Compression<T> {
        let (scale, moduli) = relaxation::scaled_phase_moduli(&self.eos, state);
        let [modulus, phi] = equilibrium::wood_modulus_and_phi(state.alpha, (scale, moduli));
        let alpha = bounded_alpha_change(state.alpha, phi * strain);
        let unyielded = scale * (moduli[0] - moduli[1]) * (phi * strain - alpha);
        Compression { pressure: modulus * strain + unyielded, alpha }
    }
}

impl<const V: usize> Model for SixEquation<V> {
    const COMPONENTS: usize = V;
    const HAS_SPECIALIZED: bool = true;
    const HAS_MIDPOINT: bool = true;
    const HEEDS_ALPHA_ROUNDING: bool = true;
    const ENERGIES: usize = 2;
    const SHAPES_OPEN_GHOSTS: bool = true;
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
        "physics/eos/offsets.wgsl",
        "physics/eos/tait.wgsl",
        "physics/eos/relaxation.wgsl",
        "physics/eos/equilibrium.wgsl",
        "physics/variables/phasic.wgsl",
        "physics/kinetic_exchange.wgsl",
        "physics/massless.wgsl",
        "physics/packing.wgsl",
        "physics/riemann/rusanov.wgsl",
        "physics/riemann/shear.wgsl",
        "physics/riemann/hllc.wgsl",
        "physics/riemann/hllc_two_fluids.wgsl",
        "physics/riemann/low_mach.wgsl",
        "physics/models/six_equation/outgoing_wave.wgsl",
        "physics/models/six_equation/nonreflecting.wgsl",
        "physics/models/six_equation/state.wgsl",
        "physics/models/six_equation/mod.wgsl",
    ];

    type State<T: Real> = State<T, V>;
    type Primitive<T: Real> = Mixture<T, V>;
    type FaceState<T: Real> = RiemannState<T, V>;
    type Interior<T: Real> = Interior<T, V>;
    type Face<T: Real> = Face<T, V>;

    #[inline(always)]
    fn specialized(&self) -> Option<Self> {
        Some(Self {
            eos: self.eos.if_stiffened()?,
            limiter: self.limiter.if_unsharpened()?,
            ..*self
        })
    }

    #[inline(always)]
    fn unused_in_interior(&self) -> usize {
        if self.exchanges { 0 } else { Interior::<f64, V>::LEN - 1 - Midpoint::<f64, V>::LEN }
    }

    fn single_fluid(&self) -> Option<SingleFluid> {
        let Self { eos, limiter, shock_fix, .. } = *self;
        SingleFluid { eos, limiter, solver: Solver::Hllc, shock_fix, energies: 2, many: None }
            .if_useful()
    }

    fn open_ghost(&self, cells: [State<f64, V>; 2], ghost: OpenGhost) -> Option<State<f64, V>> {
        let cells = cells.map(|state| self.primitive(state));
        Some(self.excess(&with_outgoing_wave(&self.eos, cells, ghost)?))
    }

    fn acoustics(&self, state: State<f64, V>, axis: usize) -> [Acoustic; 2] {
        let cell = self.primitive(state);
        Acoustic::of_mixture(&cell, axis, self.riemann_state(cell).sound_speed)
    }

    fn accelerated(&self, state: State<f64, V>, axis: usize, change: [f64; 2]) -> State<f64, V> {
        let faster = self.with_whole_mass(state).accelerated(axis, change[0]);
        State { fluids: Phasic { mass: state.fluids.mass, ..faster }, ..state }
    }

    fn stages(&self, dims: usize) -> Vec<Stage> {
        Stage::of_stepper(self.limiter.hancock, dims)
    }

    fn reach(&self) -> usize {
        self.limiter.kind.reach()
    }

    fn constants(&self) -> Vec<(&'static str, Constant)> {
        let own = [
            ("SHOCK_FIX", Constant::Flag(self.shock_fix)),
            ("KINETIC_EXCHANGE", Constant::Flag(self.exchanges)),
            ("REVERSED", Constant::Flag(self.reversed)),
        ];
        [&self.eos.constants()[..], &self.limiter.constants(), &own].concat()
    }

    fn encode(&self, point: &Point) -> State<f64, V> {
        self.excess(&Mixture::from_point(&point.reversed_if(self.reversed)))
    }

    /// α comes from the energies, which resolve a trace of either fluid.
    fn stored(&self, mut whole: State<f64, V>) -> State<f64, V> {
        if self.reversed {
            whole.fluids.mass.0.reverse();
            whole.fluids.energy.0.reverse();
        }
        whole.alpha = whole.fluids.primitive(&self.eos).alpha;
        self.plus_offsets(whole, fractions(whole.alpha) * -1.0)
    }

    #[inline(always)]
    fn observe(&self, state: State<f64, V>) -> Observed {
        let whole = self.plus_offsets(state, fractions(state.alpha)).fluids;
        self.primitive(state).observed(whole.mass, whole.energy.sum()).reversed_if(self.reversed)
    }

    #[inline(always)]
    fn primitive<T: Real>(&self, state: State<T, V>) -> Mixture<T, V> {
        let fluids = self.with_whole_mass(state);
        Mixture {
            velocity: fluids.velocity(),
            mass: fluids.mass.max(T::zero()),
            pressure: self.relaxed(state).pressure,
            alpha: state.alpha,
        }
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
        let betas = match self.exchanges {
            true => pair(lower.mass_fraction(), upper.mass_fraction()),
            false => Pair::splat(center.mass_fraction()),
        };
        let mut work = exchange(&lower, &upper, center.velocity[0], betas);
        if self.shock_fix && !one_fluid {
            work = with_massless_work(work, &self.eos, stencil, sweep.live);
        }
        Reconstructed {
            lower: self.riemann_state(lower),
            upper: self.riemann_state(upper),
            interior: Interior {
                work,
                midpoint: Midpoint::of(&center),
                betas,
                start_velocity: stencil.at(0).velocity[0],
                predictor_step: T::of(self.limiter.predictor_step(sweep.dt_over_dx)),
            },
            fell_back,
        }
    }

    #[inline(always)]
    fn face<T: Real>(
        &self,
        mut left: RiemannState<T, V>,
        mut right: RiemannState<T, V>,
        sweep: Sweep<T>,
    ) -> (Face<T, V>, T::Mask) {
        let pressure_jump = for_low_mach(&self.limiter, &mut left, &mut right);
        let speeds = wave_speeds(&left, &right);
        let hllc = hllc_flux(&speeds, &left.state, &right.state);
        let upwind = &hllc.upwind;
        let energy = hllc.energy_fluxes(relaxation::partial_enthalpies(&self.eos, upwind));
        let pressure = match self.exchanges {
            true => face_pressure(hllc.momentum[0], hllc.mass.sum(), speeds.contact),
            false => hllc.star_pressure,
        };
        let jump = contact_jump(&left.state, &right.state, pressure);
        let mut fluids = Phasic { momentum: hllc.momentum, mass: hllc.mass, energy };
        if self.shock_fix {
            let (a, b) = (&left.state, &right.state);
            fluids = fluids.with_friction(
                hllc_friction(&left, &right, pressure_jump, stepper_friction(self.limiter.hancock)),
                friction_shares(a.mass_fraction(), b.mass_fraction()),
            );
        }
        let mut face = Face {
            flux: State { fluids, alpha: upwind.alpha * speeds.contact },
            velocity: upwind.velocity.with_normal(speeds.contact),
            to_left: speeds.contact.min(T::zero()) * jump,
            to_right: speeds.contact.max(T::zero()) * jump,
        };
        if T::any(sweep.troubled) {
            face = Face::select(sweep.troubled, self.fallback_face(&left, &right), face);
        }
        (face, T::mask(false))
    }

    #[inline(always)]
    fn midpoint<T: Real>(&self, cell: Mixture<T, V>, interior: Interior<T, V>) -> Mixture<T, V> {
        interior.midpoint.applied_to(cell)
    }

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
            work = work + kinetic_work(&cell, &interior, [&lower, &upper]);
        }
        let whole = State {
            fluids: lower.flux.fluids.minus(upper.flux.fluids).exchanged(work),
            alpha: advection(
                cell.alpha,
                [[lower.flux.alpha, lower.velocity[0]], [upper.flux.alpha, upper.velocity[0]]],
            ),
        };
        self.plus_offsets(whole, volumes_lost(whole.alpha))
    }

    #[inline(always)]
    fn geometric_source<T: Real>(
        &self,
        cell: Mixture<T, V>,
        lower: Face<T, V>,
        upper: Face<T, V>,
        area_change: [T; 2],
    ) -> State<T, V> {
        let mut source = area_source(cell.pressure, lower.flux, upper.flux, area_change);
        if self.shock_fix {
            source.fluids.momentum[0] = source.fluids.momentum[0]
                + axis_force(cell.density(), cell.velocity[0], area_change);
        }
        State { alpha: T::zero(), ..source }
    }

    /// Near one, α loses small changes, and a Tait liquid's mass is stored with it. What it loses
    /// collects in the excess instead, until relaxation can apply it.
    #[inline(always)]
    fn with_alpha_rounding<T: Real>(&self, change: State<T, V>, rounding: T) -> State<T, V> {
        if self.eos.has_tait { self.plus_offsets(change, volumes_lost(rounding)) } else { change }
    }

    #[inline(always)]
    fn relax<T: Real>(&self, state: State<T, V>) -> State<T, V> {
        self.with_relaxed_pressures(state)
    }

    #[inline(always)]
    fn is_physical<T: Real>(&self, state: State<T, V>, cell: Mixture<T, V>) -> T::Mask {
        let surplus = self.with_whole_mass(state).internal_energy()
            - relaxation::min_internal_energies(&self.eos, state.alpha);
        has_valid_excess_mass(&self.eos, state.fluids.mass, state.alpha)
            & surplus.sum().positive()
            & relaxation::is_admissible(&self.eos, &cell)
    }

    #[inline(always)]
    fn signal_speeds<T: Real>(&self, cell: Mixture<T, V>) -> [T; 3] {
        cell.signal_speeds(self.riemann_state(cell).sound_speed)
    }
}
