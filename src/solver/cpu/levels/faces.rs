//! A batch of faces between two levels. Each face's stencil goes down one lane of the scratch rows, so the
//! model's kernel takes the batch for a sweep along y.

use crate::mesh::block::shifted;
use crate::mesh::field::{Field, gather};
use crate::mesh::level_edges::EdgeFace;
use crate::solver::cpu::kernels::Kernels;
use crate::solver::cpu::row::Axis;
use crate::solver::host::Attempt;
use twofluid_kernels::{ALL_FLUIDS, Advance, BATCH, Known, MAX_LANES, Row, SCRATCH_PITCH, Scalar};
use twofluid_physics::record::rotated;

pub struct Faces<'a, S> {
    kernels: &'a Kernels<S>,
    attempt: &'a Attempt<'a, S>,
    /// They have one level, axis and coarse side.
    faces: &'a [EdgeFace],
    axis: Axis,
    /// From one batch to the next in a row.
    width: usize,
    /// A batch for each cell of the stencil. The states later make way for changes.
    states: Row<S>,
    primitives: Row<S>,
    marks: Row<S>,
    /// For the cell below the face, the one above, and a spare.
    carried: Row<S>,
    /// In the face state on the coarse side, if each fluid has an energy.
    fractions: Option<Row<S>>,
}

/// How many values each of the rows has.
fn lengths<S>(kernels: &Kernels<S>, attempt: &Attempt<S>) -> [usize; 5] {
    let (sizes, equations) = (kernels.sizes, &attempt.step.equations);
    let carried = sizes.face_state + sizes.interior + sizes.face;
    [attempt.source.layout.shape.variables, sizes.primitive, 1, carried, equations.stored_fluids()]
}

pub fn scratch_len<S>(kernels: &Kernels<S>, attempt: &Attempt<S>) -> usize {
    lengths(kernels, attempt).iter().sum::<usize>() * SCRATCH_PITCH
}

impl<'a, S: Scalar> Faces<'a, S> {
    /// # Safety
    /// `rows` must have [`scratch_len`] numbers, which nothing else uses while the result lives.
    pub unsafe fn solve(
        kernels: &'a Kernels<S>,
        attempt: &'a Attempt<'a, S>,
        faces: &'a [EdgeFace],
        mut rows: Row<S>,
    ) -> Self {
        let [states, primitives, marks, carried, fractions] =
            lengths(kernels, attempt).map(|values| {
                let next = rows.wrapping_add(values * SCRATCH_PITCH);
                std::mem::replace(&mut rows, next)
            });
        let EdgeFace { block, axis, coarse_side, .. } = faces[0];
        let block = attempt.source.layout.blocks.block(block);
        let this = Self {
            kernels,
            attempt,
            faces,
            axis: Axis::new(attempt, &block, axis),
            width: faces.len().next_multiple_of(MAX_LANES),
            states,
            primitives,
            marks,
            carried,
            fractions: Some(fractions).filter(|_| attempt.step.equations.energies() > 1),
        };
        this.gather(attempt.source, states);
        attempt.marks.into_iter().for_each(|field| this.gather(field, marks));
        let count = 2 * (kernels.reach + 1) * this.width;
        // SAFETY: here and below, the rows hold every batch that is named.
        unsafe {
            kernels.model.primitives((states, SCRATCH_PITCH), primitives, Known::nothing(count));
            if axis == 0 {
                std::ptr::swap_nonoverlapping(primitives, primitives.add(SCRATCH_PITCH), count);
            }
            for (side, carried) in [[2, 0], [0, 1]].into_iter().enumerate() {
                let fractions =
                    this.fractions.filter(|_| side == coarse_side).map(|row| (side, row));
                let rows = this.towards(kernels.reach + side, carried);
                kernels.model.advance(&Advance { has_faces: side == 1, fractions, ..rows });
            }
        }
        this
    }

