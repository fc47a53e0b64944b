//! What the host works out ahead from the expressions of t, so that no device is asked about them.

mod faults;
mod resolution;
mod stops;

use super::definition::Case;
use super::expression::Range;

#[derive(Debug, Clone, Default)]
pub struct Schedule {
    /// The times at which a step must end, in order.
    pub stops: Vec<f64>,
    /// The last time at which all values are physical, and the message for what comes then.
    pub fault: Option<(f64, String)>,
    /// The time up to which it holds.
    pub until: f64,
}

impl Schedule {
    /// The next stop, or else `target`. The error is the fault's message, once that is reached.
    pub fn next(&self, now: f64, target: f64) -> Result<f64, String> {
        let is_before = |early: f64, late: f64| late - early > stops::SAME_TIME * late.abs();
        let stop = self.stops.get(self.stops.partition_point(|&stop| !is_before(now, stop)));
        let stop = stop.copied().filter(|&stop| is_before(stop, target)).unwrap_or(target);
        match &self.fault {
            Some((last, message)) if now >= *last => Err(message.clone()),
            Some((last, _)) => Ok(stop.min(*last)),
            None => Ok(stop),
        }
    }
}

impl Case {
    /// `step` is the first time step that the initial state allows. A later `until` only adds to the
    /// result, so a run that is resumed or extended takes the same steps.
    pub(crate) fn schedule(&self, step: f64, until: f64) -> Schedule {
        let span = Range { low: self.start, high: until };
        Schedule {
            stops: stops::find(self, step, span),
            fault: faults::first(self, step, span),
            until,
        }
    }

    pub(crate) fn schedule_warnings(&self, step: f64) -> Vec<String> {
        let span = Range { low: self.start, high: self.end };
        let fault = faults::first(self, step, span)
            .map(|(_, message)| format!("the run will stop early. {message}"));
        fault.into_iter().chain(resolution::warnings(self, step, span)).collect()
    }
}
