//! One row of a tile in one pass, and where its operators find their values.

use super::kernels::Kernels;
use super::scratch::{Held, PassRows};
use crate::mesh::block::{Block, Region, shifted};
use crate::mesh::field::Field;
use crate::mesh::layout::Layout;
use crate::solver::host::{Attempt, Outcome};
use crate::solver::pass::Pass;
use std::ops::Range;
use twofluid_kernels::{
    FluidSet, Known, MAX_LANES, Row, SCRATCH_PITCH, Scalar, SetRow, Span, prefetch,
};
use twofluid_physics::geometry::Radial;
use twofluid_physics::operators::gravity::AxisGravity;

/// The kernels prefetch the next row while they work. A row of at most so many cells is done before that has come.
pub const SHORT_ROW: usize = 128;
const ROWS_AHEAD: isize = 2;

/// A row, by its first cell. That is counted from the block's origin, and may be a ghost.
pub type At = [isize; 3];

/// What is the same for all rows of a block.
pub struct Axis {
    pub dt_over_dx: f64,
    pub radial: Option<Radial>,
    pub gravity: Option<AxisGravity>,
}

impl Axis {
    pub fn new<S>(attempt: &Attempt<S>, block: &Block, axis: usize) -> Self {
        Self {
            dt_over_dx: attempt.dt * (1.0 / block.grid.spacing(axis)),
            radial: block.radial(axis),
            gravity: attempt.step.gravity_on(&block.grid)[axis],
        }
    }
}

pub struct RowPass<'a, S> {
    pub kernels: &'a Kernels<S>,
    pub attempt: &'a Attempt<'a, S>,
    pub block_index: usize,
    pub block: &'a Block,
    pub axes: &'a [Axis; 3],
    /// The tile's own cells.
    pub region: &'a Region,
    pub pass_index: usize,
    pub pass: &'a Pass,
    /// Those and the pass's margin.
    pub cells: [Range<isize>; 3],
    pub at: At,
    pub rows: &'a mut PassRows<S>,
    /// The row's changes, and after the update its new states.
    pub values: Row<S>,
    /// Those that the operators work on, and after the update at least those of the new states.
    pub fluids: FluidSet,
    /// That of the fields' sets of fluids, and room for those of the new states, if the kernels heed those.
    pub set_layout: Option<&'a Layout>,
    pub new_sets: Option<SetRow>,
    /// Where the last pass stores those, in a field.
    pub target: Option<Row<S>>,
    pub outcome: &'a mut Outcome,
}

impl<'a, S: Scalar> RowPass<'a, S> {
    pub fn count(&self) -> usize {
        self.cells[0].len()
    }

    /// Where a row has the tile's own cells.
    pub fn own_span(&self, at: At) -> Span {
        let own = |axis: usize| self.region[axis].start as isize..self.region[axis].end as isize;
        match own(1).contains(&at[1]) && own(2).contains(&at[2]) {
            true => [own(0).start - at[0], own(0).end - at[0]],
            false => [0; 2],
        }
    }

    /// Those of its cells, if the case has bodies.
    pub fn body_masks(&self) -> Option<&'a [u8]> {
        let bodies = self.attempt.tables.bodies.as_ref()?;
        Some(&bodies.masks[bodies.layout.index(self.block_index, self.at)..][..self.count()])
    }

    pub fn row_of(&self, field: &Field<S>, at: At) -> Row<S> {
        field.values.as_ptr().cast_mut().wrapping_add(field.layout.index(self.block_index, at))
    }

    /// The states that the pass reads, and their pitch.
    pub fn source(&self, at: At) -> (Row<S>, usize) {
        match self.pass_index {
            0 => (self.row_of(self.attempt.source, at), self.attempt.source.layout.pitch),
            // The pass before began further left.
            _ => (
                self.rows.states[self.rows.slot(at)].row.wrapping_add(self.pass.reach[0]),
                SCRATCH_PITCH,
            ),
        }
    }

    /// Their primitives.
    #[inline]
    pub unsafe fn primitives(&mut self, at: At) -> Row<S> {
        unsafe { self.decoded(at) }.row
    }

    /// They are decoded on first use.
    #[inline]
    pub unsafe fn decoded(&mut self, at: At) -> Held<S> {
        let slot = self.rows.slot(at);
        let (held, ref mut place) = self.rows.primitives[slot];
        if place.replace([at[1], at[2]]) != Some([at[1], at[2]]) {
            self.rows.primitives[slot].0.fluids = unsafe { self.decode(at, held) };
        }
        self.rows.primitives[slot].0
    }

    #[inline(never)]
    unsafe fn decode(&self, at: At, Held { row, fluids: stale }: Held<S>) -> FluidSet {
        let (reach, (states, pitch)) = (self.pass.reach[0], self.source(at));
        let before = reach.next_multiple_of(MAX_LANES);
        let count = before + self.count() + reach;
        if self.pass_index == 0 && self.count() <= SHORT_ROW {
            self.prefetch(self.attempt.source, shifted(at, 0, -(before as isize)), count);
        }
        let cells = [before - reach, count].map(|end| end as isize);
        let known = Known { cells, sets: self.source_sets(at).wrapping_sub(before), stale };
        unsafe {
            let fluids =
                self.kernels.model.primitives((states.sub(before), pitch), row.sub(before), known);
            if let Some(kernels) = &self.kernels.single_fluid {
                let marks = self.attempt.marks.map(|marks| self.row_of(marks, at).sub(before));
                kernels.classify(row.sub(before), marks, count, fluids);
            }
            fluids
        }
    }

    /// Asks the cache for so many cells of a row that comes a little after this one.
    pub fn prefetch(&self, field: &Field<S>, at: At, count: usize) {
        let first = self.row_of(field, shifted(at, 1, ROWS_AHEAD));
        for variable in 0..field.layout.shape.variables {
            let values = first.wrapping_add(variable * field.layout.pitch);
            (0..count).step_by(64 / size_of::<S>()).for_each(|i| prefetch(values.wrapping_add(i)));
        }
    }
}
