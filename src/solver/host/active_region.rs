//! The box that waves have reached. Cells outside it are not stepped, which changes no result.
//!
//! A cell whose whole stencil is uniform has equal fluxes on both sides, and keeps its bits. The
//! box keeps a rim of such cells, one layer deeper than a stage can disturb. So its outermost layer
//! always equals the cells beyond, and brings their wave speeds into the time step.

use crate::mesh::Mesh;
use crate::mesh::block::{Block, Region, cells_in, shifted, signed};
use crate::mesh::field::{Field, same_bits};
use crate::solver::time_step::TimeStep;
use twofluid_kernels::{MAX_LANES, Scalar};

pub struct ActiveRegion {
    block: Block,
    is_periodic: [bool; 3],
    region: Region,
    rim: usize,
}

impl ActiveRegion {
    /// The grid must be one block, in which nothing but waves can change a uniform state.
    pub fn applies(mesh: &Mesh, step: &TimeStep) -> bool {
        let is_one_block =
            mesh.refined.is_none() && mesh.ranks.count() == 1 && mesh.blocks_per_rank == [1; 3];
        let sides_are_steady = mesh.exterior.as_ref().is_none_or(|far| far.pressure.is_none());
        is_one_block
            && sides_are_steady
            && step.keeps_uniform_flow()
            && !mesh.has_boundary_functions()
    }

    /// Around the cells that differ from a neighbour.
    fn new<S: Scalar>(mesh: &Mesh, field: &Field<S>) -> Self {
        let (block, is_periodic) = (mesh.subdomain(), [0, 1, 2].map(|axis| mesh.is_periodic(axis)));
        let mut active = Self { block, is_periodic, region: block.region(), rim: mesh.ghosts + 1 };
        let disturbed = cells_in(&active.region).filter(|&cell| is_disturbed(field, cell));
        // A uniform field still needs one cell, for its wave speed.
        let region = bounding_box(disturbed).unwrap_or([0..1, 0..1, 0..1]);
        active.region = active.widened(region, active.rim + 1);
        active
    }

    pub fn region(&self) -> Region {
        self.region.clone()
    }

    /// The part of the box whose results can change when `cells` are marked.
    pub fn around(&self, cells: &[[usize; 3]]) -> Region {
        let marked = bounding_box(cells.iter().copied()).unwrap_or(self.region());
        let near = self.widened(marked, self.rim);
        std::array::from_fn(|axis| {
            near[axis].start.max(self.region[axis].start)..near[axis].end.min(self.region[axis].end)
        })
    }

    /// Grows the box wherever the latest stage has disturbed its rim.
    pub fn follow<S: Scalar>(&mut self, field: &Field<S>) {
        for axis in 0..self.block.grid.dims {
            let (range, count) = (self.region[axis].clone(), self.block.cells[axis]);
            let stride = if axis == 0 { MAX_LANES } else { 2 * self.rim };
            let rim_is_uniform = |layers: std::ops::Range<usize>, outside: usize| {
                let mut rim = self.region.clone();
                rim[axis] = layers;
                let mut beyond = rim.clone().map(|range| range.start);
                beyond[axis] = outside;
                is_filled_with(field, &rim, beyond)
            };
            let low = range.start > 0
                && !rim_is_uniform(range.start..range.start + self.rim, range.start - 1);
            let high =
                range.end < count && !rim_is_uniform(range.end - self.rim..range.end, range.end);
            self.region[axis] = range.start.saturating_sub(stride * usize::from(low))
                ..(range.end + stride * usize::from(high)).min(count);
        }
    }

