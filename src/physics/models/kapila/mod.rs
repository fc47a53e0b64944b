//! Kapila's five-equation model, in the form of Kreeft and Koren (J. Comput. Phys. 229, 2010).
//!
//! ```text
//!   ∂t(αₖρₖ)   + ∇·(αₖρₖ u)           = 0
//!   ∂t(ρu)     + ∇·(ρ u⊗u) + ∇p       = 0
//!   ∂t(αₖρₖEₖ) + ∇·(αₖ(ρₖEₖ + p) u)   = ±W,    W = p u·∇α + (α − β) u·∇p + p φ ∇·u
//! ```
//!
//! α and β are the first fluid's shares of volume and mass, τ = α τ₁ + (1 − α) τ₂ is the
//! compressibility 1/ρc², and φ = α (1 − α)(τ₂ − τ₁)/τ. The paper stores the totals and fluid 1;
//! storing both fluids is the same system, and f32 never has to subtract to find fluid 2.

mod edge;
mod osher;
mod subpath;

use crate::catalog::{Reconstruction, Scheme, WeakFaces};
use crate::eos::stiffened::Gases;
use crate::fluid::Fluid;
use crate::flux::spread;
use crate::model::{Model, Reconstructed, Stencil, Sweep};
use crate::operators::stage::Stage;
use crate::point::Observed;
use crate::point::Point;
use crate::real::{Real, Vector};
use crate::reconstruction::limiter::Limiter;
use crate::reconstruction::mixture::{Mixture, holds_one_fluid, reconstruct_mixture};
use crate::record::{Record, record};
use crate::shader::Constant;
use crate::variables::phasic::Phasic as State;
use edge::{FaceState, exchange_along};

record! {
    pub struct Face {
        flux: State<T, V>,
        /// The part of ∫W across the face that falls to the cell on its left, and on its right.
        to_left: T,
        to_right: T,
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Kapila<const V: usize> {
    gases: Gases,
    limiter: Limiter,
    /// Faces whose waves change the density by less than this fraction take one linear step.
    linear_below: f64,
}

/// The linear step's error is the square of this, which is a few roundings of f32.
const WEAK_WAVE: f64 = 1e-3;

impl<const V: usize> Kapila<V> {
    pub fn new(fluids: &[Fluid], scheme: &Scheme) -> Self {
        Self {
            gases: Gases::new(fluids),
            limiter: Limiter::of(scheme),
            linear_below: if scheme.weak_faces == WeakFaces::Linear { WEAK_WAVE } else { 0.0 },
        }
    }
}

impl<const V: usize> Model for Kapila<V> {
    const COMPONENTS: usize = V;
    const HAS_SPECIALIZED: bool = true;
    const SHADERS: &[&str] = &[
        "physics/reconstruction/limiter.wgsl",
        "physics/variables/mixture.wgsl",
        "physics/reconstruction/mixture.wgsl",
        "physics/eos/stiffened.wgsl",
        "physics/variables/phasic.wgsl",
        "physics/flux.wgsl",
        "physics/models/kapila/mod.wgsl",
        "physics/models/kapila/edge.wgsl",
        "physics/models/kapila/subpath.wgsl",
        "physics/models/kapila/osher.wgsl",
    ];

    type State<T: Real> = State<T, V>;
    type Primitive<T: Real> = Mixture<T, V>;
    type FaceState<T: Real> = FaceState<T, V>;
    /// ∫W between the edges.
    type Interior<T: Real> = Vector<T, 1>;
    type Face<T: Real> = Face<T, V>;

    #[inline(always)]
    fn specialized(&self) -> Option<Self> {
        Some(Self {
            gases: self.gases.if_ideal()?,
            limiter: self.limiter.if_plain(Reconstruction::Koren)?,
            ..*self
        })
    }

    fn stages(&self, dims: usize) -> Vec<Stage> {
        Stage::runge_kutta(dims)
    }

    fn reach(&self) -> usize {
        self.limiter.kind.reach()
    }

    fn constants(&self) -> Vec<(&'static str, Constant)> {
        let own = [("LINEAR_BELOW", Constant::Number(self.linear_below))];
        [&self.gases.constants()[..], &self.limiter.constants(), &own].concat()
    }

    fn encode(&self, point: &Point) -> State<f64, V> {
        State::conserved(&self.gases, &Mixture::from_point(point))
    }

    fn observe(&self, state: State<f64, V>) -> Observed {
        self.primitive(state).observed(state.mass, state.energy.sum())
    }

    #[inline(always)]
    fn primitive<T: Real>(&self, state: State<T, V>) -> Mixture<T, V> {
        state.primitive(&self.gases)
    }

    #[inline(always)]
    fn reconstruct<T: Real>(
        &self,
        stencil: &impl Stencil<Mixture<T, V>>,
        sweep: Sweep<T>,
    ) -> Reconstructed<Self, T> {
        if holds_one_fluid(&self.limiter, stencil, sweep) {
            let ([lower, upper], fell_back) =
                reconstruct_mixture(&self.limiter, &self.gases, stencil, sweep, true);
            let (lower, upper) = (self.edge(lower).of_one_fluid(), self.edge(upper).of_one_fluid());
            return Reconstructed { lower, upper, interior: Record::zero(), fell_back };
        }
        let center = self.edge(stencil.at(0));
        let ([lower, upper], fell_back) =
            reconstruct_mixture(&self.limiter, &self.gases, stencil, sweep, false);
        let (lower, upper) = (self.edge(lower), self.edge(upper));
        // Eq. 59.
        let interior = Vector([exchange_along(&center, &upper) - exchange_along(&center, &lower)]);
        Reconstructed { lower, upper, interior, fell_back }
    }

    #[inline(always)]
    fn face<T: Real>(
        &self,
        left: FaceState<T, V>,
        right: FaceState<T, V>,
        sweep: Sweep<T>,
    ) -> (Face<T, V>, T::Mask) {
        self.osher(&left, &right, sweep)
    }

    /// Eq. 58.
    #[inline(always)]
    fn residual<T: Real>(
        &self,
        _: Mixture<T, V>,
        interior: Vector<T, 1>,
        lower: Face<T, V>,
        upper: Face<T, V>,
    ) -> State<T, V> {
        lower.flux.minus(upper.flux).exchanged(lower.to_right + upper.to_left + interior[0])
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
        spread(cell.pressure, lower.flux, upper.flux, area_change)
            .exchanged(cell.pressure * self.edge(cell).phi * expansion)
    }

    #[inline(always)]
    fn relax<T: Real>(&self, state: State<T, V>) -> State<T, V> {
        state.without_deficit(Record::zero())
    }

    #[inline(always)]
    fn is_physical<T: Real>(&self, state: State<T, V>, cell: Mixture<T, V>) -> T::Mask {
        state.is_physical(&self.gases, &cell)
    }

    #[inline(always)]
    fn signal_speeds<T: Real>(&self, cell: Mixture<T, V>) -> [T; 3] {
        cell.signal_speeds(self.edge(cell).sound_speed())
    }
}
