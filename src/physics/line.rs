//! The hyperbolic operator along a line of cells, in plain f64.

use crate::geometry::{Radial, area_change, area_growth};
use crate::model::{FALLBACK_FLUX, FIRST_ORDER, Model, Reconstructed, transfer_energy};
use crate::operators::gravity::AxisGravity;
use crate::record::{Record, rotated};
use crate::sweep::Sweep;
use std::ops::Range;

/// The most cells in a line of no length, which are those that one face depends on.
pub const FACE_STENCIL: usize = 6;

/// A line of cells along an axis, with `reach + 1` more at each end.
pub struct Line<'a> {
    pub axis: usize,
    /// State after state.
    pub states: &'a [f64],
    /// How often each of those cells has been marked as troubled.
    pub marks: &'a [u32],
    pub dt_over_dx: f64,
    pub stage_index: usize,
    pub radial: Option<Radial>,
    pub gravity: Option<AxisGravity>,
    /// The index along the axis of the line's first cell, in the whole grid.
    pub first_index: isize,
    /// The cells of the line whose fallbacks count.
    pub counted: Range<isize>,
}

/// What the faces along a [`Line`] do to its cells.
#[derive(Default)]
pub struct LineChange {
    /// State after state.
    pub changes: Vec<f64>,
    /// How many reconstructions and faces fell back by themselves.
    pub first_order: u64,
    pub fallback_flux: u64,
}

