//! The face states of a chunk of cells, and the fluxes between them.

use super::loops::{CHUNK, Chunk, Loops, Places};
use super::weno::WenoOffsets;
use crate::advance::{along_axis, prefetch_row};
use crate::lanes::{Lanes, is_common, lanes_within, load, store};
use crate::rows::{Advance, Row, SCRATCH_PITCH};
use std::mem::MaybeUninit;
use twofluid_physics::catalog::Reconstruction;
use twofluid_physics::operators::gravity::AxisGravity;
use twofluid_physics::real::Vector;
use twofluid_physics::reconstruction::mixture::OneFluid;
use twofluid_physics::record::{Record, rotated};
use twofluid_physics::single_fluid::{FaceState, Flux, SingleFluid, Solver, Waves};
use twofluid_physics::sweep::{Stencil, Sweep};
use twofluid_physics::unrolled;

const CACHE_LINE: usize = 64;

impl<L: Lanes, const V: usize, const MANY: bool> Loops<L, V, MANY> {
    /// With what the compiler can know of it.
    #[inline(always)]
    fn own_scheme(&self) -> SingleFluid {
        if MANY { SingleFluid { solver: Solver::Hllc, ..self.scheme } } else { self.scheme }
    }

    /// Runs `work` as a call of its own. It is compiled again for a case with neither gravity nor
    /// `low_mach`, and if `SPECIALIZES` once more for the default settings, or for many fluids with no covolume.
    #[inline(always)]
    fn outlined<const SPECIALIZES: bool>(
        &self,
        rows: &Advance<L::Scalar>,
        work: impl FnOnce(SingleFluid, Advance<L::Scalar>),
    ) {
        if const { !is_common::<L>() } || self.scheme.limiter.low_mach || rows.gravity.is_some() {
            return L::outlined(
                #[inline(always)]
                || work(self.own_scheme(), *rows),
            );
        }
        L::outlined(
            #[inline(always)]
            || {
                let mut plain = self.own_scheme();
                plain.limiter.low_mach = false;
                let rows = Advance { gravity: None, ..*rows };
                match if MANY { plain.if_no_covolume() } else { plain.specialized() } {
                    Some(scheme) if SPECIALIZES => work(scheme, rows),
                    _ => work(plain, rows),
                }
            },
        )
    }

    /// One loop is compiled for each family of limiters.
    pub unsafe fn reconstruct(&self, rows: &Advance<L::Scalar>, chunk: &mut Chunk<L, V>) {
        macro_rules! loop_if {
            ($($kind:ident: $specializes:literal),*) => {$(
                if self.scheme.limiter.if_kind(Reconstruction::$kind).is_some() {
                    return self.outlined::<$specializes>(
                        rows,
                        #[inline(always)]
                        |scheme, rows| {
                            let Some(limiter) = scheme.limiter.if_kind(Reconstruction::$kind) else { return };
                            unsafe { Self::reconstruct_by(SingleFluid { limiter, ..scheme }, rows, chunk) }
                        },
                    );
                }
            )*};
        }
        loop_if!(Minmod: true, Koren: true, VanLeer: true, Unlimited: false, Weno5: true);
    }

