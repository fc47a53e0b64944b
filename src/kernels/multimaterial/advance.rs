//! The hyperbolic operator along one axis, for one row of cells.

use super::carried::{shared_tag, tagged_fluid};
use super::loops::{Loops, for_present};
use crate::advance::{CHUNK, along_axis, count_owned, prefetch_row, sweep};
use crate::fluid_set::{among, members};
use crate::lanes::{Lanes, lanes_within};
use crate::rows::{Advance, Row, SCRATCH_PITCH};
use twofluid_physics::geometry::{area_change, area_growth};
use twofluid_physics::model::{FALLBACK_FLUX, FIRST_ORDER};
use twofluid_physics::models::multimaterial::{Face, FaceState, Interior, Place, Present};

impl<L: Lanes> Loops<L> {
    /// The fluids in the primitives around the next cells.
    #[inline(always)]
    unsafe fn fluids_around(&self, rows: &Advance<L::Scalar>, i: isize, live: L::Mask) -> u32 {
        let (model, reach, mut bits) = (&self.model, self.model.limiter.kind.reach(), 0);
        let candidates = among(rows.fluids, model.count);
        if candidates.count_ones() == 2 {
            return candidates;
        }
        for fluid in members(candidates) {
            let mut size = L::zero();
            for row in &rows.stencil[2 - reach..=2 + reach] {
                for index in [model.mass_at(fluid), model.alpha_at(fluid)] {
                    size =
                        size + unsafe { L::load(row.offset(i).add(index * SCRATCH_PITCH)) }.abs();
                }
            }
            bits |= u32::from(L::any(live & !size.equals(L::zero()))) << fluid;
        }
        bits.max(1)
    }

    /// Returns how many fell back.
    #[inline(always)]
    unsafe fn reconstruct<const N: usize>(
        &self,
        present: Present<N>,
        rows: &Advance<L::Scalar>,
        (i, span, tags): (isize, [isize; 2], L),
        [next, lower]: [Row<L::Scalar>; 2],
    ) -> u64 {
        unsafe {
            let mut sweep = sweep::<L>(rows, 3, FIRST_ORDER, i, span);
            if let Some(radial) = rows.radial {
                sweep.area_growth = area_growth(&radial, along_axis::<L>(rows, 1, i));
            }
            if let Some(gravity) = rows.gravity {
                sweep.gravity = Some((gravity, along_axis::<L>(rows, 1, i)));
            }
            let found = present.reconstruct(
                #[inline(always)]
                |offset, index| {
                    L::load(
                        rows.stencil[(2 + offset) as usize].offset(i).add(index * SCRATCH_PITCH),
                    )
                },
                rows.axis,
                sweep,
            );
            Self::store(&present, &found.upper, tags, next);
            Self::store(&present, &found.interior, tags, next.add(self.interior));
            Self::store(&present, &found.lower, tags, lower);
            if let Some((side, row)) = rows.fractions {
                for fluid in 0..self.model.count {
                    L::zero().store(row.offset(i).add(fluid * SCRATCH_PITCH));
                }
                for k in present.each() {
                    let alpha = if side == 0 {
                        found.upper.phases[k].alpha
                    } else {
                        found.lower.phases[k].alpha
                    };
                    alpha.store(row.offset(i).add(present.fluid(k) * SCRATCH_PITCH));
                }
            }
            count_owned::<L>(found.fell_back, i, rows.counted)
        }
    }

    #[inline(always)]
    unsafe fn change<const N: usize>(
        &self,
        present: Present<N>,
        rows: &Advance<L::Scalar>,
        i: isize,
        [interior, lower, upper, into]: [Row<L::Scalar>; 4],
    ) {
        let mut place = Place { dt_over_dx: rows.dt_over_dx, area_change: None, gravity: None };
        if let Some(radial) = rows.radial {
            let radius = along_axis::<L>(rows, 0, i) + radial.first_radius;
            place.area_change = Some(area_change(radial.power, radius));
        }
        if let Some(gravity) = rows.gravity {
            place.gravity = Some((gravity, along_axis::<L>(rows, 0, i)));
        }
        unsafe {
            let mut is_due = lanes_within::<L>(rows.cells, i);
            if let Some(left_over) = rows.left_over {
                is_due = is_due & !L::load(left_over.offset(i)).is_number();
            }
            let faces = [&Self::load(&present, lower), &Self::load(&present, upper)];
            let change = present.change(&Self::load(&present, interior), faces, place);
            present.store_state(
                &change,
                rows.axis,
                #[inline(always)]
                |index, value: L| {
                    let at = into.add(index * SCRATCH_PITCH);
                    (value.only(is_due) + L::load(at)).store(at);
                },
            );
        }
    }

