//! Where a rank's cells lie in memory, on the host and on a GPU alike.
//!
//! ```text
//!   field:       | shelf 0 | shelf 1 | … |          each holds one block, or several strips
//!   shelf:       | row (j, k) | row (j + 1, k) | …  ghost rows included
//!   row:         | variable 0: cells … high ghosts … low ghosts of → | variable 1: cells … |
//! ```
//!
//! Each variable's part of a row starts on a cache line, so lanes and GPU threads read it whole.

use super::blocks::Blocks;
use std::ops::Range;
use twofluid_kernels::{MAX_LANES, prefetch};
use twofluid_physics::equations::Shape;

/// At each end of a shelf, where vectors may be read.
const MARGIN: usize = 2 * MAX_LANES;

#[derive(Debug, Clone, PartialEq)]
pub struct Layout {
    pub blocks: Blocks,
    pub ghosts: usize,
    pub shape: Shape,
    /// From one variable of a cell to the next.
    pub pitch: usize,
    /// From a cell to its neighbour along each axis.
    pub strides: [usize; 3],
    /// Where cell (0, 0, 0) is on a shelf.
    pub first: usize,
    pub shelf_len: usize,
}

impl Layout {
    pub fn new(blocks: Blocks, ghosts: usize, shape: Shape) -> Self {
        let (room, dims) = (blocks.room(), blocks.grid().dims);
        let layers = |axis: usize| if axis < dims { ghosts } else { 0 };
        let padded = |axis: usize| room[axis] + 2 * layers(axis);
        let pitch = padded(0).next_multiple_of(MAX_LANES);
        let strides = [1, pitch * shape.variables, pitch * shape.variables * padded(1)];
        let first = MARGIN + layers(1) * strides[1] + layers(2) * strides[2];
        let shelf_len = strides[2] * padded(2) + 2 * MARGIN;
        Self { blocks, ghosts, shape, pitch, strides, first, shelf_len }
    }

    /// That of one plain number for each cell.
    pub fn scalar(&self) -> Self {
        Self::new(self.blocks.clone(), self.ghosts, Shape::SCALAR)
    }

    /// Where that has the cell whose first variable has this index here.
    pub fn scalar_index(&self, index: usize) -> usize {
        let (shelf, row_len) = (index / self.shelf_len, self.strides[1]);
        // Counted from a row before the first, which holds that one's low ghosts.
        let within = index % self.shelf_len + row_len - MARGIN;
        let shelf_len = (self.shelf_len - 2 * MARGIN) / self.shape.variables + 2 * MARGIN;
        shelf * shelf_len + MARGIN + within / row_len * self.pitch + within % self.pitch
            - self.pitch
    }

    pub fn dims(&self) -> usize {
        self.blocks.grid().dims
    }

    /// How many values a field has.
    pub fn len(&self) -> usize {
        self.span(&(0..self.blocks.count())).len()
    }

    /// Those of some blocks.
    pub fn span(&self, blocks: &Range<usize>) -> Range<usize> {
        let shelves = self.blocks.shelves(blocks);
        shelves.start * self.shelf_len..shelves.end * self.shelf_len
    }

    /// Where a cell's first variable is. The cell is counted from its block's origin.
    #[inline]
    pub fn index(&self, block: usize, cell: [isize; 3]) -> usize {
        let offset: isize = (0..3).map(|axis| cell[axis] * self.strides[axis] as isize).sum();
        let [shelf, column] = self.blocks.place(block);
        (shelf * self.shelf_len + self.first + column).wrapping_add_signed(offset)
    }

    /// A box of cells that begins at `first`, and moves by `steps` cells along each axis.
    pub fn view(&self, block: usize, first: [isize; 3], steps: [isize; 3]) -> View {
        let strides = [0, 1, 2].map(|axis| steps[axis] * self.strides[axis] as isize);
        View { first: self.index(block, first), strides, pitch: self.pitch }
    }
}

/// A strided view of a box of cells in an array.
#[derive(Debug, Clone, Copy)]
pub struct View {
    pub first: usize,
    pub strides: [isize; 3],
    /// From one variable of a cell to the next.
    pub pitch: usize,
}

impl View {
    /// A box with no gaps, variable after variable.
    pub fn dense(first: usize, [width, depth, height]: [usize; 3]) -> Self {
        let strides = [1, width, width * depth].map(|stride| stride as isize);
        Self { first, strides, pitch: width * depth * height }
    }

    /// Asks the cache for both ends of each row of the box.
    #[inline]
    pub fn prefetch<T>(&self, values: &[T], [width, depth, height]: [usize; 3], variables: usize) {
        for k in 0..height {
            for j in 0..depth {
                let row = values.as_ptr().wrapping_add(self.index([0, j, k]));
                for variable in 0..variables {
                    prefetch(row.wrapping_add(variable * self.pitch));
                    prefetch(row.wrapping_add(variable * self.pitch + width - 1));
                }
            }
        }
    }

    #[inline]
    pub fn index(&self, offset: [usize; 3]) -> usize {
        self.at(offset.map(|index| index as isize))
    }

    /// The same for a cell that may lie before the box.
    #[inline]
    pub fn at(&self, offset: [isize; 3]) -> usize {
        self.first.wrapping_add_signed((0..3).map(|axis| offset[axis] * self.strides[axis]).sum())
    }
}
