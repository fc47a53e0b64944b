//! The operators `Update` and `Check`, for one row of cells.

use crate::lanes::{Lanes, lanes_within, load, store};
use crate::rows::{MAX_LANES, Row, SCRATCH_PITCH, Update};
use twofluid_physics::model::{Model, check_state, combined, without_renewed};
use twofluid_physics::record::Record;

#[inline(always)]
pub unsafe fn update<M: Model, L: Lanes>(model: M, rows: Update<L::Scalar>, count: usize) {
    for i in (0..count).step_by(L::WIDTH) {
        unsafe {
            let start = load(rows.start.add(i), rows.pitch);
            let source = without_renewed::<M, L>(load(rows.source.add(i), rows.pitch));
            let change = load(rows.values.add(i), SCRATCH_PITCH);
            let state = model.relax(combined::<L, _>(start, source, change, rows.weight));
            store::<L, _>(state, rows.values.add(i), SCRATCH_PITCH);
            if count - i >= L::WIDTH {
                store::<L, _>(state, rows.target.add(i), rows.pitch);
            }
        }
    }
    let whole = count - count % L::WIDTH;
    for index in (0..M::State::<L>::LEN).filter(|_| whole < count) {
        let (from, to) = (index * SCRATCH_PITCH + whole, index * rows.pitch + whole);
        unsafe {
            rows.target.add(to).copy_from_nonoverlapping(rows.values.add(from), count - whole)
        };
    }
}

#[inline(always)]
pub unsafe fn check<M: Model, L: Lanes>(
    model: M,
    states: Row<L::Scalar>,
    count: usize,
    inverse_spacing: Option<[f64; 3]>,
    unphysical: &mut Vec<usize>,
) -> f64 {
    let mut highest = L::zero();
    for i in (0..count).step_by(L::WIDTH) {
        let state = unsafe { load::<L, _>(states.add(i), SCRATCH_PITCH) };
        let (physical, rate) = check_state(&model, state, inverse_spacing);
        let live = lanes_within::<L>([0, count as isize], i as isize);
        highest = highest.max(rate.only(physical & live));
        if L::any(live & !physical) {
            list_lanes(L::mask_bits(live & !physical), i, unphysical);
        }
    }
    highest.largest()
}

#[cold]
fn list_lanes(bits: u64, first: usize, list: &mut Vec<usize>) {
    list.extend((0..MAX_LANES).filter(|lane| bits >> lane & 1 == 1).map(|lane| first + lane));
}
