//! A model with its type erased, in plain f64. The reference backend is built from these functions.

use crate::far_field::Acoustic;
use crate::fluid::MAX_FLUIDS;
use crate::kinetic_exchange::exchange_in_cut_cell;
use crate::line::{FineFaces, Line, LineChange};
use crate::model::{Model, OpenGhost, check_state, transfer_energy, updated};
use crate::operators::stage::Stage;
use crate::point::{Observed, Point};
use crate::record::Record;
use crate::shader::Constant;
use crate::single_fluid::SingleFluid;
use crate::totals::Totals;
use std::sync::Arc;

/// No model that takes bodies has more values in a state or among its primitives.
pub const MAX_VARIABLES: usize = 3 + 3 * MAX_FLUIDS;

/// From this Mach number across a body's surface, a ghost takes the whole mirrored velocity. With the less that
/// its small depth gives, it would raise a shock too weak to stand against a fast stream, and the body would swallow that.
pub const MIRRORED_MACH: f64 = 0.5;

/// What is stored for a cell.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Shape {
    pub variables: usize,
    /// The variables begin with this many vectors in space, of `components` each.
    pub vectors: usize,
    pub components: usize,
    /// The variables, as bits, that change sign in a mirror across each axis.
    pub flipped: [u32; 3],
    /// The variables, as bits, that each stage replaces.
    pub renewed: u32,
}

impl Shape {
    /// One plain number for each cell.
    pub const SCALAR: Self =
        Self { variables: 1, vectors: 0, components: 1, flipped: [0; 3], renewed: 0 };

    pub fn flips(&self, variable: usize, axis: usize) -> bool {
        self.flipped[axis] >> variable & 1 == 1
    }
}

/// How many values each of a model's records has.
#[derive(Debug, Clone, Copy)]
pub struct RecordSizes {
    pub primitive: usize,
    pub primitive_vectors: usize,
    pub face_state: usize,
    pub interior: usize,
    pub face: usize,
}

