//! `twofluid run`

mod record;
mod scribe;

use super::Ending;
use super::arguments::{Machine, Overrides, describe, describe_backend, warn};
use super::progress::Progress;
use crate::case::Case;
use crate::error::{Error, Result};
use crate::output::{CASE, CHECKPOINT, Folder, Opening, Outcome};
use crate::ranks::Team;
use crate::simulation::{Checkpoint, Simulation};
use crate::snapshot::Precision;
use crate::solver::setup::Setup;
use record::{Record, record_failed_start};
use signal_hook::consts::{SIGINT, SIGTERM};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

#[derive(clap::Args)]
pub struct Args {
    /// A case file, or the name of a bundled case
    case: PathBuf,
    /// The folder for the results [default: out/<case name>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    overrides: Overrides,
    #[command(flatten)]
    machine: Machine,
    #[command(flatten)]
    pauses: Pauses,
    /// Go on from the folder's checkpoint
    #[arg(long, conflicts_with = "overwrite")]
    resume: bool,
    /// Replace the results in the folder; other files there are kept
    #[arg(long)]
    overwrite: bool,
    /// Print only warnings and errors
    #[arg(long, short)]
    quiet: bool,
}

#[derive(clap::Args)]
struct Pauses {
    /// Stop after this many more steps, with a snapshot and a checkpoint
    #[arg(long, value_name = "N")]
    steps: Option<u64>,
    /// Wall time between checkpoints
    #[arg(long, value_name = "SECONDS", default_value_t = 300.0)]
    checkpoint_every: f64,
}

/// Why stepping ended, if not by an error.
#[derive(Clone, Copy, PartialEq)]
enum Stop {
    End,
    StepLimit,
    Signal,
}

pub fn run(args: Args, team: &Team) -> Result<Ending> {
    if args.pauses.checkpoint_every.is_nan() || args.pauses.checkpoint_every <= 0.0 {
        return Err(Error::Input("--checkpoint-every must be a positive number of seconds".into()));
    }
    let interrupted = catch_signals();
    let case = team.agree(args.overrides.load(&args.case))?;
    let mut destination = Destination::new(&args, &case, team)?;
    let setup = choose_setup(&args, &case, &destination, team)?;
    let mut simulation = start(&args, &case, setup.clone())
        .inspect_err(|error| destination.record_failure(&case, &setup, error))?;
    if !team.leads() {
        simulation.follow_leader(&interrupted);
        return Ok(Ending::Done);
    }
    let mut record = (destination.open_record(&args, &mut simulation))
        .inspect_err(|error| destination.record_failure(&case, simulation.setup(), error))?;
    let stop = step_through(&mut simulation, &mut record, &args.pauses, &interrupted, args.quiet);
    let folder = record.folder().to_owned();
    let stop = conclude(&mut simulation, record, stop)?;

    if !args.quiet {
        report(&simulation, stop, &folder);
    }
    Ok(if stop == Stop::Signal { Ending::Interrupted } else { Ending::Done })
}

/// Where the results go, and for `--resume` what is there already. Everything that can be refused
/// is refused before the folder's old results are touched.
struct Destination {
    path: PathBuf,
    resumed: Option<Folder>,
    /// A resumed run has none if it failed before its first.
    checkpoint: Option<Checkpoint>,
}

impl Destination {
    fn new(args: &Args, case: &Case, team: &Team) -> Result<Self> {
        let path = args.out.clone().unwrap_or_else(|| PathBuf::from("out").join(&case.name));
        let reopen = || {
            let folder = Folder::open(&path, Opening::Resume)?;
            if path.join(CHECKPOINT).is_file() {
                let checkpoint = Checkpoint::open(&path.join(CHECKPOINT))?;
                checkpoint.check_case(case)?;
                return Ok((folder, Some(checkpoint)));
            }
            Case::load(path.join(CASE))?.same_problem(case).map_err(|change| {
                Error::Input(format!(
                    "the case has changed since the run in {}: {change}. Undo the change, or start \
                     anew with `--overwrite` or another `--out`",
                    path.display()
                ))
            })?;
            Ok((folder, None))
        };
        let (resumed, checkpoint) =
            team.agree((args.resume && team.leads()).then(reopen).transpose())?.unzip();
        Ok(Self { path, resumed, checkpoint: checkpoint.flatten() })
    }

    /// That of the run to be resumed.
    fn precision(&self) -> Option<Precision> {
        let by_summary = || self.resumed.as_ref()?.status().map(|status| status.precision);
        self.checkpoint.as_ref().map(Checkpoint::precision).or_else(by_summary)
    }

    fn open_record(&mut self, args: &Args, simulation: &mut Simulation) -> Result<Record> {
        match (self.resumed.clone(), self.checkpoint.take()) {
            (Some(folder), Some(checkpoint)) => Record::resume(folder, simulation, checkpoint),
            (Some(folder), None) => {
                warn(&["the run ended before its first checkpoint, so it starts again".into()]);
                folder.clear()?;
                Record::new(folder, simulation)
            }
            (None, _) => {
                let opening = if args.overwrite { Opening::Overwrite } else { Opening::Fresh };
                Record::new(Folder::open(&self.path, opening)?, simulation)
            }
        }
    }

