//! The outline of the initial interface, by marching squares.

use super::quantity::Source;
use super::scene::Scene;
use super::slice::Slice;
use crate::case::Case;
use crate::case::lattice::all_cells;
use crate::error::Result;
use crate::output::data::pieces;
use crate::output::draw::{Segment, Span};
use crate::snapshot::{Precision, Snapshot};
use crate::tree::{Tiling, Tree};
use std::sync::Arc;

/// A volume fraction that varies by less than this has no interface.
const MIN_JUMP: f64 = 0.1;

impl Scene {
    /// This scene, with the interfaces of a snapshot drawn on every map.
    pub fn outlining(mut self, initial: &Snapshot) -> Self {
        let outline = |slice: &Slice| {
            let contour = |alpha| trace(&self, slice, &Source::new(&self, initial, &alpha));
            self.alphas().flat_map(contour).collect()
        };
        self.outlines = self.planes().iter().map(outline).collect();
        self
    }
}

/// The contour halfway between the minimum and the maximum.
fn trace(scene: &Scene, slice: &Slice, alpha: &Source) -> Vec<Segment> {
    let (raster, range) = slice.sample(scene, alpha);
    let mut segments = Vec::new();
    if range.length() < MIN_JUMP {
        return segments;
    }
    let [across, up] = raster.spans.each_ref().map(|spans| nodes(spans));
    for rows in up.windows(2) {
        let is_below = |column: usize, j: usize| raster.at(column, rows[j].1) < range.middle();
        for columns in across.windows(2) {
            let (first, last) = (columns[0].1, columns[1].1);
            let side = is_below(first, 0);
            if is_below(last, 0) == side && is_below(first, 1) == side && is_below(last, 1) == side
            {
                continue;
            }
            let corners = [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(i, j)| {
                let value = raster.at(columns[i].1, rows[j].1);
                ([columns[i].0, rows[j].0], value - range.middle())
            });
            let mut crossings = (0..4).filter_map(|side| {
                let ((from, a), (to, b)) = (corners[side], corners[(side + 1) % 4]);
                let between = |axis: usize| from[axis] + a / (a - b) * (to[axis] - from[axis]);
                ((a < 0.0) != (b < 0.0)).then(|| [between(0), between(1)])
            });
            while let (Some(from), Some(to)) = (crossings.next(), crossings.next()) {
                segments.push([from, to]);
            }
        }
    }
    segments
}

/// The centres, and both ends so that a contour reaches the boundaries, as (position, index).
fn nodes(spans: &[Span]) -> Vec<(f64, usize)> {
    let first = spans.first().map(|span| (span.extent.low, span.index));
    let last = spans.last().map(|span| (span.extent.high, span.index));
    let centers = spans.iter().map(|span| (span.extent.middle(), span.index));
    first.into_iter().chain(centers).chain(last).collect()
}

/// As much of the initial state as an outline needs, painted afresh from the case.
pub fn initial_fractions(case: &Case) -> Result<Snapshot> {
    let names: Vec<_> = Scene::new(case).alpha_fields().collect();
    if let Some(tiling) = case.tiling() {
        return in_leaves(case, tiling, names);
    }
    Snapshot::check_memory(&case.grid, names.len(), Precision::F32)?;
    let mut snapshot = Snapshot::new(case.grid, names, Precision::F32);
    for (first, count) in pieces(case.grid.cell_count()) {
        paint(
            case,
            (first..first + count).map(|number| case.grid.cell(number)),
            &mut snapshot,
            first,
        )?;
    }
    Ok(snapshot)
}

/// The finest grid may be far too large to paint.
fn in_leaves(case: &Case, tiling: Tiling, names: Vec<String>) -> Result<Snapshot> {
    let tree = Arc::new(Tree::new(&case.splits_at_edges(tiling)?));
    let (mut snapshot, mut first) =
        (Snapshot::refined(case.output_grid(), tree.clone(), names, Precision::F32)?, 0);
    let levels: Vec<_> =
        (0..=tiling.levels).rev().map(|coarsening| case.coarsened(coarsening)).collect();
    for &leaf in &tree.leaves {
        paint(&levels[leaf.level], all_cells(tiling.region(leaf)), &mut snapshot, first)?;
        first += tiling.cell_count(leaf);
    }
    Ok(snapshot)
}

fn paint(
    case: &Case,
    cells: impl Iterator<Item = [usize; 3]>,
    into: &mut Snapshot,
    first: usize,
) -> Result<()> {
    let (mut columns, mut parts) = (vec![Vec::new(); into.names().len()], Vec::new());
    for cell in cells {
        case.paint(cell, &mut parts)?;
        for (fluid, column) in (1..).zip(&mut columns) {
            column.push(parts.iter().map(|(share, point)| share * point.0[fluid].alpha).sum());
        }
    }
    columns.iter().enumerate().for_each(|(field, column)| into.write(field, first, column));
    Ok(())
}
