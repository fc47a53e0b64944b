//! The five-equation transport model, as Shyue has it (Shock Waves 15, 2006, eq. 25).
//!
//! ```text
//!   ∂t(αₖρₖ) + ∇·(αₖρₖ u)     = 0
//!   ∂t(ρu)   + ∇·(ρ u⊗u) + ∇p = 0
//!   ∂t(ρE)   + ∇·((ρE + p) u) = 0     except in a pure Tait liquid
//!   ∂tα      + u·∇α           = 0
//! ```
//!
//! α is only carried along, so both fluids in a cell are compressed alike. That suits interfaces
//! between pure fluids, and not true mixtures. Two [`Method`]s solve it, over one HLLC flux.

mod eos;
mod muscl;
mod wave_propagation;

pub use muscl::Muscl;
pub use wave_propagation::WavePropagation;

use crate::catalog::Scheme;
use crate::fluid::Fluid;
use crate::flux::{rusanov, spread};
use crate::model::{Model, Reconstructed, Stencil, Sweep};
use crate::operators::stage::Stage;
use crate::point::Observed;
use crate::point::Point;
use crate::real::{Pair, Real, Vector, pair};
use crate::reconstruction::limiter::Limiter;
use crate::reconstruction::mixture::{Holds, Mixture, has_mass};
use crate::record::{Record, record};
use crate::riemann::hllc::{Fan, Side, advection, fastest_signal};
use crate::shader::Constant;
use eos::MixtureEos;
use std::marker::PhantomData;

record! {
    pub struct State: 1 vectors {
        momentum: Vector<T, V>,
        mass: Pair<T>,
        energy: T,
        alpha: T,
    }
}

record! {
    pub struct Face {
        flux: State<T, V>,
        /// The velocity that carries α.
        velocity: T,
    }
}

/// A Tait liquid's energy is left as it is while it fits the pressure to this many roundings, so
/// that still liquid keeps its bits. The seventh power of the density costs about half of them.
const SETTLED: f64 = 16.0;

/// How second order is reached.
pub trait Method<const V: usize>: Copy + Send + Sync + 'static {
    const SHADERS: &[&str];
    type FaceState<T: Real>: Record<T>;

    fn stages(dims: usize) -> Vec<Stage>;

    /// The lower and upper edge, and where they fell back to first order.
    fn edges<T: Real>(
        model: &Transport<Self, V>,
        stencil: &impl Stencil<Mixture<T, V>>,
        sweep: Sweep<T>,
    ) -> ([Self::FaceState<T>; 2], T::Mask);

    fn face<T: Real>(
        model: &Transport<Self, V>,
        left: Self::FaceState<T>,
        right: Self::FaceState<T>,
        sweep: Sweep<T>,
    ) -> Face<T, V>;
}

#[derive(Debug, Clone, Copy)]
pub struct Transport<M, const V: usize> {
    eos: MixtureEos,
    limiter: Limiter,
    method: PhantomData<M>,
}

impl<M, const V: usize> Transport<M, V> {
    pub fn new(fluids: &[Fluid], scheme: &Scheme) -> Self {
        Self { eos: MixtureEos::new(fluids), limiter: Limiter::of(scheme), method: PhantomData }
    }

    #[inline(always)]
    fn side<T: Real>(&self, state: Mixture<T, V>) -> Side<T, V> {
        Side { state, sound_speed: self.eos.sound_speed(&state) }
    }

    #[inline(always)]
    fn conserved<T: Real>(&self, state: &Mixture<T, V>) -> State<T, V> {
        let momentum = state.velocity * state.density();
        State { momentum, mass: state.mass, energy: self.eos.energy(state), alpha: state.alpha }
    }

    #[inline(always)]
    fn flux<T: Real>(&self, state: &Mixture<T, V>) -> State<T, V> {
        let mut flux = self.conserved(state).times(state.velocity[0]);
        flux.momentum[0] = flux.momentum[0] + state.pressure;
        flux.energy = flux.energy + state.pressure * state.velocity[0];
        flux
    }

    /// Also tells where the pressure is a pure Tait liquid's.
    #[inline(always)]
    fn decode<T: Real>(&self, state: State<T, V>) -> (Mixture<T, V>, T::Mask) {
        let velocity = state.momentum / state.mass.sum();
        let mass = state.mass.max(T::zero());
        let internal = state.energy - state.momentum.dot(velocity) * 0.5;
        let (pressure, barotropic) = self.eos.pressure(state.alpha, mass, internal);
        (Mixture { velocity, mass, pressure, alpha: state.alpha }, barotropic)
    }

