//! The row kernels of each model. These few short loops are all that is compiled for each model,
//! precision and instruction set.

use crate::advance::{advance, advance_specialized};
use crate::instruction_set::{InstructionSet, WithLanes};
use crate::lanes::{Lanes, Vectorized, is_common, load, store};
use crate::rows::{ALL_FLUIDS, Advance, FluidSet, Known, Row, RowKernels, SCRATCH_PITCH, Update};
use crate::update::update_and_check;
use std::marker::PhantomData;
use twofluid_physics::model::Model;
use twofluid_physics::models::WithModel;

/// Makes a model's kernels in the precision `S`.
pub struct Build<S>(pub InstructionSet, pub PhantomData<S>);

impl<S: Vectorized> WithModel for Build<S> {
    type Output = Box<dyn RowKernels<S>>;

    fn call<M: Model>(self, model: M) -> Self::Output {
        self.0.dispatch(ForModel(model))
    }
}

struct ForModel<M>(M);

impl<S, M: Model> WithLanes<S> for ForModel<M> {
    type Output = Box<dyn RowKernels<S>>;

    fn call<L: Lanes<Scalar = S>>(self) -> Self::Output {
        Box::new((self.0, PhantomData::<fn() -> L>))
    }
}

// On a tuple that begins with the model, so that rustc compiles each model in a unit of its own.
impl<M: Model, L: Lanes> RowKernels<L::Scalar> for (M, PhantomData<fn() -> L>) {
    unsafe fn primitives(
        &self,
        (states, pitch): (Row<L::Scalar>, usize),
        primitives: Row<L::Scalar>,
        known: Known,
    ) -> FluidSet {
        let count = known.cells[1] as usize;
        with_specialization::<M, L, _>(
            &self.0,
            #[inline(always)]
            // SAFETY: here and below, the trait's contract.
            move |model| unsafe {
                for i in (0..count).step_by(L::WIDTH) {
                    store::<L, _>(
                        model.primitive(load(states.add(i), pitch)),
                        primitives.add(i),
                        SCRATCH_PITCH,
                    );
                }
            },
        );
        ALL_FLUIDS
    }

    unsafe fn advance(&self, rows: &Advance<L::Scalar>) -> [u64; 2] {
        if const { is_specialized::<M, L>() }
            && rows.marks.is_none()
            && rows.radial.is_none()
            && rows.gravity.is_none()
            && rows.fractions.is_none()
            && self.0.specialized().is_some()
        {
            return match rows.axis {
                0 => unsafe { advance_specialized::<M, L, true>(&self.0, rows) },
                _ => unsafe { advance_specialized::<M, L, false>(&self.0, rows) },
            };
        }
        L::vectorized(
            #[inline(always)]
            move || unsafe { advance::<M, L>(self.0, *rows) },
        )
    }

    unsafe fn update(
        &self,
        rows: &Update<L::Scalar>,
        unphysical: &mut Vec<usize>,
    ) -> (f64, FluidSet) {
        let rate = with_specialization::<M, L, _>(
            &self.0,
            #[inline(always)]
            move |model| unsafe { update_and_check::<M, L>(model, *rows, unphysical) },
        );
        (rate, ALL_FLUIDS)
    }
}

/// Runs `work` in the lanes' instruction set. It is compiled a second time for the default settings.
#[inline(always)]
fn with_specialization<M: Model, L: Lanes, R>(model: &M, work: impl FnOnce(M) -> R) -> R {
    L::vectorized(
        #[inline(always)]
        move || {
            if const { is_specialized::<M, L>() }
                && let Some(specialized) = model.specialized()
            {
                return work(specialized);
            }
            work(*model)
        },
    )
}

const fn is_specialized<M: Model, L: Lanes>() -> bool {
    M::HAS_SPECIALIZED && is_common::<L>()
}
