//! What a run writes, and when.

use super::output_thread::OutputThread;
use super::warnings::Warnings;
use super::watch::Watch;
use crate::case::Case;
use crate::error::{Error, Result};
use crate::output::{CHECKPOINT, Folder, Outcome, Recorder, Sample, Sampling, Status, footprint};
use crate::simulation::{Checkpoint, Columns, Simulation};
use crate::snapshot::{MAX_BYTES_IN_MEMORY, Snapshot};
use crate::solver::engine::Clock;
use crate::solver::setup::Setup;
use crate::verify::exact;
use std::collections::VecDeque;
use std::time::{Duration, Instant};

/// About how many samples a history has, unless the case says how often to take one.
const SAMPLES: f64 = 150.0;

const SMALL_SNAPSHOTS_IN_HAND: usize = 4;

pub struct Record {
    pub warnings: Warnings,
    folder: Folder,
    output: OutputThread,
    watch: Watch,
    /// For each snapshot that may still be in memory, how many jobs it takes to write it.
    unwritten: VecDeque<usize>,
    sampling: Sampling,
    steps_between_samples: u64,
    /// The step of the latest snapshot that this process took.
    snapshot_step: Option<u64>,
    /// Whether a checkpoint or a snapshot has failed.
    has_failed: bool,
}

impl Record {
    pub fn new(folder: Folder, simulation: &mut Simulation, warnings: Warnings) -> Result<Self> {
        let (initial, spent) = take_timed_snapshot(simulation, &folder)?;
        let recorder = Recorder::new(
            folder.clone(),
            simulation.case(),
            &initial,
            &running(simulation, &warnings),
        )?;
        Self::with_recorder(folder, recorder, simulation, warnings, Watch::new(spent))
    }

    pub fn resume(
        folder: Folder,
        simulation: &mut Simulation,
        checkpoint: Checkpoint,
        warnings: Warnings,
    ) -> Result<Self> {
        let (initial, spent) = take_timed_snapshot(simulation, &folder)?;
        simulation.resume(checkpoint)?;
        let recorder = Recorder::resume(
            folder.clone(),
            simulation.case(),
            &initial,
            &running(simulation, &warnings),
        )?;
        Self::with_recorder(folder, recorder, simulation, warnings, Watch::new(spent))
    }

    /// The first writes after the summary's, so that a failure among them is recorded in it.
    pub fn begin(&mut self, simulation: &mut Simulation) -> Result<()> {
        self.save(simulation)?;
        self.queue_page(simulation)?;
        // A run can be killed between its checkpoint and the snapshot of the same step.
        self.catch_up(simulation)?;
        // Again, with that snapshot's picture.
        self.queue_page(simulation)
    }

    fn with_recorder(
        folder: Folder,
        recorder: Recorder,
        simulation: &Simulation,
        warnings: Warnings,
        watch: Watch,
    ) -> Result<Self> {
        let case = simulation.case();
        let expected_steps =
            (case.end - case.start) * simulation.survey.limit.rate / case.scheme.cfl;
        Ok(Self {
            warnings,
            folder,
            output: OutputThread::new(recorder, simulation.setup().output_helpers())?,
            watch,
            unwritten: VecDeque::new(),
            sampling: Sampling::new(case),
            steps_between_samples: case
                .output
                .history_every
                .unwrap_or((expected_steps / SAMPLES) as u64)
                .max(1),
            snapshot_step: None,
            has_failed: false,
        })
    }

    /// The next time that a snapshot is due, unless the run has ended.
    pub fn next_time(&self, simulation: &Simulation) -> Option<f64> {
        let times = &simulation.case().output.times;
        times.get(times.partition_point(|&time| time <= simulation.time())).copied()
    }

    pub fn next_sample_step(&self, simulation: &Simulation) -> u64 {
        (simulation.steps() / self.steps_between_samples + 1)
            .saturating_mul(self.steps_between_samples)
    }

