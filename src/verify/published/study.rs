//! A paper, and the studies that reproduce its results.

use super::measurement::Measurement;
use super::runner::Runner;
use crate::error::Result;

pub struct Paper {
    /// What selects all its studies.
    pub name: &'static str,
    pub citation: &'static str,
    pub studies: &'static [Study],
}

/// One example of a paper: some runs, and the measurements taken from them.
pub struct Study {
    /// That of its bundled case. Several studies may share one.
    pub name: &'static str,
    /// Where the paper has it.
    pub place: &'static str,
    pub run: fn(&mut Runner) -> Result<Vec<Measurement>>,
}
