//! What a model gives the backends: one finite-volume stage, cut into pointwise pieces.
//!
//! ```text
//!        cell i−1        cell i         cell i+1        primitive    from each cell's state
//!     |            U | L            U | L            |  reconstruct  the face states L and U
//!                    ^                ^                 face         the Riemann solver
//!                      └─ residual ──┘                  residual     the cell's rate of change
//! ```
//!
//! From `reconstruct` to `residual` every vector is rotated so that its first component lies along
//! the axis, so face code is written once. Each function has a twin of the same name in WGSL.

use crate::far_field::Acoustic;
use crate::operators::stage::Stage;
use crate::point::{Observed, Point};
use crate::real::Real;
use crate::record::Record;
use crate::shader::Constant;
use crate::single_fluid::SingleFluid;
use crate::sweep::{Stencil, Sweep};
use crate::unrolled;

/// A cell that a stage leaves unphysical is marked as troubled, and the stage is tried again.
/// Marked once, its faces are first order. Marked twice, they also take the fallback flux.
pub const FIRST_ORDER: u32 = 1;
pub const FALLBACK_FLUX: u32 = 2;

/// The state after a stage. It is formed from increments, so a steady cell keeps its very bits.
#[inline(always)]
pub fn combined<T: Real, R: Record<T>>(start: R, current: R, change: R, weight: f64) -> R {
    if weight == 1.0 {
        return current.plus(change);
    }
    start.plus_times(current.minus(start).plus(change), T::of(weight))
}

/// What rounding adds to the change of α in [`combined`]. α is a state's last value.
#[inline(always)]
fn alpha_rounding<T: Real, R: Record<T>>(start: R, current: R, change: R, weight: f64) -> T {
    let last = R::LEN - 1;
    let (start, current, change) =
        (start.values()[last], current.values()[last], change.values()[last]);
    let (start, increment) =
        if weight == 1.0 { (current, change) } else { (start, (current - start) + change) };
    (increment.mul_add(T::of(weight), start) - start) * (1.0 / weight) - increment
}

/// What a stage builds on: the state less its [`Model::RENEWED`] values.
#[inline(always)]
fn without_renewed<M: Model, T: Real>(mut state: M::State<T>) -> M::State<T> {
    unrolled!(for index in 0..M::State::<T>::LEN => {
        if M::RENEWED >> index & 1 == 1 {
            state.values_mut()[index] = T::zero();
        }
    });
    state
}

/// Moves `work` from the second of a state's two [`Model::ENERGIES`] to the first.
pub(crate) fn transfer_energy<M: Model>(state: &mut M::State<f64>, work: f64) {
    let energies = &mut state.values_mut()[M::COMPONENTS + 2..];
    (energies[0], energies[1]) = (energies[0] + work, energies[1] - work);
}

/// The operator `Update`.
#[inline(always)]
pub fn updated<M: Model, T: Real>(
    model: &M,
    [start, current, change]: [M::State<T>; 3],
    weight: f64,
) -> M::State<T> {
    let current = without_renewed::<M, T>(current);
    let change = model.with_alpha_rounding(change, alpha_rounding(start, current, change, weight));
    model.relax(combined(start, current, change, weight))
}

/// What a cell offers its two faces, and what happens between them.
pub struct Reconstructed<M: Model, T: Real> {
    pub lower: M::FaceState<T>,
    pub upper: M::FaceState<T>,
    pub interior: M::Interior<T>,
    /// Set where the reconstruction was unphysical, and gave way to first order.
    pub fell_back: T::Mask,
}

impl<M: Model, T: Real> Reconstructed<M, T> {
    /// For a cell on this `side` of the face. A face state begins with the primitives, which end with α.
    #[inline(always)]
    pub fn alpha_at_face(&self, side: usize) -> T {
        let index = M::Primitive::<T>::LEN - 1;
        if side == 0 { self.upper.values()[index] } else { self.lower.values()[index] }
    }
}

/// Where a ghost lies beyond an open side.
#[derive(Clone, Copy)]
pub struct OpenGhost {
    pub axis: usize,
    /// 1 at the high side, and −1 at the low one.
    pub outward: f64,
    /// In cells from the last one.
    pub depth: f64,
    /// How much a spreading wave weakens from one cell to the next.
    pub factor: f64,
    /// How much its outward velocity falls there, besides.
    pub lag: f64,
}

