//! Runs a study's cases with the backend and grid that were asked for.

use crate::case::{Case, bundled};
use crate::error::Result;
use crate::simulation::Simulation;
use crate::snapshot::{Precision, Snapshot};
use crate::solver::options::Options;
use crate::solver::setup::Setup;

/// Takes the steps of each run, and so may show its progress.
pub trait Watcher {
    fn begin(&mut self, simulation: &Simulation);
    /// Takes at least one step towards `time`, and at most `steps`.
    fn advance(&mut self, simulation: &mut Simulation, time: f64, steps: u64) -> Result<()>;
    /// The runs so far are over.
    fn end(&mut self) {}
    /// So many of a sweep's cases are done. It is not shown their runs.
    fn count(&mut self, _done: u64, _total: u64) {}
    /// A line to go with the study's figures.
    fn note(&mut self, _line: String) {}
}

pub struct Runner<'a> {
    pub options: Options,
    /// Cells in place of the published ones. Axes left out keep their proportion to x.
    pub cells: Option<Vec<usize>>,
    pub shock_fix: bool,
    pub watcher: &'a mut dyn Watcher,
}

impl Runner<'_> {
    /// A bundled case on the grid that was asked for. A file of that name cannot stand in for it.
    pub fn case(&self, name: &str) -> Result<Case> {
        let case = Case::from_json(bundled::text(name)?)?;
        match self.cells.as_deref() {
            Some(cells @ &[along_x, ..]) => {
                let published = case.grid.cells;
                let in_proportion =
                    |axis: usize| along_x.saturating_mul(published[axis]).div_ceil(published[0]);
                regridded(&case, |axis| cells.get(axis).copied().unwrap_or(in_proportion(axis)))
            }
            _ => Ok(case),
        }
    }

    /// The one that was asked for, or else each that the backend has.
    pub fn precisions(&self, case: &Case) -> Result<Vec<Precision>> {
        let default = Setup::new(case, &self.options)?.precision;
        let has_f64 = || Setup::new(case, &self.options_in(Precision::F64)).is_ok();
        let adds_f64 = self.options.precision.is_none() && default != Precision::F64 && has_f64();
        Ok([default].into_iter().chain(adds_f64.then_some(Precision::F64)).collect())
    }

    pub fn start(&mut self, case: &Case) -> Result<Simulation> {
        Ok(self.watch(Simulation::new(&with_shock_fix(case, self.shock_fix)?, &self.options)?))
    }

    /// In f64 if the backend has it and nothing else was asked for.
    pub fn start_precisely(&mut self, case: &Case) -> Result<Simulation> {
        let finest = self.precisions(case)?.pop().unwrap_or(Precision::F64);
        self.start_in(case, finest)
    }

    pub fn start_in(&mut self, case: &Case, precision: Precision) -> Result<Simulation> {
        let case = with_shock_fix(case, self.shock_fix)?;
        Ok(self.watch(Simulation::new(&case, &self.options_in(precision))?))
    }

    pub fn watch(&mut self, simulation: Simulation) -> Simulation {
        self.watcher.begin(&simulation);
        simulation
    }

    /// Calls `look` after each step until `time` has passed. No step is cut short for it.
    pub fn follow(
        &mut self,
        simulation: &mut Simulation,
        time: f64,
        mut look: impl FnMut(&mut Simulation) -> Result<()>,
    ) -> Result<()> {
        let end = simulation.case().end;
        while simulation.time() < time.min(end) {
            self.watcher.advance(simulation, end, 1)?;
            look(simulation)?;
        }
        Ok(())
    }

    pub fn finish(&mut self, simulation: &mut Simulation) -> Result<()> {
        self.run_to(simulation, simulation.case().end)
    }

    pub fn final_state(&mut self, case: &Case) -> Result<Snapshot> {
        Ok(self.snapshots(case, &[case.end])?.remove(0))
    }

    /// The case's state at each of these times.
    pub fn snapshots(&mut self, case: &Case, times: &[f64]) -> Result<Vec<Snapshot>> {
        let mut simulation = self.start(case)?;
        let at =
            |&time: &f64| self.run_to(&mut simulation, time).and_then(|()| simulation.snapshot());
        times.iter().map(at).collect()
    }

    pub fn run_to(&mut self, simulation: &mut Simulation, time: f64) -> Result<()> {
        while simulation.time() < time {
            self.watcher.advance(simulation, time, u64::MAX)?;
        }
        Ok(())
    }

    fn options_in(&self, precision: Precision) -> Options {
        Options { precision: Some(precision), ..self.options.clone() }
    }
}

/// No study sets `shock_fix` itself, so it has its default unless this turns it off.
pub fn with_shock_fix(case: &Case, shock_fix: bool) -> Result<Case> {
    if shock_fix { Ok(case.clone()) } else { case.with("scheme.shock_fix", "false") }
}

/// The case with `cells(axis)` cells along each axis.
pub fn regridded(case: &Case, cells: impl Fn(usize) -> usize) -> Result<Case> {
    let cells: Vec<_> = (0..case.grid.dims).map(cells).collect();
    case.with("domain.cells", &format!("{cells:?}"))
}

/// The case on four times as many cells along each axis.
pub fn refined(case: &Case) -> Result<Case> {
    regridded(case, |axis| 4 * case.grid.cells[axis])
}

/// The case under another model and solver, with their default settings.
pub fn solved_by(case: &Case, [model, solver]: [&str; 2]) -> Result<Case> {
    case.with("scheme", &format!(r#"{{"model": "{model}", "solver": "{solver}"}}"#))
}

/// The case under the seven equations, with instant relaxation of pressure and velocity.
pub fn relaxed(case: &Case) -> Result<Case> {
    solved_by(case, ["baer-nunziato", "hllc"])?
        .with("physics", r#"{"relaxation": {"pressure": "instant", "velocity": "instant"}}"#)
}

/// The case on so many times fewer cells along each axis.
pub fn coarsened(case: &Case, times: usize) -> Result<Case> {
    regridded(case, |axis| case.grid.cells[axis].div_ceil(times))
}
