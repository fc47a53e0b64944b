//! The work that a volume with no mass hands over.

use crate::massless::{Part, massless_work};

/// Of three fluids at a pressure of 10, whose neighbours close at `speed`.
fn work(alphas: [f64; 3], masses: [f64; 3], p_inf: f64, speed: f64) -> [f64; 3] {
    let part = |k: usize| Part { alpha: alphas[k], mass: masses[k], p_inf: [0.0, p_inf, p_inf][k] };
    massless_work(0..3, part, [masses.iter().sum(), 10.0], [speed, 0.0], true).unwrap_or_default()
}

#[test]
fn its_work_of_compression_goes_to_the_others_by_their_mass() {
    // α p ∇·u, with a central difference.
    let lost = 0.2 * 10.0 * 0.5;
    let found = work([0.2, 0.4, 0.4], [0.0, 1.0, 3.0], 0.0, 1.0);
    for (found, share) in found.into_iter().zip([-1.0, 0.25, 0.75]) {
        assert!((found / lost - share).abs() < 1e-3, "{found}");
    }
    assert!(found.iter().sum::<f64>().abs() < 1e-15);
}

#[test]
fn a_drift_an_expansion_a_cavity_and_a_real_gas_are_left_alone() {
    for (mass, p_inf, speed) in
        [(0.0, 0.0, 0.0), (0.0, 0.0, -1.0), (0.0, 20.0, 1.0), (1e-5, 0.0, 1.0)]
    {
        assert_eq!(work([0.2, 0.4, 0.4], [mass, 1.0, 3.0], p_inf, speed), [0.0; 3]);
    }
}
