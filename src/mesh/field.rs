//! The values of a rank's cells on the host.

use super::blocks::Blocks;
use super::layout::{Layout, View};
use bytemuck::{Pod, Zeroable};
use std::marker::PhantomData;
use std::ops::Range;
use twofluid_kernels::{ALL_FLUIDS, FluidSet, Scalar};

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
    /// At least the fluids that each cell holds, in the scalar layout, or empty if that is not known. `cpu` keeps
    /// them for the multimaterial kernels. Whatever else writes to a cell that is no ghost must forget its set.
    pub sets: Vec<FluidSet>,
}

impl<S: Scalar> Field<S> {
    pub fn new(layout: Layout) -> Self {
        Self { values: Aligned::new(layout.len()), layout, sets: Vec::new() }
    }

    /// Gives it other blocks, whose values are arbitrary. It keeps its memory if that suits.
    pub fn reshape(&mut self, layout: Layout) {
        let (lines, needed) =
            (&mut self.values.lines, (layout.len() * size_of::<S>()).div_ceil(64));
        if !(needed..2 * needed).contains(&lines.capacity()) {
            *lines = Vec::new();
            lines.reserve_exact(needed + needed / 4);
        }
        lines.resize(needed, Zeroable::zeroed());
        (self.layout, self.sets) = (layout, Vec::new());
    }

    /// That of the cell whose first value has this index.
    #[inline]
    pub fn forget_set(&mut self, index: usize) {
        if !self.sets.is_empty() {
            self.sets[self.layout.scalar_index(index)] = ALL_FLUIDS;
        }
    }

    /// Whether a field of the same layout has the same bits in a box, whose view runs along x.
    pub fn equals_in(&self, other: &Self, view: View, [width, depth, height]: [usize; 3]) -> bool {
        let rows = (0..height).flat_map(|k| (0..depth).map(move |j| view.index([0, j, k])));
        let variables = 0..self.layout.shape.variables;
        let mut firsts = rows.flat_map(|row| variables.clone().map(move |n| row + n * view.pitch));
        firsts
            .all(|first| same_bits(&self.values[first..][..width], &other.values[first..][..width]))
    }

    /// The variables of a cell or a ghost cell, counted from its block's origin.
    pub fn cell(&self, block: usize, cell: [isize; 3]) -> impl Iterator<Item = S> {
        let values = self.values[self.layout.index(block, cell)..].iter();
        values.step_by(self.layout.pitch).take(self.layout.shape.variables).copied()
    }

    /// The same in f64.
    #[inline]
    pub fn load(&self, block: usize, cell: [isize; 3], state: &mut [f64]) {
        let (values, pitch) = (&self.values[self.layout.index(block, cell)..], self.layout.pitch);
        state.iter_mut().enumerate().for_each(|(n, value)| *value = values[n * pitch].into());
    }

    #[inline]
    pub fn store(&mut self, block: usize, cell: [isize; 3], state: &[f64]) {
        self.forget_set(self.layout.index(block, cell));
        let (values, pitch) =
            (&mut self.values[self.layout.index(block, cell)..], self.layout.pitch);
        state.iter().enumerate().for_each(|(n, &value)| values[n * pitch] = S::from_f64(value));
    }
}

pub fn same_bits<S: Scalar>(a: &[S], b: &[S]) -> bool {
    bytemuck::cast_slice::<S, u8>(a) == bytemuck::cast_slice::<S, u8>(b)
}

/// Reads the value at `shift` from each of the `places`. Its loads are independent, so their cache misses overlap.
#[inline]
pub fn gather<S>(places: &[usize], shift: isize, into: &mut [S], read: impl Fn(usize) -> S) {
    into.iter_mut()
        .zip(places)
        .for_each(|(to, place)| *to = read(place.wrapping_add_signed(shift)));
}

/// A field of either precision, seen as runs of cells along x: in f64, state after state. A run
/// begins at a cell of the finest grid, and has the cells of the block that holds that. On a uniform grid
/// it may cross blocks.
pub trait Cells: Sync {
    fn read(&self, first: [usize; 3], states: &mut [f64]);
    fn write(&mut self, first: [usize; 3], states: &[f64]);
}

impl<S: Scalar> Cells for Field<S> {
    fn read(&self, first: [usize; 3], states: &mut [f64]) {
        let (layout, values) = (&self.layout, &*self.values);
        let (variables, mut rest) = (layout.shape.variables, states);
        for run in runs_along_x(layout, first) {
            let count = rest.len().min(run.len() * variables);
            let own = rest.split_off_mut(..count).expect("it is within");
            for variable in 0..variables {
                let row = &values[run.start + variable * layout.pitch..];
                let states = own.chunks_exact_mut(variables);
                states.zip(row).for_each(|(state, &value)| state[variable] = value.into());
            }
            if rest.is_empty() {
                break;
            }
        }
    }

    fn write(&mut self, first: [usize; 3], states: &[f64]) {
        self.sets.clear();
        let (layout, values) = (&self.layout, &mut *self.values);
        let states = states.chunks_exact(layout.shape.variables);
        for (state, index) in states.zip(runs_along_x(layout, first).flatten()) {
            for (variable, &value) in state.iter().enumerate() {
                values[index + variable * layout.pitch] = S::from_f64(value);
            }
        }
    }
}

/// Where each block's cells are, from `first` to the end of the subdomain's or the strip's row.
fn runs_along_x(layout: &Layout, first: [usize; 3]) -> impl Iterator<Item = Range<usize>> {
    let (owner, [i, j, k]) = layout.blocks.locate(first);
    let per_row =
        if let Blocks::Uniform(partition) = layout.blocks { partition.counts[0] } else { 1 };
    (owner..(owner + 1).next_multiple_of(per_row)).map(move |index| {
        let (start, end) =
            (if index == owner { i } else { 0 }, layout.blocks.block(index).cells[0] as isize);
        layout.index(index, [start, j, k])..layout.index(index, [end, j, k])
    })
}
