//! The row kernels of [`Multimaterial`]. A vector of cells that hold one fluid takes short code that is
//! inlined here. Any other takes a call, which loops over the fluids that its cells hold.
//!
//! Primitives and carried records have a tag: the number of a cell's only fluid counted from one, or
//! zero. A carried record with a tag holds only that fluid's values.

mod advance;
mod carried;
mod decode;
mod loops;
mod pure;
mod update;

use crate::instruction_set::WithLanes;
use crate::lanes::Lanes;
use crate::rows::{Advance, FluidSet, Known, Row, RowKernels, SCRATCH_PITCH, Update};
use loops::Loops;
use std::marker::PhantomData;
use twofluid_physics::equations::Equations;
use twofluid_physics::models::multimaterial::Multimaterial;

pub struct ForMultimaterial(pub Multimaterial);

impl<S> WithLanes<S> for ForMultimaterial {
    type Output = Box<dyn RowKernels<S>>;

    fn call<L: Lanes<Scalar = S>>(self) -> Self::Output {
        let sizes = self.0.record_sizes();
        let starts = [sizes.face_state, sizes.interior, sizes.face_state + sizes.interior];
        let [interior, lower, face] = starts.map(|values| values * SCRATCH_PITCH);
        let end = face + sizes.face * SCRATCH_PITCH;
        Box::new(Loops::<L> { model: self.0, interior, lower, face, end, lanes: PhantomData })
    }
}

impl<L: Lanes> RowKernels<L::Scalar> for Loops<L> {
    unsafe fn primitives(
        &self,
        states: (Row<L::Scalar>, usize),
        primitives: Row<L::Scalar>,
        known: Known,
    ) -> FluidSet {
        L::vectorized(
            #[inline(always)]
            // SAFETY: here and below, the trait's contract.
            move || unsafe { self.decode_row(states, primitives, known) },
        )
    }

    unsafe fn advance(&self, rows: &Advance<L::Scalar>) -> [u64; 2] {
        L::vectorized(
            #[inline(always)]
            move || [unsafe { self.advance_row(rows) }, 0],
        )
    }

    unsafe fn update(
        &self,
        rows: &Update<L::Scalar>,
        unphysical: &mut Vec<usize>,
    ) -> (f64, FluidSet) {
        L::vectorized(
            #[inline(always)]
            move || unsafe { self.update_row(rows, unphysical) },
        )
    }
}