    /// The HLLC flux, or Rusanov's where the sweep is troubled.
    #[inline(always)]
    fn first_order_face<T: Real>(
        &self,
        left: &Side<T, V>,
        right: &Side<T, V>,
        sweep: Sweep<T>,
    ) -> Face<T, V> {
        let (a, b) = (&left.state, &right.state);
        let fan = Fan::between(left, right);
        let crossing = fan.crossing(a, b);
        let upwind = &crossing.upwind;
        let enthalpy = self.eos.internal_energy(upwind) + upwind.pressure;
        let flux = State {
            momentum: crossing.momentum,
            mass: crossing.mass,
            energy: crossing.energies(pair(enthalpy, T::zero())).sum(),
            alpha: upwind.alpha * fan.contact,
        };
        let face = Face { flux, velocity: fan.contact };
        if !T::any(sweep.troubled) {
            return face;
        }
        let states = [self.conserved(a), self.conserved(b)];
        let flux = rusanov([self.flux(a), self.flux(b)], states, fastest_signal(left, right));
        Face::select(
            sweep.troubled,
            Face { flux, velocity: (a.velocity[0] + b.velocity[0]) * 0.5 },
            face,
        )
    }
}

impl<M: Method<V>, const V: usize> Model for Transport<M, V> {
    const COMPONENTS: usize = V;
    const SHADERS: &[&str] = M::SHADERS;

    type State<T: Real> = State<T, V>;
    type Primitive<T: Real> = Mixture<T, V>;
    type FaceState<T: Real> = M::FaceState<T>;
    type Interior<T: Real> = Vector<T, 0>;
    type Face<T: Real> = Face<T, V>;

    fn stages(&self, dims: usize) -> Vec<Stage> {
        M::stages(dims)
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
        self.primitive(state).observed(state.mass, state.energy)
    }

    #[inline(always)]
    fn primitive<T: Real>(&self, state: State<T, V>) -> Mixture<T, V> {
        self.decode(state).0
    }

    #[inline(always)]
    fn reconstruct<T: Real>(
        &self,
        stencil: &impl Stencil<Mixture<T, V>>,
        sweep: Sweep<T>,
    ) -> Reconstructed<Self, T> {
        let ([lower, upper], fell_back) = M::edges(self, stencil, sweep);
        Reconstructed { lower, upper, interior: Vector([]), fell_back }
    }

    #[inline(always)]
    fn face<T: Real>(
        &self,
        left: M::FaceState<T>,
        right: M::FaceState<T>,
        sweep: Sweep<T>,
    ) -> (Face<T, V>, T::Mask) {
        (M::face(self, left, right, sweep), T::mask(false))
    }

    #[inline(always)]
    fn residual<T: Real>(
        &self,
        cell: Mixture<T, V>,
        _: Vector<T, 0>,
        lower: Face<T, V>,
        upper: Face<T, V>,
    ) -> State<T, V> {
        let alpha = advection(
            cell.alpha,
            [[lower.flux.alpha, lower.velocity], [upper.flux.alpha, upper.velocity]],
        );
        State { alpha, ..lower.flux.minus(upper.flux) }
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

    /// Keeps a pure Tait liquid's energy in step with its pressure, for the day that the other
    /// fluid enters the cell.
    #[inline(always)]
    fn relax<T: Real>(&self, state: State<T, V>) -> State<T, V> {
        let state = State { alpha: state.alpha.clamped(T::zero(), T::one()), ..state };
        let (cell, barotropic) = self.decode(state);
        if !T::any(barotropic) {
            return state;
        }
        let energy = self.eos.energy(&cell);
        let has_drifted = (energy - state.energy).abs().above(energy * (SETTLED * T::EPSILON));
        State { energy: T::select(barotropic & has_drifted, energy, state.energy), ..state }
    }

    #[inline(always)]
    fn is_physical<T: Real>(&self, state: State<T, V>, cell: Mixture<T, V>) -> T::Mask {
        has_mass(state.mass) & self.eos.holds(&cell)
    }

    #[inline(always)]
    fn signal_speeds<T: Real>(&self, cell: Mixture<T, V>) -> [T; 3] {
        cell.signal_speeds(self.eos.sound_speed(&cell))
    }
}
