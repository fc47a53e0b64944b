//! The laws and closures, against closed forms and thermodynamic identities.

use super::setup::*;
use crate::eos::hugoniot::Hugoniot;
use crate::eos::mixture::MixtureEos;
use crate::eos::relaxation::{Relaxed, relax_pressures};
use crate::eos::tait::{tait_condensation, tait_pressure};
use crate::eos::{equilibrium, isobaric, separate};
use crate::fluid::Eos;
use crate::real::pair;

#[test]
fn each_law_gives_its_textbook_energy_and_bulk_modulus() {
    let water = Eos::Stiffened { gamma: 4.4, p_inf: 6e8, cv: None };
    let cases = [
        (AIR, 1.2, 1e5, [2.5e5, 1.4e5]),
        (water, 1e3, 1e5, [2.6401e9 / 3.4, 2.64044e9]),
        (DENSE_GAS, 5.0, 3.0, [7.0, 3.9 / 0.7]),
        (TAIT, 0.6, 1.2, [2.85, 8.1]),
    ];
    for (law, density, pressure, expected) in cases {
        let found = [law.internal_energy(density, pressure), law.bulk_modulus(density, pressure)];
        assert_close(&found, &expected, 1e-14, law);
    }
}

#[test]
fn only_a_tait_liquid_has_a_density_at_a_pressure() {
    // Twice the density takes p + B from 2.7 to 2³ times that.
    let found = [1.2, 20.1].map(|pressure| TAIT.barotropic_density(pressure).unwrap());
    assert_close(&found, &[0.6, 1.2], 1e-14, TAIT);
    assert!([AIR, LIQUID, DENSE_GAS].iter().all(|law| law.barotropic_density(1.0).is_none()));
}

#[test]
fn the_equilibrium_closure_recovers_pressure_and_alpha_even_under_tension() {
    let water = Eos::Stiffened { gamma: 4.4, p_inf: 6e8, cv: None };
    let states = [
        ([AIR, water], 1e-6, 1e5),
        ([water, AIR], 0.3, 1e10),
        ([water, AIR], 1.0, -1e8),
        ([AIR, water], 0.0, -1e8),
        ([LIQUID, SOFT_LIQUID], 0.6, -0.3),
    ];
    for (laws, alpha, pressure) in states {
        let [first, second] = laws.map(|law| law.internal_energy(1.0, pressure));
        let internal = pair(alpha * first, (1.0 - alpha) * second);
        let found = equilibrium::pressure_and_alpha(&MixtureEos::new(&fluids(laws)), internal);
        assert_close(&[found.0, found.1], &[pressure, alpha], 1e-10, laws);
    }
}

#[test]
fn relaxation_does_the_work_of_the_final_pressure_on_each_fluid() {
    let alphas = [0.3, 0.7];
    let states = [
        ([AIR, LIQUID], [5.0, -1.0]),
        ([SOFT_LIQUID, LIQUID], [7.0, 0.2]),
        ([AIR, HELIUM], [0.1, 4.0]),
        ([DENSE_GAS, LIQUID], [3.0, 9.0]),
    ];
    for (laws, pressures) in states {
        let mass = pair(2.0, 0.5);
        let energy = |k: usize, alpha: f64, pressure| {
            alpha * laws[k].internal_energy(mass[k] / alpha, pressure)
        };
        let before = [0, 1].map(|k| energy(k, alphas[k], pressures[k]));
        let excess = [0, 1].map(|k| before[k] - energy(k, alphas[k], 0.0));
        let eos = MixtureEos::new(&fluids(laws));
        let Relaxed { pressure, d_alpha } =
            relax_pressures(&eos, alphas[0], mass, pair(excess[0], excess[1]));
        let alpha = alphas[0] + d_alpha;
        let after = [0, 1].map(|k| energy(k, [alpha, 1.0 - alpha][k], pressure));
        let work = pressure * (alpha - alphas[0]);
        assert_close(&after, &[before[0] - work, before[1] + work], 1e-13, laws);
    }
}

#[test]
fn taits_law_holds_on_both_sides_of_its_series() {
    let eos = MixtureEos::new(&fluids([AIR, TAIT]));
    for condensation in [-0.3, -0.034, -0.033, -1e-9, 0.0, 1e-4, 0.032, 0.033, 0.034, 2.0] {
        let pressure = 2.7 * (1.0_f64 + condensation).powi(3) - 1.5;
        let found = [tait_pressure(&eos, 1, condensation), tait_condensation(&eos, 1, pressure)];
        assert_close(&found, &[pressure, condensation], 1e-12, condensation);
    }
}

#[test]
fn separate_phases_admit_pressures_down_to_minus_p_inf() {
    let eos = MixtureEos::new(&fluids([LIQUID, SOFT_LIQUID]));
    assert_eq!(separate::clamp_pressures(&eos, pair(-9.0, -9.0)).0, [-1.5, -0.4]);
    assert_eq!(separate::clamp_pressures(&eos, pair(-1.0, 2.0)).0, [-1.0, 2.0]);
    assert_eq!(separate::min_common_pressure::<f64>(&eos), -0.4);
}

#[test]
fn a_shock_satisfies_the_rankine_hugoniot_conditions() {
    for laws in [[AIR, LIQUID], [DENSE_GAS, SOFT_LIQUID], [HELIUM, TAIT]] {
        for alpha in [0.0, 0.35, 1.0] {
            let ahead = mixture(alpha, [1.3, 0.6], [0.2, -0.4], 1.2);
            let hugoniot = Hugoniot { eos: &laws, ahead: &ahead };
            let behind = hugoniot.behind(9.0, [1.0, 0.0, 0.0]);
            let speed = 0.2 + hugoniot.speed(7.8);
            let [before, after] = [ahead, behind].map(|point| {
                let (flux, totals) = (total_flux(laws, &point), totals(laws, &point));
                [0, 1, 2, 3, 4].map(|n| flux[n] - speed * totals[n])
            });
            // A Tait liquid stays on its isentrope, and does not conserve energy.
            let is_barotropic = laws[1] == TAIT && alpha < 1.0;
            let count = if is_barotropic { 4 } else { 5 };
            assert_close(&after[..count], &before[..count], 1e-13, (laws, alpha));
            if is_barotropic {
                assert_close(&[behind.0[1].density], &[0.6 * (10.5_f64 / 2.7).cbrt()], 1e-14, laws);
            }
        }
    }
}

#[test]
fn a_blended_pressure_has_no_jump_where_a_tait_liquid_ceases_to_be_pure() {
    let eos = MixtureEos::new(&fluids([TAIT, AIR]));
    // By the energy p + π is 4.7, a tenth more than by the density.
    let largest_step = |has_band| {
        let pressures: Vec<f64> = (0..2000)
            .map(|n| 1.0 - 1e-7 * f64::from(n))
            .map(|alpha| isobaric::pressure(&eos, alpha, pair(0.1, 0.0), 1.6, has_band).0)
            .collect();
        let steps = pressures.windows(2).map(|two| (two[1] - two[0]).abs());
        steps.fold(0.0, f64::max) / (pressures[1999] - pressures[0]).abs()
    };
    assert!(largest_step(true) < 5e-3 && largest_step(false) > 0.99);
}