    /// Marks the run as failed, unless its input was at fault or the folder holds another's results.
    fn record_failure(&self, case: &Case, setup: &Setup, error: &Error) {
        if matches!(error, Error::Run(_)) && setup.team.leads() {
            let folder =
                self.resumed.clone().map_or_else(|| Folder::open(&self.path, Opening::Fresh), Ok);
            // The first error is the one reported.
            let _ = folder.and_then(|folder| record_failed_start(&folder, case, setup, error));
        }
    }
}

fn choose_setup(args: &Args, case: &Case, destination: &Destination, team: &Team) -> Result<Setup> {
    let mut options = args.machine.options();
    if team.all_gather(u8::from(destination.precision() == Some(Precision::F64))).contains(&1) {
        options.precision.get_or_insert(Precision::F64);
    }
    Setup::for_team(case, &options, team)
}

fn start(args: &Args, case: &Case, setup: Setup) -> Result<Simulation> {
    if !args.quiet {
        tell!("{}", describe(case, &setup));
    }
    let (backend, told) = (setup.backend, setup.warnings.len());
    warn(&setup.warnings);
    let simulation = Simulation::with_setup(case, setup)?;
    warn(&simulation.warnings()[told..]);
    if !args.quiet && simulation.setup().backend != backend {
        tell!("{}", describe_backend(simulation.setup()));
    }
    Ok(simulation)
}

/// The flag that SIGINT and SIGTERM raise.
fn catch_signals() -> Arc<AtomicBool> {
    let flag = Arc::new(AtomicBool::new(false));
    // Where a handler is refused, the signal ends the run as usual, and earlier files stay whole.
    for signal in [SIGINT, SIGTERM] {
        let _ = signal_hook::flag::register(signal, flag.clone());
    }
    // A limit on file size then fails the write, as a full disk does, and does not kill the run.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
    flag
}

fn step_through(
    simulation: &mut Simulation,
    record: &mut Record,
    pauses: &Pauses,
    interrupted: &AtomicBool,
    quiet: bool,
) -> Result<Stop> {
    let mut progress = Progress::new(&simulation.case().name.clone(), simulation, quiet);
    let last_step = pauses.steps.map_or(u64::MAX, |steps| steps.saturating_add(simulation.steps()));
    let mut checkpointed = Instant::now();
    record.begin(simulation)?;
    while let Some(time) = record.next_time(simulation) {
        if simulation.is_signalled(interrupted) {
            return Ok(Stop::Signal);
        } else if simulation.steps() == last_step {
            return Ok(Stop::StepLimit);
        } else if checkpointed.elapsed().as_secs_f64() >= pauses.checkpoint_every {
            record.checkpoint(simulation)?;
            checkpointed = Instant::now();
        }
        let steps = record.next_sample_step(simulation).min(last_step) - simulation.steps();
        progress.burst(simulation, time, steps)?;
        record.catch_up(simulation)?;
    }
    Ok(Stop::End)
}

/// Saves the last state however the run ended. The first error is the one reported.
fn conclude(simulation: &mut Simulation, mut record: Record, stop: Result<Stop>) -> Result<Stop> {
    let saved = record.save_last_state(simulation);
    let stop = stop.and_then(|stop| saved.map(|()| stop));
    let (outcome, message) = match &stop {
        Ok(Stop::End) => (Outcome::Finished, None),
        Ok(Stop::StepLimit) => (Outcome::Stopped, Some("stopped by --steps".into())),
        Ok(Stop::Signal) => (Outcome::Stopped, Some("interrupted by a signal".into())),
        Err(error) => (Outcome::Failed, Some(error.to_string())),
    };
    let finished = record.finish(simulation, outcome, message);
    stop.and_then(|stop| finished.map(|()| stop))
}

fn report(simulation: &Simulation, stop: Stop, folder: &std::path::Path) {
    let (clock, seconds) = (simulation.clock(), simulation.solve_time.as_secs_f64());
    let pace =
        1e9 * seconds / (clock.steps.max(1) as f64 * simulation.case().grid.cell_count() as f64);
    let word = if stop == Stop::End { "finished" } else { "stopped " };
    tell!(
        "{word} at time {:e} after {} steps in {seconds:.2} s, {pace:.1} ns a cell a step",
        clock.time,
        clock.steps
    );
    let fallbacks = clock.fallbacks;
    if fallbacks.total() > 0 {
        tell!(
            "safety   {} fallbacks to first order, {} to the sturdy flux and {} to a shorter step",
            fallbacks.first_order,
            fallbacks.sturdy_flux,
            fallbacks.shorter_step
        );
    }
    tell!("results  {}", folder.join("report.html").display());
    if stop != Stop::End {
        tell!("Add `--resume` to the same command to go on.");
    }
}
