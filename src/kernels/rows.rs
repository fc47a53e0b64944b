//! Rows of cells in memory, and what the kernels can be asked to do with them.

use twofluid_physics::fluid::MAX_FLUIDS;
use twofluid_physics::geometry::Radial;
use twofluid_physics::operators::gravity::AxisGravity;

/// The most lanes in any vector. Rows are padded to it, and may be read this far beyond.
pub const MAX_LANES: usize = 16;

/// The most cells in a scratch row. The pitch is then an odd number of cache lines in f32, so a
/// record's values do not crowd into a few sets of the cache.
pub const TILE_WIDTH: usize = 816;

/// From one value of a record to the next, in a scratch row: the cells, and a margin each side.
pub const SCRATCH_PITCH: usize = TILE_WIDTH + 2 * MAX_LANES;

/// Points at the first value of a row's first record.
pub type Row<S> = *mut S;

/// Bit `n` stands for fluid `n`. All values of a fluid outside a cell's or a row's set are zero.
pub type FluidSet = u8;

pub const ALL_FLUIDS: FluidSet = {
    assert!(MAX_FLUIDS <= FluidSet::BITS as usize);
    FluidSet::MAX
};

/// Points at the set of a row's first cell. Those of the next cells follow.
pub type SetRow = *mut FluidSet;

/// For cells that may hold any fluid. It must not be written to.
pub fn unknown_sets() -> SetRow {
    static SETS: [FluidSet; 2 * SCRATCH_PITCH] = [ALL_FLUIDS; 2 * SCRATCH_PITCH];
    SETS.as_ptr().cast_mut().wrapping_add(2 * MAX_LANES)
}

/// What is known of a row of states before it is decoded.
#[derive(Clone, Copy)]
pub struct Known {
    /// The cells that matter.
    pub cells: Span,
    pub sets: SetRow,
    /// The fluids that the row of primitives has held until now.
    pub stale: FluidSet,
}

impl Known {
    pub fn nothing(count: usize) -> Self {
        Self { cells: [0, count as isize], sets: unknown_sets(), stale: ALL_FLUIDS }
    }
}

/// One move along an axis, for a row of cells: the reconstructions of the next cells, the faces between,
/// and the residuals of these. Along x, "the next cells" are the same row, one cell on.
#[derive(Clone, Copy)]
pub struct Advance<'a, S> {
    pub axis: usize,
    /// The rows of primitives from one cell back to three on. Only the model's reach is read.
    pub stencil: [Row<S>; 5],
    /// The marks of these cells, the next, and the ones after.
    pub marks: Option<[Row<S>; 3]>,
    /// These cells' upper face state, interior and lower face, and room for those of the next cells.
    pub carried: [Row<S>; 2],
    /// The cells to compute. Along x, so are the faces and reconstructions that they need.
    pub cells: Span,
    /// Whether the faces are needed, and where along the row this tile counts their fallbacks.
    pub has_faces: bool,
    pub counted: Span,
    /// `None` for the two rows before a sweep's first.
    pub change: Option<Row<S>>,
    /// It holds at least the stencil's fluids. Only their changes are written.
    pub fluids: FluidSet,
    /// Whether `change` holds an earlier part, to add to.
    pub adds: bool,
    /// NaN for the cells that the single-fluid kernel has left to the model's.
    pub left_over: Option<Row<S>>,
    /// Room for each fluid's volume fraction, less any constant, in the next cells' upper face state (0) or their
    /// lower one (1). Only a model with an energy for each fluid fills it.
    pub fractions: Option<(usize, Row<S>)>,
    pub dt_over_dx: f64,
    pub stage_index: usize,
    /// That of the first cell along the axis, in the whole grid.
    pub index: isize,
    pub radial: Option<Radial>,
    pub gravity: Option<&'a AxisGravity>,
    /// Two rows of states that are needed soon, and their pitch. A tile's rows are too short for
    /// the processor to see them coming.
    pub upcoming: [Option<Row<S>>; 2],
    pub pitch: usize,
}

/// The cells of a row from one index to just before another.
pub type Span = [isize; 2];

/// The update of a row, its check, or both.
#[derive(Clone, Copy)]
pub struct Update<S> {
    /// A scratch row. It holds the changes, or the new states if they are only to be checked.
    pub values: Row<S>,
    pub count: usize,
    /// Those of `values`.
    pub fluids: FluidSet,
    /// Those of each cell of `states`.
    pub sets: [SetRow; 2],
    /// Room for those of the new states. With a `target`, it has those of the states that they replace.
    pub new_sets: Option<SetRow>,
    /// For the update: the step's start and what the pass reads, each with its pitch.
    pub states: Option<[(Row<S>, usize); 2]>,
    pub weight: f64,
    /// Where the update puts just `count` new states, and its pitch. Otherwise they go to `values`.
    pub target: Option<(Row<S>, usize)>,
    pub check: Option<Check<S>>,
}

#[derive(Clone, Copy)]
pub struct Check<S> {
    pub cells: Span,
    /// Given one, the check also finds the highest rate.
    pub inverse_spacing: Option<[f64; 3]>,
    /// A scratch row in which it then leaves each cell's rate, or zero if the cell does not count.
    /// The new states then stay in `values` too.
    pub rates: Option<Row<S>>,
}

/// A model's functions, each looped over one row.
///
/// # Safety
/// Every row must hold its records for `count` cells, rounded up to [`MAX_LANES`], within memory
/// that goes on for two vectors on each side, and no other thread may write to it.
#[expect(clippy::missing_safety_doc, reason = "all methods share the contract above")]
pub trait RowKernels<S>: Send + Sync {
    /// Decodes the states, which have this pitch, up to the last of `known.cells`. Returns at least their fluids.
    unsafe fn primitives(
        &self,
        states: (Row<S>, usize),
        primitives: Row<S>,
        known: Known,
    ) -> FluidSet;
    /// Returns how many reconstructions and how many faces fell back.
    unsafe fn advance(&self, rows: &Advance<S>) -> [u64; 2];
    /// Lists the unphysical cells, and returns the highest rate and at least the new states' fluids.
    unsafe fn update(&self, rows: &Update<S>, unphysical: &mut Vec<usize>) -> (f64, FluidSet);
}
