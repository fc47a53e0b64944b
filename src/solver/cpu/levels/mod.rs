//! The work for refinement, gathered into scratch rows for the same kernels that step the cells.

mod faces;
mod indicator;

use super::CpuLoops;
use crate::mesh::block::Block;
use crate::mesh::field::{Aligned, Field};
use crate::mesh::ghosts::Prolong;
use crate::mesh::level_edges::EdgeFace;
use crate::solver::host::{Attempt, LevelLoops};
use crate::solver::refinement::indicator::Demand;
use faces::Faces;
use std::sync::PoisonError;
use twofluid_kernels::{
    ALL_FLUIDS, BATCH, Check, FlushSubnormals, Parents, Row, Scalar, Update, unknown_sets,
};
use twofluid_physics::refinement::indicator::Weights;

impl<S: Scalar> CpuLoops<S> {
    /// Lends this thread's rows for refinement, which then hold at least `len` numbers.
    fn with_rows<R>(&self, len: usize, work: impl FnOnce(Row<S>) -> R) -> R {
        let rows = &mut self.scratch().lock().unwrap_or_else(PoisonError::into_inner).for_levels;
        if rows.len() < len {
            *rows = Aligned::new(len);
        }
        let _flush = FlushSubnormals::enable();
        work(rows.as_mut_ptr())
    }

    /// Solves the faces in batches, and gives each to `take` with the number of its first face.
    fn solve(
        &self,
        attempt: &Attempt<S>,
        faces: &[EdgeFace],
        mut take: impl FnMut(usize, &Faces<S>),
    ) {
        let level = |face: &EdgeFace| attempt.source.layout.blocks.block(face.block);
        let is_placed = [0, 1, 2].map(|axis| {
            attempt.step.gravity[axis].is_some()
                || faces.first().is_some_and(|face| level(face).radial(axis).is_some())
        });
        // All lanes share these. Their index along the axis matters only to gravity and to a radius.
        let kind = |face: &EdgeFace| {
            (
                face.coarsening,
                face.axis,
                face.coarse_side,
                is_placed[face.axis].then_some(face.index),
            )
        };
        self.with_rows(faces::scratch_len(&self.kernels, attempt), |rows| {
            let mut first = 0;
            for batch in faces.chunk_by(|a, b| kind(a) == kind(b)).flat_map(|run| run.chunks(BATCH))
            {
                // SAFETY: the rows are as long as it asks.
                take(first, &unsafe { Faces::solve(&self.kernels, attempt, batch, rows) });
                first += batch.len();
            }
        });
    }
}

impl<S: Scalar> LevelLoops<S> for CpuLoops<S> {
    fn fine_faces(&self, attempt: &Attempt<S>, faces: &[EdgeFace], records: &mut [f64]) {
        let length = attempt.step.fine_face_len();
        self.solve(attempt, faces, |first, batch| batch.write(&mut records[first * length..]));
    }

    fn reflux(&self, attempt: &Attempt<S>, faces: &[EdgeFace], fine: &[f64], gains: &mut [f64]) {
        let layout = &attempt.source.layout;
        let length = attempt.step.fine_face_len() << (layout.dims() - 1);
        self.solve(attempt, faces, |first, batch| {
            batch.reflux(&fine[first * length..], &mut gains[first * layout.shape.variables..]);
        });
    }

    fn demand(&self, field: &Field<S>, strip: usize, leaf: &Block, weights: &Weights) -> Demand {
        // SAFETY: the rows are as long as it asks.
        self.with_rows(indicator::scratch_len(&self.kernels), |rows| unsafe {
            indicator::demand(&self.kernels, (field, strip), leaf, weights, rows)
        })
    }
}

impl<S: Scalar> Prolong<S> for CpuLoops<S> {
    fn prolong(&self, parents: &mut Parents<S>, unphysical: &mut Vec<usize>) {
        let _flush = FlushSubnormals::enable();
        // SAFETY: here and below, a batch is a whole number of vectors within a scratch row.
        unsafe { self.kernels.refinement.prolong(parents) };
        let (count, children) = (parents.count, parents.children.as_mut_ptr());
        let check = Some(Check { cells: [0, count as isize], inverse_spacing: None, rates: None });
        for child in 0..1 << parents.dims {
            let (values, listed) = (children.wrapping_add(child * BATCH), unphysical.len());
            let rows = Update {
                values,
                count,
                fluids: ALL_FLUIDS,
                sets: [unknown_sets(); 2],
                new_sets: None,
                states: None,
                weight: 1.0,
                target: None,
                check,
            };
            unsafe { self.kernels.model.update(&rows, unphysical) };
            unphysical[listed..].iter_mut().for_each(|lane| *lane += child * BATCH);
        }
    }
}
