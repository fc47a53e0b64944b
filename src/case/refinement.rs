//! What a case asks of adaptive refinement. Its own grid is then the finest.

use super::definition::Case;
use super::expression::Range;
use super::initial::Painting;
use super::sources::Source;
use crate::grid::{Boundary, Grid};
use crate::tree::Tiling;

impl Case {
    pub(crate) fn tiling(&self) -> Option<Tiling> {
        let is_periodic = self.boundaries.map(|[low, _]| low == Boundary::Periodic);
        Some(Tiling::new(self.grid, self.refinement.as_ref()?.levels, is_periodic))
    }

    /// The uniform grid of pictures, `csv` and `npz`.
    pub(crate) fn output_grid(&self) -> Grid {
        self.grid.coarsened(self.output.coarsening)
    }

    /// "800x200 cells", or the same for the coarsest grid with its levels.
    pub(crate) fn size_text(&self) -> String {
        match self.tiling() {
            None => format!("{} cells", self.grid.size_text()),
            Some(tiling @ Tiling { levels, .. }) => format!(
                "{} cells with {levels} finer level{}, up to {}",
                tiling.grid(0).size_text(),
                if levels == 1 { "" } else { "s" },
                self.grid.size_text()
            ),
        }
    }

    /// The pressures and the greatest speed: at evenly spread cells, in each uniform region, and from the sides.
    pub(crate) fn initial_scales(&self) -> (Range, f64) {
        let states = self.initial_and_fed_states();
        let pressures = states.iter().map(|point| Range::point(point.pressure()));
        let speeds = states.iter().flat_map(|point| point.velocity().map(f64::abs));
        (pressures.reduce(Range::join).unwrap_or(Range::point(0.0)), speeds.fold(0.0, f64::max))
    }

    /// The case on a uniform grid whose spacing is doubled so many times. It has no bodies, since those
    /// lie on the finest.
    pub(crate) fn coarsened(&self, coarsening: usize) -> Self {
        let grid = self.grid.coarsened(coarsening);
        let source = |source: &Source| Source {
            cells: source
                .cells
                .clone()
                .map(|own| own.start >> coarsening..own.end.div_ceil(1 << coarsening)),
            ..source.clone()
        };
        Self {
            grid,
            painting: Painting::new(grid, self.painting.regions().into()),
            sources: self.sources.iter().map(source).collect(),
            bodies: None,
            refinement: None,
            ..self.clone()
        }
    }
}
