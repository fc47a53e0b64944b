//! A stage's operators over one tile, row by row, so that all intermediate values stay in cache.
//!
//! Along x a row holds its own neighbours. Along y and z the upper face of one row serves again as
//! the lower face of the next.

use super::scratch::Scratch;
use crate::mesh::block::{Block, Region, shifted, signed};
use crate::mesh::field::Field;
use crate::solver::host::{Attempt, Outcome};
use twofluid_kernels::{
    Advance, MAX_LANES, Row, RowKernels, SCRATCH_PITCH, Scalar, TermKernels, TermRow, Update,
};
use twofluid_physics::equations::RecordSizes;
use twofluid_physics::operators::stage::{Operator, Stage};
use twofluid_physics::operators::term::{Context, Description, Placement};

/// A case's compiled loops.
pub struct Kernels<S> {
    pub model: Box<dyn RowKernels<S>>,
    pub reach: usize,
    pub sizes: RecordSizes,
    pub terms: Vec<(Box<dyn TermKernels<S>>, Description)>,
}

pub struct Tile<'a, S> {
    pub kernels: &'a Kernels<S>,
    pub attempt: &'a Attempt<'a, S>,
    pub stage: Stage,
    pub context: Context,
    pub block_index: usize,
    pub block: &'a Block,
    /// From the block's origin. At most `TILE_WIDTH` wide, and in 3D at most `TILE_DEPTH` deep.
    pub region: &'a Region,
    pub scratch: &'a mut Scratch<S>,
    /// The values of the field that receives the results.
    pub target: *mut S,
    pub outcome: Outcome,
}

/// A row of the tile: its first cell, which may be a ghost along y or z.
type At = [isize; 3];

