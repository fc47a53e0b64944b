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

use crate::catalog::{Reconstruction, Scheme};
use crate::eos::equilibrium;
use crate::eos::mixture::MixtureEos;
use crate::far_field::Acoustic;
use crate::fluid::Fluid;
use crate::geometry::area_source;
use crate::model::{Model, OpenGhost, Reconstructed, Stencil, Sweep};
use crate::operators::stage::Stage;
use crate::point::{Observed, Point};
use crate::real::{Real, Vector};
use crate::reconstruction::limiter::Limiter;
use crate::reconstruction::mixture::{Admissibility, is_single_fluid, reconstruct_mixture};
use crate::record::{Record, record};
use crate::riemann::hllc::{RiemannState, advection, hllc_flux, max_wave_speed, wave_speeds};
use crate::riemann::rusanov::rusanov;
use crate::shader::Constant;
use crate::variables::mixture::Mixture;
use crate::variables::phasic::Phasic;
use nonreflecting::with_outgoing_wave;

record! {
    pub struct State: 1 vectors {
        fluids: Phasic<T, V>,
        alpha: T,
    }
}

record! {
    pub struct Face {
        flux: State<T, V>,
        /// The velocity that advects α.
        velocity: T,
        /// The parts of ∫u·Σ across the face that go to the left and the right cell.
        to_left: T,
        to_right: T,
    }
}

/// Relaxation is skipped if it would change α by at most this many ε, so that a uniform mixture
/// stays exactly steady.
const ROUNDOFF_TOLERANCE: f64 = 4.0;

/// Each fluid's thermal energy has a floor of this many ε times its total energy. A gas with none
/// would have no volume, and the liquid beside it would be stretched over the whole cell.
const ENERGY_FLOOR: f64 = 16.0;

#[derive(Debug, Clone, Copy)]
pub struct SixEquation<const V: usize> {
    eos: MixtureEos,
    limiter: Limiter,
}

impl<const V: usize> SixEquation<V> {
    pub fn new(fluids: &[Fluid], scheme: &Scheme) -> Self {
        Self { eos: MixtureEos::new(fluids), limiter: Limiter::of(scheme) }
    }

    /// With the frozen sound speed, eq. 15.
    #[inline(always)]
    fn riemann_state<T: Real>(&self, state: Mixture<T, V>) -> RiemannState<T, V> {
        RiemannState { state, sound_speed: equilibrium::frozen_sound_speed(&self.eos, &state) }
    }

    #[inline(always)]
    fn conserved<T: Real>(&self, state: &Mixture<T, V>) -> State<T, V> {
        State { fluids: Phasic::conserved(&self.eos, state), alpha: state.alpha }
    }

    #[inline(always)]
    fn fallback_face<T: Real>(
        &self,
        left: &RiemannState<T, V>,
        right: &RiemannState<T, V>,
    ) -> Face<T, V> {
        let (a, b) = (&left.state, &right.state);
        let fluxes = [
            State { fluids: Phasic::flux(&self.eos, a), alpha: a.alpha * a.velocity[0] },
            State { fluids: Phasic::flux(&self.eos, b), alpha: b.alpha * b.velocity[0] },
        ];
        let velocity = (a.velocity[0] + b.velocity[0]) * 0.5;
        let half_work = exchange(a, b, velocity, (mass_fraction(a) + mass_fraction(b)) * 0.5) * 0.5;
        let flux =
            rusanov(fluxes, [self.conserved(a), self.conserved(b)], max_wave_speed(left, right));
        Face { flux, velocity, to_left: half_work, to_right: half_work }
    }
}

/// β.
#[inline(always)]
fn mass_fraction<T: Real, const V: usize>(state: &Mixture<T, V>) -> T {
    state.mass[0] / state.density()
}

/// ∫u·Σ from one state to another, at a fixed velocity and β.
#[inline(always)]
fn exchange<T: Real, const V: usize>(
    from: &Mixture<T, V>,
    to: &Mixture<T, V>,
    velocity: T,
    beta: T,
) -> T {
    velocity * ((to.alpha - beta) * to.pressure - (from.alpha - beta) * from.pressure)
}

