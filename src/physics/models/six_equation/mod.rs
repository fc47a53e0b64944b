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
//! β is the first fluid's share of the mass. A stage lets the two pressures part, and relaxation
//! brings them together again, so every stage starts from one pressure. The limit is Kapila's
//! model, but waves travel at the frozen sound speed, which stays large in a bubbly liquid.

mod open_side;

use crate::catalog::{Reconstruction, Scheme};
use crate::eos::stiffened::{Gases, share_volume};
use crate::fluid::Fluid;
use crate::flux::{rusanov, spread};
use crate::model::{Model, OpenGhost, Reconstructed, Stencil, Sweep};
use crate::operators::stage::Stage;
use crate::point::Observed;
use crate::point::Point;
use crate::real::{Pair, Real, Vector, shares};
use crate::reconstruction::limiter::Limiter;
use crate::reconstruction::mixture::{Mixture, holds_one_fluid, reconstruct_mixture};
use crate::record::{Record, record};
use crate::riemann::hllc::{Fan, Side, advection, fastest_signal};
use crate::shader::Constant;
use crate::variables::phasic::Phasic;
use open_side::with_outgoing_wave;

record! {
    pub struct State: 1 vectors {
        fluids: Phasic<T, V>,
        alpha: T,
    }
}

record! {
    pub struct Face {
        flux: State<T, V>,
        /// The velocity that carries α.
        velocity: T,
        /// The part of ∫u·Σ across the face that falls to the cell on its left, and on its right.
        to_left: T,
        to_right: T,
    }
}

/// A relaxation that would move α by no more than this many roundings is noise, and is left out,
/// so that a uniform mixture keeps its bits.
const SETTLED: f64 = 4.0;

/// A fluid keeps at least this many roundings of its energy as heat, at the other's expense. A gas
/// with none would take no room, and leave the liquid beside it stretched over the whole cell.
const MIN_HEAT: f64 = 16.0;

#[derive(Debug, Clone, Copy)]
pub struct SixEquation<const V: usize> {
    gases: Gases,
    limiter: Limiter,
}

impl<const V: usize> SixEquation<V> {
    pub fn new(fluids: &[Fluid], scheme: &Scheme) -> Self {
        Self { gases: Gases::new(fluids), limiter: Limiter::of(scheme) }
    }

    /// With the frozen sound speed, eq. 15.
    #[inline(always)]
    fn side<T: Real>(&self, state: Mixture<T, V>) -> Side<T, V> {
        let moduli =
            Pair::<T>::of(&self.gases.gamma) * (Pair::<T>::of(&self.gases.p_inf) + state.pressure);
        Side { state, sound_speed: (state.alphas().dot(moduli) / state.density()).sqrt() }
    }

    #[inline(always)]
    fn conserved<T: Real>(&self, state: &Mixture<T, V>) -> State<T, V> {
        State { fluids: Phasic::conserved(&self.gases, state), alpha: state.alpha }
    }

    #[inline(always)]
    fn sturdy_face<T: Real>(&self, left: &Side<T, V>, right: &Side<T, V>) -> Face<T, V> {
        let (a, b) = (&left.state, &right.state);
        let fluxes = [
            State { fluids: Phasic::flux(&self.gases, a), alpha: a.alpha * a.velocity[0] },
            State { fluids: Phasic::flux(&self.gases, b), alpha: b.alpha * b.velocity[0] },
        ];
        let velocity = (a.velocity[0] + b.velocity[0]) * 0.5;
        let half_work = exchange(a, b, velocity, (mass_share(a) + mass_share(b)) * 0.5) * 0.5;
        let flux =
            rusanov(fluxes, [self.conserved(a), self.conserved(b)], fastest_signal(left, right));
        Face { flux, velocity, to_left: half_work, to_right: half_work }
    }
}

