//! The self-test raises no false alarm. `tests/program/drivers.rs` shows that it finds real faults.

use crate::case::bundled;
use crate::solver::self_test::{TOLERANCES, compare};
use crate::solver::tests::*;
use crate::{Case, Precision};
use std::sync::Arc;

fn assert_passes_with_margin(case: &Case, target: Target) {
    let threads = Arc::new(rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap());
    let found = compare(case, &setup(case, target), &threads).unwrap();
    let found = found.unwrap_or_else(|| panic!("{}: the CPU cannot step the field", case.name));
    let tolerance = TOLERANCES[usize::from(target.1 == Precision::F64)];
    assert!(found.difference < 0.05 * tolerance, "{}: {:e}", case.name, found.difference);
}

#[test]
fn a_sound_gpu_passes_for_every_bundled_case() {
    for name in bundled::names() {
        assert_passes_with_margin(&Case::load(name).unwrap(), GPU);
    }
}

#[test]
fn a_sound_gpu_passes_in_f64_and_with_unusual_settings() {
    let with = |name: &str, changes: &[(&str, &str)]| {
        let change = |case: Case, (key, value): &(&str, &str)| case.with(key, value).unwrap();
        changes.iter().fold(Case::load(name).unwrap(), change)
    };
    let sharp = [("scheme.reconstruction", "weno5"), ("scheme.sharpening", "thinc")];
    let bold = [
        ("scheme.reconstruction", "unlimited"),
        ("scheme.cfl", "1"),
        ("scheme.safeguards", "false"),
    ];
    assert_passes_with_margin(&with("water-air-tube", &sharp), GPU);
    assert_passes_with_margin(&with("no-reflection", &bold), GPU);
    assert_passes_with_margin(
        &with(
            "toro-1",
            &[("domain.geometry", "spherical"), ("boundaries.x", r#"["wall", "nonreflecting"]"#)],
        ),
        GPU,
    );
    assert_passes_with_margin(&with("no-reflection", &[]), GPU_F64);
}
