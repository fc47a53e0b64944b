//! The transfers that are [`Transfer::is_plain`]: copies, mirrors, restriction and prolongation.

use super::messages::{Messages, Slice, copy, shared};
use super::prolongation::{Prolong, Prolonger};
use super::restriction::restrict;
use super::source::Rule;
use super::transfer::{Interpolation, Transfer};
use crate::mesh::Mesh;
use crate::mesh::field::Field;
use crate::mesh::layout::{Layout, View};
use rayon::prelude::*;
use std::cell::Cell;
use twofluid_kernels::Scalar;

/// One thread takes this many transfers at a time.
const TRANSFERS_PER_TASK: usize = 64;

/// A box is thin if it has no more cells along x.
const THIN_CELLS: usize = 8;

/// A field that several threads write.
pub struct Shared<'a, S> {
    layout: &'a Layout,
    values: &'a [Cell<S>],
}

// SAFETY: the transfers of one plan write distinct cells, and none reads a cell that another writes.
unsafe impl<S: Scalar> Sync for Shared<'_, S> {}

impl<'a, S: Scalar> Shared<'a, S> {
    pub fn of(field: &'a mut Field<S>) -> Self {
        Self { layout: &field.layout, values: shared(&mut field.values) }
    }

    fn target_of(&self, transfer: &Transfer) -> Slice<'a, S> {
        (self.values, transfer.target_view(self.layout))
    }
}

pub struct Plain<'a, S> {
    pub mesh: &'a Mesh,
    /// `None` for marks.
    pub backend: Option<&'a dyn Prolong<S>>,
    pub from: Shared<'a, S>,
}

/// Beyond a side, another level's cells may be mirrored or repeated.
fn is_direct(transfer: &Transfer) -> bool {
    transfer.steps == [1; 3] && transfer.rule == Rule::COPY
}

impl<'a, S: Scalar> Plain<'a, S> {
    /// Fills their parts of the outgoing messages.
    pub fn pack(&self, messages: &mut Messages<S>) {
        let mut prolonger = None;
        messages.pack(self.from.layout.shape, |transfer, message| {
            if transfer.is_plain() {
                self.carry(transfer, message, &mut prolonger);
            }
        });
    }

    pub fn carry_all(
        &self,
        transfers: &[Transfer],
        is_due: impl Fn(&Transfer) -> bool + Sync,
        to: &Shared<S>,
    ) {
        let carry = |transfers: &[Transfer]| {
            let (mut prolonger, mut pending) = (None, None);
            let mut due = transfers.iter().filter(|own| own.is_plain() && is_due(own)).peekable();
            while let Some(transfer) = due.next() {
                let target = to.target_of(transfer);
                if transfer.interpolation == Interpolation::Prolongation && is_direct(transfer) {
                    pending
                        .get_or_insert_with(|| (self.prolonger(), target))
                        .0
                        .add(transfer, target);
                } else {
                    due.peek().inspect(|next| self.prefetch(next, to));
                    self.carry(transfer, target, &mut prolonger);
                }
            }
            pending.iter_mut().for_each(|(prolonger, target)| prolonger.flush(*target));
        };
        // Outside the run's own pool, rayon would start another.
        match rayon::current_thread_index() {
            Some(_) => transfers.par_chunks(TRANSFERS_PER_TASK).for_each(carry),
            None => carry(transfers),
        }
    }

    fn prolonger(&self) -> Box<Prolonger<'a, S>> {
        Box::new(Prolonger::new(self.mesh, self.backend, (self.from.layout, self.from.values)))
    }

    fn carry(
        &self,
        transfer: &Transfer,
        to: Slice<S>,
        prolonger: &mut Option<Box<Prolonger<'a, S>>>,
    ) {
        let (Shared { layout, values }, Transfer { extent, steps, rule, source, .. }) =
            (&self.from, *transfer);
        let mut interpolate = |to: Slice<S>| match transfer.interpolation {
            Interpolation::Prolongation => {
                let prolonger = prolonger.get_or_insert_with(|| self.prolonger());
                prolonger.add(transfer, to);
                prolonger.flush(to);
            }
            _ => restrict(self.mesh, (transfer, self.backend.is_none()), (layout, values), to),
        };
        if transfer.interpolation == Interpolation::None {
            return copy(
                extent,
                layout.shape,
                rule.factors,
                (values, transfer.source_view(layout)),
                to,
            );
        }
        if is_direct(transfer) {
            return interpolate(to);
        }
        let (low, high) = transfer.source_box();
        let dense = View::dense(0, [0, 1, 2].map(|axis| high[axis].abs_diff(low[axis]) + 1));
        let mut room = vec![S::zeroed(); dense.pitch * layout.shape.variables];
        interpolate((shared(&mut room), dense));
        let first = dense.index([0, 1, 2].map(|axis| source.in_grid[axis].abs_diff(low[axis])));
        let strides = [0, 1, 2].map(|axis| steps[axis] * dense.strides[axis]);
        copy(
            extent,
            layout.shape,
            rule.factors,
            (shared(&mut room), View { first, strides, ..dense }),
            to,
        );
    }

    /// The rows of a thin box lie far apart, so the processor would wait for each in turn.
    fn prefetch(&self, transfer: &Transfer, to: &Shared<S>) {
        let (extent, dims) = (transfer.extent, self.mesh.grid().dims);
        if self.mesh.refined.is_none() || transfer.steps != [1; 3] || extent[0] > THIN_CELLS {
            return;
        }
        let mut sources = extent;
        match transfer.interpolation {
            Interpolation::None => {}
            Interpolation::Restriction => sources[..dims].iter_mut().for_each(|count| *count *= 2),
            Interpolation::Prolongation => return,
        }
        let variables = to.layout.shape.variables;
        transfer.source_view(self.from.layout).prefetch(self.from.values, sources, variables);
        transfer.target_view(to.layout).prefetch(to.values, extent, variables);
    }
}