impl<S: Scalar> Tile<'_, S> {
    /// # Safety
    /// `target` must point at the values of a field laid out like the source, whose cells in this
    /// tile no other thread touches.
    pub unsafe fn run(mut self) -> Outcome {
        let [xs, ys, zs] = self.region.clone();
        self.scratch.primitives.iter_mut().for_each(|(_, held)| *held = None);
        for (j, k) in zs.flat_map(|k| ys.clone().map(move |j| (j, k))) {
            let at = signed([xs.start, j, k]);
            for &operator in &self.attempt.step.operators {
                // SAFETY: here and in the methods called, scratch rows are as wide as any tile, and
                // blocks have margins of two vectors.
                unsafe {
                    match operator {
                        Operator::Hyperbolic => self.hyperbolic(at),
                        Operator::Term(index) if self.attempt.applies_term(index) => {
                            self.term(index, at)
                        }
                        Operator::Term(_) => {}
                        Operator::Update => self.update(at),
                        Operator::Check => self.check(at),
                    }
                }
            }
        }
        self.outcome
    }

    unsafe fn hyperbolic(&mut self, at: At) {
        let stage = self.stage;
        for axis in (0..3).filter(|&axis| stage.sweeps(axis)) {
            // A sweep along y or z begins two rows early, with a reconstruction and then a face.
            let is_first = axis > 0 && at[axis] == self.region[axis].start as isize;
            for back in (0..=if is_first { 2 } else { 0 }).rev() {
                unsafe { self.advance(axis, shifted(at, axis, -back)) };
            }
        }
    }

    unsafe fn term(&mut self, index: usize, at: At) {
        let ((kernels, term), layout) = (&self.kernels.terms[index], &self.attempt.source.layout);
        let reach = [0, 1, 2].map(|axis| if axis < layout.dims() { term.reach } else { 0 });
        let around =
            |axis: usize| at[axis] - reach[axis] as isize..=at[axis] + reach[axis] as isize;
        let rows = around(2).flat_map(|k| around(1).map(move |j| [at[0], j, k]));
        let neighbours: Vec<_> = rows.map(|row| unsafe { self.primitives(row) }).collect();
        let row = TermRow { reach, ..self.term_row(at, &neighbours) };
        unsafe { kernels.apply(&row, &self.context) };
        if term.placement == Placement::Relaxation {
            for variable in 0..layout.shape.variables {
                unsafe {
                    let to = self.target_row(at).add(variable * layout.pitch);
                    to.copy_from_nonoverlapping(
                        row.values.add(variable * SCRATCH_PITCH),
                        row.count,
                    );
                }
            }
        }
    }

    unsafe fn update(&mut self, at: At) {
        let rows = Update {
            weight: self.stage.weight,
            values: self.scratch.values,
            pitch: self.attempt.source.layout.pitch,
            start: self.row_of(self.attempt.start, at),
            source: self.row_of(self.attempt.source, at),
            target: self.target_row(at),
        };
        unsafe { self.kernels.model.update(&rows, self.region[0].len()) };
    }

    unsafe fn check(&mut self, at: At) {
        let (model, count, mut unphysical) =
            (&self.kernels.model, self.region[0].len(), Vec::new());
        let spacing = self.attempt.is_last().then_some(self.context.inverse_spacing);
        let mut rate = unsafe { model.check(self.scratch.values, count, spacing, &mut unphysical) };
        if spacing.is_some() && !self.kernels.terms.is_empty() {
            rate = rate.max(unsafe { self.term_rate(at, &unphysical) });
        }
        self.outcome.rate = self.outcome.rate.max(rate);
        let [first, j, k] = self.block.in_grid(at.map(isize::unsigned_abs));
        self.outcome.unphysical.extend(unphysical.into_iter().map(|i| [first + i, j, k]));
    }

    /// The highest rate that any term finds in the row's new states.
    unsafe fn term_rate(&self, at: At, unphysical: &[usize]) -> f64 {
        let ([primitives, rates], mut highest) = (self.scratch.for_terms, 0.0_f64);
        let own = [primitives];
        let row = TermRow { values: rates, value_count: 1, ..self.term_row(at, &own) };
        unsafe {
            self.kernels.model.primitives(
                self.scratch.values,
                SCRATCH_PITCH,
                primitives,
                row.count,
            );
            for (kernels, _) in &self.kernels.terms {
                kernels.rates(&row, &self.context);
                let physical = (0..row.count).filter(|i| unphysical.binary_search(i).is_err());
                highest = physical.map(|i| rates.add(i).read().into()).fold(highest, f64::max);
            }
        }
        highest
    }

    fn term_row<'r>(&self, at: At, neighbours: &'r [Row<S>]) -> TermRow<'r, S> {
        TermRow {
            count: self.region[0].len(),
            neighbours,
            reach: [0; 3],
            primitive_count: self.kernels.sizes.primitive,
            values: self.scratch.values,
            value_count: self.attempt.source.layout.shape.variables,
            first_cell: self.block.in_grid(at.map(isize::unsigned_abs)),
            lower: self.block.grid.lower,
            spacing: self.block.spacing(),
        }
    }

    fn row_of(&self, field: &Field<S>, at: At) -> Row<S> {
        field.values.as_ptr().cast_mut().wrapping_add(field.layout.index(self.block_index, at))
    }

    fn target_row(&self, at: At) -> Row<S> {
        self.target.wrapping_add(self.attempt.source.layout.index(self.block_index, at))
    }

    /// The row's primitives, decoded on first use.
    unsafe fn primitives(&mut self, at: At) -> Row<S> {
        let [depth, height] = self.scratch.ring;
        let slot = at[1].rem_euclid(depth as isize) as usize
            + depth * at[2].rem_euclid(height as isize) as usize;
        let (row, ref mut held) = self.scratch.primitives[slot];
        if held.replace([at[1], at[2]]) != Some([at[1], at[2]]) {
            let (model, source) = (&self.kernels.model, self.attempt.source);
            let count = MAX_LANES + self.region[0].len() + source.layout.ghosts;
            let states = self.row_of(source, at).wrapping_sub(MAX_LANES);
            unsafe { model.primitives(states, source.layout.pitch, row.sub(MAX_LANES), count) };
        }
        row
    }

    fn carried(&mut self, axis: usize, at: At) -> [Row<S>; 2] {
        let Scratch { carried, spare, .. } = &mut *self.scratch;
        if axis == 0 {
            return [carried[0].wrapping_sub(1), carried[0]];
        }
        let sweep = if axis == 1 { 1 } else { 2 + at[1] as usize - self.region[1].start };
        std::mem::swap(&mut carried[sweep], spare);
        [*spare, carried[sweep]]
    }

    unsafe fn advance(&mut self, axis: usize, at: At) {
        let (attempt, layout) = (self.attempt, &self.attempt.source.layout);
        let (count, reach) = (self.region[0].len() as isize, self.kernels.reach as isize);
        let mut stencil = [std::ptr::null_mut(); 5];
        for offset in 1 - reach..=1 + reach {
            stencil[(1 + offset) as usize] = match axis {
                0 => unsafe { self.primitives(at) }.wrapping_offset(offset),
                _ => unsafe { self.primitives(shifted(at, axis, offset)) },
            };
        }
        // How far into the tile these cells are, and how long it is.
        let (position, length) =
            (at[axis] - self.region[axis].start as isize, self.region[axis].len() as isize);
        let whole_row_if = |needed: bool| [0, if needed { count } else { 0 }];
        let [reconstructions, faces, owned] = match axis {
            0 => [[-2, count], [-1, count], [-1, count - 1]],
            _ => [true, position >= -1, (-1..length - 1).contains(&position)].map(whole_row_if),
        };
        let last = layout.dims() - 1;
        let next_decoded = self.row_of(attempt.source, shifted(shifted(at, last, reach + 1), 1, 1));
        let rows = Advance {
            upcoming: if axis == 0 {
                [Some(self.row_of(attempt.start, at)), Some(self.target_row(at))]
            } else {
                [None, (axis == last).then_some(next_decoded)]
            },
            pitch: layout.pitch,
            axis,
            stencil,
            marks: (attempt.marks)
                .map(|marks| [0, 1, 2].map(|by| self.row_of(marks, shifted(at, axis, by)))),
            carried: self.carried(axis, at),
            reconstructions,
            faces,
            owned,
            change: (position >= 0).then_some(self.scratch.values),
            adds: (0..axis).any(|earlier| self.stage.sweeps(earlier)),
            dt_over_dx: attempt.dt * self.context.inverse_spacing[axis],
            stage_index: attempt.stage_index,
            radius: (self.block.radius(axis))
                .map(|radius| (radius, self.block.origin[axis] as isize + at[axis])),
        };
        let [first_order, fallback_flux] = unsafe { self.kernels.model.advance(&rows) };
        self.outcome.first_order += first_order;
        self.outcome.fallback_flux += fallback_flux;
    }
}
