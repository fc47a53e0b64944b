//! The cells whose centres lie within any body, as spans of each row.

use crate::case::initial::shape::CellBox;
use crate::case::lattice::all_cells;
use crate::grid::Grid;
use std::ops::Range;

#[derive(Debug)]
pub struct SolidCells {
    pub grid: Grid,
    pub is_periodic: [bool; 3],
    /// Where each row's spans begin, and at last where they end.
    starts: Vec<usize>,
    /// In order, with fluid between any two.
    spans: Vec<Range<usize>>,
}

impl SolidCells {
    pub fn new<'a>(
        grid: Grid,
        is_periodic: [bool; 3],
        boxes: impl Iterator<Item = &'a CellBox>,
    ) -> Self {
        let mut pieces = Vec::new();
        for [columns, rows, layers] in boxes {
            let rows = all_cells([0..1, rows.clone(), layers.clone()]);
            pieces
                .extend(rows.map(|[_, j, k]| (j + grid.cells[1] * k, columns.start, columns.end)));
        }
        pieces.sort_unstable();
        pieces.dedup_by(|later, earlier| {
            let joins = later.0 == earlier.0 && later.1 <= earlier.2;
            earlier.2 = if joins { earlier.2.max(later.2) } else { earlier.2 };
            joins
        });
        let starts = (0..=grid.cells[1] * grid.cells[2])
            .map(|row| pieces.partition_point(|piece| piece.0 < row));
        let spans = pieces.iter().map(|&(_, start, end)| start..end).collect();
        Self { grid, is_periodic, starts: starts.collect(), spans }
    }

    pub fn row(&self, j: usize, k: usize) -> &[Range<usize>] {
        let row = j + self.grid.cells[1] * k;
        &self.spans[self.starts[row]..self.starts[row + 1]]
    }

    pub fn count(&self) -> usize {
        self.spans.iter().map(Range::len).sum()
    }

    pub fn iter(&self) -> impl Iterator<Item = [usize; 3]> {
        all_cells([0..1, 0..self.grid.cells[1], 0..self.grid.cells[2]])
            .flat_map(|[_, j, k]| self.row(j, k).iter().cloned().flatten().map(move |i| [i, j, k]))
    }

    pub fn contains(&self, [i, j, k]: [usize; 3]) -> bool {
        self.span_at(i, j, k).is_some()
    }

    /// An index beyond a side, as one within the grid: across a periodic side, or else the last.
    pub fn folded(&self, axis: usize, index: isize) -> usize {
        let count = self.grid.cells[axis] as isize;
        (if self.is_periodic[axis] { index.rem_euclid(count) } else { index.clamp(0, count - 1) })
            as usize
    }

    /// Whether all cells are solid from `low` to `high` cells on from this one, along each axis.
    pub fn fill(&self, cell: [usize; 3], [low, high]: [isize; 2]) -> bool {
        let around = |axis: usize| {
            let offsets = if axis < self.grid.dims { low..=high } else { 0..=0 };
            offsets.map(move |offset| self.folded(axis, cell[axis] as isize + offset))
        };
        around(2).all(|k| {
            around(1).all(|j| {
                let mut span = &(0..0);
                around(0).all(|i| {
                    span.contains(&i) || self.span_at(i, j, k).map(|found| span = found).is_some()
                })
            })
        })
    }

    fn span_at(&self, i: usize, j: usize, k: usize) -> Option<&Range<usize>> {
        let spans = self.row(j, k);
        spans.get(spans.partition_point(|span| span.end <= i)).filter(|span| span.start <= i)
    }
}
