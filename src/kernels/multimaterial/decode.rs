//! The primitives of one row of cells.

use super::loops::{Loops, for_present, only_fluid, pure_run};
use crate::fluid_set::{VectorSets, among, members};
use crate::lanes::{Lanes, is_common, lanes_within};
use crate::rows::{FluidSet, Known, Row, SCRATCH_PITCH};
use twofluid_physics::models::multimaterial::Present;

impl<L: Lanes> Loops<L> {
    #[inline(always)]
    unsafe fn decode<const N: usize>(
        &self,
        present: Present<N>,
        (state, pitch): (Row<L::Scalar>, usize),
        into: Row<L::Scalar>,
    ) {
        unsafe {
            let cell = present.primitive(&present.load_state(
                #[inline(always)]
                |index| L::load(state.add(index * pitch)),
            ));
            present.store_cell(
                &cell,
                #[inline(always)]
                |index, value: L| value.store(into.add(index * SCRATCH_PITCH)),
            );
            let (mut tags, mut count) = (L::zero(), L::zero());
            for k in present.each() {
                let holds =
                    if N > 1 { self.holds(state, pitch, present.fluid(k)) } else { L::mask(true) };
                tags = tags + L::of((present.fluid(k) + 1) as f64).only(holds);
                count = count + L::one().only(holds);
            }
            let tag_at = self.model.primitives() * SCRATCH_PITCH;
            tags.only(count.equals(L::one())).store(into.add(tag_at));
        }
    }

    #[inline(always)]
    pub unsafe fn decode_row(
        &self,
        (states, pitch): (Row<L::Scalar>, usize),
        primitives: Row<L::Scalar>,
        known: Known,
    ) -> FluidSet {
        let (model, mut found, mut i) = (&self.model, 0, 0);
        while (i as isize) < known.cells[1] {
            let (state, into) = ((states.wrapping_add(i), pitch), primitives.wrapping_add(i));
            // SAFETY: the contract of `RowKernels`.
            unsafe {
                let candidates =
                    among(VectorSets::load::<L>(known.sets.add(i)).union(), model.count);
                if const { is_common::<L>() }
                    && let Some(fluid) = only_fluid(candidates)
                {
                    let end =
                        pure_run!(self.decode_pure(fluid, (states, pitch), primitives, (known, i)));
                    if end > i {
                        (found, i) = (found | candidates, end);
                        continue;
                    }
                }
                let bits =
                    self.fluids_in(state, candidates, lanes_within::<L>(known.cells, i as isize));
                for fluid in members(among(known.stale, model.count) & !bits) {
                    L::zero().store(into.add(model.mass_at(fluid) * SCRATCH_PITCH));
                    L::zero().store(into.add(model.alpha_at(fluid) * SCRATCH_PITCH));
                }
                for_present!(self, only_fluid(bits), bits, |present| {
                    self.decode(present, state, into)
                });
                (found, i) = (found | bits, i + L::WIDTH);
            }
        }
        model.with_other_phase(found) as FluidSet
    }
}