    /// Takes the snapshot and the sample that are due at this step, if any.
    pub fn catch_up(&mut self, simulation: &mut Simulation) -> Result<()> {
        let (times, now) = (&simulation.case().output.times, simulation.time());
        if times.get(times.partition_point(|&time| time < now)) == Some(&now) {
            self.snapshot(simulation).inspect_err(|_| self.has_failed = true)
        } else if simulation.steps().is_multiple_of(self.steps_between_samples) {
            self.sample(simulation)
        } else {
            Ok(())
        }
    }

    /// Brings the report up to date, if that is due.
    pub fn show_progress(&mut self, simulation: &mut Simulation) -> Result<()> {
        let has_room = self.unwritten.back().is_none_or(|&jobs| self.output.has_done(jobs));
        if has_room && self.watch.picture.take_turn(Instant::now()) {
            // Whatever is wrong will also stop the next snapshot that matters.
            if let Ok((snapshot, spent)) = take_timed_snapshot(simulation, &self.folder) {
                let watch = self.watch.clone();
                self.unwritten = [self.output.queued() + 1].into();
                self.output.queue(move |recorder| {
                    watch.draw(recorder, &snapshot, spent);
                    Ok(())
                })?;
            }
        }
        if self.watch.page.take_turn(Instant::now()) { self.queue_page(simulation) } else { Ok(()) }
    }

    fn queue_page(&mut self, simulation: &Simulation) -> Result<()> {
        let (watch, status) = (self.watch.clone(), running(simulation, &self.warnings));
        self.output.queue(move |recorder| {
            watch.write_page(recorder, &status);
            Ok(())
        })
    }

    /// All that came before is on disk first, since a resumed run will not write it again.
    pub fn checkpoint(&mut self, simulation: &mut Simulation) -> Result<()> {
        self.save(simulation)?;
        let written =
            self.folder.write_whole(CHECKPOINT, |writer| simulation.write_checkpoint(writer));
        written.inspect_err(|_| self.has_failed = true)
    }

    /// The checkpoint comes first: whoever sent a signal may not wait for pictures.
    pub fn save_last_state(&mut self, simulation: &mut Simulation) -> Result<()> {
        self.checkpoint(simulation)?;
        // A fault in writing adds no snapshot, which would change the numbers of the rest.
        if self.snapshot_step != Some(simulation.steps()) && !self.has_failed {
            self.snapshot(simulation)?;
        }
        self.output.wait()
    }

    pub fn finish(
        self,
        simulation: &Simulation,
        outcome: Outcome,
        message: Option<String>,
    ) -> Result<()> {
        let status = Status { outcome, message, ..running(simulation, &self.warnings) };
        self.output.end_with(move |recorder| recorder.finish(&status))
    }

    fn save(&mut self, simulation: &Simulation) -> Result<()> {
        let status = running(simulation, &self.warnings);
        self.output.queue(move |recorder| recorder.save(&status))?;
        self.output.wait()
    }

    fn snapshot(&mut self, simulation: &mut Simulation) -> Result<()> {
        if self.unwritten.len() == snapshots_in_hand(simulation.case(), simulation.setup()) {
            self.output.wait_for(self.unwritten.pop_front().unwrap_or(0))?;
        }
        self.sample(simulation)?;
        self.warnings.extend(simulation.state_warnings()?);
        let (snapshot, status) =
            (take_snapshot(simulation, &self.folder)?, running(simulation, &self.warnings));
        let exact = exact::solution(simulation.case(), snapshot.time, exact::PLOTTED_POINTS);
        self.snapshot_step = Some(simulation.steps());
        self.unwritten.push_back(self.output.queued() + 1);
        self.output.queue(move |recorder| {
            recorder.write_snapshot(&snapshot, exact.as_ref())?;
            recorder.keep_up(&status)
        })
    }

