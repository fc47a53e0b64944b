//! A progress bar with the time left.

use crate::error::Result;
use crate::run::Bursts;
use crate::simulation::Simulation;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::IsTerminal;
use std::time::{Duration, Instant};

/// Where standard error is a file, a line is written this often in place of the bar.
const LOG_INTERVAL: Duration = Duration::from_secs(10);

const BAR_LENGTH: u64 = 10_000;

pub struct Progress {
    bar: ProgressBar,
    quiet: bool,
    logged: Instant,
    /// The span of time that the bar stands for.
    from: f64,
    to: f64,
    bursts: Bursts,
}

impl Progress {
    pub fn new(label: &str, simulation: &Simulation, quiet: bool) -> Self {
        let bar = if quiet { ProgressBar::hidden() } else { ProgressBar::new(BAR_LENGTH) };
        if let Ok(style) =
            ProgressStyle::with_template("{prefix} {wide_bar} {percent:>3}%  {msg}  {eta} left")
        {
            bar.set_style(style);
        }
        bar.set_prefix(label.to_string());
        Self {
            bar,
            quiet,
            logged: Instant::now(),
            from: simulation.time(),
            to: simulation.case().end,
            bursts: Bursts::default(),
        }
    }

    /// Takes a burst of at most `steps` steps towards `time`.
    pub fn burst(&mut self, simulation: &mut Simulation, time: f64, steps: u64) -> Result<()> {
        self.bursts.advance(simulation, time, steps)?;
        self.show(simulation);
        Ok(())
    }

    /// Takes the bar away while something is printed.
    pub fn suspend(&self, print: impl FnOnce()) {
        self.bar.suspend(print);
    }

    pub fn show(&mut self, simulation: &Simulation) {
        let share = (simulation.time() - self.from) / (self.to - self.from);
        self.bar.set_position((share * BAR_LENGTH as f64) as u64);
        self.bar.set_message(format!(
            "step {}, time {:.4e}",
            simulation.steps(),
            simulation.time()
        ));
        if !self.quiet && !std::io::stderr().is_terminal() && self.logged.elapsed() > LOG_INTERVAL {
            let (bar, left) = (&self.bar, indicatif::HumanDuration(self.bar.eta()));
            tell!("{} {:3.0}%  {}  {left:#} left", bar.prefix(), 100.0 * share, bar.message());
            self.logged = Instant::now();
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
