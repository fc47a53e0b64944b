//! One body, and the cells that it meets.

use crate::case::initial::shape::{CellBox, Cover, Shape, Subcell, halves};
use crate::case::problem::{Checked, Key};
use crate::case::vector::{along, moved};
use crate::grid::Grid;

/// A centre within this share of a cell of the surface is solid, so that rounding breaks no symmetry.
const ON_SURFACE: f64 = 1e-7;

#[derive(Debug, Clone)]
pub struct Body {
    pub key: Key,
    pub name: String,
    pub shape: Shape,
    pub is_no_slip: bool,
}

#[derive(Default)]
pub struct Footprint {
    /// The cells whose centres it holds.
    pub solid: Vec<CellBox>,
    /// The cells that its surface crosses.
    pub cut: Vec<[usize; 3]>,
}

impl Body {
    /// `None` where a condition is undefined.
    pub fn holds(&self, grid: &Grid, cell: [usize; 3]) -> Option<bool> {
        let center = grid.position(cell);
        let nudged = |n: usize| {
            moved(center, along(n / 2), [-ON_SURFACE, ON_SURFACE][n % 2] * grid.spacing(n / 2))
        };
        Some(
            self.shape.contains(center)?
                || (0..2 * grid.dims).any(|n| self.shape.contains(nudged(n)) == Some(true)),
        )
    }

    /// Halves the grid only where the surface is, so the work grows with the surface's cells.
    pub fn footprint(&self, grid: &Grid) -> Checked<Footprint> {
        let (mut found, mut open) = (Footprint::default(), vec![grid.cells.map(|count| 0..count)]);
        let mut crossings = Vec::new();
        while let Some(cells) = open.pop() {
            let subcell = Subcell::around(grid, &cells);
            match (self.shape.cover(&subcell), halves(&cells)) {
                (Cover::Outside, _) => {}
                (Cover::Inside, _) => found.solid.push(cells),
                (_, Some(halves)) => open.extend(halves),
                (cover, None) => {
                    let cell = cells.clone().map(|range| range.start);
                    let is_solid = self.holds(grid, cell).ok_or_else(|| {
                        let why = "it is not a number (NaN). Guard roots and logarithms, as in `x > 0 and log(x) < y`.";
                        self.key.child("condition").problem(why).at(&grid.describe(cell))
                    })?;
                    crossings.clear();
                    for axis in 0..grid.dims {
                        self.shape.crossings(
                            &subcell,
                            (axis, grid.position(cell)),
                            false,
                            &mut crossings,
                        );
                    }
                    found.cut.extend(
                        (is_solid || cover != Cover::Curve || !crossings.is_empty())
                            .then_some(cell),
                    );
                    found.solid.extend(is_solid.then_some(cells));
                }
            }
        }
        Ok(found)
    }
}
