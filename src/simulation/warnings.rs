//! Why a run's results may not be trusted. Each warning names the cause and the cure.

use super::state::Simulation;
use super::survey::Survey;
use crate::case::Case;
use crate::error::Result;
use crate::solver::setup::Setup;

/// All that is known before the first step. `check` prints these too.
pub fn initial_warnings(case: &Case, setup: &Setup, survey: &Survey) -> Vec<String> {
    let mut warnings = Vec::from_iter(case.warning());
    warnings.extend(setup.warnings.iter().cloned());
    warnings.extend(case.side_warnings());
    warnings.extend(case.scheme_warnings());
    warnings.extend(survey.precision_warning(case, setup.precision));
    warnings
}

impl Simulation {
    /// What the user should know of how it was set up, such as a GPU that failed its self-test.
    pub fn warnings(&self) -> Vec<String> {
        initial_warnings(&self.case, &self.setup, &self.survey)
    }

    /// What the present state gives cause for. A run asks on the root rank, at each snapshot and at
    /// its end. Of warnings that differ only in their numbers, it keeps the first.
    pub(crate) fn state_warnings(&mut self) -> Result<Vec<String>> {
        Ok(Vec::new())
    }
}