/// The fine faces that cover one coarse face, each with its share of the area. A face's values are the
/// model's record, and then the volume fractions in its state on the coarse side.
pub type FineFaces<'a> = &'a [(f64, &'a [f64])];

/// ```text
///   cell              −1       0       1     …     n−1      n
///   reconstruction  [  0  ] [  1  ] [  2  ]  …  [  n  ] [ n+1 ]
///   face                   0       1       2   n−1     n
/// ```
impl Line<'_> {
    /// In the grid, of the cell that has this reconstruction.
    pub fn index(&self, reconstruction: usize) -> f64 {
        (self.first_index + reconstruction as isize - 1) as f64
    }

    pub fn reconstruction_sweep(&self, reach: usize, number: usize) -> Sweep<'_, f64> {
        let index = self.index(number);
        Sweep {
            troubled: self.marks[number + reach - 1..][..3].iter().any(|&mark| mark >= FIRST_ORDER),
            area_growth: self.radial.map_or(0.0, |axis| area_growth(&axis, index)),
            gravity: self.gravity.as_ref().map(|gravity| (gravity, index)),
            ..Sweep::plain(self.dt_over_dx, self.stage_index)
        }
    }

    pub fn face_sweep(&self, reach: usize, number: usize) -> Sweep<'_, f64> {
        let troubled = self.marks[number + reach..][..2].iter().any(|&mark| mark >= FALLBACK_FLUX);
        Sweep { troubled, ..Sweep::plain(self.dt_over_dx, self.stage_index) }
    }

    pub fn area_change(&self, reconstruction: usize) -> Option<[f64; 2]> {
        let index = self.index(reconstruction);
        self.radial.map(|axis| area_change(axis.power, index + axis.first_radius))
    }

    fn primitives<M: Model>(&self, model: &M) -> impl Iterator<Item = M::Primitive<f64>> {
        let states = self.states.chunks(M::State::<f64>::LEN);
        states.map(|state| rotate::<M, _>(model.primitive(Record::from_values(state)), self.axis))
    }

    /// Of the cell that has this reconstruction. It is still rotated.
    fn change<M: Model>(
        &self,
        model: &M,
        number: usize,
        (cell, interior): (M::Primitive<f64>, M::Interior<f64>),
        faces @ [lower, upper]: [M::Face<f64>; 2],
    ) -> M::State<f64> {
        let (cell, areas) = (model.midpoint(cell, interior), self.area_change(number));
        let mut residual = model.residual(cell, interior, lower, upper);
        if let Some(areas) = areas {
            residual = residual.plus(model.geometric_source(cell, lower, upper, areas));
        }
        if let Some(gravity) = self.gravity {
            let (index, areas) = (self.index(number), areas.unwrap_or_default());
            residual =
                residual.plus(gravity.source::<M, f64>(index, cell, faces, areas, self.dt_over_dx));
        }
        residual.times(self.dt_over_dx)
    }

    pub(crate) fn hyperbolic<M: Model>(&self, model: &M) -> LineChange {
        let (cells, reach): (Vec<_>, _) = (self.primitives(model).collect(), model.reach());
        let reconstructed: Vec<_> = (cells.windows(2 * reach + 1).enumerate())
            .map(|(n, stencil)| model.reconstruct(&stencil, self.reconstruction_sweep(reach, n)))
            .collect();
        let faces: Vec<_> = (reconstructed.windows(2).enumerate())
            .map(|(n, pair)| model.face(pair[0].upper, pair[1].lower, self.face_sweep(reach, n)))
            .collect();

        let mut result = LineChange::default();
        for i in 0..faces.len() - 1 {
            let (own, (lower, fell_back), (upper, _)) =
                (&reconstructed[i + 1], faces[i], faces[i + 1]);
            let change =
                self.change(model, i + 1, (cells[i + reach + 1], own.interior), [lower, upper]);
            result.changes.extend_from_slice(rotate::<M, _>(change, self.axis).values());
            if self.counted.contains(&(i as isize)) {
                result.first_order += u64::from(own.fell_back);
                result.fallback_flux += u64::from(fell_back);
            }
        }
        result
    }

    /// For a line of no length: its face, and the cell on one `side` of that with its reconstruction.
    fn only_face<M: Model>(
        &self,
        model: &M,
        side: usize,
    ) -> (M::Face<f64>, M::Primitive<f64>, Reconstructed<M, f64>) {
        let (mut cells, reach) = ([Record::zero(); FACE_STENCIL], model.reach());
        cells.iter_mut().zip(self.primitives(model)).for_each(|(to, cell)| *to = cell);
        let [below, above] = [0, 1].map(|n| {
            model.reconstruct(&&cells[n..=n + 2 * reach], self.reconstruction_sweep(reach, n))
        });
        let (face, _) = model.face(below.upper, above.lower, self.face_sweep(reach, 0));
        (face, cells[reach + side], if side == 0 { below } else { above })
    }

    /// See [`crate::equations::Equations::fine_face`].
    pub(crate) fn fine_face<M: Model>(&self, model: &M, coarse_side: usize, into: &mut [f64]) {
        let (face, _, ghost) = self.only_face(model, coarse_side);
        into[..M::Face::<f64>::LEN].copy_from_slice(face.values());
        into[M::Face::<f64>::LEN] = ghost.alpha_at_face(coarse_side);
    }

    /// See [`crate::equations::Equations::reflux`].
    pub(crate) fn reflux<M: Model>(
        &self,
        model: &M,
        side: usize,
        fine: FineFaces,
        into: &mut [f64],
    ) {
        let (coarse, cell, own) = self.only_face(model, side);
        let with = |face| {
            let faces = if side == 0 { [coarse, face] } else { [face, coarse] };
            self.change(model, side, (cell, own.interior), faces)
        };
        let (uncorrected, mut change, mut jump) = (with(coarse), M::State::<f64>::zero(), 0.0);
        for &(share, values) in fine {
            let (face, alphas) = values.split_at(M::Face::<f64>::LEN);
            change = change.plus(with(Record::from_values(face)).minus(uncorrected).times(share));
            jump += share * (alphas[0] - own.alpha_at_face(side));
        }
        if M::ENERGIES == 2 {
            let (velocity, pressure) = (cell.values()[0], cell.values()[M::COMPONENTS + 2]);
            transfer_energy::<M>(&mut change, self.work_across(side, pressure, velocity, jump));
        }
        let change = rotate::<M, _>(change, self.axis);
        into.iter_mut().zip(change.values()).for_each(|(sum, part)| *sum += part);
    }

    /// The work p u Δα on a fluid, over the `jump` from a coarse cell's face state to the ghost's that the
    /// fine face took. Without it the path has a gap, and a drifting interface changes the pressure.
    pub(crate) fn work_across(&self, side: usize, pressure: f64, velocity: f64, jump: f64) -> f64 {
        pressure * velocity * jump * self.dt_over_dx * if side == 0 { 1.0 } else { -1.0 }
    }
}

fn rotate<M: Model, R: Record<f64>>(record: R, axis: usize) -> R {
    let mut result = record;
    for (index, value) in result.values_mut().iter_mut().enumerate() {
        *value = record.values()[rotated(index, axis, R::VECTORS, M::COMPONENTS)];
    }
    result
}
