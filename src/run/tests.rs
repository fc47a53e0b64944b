//! A run through the library alone. `tests/program` has the same through the command line.

use super::*;
use crate::output::Opening;
use crate::solver::tests::{CPU, assert_identical, options};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

/// Raises the interrupt flag once the run has taken `interrupt_at` steps.
fn run_in(folder: &Path, opening: Opening, interrupt_at: u64) -> (Simulation, Stop) {
    let (case, interrupted) = (Case::load("no-reflection").unwrap(), AtomicBool::new(false));
    let request = Request {
        folder: folder.into(),
        opening,
        options: options(CPU),
        steps: None,
        checkpoint_seconds: 300.0,
        interrupted: &interrupted,
    };
    let mut notify = |event: Event| {
        if let Event::Progress(simulation) = event {
            interrupted.store(simulation.steps() >= interrupt_at, Ordering::Relaxed);
        }
    };
    run(&case, &request, &Communicator::SINGLE, &mut notify).unwrap().unwrap()
}

#[test]
fn an_interrupted_run_resumes_to_the_results_of_an_unbroken_one() {
    let [broken, whole] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let (simulation, stop) = run_in(broken.path(), Opening::Fresh, 20);
    assert!(stop == Stop::Interrupted && simulation.time() < simulation.case().end);
    let [resumed, unbroken] =
        [(&broken, Opening::Resume), (&whole, Opening::Fresh)].map(|(folder, opening)| {
            let (mut simulation, stop) = run_in(folder.path(), opening, u64::MAX);
            assert!(stop == Stop::End && folder.path().join("report.html").is_file());
            simulation.snapshot().unwrap()
        });
    assert_identical(&resumed, &unbroken, "resumed");
}
