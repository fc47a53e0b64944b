//! The ghost cells that a rank fills or sends, as a list of boxes.

use super::source::{Rule, source_of};
use crate::mesh::block::{cells_in, shifted, signed};
use crate::mesh::field::Field;
use crate::mesh::layout::{Layout, View};
use crate::mesh::{BlockId, Mesh};
use twofluid_kernels::Scalar;

/// One end of a transfer.
#[derive(Debug, Clone, Copy)]
pub struct End {
    pub block: BlockId,
    /// The first cell, in the grid and from the block's origin.
    pub in_grid: [isize; 3],
    pub in_block: [isize; 3],
}

/// A box of ghost cells whose sources form a box in one block. The rank that has the sources
/// applies the rule.
#[derive(Debug, Clone, Copy)]
pub struct Transfer {
    pub source: End,
    pub target: End,
    pub extent: [usize; 3],
    /// How far the source moves when the ghost moves by one along each axis: 1, 0 or −1.
    pub steps: [isize; 3],
    pub rule: Rule,
    /// For an inflow: how many cells come before it in [`GhostPlan::inflow_states`].
    pub inflow_offset: usize,
}

impl Transfer {
    pub fn cell_count(&self) -> usize {
        self.extent.iter().product()
    }

    pub fn source_view(&self, layout: &Layout) -> View {
        layout.view(self.source.block.index, self.source.in_block, self.steps)
    }

    pub fn target_view(&self, layout: &Layout) -> View {
        layout.view(self.target.block.index, self.target.in_block, [1; 3])
    }

    /// The ghost cell at `offset` in the box, and its source, both in the grid.
    pub fn cells_at(&self, offset: [usize; 3]) -> [[isize; 3]; 2] {
        let moved = |end: &End, steps: [isize; 3]| {
            [0, 1, 2].map(|axis| end.in_grid[axis] + steps[axis] * offset[axis] as isize)
        };
        [moved(&self.target, [1; 3]), moved(&self.source, self.steps)]
    }
}

/// What passes between this rank and another. Both list the transfers in the same order.
pub struct Neighbour {
    pub rank: usize,
    pub outgoing: Vec<Transfer>,
    pub incoming: Vec<Transfer>,
}

pub struct GhostPlan {
    /// Those with both ends on this rank.
    pub local: Vec<Transfer>,
    pub neighbours: Vec<Neighbour>,
}

impl GhostPlan {
    pub fn new(mesh: &Mesh) -> Self {
        let own = transfers_into(mesh, mesh.rank);
        let from = |transfers: &[Transfer], rank: usize| -> Vec<Transfer> {
            transfers.iter().filter(|each| each.source.block.rank == rank).copied().collect()
        };
        let mut neighbours: Vec<_> = (0..mesh.ranks.count())
            .filter(|&rank| rank != mesh.rank && mesh.ranks.touch(rank, mesh.rank))
            .map(|rank| Neighbour {
                rank,
                outgoing: from(&transfers_into(mesh, rank), mesh.rank),
                incoming: from(&own, rank),
            })
            .filter(|neighbour| !(neighbour.outgoing.is_empty() && neighbour.incoming.is_empty()))
            .collect();
        let (mut local, mut offset) = (from(&own, mesh.rank), 0);
        let outgoing = neighbours.iter_mut().flat_map(|neighbour| &mut neighbour.outgoing);
        for transfer in local.iter_mut().chain(outgoing).filter(|each| each.rule.is_inflow) {
            transfer.inflow_offset = offset;
            offset += transfer.cell_count();
        }
        Self { local, neighbours }
    }

    /// The states that inflow sides hold, as given or from the initial field: a dense box for each
    /// transfer.
    pub fn inflow_states<S: Scalar>(&self, mesh: &Mesh, field: &Field<S>) -> Vec<S> {
        let outgoing = self.neighbours.iter().flat_map(|neighbour| &neighbour.outgoing);
        let (mut states, variables) = (Vec::new(), field.layout.shape.variables);
        for transfer in self.local.iter().chain(outgoing).filter(|each| each.rule.is_inflow) {
            let (view, first, count) =
                (transfer.source_view(&field.layout), states.len(), transfer.cell_count());
            states.resize(first + count * variables, S::zeroed());
            for (n, at) in cells_in(&transfer.extent.map(|count| 0..count)).enumerate() {
                let mut state: Vec<f64> = (0..variables)
                    .map(|k| field.values[view.index(at) + k * view.pitch].into())
                    .collect();
                if let Some(id) = transfer.rule.fixed {
                    mesh.apply_function(id, &mut state, transfer.cells_at(at)[1], 0.0);
                }
                state
                    .iter()
                    .enumerate()
                    .for_each(|(k, &value)| states[first + k * count + n] = S::from_f64(value));
            }
        }
        states
    }
}

/// The transfers that fill every ghost cell of a rank's blocks.
fn transfers_into(mesh: &Mesh, rank: usize) -> Vec<Transfer> {
    let mut transfers = Vec::new();
    // Below the block, beside it and above it, along each axis that the grid has.
    let zones = [0, 1, 2].map(|axis| if axis < mesh.grid().dims { 0..3 } else { 1..2 });
    for (index, block) in mesh.blocks_of(rank).blocks().enumerate() {
        let layers = [0, 1, 2].map(|axis| mesh.filled_layers(&block, axis));
        for zone in cells_in(&zones).filter(|&zone| zone != [1; 3]) {
            let first = [0, 1, 2].map(|axis| {
                let offsets = [-(layers[axis][0] as isize), 0, block.cells[axis] as isize];
                block.origin[axis] as isize + offsets[zone[axis]]
            });
            let extent = [0, 1, 2]
                .map(|axis| [layers[axis][0], block.cells[axis], layers[axis][1]][zone[axis]]);
            cover(mesh, BlockId { rank, index }, (first, extent), &mut transfers);
        }
    }
    transfers
}

/// Cuts a box of ghost cells, given by its first cell and its extent, into transfers.
fn cover(
    mesh: &Mesh,
    target: BlockId,
    whole: ([isize; 3], [usize; 3]),
    transfers: &mut Vec<Transfer>,
) {
    let end = |block: BlockId, in_grid| End {
        block,
        in_grid,
        in_block: mesh.block(block).in_block(in_grid),
    };
    let mut boxes = vec![whole];
    while let Some((first, extent)) = boxes.pop() {
        let (source, rule) = source_of(mesh, first);
        let step = |axis: usize| match extent[axis] {
            1 => 0,
            _ => source_of(mesh, shifted(first, axis, 1)).0[axis].cmp(&source[axis]) as isize,
        };
        let transfer = Transfer {
            source: end(mesh.locate(source), signed(source)),
            target: end(target, first),
            extent,
            steps: [0, 1, 2].map(step),
            rule,
            inflow_offset: 0,
        };
        let source_block = mesh.block(transfer.source.block);
        let misfit = cells_in(&extent.map(|count| 0..count)).find(|&offset| {
            let [ghost, expected] = transfer.cells_at(offset);
            let (found, own_rule) = source_of(mesh, ghost);
            signed(found) != expected || own_rule != rule || !source_block.contains(found)
        });
        let Some(offset) = misfit else {
            transfers.push(transfer);
            continue;
        };
        // All cells before the misfit do fit, so cut across its slowest axis that has moved.
        let axis = offset.iter().rposition(|&moved| moved > 0).expect("the first cell fits");
        let [mut before, mut after] = [extent; 2];
        (before[axis], after[axis]) = (offset[axis], extent[axis] - offset[axis]);
        boxes.extend([(shifted(first, axis, offset[axis] as isize), after), (first, before)]);
    }
}
