//! The values of sources and walls, for the terms of a host backend. `gpu/glue.rs` writes their WGSL.

use crate::case::Case;
use crate::case::expression::{Expression, LANES};
use crate::case::initial::value::Value;
use crate::case::sides::{Side, Values};
use crate::error::Result;
use crate::grid::Grid;
use crate::mesh::block::{Block, Region, cells_in};
use std::sync::Arc;
use twofluid_physics::operators::term::Input;

/// A number for each cell in a box of the grid, and zero outside it.
#[derive(Default)]
pub struct Table {
    pub cells: Region,
    /// With x fastest. Empty if all are one.
    pub values: Vec<f32>,
}

impl Table {
    fn has_row(&self, [_, j, k]: [isize; 3]) -> bool {
        self.cells[1].contains(&(j as usize)) && self.cells[2].contains(&(k as usize))
    }

    /// In a row that it has.
    fn at(&self, cell: [isize; 3]) -> f64 {
        let [i, j, k] =
            [0, 1, 2].map(|axis| (cell[axis] as usize).wrapping_sub(self.cells[axis].start));
        match i < self.cells[0].len() {
            true => self
                .values
                .get(i + self.cells[0].len() * (j + self.cells[1].len() * k))
                .map_or(1.0, |&value| value.into()),
            false => 0.0,
        }
    }
}

/// One value of one source: its weights times a factor that may vary in time.
struct Weighted {
    input: Input,
    weights: Table,
    factor: Expression,
}

pub struct Inputs {
    grid: Grid,
    sides: Arc<[Side]>,
    sources: Vec<Weighted>,
}

/// The `no-slip` sides whose faces need a table of their patches, by number.
pub fn patched_walls(sides: &[Side]) -> impl Iterator<Item = usize> {
    (0..sides.len()).filter(|&number| sides[number].has_patches() && sides[number].wall().is_some())
}

impl Inputs {
    /// For one rank's cells. On the self-test's own grid the sources have no cells.
    pub fn new(case: &Case, own: &Block) -> Result<Self> {
        let mut sources = Vec::new();
        for source in case.sources.iter() {
            let cells =
                own.clip(&source.cells).filter(|_| own.grid == case.grid).unwrap_or_default();
            let cells = [0, 1, 2].map(|axis| {
                own.origin[axis] + cells[axis].start..own.origin[axis] + cells[axis].end
            });
            for (input, value) in &source.values {
                let values = if source.is_even(value) {
                    Ok(Vec::new())
                } else {
                    source.weights(value, &case.grid, &cells)
                };
                let weights = Table {
                    values: values.map_err(|problem| case.explain(problem))?,
                    cells: cells.clone(),
                };
                let [_, factor] = value.expression.separated();
                sources.push(Weighted { input: *input, weights, factor });
            }
        }
        Ok(Self { grid: own.grid, sides: case.sides.clone(), sources })
    }

    /// Each source's weights, and then the number of the condition at each face of [`patched_walls`].
    pub fn for_each_table(&self, mut take: impl FnMut(&Table)) {
        self.sources.iter().for_each(|source| take(&source.weights));
        for side in patched_walls(&self.sides).map(|number| &self.sides[number]) {
            let cells = side.cells(&self.grid);
            let values = cells_in(&cells)
                .map(|cell| side.number_at(self.grid.position(cell)) as f32)
                .collect();
            take(&Table { cells, values });
        }
    }

    pub fn has_source_in_row(&self, cell: [isize; 3]) -> bool {
        self.sources.iter().any(|source| source.weights.has_row(cell))
    }

    /// In so many cells from `first` on along x. `times` are the stage's, and the middle of the step.
    pub fn read(
        &self,
        input: Input,
        first: [isize; 3],
        count: usize,
        times: [f64; 2],
    ) -> [f64; LANES] {
        let (mut values, cell) =
            ([0.0; LANES], |lane: usize| [first[0] + lane as isize, first[1], first[2]]);
        if let Input::IsNoSlip(side) | Input::WallVelocity(side, _) | Input::WallTemperature(side) =
            input
        {
            for lane in 0..count {
                // All cells of a row have the same face on a side across x.
                values[lane] = if lane > 0 && side < 2 {
                    values[0]
                } else {
                    self.wall(input, &self.sides[side], cell(lane), times[0])
                };
            }
            return values;
        }
        let meets = |columns: &std::ops::Range<usize>| {
            first[0] < columns.end as isize && cell(count)[0] > columns.start as isize
        };
        for Weighted { weights, factor, .. } in
            self.sources.iter().filter(|source| source.input == input)
        {
            if weights.has_row(first) && meets(&weights.cells[0]) {
                let (position, spacing) = (
                    crate::mesh::block::center(&self.grid, [0, first[1], first[2]]),
                    self.grid.spacing(0),
                );
                let xs = std::array::from_fn(|lane| {
                    self.grid.lower[0] + (cell(lane)[0] as f64 + 0.5) * spacing
                });
                let factors = factor.along(&xs, position, times[1]);
                for (lane, value) in values.iter_mut().enumerate().take(count) {
                    let weight = weights.at(cell(lane));
                    *value += if weight == 0.0 { 0.0 } else { weight * factors[lane] };
                }
            }
        }
        values
    }

    fn wall(&self, input: Input, side: &Side, cell: [isize; 3], time: f64) -> f64 {
        let cell =
            [0, 1, 2].map(|axis| (cell[axis].max(0) as usize).min(self.grid.cells[axis] - 1));
        let face = side.face(self.grid.position(cell));
        let Values::Wall { velocity, temperature } = &side.conditions[side.number_at(face)].values
        else {
            return 0.0;
        };
        let at =
            |value: Option<&Value>| value.map_or(0.0, |value| value.expression.at_time(face, time));
        match input {
            Input::WallVelocity(_, axis) => at(velocity.get(axis)),
            Input::WallTemperature(_) => at(temperature.as_ref()),
            _ => 1.0,
        }
    }
}
