//! Limits on memory, and the estimate that `check` prints.

use super::*;

const BRIEF: &str = "--backend cpu --threads 2 --steps 1 --quiet --overwrite --out out";

/// The number before the first `MiB` in a text.
fn mebibytes(text: &str) -> f64 {
    let before = text.split_once(" MiB").expect(text).0;
    before.rsplit(' ').next().unwrap().parse().unwrap()
}

#[test]
fn a_grid_beyond_a_limit_is_refused_and_runs_in_what_the_refusal_asks_for() {
    let desk = Desk::new();
    for (option, case) in
        [("-v", "toro-1 --cells 1500000"), ("-d", "helium-bubble --cells 2000x500")]
    {
        let limited = |limit: f64, command: &str| {
            desk.limited(&format!("{option} {}", (1024.0 * limit) as u64), command)
        };
        let run = format!("run {case} {BRIEF}");
        let refusals = [&format!("check {case} --backend cpu"), &run].map(|it| limited(80.0, it));
        for Answer { code, err, .. } in &refusals {
            let names = ["domain.cells", &format!("80 MiB that `ulimit {option}`")];
            assert!(*code == Some(2) && names.iter().all(|name| err.contains(name)), "{err}");
        }
        let answer = limited(mebibytes(&refusals[1].err) + 1.0, &run);
        assert_eq!(answer.code, Some(0), "{case}: {}", answer.err);
        let answer = limited(30.0, "compare out out");
        assert!(answer.code == Some(2) && answer.err.contains("memory"), "{}", answer.err);
    }
}

#[test]
fn a_failed_allocation_is_explained() {
    let desk = Desk::new();
    desk.expect(0, &format!("run helium-bubble --cells 40x10 {BRIEF}"));
    let answer = desk.limited("-d 20000", "render out --width 8000 --animate");
    assert!(answer.code == Some(1) && answer.err.contains("out of memory"), "{}", answer.err);
}

#[test]
fn the_estimate_is_a_little_above_the_peak() {
    let desk = Desk::new();
    for case in [
        "toro-1 --cells 1500000",
        "helium-bubble --cells 2400x600",
        "helium-sphere --cells 200x70x70",
    ] {
        let told = desk.expect(0, &format!("check {case} --backend cpu --threads 2")).out;
        #[expect(clippy::zombie_processes, reason = "wait4 waits for it")]
        let child = desk.command(PROGRAM, &format!("run {case} {BRIEF}")).spawn().unwrap();
        // SAFETY: zeros are a valid `rusage`, and both pointers are to locals.
        let (status, usage) = unsafe {
            let (mut status, mut usage) = (-1, std::mem::zeroed::<libc::rusage>());
            libc::wait4(child.id() as i32, &mut status, 0, &mut usage);
            (status, usage)
        };
        let (estimate, peak) = (mebibytes(&told), usage.ru_maxrss as f64 / 1024.0);
        assert!(
            status == 0 && (peak..1.4 * peak).contains(&estimate),
            "{case}: {estimate}, {peak}"
        );
    }
}