    fn sample(&mut self, simulation: &mut Simulation) -> Result<()> {
        let (totals, cells) = (simulation.totals()?, simulation.observe(self.sampling.cells())?);
        let forces = simulation.forces()?;
        let (columns, mut cell_values) =
            (Columns::new(simulation.case(), simulation.setup().precision), Vec::new());
        for (&number, cell) in self.sampling.cells().iter().zip(&cells) {
            columns.append(simulation.case().grid.cell(number), cell, &mut cell_values);
        }
        let sample = Sample {
            time: simulation.time(),
            step: simulation.steps(),
            totals,
            forces,
            cell_values,
        };
        self.output.queue(move |recorder| recorder.record_history(sample))
    }
}

fn take_snapshot(simulation: &mut Simulation, folder: &Folder) -> Result<Snapshot> {
    let snapshot = simulation.lean_snapshot(|| folder.spool())?;
    // Drawing it takes the most memory of the whole run. For a small one, that is not worth the wait.
    let (case, setup) = (simulation.case(), simulation.setup());
    if snapshot_bytes(case, setup) > MAX_BYTES_IN_MEMORY || case.refinement.is_some() {
        crate::memory::release_unused();
    }
    folder.check(&snapshot).map(|()| snapshot)
}

fn take_timed_snapshot(
    simulation: &mut Simulation,
    folder: &Folder,
) -> Result<(Snapshot, Duration)> {
    let began = Instant::now();
    Ok((take_snapshot(simulation, folder)?, began.elapsed()))
}

fn snapshot_bytes(case: &Case, setup: &Setup) -> usize {
    setup.mesh.cell_count() * case.field_names().len() * setup.precision.bytes()
}

/// How many snapshots may wait to be written. A GPU goes on while several small ones do.
fn snapshots_in_hand(case: &Case, setup: &Setup) -> usize {
    let is_small = snapshot_bytes(case, setup) <= MAX_BYTES_IN_MEMORY && setup.comm.size == 1;
    if is_small && setup.adapter.is_some() { SMALL_SNAPSHOTS_IN_HAND } else { 1 }
}

/// The memory that a run's record takes.
pub fn output_bytes(case: &Case, setup: &Setup) -> usize {
    let snapshot = snapshot_bytes(case, setup);
    // How many samples `history_every` gives is not known yet, so the lines are taken as full.
    let between = if case.output.history_every.is_some() { 1000 } else { 2 * SAMPLES as usize };
    let held =
        if snapshot <= MAX_BYTES_IN_MEMORY || case.refinement.is_some() { snapshot } else { 0 };
    let samples = between + case.output.times.len();
    held * snapshots_in_hand(case, setup)
        + footprint(case, setup.precision, samples, setup.output_helpers())
}

pub fn record_failed_start(
    folder: &Folder,
    case: &Case,
    setup: &Setup,
    error: &Error,
) -> Result<()> {
    let unstarted = status(setup, Clock { time: case.start, ..Clock::default() }, 0.0);
    let failed = Status { outcome: Outcome::Failed, message: Some(error.to_string()), ..unstarted };
    Recorder::failed_to_start(folder, case, failed)
}

fn running(simulation: &Simulation, warnings: &Warnings) -> Status {
    let seconds = simulation.solve_time.as_secs_f64();
    Status {
        warnings: warnings.all().to_vec(),
        cell_steps: simulation.cell_steps(),
        ..status(simulation.setup(), simulation.clock(), seconds)
    }
}

fn status(setup: &Setup, clock: Clock, solve_seconds: f64) -> Status {
    Status {
        outcome: Outcome::Running,
        message: None,
        backend: setup.backend.to_string(),
        device: setup.device_name(),
        precision: setup.precision,
        steps: clock.steps,
        time: clock.time,
        solve_seconds,
        cell_steps: 0,
        fallbacks: clock.fallbacks,
        warnings: setup.warnings.clone(),
    }
}
