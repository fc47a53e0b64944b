//! The primitives of one row of cells.

use super::loops::{Loops, for_present, only_fluid};
use crate::fluid_set::{ALL_FLUIDS, FluidSet, Known, among, members};
use crate::lanes::{Lanes, lanes_within};
use crate::rows::{Row, SCRATCH_PITCH};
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
        let (model, mut found) = (&self.model, 0);
        let [listed, any, stale] =
            [known.fluids, ALL_FLUIDS, known.stale].map(|set| among(set, model.count));
        for i in (0..known.cells[1]).step_by(L::WIDTH) {
            let (state, into) = ((states.wrapping_offset(i), pitch), primitives.wrapping_offset(i));
            // SAFETY: the contract of `RowKernels`.
            unsafe {
                let bits = match known.listed[0] <= i && i + L::WIDTH as isize <= known.listed[1] {
                    true => self.fluids_in(state, listed, L::mask(true)),
                    false => self.fluids_in(state, any, lanes_within::<L>(known.cells, i)),
                };
                for fluid in members(stale & !bits) {
                    L::zero().store(into.add(model.mass_at(fluid) * SCRATCH_PITCH));
                    L::zero().store(into.add(model.alpha_at(fluid) * SCRATCH_PITCH));
                }
                for_present!(self, only_fluid(bits), bits, |present| {
                    self.decode(present, state, into)
                });
                found |= bits;
            }
        }
        model.with_other_phase(found) as FluidSet
    }
}
