//! Rows of cells in memory, and what the kernels can be asked to do with them.

/// The most lanes in any vector. Rows are padded to it, and may be read this far beyond.
pub const MAX_LANES: usize = 16;

/// The most cells in a scratch row. The pitch is then an odd number of cache lines in f32, so a
/// record's values do not crowd into a few sets of the cache.
pub const TILE_WIDTH: usize = 816;

/// From one value of a record to the next, in a scratch row: the cells, and a margin each side.
pub const SCRATCH_PITCH: usize = TILE_WIDTH + 2 * MAX_LANES;

/// Points at the first value of a row's first record.
pub type Row<S> = *mut S;

/// One move along an axis, for a row of cells: the reconstructions of the next cells, the faces between,
/// and the residuals of these. Along x, "the next cells" are the same row, one cell on.
#[derive(Clone, Copy)]
pub struct Advance<S> {
    pub axis: usize,
    /// The rows of primitives from one cell back to three on. Only the model's reach is read.
    pub stencil: [Row<S>; 5],
    /// The marks of these cells, the next, and the ones after.
    pub marks: Option<[Row<S>; 3]>,
    /// These cells' upper face state, interior and lower face, and room for those of the next cells.
    pub carried: [Row<S>; 2],
    /// Where along the row the reconstructions and the faces are needed, and which of them this tile counts.
    pub reconstructions: Span,
    pub faces: Span,
    pub owned: Span,
    /// `None` for the two rows before a sweep's first.
    pub change: Option<Row<S>>,
    /// Whether `change` holds an earlier axis's part, to add to.
    pub adds: bool,
    pub dt_over_dx: f64,
    pub stage_index: usize,
    /// That of the block, if the axis is radial, and the first cell's index along it in the grid.
    pub radius: Option<((i32, f64), isize)>,
    /// Two rows of states that are needed soon, and their pitch. A tile's rows are too short for
    /// the processor to see them coming.
    pub upcoming: [Option<Row<S>>; 2],
    pub pitch: usize,
}

/// The cells of a row from one index to just before another.
pub type Span = [isize; 2];

#[derive(Clone, Copy)]
pub struct Update<S> {
    pub weight: f64,
    /// A scratch row. It holds the changes before, and the new states after.
    pub values: Row<S>,
    /// The pitch of the three rows that follow, which lie in fields.
    pub pitch: usize,
    pub start: Row<S>,
    pub source: Row<S>,
    pub target: Row<S>,
}

/// A model's functions, each looped over one row.
///
/// # Safety
/// Every row must hold its records for `count` cells, rounded up to [`MAX_LANES`], within memory
/// that goes on for two vectors on each side, and no other thread may write to it.
/// Of `Update::target`, just `count` cells are written.
#[expect(clippy::missing_safety_doc, reason = "all methods share the contract above")]
pub trait RowKernels<S>: Send + Sync {
    unsafe fn primitives(&self, states: Row<S>, pitch: usize, primitives: Row<S>, count: usize);
    /// Returns how many reconstructions and how many faces fell back.
    unsafe fn advance(&self, rows: &Advance<S>) -> [u64; 2];
    unsafe fn update(&self, rows: &Update<S>, count: usize);
    /// Lists the unphysical cells of a scratch row. Given a spacing, it returns the highest rate.
    unsafe fn check(
        &self,
        states: Row<S>,
        count: usize,
        inverse_spacing: Option<[f64; 3]>,
        unphysical: &mut Vec<usize>,
    ) -> f64;
}
