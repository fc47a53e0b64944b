//! The speed of a shock or an interface along a row of cells, fitted to its track.

use crate::error::Result;
use crate::grid::Grid;
use crate::simulation::Simulation;
use std::ops::RangeInclusive;
use twofluid_physics::point::Observed;

/// The line along x of a 2D grid that is watched.
#[derive(Clone, Copy)]
pub enum Row {
    Bottom,
    Top,
    /// The row at this y.
    At(f64),
}

impl Row {
    pub fn observe(self, simulation: &mut Simulation) -> Result<Vec<Observed>> {
        let grid = simulation.case().grid;
        let j = match self {
            Self::Bottom => 0,
            Self::Top => grid.cells[1] - 1,
            Self::At(y) => {
                (((y - grid.lower[1]) / grid.spacing(1)) as usize).min(grid.cells[1] - 1)
            }
        };
        simulation.observe(&(0..grid.cells[0]).map(|i| grid.number([i, j, 0])).collect::<Vec<_>>())
    }
}

#[derive(Clone, Copy)]
pub enum Outermost {
    Leftmost,
    Rightmost,
}

/// The outermost place on a row at which a quantity crosses a level.
pub struct Front {
    pub row: Row,
    pub quantity: fn(&Observed) -> f64,
    pub level: f64,
    pub outermost: Outermost,
}

impl Front {
    /// Interpolated between the centres of the cells on either side.
    pub fn locate(&self, grid: &Grid, row: &[Observed]) -> Option<f64> {
        let excess = |cell: usize| (self.quantity)(&row[cell]) - self.level;
        let mut crossings = (1..row.len()).filter(|&i| (excess(i - 1) < 0.0) != (excess(i) < 0.0));
        let cell = match self.outermost {
            Outermost::Leftmost => crossings.next(),
            Outermost::Rightmost => crossings.next_back(),
        }?;
        let share = excess(cell) / (excess(cell) - excess(cell - 1));
        Some(grid.center(0, cell) - share * grid.spacing(0))
    }
}

/// Where a front has been within a window of time.
pub struct Track {
    front: Front,
    window: RangeInclusive<f64>,
    points: Vec<(f64, f64)>,
}

impl Track {
    pub fn new(front: Front, window: RangeInclusive<f64>) -> Self {
        Self { front, window, points: Vec::new() }
    }

    pub fn record(&mut self, simulation: &mut Simulation) -> Result<()> {
        let time = simulation.time();
        if self.window.contains(&time) {
            let row = self.front.row.observe(simulation)?;
            self.points.extend(self.front.locate(&simulation.case().grid, &row).map(|x| (time, x)));
        }
        Ok(())
    }

    /// Along x. NaN if the front was seen less than twice.
    pub fn velocity(&self) -> f64 {
        slope(&self.points)
    }

    /// Times and positions.
    pub fn points(&self) -> &[(f64, f64)] {
        &self.points
    }
}

/// That of the least-squares line.
pub fn slope(points: &[(f64, f64)]) -> f64 {
    let mean = |of: &dyn Fn(f64, f64) -> f64| {
        points.iter().map(|&(t, x)| of(t, x)).sum::<f64>() / points.len() as f64
    };
    let (time, position) = (mean(&|t, _| t), mean(&|_, x| x));
    mean(&|t, x| (t - time) * (x - position)) / mean(&|t, _| (t - time).powi(2))
}
