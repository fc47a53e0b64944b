//! The values of a rank's cells on the host.

use super::block::signed;
use super::layout::Layout;
use bytemuck::{Pod, Zeroable};
use std::marker::PhantomData;
use twofluid_kernels::Scalar;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct CacheLine([u8; 64]);

/// Zeroed numbers that start on a cache line.
#[derive(Clone)]
pub struct Aligned<S> {
    lines: Vec<CacheLine>,
    of: PhantomData<S>,
}

impl<S: Scalar> Aligned<S> {
    pub fn new(len: usize) -> Self {
        Self { lines: bytemuck::zeroed_vec((len * size_of::<S>()).div_ceil(64)), of: PhantomData }
    }
}

impl<S: Scalar> std::ops::Deref for Aligned<S> {
    type Target = [S];
    fn deref(&self) -> &[S] {
        bytemuck::cast_slice(&self.lines)
    }
}

impl<S: Scalar> std::ops::DerefMut for Aligned<S> {
    fn deref_mut(&mut self) -> &mut [S] {
        bytemuck::cast_slice_mut(&mut self.lines)
    }
}

#[derive(Clone)]
pub struct Field<S> {
    pub layout: Layout,
    pub values: Aligned<S>,
}

impl<S: Scalar> Field<S> {
    pub fn new(layout: Layout) -> Self {
        Self { layout, values: Aligned::new(layout.len()) }
    }

    /// The variables of a cell or a ghost cell, counted from its block's origin.
    pub fn cell(&self, block: usize, cell: [isize; 3]) -> impl Iterator<Item = S> {
        let values = self.values[self.layout.index(block, cell)..].iter();
        values.step_by(self.layout.pitch).take(self.layout.shape.variables).copied()
    }
}

/// A field of either precision, seen as runs of cells along x: in f64, state after state. A run
/// begins at a cell of the grid, and may cross blocks.
pub trait Cells: Sync {
    fn read(&self, first: [usize; 3], states: &mut [f64]);
    fn write(&mut self, first: [usize; 3], states: &[f64]);
}

impl<S: Scalar> Cells for Field<S> {
    fn read(&self, first: [usize; 3], states: &mut [f64]) {
        let (layout, values) = (&self.layout, &*self.values);
        let states = states.chunks_exact_mut(layout.shape.variables);
        for (state, index) in states.zip(indices_along_x(layout, first)) {
            for (variable, value) in state.iter_mut().enumerate() {
                *value = values[index + variable * layout.pitch].into();
            }
        }
    }

    fn write(&mut self, first: [usize; 3], states: &[f64]) {
        let (layout, values) = (&self.layout, &mut *self.values);
        let states = states.chunks_exact(layout.shape.variables);
        for (state, index) in states.zip(indices_along_x(layout, first)) {
            for (variable, &value) in state.iter().enumerate() {
                values[index + variable * layout.pitch] = S::from_f64(value);
            }
        }
    }
}

/// Where each cell is, from `first` to the end of the subdomain's row.
fn indices_along_x(layout: &Layout, first: [usize; 3]) -> impl Iterator<Item = usize> {
    let (owner, per_row) = (layout.blocks.owner(first), layout.blocks.counts[0]);
    (owner..(owner + 1).next_multiple_of(per_row)).flat_map(move |index| {
        let block = layout.blocks.block(index);
        let [i, j, k] = block.in_block(signed(first));
        layout.index(index, [i.max(0), j, k])..layout.index(index, [block.cells[0] as isize, j, k])
    })
}
