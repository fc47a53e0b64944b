//! The shapes of regions, sources and bodies, and how each meets a point, a line and a subcell.

use super::facets::Facets;
use crate::case::expression::{Expression, Range};
use crate::grid::Grid;
use std::sync::Arc;

/// A share of a cell below this is rounding, or the error of finding an edge.
pub const SLIVER: f64 = 1e-9;

/// A box of cells, by its range of indices along each axis.
pub type CellBox = [std::ops::Range<usize>; 3];

/// Bisections that find where a condition changes along a line: to about 1e-13 of a cell, so that
/// mirrored cells agree to rounding.
const BISECTIONS: usize = 40;

/// A condition is sampled in this many steps along a line through a cell, by dimension.
const SAMPLES: [usize; 3] = [256, 16, 4];

/// Axes that the case does not have are unbounded in a box, and ignored by a sphere.
#[derive(Debug, Clone)]
pub enum Shape {
    All,
    Box([Range; 3]),
    Sphere {
        center: Vec<f64>,
        radius: f64,
    },
    Where(Expression),
    /// A polygon or a mesh.
    Facets(Arc<Facets>),
    /// What lies in both.
    Both(Box<[Shape; 2]>),
}

/// A cell, or a part of one between the edges of boxes.
#[derive(Debug, Clone, Copy)]
pub struct Subcell {
    pub extent: [Range; 3],
    /// How near to a face an edge counts as lying on it.
    pub slack: [f64; 3],
    pub dims: usize,
}

impl Subcell {
    pub fn of(grid: &Grid, cell: [usize; 3]) -> Self {
        Self::around(grid, &cell.map(|index| index..index + 1))
    }

    pub fn around(grid: &Grid, cells: &CellBox) -> Self {
        let extent = [0, 1, 2].map(|axis| Range {
            low: grid.face(axis, cells[axis].start),
            high: grid.face(axis, cells[axis].end),
        });
        let slack = [0, 1, 2].map(|axis| {
            let reach = grid.lower[axis].abs().max(grid.upper[axis].abs());
            (SLIVER * grid.spacing(axis)).max(8.0 * f64::EPSILON * reach)
        });
        Self { extent, slack, dims: grid.dims }
    }

