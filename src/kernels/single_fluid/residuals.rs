//! The changes of a chunk of cells, and the spans of those that are left to the model's kernel.

use super::loops::{Chunk, Loops};
use crate::advance::along_axis;
use crate::fluid_set::{among, members};
use crate::lanes::{Lanes, lanes_within, load};
use crate::rows::{Advance, Row, SCRATCH_PITCH, Span};
use twofluid_physics::real::{Vector, pair};
use twofluid_physics::record::{Record, rotated};
use twofluid_physics::single_fluid::Flux;
use twofluid_physics::unrolled;

impl<L: Lanes, const V: usize, const MANY: bool> Loops<L, V, MANY> {
    pub unsafe fn residuals(
        &self,
        rows: &Advance<L::Scalar>,
        chunk: &Chunk<L, V>,
        left_over: &mut Vec<Span>,
    ) {
        L::outlined(
            #[inline(always)]
            || unsafe {
                match (rows.adds, rows.gravity.is_some()) {
                    (true, false) => self.residuals_by::<true, false>(rows, chunk, left_over),
                    (false, false) => self.residuals_by::<false, false>(rows, chunk, left_over),
                    (true, true) => self.residuals_by::<true, true>(rows, chunk, left_over),
                    (false, true) => self.residuals_by::<false, true>(rows, chunk, left_over),
                }
            },
        )
    }

    #[inline(always)]
    unsafe fn residuals_by<const ADDS: bool, const HAS_GRAVITY: bool>(
        &self,
        rows: &Advance<L::Scalar>,
        chunk: &Chunk<L, V>,
        left_over: &mut Vec<Span>,
    ) {
        let (Some(changes), Some(flags)) = (rows.change, rows.left_over) else { return };
        let [lower, upper] =
            [chunk.these, chunk.next].map(|row| row.wrapping_add(Chunk::<L, V>::FLUX_AT));
        let (places, gravity) =
            (Self::places(&self.scheme), rows.gravity.filter(|_| HAS_GRAVITY).copied());
        let alphas = rows.stencil[1].wrapping_add(places.alpha * SCRATCH_PITCH);
        let momenta: [_; V] = std::array::from_fn(|n| {
            changes.wrapping_add(rotated(n, rows.axis, 1, V) * SCRATCH_PITCH)
        });
        let (has_own_energies, factor) = (self.scheme.energies > 1, L::of(rows.dt_over_dx));
        let fluids = if MANY { among(rows.fluids, places.fluids) } else { 0b11 };
        let has_alpha = self.variables > V + 2 + self.scheme.energies;
        let (last, mut undone) =
            (changes.wrapping_add((self.variables - 1) * SCRATCH_PITCH), 0_u32);
        let (energies, skipped) = (self.scheme.energies, usize::from(chunk.first < rows.cells[0]));
        // Most vectors hold the same one fluid as the vector before. The others' changes are zero.
        let mut usual = fluids.trailing_zeros() as usize;
        let mut usual_tags = L::of((usual + 1) as f64);
        if MANY && !ADDS {
            let others = if fluids.is_power_of_two() { 0 } else { fluids };
            let own_energies = if has_own_energies { others } else { 0 };
            let alphas = fluids << (places.pressure + energies);
            for index in members(others << V | own_energies << places.pressure | alphas) {
                for (_, i) in chunk.vectors().skip(skipped) {
                    unsafe { L::zero().store(changes.offset(i).add(index * SCRATCH_PITCH)) };
                }
            }
        }
        for (n, i) in chunk.vectors().skip(skipped) {
            let at = |value: usize| changes.wrapping_offset(i).wrapping_add(value * SCRATCH_PITCH);
            unsafe {
                let flux: Flux<L, V> = load(lower.wrapping_offset(i), SCRATCH_PITCH);
                let next: Flux<L, V> = load(upper.wrapping_offset(i), SCRATCH_PITCH);
                let mut residual = flux.minus(next);
                if let Some(gravity) = &gravity {
                    let density =
                        L::load(rows.stencil[1].offset(i).add(places.density * SCRATCH_PITCH));
                    let (index, areas) = (along_axis::<L>(rows, 0, i), Vector::splat(L::one()));
                    let [force, work] = gravity.force_and_work(
                        index,
                        density,
                        pair(flux.mass, next.mass),
                        areas,
                        rows.dt_over_dx,
                    );
                    (residual.momentum[0], residual.energy) =
                        (residual.momentum[0] + force, residual.energy + work);
                }
                residual.mass.store(flags.offset(i));
                if L::any(!residual.mass.is_number()) {
                    residual = Flux::select(residual.mass.is_number(), residual, Record::zero());
                    undone |= 1 << n;
                }
                unrolled!(for component n in 0..V => {
                    put::<L, ADDS>(momenta[n].offset(i), residual.momentum[n], factor);
                });
                let (tags, energy) = (L::load(alphas.offset(i)), places.pressure);
                if MANY && !L::any(!tags.equals(usual_tags)) {
                    put::<L, ADDS>(at(V + usual), residual.mass, factor);
                    put::<L, ADDS>(at(energy + usual.min(energies - 1)), residual.energy, factor);
                    continue;
                }
                if MANY && tags.first() >= 1.0 {
                    (usual, usual_tags) = (tags.first() as usize - 1, L::of(tags.first()));
                }
                for fluid in members(fluids) {
                    let own = factor.only(match fluid {
                        _ if MANY => tags.equals(L::of((fluid + 1) as f64)),
                        0 => tags.positive(),
                        _ => !tags.positive(),
                    });
                    put::<L, ADDS>(at(V + fluid), residual.mass, own);
                    if has_own_energies {
                        put::<L, ADDS>(at(energy + fluid), residual.energy, own);
                    }
                }
                if !has_own_energies {
                    put::<L, ADDS>(at(energy), residual.energy, factor);
                }
                if !ADDS && !MANY && has_alpha {
                    L::zero().store(last.offset(i));
                }
            }
        }
        while undone != 0 {
            let i = chunk.first + (undone.trailing_zeros() as usize * L::WIDTH) as isize;
            let is_done = unsafe { L::load(flags.offset(i)) }.is_number();
            list_span::<L>(
                L::mask_bits(!is_done & lanes_within::<L>(rows.cells, i)),
                i,
                rows,
                left_over,
            );
            undone &= undone - 1;
        }
    }
}

#[inline(always)]
unsafe fn put<L: Lanes, const ADDS: bool>(at: Row<L::Scalar>, residual: L, factor: L) {
    unsafe {
        (if ADDS { residual.mul_add(factor, L::load(at)) } else { residual * factor }).store(at)
    };
}

/// Adds the `lanes` of the vector at `i` to a list in order. Spans that nearly touch are joined.
#[inline(always)]
fn list_span<L: Lanes>(lanes: u64, i: isize, rows: &Advance<L::Scalar>, spans: &mut Vec<Span>) {
    if lanes == 0 {
        return;
    }
    let ([start, end], gap) = match rows.axis {
        0 => {
            ([lanes.trailing_zeros(), 64 - lanes.leading_zeros()].map(|lane| i + lane as isize), 4)
        }
        _ => ([i, rows.cells[1].min(i + L::WIDTH as isize)], 0),
    };
    match spans.last_mut() {
        Some(last) if start - last[1] <= gap => last[1] = end,
        _ => spans.push([start, end]),
    }
}