    fn is_steady_beyond<S: Scalar>(&self, start: &Field<S>, result: &Field<S>) -> bool {
        let (layout, [width, depth, height]) = (&start.layout, self.block.cells);
        cells_in(&[0..1, 0..depth, 0..height]).all(|row| {
            let meets_box = self.region[1].contains(&row[1]) && self.region[2].contains(&row[2]);
            let inside = if meets_box { self.region[0].clone() } else { 0..0 };
            (0..layout.shape.variables).all(|variable| {
                let first = layout.index(0, signed(row)) + variable * layout.pitch;
                let [old, new] = [start, result].map(|field| &field.values[first..][..width]);
                same_bits(&old[..inside.start], &new[..inside.start])
                    && same_bits(&old[inside.end..], &new[inside.end..])
            })
        })
    }

    /// Whole along a periodic axis, where waves come in from the far side, and whole vectors along x.
    fn widened(&self, region: Region, margin: usize) -> Region {
        std::array::from_fn(|axis| {
            let (count, unit) = (self.block.cells[axis], if axis == 0 { MAX_LANES } else { 1 });
            if self.is_periodic[axis] {
                return 0..count;
            }
            let start = region[axis].start.saturating_sub(margin) / unit * unit;
            start..(region[axis].end + margin).next_multiple_of(unit).min(count)
        })
    }
}

/// Relaxation may at first move a uniform state by a few roundings. So the whole grid is stepped until one
/// step has changed nothing beyond a box, in any stage.
pub struct Search {
    steps: u64,
    on_trial: Option<ActiveRegion>,
}

impl Search {
    pub fn new<S: Scalar>(mesh: &Mesh, start: &Field<S>) -> Self {
        Self { steps: 0, on_trial: Some(ActiveRegion::new(mesh, start)) }
    }

    pub fn accept_stage<S: Scalar>(&mut self, start: &Field<S>, result: &Field<S>) {
        self.on_trial.take_if(|active| !active.is_steady_beyond(start, result));
        self.on_trial.iter_mut().for_each(|active| active.follow(result));
    }

    /// The box, if it has held. Trials grow rarer, since some states never settle.
    pub fn accept_step<S: Scalar>(
        &mut self,
        mesh: &Mesh,
        start: &Field<S>,
    ) -> Option<ActiveRegion> {
        self.steps += 1;
        let found = self.on_trial.take();
        if found.is_none() && self.steps.is_power_of_two() {
            self.on_trial = Some(ActiveRegion::new(mesh, start));
        }
        found
    }
}

/// Whether the cell differs from a neighbour or a ghost, or flows along a radius.
fn is_disturbed<S: Scalar>(field: &Field<S>, cell: [usize; 3]) -> bool {
    let (block, shape, cell) = (field.layout.blocks.block(0), field.layout.shape, signed(cell));
    let differs =
        |axis: usize, by: isize| field.cell(0, cell).ne(field.cell(0, shifted(cell, axis, by)));
    let flows_along = |axis: usize| {
        let components = field.cell(0, cell).skip(axis).step_by(shape.components);
        components.take(shape.vectors).any(|component| component != S::zeroed())
    };
    (0..block.grid.dims).any(|axis| {
        differs(axis, -1) || differs(axis, 1) || (block.radial(axis).is_some() && flows_along(axis))
    })
}

fn is_filled_with<S: Scalar>(field: &Field<S>, region: &Region, sample: [usize; 3]) -> bool {
    let (layout, values) = (&field.layout, &*field.values);
    let (mut rows, sample) = (region.clone(), layout.index(0, signed(sample)));
    rows[0].end = rows[0].start + 1;
    cells_in(&rows).all(|row| {
        let start = layout.index(0, signed(row));
        (0..layout.shape.variables).map(|variable| variable * layout.pitch).all(|shift| {
            values[start + shift..][..region[0].len()]
                .iter()
                .all(|&value| value == values[sample + shift])
        })
    })
}

fn bounding_box(cells: impl Iterator<Item = [usize; 3]>) -> Option<Region> {
    cells.map(|cell| cell.map(|index| index..index + 1)).reduce(|a, b| {
        std::array::from_fn(|axis| a[axis].start.min(b[axis].start)..a[axis].end.max(b[axis].end))
    })
}
