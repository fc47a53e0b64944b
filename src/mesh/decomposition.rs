//! Which rank and which block holds each cell.

use super::block::{Block, Region, center};
use super::boundary::{BoundaryConditions, BoundaryFunction, FunctionId};
use super::exterior::Exterior;
use super::partition::Partition;
use crate::grid::{Boundary, Grid};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct BlockId {
    pub rank: usize,
    /// Among that rank's blocks.
    pub index: usize,
}

/// The grid cut into one subdomain for each rank, and each subdomain into blocks.
#[derive(Clone)]
pub struct Mesh {
    pub boundaries: BoundaryConditions,
    /// If any side keeps the far field.
    pub exterior: Option<Exterior>,
    /// Layers of ghost cells around each block. An axis that is cut has no thinner block.
    pub ghosts: usize,
    /// So many of those serve only the bodies' image points, and are filled only between blocks.
    pub body_layers: usize,
    pub ranks: Partition,
    /// This process's rank.
    pub rank: usize,
    /// Along each axis. All ranks have the same.
    pub blocks_per_rank: [usize; 3],
}

impl Mesh {
    pub fn grid(&self) -> &Grid {
        &self.ranks.whole.grid
    }

    /// This rank's cells.
    pub fn subdomain(&self) -> Block {
        self.ranks.block(self.rank)
    }

    pub fn blocks_of(&self, rank: usize) -> Partition {
        Partition { whole: self.ranks.block(rank), counts: self.blocks_per_rank }
    }

    pub fn block(&self, id: BlockId) -> Block {
        self.blocks_of(id.rank).block(id.index)
    }

    pub fn locate(&self, cell: [usize; 3]) -> BlockId {
        let rank = self.ranks.owner(cell);
        let is_whole = self.blocks_per_rank == [1; 3];
        BlockId { rank, index: if is_whole { 0 } else { self.blocks_of(rank).owner(cell) } }
    }

    pub fn is_periodic(&self, axis: usize) -> bool {
        self.boundaries[axis][0].kind(self.grid().lower) == Boundary::Periodic
    }

    pub fn keeps_far_field(&self, axis: usize, is_high: bool) -> bool {
        self.exterior.as_ref().is_some_and(|exterior| exterior.keeps[axis][usize::from(is_high)])
    }

    /// Those that are applied at each stage.
    pub fn boundary_functions(&self) -> impl Iterator<Item = (FunctionId, &dyn BoundaryFunction)> {
        let all =
            self.boundaries.as_flattened().iter().enumerate().flat_map(|(side, condition)| {
                let id =
                    move |number| FunctionId { axis: side / 2, is_high: side % 2 == 1, number };
                condition
                    .functions()
                    .iter()
                    .enumerate()
                    .map(move |(number, function)| (id(number), &**function))
            });
        all.filter(|(_, function)| !function.is_fixed())
    }

    pub fn has_boundary_functions(&self) -> bool {
        self.boundary_functions().next().is_some()
    }

    /// To the state of a cell on its side.
    pub fn apply_function(&self, id: FunctionId, state: &mut [f64], cell: [isize; 3], time: f64) {
        let (grid, mut face) = (self.grid(), center(self.grid(), cell));
        face[id.axis] = if id.is_high { grid.upper[id.axis] } else { grid.lower[id.axis] };
        self.boundaries[id.axis][usize::from(id.is_high)].functions()[id.number]
            .apply(state, face, time);
    }

    /// How many ghost layers are filled below and above a block, along an axis.
    pub fn filled_layers(&self, block: &Block, axis: usize) -> [usize; 2] {
        let (own, count) = (&block.region()[axis], self.grid().cells[axis]);
        let wraps = self.is_periodic(axis) && own.len() < count;
        [own.start > 0, own.end < count].map(|has_neighbour| {
            self.ghosts - if has_neighbour || wraps { 0 } else { self.body_layers }
        })
    }

    /// The subdomain as the layers that other ranks wait for, and the rest of it.
    pub fn rim_and_interior(&self) -> (Vec<Region>, Region) {
        let (mut rim, mut interior) = (Vec::new(), self.subdomain().region());
        for axis in (0..3).filter(|&axis| self.ranks.counts[axis] > 1) {
            let (own, is_periodic) = (interior[axis].clone(), self.is_periodic(axis));
            let thickness = |has_neighbour: bool| if has_neighbour { self.ghosts } else { 0 };
            let start = own.start + thickness(is_periodic || own.start > 0);
            let end = own.end - thickness(is_periodic || own.end < self.grid().cells[axis]);
            for layers in [own.start..start, end.max(start)..own.end] {
                interior[axis] = layers;
                rim.push(interior.clone());
            }
            interior[axis] = start..end.max(start);
        }
        (rim, interior)
    }
}
