//! The planes that pictures show, mirrored at symmetry boundaries and reduced to a drawable size.

use super::quantity::Source;
use super::scene::{Scene, reflected};
use super::schlieren::seen_through;
use crate::grid::AXIS_NAMES;
use crate::output::draw::{Interval, Raster, Solid, Span};
use std::ops::Range;

/// More cells than this along an axis are averaged in groups, to bound a picture's memory.
pub const MAX_SAMPLES: usize = 2400;

/// A short axis may be drawn stretched, so it keeps this many if it has them.
const MIN_SAMPLES: usize = 200;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Depth {
    /// The layer of cells with this index.
    At(usize),
    /// A schlieren through all layers in the window.
    Through,
}

pub struct Slice {
    /// Across, and up.
    pub axes: [usize; 2],
    pub depth: Depth,
}

impl Scene {
    /// In 3D they pass through the middle of the window, which is the symmetry plane if there is one.
    pub(super) fn planes(&self) -> Vec<Slice> {
        let slice = |(axes, normal): ([usize; 2], usize)| {
            let middle = self.window[normal].middle();
            let layer = self.cells_within(normal, Interval::new(middle, middle)).start;
            Slice { axes, depth: Depth::At(layer) }
        };
        let count = [0, 0, 1, 3][self.grid.dims];
        [([0, 1], 2), ([0, 2], 1), ([2, 1], 0)].into_iter().take(count).map(slice).collect()
    }
}

impl Slice {
    pub fn normal(&self) -> usize {
        3 - self.axes[0] - self.axes[1]
    }

    pub fn caption(&self, scene: &Scene) -> String {
        let (name, window) = (AXIS_NAMES[self.normal()], scene.window[self.normal()]);
        // The middle of a symmetric window is zero but for rounding.
        let middle = Some(window.middle()).filter(|middle| middle.abs() > 1e-9 * window.length());
        match self.depth {
            _ if scene.grid.dims < 3 => String::new(),
            Depth::At(_) => {
                format!("{name} = {}", scene.units.length().amount(middle.unwrap_or(0.0), 4))
            }
            Depth::Through => format!("integrated along {name}"),
        }
    }

    /// Whether a point of the plane, or its mirror image, lies within a body.
    pub fn solid(&self, scene: &Scene) -> Option<Solid> {
        let (bodies, Depth::At(layer)) = (scene.bodies.clone()?, self.depth) else { return None };
        let (axes, mirrors, grid) =
            (self.axes, self.axes.map(|axis| scene.mirror(axis)), scene.grid);
        let depth = [grid.center(self.normal(), layer); 3];
        Some(Box::new(move |point| {
            let mut position = depth;
            for ((axis, at), mirror) in axes.into_iter().zip(point).zip(mirrors) {
                let (lower, upper, inset) =
                    (grid.lower[axis], grid.upper[axis], 1e-3 * grid.spacing(axis));
                let at = mirror
                    .filter(|_| !(lower..=upper).contains(&at))
                    .map_or(at, |mirror| 2.0 * mirror - at);
                position[axis] = at.clamp(lower + inset, upper - inset);
            }
            bodies.contains(position)
        }))
    }

    /// The values in the window, and their range before any averaging.
    pub fn sample(&self, scene: &Scene, source: &Source) -> (Raster, Interval) {
        let mut cells = [0, 1, 2].map(|axis| scene.cells_within(axis, scene.window[axis]));
        if let Depth::At(layer) = self.depth {
            cells[self.normal()] = layer..layer + 1;
        }
        let mut groups = cells.clone().map(|cells| cells.len().div_ceil(MAX_SAMPLES));
        // Pixels are square, so the other axis needs no finer groups than the one that was cut down.
        let length = |axis: usize| {
            if groups[axis] > 1 { groups[axis] as f64 * scene.grid.spacing(axis) } else { 0.0 }
        };
        let longest = length(self.axes[0]).max(length(self.axes[1]));
        for axis in self.axes {
            let alike = (longest / scene.grid.spacing(axis)).round() as usize;
            groups[axis] = groups[axis].max(alike.min(cells[axis].len() / MIN_SAMPLES));
        }
        groups[self.normal()] = cells[self.normal()].len();
        let [columns, rows] = self.axes.map(|axis| cells[axis].len().div_ceil(groups[axis]));
        let spans = self.axes.map(|axis| {
            let sign = source.quantity.mirror_sign(axis, scene.grid.dims);
            spans(scene, axis, cells[axis].clone(), groups[axis], sign)
        });
        let mut raster = Raster::new([columns, rows], spans, source.precision());

        // Along each axis, each cell's column and its share of its group.
        let places = [0, 1, 2].map(|axis| -> Vec<(usize, f64)> {
            let (count, group) = (cells[axis].len(), groups[axis]);
            let size = |index: usize| group.min(count - index * group) as f64;
            let column = |index: usize| if axis == self.axes[0] { index } else { 0 };
            (0..count).map(|i| (column(i / group), 1.0 / size(i / group))).collect()
        });
        let (up, mut range) = (self.axes[1], Interval::EMPTY);
        for row in 0..rows {
            let mut offsets = cells.clone().map(|cells| 0..cells.len());
            offsets[up] = row * groups[up]..offsets[up].end.min((row + 1) * groups[up]);
            let mut means = vec![0.0; columns];
            for (j, k) in offsets[2].clone().flat_map(|k| offsets[1].clone().map(move |j| (j, k))) {
                let first = [cells[0].start, cells[1].start + j, cells[2].start + k];
                let (values, found) = self.along(source, first, cells[0].len());
                let (before, weight) = (places[2][k].0, places[1][j].1 * places[2][k].1);
                if self.axes[0] == 0 && groups[0] == 1 {
                    means.iter_mut().zip(values).for_each(|(mean, value)| *mean += value * weight);
                } else {
                    for (value, (column, share)) in values.iter().zip(&places[0]) {
                        means[before + column] += value * weight * share;
                    }
                }
                range = range.union(found);
            }
            if self.depth == Depth::Through {
                means.iter_mut().for_each(|mean| *mean = seen_through(*mean));
            }
            raster.extend(&means);
        }
        (raster, range)
    }

    /// The values in consecutive cells of one row, and the range of those that no body holds.
    fn along(&self, source: &Source, first: [usize; 3], length: usize) -> (Vec<f64>, Interval) {
        let (mut values, solid) = (source.along(first, length), source.solid(first, length));
        let in_fluid = values.iter().enumerate().filter(|&(i, _)| solid.get(i) != Some(&true));
        let range = Interval::of(in_fluid.map(|(_, &value)| value));
        // No light passes a body.
        if self.depth == Depth::Through {
            let hidden = values.iter_mut().zip(solid).filter(|(_, is_solid)| *is_solid);
            hidden.for_each(|(value, _)| *value = 0.0);
        }
        (values, range)
    }
}

/// In rising order, mirror images included.
fn spans(scene: &Scene, axis: usize, cells: Range<usize>, group: usize, sign: f64) -> Vec<Span> {
    let mut spans = Vec::new();
    for (index, first) in cells.clone().step_by(group).enumerate() {
        let [low, high] = [first, cells.end.min(first + group)].map(|i| scene.grid.face(axis, i));
        let extent = Interval::new(low, high);
        spans.push(Span { extent, index, sign: 1.0 });
        spans.extend(scene.mirror(axis).map(|at| Span {
            extent: reflected(extent, at),
            index,
            sign,
        }));
    }
    spans.sort_by(|a, b| a.extent.low.total_cmp(&b.extent.low));
    spans
}
