//! The faces between two levels. The fine side solves them, and the coarse side takes its fluxes.

use super::block::{Block, cells_in, shifted, signed};
use super::decomposition::{BlockId, Mesh};
use super::strips::block_of;
use crate::tree::{Holder, Node};
use std::ops::Range;

/// A face between two levels, in a block of either.
#[derive(Debug, Clone, Copy)]
pub struct EdgeFace {
    pub block: usize,
    /// The one of the other level, if it is this rank's.
    pub across: Option<usize>,
    pub coarsening: usize,
    /// The cell above it, from the block's origin, and that cell's index along the axis in its grid.
    pub above: [isize; 3],
    pub index: isize,
    pub axis: usize,
    /// 0 if the coarse cell is below the face, and 1 if it is above.
    pub coarse_side: usize,
    /// Of a coarse face's area, that of its first fine face.
    first_share: f64,
}

impl EdgeFace {
    fn new(
        [id, other]: [BlockId; 2],
        block: &Block,
        above: [isize; 3],
        [axis, coarse_side]: [usize; 2],
    ) -> Self {
        let last = block.grid.dims - 1;
        let radial = block.radial(last).filter(|_| axis < last);
        Self {
            block: id.index,
            across: (other.rank == id.rank).then_some(other.index),
            coarsening: block.coarsening,
            above: block.in_block(above),
            index: above[axis],
            axis,
            coarse_side,
            first_share: radial
                .map_or(1.0 / f64::from(1 << last), |radial| radial.lower_share(above[last])),
        }
    }

    /// In a fine block.
    pub fn fine_cell(&self) -> [isize; 3] {
        shifted(self.above, self.axis, -(self.coarse_side as isize))
    }

    /// In a coarse block.
    pub fn coarse_cell(&self) -> [isize; 3] {
        shifted(self.above, self.axis, self.coarse_side as isize - 1)
    }

    /// The share of a coarse face's area that its fine face `n` has.
    #[inline]
    pub fn share(&self, dims: usize, n: usize) -> f64 {
        if dims == 2 && n == 1 { 1.0 - self.first_share } else { self.first_share }
    }

    pub fn shares(&self, dims: usize) -> impl Iterator<Item = f64> {
        (0..1 << (dims - 1)).map(move |n| self.share(dims, n))
    }
}

/// A coarse cell beside fine ones.
#[derive(Debug, Clone, Copy)]
pub struct CoarseCell {
    pub block: usize,
    pub cell: [isize; 3],
    /// For each axis, and for the cell as the one below a face and the one above: the number of the first of
    /// that face's fine faces. They follow each other with the lowest axis fastest.
    pub faces: [[Option<u32>; 2]; 3],
}

/// The fine faces that pass between this rank and another, by their numbers.
pub struct SharedFaces {
    pub rank: usize,
    pub outgoing: Range<usize>,
    pub incoming: Range<usize>,
}

#[derive(Default)]
pub struct LevelEdges {
    /// This rank's, which take the first numbers.
    pub fine: Vec<EdgeFace>,
    /// This rank's. The fine faces from number `first_covering` on cover them in order.
    pub coarse_faces: Vec<EdgeFace>,
    pub first_covering: usize,
    pub coarse: Vec<CoarseCell>,
    pub neighbours: Vec<SharedFaces>,
    /// With those that other ranks send.
    pub face_count: usize,
}

/// Where one coarse leaf meets one fine leaf.
struct Edge {
    blocks: [BlockId; 2],
    fine: Node,
    axis: usize,
    coarse_side: usize,
}

