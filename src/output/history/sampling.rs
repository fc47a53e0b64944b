//! Which cells the probes and lines look at.

use crate::case::Case;
use crate::grid::Grid;

/// More points than a diagram has pixels, and few enough to keep every sample in memory.
const MAX_POINTS: usize = 1000;

/// The cells whose fields go into each [`Sample`](super::Sample).
#[derive(Debug, Clone)]
pub struct Sampling {
    cells: Vec<usize>,
}

impl Sampling {
    pub fn new(case: &Case) -> Self {
        let probes = case.output.probes.iter().map(|probe| cell_at(&case.grid, probe.position));
        Self { cells: probes.chain(paths(case).into_iter().flat_map(|path| path.cells)).collect() }
    }

    /// Cell numbers, in no order and perhaps repeated: the probes', and then each line's.
    pub fn cells(&self) -> &[usize] {
        &self.cells
    }
}

/// Evenly spaced points along a line, one for each cell that it crosses on its longest axis.
pub struct LinePath {
    /// None for the whole of a 1D tube.
    pub name: Option<String>,
    pub dims: usize,
    pub ends: [[f64; 3]; 2],
    pub cells: Vec<usize>,
}

impl LinePath {
    fn new(grid: &Grid, name: Option<&str>, ends: [[f64; 3]; 2]) -> Self {
        let crossed = |axis: usize| (ends[1][axis] - ends[0][axis]).abs() / grid.spacing(axis);
        let count =
            ((0..grid.dims).map(crossed).fold(1.0, f64::max).round() as usize).min(MAX_POINTS);
        let cell = |index| cell_at(grid, ends_between(ends, (index as f64 + 0.5) / count as f64));
        Self {
            name: name.map(String::from),
            dims: grid.dims,
            ends,
            cells: (0..count).map(cell).collect(),
        }
    }

    /// Each point's share of the way along.
    fn shares(&self) -> impl Iterator<Item = f64> {
        (0..self.cells.len()).map(|index| (index as f64 + 0.5) / self.cells.len() as f64)
    }

    pub fn coordinates(&self, axis: usize) -> Vec<f64> {
        self.shares().map(|share| ends_between(self.ends, share)[axis]).collect()
    }

    /// How far the line goes along an axis.
    pub fn reach(&self, axis: usize) -> f64 {
        (self.ends[1][axis] - self.ends[0][axis]).abs()
    }

    pub fn length(&self) -> f64 {
        (0..self.dims).map(|axis| self.reach(axis)).fold(0.0, f64::hypot)
    }

    pub fn distances(&self) -> Vec<f64> {
        self.shares().map(|share| share * self.length()).collect()
    }
}

pub fn paths(case: &Case) -> Vec<LinePath> {
    let grid = &case.grid;
    let tube = (grid.dims == 1).then(|| LinePath::new(grid, None, [grid.lower, grid.upper]));
    let lines = case.output.lines.iter();
    let lines = lines.map(|line| LinePath::new(grid, Some(&line.name), [line.from, line.to]));
    tube.into_iter().chain(lines).collect()
}

fn ends_between([from, to]: [[f64; 3]; 2], share: f64) -> [f64; 3] {
    std::array::from_fn(|axis| from[axis] + share * (to[axis] - from[axis]))
}

/// A point on a face belongs to the cell above it, whichever way its coordinate was rounded.
fn cell_at(grid: &Grid, position: [f64; 3]) -> usize {
    grid.number(std::array::from_fn(|axis| {
        let index = (position[axis] - grid.lower[axis]) / grid.spacing(axis) + 1e-6;
        (index as usize).min(grid.cells[axis] - 1)
    }))
}