/// The jump of α p₁ at the contact. An acoustic wave divides its pressure jump between the fluids
/// by mass. This form is exactly zero in a pure fluid and in a uniform mixture.
#[inline(always)]
fn contact_jump<T: Real, const V: usize>(
    left: &Mixture<T, V>,
    right: &Mixture<T, V>,
    star_pressure: T,
) -> T {
    let (beta_left, beta_right) = (mass_fraction(left), mass_fraction(right));
    ((right.alpha - beta_right) * right.pressure - (left.alpha - beta_left) * left.pressure)
        + (beta_right - beta_left) * star_pressure
}

impl<const V: usize> Admissibility for SixEquation<V> {
    #[inline(always)]
    fn is_admissible<T: Real, const N: usize>(&self, state: &Mixture<T, N>) -> T::Mask {
        equilibrium::is_admissible(&self.eos, state)
    }
}

impl<const V: usize> Model for SixEquation<V> {
    const COMPONENTS: usize = V;
    const HAS_SPECIALIZED: bool = true;
    const SHAPES_OPEN_GHOSTS: bool = true;
    const SHADERS: &[&str] = &[
        "physics/reconstruction/weno.wgsl",
        "physics/reconstruction/limiter.wgsl",
        "physics/variables/mixture.wgsl",
        "physics/reconstruction/thinc.wgsl",
        "physics/reconstruction/mixture.wgsl",
        "physics/eos/mixture.wgsl",
        "physics/eos/equilibrium.wgsl",
        "physics/variables/phasic.wgsl",
        "physics/packing.wgsl",
        "physics/riemann/rusanov.wgsl",
        "physics/riemann/hllc.wgsl",
        "physics/models/six_equation/nonreflecting.wgsl",
        "physics/models/six_equation/mod.wgsl",
    ];

    type State<T: Real> = State<T, V>;
    type Primitive<T: Real> = Mixture<T, V>;
    type FaceState<T: Real> = RiemannState<T, V>;
    /// ∫u·Σ within the cell.
    type Interior<T: Real> = Vector<T, 1>;
    type Face<T: Real> = Face<T, V>;

    #[inline(always)]
    fn specialized(&self) -> Option<Self> {
        Some(Self { limiter: self.limiter.if_unsharpened(Reconstruction::Koren)?, ..*self })
    }

    fn open_ghost(&self, cells: [State<f64, V>; 2], ghost: OpenGhost) -> Option<State<f64, V>> {
        let cells = cells.map(|state| self.primitive(state));
        Some(self.conserved(&with_outgoing_wave(&self.eos, cells, ghost)?))
    }

    fn acoustics(&self, state: State<f64, V>, axis: usize) -> [Acoustic; 2] {
        let cell = self.primitive(state);
        Acoustic::of_mixture(&cell, axis, self.riemann_state(cell).sound_speed)
    }

    fn accelerated(&self, state: State<f64, V>, axis: usize, change: [f64; 2]) -> State<f64, V> {
        State { fluids: state.fluids.accelerated(axis, change[0]), ..state }
    }

    fn stages(&self, dims: usize) -> Vec<Stage> {
        Stage::runge_kutta(dims)
    }

    fn reach(&self) -> usize {
        self.limiter.kind.reach()
    }

    fn constants(&self) -> Vec<(&'static str, Constant)> {
        [&self.eos.constants()[..], &self.limiter.constants()].concat()
    }

    fn encode(&self, point: &Point) -> State<f64, V> {
        self.conserved(&Mixture::from_point(point))
    }

    fn observe(&self, state: State<f64, V>) -> Observed {
        self.primitive(state).observed(state.fluids.mass, state.fluids.energy.sum())
    }

    #[inline(always)]
    fn primitive<T: Real>(&self, state: State<T, V>) -> Mixture<T, V> {
        state.fluids.primitive(&self.eos)
    }

