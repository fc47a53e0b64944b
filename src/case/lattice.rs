//! Which cells stand for a grid that is too large to look at whole.

use super::initial::Painting;
use super::initial::shape::CellBox;
use super::initial::state::State;
use crate::grid::Grid;
use twofluid_physics::point::Point;

/// The most samples along an axis, by how many axes are sampled.
pub const OVER_THE_DOMAIN: [usize; 3] = [4096, 128, 32];
pub const OVER_A_SIDE: [usize; 3] = [1, 4096, 256];

/// Evenly spread, with the first and the last.
pub fn indices(count: usize, most: usize) -> Vec<usize> {
    let gaps = count.min(most) - 1;
    (0..=gaps).map(|n| (n * (count - 1) + gaps / 2) / gaps.max(1)).collect()
}

/// The indices of the samples along each axis of the whole domain.
pub fn over_domain(grid: &Grid) -> [Vec<usize>; 3] {
    grid.cells.map(|count| indices(count, OVER_THE_DOMAIN[grid.dims - 1]))
}

/// The cells with these indices, with x fastest.
pub fn cells([columns, rows, layers]: &[Vec<usize>; 3]) -> impl Iterator<Item = [usize; 3]> {
    layers
        .iter()
        .flat_map(move |&k| rows.iter().flat_map(move |&j| columns.iter().map(move |&i| [i, j, k])))
}

/// The initial state at evenly spread cells, and in each uniform region, however small.
pub fn states(painting: &Painting, grid: &Grid) -> Vec<Point> {
    let uniform = painting.regions().iter().filter_map(|region| match &*region.state {
        State::Uniform(point) => Some(point.clone()),
        _ => None,
    });
    cells(&over_domain(grid))
        .filter_map(|cell| painting.state_at(grid.position(cell)))
        .chain(uniform)
        .collect()
}

/// Every cell of a box, with x fastest.
pub fn all_cells([columns, rows, layers]: CellBox) -> impl Iterator<Item = [usize; 3]> {
    layers.flat_map(move |k| {
        let columns = columns.clone();
        rows.clone().flat_map(move |j| columns.clone().map(move |i| [i, j, k]))
    })
}
