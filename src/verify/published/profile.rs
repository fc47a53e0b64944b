//! A finished 1D run beside its exact solution.

use super::measurement::{Measurement, Rule};
use super::runner::Runner;
use crate::case::Case;
use crate::error::{Error, Result};
use crate::simulation::Simulation;
use crate::snapshot::Snapshot;
use crate::verify::exact::{self, Tube};

/// For an error on four times the cells. A contact smeared by a first-order scheme gives just this.
pub const CONVERGES: Rule = Rule::AtMost(0.5);

pub struct Profile {
    pub computed: Snapshot,
    pub exact: Snapshot,
    /// None where each fluid has its own velocity.
    tube: Option<Tube>,
}

/// A stretch of constant state in the exact solution.
#[derive(Clone, Copy)]
pub enum Plateau {
    LeftOfContact,
    RightOfContact,
    /// Both, for pressure and velocity.
    BetweenWaves,
}

impl Profile {
    pub fn run(runner: &mut Runner, case: &Case) -> Result<Self> {
        let simulation = runner.start(case)?;
        Self::finish(runner, simulation)
    }

    pub fn finish(runner: &mut Runner, mut simulation: Simulation) -> Result<Self> {
        runner.finish(&mut simulation)?;
        let (computed, case) = (simulation.snapshot()?, simulation.case());
        let known = exact::solution(case, case.end, case.grid.cells[0]);
        let unknown = || Error::Run(format!("`{}` has no exact solution at its end", case.name));
        known.map(|exact| Self { computed, exact, tube: Tube::recognise(case) }).ok_or_else(unknown)
    }

    pub fn cells(&self) -> usize {
        self.computed.grid.cells[0]
    }

    /// The L1 difference from the exact solution at the cell centres, in percent of its L1 norm.
    pub fn error(&self, field: &str) -> f64 {
        let sum = |(error, norm), (ours, exact): (f64, f64)| {
            (error + (ours - exact).abs(), norm + exact.abs())
        };
        let (error, norm) = self.pairs(field).fold((0.0, 0.0), sum);
        100.0 * error / norm
    }

    pub fn measured_error(&self, field: &str, rule: Rule) -> Measurement {
        Measurement::new(
            format!("{field} error on {} cells, %", self.cells()),
            self.error(field),
            rule,
        )
    }

    /// This error over that of a coarser run.
    pub fn error_ratio(&self, coarse: &Self, field: &str, rule: Rule) -> Measurement {
        let what = format!("{field} error, {} over {} cells", self.cells(), coarse.cells());
        Measurement::new(what, self.error(field) / coarse.error(field), rule)
    }

    /// The largest difference from the exact solution in any cell.
    pub fn worst_difference(&self, field: &str) -> f64 {
        let differences = self.pairs(field).map(|(ours, exact)| (ours - exact).abs());
        differences.max_by(f64::total_cmp).unwrap_or(f64::NAN)
    }

    pub fn plateau(&self, field: &str, plateau: Plateau, rule: Rule) -> Measurement {
        let ends = self.tube.as_ref().map_or([f64::NAN; 2], |tube| {
            let ([left, right], contact) = (&tube.riemann.waves, tube.riemann.contact());
            let speeds = match plateau {
                Plateau::LeftOfContact => [left.tail, contact[0]],
                Plateau::RightOfContact => [contact[1], right.tail],
                Plateau::BetweenWaves => [left.tail, right.tail],
            };
            speeds.map(|speed| tube.position(speed, self.computed.time))
        });
        let place = match plateau {
            Plateau::LeftOfContact => "left of the contact",
            Plateau::RightOfContact => "right of the contact",
            Plateau::BetweenWaves => "between the waves",
        };
        self.mean(field, ends, place, rule)
    }

    /// Over the middle third of a stretch, clear of the smeared waves at its ends.
    pub fn mean(&self, field: &str, [from, to]: [f64; 2], place: &str, rule: Rule) -> Measurement {
        let middle = from + (to - from) / 3.0..=to - (to - from) / 3.0;
        let is_inside = |cell: usize| middle.contains(&self.computed.grid.center(0, cell));
        let inside = self.pairs(field).enumerate().filter(|(cell, _)| is_inside(*cell));
        let (count, ours, exact) = inside.fold((0.0, 0.0, 0.0), |sum, (_, (ours, exact))| {
            (sum.0 + 1.0, sum.1 + ours, sum.2 + exact)
        });
        let what = format!("{field} {place}, {} cells", self.cells());
        Measurement::new(what, ours / count, rule).exact(exact / count)
    }

    /// Ours and the exact value in each cell; none for an unknown field, which measures as NaN.
    fn pairs(&self, field: &str) -> impl Iterator<Item = (f64, f64)> {
        let [ours, exact] =
            [&self.computed, &self.exact].map(|s| s.field(field).unwrap_or_default());
        ours.into_iter().zip(exact)
    }
}