/// β.
#[inline(always)]
fn mass_share<T: Real, const V: usize>(state: &Mixture<T, V>) -> T {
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

/// How much the first fluid's α p₁ jumps at the contact. An acoustic wave shares its rise in
/// pressure out by mass. In this form a pure fluid and a uniform mixture give exactly zero.
#[inline(always)]
fn contact_jump<T: Real, const V: usize>(
    left: &Mixture<T, V>,
    right: &Mixture<T, V>,
    star_pressure: T,
) -> T {
    let (beta_left, beta_right) = (mass_share(left), mass_share(right));
    ((right.alpha - beta_right) * right.pressure - (left.alpha - beta_left) * left.pressure)
        + (beta_right - beta_left) * star_pressure
}

impl<const V: usize> Model for SixEquation<V> {
    const COMPONENTS: usize = V;
    const HAS_SPECIALIZED: bool = true;
    const SHAPES_OPEN_GHOSTS: bool = true;
    const SHADERS: &[&str] = &[
        "physics/reconstruction/limiter.wgsl",
        "physics/variables/mixture.wgsl",
        "physics/reconstruction/mixture.wgsl",
        "physics/eos/stiffened.wgsl",
        "physics/variables/phasic.wgsl",
        "physics/flux.wgsl",
        "physics/riemann/hllc.wgsl",
        "physics/models/six_equation/open_side.wgsl",
        "physics/models/six_equation/mod.wgsl",
    ];

    type State<T: Real> = State<T, V>;
    type Primitive<T: Real> = Mixture<T, V>;
    type FaceState<T: Real> = Side<T, V>;
    /// ∫u·Σ between the edges.
    type Interior<T: Real> = Vector<T, 1>;
    type Face<T: Real> = Face<T, V>;

    #[inline(always)]
    fn specialized(&self) -> Option<Self> {
        Some(Self { limiter: self.limiter.if_plain(Reconstruction::Koren)?, ..*self })
    }

    fn open_ghost(&self, cells: [State<f64, V>; 2], ghost: OpenGhost) -> Option<State<f64, V>> {
        let cells = cells.map(|state| self.primitive(state));
        Some(self.conserved(&with_outgoing_wave(&self.gases, cells, ghost)?))
    }

    fn stages(&self, dims: usize) -> Vec<Stage> {
        Stage::runge_kutta(dims)
    }

    fn reach(&self) -> usize {
        self.limiter.kind.reach()
    }

    fn constants(&self) -> Vec<(&'static str, Constant)> {
        [&self.gases.constants()[..], &self.limiter.constants()].concat()
    }

    fn encode(&self, point: &Point) -> State<f64, V> {
        self.conserved(&Mixture::from_point(point))
    }

    fn observe(&self, state: State<f64, V>) -> Observed {
        self.primitive(state).observed(state.fluids.mass, state.fluids.energy.sum())
    }

    #[inline(always)]
    fn primitive<T: Real>(&self, state: State<T, V>) -> Mixture<T, V> {
        state.fluids.primitive(&self.gases)
    }

    #[inline(always)]
    fn reconstruct<T: Real>(
        &self,
        stencil: &impl Stencil<Mixture<T, V>>,
        sweep: Sweep<T>,
    ) -> Reconstructed<Self, T> {
        let cell = stencil.at(0);
        let one_fluid = holds_one_fluid(&self.limiter, stencil, sweep);
        let ([lower, upper], fell_back) =
            reconstruct_mixture(&self.limiter, &self.gases, stencil, sweep, one_fluid);
        let interior = Vector([exchange(&lower, &upper, cell.velocity[0], mass_share(&cell))]);
        Reconstructed { lower: self.side(lower), upper: self.side(upper), interior, fell_back }
    }

    #[inline(always)]
    fn face<T: Real>(
        &self,
        left: Side<T, V>,
        right: Side<T, V>,
        sweep: Sweep<T>,
    ) -> (Face<T, V>, T::Mask) {
        let fan = Fan::between(&left, &right);
        let crossing = fan.crossing(&left.state, &right.state);
        let upwind = &crossing.upwind;
        let energy = crossing.energies(upwind.alphas() * self.gases.enthalpies(upwind.pressure));
        let jump = contact_jump(&left.state, &right.state, crossing.star_pressure);
        let fluids = Phasic { momentum: crossing.momentum, mass: crossing.mass, energy };
        let mut face = Face {
            flux: State { fluids, alpha: upwind.alpha * fan.contact },
            velocity: fan.contact,
            to_left: fan.contact.min(T::zero()) * jump,
            to_right: fan.contact.max(T::zero()) * jump,
        };
        if T::any(sweep.troubled) {
            face = Face::select(sweep.troubled, self.sturdy_face(&left, &right), face);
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
        State { alpha: T::zero(), ..spread(cell.pressure, lower.flux, upper.flux, area_change) }
    }

    /// Eq. 61, with the final pressure doing the work. Unlike the mean of the pressures before and
    /// after, it leaves both fluids physical however far a liquid has been stretched.
    ///
    /// With aₖ = αₖ(pₖ + πₖ), fluid k ends with the volume αₖ (1 − 1/γₖ) + aₖ/(γₖ (p + πₖ)).
    #[inline(always)]
    fn relax<T: Real>(&self, state: State<T, V>) -> State<T, V> {
        let alpha = state.alpha.clamped(T::zero(), T::one());
        let alphas = shares(alpha);
        let least = alphas * Pair::<T>::of(&self.gases.p_inf);
        let energy = state.fluids.energy;
        let sizes = energy.abs() + (energy - state.fluids.internal_energy());
        let fluids = state.fluids.without_deficit(least + sizes * T::of(MIN_HEAT * T::EPSILON));
        let kept = Pair::<T>::of(&self.gases.inverse_enthalpy_factor);
        let yielding = (alphas - alphas * kept).sum();
        let claims =
            (fluids.internal_energy() - least).max(T::zero()) * kept * (T::one() / yielding);
        let (pressure, share) = share_volume(claims, self.gases.p_inf);
        let volumes = alphas * kept + shares(share) * yielding;
        let growth = volumes[0] / volumes.sum() - alpha;
        let growth = growth.only(growth.abs().above(T::of(SETTLED * T::EPSILON)));
        State { fluids: fluids.exchanged(-pressure * growth), alpha: alpha + growth }
    }

    #[inline(always)]
    fn is_physical<T: Real>(&self, state: State<T, V>, cell: Mixture<T, V>) -> T::Mask {
        state.fluids.is_physical(&self.gases, &cell)
    }

    #[inline(always)]
    fn signal_speeds<T: Real>(&self, cell: Mixture<T, V>) -> [T; 3] {
        cell.signal_speeds(self.side(cell).sound_speed)
    }
}