    #[inline(always)]
    unsafe fn reconstruct_by(
        scheme: SingleFluid,
        rows: Advance<L::Scalar>,
        chunk: &mut Chunk<L, V>,
    ) {
        let (Advance { dt_over_dx, stage_index, .. }, next) = (rows, chunk.next);
        // No store can change a copy, so its constants are converted to lanes only once.
        let (troubled, live, gravity) = (L::mask(false), L::mask(true), rows.gravity.copied());
        let plain = Sweep {
            dt_over_dx,
            stage_index,
            troubled,
            live,
            area_growth: L::of(-0.0),
            gravity: None,
        };
        let inputs =
            Inputs { rows: &rows, plain, gravity: gravity.as_ref(), places: Self::places(&scheme) };
        let is_weno = scheme.limiter.kind == Reconstruction::Weno5;
        let mut weno = WenoOffsets::unfilled();
        if is_weno {
            weno.fill::<OneFluid<L, V>>(
                chunk.count,
                #[inline(always)]
                |n| {
                    let (cells, sweep) = inputs.at::<V>(chunk.first + (n * L::WIDTH) as isize);
                    let cells = scheme.balanced(&cells, &sweep);
                    [cells.at(-2), cells.at(-1), cells.at(0), cells.at(1), cells.at(2)]
                },
            );
        }
        for (n, i) in chunk.vectors() {
            let (cells, sweep) = inputs.at::<V>(i);
            let law = unsafe { Self::law(&scheme, rows.stencil[2].offset(i)) };
            let offsets = if is_weno { Some(unsafe { weno.at(n) }) } else { None };
            let [lower, upper] = scheme.reconstruct(law, &cells, &cells, offsets, &sweep);
            unsafe {
                chunk.lowers.get_unchecked_mut(n).write(lower);
                store::<L, _>(upper, next.wrapping_offset(i), SCRATCH_PITCH);
            }
        }
    }

    /// With many fluids, only the values of the one that the cell holds.
    #[inline(always)]
    unsafe fn prefetch(scheme: &SingleFluid, rows: &Advance<L::Scalar>, i: isize) {
        let places = Self::places(scheme);
        for row in rows.upcoming {
            if !MANY {
                prefetch_row(row, rows.pitch, 0..V + 4, i);
            } else if row.is_some() {
                let tags =
                    unsafe { L::load(rows.stencil[1].offset(i).add(places.alpha * SCRATCH_PITCH)) };
                let fluid = (tags.first() as i32 - 1).max(0) as usize;
                let energy = places.pressure + fluid.min(scheme.energies - 1);
                prefetch_row(row, rows.pitch, 0..V, i);
                prefetch_row(row, rows.pitch, [V + fluid, energy].into_iter(), i);
            }
        }
    }

    pub unsafe fn fluxes(&self, rows: &Advance<L::Scalar>, chunk: &Chunk<L, V>) {
        let mut has_gaps = false;
        self.outlined::<true>(
            rows,
            #[inline(always)]
            |scheme, rows| {
                let (these, next) = (chunk.these, chunk.next);
                let mut corrections = [MaybeUninit::uninit(); CHUNK];
                // SAFETY: `reconstruct` has written these entries, and this loop those of the next.
                // It is a loop of its own, since one chain of both sets of divisions would stall.
                for (n, i) in chunk.vectors().filter(|_| scheme.limiter.low_mach) {
                    unsafe {
                        let left = load(these.wrapping_offset(i), SCRATCH_PITCH);
                        let right = chunk.lowers.get_unchecked(n).assume_init();
                        corrections.get_unchecked_mut(n).write(scheme.low_mach(left, right));
                    }
                }
                // It is NaN if any mass flux is.
                let mut total = L::zero();
                for (n, i) in chunk.vectors() {
                    unsafe {
                        let law = Self::law(&scheme, rows.stencil[1].offset(i));
                        let left = load(these.wrapping_offset(i), SCRATCH_PITCH);
                        let right = chunk.lowers.get_unchecked(n).assume_init();
                        let mut slow = None;
                        if scheme.limiter.low_mach {
                            slow = Some(corrections.get_unchecked(n).assume_init());
                        }
                        let flux = scheme.flux(law, [left, right], slow, Waves::Weak);
                        total = total + flux.mass;
                        if ((i as usize).wrapping_mul(size_of::<L::Scalar>()))
                            .is_multiple_of(CACHE_LINE)
                        {
                            Self::prefetch(&scheme, &rows, i);
                        }
                        store::<L, _>(
                            flux,
                            next.wrapping_offset(i).add(Chunk::<L, V>::FLUX_AT),
                            SCRATCH_PITCH,
                        );
                    }
                }
                has_gaps = L::any(!total.is_number());
            },
        );
        if const { !MANY } && has_gaps && matches!(self.scheme.solver, Solver::Acoustic { .. }) {
            unsafe { self.moderate_fluxes(rows, chunk) };
        }
    }

