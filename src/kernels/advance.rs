//! The hyperbolic operator along one axis, for one row of cells.

use crate::lanes::{Lanes, indices, lanes_within, load, load_less, store, store_less};
use crate::processor::prefetch;
use crate::rows::{Advance, Row, SCRATCH_PITCH, Span};
use std::mem::MaybeUninit;
use twofluid_physics::geometry::{area_change, area_growth};
use twofluid_physics::model::{FALLBACK_FLUX, FIRST_ORDER, Model};
use twofluid_physics::record::{Record, rotated};
use twofluid_physics::sweep::{Stencil, Sweep};
use twofluid_physics::unrolled;

/// [`advance`] for a model with its default settings, on a Cartesian axis with no gravity or marks. All that is
/// known about the rows is a constant, so that the loops have few tests and few pointers left.
#[inline(always)]
pub unsafe fn advance_specialized<M: Model, L: Lanes, const ALONG_ROW: bool>(
    model: &M,
    rows: &Advance<L::Scalar>,
) -> [u64; 2] {
    L::outlined(
        #[inline(always)]
        move || {
            let Some(model) = model.specialized() else { unreachable!("the caller has asked") };
            let mut rows =
                Advance { marks: None, radial: None, gravity: None, fractions: None, ..*rows };
            if ALONG_ROW {
                let own = rows.stencil[1];
                rows.stencil = [-1, 0, 1, 2, 3].map(|offset| own.wrapping_offset(offset));
                rows.carried[0] = rows.carried[1].wrapping_sub(1);
                rows.axis = 0;
            } else {
                rows.axis = rows.axis.clamp(1, M::COMPONENTS - 1);
            }
            unsafe { advance::<M, L>(model, rows) }
        },
    )
}

/// Vectors in a chunk. Short loops over a chunk let the processor overlap one vector's roots and
/// divisions with the next one's work, and a chunk's intermediate values never leave the L1 cache.
pub const CHUNK: usize = 8;

#[inline(always)]
pub unsafe fn advance<M: Model, L: Lanes>(model: M, rows: Advance<L::Scalar>) -> [u64; 2] {
    let width = L::WIDTH as isize;
    let interior_at = M::FaceState::<L>::LEN * SCRATCH_PITCH;
    let face_at = interior_at + M::Interior::<L>::LEN * SCRATCH_PITCH;
    let mut lowers = [MaybeUninit::<M::FaceState<L>>::uninit(); CHUNK];
    let mut fallbacks = [0; 2];

    let [start, end] = rows.cells;
    let [reconstructions, faces] = match rows.axis {
        0 => [[start - 2, end], [start - 1, end]],
        _ => [rows.cells, if rows.has_faces { rows.cells } else { [0; 2] }],
    };
    // A whole row is quicker in aligned vectors, and a short span in as few as cover it.
    let mut first = reconstructions[0];
    if rows.left_over.is_none() {
        first = first.div_euclid(width) * width;
    }
    while first < end {
        let count = ((end - first) as usize).div_ceil(L::WIDTH).min(CHUNK);
        let chunk = || (0..count).map(|n| (n, first + n as isize * width));
        // Along x nothing outlasts a chunk but its last vector, so all chunks share one place.
        let rewind = if rows.axis == 0 { first } else { 0 };
        let [these, next] = rows.carried.map(|row| row.wrapping_offset(-rewind));
        // SAFETY: each loop reads only entries that an earlier one has written.
        unsafe {
            for (n, i) in chunk() {
                let stencil = RowStencil::<L>::new(&rows, i, M::COMPONENTS);
                let mut sweep = sweep::<L>(&rows, 3, FIRST_ORDER, i, reconstructions);
                if let Some(radial) = rows.radial {
                    sweep.area_growth = area_growth(&radial, along_axis::<L>(&rows, 1, i));
                }
                if let Some(gravity) = rows.gravity.filter(|_| M::ENERGIES > 0) {
                    sweep.gravity = Some((gravity, along_axis::<L>(&rows, 1, i)));
                }
                let reconstructed = model.reconstruct(&stencil, sweep);
                prefetch_row(rows.upcoming[0], rows.pitch, 0..M::State::<L>::LEN, i);
                if let Some((side, row)) = rows.fractions.filter(|_| M::ENERGIES == 2) {
                    let alpha = reconstructed.alpha_at_face(side);
                    alpha.store(row.offset(i));
                    (-alpha).store(row.offset(i).add(SCRATCH_PITCH));
                }
                lowers[n].write(reconstructed.lower);
                store::<L, _>(reconstructed.upper, next.wrapping_offset(i), SCRATCH_PITCH);
                store_less::<L, _>(
                    reconstructed.interior,
                    next.wrapping_offset(i).add(interior_at),
                    SCRATCH_PITCH,
                    model.unused_in_interior(),
                );
                fallbacks[0] += count_owned::<L>(reconstructed.fell_back, i, rows.counted);
            }
            for (n, i) in chunk().take_while(|_| rows.has_faces) {
                let left = load(these.wrapping_offset(i), SCRATCH_PITCH);
                let sweep = sweep::<L>(&rows, 2, FALLBACK_FLUX, i, faces);
                let (face, fell_back) = model.face(left, lowers[n].assume_init(), sweep);
                prefetch_row(rows.upcoming[1], rows.pitch, 0..M::State::<L>::LEN, i);
                store::<L, _>(face, next.wrapping_offset(i).add(face_at), SCRATCH_PITCH);
                fallbacks[1] += count_owned::<L>(fell_back, i, rows.counted);
            }
            if let Some(change) = rows.change {
                for (_, i) in chunk() {
                    let (these, next) = (these.wrapping_offset(i), next.wrapping_offset(i));
                    let interior = load_less(
                        these.add(interior_at),
                        SCRATCH_PITCH,
                        model.unused_in_interior(),
                    );
                    let faces = [
                        load(these.add(face_at), SCRATCH_PITCH),
                        load(next.add(face_at), SCRATCH_PITCH),
                    ];
                    residual::<M, L>(&model, &rows, i, interior, faces, change.offset(i));
                }
            }
            if rows.axis == 0 && count == CHUNK {
                for value in (0..face_at + M::Face::<L>::LEN * SCRATCH_PITCH).step_by(SCRATCH_PITCH)
                {
                    *rows.carried[0].add(value) = *rows.carried[0].add(value + CHUNK * L::WIDTH);
                }
            }
        }
        first += CHUNK as isize * width;
    }
    fallbacks
}

