//! The records that a sweep carries from cell to cell, and their tags.

use super::loops::Loops;
use crate::fluid_set::{among, members};
use crate::lanes::{Lanes, load, store};
use crate::rows::{ALL_FLUIDS, FluidSet, Row, SCRATCH_PITCH};
use twofluid_physics::models::multimaterial::{PerPhase, Phases, Present};
use twofluid_physics::record::Record;

/// The tag that both have, or zero.
#[inline(always)]
pub fn shared_tag<L: Lanes>(a: L, b: L) -> L {
    a.only(a.equals(b))
}

/// The fluid that all `live` lanes are tagged with. `last` is tried first, and then kept.
#[inline(always)]
pub fn tagged_fluid<L: Lanes>(tags: L, live: L::Mask, last: &mut usize) -> Option<usize> {
    if L::any(live & !tags.equals(L::of((*last + 1) as f64))) {
        let tag = tags.only(live).largest();
        if tag == 0.0 || L::any(live & !tags.equals(L::of(tag))) {
            return None;
        }
        *last = tag as usize - 1;
    }
    Some(*last)
}

impl<L: Lanes> Loops<L> {
    /// At least those of the `candidates` that have any value in these carried records. Each has so many shared values, and so
    /// many for each fluid.
    #[inline(always)]
    pub unsafe fn fluids_carried(
        &self,
        records: &[(Row<L::Scalar>, [usize; 2])],
        candidates: FluidSet,
        live: L::Mask,
    ) -> u32 {
        let (candidates, mut bits) = (among(candidates, self.model.count), 0);
        if candidates.count_ones() == 2 {
            return candidates;
        }
        for &(record, [shared, own]) in records {
            let tags = unsafe { L::load(record) };
            for fluid in members(candidates & !bits) {
                let mut size = L::zero();
                for index in 1 + shared + own * fluid..1 + shared + own * (fluid + 1) {
                    size = size + unsafe { L::load(record.add(index * SCRATCH_PITCH)) }.abs();
                }
                let is_held = live & Self::is_stored(tags, fluid) & !size.equals(L::zero());
                bits |= u32::from(L::any(is_held)) << fluid;
            }
        }
        bits.max(1)
    }

    #[inline(always)]
    fn is_stored(tags: L, fluid: usize) -> L::Mask {
        tags.equals(L::zero()) | tags.equals(L::of((fluid + 1) as f64))
    }

    #[inline(always)]
    pub unsafe fn load<S: Record<L>, P: PerPhase<L>, const N: usize>(
        present: &Present<N>,
        record: Row<L::Scalar>,
    ) -> Phases<S, P, N> {
        unsafe {
            let mut loaded = Phases::with(load::<L, S>(record.add(SCRATCH_PITCH), SCRATCH_PITCH));
            for k in present.each() {
                let first = record.add((1 + S::LEN + P::LEN * present.fluid(k)) * SCRATCH_PITCH);
                let own = load::<L, P>(first, SCRATCH_PITCH);
                loaded.phases[k] = match N {
                    1 => own.pure(),
                    _ => P::select(
                        Self::is_stored(L::load(record), present.fluid(k)),
                        own,
                        P::zero(),
                    ),
                };
            }
            loaded
        }
    }

    #[inline(always)]
    pub unsafe fn store<S: Record<L>, P: Record<L>, const N: usize>(
        present: &Present<N>,
        values: &Phases<S, P, N>,
        tags: L,
        record: Row<L::Scalar>,
    ) {
        let first =
            |fluid: usize| record.wrapping_add((1 + S::LEN + P::LEN * fluid) * SCRATCH_PITCH);
        unsafe {
            tags.store(record);
            store::<L, S>(values.shared, record.add(SCRATCH_PITCH), SCRATCH_PITCH);
            let mut absent = among(ALL_FLUIDS, present.model.count);
            for k in present.each() {
                store::<L, P>(values.phases[k], first(present.fluid(k)), SCRATCH_PITCH);
                absent &= !(1 << present.fluid(k));
            }
            for fluid in members(absent).filter(|_| N > 1) {
                store::<L, P>(P::zero(), first(fluid), SCRATCH_PITCH);
            }
        }
    }
}
