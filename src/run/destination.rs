//! The folder that a run writes to, and for a resumed run what is there already.

use super::record::{Record, record_failed_start};
use super::request::{Event, Request};
use super::warnings::Warnings;
use crate::case::Case;
use crate::error::{Error, Result};
use crate::mesh::ranks::Communicator;
use crate::output::{CASE, CHECKPOINT, Folder, Opening};
use crate::simulation::{Checkpoint, Simulation};
use crate::snapshot::Precision;
use crate::solver::setup::Setup;
use std::path::PathBuf;

/// Everything that can be refused is refused before the folder's old results are touched.
pub struct Destination {
    path: PathBuf,
    opening: Opening,
    /// A resumed run's is open from the start.
    folder: Option<Folder>,
    /// A resumed run has none if it failed before its first.
    checkpoint: Option<Checkpoint>,
}

impl Destination {
    pub fn new(request: &Request, case: &Case, comm: &Communicator) -> Result<Self> {
        let (path, opening) = (request.folder.clone(), request.opening);
        let reopen = || {
            let folder = Folder::open(&path, Opening::Resume)?;
            if path.join(CHECKPOINT).is_file() {
                let checkpoint = Checkpoint::open(&path.join(CHECKPOINT))?;
                checkpoint.check_case(case)?;
                return Ok((folder, Some(checkpoint)));
            }
            if !path.join(CASE).exists() {
                // The run could not even write its case.
                return Ok((folder, None));
            }
            Case::load(path.join(CASE))?.as_stored()?.same_problem(case).map_err(|change| {
                Error::Input(format!(
                    "the case has changed since the run in {}: {change}. Undo the change, or start \
                     anew with `--overwrite` or another `--out`",
                    path.display()
                ))
            })?;
            Ok((folder, None))
        };
        let (folder, checkpoint) = comm
            .agree((opening == Opening::Resume && comm.is_root()).then(reopen).transpose())?
            .unzip();
        Ok(Self { path, opening, folder, checkpoint: checkpoint.flatten() })
    }

    /// That of the run to be resumed.
    pub fn precision(&self) -> Option<Precision> {
        let by_summary = || self.folder.as_ref()?.status().map(|status| status.precision);
        self.checkpoint.as_ref().map(Checkpoint::precision).or_else(by_summary)
    }

    /// Whether the run to be resumed has no side that keeps the far field.
    pub fn lacks_far_field(&self) -> bool {
        self.checkpoint.as_ref().is_some_and(|checkpoint| !checkpoint.keeps_far_field())
    }

    pub fn open_record(
        &mut self,
        simulation: &mut Simulation,
        mut warnings: Warnings,
        notify: &mut dyn FnMut(Event),
    ) -> Result<Record> {
        match (self.folder.clone(), self.checkpoint.take()) {
            (Some(folder), Some(checkpoint)) => {
                warnings.extend(folder.status().into_iter().flat_map(|status| status.warnings));
                Record::resume(folder, simulation, checkpoint, warnings)
            }
            (Some(folder), None) => {
                notify(Event::StartsAgain);
                folder.clear()?;
                Record::new(folder, simulation, warnings)
            }
            (None, _) => {
                let folder = self.folder.insert(Folder::open(&self.path, self.opening)?);
                Record::new(folder.clone(), simulation, warnings)
            }
        }
    }

    /// Marks the run as failed, unless its input was at fault or the folder holds another's results.
    pub fn record_failure(&self, case: &Case, setup: &Setup, error: &Error) {
        if matches!(error, Error::Run(_)) && setup.comm.is_root() {
            let folder =
                self.folder.clone().map_or_else(|| Folder::open(&self.path, Opening::Fresh), Ok);
            // The first error is the one reported.
            let _ = folder.and_then(|folder| record_failed_start(&folder, case, setup, error));
        }
    }
}

/// The case with the scheme of the run that it resumes, where it leaves the choice open. `None` if
/// there is no such run, or it cannot be resumed; [`Destination::new`] then says why.
pub fn with_stored_scheme(case: &Case, request: &Request) -> Option<Case> {
    if request.opening != Opening::Resume {
        return None;
    }
    let stored = match Checkpoint::open(&request.folder.join(CHECKPOINT)) {
        Ok(checkpoint) => checkpoint.case(),
        Err(_) => Case::load(request.folder.join(CASE)).and_then(|case| case.as_stored()),
    };
    case.with_scheme_of(&stored.ok()?)
}