    #[inline(always)]
    fn reconstruct<T: Real>(
        &self,
        stencil: &impl Stencil<Mixture<T, V>>,
        sweep: Sweep<T>,
    ) -> Reconstructed<Self, T> {
        let cell = stencil.at(0);
        let one_fluid = is_single_fluid(&self.limiter, stencil, sweep);
        let ([lower, upper], fell_back) =
            reconstruct_mixture(&self.limiter, self, stencil, sweep, one_fluid);
        let interior = Vector([exchange(&lower, &upper, cell.velocity[0], mass_fraction(&cell))]);
        Reconstructed {
            lower: self.riemann_state(lower),
            upper: self.riemann_state(upper),
            interior,
            fell_back,
        }
    }

    #[inline(always)]
    fn face<T: Real>(
        &self,
        left: RiemannState<T, V>,
        right: RiemannState<T, V>,
        sweep: Sweep<T>,
    ) -> (Face<T, V>, T::Mask) {
        let speeds = wave_speeds(&left, &right);
        let hllc = hllc_flux(&speeds, &left.state, &right.state);
        let upwind = &hllc.upwind;
        let energy = hllc
            .energy_fluxes(upwind.alphas() * equilibrium::enthalpies(&self.eos, upwind.pressure));
        let jump = contact_jump(&left.state, &right.state, hllc.star_pressure);
        let fluids = Phasic { momentum: hllc.momentum, mass: hllc.mass, energy };
        let mut face = Face {
            flux: State { fluids, alpha: upwind.alpha * speeds.contact },
            velocity: speeds.contact,
            to_left: speeds.contact.min(T::zero()) * jump,
            to_right: speeds.contact.max(T::zero()) * jump,
        };
        if T::any(sweep.troubled) {
            face = Face::select(sweep.troubled, self.fallback_face(&left, &right), face);
        }
        (face, T::mask(false))
    }

    #[inline(always)]
    fn residual<T: Real>(
        &self,
        cell: Mixture<T, V>,
        interior: Vector<T, 1>,
        lower: Face<T, V>,
        upper: Face<T, V>,
    ) -> State<T, V> {
        State {
            fluids: lower
                .flux
                .fluids
                .minus(upper.flux.fluids)
                .exchanged(lower.to_right + upper.to_left + interior[0]),
            alpha: advection(
                cell.alpha,
                [[lower.flux.alpha, lower.velocity], [upper.flux.alpha, upper.velocity]],
            ),
        }
    }

    #[inline(always)]
    fn geometric_source<T: Real>(
        &self,
        cell: Mixture<T, V>,
        lower: Face<T, V>,
        upper: Face<T, V>,
        area_change: [T; 2],
    ) -> State<T, V> {
        State {
            alpha: T::zero(),
            ..area_source(cell.pressure, lower.flux, upper.flux, area_change)
        }
    }

    /// Instantaneous pressure relaxation. The work p Δα moves energy between the fluids.
    #[inline(always)]
    fn relax<T: Real>(&self, state: State<T, V>) -> State<T, V> {
        let alpha = state.alpha.clamped(T::zero(), T::one());
        let min_energy = equilibrium::min_internal_energies(&self.eos, alpha);
        let energy = state.fluids.energy;
        let magnitudes = energy.abs() + (energy - state.fluids.internal_energy());
        let fluids = state
            .fluids
            .with_energy_floor(min_energy + magnitudes * T::of(ENERGY_FLOOR * T::EPSILON));
        let (pressure, relaxed_alpha) =
            equilibrium::relax_pressures(&self.eos, alpha, fluids.internal_energy());
        let d_alpha = relaxed_alpha - alpha;
        let d_alpha = d_alpha.only(d_alpha.abs().above(T::of(ROUNDOFF_TOLERANCE * T::EPSILON)));
        State { fluids: fluids.exchanged(-pressure * d_alpha), alpha: alpha + d_alpha }
    }

    #[inline(always)]
    fn is_physical<T: Real>(&self, state: State<T, V>, cell: Mixture<T, V>) -> T::Mask {
        state.fluids.is_physical(&self.eos, &cell)
    }

    #[inline(always)]
    fn signal_speeds<T: Real>(&self, cell: Mixture<T, V>) -> [T; 3] {
        cell.signal_speeds(self.riemann_state(cell).sound_speed)
    }
}