pub trait Model: Copy + Send + Sync + 'static {
    /// Components of a velocity. A 1D case has two, so that it shares the kernels of 2D.
    const COMPONENTS: usize;
    /// Paths under `shaders/`.
    const SHADERS: &[&str];
    /// Bit `n` is set if each stage replaces value `n` of a state by its change, as with slopes that
    /// are carried along. Such a model's stages all have weight 1.
    const RENEWED: u32 = 0;
    /// Whether it overrides [`Self::specialized`].
    const HAS_SPECIALIZED: bool = false;
    /// Whether it overrides [`Self::open_ghost`].
    const SHAPES_OPEN_GHOSTS: bool = false;

    /// Whether it overrides [`Self::midpoint`].
    const HAS_MIDPOINT: bool = false;
    /// Whether it overrides [`Self::with_alpha_rounding`].
    const HEEDS_ALPHA_ROUNDING: bool = false;
    /// For a model that takes gravity, how many energies follow the momentum and the two masses in a
    /// state. Its primitives and its faces have the masses and their fluxes in the same place.
    const ENERGIES: usize = 0;

    /// What is stored for each cell.
    type State<T: Real>: Record<T>;
    type Primitive<T: Real>: Record<T>;
    type FaceState<T: Real>: Record<T>;
    type Interior<T: Real>: Record<T>;
    type Face<T: Real>: Record<T>;

    /// Bit `n` is set if value `n` of a state changes sign in a mirror across `axis`.
    fn flipped(axis: usize) -> u32 {
        let normals = (0..Self::State::<f64>::VECTORS).map(|n| n * Self::COMPONENTS + axis);
        normals.map(|index| 1 << index).sum()
    }

    /// This model again if it has the default settings, with those written out as constants.
    /// The fast CPU path compiles its loops once more for them, and so sheds the tests on them.
    #[inline(always)]
    fn specialized(&self) -> Option<Self> {
        None
    }

    /// How many values at the end of an `Interior` its settings leave unread. A kernel need not keep them.
    #[inline(always)]
    fn unused_in_interior(&self) -> usize {
        0
    }

    /// The cheaper scheme that gives this model's result where a stencil holds one fluid.
    fn single_fluid(&self) -> Option<SingleFluid> {
        None
    }

    /// Whether a few faces take far more work than the rest. A GPU then leaves their tiles to a
    /// kernel of their own, and the WGSL must heed `Sweep::defers`.
    fn has_strong_faces(&self) -> bool {
        false
    }

    /// A ghost from the last cell and the one before it, where a copy of the last would echo.
    fn open_ghost(&self, _cells: [Self::State<f64>; 2], _: OpenGhost) -> Option<Self::State<f64>> {
        None
    }

    /// What each fluid shows to a sound wave along `axis`.
    fn acoustics(&self, state: Self::State<f64>, axis: usize) -> [Acoustic; 2];
    /// The state with each fluid faster along `axis` by its `change`, and otherwise the same.
    fn accelerated(
        &self,
        state: Self::State<f64>,
        axis: usize,
        change: [f64; 2],
    ) -> Self::State<f64>;

    fn stages(&self, dims: usize) -> Vec<Stage>;
    /// How many neighbours on each side a reconstruction reads.
    fn reach(&self) -> usize;
    fn constants(&self) -> Vec<(&'static str, Constant)>;
    fn encode(&self, point: &Point) -> Self::State<f64>;
    /// The initial state of a cell, from the mean of its parts' states.
    fn initial(&self, mean: Self::State<f64>) -> Self::State<f64> {
        self.relax(mean)
    }
    /// A state from its whole conserved values, in the order of the case's fluids. Checkpoints of
    /// format 1 hold those.
    fn stored(&self, whole: Self::State<f64>) -> Self::State<f64> {
        whole
    }
    fn observe(&self, state: Self::State<f64>) -> Observed;

    fn primitive<T: Real>(&self, state: Self::State<T>) -> Self::Primitive<T>;

    fn reconstruct<T: Real>(
        &self,
        stencil: &impl Stencil<Self::Primitive<T>>,
        sweep: Sweep<T>,
    ) -> Reconstructed<Self, T>;

    /// Also tells where the solver gave up, and took the fallback flux by itself.
    fn face<T: Real>(
        &self,
        left: Self::FaceState<T>,
        right: Self::FaceState<T>,
        sweep: Sweep<T>,
    ) -> (Self::Face<T>, T::Mask);

    /// The cell that the residual and the geometric source see: the stage's own, unless a predictor
    /// has advanced it.
    #[inline(always)]
    fn midpoint<T: Real>(
        &self,
        cell: Self::Primitive<T>,
        _: Self::Interior<T>,
    ) -> Self::Primitive<T> {
        cell
    }

    /// The cell's change for each unit of Δt/Δx.
    fn residual<T: Real>(
        &self,
        cell: Self::Primitive<T>,
        interior: Self::Interior<T>,
        lower: Self::Face<T>,
        upper: Self::Face<T>,
    ) -> Self::State<T>;

    /// What a radial axis adds to the residual. The lower face's area falls short of the cell's
    /// mean cross-section by the fraction `area_change[0]`; the upper exceeds it by `area_change[1]`.
    fn geometric_source<T: Real>(
        &self,
        cell: Self::Primitive<T>,
        lower: Self::Face<T>,
        upper: Self::Face<T>,
        area_change: [T; 2],
    ) -> Self::State<T>;

    /// A stage's `change`, given what rounding is about to add to that of α.
    #[inline(always)]
    fn with_alpha_rounding<T: Real>(&self, change: Self::State<T>, _: T) -> Self::State<T> {
        change
    }

    /// What follows every update within the cell, such as relaxation. It conserves all totals.
    fn relax<T: Real>(&self, state: Self::State<T>) -> Self::State<T>;

    /// Made of positive tests, so that a NaN fails.
    fn is_physical<T: Real>(&self, state: Self::State<T>, cell: Self::Primitive<T>) -> T::Mask;

    /// The fastest signal along each axis, |u| + c.
    fn signal_speeds<T: Real>(&self, cell: Self::Primitive<T>) -> [T; 3];
}

/// Whether a relaxed state is physical, and its highest rate of crossing cells: the most over the axes of
/// (|u| + c)/Δx. `inverse_spacing` is zero beyond the grid's dimensions.
#[inline(always)]
pub fn check_state<M: Model, T: Real>(
    model: &M,
    state: M::State<T>,
    inverse_spacing: Option<[f64; 3]>,
) -> (T::Mask, T) {
    let cell = model.primitive(state);
    let mut total = state.values()[0];
    unrolled!(for index in 0..M::State::<T>::LEN => {
        if index > 0 {
            total = total + state.values()[index];
        }
    });
    let physical = model.is_physical(state, cell) & total.finite();
    let Some(inverse_spacing) = inverse_spacing else { return (physical, T::zero()) };
    let speeds = model.signal_speeds(cell);
    let mut rate = speeds[0] * inverse_spacing[0];
    for axis in 1..M::COMPONENTS {
        rate = rate.max(speeds[axis] * inverse_spacing[axis]);
    }
    (physical & rate.finite(), rate)
}
