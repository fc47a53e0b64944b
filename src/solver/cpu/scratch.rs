//! One thread's scratch rows, which hold all intermediate values of a stage and stay in cache.

use crate::mesh::field::Aligned;
use crate::mesh::layout::Layout;
use crate::solver::time_step::TimeStep;
use twofluid_kernels::{MAX_LANES, Row, SCRATCH_PITCH, Scalar};

/// The most rows along y in a tile of a 3D grid, whose planes must stay in cache as well.
pub const TILE_DEPTH: usize = 16;

pub struct Scratch<S> {
    _memory: Aligned<S>,
    /// A ring buffer of rows of primitives, each with the (j, k) that it holds.
    pub primitives: Vec<(Row<S>, Option<[isize; 2]>)>,
    /// Its size along y and z.
    pub ring: [usize; 2],
    /// The row's changes, and after the update its new states.
    pub values: Row<S>,
    /// What is carried from cell to cell along x, along y, and along z for each row of a plane.
    pub carried: Vec<Row<S>>,
    /// A sweep writes here, and leaves the row that it has read as the next spare, still in cache.
    pub spare: Row<S>,
    /// The primitives of the new states and their rates, for a case with terms.
    pub for_terms: [Row<S>; 2],
}

// SAFETY: the rows point into `_memory`, which moves with them.
unsafe impl<S: Send> Send for Scratch<S> {}

/// How many rows there are of each kind, and how many values a cell has in them.
struct Plan {
    ring: [usize; 2],
    sweeps: usize,
    primitive: usize,
    carried: usize,
    for_terms: [usize; 2],
    /// The numbers in all rows together.
    len: usize,
}

impl Plan {
    fn new(layout: &Layout, step: &TimeStep) -> Self {
        let (sizes, has_terms) =
            (step.equations.record_sizes(), usize::from(!step.terms.is_empty()));
        // The hyperbolic operator has no more use for the farthest row behind, but a term may.
        let window = 2 * layout.ghosts + has_terms;
        let (ring, sweeps) = match layout.dims() {
            3 => ([TILE_DEPTH + window, window], 2 + TILE_DEPTH),
            _ => ([window, 1], 2),
        };
        let carried = sizes.face_state + sizes.interior + sizes.face;
        let for_terms = [sizes.primitive, 1].map(|values| values * has_terms);
        let total = ring[0] * ring[1] * sizes.primitive
            + layout.shape.variables
            + (sweeps + 1) * carried
            + for_terms.iter().sum::<usize>();
        let len = total * SCRATCH_PITCH + 4 * MAX_LANES;
        Self { ring, sweeps, primitive: sizes.primitive, carried, for_terms, len }
    }
}

/// How many numbers a thread's scratch rows hold.
pub fn scratch_len(layout: &Layout, step: &TimeStep) -> usize {
    Plan::new(layout, step).len
}

impl<S: Scalar> Scratch<S> {
    pub fn new(layout: &Layout, step: &TimeStep) -> Self {
        let Plan { ring, sweeps, primitive, carried, for_terms, len } = Plan::new(layout, step);
        let mut memory = Aligned::<S>::new(len);
        let mut next = memory.as_mut_ptr().wrapping_add(2 * MAX_LANES);
        let mut row = |values: usize| {
            let row = next;
            next = next.wrapping_add(values * SCRATCH_PITCH);
            row
        };
        Self {
            primitives: (0..ring[0] * ring[1]).map(|_| (row(primitive), None)).collect(),
            ring,
            values: row(layout.shape.variables),
            spare: row(carried),
            carried: (0..sweeps).map(|_| row(carried)).collect(),
            for_terms: for_terms.map(row),
            _memory: memory,
        }
    }
}
