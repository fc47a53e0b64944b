//! Values and differences along a segment of a row of cells.

use crate::grid::{Boundaries, Boundary};
use crate::snapshot::Snapshot;

/// Consecutive cells along x.
#[derive(Clone, Copy)]
pub struct RowSegment<'a> {
    pub snapshot: &'a Snapshot,
    pub boundaries: &'a Boundaries,
    pub first: [usize; 3],
    pub length: usize,
}

impl RowSegment<'_> {
    /// A field that the snapshot lacks is zero.
    pub fn values(&self, name: &str) -> Vec<f64> {
        let mut values = vec![0.0; self.length];
        self.read(name, self.first, &mut values);
        values
    }

    /// The central first derivative.
    pub fn derivative(&self, name: &str, axis: usize) -> Vec<f64> {
        let factor = 0.5 / self.snapshot.grid.spacing(axis);
        self.with_neighbors(name, axis, |before, after| {
            before.iter().zip(after).map(|(before, after)| (after - before) * factor).collect()
        })
    }

    /// The square of the gradient's length.
    pub fn gradient_square(&self, name: &str) -> Vec<f64> {
        let mut squares = vec![0.0; self.length];
        for axis in 0..self.snapshot.grid.dims {
            let factor = 0.5 / self.snapshot.grid.spacing(axis);
            self.with_neighbors(name, axis, |before, after| {
                for ((sum, before), after) in squares.iter_mut().zip(before).zip(after) {
                    *sum += ((after - before) * factor).powi(2);
                }
            });
        }
        squares
    }

    /// The length of the gradient.
    pub fn gradient_norm(&self, name: &str) -> Vec<f64> {
        self.gradient_square(name).into_iter().map(f64::sqrt).collect()
    }

    pub fn laplacian(&self, name: &str) -> Vec<f64> {
        let (own, mut sum) = (self.values(name), vec![0.0; self.length]);
        for axis in 0..self.snapshot.grid.dims {
            let factor = self.snapshot.grid.spacing(axis).powi(-2);
            self.with_neighbors(name, axis, |before, after| {
                for (i, sum) in sum.iter_mut().enumerate() {
                    *sum += (before[i] - 2.0 * own[i] + after[i]) * factor;
                }
            });
        }
        sum
    }

    /// Gives `take` the values before and after each cell. Beyond a boundary that is not periodic lies the
    /// cell itself, as in a mirror.
    fn with_neighbors<R>(
        &self,
        name: &str,
        axis: usize,
        take: impl FnOnce(&[f64], &[f64]) -> R,
    ) -> R {
        let (last, length) = (self.snapshot.grid.cells[axis] - 1, self.length);
        let wraps = self.boundaries[axis][0] == Boundary::Periodic;
        let (below_first, above_last) = if wraps { (last, 0) } else { (0, last) };
        let (mut before, mut after) = (self.first, self.first);
        before[axis] = before[axis].checked_sub(1).unwrap_or(below_first);
        after[axis] += if axis == 0 { length } else { 1 };
        if after[axis] > last {
            after[axis] = above_last;
        }
        let shift = if axis == 0 { 2 } else { length };
        let mut values = vec![0.0; shift + length];
        if axis == 0 {
            self.read(name, before, &mut values[..1]);
            self.read(name, self.first, &mut values[1..=length]);
            self.read(name, after, &mut values[length + 1..]);
        } else {
            self.read(name, before, &mut values[..length]);
            self.read(name, after, &mut values[length..]);
        }
        take(&values[..length], &values[shift..])
    }

    fn read(&self, name: &str, first: [usize; 3], into: &mut [f64]) {
        if let Some(field) = self.snapshot.find(name) {
            self.snapshot.read(field, self.snapshot.grid.number(first), into);
        }
    }
}

/// The length of a vector at each cell, from its components.
pub fn magnitude(components: impl Iterator<Item = Vec<f64>>, length: usize) -> Vec<f64> {
    let mut squares = vec![0.0; length];
    for component in components {
        squares.iter_mut().zip(component).for_each(|(sum, value)| *sum += value * value);
    }
    squares.into_iter().map(f64::sqrt).collect()
}
