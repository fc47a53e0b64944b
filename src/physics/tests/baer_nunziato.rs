//! The rules by which the Baer-Nunziato model treats traces and jumps in α.

use super::setup::*;
use crate::catalog::{Reconstruction, Scheme};
use crate::point::{Phase, Point, TwoFluidPoint};

fn setups() -> impl Iterator<Item = Setup> {
    catalog().filter(|setup| setup.model() == "baer-nunziato" && setup.laws == [AIR, LIQUID])
}

/// The second fluid has ρa² = 7.5.
fn with_slip(alpha: f64, density: [f64; 2], slip: f64) -> TwoFluidPoint {
    let mut point = mixture(alpha, density, [0.0; 2], 1.0);
    point.0[1].velocity[0] = slip;
    point
}

#[test]
fn a_trace_relaxes_to_the_other_fluids_velocity_and_pressure() {
    let setup = setups().next().unwrap();
    for (alpha, k) in [(5e-5, 0), (1.0 - 5e-5, 1)] {
        for (du, dp) in [(1e-8, 0.0), (0.0, 1e-8)] {
            let mut point = mixture(alpha, [1.3, 0.7], [0.3, 0.0], 1.1);
            point.0[k].velocity[1] += du;
            point.0[k].pressure += dp;
            // The stored state is ρ₁u₁, ρ₂u₂, the masses, the energies and α.
            let (state, Phase { alpha, density, .. }) = (setup.encode(point), point.0[k]);
            let energy = setup.laws[k].internal_energy(1.0, 1.1) + 0.5 * density * 0.09;
            let found = [state[2 * k + 1] / alpha, state[6 + k] / alpha];
            assert_close(&found, &[0.0, energy], 1e-11, (k, du, dp));
        }
    }
}

#[test]
fn a_jump_in_alpha_takes_the_fallback_flux_just_beyond_each_limit() {
    // Each case is the two α, the first fluid's density, the slip, and whether it falls back.
    let cases = [
        // A ratio of 5 in either fluid's α.
        ([0.1, 0.49], 1e3, 0.0, 0),
        ([0.1, 0.51], 1e3, 0.0, 1),
        ([0.9, 0.51], 1e3, 0.0, 0),
        ([0.9, 0.49], 1e3, 0.0, 1),
        // Δα ρ₂ slip² / (α₂ ρ₂a₂²) = 2% at a slip of 0.335.
        ([0.4, 0.6], 1e3, 0.33, 0),
        ([0.4, 0.6], 1e3, 0.34, 1),
        // α₁α₂ Z₁ = Δα² Z₂ at ρ₁ = 0.893.
        ([0.4, 0.6], 0.91, 0.0, 0),
        ([0.4, 0.6], 0.87, 0.0, 1),
    ];
    for Setup { scheme, laws, .. } in setups().filter(|setup| setup.scheme.method.solver != "hllc")
    {
        let reconstruction = Reconstruction::FirstOrder;
        let setup = Setup::of(Scheme { reconstruction, shock_fix: false, ..scheme }, laws);
        for (alphas, density, slip, count) in cases {
            let cells =
                alphas.map(|alpha| setup.encode(with_slip(alpha, [density, 8.0 / 3.0], slip)));
            let found = setup.changes(&cells, Step::of(0.01), 0).fallback_flux;
            assert_eq!(found, count, "{setup:?} {alphas:?} {density} {slip}");
        }
    }
}

#[test]
fn at_a_uniform_alpha_the_stratified_solvers_treat_each_fluid_alone() {
    for setup in setups().filter(|setup| setup.scheme.method.solver != "evilin") {
        let [light, heavy] = [0.1, 9.0].map(|density| {
            let cells =
                [2.0, 1.0].map(|p| setup.encode(mixture(0.4, [1.3, density], [0.2, 0.0], p)));
            let Point([first, _]) = setup.decode(&setup.advance(&cells, Step::of(0.02))[0]);
            [first.density, first.velocity[0], first.pressure]
        });
        assert_close(&light, &heavy, 1e-13, &setup);
    }
}

#[test]
fn a_trace_is_advected_with_the_other_fluid() {
    for setup in setups() {
        let cells =
            [2.0, 1.0].map(|density| setup.encode(mixture(5e-5, [density, 0.7], [0.5, 0.0], 1.1)));
        let found = setup.totals(&setup.advance(&cells, Step::of(0.1))[1])[0] / 5e-5;
        assert_close(&[found], &[1.05], 1e-12, &setup);
    }
}
