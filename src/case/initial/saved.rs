//! A state from saved fields, on any grid. Each of the case's cells takes the mean of the file's
//! cells, weighted by the volume that they share. So each fluid's mass is conserved.

use super::arrays::MISSING;
use super::shape::SLIVER;
use super::state::{Sampled, State};
use crate::case::expression::Range;
use crate::case::problem::{Checked, Key, Problem, Step, excerpt};
use crate::grid::{AXIS_NAMES, Grid};
use std::sync::Arc;
use twofluid_physics::point::Point;

#[derive(Debug)]
pub struct Saved {
    pub key: Key,
    /// As the case names it.
    pub file: String,
    /// The case's.
    pub grid: Grid,
    /// Those of the file's cells, along each axis.
    pub faces: [Vec<f64>; 3],
    /// On a grid whose coordinates count the file's cells.
    pub cells: Arc<State>,
}

impl Saved {
    fn index(&self, axis: usize, at: f64) -> usize {
        let faces = &self.faces[axis];
        faces.partition_point(|&face| face <= at).clamp(1, faces.len() - 1) - 1
    }

    fn point(&self, cell: [usize; 3]) -> Checked<Point> {
        self.cells.at(cell.map(|index| index as f64 + 0.5)).map_err(|Problem { key, message }| {
            let field = match &key.0[..] {
                [_, Step::Name(name)] => format!("the field `{}` of ", excerpt(name)),
                _ => String::new(),
            };
            let center = |axis: usize| {
                0.5 * (self.faces[axis][cell[axis]] + self.faces[axis][cell[axis] + 1])
            };
            let place: Vec<_> = (0..self.grid.dims)
                .map(|axis| format!("{} = {:.5e}", AXIS_NAMES[axis], center(axis)))
                .collect();
            let file = excerpt(&self.file);
            self.key.problem(match message.as_str() {
                MISSING => format!(
                    "{field}{file} is missing. Add it to the file, or give its value beside `from`."
                ),
                _ => format!("{field}{file}, at {}: {message}", place.join(", ")),
            })
        })
    }

    /// The file's cells along an axis that overlap a range, each with its share of the volume.
    fn overlaps(&self, axis: usize, range: Range) -> Vec<(usize, f64)> {
        let power = self
            .grid
            .geometry
            .radial()
            .filter(|&(radial, _)| radial == axis)
            .map_or(0, |(_, power)| power);
        let of_cell = |index: usize| {
            let (low, high) = (
                self.faces[axis][index].max(range.low),
                self.faces[axis][index + 1].min(range.high),
            );
            let area: f64 = (0..=power).map(|n| low.powi(n) * high.powi(power - n)).sum();
            (high - low > SLIVER * range.width()).then_some((index, (high - low) * area))
        };
        let mut shares: Vec<_> = (self.index(axis, range.low)..=self.index(axis, range.high))
            .filter_map(of_cell)
            .collect();
        if shares.is_empty() {
            shares.push((self.index(axis, range.middle()), 1.0));
        }
        let whole: f64 = shares.iter().map(|(_, share)| share).sum();
        shares.into_iter().map(|(index, share)| (index, share / whole)).collect()
    }
}

impl Sampled for Saved {
    fn at(&self, position: [f64; 3]) -> Checked<Point> {
        self.point([0, 1, 2].map(|axis| self.index(axis, position[axis])))
    }

    fn within(
        &self,
        extent: [Range; 3],
        take: &mut dyn FnMut(f64, Point) -> Checked<()>,
    ) -> Checked<()> {
        let [columns, rows, layers] = [0, 1, 2].map(|axis| self.overlaps(axis, extent[axis]));
        for &(k, depth) in &layers {
            for &(j, height) in &rows {
                for &(i, width) in &columns {
                    take(width * height * depth, self.point([i, j, k])?)?;
                }
            }
        }
        Ok(())
    }
}