impl LevelEdges {
    /// `None` on a uniform grid.
    pub fn new(mesh: &Mesh) -> Option<Self> {
        let (own, ranks) = (mesh.rank, mesh.rank_count());
        let mut this = Self::default();
        // Those that go to each rank, those that stay, and those that come from each rank.
        let mut groups: Vec<Vec<Edge>> = (0..=2 * ranks).map(|_| Vec::new()).collect();
        for_each_edge(mesh, |edge| match edge.blocks.map(|block| block.rank) {
            [coarse, fine] if [coarse, fine] == [own; 2] => groups[ranks].push(edge),
            [coarse, fine] if fine == own => groups[coarse].push(edge),
            [coarse, fine] if coarse == own => groups[ranks + 1 + fine].push(edge),
            _ => {}
        })?;
        let numbers: Vec<_> = (groups.iter_mut())
            .map(|edges| {
                // Like faces follow each other, so that they can share a vector.
                edges.sort_by_key(|&Edge { fine, axis, coarse_side, .. }| {
                    [axis, fine.level, coarse_side, fine.index[axis]]
                });
                let first = this.face_count;
                edges.iter().for_each(|edge| this.add(mesh, edge));
                first..this.face_count
            })
            .collect();
        this.first_covering = numbers[ranks].start;
        this.neighbours = (0..ranks)
            .map(|rank| SharedFaces {
                rank,
                outgoing: numbers[rank].clone(),
                incoming: numbers[ranks + 1 + rank].clone(),
            })
            .filter(|shared| shared.outgoing.len() + shared.incoming.len() > 0)
            .collect();
        this.coarse
            .sort_unstable_by_key(|CoarseCell { block, cell: [i, j, k], .. }| (*block, *k, *j, *i));
        this.coarse.dedup_by(|later, earlier| {
            let is_same = (later.block, later.cell) == (earlier.block, earlier.cell);
            for (into, face) in
                earlier.faces.as_flattened_mut().iter_mut().zip(later.faces.as_flattened())
            {
                *into = into.or(face.filter(|_| is_same));
            }
            is_same
        });
        Some(this)
    }

    fn add(&mut self, mesh: &Mesh, &Edge { blocks, fine, axis, coarse_side }: &Edge) {
        let Some(refined) = &mesh.refined else { return };
        let (leaf, [coarse_block, fine_block]) =
            (block_of(&refined.tree.tiling, fine), blocks.map(|id| mesh.block(id)));
        let mut parents = leaf.region().map(|range| range.start / 2..range.end.div_ceil(2));
        let layer = if coarse_side == 0 { parents[axis].start } else { parents[axis].end - 1 };
        parents[axis] = layer..layer + 1;
        let mut children = [0, 1, 2].map(|along| 0..if along < leaf.grid.dims { 2 } else { 1 });
        children[axis] = coarse_side..coarse_side + 1;
        let children: Vec<_> = cells_in(&children).collect();
        for parent in cells_in(&parents) {
            if blocks[0].rank == mesh.rank {
                let (mut cell, mut faces) = (signed(parent), [[None; 2]; 3]);
                cell[axis] = (cell[axis] + 2 * coarse_side as isize - 1)
                    .rem_euclid(coarse_block.grid.cells[axis] as isize);
                faces[axis][coarse_side] = Some(self.face_count as u32);
                let above = shifted(cell, axis, 1 - coarse_side as isize);
                self.coarse_faces.push(EdgeFace::new(
                    blocks,
                    &coarse_block,
                    above,
                    [axis, coarse_side],
                ));
                self.coarse.push(CoarseCell {
                    block: blocks[0].index,
                    cell: coarse_block.in_block(cell),
                    faces,
                });
            }
            for child in children.iter().filter(|_| blocks[1].rank == mesh.rank) {
                let cell = signed([0, 1, 2].map(|n| 2 * parent[n] + child[n]));
                let above = shifted(cell, axis, coarse_side as isize);
                self.fine.push(EdgeFace::new(
                    [blocks[1], blocks[0]],
                    &fine_block,
                    above,
                    [axis, coarse_side],
                ));
            }
            self.face_count += children.len();
        }
    }
}

/// In the same order on every rank.
fn for_each_edge(mesh: &Mesh, mut take: impl FnMut(Edge)) -> Option<()> {
    let refined = mesh.refined.as_ref()?;
    let tree = &refined.tree;
    for (number, &fine) in tree.leaves.iter().enumerate() {
        for (axis, coarse_side) in (0..mesh.grid().dims).flat_map(|axis| [(axis, 0), (axis, 1)]) {
            let mut offset = [0; 3];
            offset[axis] = 2 * coarse_side as isize - 1;
            if let Some(Holder::Coarser(coarse)) =
                tree.tiling.beside(fine, offset).map(|node| tree.holder(node))
            {
                take(Edge {
                    blocks: [coarse, number].map(|leaf| refined.block_of(leaf)),
                    fine,
                    axis,
                    coarse_side,
                });
            }
        }
    }
    Some(())
}