pub trait Equations: Send + Sync {
    fn shape(&self) -> Shape;
    fn record_sizes(&self) -> RecordSizes;
    /// It is at least two, since a lone fluid has an absent one beside it.
    fn stored_fluids(&self) -> usize {
        2
    }
    /// For a model that takes gravity: how many follow the masses in a state. The rest are volume fractions.
    fn energies(&self) -> usize;
    /// Whether this is [`crate::models::multimaterial`].
    fn is_multimaterial(&self) -> bool {
        false
    }
    /// Whether a cell stays as it is while all its neighbours equal it.
    fn keeps_uniform_flow(&self) -> bool {
        true
    }
    /// How many neighbours on each side a reconstruction reads.
    fn reach(&self) -> usize;
    fn stages(&self, dims: usize) -> Vec<Stage>;
    fn single_fluid(&self) -> Option<SingleFluid>;
    fn has_strong_faces(&self) -> bool;
    /// Paths under `shaders/`.
    fn shaders(&self) -> Vec<&'static str>;
    /// Those that the ghosts of bodies and of open sides need besides.
    fn ghost_shaders(&self) -> &'static [&'static str] {
        &["physics/eos/offsets.wgsl", "physics/eos/tait.wgsl", "kernels/encode.wgsl"]
    }
    fn constants(&self) -> Vec<(&'static str, Constant)>;
    /// The state of a cell that holds `parts`, each a share of its volume.
    fn fill(&self, parts: &[(f64, Point)], state: &mut [f64]);
    /// See [`Model::stored`].
    fn store_whole(&self, state: &mut [f64]);
    fn observe(&self, state: &[f64]) -> Observed;
    /// Of these states, each in a cell of the same volume. `center` takes a state's number.
    fn totals(&self, states: &[f64], center: &dyn Fn(usize) -> [f64; 3], volume: f64) -> Totals;
    fn primitive(&self, state: &[f64], primitive: &mut [f64]);
    fn shapes_open_ghosts(&self) -> bool;
    /// Whether the ghost differs from a copy of the last cell. It is then in `state`.
    fn open_ghost(&self, cells: [&[f64]; 2], ghost: OpenGhost, state: &mut [f64]) -> bool;
    fn acoustics(&self, state: &[f64], axis: usize) -> [Acoustic; 2];
    fn accelerate(&self, state: &mut [f64], axis: usize, change: [f64; 2]);
    /// Multiplies the velocity along a surface and that across it by the two `factors`, and tells
    /// whether the state is physical. The second tends to −1 in a fast flow: see [`MIRRORED_MACH`]. It is for a
    /// model with one velocity.
    fn reflect(&self, state: &mut [f64], normal: [f64; 3], [along, across]: [f64; 2]) -> bool {
        let Some(signal_speed) = self.check(state, Some([1.0, 0.0, 0.0])) else { return false };
        let (mut primitive, components) = ([0.0; MAX_VARIABLES], self.shape().components);
        self.primitive(state, &mut primitive[..self.record_sizes().primitive]);
        let velocity = &primitive[..components];
        let normal_speed: f64 = velocity.iter().zip(normal).map(|(u, n)| u * n).sum();
        let limit = MIRRORED_MACH * (signal_speed - velocity[0].abs());
        let share = if normal_speed.abs() < limit { (normal_speed / limit).powi(2) } else { 1.0 };
        let across = across - (1.0 + across) * share;
        for (axis, u) in velocity.iter().enumerate() {
            let change = u * (along - 1.0) + normal[axis] * ((across - along) * normal_speed);
            self.accelerate(state, axis, [change; 2]);
        }
        true
    }
    fn hyperbolic(&self, line: &Line) -> LineChange;
    /// The values of one of [`FineFaces`], from a fine line of no length. The coarse cell is below the
    /// face if `coarse_side` is 0, and above if it is 1.
    fn fine_face(&self, line: &Line, coarse_side: usize, into: &mut [f64]);
    /// Adds to `change` what the coarse cell gains if the fine faces replace that of a coarse line of no
    /// length (Berger and Colella, J. Comput. Phys. 82, 1989).
    fn reflux(&self, line: &Line, coarse_side: usize, fine: FineFaces, change: &mut [f64]);
    /// Turns the change in `values` into the new, relaxed state.
    fn update(&self, start: &[f64], current: &[f64], weight: f64, values: &mut [f64]);
    /// The most over the axes of (|u| + c)/Δx, or `None` if the state is unphysical. Without a
    /// spacing the rate is zero.
    fn check(&self, state: &[f64], inverse_spacing: Option<[f64; 3]>) -> Option<f64>;
}

/// For a case with this many fluids.
pub fn erase(model: impl Model, fluids: usize) -> Arc<dyn Equations> {
    Arc::new(Erased { model, fluids })
}

struct Erased<M> {
    model: M,
    fluids: usize,
}

impl<M: Model> Equations for Erased<M> {
    fn shape(&self) -> Shape {
        Shape {
            variables: M::State::<f64>::LEN,
            vectors: M::State::<f64>::VECTORS,
            components: M::COMPONENTS,
            flipped: [0, 1, 2].map(|axis| if axis < M::COMPONENTS { M::flipped(axis) } else { 0 }),
            renewed: M::RENEWED,
        }
    }

    fn record_sizes(&self) -> RecordSizes {
        RecordSizes {
            primitive: M::Primitive::<f64>::LEN,
            primitive_vectors: M::Primitive::<f64>::VECTORS,
            face_state: M::FaceState::<f64>::LEN,
            interior: M::Interior::<f64>::LEN,
            face: M::Face::<f64>::LEN,
        }
    }

    fn energies(&self) -> usize {
        M::ENERGIES
    }

    fn reach(&self) -> usize {
        self.model.reach()
    }

    fn stages(&self, dims: usize) -> Vec<Stage> {
        self.model.stages(dims)
    }

    fn single_fluid(&self) -> Option<SingleFluid> {
        self.model.single_fluid()
    }

    fn has_strong_faces(&self) -> bool {
        self.model.has_strong_faces()
    }

