//! A k-d tree over the grid's cells, whose leaves list the regions that can show in them.

use super::region::Region;
use super::shape::{Cover, Subcell};
use crate::case::expression::Range;
use crate::case::limits;
use crate::grid::Grid;

/// Trying this many regions in a cell costs no more than a deeper tree.
const LEAF_REGIONS: usize = 4;

/// Twice as many leaves as a case may have regions.
const MAX_DEPTH: u32 = limits::REGIONS.ilog2() + 1;

#[derive(Debug, Clone)]
pub enum Index {
    /// In the order of painting.
    Leaf(Vec<u32>),
    Split {
        axis: usize,
        at: usize,
        halves: Box<[Self; 2]>,
    },
}

impl Index {
    pub fn new(grid: &Grid, regions: &[Region]) -> Self {
        let all: Vec<_> = (0..regions.len() as u32).collect();
        Self::over(grid, regions, &all, grid.cells.map(|count| [0, count]), 0)
    }

    /// `cells` has the first index and the end along each axis.
    fn over(
        grid: &Grid,
        regions: &[Region],
        candidates: &[u32],
        cells: [[usize; 2]; 3],
        depth: u32,
    ) -> Self {
        let extent = [0, 1, 2].map(|axis| {
            let [low, high] = cells[axis].map(|i| grid.lower[axis] + i as f64 * grid.spacing(axis));
            Range { low, high }
        });
        let (bounds, mut shown) =
            (Subcell { extent, slack: [0.0; 3], dims: grid.dims }, Vec::new());
        for &index in candidates.iter().rev() {
            let cover = regions[index as usize].shape.cover(&bounds);
            shown.extend((cover != Cover::Outside).then_some(index));
            if cover == Cover::Inside {
                break;
            }
        }
        shown.reverse();
        let length = |axis: usize| cells[axis][1] - cells[axis][0];
        let axis = (0..3).max_by_key(|&axis| length(axis)).unwrap_or(0);
        if shown.len() <= LEAF_REGIONS || depth == MAX_DEPTH || length(axis) == 1 {
            return Self::Leaf(shown);
        }
        let at = cells[axis][0] + length(axis) / 2;
        let halves = [1, 0].map(|moved| {
            let mut half = cells;
            half[axis][moved] = at;
            Self::over(grid, regions, &shown, half, depth + 1)
        });
        Self::Split { axis, at, halves: Box::new(halves) }
    }

    /// The regions that may show in a cell, in the order of painting.
    pub fn near(&self, cell: [usize; 3]) -> &[u32] {
        match self {
            Self::Leaf(regions) => regions,
            Self::Split { axis, at, halves } => halves[usize::from(cell[*axis] >= *at)].near(cell),
        }
    }
}
