//! Stepping in bursts short enough for a caller to show progress and to answer an interrupt.

use crate::error::Result;
use crate::simulation::Simulation;
use std::time::Instant;

const BURST_SECONDS: f64 = 0.1;

#[derive(Default)]
pub struct Bursts {
    /// How many steps should take that long, by the latest burst.
    steps: u64,
}

impl Bursts {
    /// Takes a burst of at most `steps` steps towards `time`.
    pub fn advance(&mut self, simulation: &mut Simulation, time: f64, steps: u64) -> Result<()> {
        let (began, before, planned) = (Instant::now(), simulation.steps(), self.steps.max(1));
        simulation.advance(time, steps.min(planned))?;
        let per_second = (simulation.steps() - before) as f64 / began.elapsed().as_secs_f64();
        self.steps = ((per_second * BURST_SECONDS) as u64).min(4 * planned.min(1 << 20));
        Ok(())
    }
}