    #[inline(always)]
    pub unsafe fn advance_row(&self, rows: &Advance<L::Scalar>) -> u64 {
        let (model, width, [start, end]) = (&self.model, L::WIDTH as isize, rows.cells);
        let [reconstructions, faces] = match rows.axis {
            0 => [[start - 2, end], [start - 1, end]],
            _ => [rows.cells; 2],
        };
        let (tag_at, reach) = (model.primitives() * SCRATCH_PITCH, model.limiter.kind.reach());
        let (mut first, mut last, mut fell_back) = (reconstructions[0], 0, 0);
        let variables = self.variables_of(among(rows.fluids, model.count));
        if rows.left_over.is_none() {
            first = first.div_euclid(width) * width;
        }
        while first < end {
            let count = ((end - first) as usize).div_ceil(L::WIDTH).min(CHUNK);
            let chunk = || (0..count).map(|n| first + n as isize * width);
            // As in the other models' kernel, what does not outlast a chunk shares one place.
            let rewind = if rows.axis == 0 { first } else { 0 };
            let [these, next] = rows.carried.map(|row| row.wrapping_offset(-rewind));
            let lowers = rows.carried[1].wrapping_add(self.lower).wrapping_offset(-first);
            // SAFETY: each loop reads only entries that an earlier one has written.
            unsafe {
                for i in chunk() {
                    let live = lanes_within::<L>(reconstructions, i);
                    let mut tags = L::load(rows.stencil[2].offset(i).add(tag_at));
                    for row in [1, 3, 0, 4].into_iter().take(2 * reach) {
                        tags = shared_tag(tags, L::load(rows.stencil[row].offset(i).add(tag_at)));
                    }
                    let into = [next.wrapping_offset(i), lowers.wrapping_offset(i)];
                    fell_back += for_present!(
                        self,
                        tagged_fluid(tags, live, &mut last),
                        self.fluids_around(rows, i, live),
                        |present| self.reconstruct(present, rows, (i, reconstructions, tags), into)
                    );
                    prefetch_row(rows.upcoming[0], rows.pitch, members(variables), i);
                }
                for i in chunk().take_while(|_| rows.has_faces) {
                    let (left, right) = (these.wrapping_offset(i), lowers.wrapping_offset(i));
                    let tags = shared_tag(L::load(left), L::load(right));
                    let sweep = sweep::<L>(rows, 2, FALLBACK_FLUX, i, faces);
                    let (live, troubled, sizes) =
                        (sweep.live, sweep.troubled, FaceState::<L, 1>::sizes::<L>());
                    let into = next.wrapping_offset(i).add(self.face);
                    for_present!(
                        self,
                        tagged_fluid(tags, live, &mut last),
                        self.fluids_carried(&[(left, sizes), (right, sizes)], rows.fluids, live),
                        |present| {
                            let sides = [&Self::load(&present, left), &Self::load(&present, right)];
                            Self::store(&present, &present.face(sides, troubled), tags, into)
                        }
                    );
                    prefetch_row(rows.upcoming[1], rows.pitch, members(variables), i);
                }
                for (i, change) in
                    chunk().filter_map(|i| Some((i, rows.change?.wrapping_offset(i))))
                {
                    let (own, live) = (these.wrapping_offset(i), lanes_within::<L>(rows.cells, i));
                    let (interior, lower) = (own.add(self.interior), own.add(self.face));
                    let upper = next.wrapping_offset(i).add(self.face);
                    for index in members(variables).filter(|_| !rows.adds) {
                        L::zero().store(change.add(index * SCRATCH_PITCH));
                    }
                    let sizes = [Interior::<L, 1>::sizes::<L>(), Face::<L, 1>::sizes::<L>()];
                    for_present!(
                        self,
                        tagged_fluid(shared_tag(L::load(lower), L::load(upper)), live, &mut last),
                        self.fluids_carried(
                            &[(interior, sizes[0]), (lower, sizes[1]), (upper, sizes[1])],
                            rows.fluids,
                            live
                        ),
                        |present| self.change(present, rows, i, [interior, lower, upper, change])
                    );
                }
                if rows.axis == 0 && count == CHUNK {
                    for value in (0..self.lower).chain(self.face..self.end).step_by(SCRATCH_PITCH) {
                        *rows.carried[0].add(value) =
                            *rows.carried[0].add(value + CHUNK * L::WIDTH);
                    }
                }
            }
            first += CHUNK as isize * width;
        }
        fell_back
    }
}
