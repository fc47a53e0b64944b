//! One thread's scratch rows, which hold all intermediate values of a stage and stay in cache.

use crate::mesh::field::Aligned;
use crate::mesh::layout::Layout;
use crate::solver::pass::Pass;
use crate::solver::time_step::TimeStep;
use twofluid_kernels::{
    ALL_FLUIDS, FluidSet, MAX_LANES, Row, SCRATCH_PITCH, Scalar, SetRow, Span,
    single_fluid_carried, single_fluid_values,
};

/// The most rows along y in a tile of a 3D grid, whose planes must stay in cache as well.
pub const TILE_DEPTH: usize = 16;

pub struct Scratch<S> {
    _memory: Aligned<S>,
    /// For each of [`TimeStep::pass_lists`]. One list is in use at a time, so all share the memory.
    pub lists: Vec<Vec<PassRows<S>>>,
    /// Empty until a refined grid needs it.
    pub for_levels: Aligned<S>,
}

// SAFETY: the rows point into `_memory`, which moves with them.
unsafe impl<S: Send> Send for Scratch<S> {}

/// The rows of one pass.
pub struct PassRows<S> {
    /// The size along y and z of two ring buffers, which hold the rows within the pass's reach.
    ring: [usize; 2],
    /// The states that the pass before has left. Empty in the first pass.
    pub states: Vec<Held<S>>,
    /// Those of their cells.
    pub state_sets: Vec<SetRow>,
    /// Each with the (j, k) that it holds.
    pub primitives: Vec<(Held<S>, Option<[isize; 2]>)>,
    /// In the last pass: the row's changes, and after the update its new states.
    pub values: Held<S>,
    /// What the model's kernel and the single-fluid kernel carry from cell to cell.
    pub carried: [Carried<S>; 2],
    /// See `Advance::left_over`.
    pub left_over: Row<S>,
    pub spans: Vec<Span>,
    /// Where each of the model's carried rows is up to date.
    pub carried_spans: Vec<Vec<Span>>,
    /// The primitives of the new states and their rates, for a case with terms.
    pub for_terms: [Row<S>; 2],
}

/// A row, and at least the fluids that it holds.
#[derive(Clone, Copy)]
pub struct Held<S> {
    pub row: Row<S>,
    pub fluids: FluidSet,
}

impl<S> Held<S> {
    fn any(row: Row<S>) -> Self {
        Self { row, fluids: ALL_FLUIDS }
    }
}

pub struct Carried<S> {
    /// Along x, along y, and along z for each row of a plane.
    rows: Vec<Row<S>>,
    /// A sweep writes here, and leaves the row that it has read as the next spare, still in cache.
    spare: Row<S>,
}

impl<S> Carried<S> {
    /// The rows to read and to write in the next move of sweep `number`.
    pub fn next(&mut self, number: usize) -> [Row<S>; 2] {
        if number == 0 {
            return [self.rows[0].wrapping_sub(1), self.rows[0]];
        }
        std::mem::swap(&mut self.rows[number], &mut self.spare);
        [self.spare, self.rows[number]]
    }
}

impl<S> PassRows<S> {
    /// `row` gives out a row of records with so many values.
    fn new(
        layout: &Layout,
        step: &TimeStep,
        pass: &Pass,
        is_first: bool,
        row: &mut impl FnMut(usize) -> Row<S>,
    ) -> Self {
        let (sizes, shape) = (step.equations.record_sizes(), layout.shape);
        let has_terms = usize::from(!step.terms.is_empty());
        let has_single_fluid = usize::from(step.equations.single_fluid().is_some());
        let [_, depth, height] = pass.reach.map(|reach| 2 * reach + 1);
        let plane = TILE_DEPTH + 2 * pass.depth()[1];
        let ring = [if height > 1 { plane } else { depth }, height];
        let sweeps = 2 + if pass.sweeps(2) { plane } else { 0 };
        let carried = [
            sizes.face_state + sizes.interior + sizes.face,
            has_single_fluid * single_fluid_carried(shape.components),
        ];
        let slots = 0..ring[0] * ring[1];
        let primitive =
            sizes.primitive + step.equations.single_fluid().as_ref().map_or(0, single_fluid_values);
        Self {
            ring,
            states: slots
                .clone()
                .filter(|_| !is_first)
                .map(|_| Held::any(row(shape.variables)))
                .collect(),
            state_sets: (slots.clone().filter(|_| !is_first))
                .map(|_| row(1).cast::<FluidSet>().wrapping_add(2 * MAX_LANES))
                .collect(),
            primitives: slots.map(|_| (Held::any(row(primitive)), None)).collect(),
            values: Held::any(row(shape.variables)),
            carried: carried.map(|values| Carried {
                spare: row(values),
                rows: (0..sweeps).map(|_| row(values)).collect(),
            }),
            left_over: row(has_single_fluid),
            spans: Vec::new(),
            carried_spans: vec![Vec::new(); sweeps],
            for_terms: [sizes.primitive, 1].map(|values| row(values * has_terms)),
        }
    }

    /// Before a new tile.
    pub fn forget(&mut self) {
        for (held, place) in &mut self.primitives {
            (held.fluids, *place) = (ALL_FLUIDS, None);
        }
        self.states.iter_mut().chain([&mut self.values]).for_each(|held| held.fluids = ALL_FLUIDS);
    }

    /// A row's place in the ring buffers.
    pub fn slot(&self, [_, j, k]: [isize; 3]) -> usize {
        let [depth, height] = self.ring;
        let place = |index: isize, size: usize| match size {
            1 => 0,
            // The usual size, which then takes no division.
            5 => index.rem_euclid(5) as usize,
            _ => index.rem_euclid(size as isize) as usize,
        };
        place(j, depth) + depth * place(k, height)
    }
}

/// The rows of each list of passes, from `first` on, and the most numbers that a list takes.
fn lay_out<S>(layout: &Layout, step: &TimeStep, first: Row<S>) -> (Vec<Vec<PassRows<S>>>, usize) {
    let mut most = 0;
    let of_list = |passes: &[Pass]| {
        let mut used = 2 * MAX_LANES;
        let mut row = |values: usize| {
            used += values * SCRATCH_PITCH;
            first.wrapping_add(used - values * SCRATCH_PITCH)
        };
        let rows = passes
            .iter()
            .enumerate()
            .map(|(n, pass)| PassRows::new(layout, step, pass, n == 0, &mut row));
        let rows = rows.collect();
        most = most.max(used + 2 * MAX_LANES);
        rows
    };
    (step.pass_lists().map(of_list).collect(), most)
}

/// How many numbers a thread's scratch rows hold.
pub fn scratch_len(layout: &Layout, step: &TimeStep) -> usize {
    lay_out(layout, step, std::ptr::null_mut::<f32>()).1
}

impl<S: Scalar> Scratch<S> {
    pub fn new(layout: &Layout, step: &TimeStep) -> Self {
        let mut memory = Aligned::<S>::new(scratch_len(layout, step));
        Self {
            lists: lay_out(layout, step, memory.as_mut_ptr()).0,
            _memory: memory,
            for_levels: Aligned::new(0),
        }
    }
}