    /// Fills in the faces within one fluid whose waves were too strong for the linear step.
    unsafe fn moderate_fluxes(&self, rows: &Advance<L::Scalar>, chunk: &Chunk<L, V>) {
        L::outlined(
            #[inline(always)]
            || {
                let scheme = &self.scheme;
                let faces = [rows.cells[0] - isize::from(rows.axis == 0), rows.cells[1]];
                for (n, i) in chunk.vectors() {
                    // SAFETY: `reconstruct` and `fluxes` have written these entries.
                    unsafe {
                        let at = chunk.next.wrapping_offset(i).add(Chunk::<L, V>::FLUX_AT);
                        let weak: Flux<L, V> = load(at, SCRATCH_PITCH);
                        if !L::any(!weak.mass.is_number()) {
                            continue;
                        }
                        let left: FaceState<L, V> =
                            load(chunk.these.wrapping_offset(i), SCRATCH_PITCH);
                        let right = chunk.lowers.get_unchecked(n).assume_init();
                        let is_due = !weak.mass.is_number() & left.applies() & right.applies();
                        if !L::any(is_due & lanes_within::<L>(faces, i)) {
                            continue;
                        }
                        let law = Self::law(scheme, rows.stencil[1].offset(i));
                        let mut slow = None;
                        if scheme.limiter.low_mach {
                            slow = Some(scheme.low_mach(left, right));
                        }
                        let flux = scheme.flux(law, [left, right], slow, Waves::Moderate);
                        store::<L, _>(Flux::select(is_due, flux, weak), at, SCRATCH_PITCH);
                    }
                }
            },
        )
    }
}

/// What a reconstruction reads, anywhere in a row.
struct Inputs<'a, L: Lanes> {
    rows: &'a Advance<'a, L::Scalar>,
    plain: Sweep<'a, L>,
    gravity: Option<&'a AxisGravity>,
    places: Places,
}

impl<'a, L: Lanes> Inputs<'a, L> {
    #[inline(always)]
    fn at<const V: usize>(&self, i: isize) -> (Cells<L, V>, Sweep<'a, L>) {
        let Self { rows, plain: mut sweep, places, .. } = *self;
        if let Some(gravity) = self.gravity {
            sweep.gravity = Some((gravity, along_axis::<L>(rows, 1, i)));
        }
        (Cells { rows: rows.stencil, axis: rows.axis, i, places }, sweep)
    }
}

/// The stencil of the next cells, in one vector of a row.
struct Cells<L: Lanes, const V: usize> {
    rows: [Row<L::Scalar>; 5],
    axis: usize,
    i: isize,
    places: Places,
}

impl<L: Lanes, const V: usize> Cells<L, V> {
    #[inline(always)]
    fn value(&self, offset: isize, index: usize) -> L {
        // SAFETY: built only from rows that the caller of `advance` vouches for.
        unsafe {
            L::load(self.rows[(2 + offset) as usize].offset(self.i).add(index * SCRATCH_PITCH))
        }
    }
}

impl<L: Lanes, const V: usize> Stencil<OneFluid<L, V>> for Cells<L, V> {
    #[inline(always)]
    fn at(&self, offset: isize) -> OneFluid<L, V> {
        let mut velocity = Vector::splat(L::zero());
        unrolled!(for component n in 0..V => {
            velocity[n] = self.value(offset, rotated(n, self.axis, 1, V));
        });
        let density = self.value(offset, self.places.density);
        OneFluid { velocity, density, pressure: self.value(offset, self.places.pressure) }
    }
}

impl<L: Lanes, const V: usize> Stencil<Vector<L, 1>> for Cells<L, V> {
    #[inline(always)]
    fn at(&self, offset: isize) -> Vector<L, 1> {
        Vector([self.value(offset, self.places.alpha)])
    }
}