    /// Its extent without the slack. A shape that covers this counts as covering the subcell.
    fn core(&self, axis: usize) -> Range {
        let extent = self.extent[axis];
        let slack = self.slack[axis].min(0.25 * extent.width());
        Range { low: extent.low + slack, high: extent.high - slack }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Cover {
    Outside,
    Inside,
    /// A flat side crosses the subcell at this coordinate of this axis.
    Edge(usize, f64),
    /// A curved side may cross it.
    Curve,
}

impl Shape {
    /// `None` where a condition is undefined.
    pub fn contains(&self, position: [f64; 3]) -> Option<bool> {
        match self {
            Self::All => Some(true),
            Self::Box(sides) => {
                Some(sides.iter().zip(position).all(|(side, at)| side.contains(at)))
            }
            Self::Sphere { center, radius } => {
                Some(squared_distance(center, position) <= radius * radius)
            }
            Self::Where(condition) => Some(condition.at(position))
                .filter(|truth| !truth.is_nan())
                .map(|truth| truth == 1.0),
            Self::Facets(facets) => Some(facets.contains(position)),
            Self::Both(pair) => Some(pair[0].contains(position)? && pair[1].contains(position)?),
        }
    }

    pub fn cover(&self, subcell: &Subcell) -> Cover {
        match self {
            Self::All => Cover::Inside,
            Self::Box(sides) => {
                let mut cover = Cover::Inside;
                for (axis, side) in sides.iter().enumerate().take(subcell.dims) {
                    let core = subcell.core(axis);
                    if side.high <= core.low || side.low >= core.high {
                        return Cover::Outside;
                    } else if side.low > core.low {
                        cover = Cover::Edge(axis, side.low);
                    } else if side.high < core.high {
                        cover = Cover::Edge(axis, side.high);
                    }
                }
                cover
            }
            Self::Sphere { center, radius } => {
                let (mut nearest, mut farthest) = (0.0, 0.0);
                for (axis, center) in center.iter().enumerate() {
                    let core = subcell.core(axis);
                    let (below, above) = (center - core.low, core.high - center);
                    nearest += below.min(above).min(0.0).powi(2);
                    farthest += below.max(above).powi(2);
                }
                match radius * radius {
                    squared if nearest >= squared => Cover::Outside,
                    squared if farthest <= squared => Cover::Inside,
                    _ => Cover::Curve,
                }
            }
            Self::Where(condition) => {
                match condition.over([0, 1, 2].map(|axis| subcell.core(axis))) {
                    Range { low: 1.0, .. } => Cover::Inside,
                    Range { high: 0.0, .. } => Cover::Outside,
                    _ => Cover::Curve,
                }
            }
            Self::Facets(facets) => {
                let core = [0, 1, 2].map(|axis| subcell.core(axis));
                match facets.may_cross(core) {
                    true => Cover::Curve,
                    false if facets.contains(core.map(Range::middle)) => Cover::Inside,
                    false => Cover::Outside,
                }
            }
            Self::Both(pair) => match pair.each_ref().map(|shape| shape.cover(subcell)) {
                [Cover::Outside, _] | [_, Cover::Outside] => Cover::Outside,
                [edge @ Cover::Edge(..), _] | [_, edge @ Cover::Edge(..)] => edge,
                [Cover::Inside, other] | [other, _] => other,
            },
        }
    }

    /// A box that holds all of its cells. It is empty if the shape misses the grid.
    pub fn bounds(&self, grid: &Grid) -> CellBox {
        let mut cells = grid.cells.map(|count| 0..count);
        for (axis, is_high) in (0..grid.dims).flat_map(|axis| [(axis, false), (axis, true)]) {
            let mut layers = cells[axis].len().next_power_of_two();
            while layers > 0 && !cells.iter().any(std::ops::Range::is_empty) {
                let (mut slab, std::ops::Range { start, end }) =
                    (cells.clone(), cells[axis].clone());
                let cut =
                    if is_high { end - layers.min(end - start) } else { (start + layers).min(end) };
                let [outer, rest] =
                    if is_high { [cut..end, start..cut] } else { [start..cut, cut..end] };
                slab[axis] = outer;
                match self.cover(&Subcell::around(grid, &slab)) {
                    Cover::Outside => cells[axis] = rest,
                    _ => layers /= 2,
                }
            }
        }
        cells
    }

    /// Adds the coordinates at which a curved side crosses the line through `point` along `axis`
    /// within `subcell`. Without `precise`, only their number is right.
    pub fn crossings(
        &self,
        subcell: &Subcell,
        (axis, mut point): (usize, [f64; 3]),
        precise: bool,
        found: &mut Vec<f64>,
    ) {
        let core = subcell.core(axis);
        match self {
            Self::All | Self::Box(_) => {}
            Self::Facets(facets) => found.extend(facets.hits(point, axis, core).map(|(at, _)| at)),
            Self::Both(pair) => {
                pair.iter()
                    .for_each(|shape| shape.crossings(subcell, (axis, point), precise, found));
            }
            Self::Sphere { center, radius } => {
                point[axis] = center[axis];
                let half_chord = (radius * radius - squared_distance(center, point)).sqrt();
                let ends = [center[axis] - half_chord, center[axis] + half_chord];
                found.extend(ends.into_iter().filter(|&end| core.contains(end)));
            }
            Self::Where(_) => {
                let mut is_inside = |coordinate| {
                    point[axis] = coordinate;
                    self.contains(point)
                };
                let samples = SAMPLES[subcell.dims - 1];
                let (mut last, mut was_inside) = (core.low, is_inside(core.low));
                for sample in 1..=samples {
                    let next = core.low + core.width() * sample as f64 / samples as f64;
                    let is_next_inside = is_inside(next);
                    if is_next_inside != was_inside {
                        let mut bracket = Range { low: last, high: next };
                        for _ in 0..if precise { BISECTIONS } else { 0 } {
                            let middle = bracket.middle();
                            *if is_inside(middle) == was_inside {
                                &mut bracket.low
                            } else {
                                &mut bracket.high
                            } = middle;
                        }
                        found.push(bracket.middle());
                    }
                    (last, was_inside) = (next, is_next_inside);
                }
            }
        }
    }
}

fn squared_distance(center: &[f64], position: [f64; 3]) -> f64 {
    center.iter().zip(position).map(|(center, at)| (at - center).powi(2)).sum()
}

/// Cut across the axis with the most cells. `None` for one cell.
pub fn halves(cells: &CellBox) -> Option<[CellBox; 2]> {
    let axis =
        (0..3).max_by_key(|&axis| cells[axis].len()).filter(|&axis| cells[axis].len() > 1)?;
    let ([mut low, mut high], middle) =
        ([cells.clone(), cells.clone()], cells[axis].start + cells[axis].len() / 2);
    (low[axis].end, high[axis].start) = (middle, middle);
    Some([low, high])
}
