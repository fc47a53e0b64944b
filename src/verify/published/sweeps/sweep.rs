//! Runs a family of seeded cases side by side, counts those that meet each limit, and names the worst.

use crate::case::Case;
use crate::error::{Error, Result};
use crate::simulation::Simulation;
use crate::solver::machine;
use crate::solver::options::{Backend, Options};
use crate::solver::setup::Setup;
use crate::verify::published::measurement::Measurement;
use crate::verify::published::measurement::Rule::{AtLeast, AtMost, Reported};
use crate::verify::published::runner::{Runner, with_shock_fix};
use serde_json::Value;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc;

/// How many cases are printed for each limit, and of those that did not finish.
const WORST_SHOWN: usize = 3;

/// A quick look takes one seed in this many. So do the reference, which is slow, and a GPU, which
/// compiles kernels for each pair of fluids.
const THINNING: u64 = 40;

pub struct Sweep<const N: usize> {
    /// The case file of a seed.
    pub case: fn(u64) -> Result<Value>,
    /// Runs it, and gives the figure for each limit that applies to it.
    pub measure: fn(&Case, &Options) -> Result<[Option<f64>; N]>,
    pub limits: [Limit; N],
}

pub struct Limit {
    pub what: &'static str,
    pub at_most: f64,
    /// The percentage of the cases that must meet it.
    pub required: f64,
}

type Outcome<const N: usize> = (u64, Result<[Option<f64>; N]>);

impl<const N: usize> Sweep<N> {
    pub fn run(&self, runner: &mut Runner, seeds: u64) -> Result<Vec<Measurement>> {
        let mut options = Options { threads: Some(1), ..runner.options.clone() };
        if options.backend == Backend::Auto && options.device.is_none() {
            options.backend = Backend::Cpu;
        }
        let is_whole = options.backend == Backend::Cpu && runner.cells.is_none();
        let seeds = if is_whole { seeds } else { seeds.div_ceil(THINNING) };
        // Options that no case could run with are the user's to mend.
        Setup::new(&Case::from_json(&(self.case)(0)?.to_string())?, &runner.options)?;
        let outcomes = self.outcomes(runner, &options, seeds);

        let stopped =
            outcomes.iter().filter_map(|(seed, outcome)| Some((seed, outcome.as_ref().err()?)));
        let mut measurements = vec![
            Measurement::new(format!("cases run on {}", options.backend), seeds as f64, Reported),
            Measurement::new(
                "cases that did not finish",
                stopped.clone().count() as f64,
                AtMost(0.0),
            ),
        ];
        for (&seed, error) in stopped.take(WORST_SHOWN) {
            self.show(runner, seed, &format!("did not finish: {error}"))?;
        }
        for (n, Limit { what, at_most, required }) in self.limits.iter().enumerate() {
            let figure =
                |(seed, outcome): &Outcome<N>| Some((outcome.as_ref().ok()?[n]?.abs(), *seed));
            let mut figures: Vec<_> = outcomes.iter().filter_map(figure).collect();
            // The worst come first, and a NaN before them.
            figures.sort_by(|a, b| b.0.total_cmp(&a.0));
            let met = figures.iter().filter(|(figure, _)| figure <= at_most).count();
            let ranked = |rank: usize| figures.get(rank).map_or(f64::NAN, |figure| figure.0);
            measurements.extend([
                Measurement::new(
                    format!("{what}: at most {at_most}, % of {} cases", figures.len()),
                    100.0 * met as f64 / figures.len() as f64,
                    AtLeast(*required),
                ),
                Measurement::new(format!("{what}: median"), ranked(figures.len() / 2), Reported),
                Measurement::new(format!("{what}: worst"), ranked(0), Reported),
            ]);
            for (figure, seed) in &figures[..WORST_SHOWN.min(figures.len() - met)] {
                self.show(runner, *seed, &format!("{what}: {figure:.3}"))?;
            }
        }
        Ok(measurements)
    }

    /// In the order of their seeds. The cases are too small to share among threads, so each thread
    /// takes its own.
    fn outcomes(&self, runner: &mut Runner, options: &Options, seeds: u64) -> Vec<Outcome<N>> {
        let threads = match options.backend {
            Backend::Cpu | Backend::Reference => {
                runner.options.threads.unwrap_or(machine::threads(1))
            }
            _ => 1,
        };
        let shock_fix = runner.shock_fix;
        let measure = |seed| {
            let case = Case::from_json(&(self.case)(seed)?.to_string())?;
            (self.measure)(&with_shock_fix(&case, shock_fix)?, options)
        };
        let (next, mut outcomes) = (AtomicU64::new(0), Vec::new());
        let take = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&seed| seed < seeds);
        std::thread::scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            for sender in std::iter::repeat_n(sender, threads) {
                scope.spawn(move || {
                    std::iter::from_fn(take)
                        .try_for_each(|seed| sender.send((seed, measure(seed))).ok())
                });
            }
            for outcome in receiver {
                outcomes.push(outcome);
                runner.watcher.count(outcomes.len() as u64, seeds);
            }
        });
        outcomes.sort_by_key(|outcome| outcome.0);
        outcomes
    }

    fn show(&self, runner: &mut Runner, seed: u64, fault: &str) -> Result<()> {
        runner.watcher.note(format!("seed {seed}, {fault}"));
        runner.watcher.note(format!("  {}", (self.case)(seed)?));
        Ok(())
    }
}

/// The named fields now. A NaN or an infinity in any of them is a failure to finish.
pub fn fields<const N: usize>(
    simulation: &mut Simulation,
    names: [&str; N],
) -> Result<[Vec<f64>; N]> {
    let snapshot = simulation.snapshot()?;
    let fields = names.map(|name| snapshot.field(name).unwrap_or_default());
    match fields
        .iter()
        .all(|field| !field.is_empty() && field.iter().all(|value| value.is_finite()))
    {
        true => Ok(fields),
        false => Err(Error::Run("a field is not finite".into())),
    }
}