    fn shaders(&self) -> Vec<&'static str> {
        let sides = (!M::SHAPES_OPEN_GHOSTS).then_some("physics/plain_side.wgsl");
        let midpoint = (!M::HAS_MIDPOINT).then_some("physics/no_predictor.wgsl");
        let rounding = (!M::HEEDS_ALPHA_ROUNDING).then_some("physics/plain_rounding.wgsl");
        [M::SHADERS, sides.as_slice(), midpoint.as_slice(), rounding.as_slice()].concat()
    }

    fn constants(&self) -> Vec<(&'static str, Constant)> {
        [&self.model.constants()[..], &[("ENERGIES", Constant::Count(M::ENERGIES))]].concat()
    }

    fn fill(&self, parts: &[(f64, Point)], state: &mut [f64]) {
        let add = |sum: M::State<f64>, (share, point): &(f64, Point)| {
            sum.plus(self.model.encode(point).times(*share))
        };
        let mut mean = parts.iter().fold(Record::zero(), add);
        if M::ENERGIES == 2 {
            let first_mass = |point: &Point| {
                self.model.primitive(self.model.encode(point)).values()[M::COMPONENTS]
            };
            transfer_energy::<M>(&mut mean, exchange_in_cut_cell(parts, first_mass));
        }
        state.copy_from_slice(self.model.initial(mean).values());
    }

    fn store_whole(&self, state: &mut [f64]) {
        state.copy_from_slice(self.model.stored(Record::from_values(state)).values());
    }

    fn observe(&self, state: &[f64]) -> Observed {
        let mut observed = self.model.observe(Record::from_values(state));
        observed.phases.truncate(self.fluids);
        observed
    }

    fn totals(&self, states: &[f64], center: &dyn Fn(usize) -> [f64; 3], volume: f64) -> Totals {
        let mut totals = Totals::empty(self.fluids);
        for (n, state) in states.chunks_exact(M::State::<f64>::LEN).enumerate() {
            totals.include_cell(&self.model.observe(Record::from_values(state)), center(n), volume);
        }
        totals
    }

    #[inline(always)]
    fn primitive(&self, state: &[f64], primitive: &mut [f64]) {
        primitive.copy_from_slice(self.model.primitive::<f64>(Record::from_values(state)).values());
    }

    fn shapes_open_ghosts(&self) -> bool {
        M::SHAPES_OPEN_GHOSTS
    }

    fn open_ghost(&self, cells: [&[f64]; 2], ghost: OpenGhost, state: &mut [f64]) -> bool {
        let shaped = self.model.open_ghost(cells.map(Record::from_values), ghost);
        shaped.map(|shaped| state.copy_from_slice(shaped.values())).is_some()
    }

    fn acoustics(&self, state: &[f64], axis: usize) -> [Acoustic; 2] {
        self.model.acoustics(Record::from_values(state), axis)
    }

    #[inline(always)]
    fn accelerate(&self, state: &mut [f64], axis: usize, change: [f64; 2]) {
        let faster = self.model.accelerated(Record::from_values(state), axis, change);
        state.copy_from_slice(faster.values());
    }

    fn hyperbolic(&self, line: &Line) -> LineChange {
        line.hyperbolic(&self.model)
    }

    // Only the models that take gravity take refinement, so the others compile none of this.
    fn fine_face(&self, line: &Line, coarse_side: usize, into: &mut [f64]) {
        if const { M::ENERGIES > 0 } {
            line.fine_face(&self.model, coarse_side, into);
        }
    }

    fn reflux(&self, line: &Line, coarse_side: usize, fine: FineFaces, change: &mut [f64]) {
        if const { M::ENERGIES > 0 } {
            line.reflux(&self.model, coarse_side, fine, change);
        }
    }

    fn update(&self, start: &[f64], current: &[f64], weight: f64, values: &mut [f64]) {
        let states = [start, current, values].map(M::State::from_values);
        values.copy_from_slice(updated::<M, f64>(&self.model, states, weight).values());
    }

    #[inline(always)]
    fn check(&self, state: &[f64], inverse_spacing: Option<[f64; 3]>) -> Option<f64> {
        let (is_physical, rate) =
            check_state::<M, f64>(&self.model, Record::from_values(state), inverse_spacing);
        is_physical.then_some(rate)
    }
}