#[inline(always)]
pub fn prefetch_row<S>(
    row: Option<Row<S>>,
    pitch: usize,
    variables: impl Iterator<Item = usize>,
    i: isize,
) {
    if let Some(row) = row {
        for variable in variables {
            prefetch(row.wrapping_offset(i).wrapping_add(variable * pitch));
        }
    }
}

/// Each lane's index along the axis, so many cells `ahead`.
#[inline(always)]
pub fn along_axis<L: Lanes>(rows: &Advance<L::Scalar>, ahead: isize, i: isize) -> L {
    (if rows.axis == 0 { indices::<L>(i) } else { L::zero() }) + (rows.index + ahead) as f64
}

#[inline(always)]
unsafe fn residual<M: Model, L: Lanes>(
    model: &M,
    rows: &Advance<L::Scalar>,
    i: isize,
    interior: M::Interior<L>,
    [lower, upper]: [M::Face<L>; 2],
    into: Row<L::Scalar>,
) {
    let cell = model.midpoint(RowStencil::<L>::new(rows, i, M::COMPONENTS).at(-1), interior);
    let mut residual = model.residual(cell, interior, lower, upper);
    let mut areas = [L::zero(); 2];
    if let Some(radial) = rows.radial {
        areas = area_change(radial.power, along_axis::<L>(rows, 0, i) + radial.first_radius);
        residual = residual.plus(model.geometric_source(cell, lower, upper, areas));
    }
    if let Some(gravity) = rows.gravity.filter(|_| M::ENERGIES > 0) {
        let (index, faces) = (along_axis::<L>(rows, 0, i), [lower, upper]);
        residual =
            residual.plus(gravity.source::<M, L>(index, cell, faces, areas, rows.dt_over_dx));
    }
    let mut change = residual.times(L::of(rows.dt_over_dx));
    if let Some(left_over) = rows.left_over {
        let is_done = unsafe { L::load(left_over.offset(i)) }.is_number();
        change =
            Record::select(!is_done & lanes_within::<L>(rows.cells, i), change, Record::zero());
    }
    if rows.adds {
        change = change.plus(unsafe { load_rotated::<L, _>(into, rows.axis, M::COMPONENTS) });
    }
    unrolled!(for index in 0..M::State::<L>::LEN => {
        let slot = rotated(index, rows.axis, M::State::<L>::VECTORS, M::COMPONENTS);
        unsafe { change.values()[index].store(into.add(slot * SCRATCH_PITCH)) };
    });
}

/// The stencil of the next cells, in one vector of a row.
struct RowStencil<L: Lanes> {
    rows: [Row<L::Scalar>; 5],
    i: isize,
    axis: usize,
    components: usize,
}

impl<L: Lanes> RowStencil<L> {
    #[inline(always)]
    fn new(rows: &Advance<L::Scalar>, i: isize, components: usize) -> Self {
        Self { rows: rows.stencil, i, axis: rows.axis, components }
    }
}

impl<L: Lanes, P: Record<L>> Stencil<P> for RowStencil<L> {
    #[inline(always)]
    fn at(&self, offset: isize) -> P {
        let row = self.rows[(2 + offset) as usize];
        // SAFETY: built only by `advance`, from rows that its caller vouches for.
        unsafe { load_rotated::<L, _>(row.offset(self.i), self.axis, self.components) }
    }
}

#[inline(always)]
unsafe fn load_rotated<L: Lanes, R: Record<L>>(
    row: Row<L::Scalar>,
    axis: usize,
    components: usize,
) -> R {
    let mut record = R::zero();
    unrolled!(for index in 0..R::LEN => {
        let slot = rotated(index, axis, R::VECTORS, components);
        record.values_mut()[index] = unsafe { L::load(row.add(slot * SCRATCH_PITCH)) };
    });
    record
}

/// Reads the first `count` rows of marks.
#[inline(always)]
pub unsafe fn sweep<L: Lanes>(
    rows: &Advance<L::Scalar>,
    count: usize,
    level: u32,
    i: isize,
    span: Span,
) -> Sweep<'static, L> {
    let (live, mut troubled) = (lanes_within::<L>(span, i), L::mask(false));
    if let Some(marks) = rows.marks {
        for row in &marks[..count] {
            troubled =
                troubled | (unsafe { L::load(row.offset(i)) }.at_least(L::of(level.into())) & live);
        }
    }
    let Advance { dt_over_dx, stage_index, .. } = *rows;
    Sweep { dt_over_dx, stage_index, troubled, live, area_growth: L::zero(), gravity: None }
}

#[inline(always)]
pub fn count_owned<L: Lanes>(mask: L::Mask, i: isize, counted: Span) -> u64 {
    if L::any(mask) {
        L::mask_bits(mask & lanes_within::<L>(counted, i)).count_ones().into()
    } else {
        0
    }
}
