//! The operators `Update` and `Check`, for one row of cells.

use super::loops::{Loops, for_mixture, only_fluid, pure_run};
use crate::fluid_set::{VectorSets, among, members};
use crate::lanes::{Lanes, is_common, lanes_within};
use crate::rows::{ALL_FLUIDS, Check, FluidSet, Row, SCRATCH_PITCH, Update, unknown_sets};
use crate::update::list_lanes;
use twofluid_physics::model::combined;
use twofluid_physics::models::multimaterial::Present;
use twofluid_physics::real::Vector;

impl<L: Lanes> Loops<L> {
    /// Relaxes and checks the states in `values`, and gives `store` what has changed. `None` if a pure
    /// fluid starts to change its phase.
    #[inline(always)]
    unsafe fn settle<const N: usize>(
        present: Present<N>,
        values: Row<L::Scalar>,
        store: Option<impl FnMut(usize, L)>,
        check: Option<Check<L::Scalar>>,
    ) -> Option<(L::Mask, L)> {
        let mut state = present.load_state(
            #[inline(always)]
            |index| unsafe { L::load(values.add(index * SCRATCH_PITCH)) },
        );
        if let Some(store) = store {
            let alpha = present.model.state_alpha_at(present.fluid(0)) * SCRATCH_PITCH;
            let (alpha, energy) = (unsafe { L::load(values.add(alpha)) }, state.phases[0].energy);
            present.relax(&mut state, true);
            if N == 1 && L::any(present.starts_phase_change(&state)) {
                return None;
            }
            if N > 1 || L::any(!(alpha.equals(L::one()) & energy.equals(state.phases[0].energy))) {
                present.store_state(&state, 0, store);
            }
        }
        Some(match check {
            Some(check) => present.check(&state, check.inverse_spacing),
            None => (L::mask(true), L::zero()),
        })
    }

    /// The sets of the whole vector at `i` in the states that the update reads or replaces.
    #[inline(always)]
    pub unsafe fn earlier_sets(rows: &Update<L::Scalar>, i: usize) -> VectorSets {
        let replaced = match rows.target {
            Some(_) => rows.new_sets.unwrap_or_else(unknown_sets),
            None => rows.sets[1],
        };
        unsafe {
            VectorSets::load::<L>(rows.sets[0].add(i))
                .with(VectorSets::load::<L>(rows.sets[1].add(i)))
                .with(VectorSets::load::<L>(replaced.add(i)))
        }
    }

    /// Updates and checks the vector at `i`, whose `states` and `target` hold at most the `earlier` fluids.
    /// Returns its new fluids and its rates.
    #[inline(always)]
    unsafe fn update_vector(
        &self,
        rows: &Update<L::Scalar>,
        (i, earlier): (usize, u32),
        unphysical: &mut Vec<usize>,
    ) -> (u32, L) {
        let (Update { count, check, weight, .. }, lanes) = (*rows, L::WIDTH.min(rows.count - i));
        let candidates = earlier | among(rows.fluids, self.model.count);
        unsafe {
            let (values, target) = (rows.values.add(i), rows.target.filter(|_| lanes == L::WIDTH));
            let store = rows.states.is_some().then_some(
                #[inline(always)]
                move |index: usize, value: L| {
                    value.store(values.add(index * SCRATCH_PITCH));
                    if let Some((target, pitch)) = target {
                        value.store(target.add(i + index * pitch));
                    }
                },
            );
            if let (Some([start, source]), Some(store)) = (rows.states, store) {
                for index in members(self.variables_of(candidates)) {
                    let start = Vector([L::load(start.0.add(i + index * start.1))]);
                    let source = Vector([L::load(source.0.add(i + index * source.1))]);
                    let change = Vector([L::load(values.add(index * SCRATCH_PITCH))]);
                    store(index, combined::<L, _>(start, source, change, weight)[0]);
                }
            }
            let live = lanes_within::<L>([0, count as isize], i as isize);
            let (mut bits, mut found) =
                (self.fluids_in((values, SCRATCH_PITCH), candidates, live), None);
            if let Some(fluid) = only_fluid(bits) {
                found = Self::settle(self.model.pure(fluid), values, store, check);
            }
            if found.is_none() {
                bits = self.model.with_other_phase(bits);
                found = for_mixture!(self, bits, |present| {
                    Self::settle(present, values, store, check)
                });
            }
            if let Some((row, pitch)) = rows.target.filter(|_| target.is_none()) {
                for index in members(self.variables_of(candidates | bits)) {
                    let to = row.add(i + index * pitch);
                    to.copy_from_nonoverlapping(values.add(index * SCRATCH_PITCH), lanes);
                }
            }
            match rows.new_sets {
                Some(sets) if lanes == L::WIDTH => {
                    sets.add(i).write_bytes(bits as FluidSet, L::WIDTH)
                }
                Some(sets) => sets.add(i).write_bytes(bits as FluidSet, lanes),
                None => {}
            }
            let (Some(Check { cells, rates, .. }), Some((physical, rate))) = (check, found) else {
                return (bits, L::zero());
            };
            let counts = lanes_within::<L>(cells, i as isize);
            if let Some(rates) = rates {
                rate.only(physical & counts).store(rates.add(i));
            }
            if L::any(!physical) {
                list_lanes(L::mask_bits(counts & !physical), i, unphysical);
            }
            (bits, rate.only(physical & counts))
        }
    }

    #[inline(always)]
    pub unsafe fn update_row(
        &self,
        rows: &Update<L::Scalar>,
        unphysical: &mut Vec<usize>,
    ) -> (f64, FluidSet) {
        let (mut highest, mut held, mut i) = (L::zero(), 0, 0);
        while i < rows.count {
            // The rest of a last vector may be another thread's.
            let earlier = match i + L::WIDTH <= rows.count {
                true => unsafe { Self::earlier_sets(rows, i) }.union(),
                false => ALL_FLUIDS,
            };
            let earlier = among(earlier, self.model.count);
            if const { is_common::<L>() }
                && let Some(fluid) = only_fluid(earlier)
            {
                let (end, rates) = unsafe { pure_run!(self.update_pure(fluid, *rows, i)) };
                if end > i {
                    (highest, held, i) = (highest.max(rates), held | earlier, end);
                    continue;
                }
            }
            let (bits, rates) = unsafe { self.update_vector(rows, (i, earlier), unphysical) };
            (highest, held, i) = (highest.max(rates), held | bits, i + L::WIDTH);
        }
        (highest.largest(), self.model.with_other_phase(held) as FluidSet)
    }
}
