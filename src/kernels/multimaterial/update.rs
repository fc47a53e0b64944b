//! The operators `Update` and `Check`, for one row of cells.

use super::loops::{Loops, for_mixture, only_fluid};
use crate::fluid_set::{FluidSet, among, members};
use crate::lanes::{Lanes, lanes_within};
use crate::rows::{Check, Row, SCRATCH_PITCH, Update};
use crate::update::list_lanes;
use std::ops::Range;
use twofluid_physics::model::combined;
use twofluid_physics::models::multimaterial::Present;
use twofluid_physics::real::Vector;

/// So many cells' states stay in the L1 cache from their update to their check.
const UPDATE_CHUNK: usize = 128;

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

    /// Applies the changes of these cells, one variable after another.
    #[inline(always)]
    unsafe fn combine(&self, rows: &Update<L::Scalar>, variables: u32, cells: Range<usize>) {
        let (Update { values, count, weight, target, .. }, Some(states)) = (*rows, rows.states)
        else {
            return;
        };
        for index in members(variables) {
            let [start, source] = states.map(|(row, pitch)| row.wrapping_add(index * pitch));
            let (values, target) = (
                values.wrapping_add(index * SCRATCH_PITCH),
                target.map(|(row, pitch)| row.wrapping_add(index * pitch)),
            );
            for i in cells.clone().step_by(L::WIDTH) {
                unsafe {
                    let [start, source] =
                        [Vector([L::load(start.add(i))]), Vector([L::load(source.add(i))])];
                    let state =
                        combined::<L, _>(start, source, Vector([L::load(values.add(i))]), weight)
                            [0];
                    state.store(values.add(i));
                    if let Some(target) = target.filter(|_| i + L::WIDTH <= count) {
                        state.store(target.add(i));
                    }
                }
            }
        }
    }

    #[inline(always)]
    pub unsafe fn update_row(
        &self,
        rows: &Update<L::Scalar>,
        unphysical: &mut Vec<usize>,
    ) -> (f64, FluidSet) {
        let (Update { count, check, .. }, mut highest, mut held) = (*rows, L::zero(), 0);
        let (candidates, variables) =
            (among(rows.fluids, self.model.count), self.variables_of(rows.fluids));
        for i in (0..count).step_by(L::WIDTH) {
            unsafe {
                if i.is_multiple_of(UPDATE_CHUNK) {
                    self.combine(rows, variables, i..count.min(i + UPDATE_CHUNK));
                }
                let (values, target) =
                    (rows.values.add(i), rows.target.filter(|_| i + L::WIDTH <= count));
                let store = rows.states.is_some().then_some(
                    #[inline(always)]
                    move |index: usize, value: L| {
                        value.store(values.add(index * SCRATCH_PITCH));
                        if let Some((target, pitch)) = target {
                            value.store(target.add(i + index * pitch));
                        }
                    },
                );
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
                held |= bits;
                if let Some((row, pitch)) = rows.target.filter(|_| target.is_none()) {
                    for index in members(variables | self.variables_of(bits as FluidSet)) {
                        let to = row.add(i + index * pitch);
                        to.copy_from_nonoverlapping(values.add(index * SCRATCH_PITCH), count - i);
                    }
                }
                let (Some(Check { cells, rates, .. }), Some((physical, rate))) = (check, found)
                else {
                    continue;
                };
                let counts = lanes_within::<L>(cells, i as isize);
                highest = highest.max(rate.only(physical & counts));
                if let Some(rates) = rates {
                    rate.only(physical & counts).store(rates.add(i));
                }
                if L::any(!physical) {
                    list_lanes(L::mask_bits(counts & !physical), i, unphysical);
                }
            }
        }
        (highest.largest(), self.model.with_other_phase(held) as FluidSet)
    }
}