    /// One value of one batch.
    fn lanes(&self, row: Row<S>, value: usize, batch: usize) -> &'a mut [S] {
        let first = row.wrapping_add(value * SCRATCH_PITCH + batch * self.width);
        // SAFETY: `solve` has the rows to itself, and no caller holds one of these twice.
        unsafe { std::slice::from_raw_parts_mut(first, self.faces.len()) }
    }

    fn gather(&self, field: &Field<S>, row: Row<S>) {
        let (layout, values, beyond) = (&field.layout, &*field.values, self.kernels.reach + 1);
        let (axis, mut firsts) = (self.faces[0].axis, [0; BATCH]);
        for (first, face) in firsts.iter_mut().zip(self.faces) {
            *first = layout.index(face.block, shifted(face.above, axis, -(beyond as isize)));
        }
        for n in 0..layout.shape.variables {
            for cell in 0..2 * beyond {
                let shift = (n * layout.pitch + cell * layout.strides[axis]) as isize;
                gather(&firsts[..self.faces.len()], shift, self.lanes(row, n, cell), |at| {
                    values[at]
                });
            }
        }
    }

    /// The move that reconstructs this cell of the stencil, between two batches of the carried row.
    fn towards(&self, cell: usize, carried: [usize; 2]) -> Advance<'_, S> {
        let (EdgeFace { axis, index, .. }, beyond) = (self.faces[0], self.kernels.reach + 1);
        let at = |row: Row<S>, by: isize| {
            row.wrapping_add(cell.saturating_add_signed(by).min(2 * beyond - 1) * self.width)
        };
        Advance {
            axis: axis.max(1),
            stencil: [-2, -1, 0, 1, 2].map(|by| at(self.primitives, by)),
            marks: self.attempt.marks.map(|_| [-1, 0, 1].map(|by| at(self.marks, by))),
            carried: carried.map(|batch| self.carried.wrapping_add(batch * self.width)),
            cells: [0, self.faces.len() as isize],
            has_faces: false,
            counted: [0; 2],
            change: None,
            fluids: ALL_FLUIDS,
            adds: false,
            left_over: None,
            fractions: None,
            dt_over_dx: self.axis.dt_over_dx,
            stage_index: self.attempt.stage_index,
            index: index + cell as isize - 1 - beyond as isize,
            radial: self.axis.radial,
            gravity: self.axis.gravity.as_ref(),
            upcoming: [None; 2],
            pitch: SCRATCH_PITCH,
        }
    }

    /// The values of the face in one batch of the carried row.
    fn face(&self, batch: usize) -> impl Iterator<Item = &'a mut [S]> {
        let (sizes, row) = (self.kernels.sizes, self.carried);
        let first = sizes.face_state + sizes.interior;
        (first..first + sizes.face).map(move |value| self.lanes(row, value, batch))
    }

    /// Those of each fluid, if the model needs them.
    fn fractions(&self) -> impl Iterator<Item = &'a mut [S]> {
        let fluids = 0..self.attempt.step.equations.stored_fluids();
        fluids.filter_map(|fluid| Some(self.lanes(self.fractions?, fluid, 0)))
    }

    /// Writes the records of fine faces.
    pub fn write(&self, records: &mut [f64]) {
        let length = self.attempt.step.fine_face_len();
        for (n, lanes) in self.face(1).chain(self.fractions()).enumerate() {
            for (record, &value) in records.chunks_exact_mut(length).zip(&*lanes) {
                record[n] = value.into();
            }
        }
    }

    /// As `Line::reflux`, for coarse faces.
    pub fn reflux(&self, fine: &[f64], gains: &mut [f64]) {
        let (EdgeFace { axis, coarse_side: side, .. }, layout) =
            (self.faces[0], &self.attempt.source.layout);
        let (shape, length, dims) =
            (layout.shape, self.attempt.step.fine_face_len(), layout.dims());
        for batch in [0, 2] {
            self.face(batch).zip(self.face(1)).for_each(|(to, from)| to.copy_from_slice(from));
        }
        let own = self.kernels.reach + side;
        let rows = self.towards(own + 1, [side, 2]);
        let change = |batch: usize| {
            let change = Some(self.states.wrapping_add(batch * self.width));
            // SAFETY: as in `solve`.
            unsafe { self.kernels.model.advance(&Advance { change, ..rows }) };
        };
        change(0);

        let gains = &mut gains[..self.faces.len() * shape.variables];
        gains.fill(0.0);
        for n in 0..1 << (dims - 1) {
            let records = || fine[n * length..].chunks(length << (dims - 1));
            for (value, lanes) in self.face(2 - side).enumerate() {
                lanes
                    .iter_mut()
                    .zip(records())
                    .for_each(|(to, from)| *to = S::from_f64(from[value]));
            }
            change(1);
            let mut shares = [0.0; BATCH];
            shares.iter_mut().zip(self.faces).for_each(|(to, face)| *to = face.share(dims, n));
            let mut add = |variable: usize, part: &dyn Fn(&mut [f64; BATCH])| {
                let mut parts = [0.0; BATCH];
                part(&mut parts);
                for ((gain, share), part) in
                    gains.chunks_exact_mut(shape.variables).zip(shares).zip(parts)
                {
                    gain[variable] += share * part;
                }
            };
            for variable in 0..shape.variables {
                let value =
                    rotated(variable, usize::from(axis == 0), shape.vectors, shape.components);
                let [before, after] = [0, 1].map(|batch| &*self.lanes(self.states, value, batch));
                add(variable, &|parts| {
                    for ((part, &before), &after) in parts.iter_mut().zip(before).zip(after) {
                        *part = after.into() - before.into();
                    }
                });
            }
            // The work p u Δα of `Line::work_across`. A state has its energies where the primitives have p.
            let [pressures, velocities] = [self.kernels.pressure_at, rows.axis]
                .map(|value| &*self.lanes(self.primitives, value, own));
            let factor = if side == 0 { rows.dt_over_dx } else { -rows.dt_over_dx };
            for (fluid, fractions) in self.fractions().enumerate() {
                add(self.kernels.pressure_at + fluid, &|parts| {
                    for (lane, record) in records().take(fractions.len()).enumerate() {
                        let jump = record[self.kernels.sizes.face + fluid] - fractions[lane].into();
                        parts[lane] =
                            pressures[lane].into() * velocities[lane].into() * jump * factor;
                    }
                });
            }
        }
    }
}
