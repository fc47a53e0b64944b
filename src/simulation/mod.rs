//! A case under way: the one door to the backends, for the library's users and the commands.

mod checkpoint;
mod diagnosis;
mod initial;
mod observe;
mod orders;
mod rows;

use crate::case::Case;
use crate::error::{Error, Result};
use crate::solver::engine::{Clock, Engine, Failure};
use crate::solver::self_test;
use crate::solver::setup::{Options, Setup};
use orders::Order;
use std::sync::Arc;
use std::time::{Duration, Instant};

pub(crate) use checkpoint::Checkpoint;
pub(crate) use initial::Survey;
pub(crate) use observe::Columns;

/// How many steps pass between looks at whether the time step has collapsed.
const STEPS_BETWEEN_CHECKS: u64 = 512;

/// A run whose waves have grown this much faster than at its start will never reach its end.
const RUNAWAY: f64 = 1e6;

/// A case being solved.
pub struct Simulation {
    case: Case,
    setup: Setup,
    threads: Arc<rayon::ThreadPool>,
    engine: Box<dyn Engine>,
    pub(crate) survey: Survey,
    pub(crate) solve_time: Duration,
}

impl Simulation {
    /// Chooses the backend, and sets up the case's initial state on it.
    pub fn new(case: &Case, options: &Options) -> Result<Self> {
        Self::with_setup(case, Setup::new(case, options)?)
    }

    pub fn time(&self) -> f64 {
        self.clock().time
    }

    /// What the user should know of how it was set up, such as a GPU that failed its self-test.
    pub fn warnings(&self) -> Vec<String> {
        let precision = self.survey.precision_warning(&self.case, self.setup.precision);
        self.setup.warnings.iter().cloned().chain(precision).collect()
    }

    /// How many steps have been taken.
    pub fn steps(&self) -> u64 {
        self.clock().steps
    }

    /// Steps on until exactly `time`. After an error the fields are those of the last good step.
    pub fn advance_to(&mut self, time: f64) -> Result<()> {
        self.advance(time, u64::MAX)
    }

    /// Takes `steps` steps, or fewer if it lands on `time` first.
    pub fn advance(&mut self, time: f64, steps: u64) -> Result<()> {
        if !(time.is_finite() && time >= self.time()) {
            let now = self.time();
            return Err(Error::Input(format!(
                "cannot advance to the time {time}. Give one of at least {now}"
            )));
        }
        let last = self.steps().saturating_add(steps);
        while self.steps() < last && self.time() < time {
            let began = Instant::now();
            let steps = (last - self.steps()).min(STEPS_BETWEEN_CHECKS);
            self.order(Order::Advance { time, steps });
            let stepped = self.engine.advance(time, steps);
            self.solve_time += began.elapsed();
            stepped.map_err(|failure| self.explain(failure))?;
            if self.clock().rate > RUNAWAY * self.survey.rate {
                return Err(self.explain_runaway());
            }
        }
        Ok(())
    }

    pub(crate) fn with_setup(case: &Case, setup: Setup) -> Result<Self> {
        Self::with_engine(case, setup, |setup, threads| setup.engine(case, threads))
    }

    pub(crate) fn with_engine(
        case: &Case,
        setup: Setup,
        build: impl FnOnce(&Setup, &Arc<rayon::ThreadPool>) -> Result<Box<dyn Engine>>,
    ) -> Result<Self> {
        let threads = Arc::new(setup.team.agree(initial::prepare(case, &setup))?);
        let setup = self_test::verified(case, setup, &threads)?;
        let begin = || {
            let mut engine = build(&setup, &threads)?;
            let cells = engine.cells()?;
            let survey =
                initial::paint(case, &setup, &threads, |first, states| cells.write(first, states))?;
            cells.hold_inflows();
            Ok((engine, survey))
        };
        let (mut engine, survey) = setup.team.agree(begin())?;
        let survey = survey.of_all(&setup.team);
        engine.restart(Clock { time: case.start, rate: survey.rate, ..Clock::default() })?;
        Ok(Self { case: case.clone(), setup, threads, engine, survey, solve_time: Duration::ZERO })
    }

    pub(crate) fn case(&self) -> &Case {
        &self.case
    }

    pub(crate) fn setup(&self) -> &Setup {
        &self.setup
    }

    pub(crate) fn clock(&self) -> Clock {
        self.engine.clock()
    }

    pub(crate) fn engine(&mut self) -> &mut dyn Engine {
        &mut *self.engine
    }

    /// How many steps would reach `time`, if the waves kept their present speed.
    pub(crate) fn steps_until(&self, time: f64) -> f64 {
        (time - self.time()) * self.clock().rate / self.setup.scheme.cfl
    }

    pub(crate) fn explain(&mut self, failure: Failure) -> Error {
        match failure {
            Failure::Unphysical(cell) => self.explain_unphysical(cell),
            Failure::Other(error) => error,
        }
    }
}
