//! A run through the library alone. `tests/program` has the same through the command line.

use super::*;
use crate::output::Opening;
use crate::solver::tests::{CPU, assert_identical, options};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

/// Raises the interrupt flag once the run has taken `interrupt_at` steps.
fn run_in(folder: &Path, opening: Opening, interrupt_at: u64) -> (Simulation, Stop) {
    let (case, interrupted) =
        (Case::load("no-reflection").unwrap(), AtomicBool::new(interrupt_at == 0));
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

#[test]
fn a_run_whose_open_sides_began_by_extrapolating_goes_on_so() {
    use crate::solver::tests::{far_field::bubble, finish, solve, start_with, worst_difference};
    let (case, folder) = (bubble(1, 3.0, 24), tempfile::tempdir().unwrap());
    let extrapolating = || start_with(&case, CPU, |setup| setup.mesh.exterior = None);
    let run_for = |opening, steps| {
        let request = Request {
            folder: folder.path().into(),
            opening,
            options: options(CPU),
            steps,
            checkpoint_seconds: 300.0,
            interrupted: &AtomicBool::new(false),
        };
        run(&case, &request, &Communicator::SINGLE, &mut |_| ()).unwrap().unwrap().0
    };
    run_for(Opening::Fresh, Some(60));
    let (mut earlier, mut bytes) = (extrapolating(), Vec::new());
    earlier.advance(case.end, 60).unwrap();
    earlier.write_checkpoint(&mut bytes).unwrap();
    assert!(!String::from_utf8_lossy(&bytes).contains("near_fields"), "the header is as released");
    std::fs::write(folder.path().join(crate::output::CHECKPOINT), bytes).unwrap();

    // The checkpoint that the first of these leaves must say the same.
    run_for(Opening::Resume, Some(20));
    let mut resumed = run_for(Opening::Resume, None);
    assert!(resumed.warnings().iter().any(|warning| warning.contains("forget the far field")));
    let snapshot = resumed.snapshot().unwrap();
    assert_identical(&snapshot, &finish(extrapolating()), "resumed");
    assert!(worst_difference(&snapshot, &solve(&case, CPU)) > 0.05);
}

#[test]
fn a_run_that_is_interrupted_before_it_starts_overwrites_nothing() {
    let folder = tempfile::tempdir().unwrap();
    run_in(folder.path(), Opening::Fresh, 20);
    let checkpoint = || std::fs::read(folder.path().join(crate::output::CHECKPOINT)).unwrap();
    let before = checkpoint();
    assert!(run_in(folder.path(), Opening::Overwrite, 0).1 == Stop::Cancelled);
    assert!(checkpoint() == before);
}
