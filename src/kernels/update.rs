//! The operators `Update` and `Check`, for one row of cells.

use crate::lanes::{Lanes, lanes_within, load, store};
use crate::rows::{Check, MAX_LANES, SCRATCH_PITCH, Update};
use twofluid_physics::model::{Model, check_state, updated};
use twofluid_physics::record::Record;

/// Does either or both. In one loop they share the decoding of the new state. Returns the highest
/// rate that the check finds.
#[inline(always)]
pub unsafe fn update_and_check<M: Model, L: Lanes>(
    model: M,
    rows: Update<L::Scalar>,
    unphysical: &mut Vec<usize>,
) -> f64 {
    let (Update { values, count, .. }, mut highest) = (rows, L::zero());
    let keeps_states = rows.check.is_some_and(|check| check.rates.is_some());
    for i in (0..count).step_by(L::WIDTH) {
        let mut state: M::State<L> = unsafe { load(values.add(i), SCRATCH_PITCH) };
        if let Some([(start, start_pitch), (source, pitch)]) = rows.states {
            unsafe {
                let states = [load(start.add(i), start_pitch), load(source.add(i), pitch), state];
                state = updated::<M, L>(&model, states, rows.weight);
                match rows.target.filter(|_| count - i >= L::WIDTH) {
                    Some((target, pitch)) => store::<L, _>(state, target.add(i), pitch),
                    None => store::<L, _>(state, values.add(i), SCRATCH_PITCH),
                }
                if keeps_states {
                    store::<L, _>(state, values.add(i), SCRATCH_PITCH);
                }
            }
        }
        if let Some(Check { cells, inverse_spacing, rates }) = rows.check {
            let (physical, rate) = check_state(&model, state, inverse_spacing);
            if inverse_spacing.is_some() {
                let rate = rate.only(physical & lanes_within::<L>(cells, i as isize));
                highest = highest.max(rate);
                if let Some(rates) = rates {
                    unsafe { rate.store(rates.add(i)) };
                }
            }
            if L::any(!physical) {
                list_lanes(
                    L::mask_bits(lanes_within::<L>(cells, i as isize) & !physical),
                    i,
                    unphysical,
                );
            }
        }
    }
    let whole = count - count % L::WIDTH;
    if let Some((target, pitch)) = rows.target.filter(|_| whole < count) {
        for index in 0..M::State::<L>::LEN {
            let (from, to) = (index * SCRATCH_PITCH + whole, index * pitch + whole);
            unsafe { target.add(to).copy_from_nonoverlapping(values.add(from), count - whole) };
        }
    }
    highest.largest()
}

#[cold]
pub fn list_lanes(bits: u64, first: usize, list: &mut Vec<usize>) {
    list.extend((0..MAX_LANES).filter(|lane| bits >> lane & 1 == 1).map(|lane| first + lane));
}
