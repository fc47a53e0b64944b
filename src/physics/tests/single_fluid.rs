//! The single-fluid scheme against the models that it stands in for.

use super::setup::*;
use crate::catalog::{METHODS, Reconstruction, Scheme, Stepper, WeakFaces};
use crate::eos::pure::PureEos;
use crate::random::Random;
use crate::real::{Vector, pair};
use crate::reconstruction::mixture::OneFluid;
use crate::record::Record;
use crate::riemann::isentropic::state_at_face;
use crate::single_fluid::{SingleFluid, Waves};
use crate::sweep::Sweep;
use crate::variables::mixture::Mixture;

const STEP: f64 = 0.1;

/// The middle cell's change of momentum, mass and energy. A face takes the first of `waves` that applies.
fn change(setup: &Setup, scheme: SingleFluid, states: &[Vec<f64>], waves: &[Waves]) -> Vec<f64> {
    let cells = states.iter().map(|state| {
        let mut cell = Mixture::<f64, 2>::zero();
        setup.equations.primitive(state, cell.values_mut());
        let Mixture { velocity, mass, pressure, alpha } = cell;
        (
            OneFluid { velocity, density: mass.sum(), pressure },
            Vector([scheme.pure_alpha(mass.0, alpha)]),
        )
    });
    let (cells, alphas): (Vec<_>, Vec<_>) = cells.unzip();
    let law = scheme.eos.pure(alphas[3][0] > 0.0);
    let [before, own, after] = [0, 1, 2].map(|n| {
        scheme.reconstruct(law, &&cells[n..n + 5], &&alphas[n..n + 5], None, &Sweep::plain(STEP, 0))
    });
    let flux = |left, right| {
        let fluxes = waves.iter().map(|&waves| scheme.flux(law, [left, right], None, waves));
        fluxes.reduce(|first, next| if first.mass.is_nan() { next } else { first }).unwrap()
    };
    flux(before[1], own[0]).minus(flux(own[1], after[0])).times(STEP).values().to_vec()
}

/// The same by the model.
fn model_change(setup: &Setup, states: &[Vec<f64>]) -> [f64; 4] {
    let all = setup.changes(states, Step::of(STEP), 0).changes;
    let (own, energies) =
        (&all[3 * states[0].len()..], 1 + usize::from(setup.model() != "transport"));
    [own[0], own[1], own[2] + own[3], own[4..4 + energies].iter().sum()]
}

#[test]
fn it_gives_the_models_change_or_declines() {
    let mut random = Random::seeded(14);
    for usual in catalog().filter(|setup| setup.equations.single_fluid().is_some()) {
        let (mut taken, mut declined) = (0, 0);
        for round in 0..600 {
            let kinds = usual.scheme.method.reconstructions;
            let reconstruction = kinds[random.below(kinds.len())];
            let stepper = Some([Stepper::Rk3, Stepper::Hancock][random.below(2)]);
            let shock_fix = random.below(4) > 0;
            let setup = Setup::of(
                Scheme { reconstruction, stepper, shock_fix, ..usual.scheme },
                usual.laws,
            );
            let (alpha, speed) = (random.below(2) as f64, random.between(-4.0, 4.0));
            let (jump, holds_both) = ([3e-4, 0.9][round % 2], round % 5 == 0);
            let states: Vec<_> = (0..7)
                .map(|cell| {
                    let [density, u, v, pressure] =
                        [(); 4].map(|()| 1.0 + random.between(-jump, jump));
                    let alpha = if holds_both && cell == 1 { 0.5 } else { alpha };
                    setup.encode(mixture(alpha, [density; 2], [speed + u, v], pressure))
                })
                .collect();
            let scheme = setup.equations.single_fluid().unwrap();
            let found = change(&setup, scheme, &states, &[Waves::Weak]);
            if found[2].is_nan() {
                assert!(holds_both || round % 2 == 1, "{setup:?} declines a weak wave");
                declined += 1;
                continue;
            }
            assert!(!holds_both, "{setup:?}");
            assert_close(&found, &model_change(&setup, &states), 1e-13, &setup);
            taken += 1;
        }
        assert!(taken >= 240 && declined >= 120, "{usual:?}: {taken} {declined}");
    }
}

/// The full solver integrates each wave by Runge-Kutta steps, whose error the tolerance allows for.
#[test]
fn moderate_waves_get_the_flux_of_oshers_full_path() {
    let mut random = Random::seeded(15);
    for laws in [[AIR, HELIUM], [AIR, LIQUID]] {
        let mut setup = Setup::new(&METHODS[0], laws);
        let (mut taken, mut declined) = ([0; 2], 0);
        for round in 0..2000 {
            let reconstruction = [Reconstruction::FirstOrder, Reconstruction::Koren][round % 2];
            let linear = Scheme { reconstruction, weak_faces: WeakFaces::Linear, ..setup.scheme };
            let usual = Setup::of(linear, laws);
            let scheme = usual.equations.single_fluid().unwrap();
            setup = Setup::of(Scheme { weak_faces: WeakFaces::Full, ..linear }, laws);
            let (alpha, speed) = (random.below(2) as f64, random.between(-4.0, 4.0));
            let states: Vec<_> = (0..7)
                .map(|_| {
                    let [density, u, v, pressure] = [(); 4].map(|()| random.between(-0.2, 0.2));
                    setup.encode(mixture(alpha, [1.0 + density; 2], [speed + u, v], 1.0 + pressure))
                })
                .collect();
            let found = change(&setup, scheme, &states, &[Waves::Moderate]);
            if found[2].is_nan() {
                declined += 1;
                continue;
            }
            assert_close(&found, &model_change(&setup, &states), 1e-7, (&setup, speed));
            // Else a face between the two kernels' cells would not conserve.
            let found = change(&usual, scheme, &states, &[Waves::Weak, Waves::Moderate]);
            assert_close(&found, &model_change(&usual, &states), 1e-13, (&usual, speed));
            taken[usize::from(speed.abs() > 3.0)] += 1;
        }
        assert!(taken[0] > 500 && taken[1] > 200 && declined > 100, "{taken:?} {declined}");
    }
}

/// Toro's eqs. 4.46 and 4.53.
#[test]
fn the_series_give_the_exact_state_between_two_isentropic_waves_and_keep_a_mirror() {
    let (mut random, mut taken) = (Random::seeded(16), 0);
    for round in 0..4000 {
        let (gamma, p_inf) = (1.0 + random.magnitude(0.02, 8.0), [0.0, 3.0][round % 2]);
        let law = PureEos::new([gamma, p_inf, gamma / (gamma - 1.0), 0.0], false);
        let sides = [(); 2].map(|()| OneFluid {
            velocity: Vector([random.between(-0.4, 0.4), 0.0]),
            density: random.between(0.5, 2.0),
            pressure: (1.0 + p_inf) * random.between(0.75, 1.25) - p_inf,
        });
        let [a, b] = sides.map(|side| side.pressure + p_inf);
        let c = sides.map(|side| (gamma * (side.pressure + p_inf) / side.density).sqrt());
        let (found, holds) = state_at_face(&law, sides, pair(c[0], c[1]));
        if !holds {
            continue;
        }
        let (z, n) = ((gamma - 1.0) / (2.0 * gamma), 2.0 / (gamma - 1.0));
        let [u, v] = sides.map(|side| side.velocity[0]);
        let star =
            ((c[0] + c[1] - (v - u) / n) / (c[0] / a.powf(z) + c[1] / b.powf(z))).powf(1.0 / z);
        let velocity = u - n * c[0] * ((star / a).powf(z) - 1.0);
        let (upwind, outer) = if velocity > 0.0 { (sides[0], a) } else { (sides[1], b) };
        let density = upwind.density * (star / outer).powf(1.0 / gamma);
        assert_close(found.values(), &[velocity, 0.0, density, star - p_inf], 1e-7, gamma);

        let mirrored = |side: OneFluid<f64, 2>| OneFluid { velocity: side.velocity * -1.0, ..side };
        let (image, _) = state_at_face(&law, [sides[1], sides[0]].map(mirrored), pair(c[1], c[0]));
        assert_eq!(mirrored(image).values(), found.values());
        taken += 1;
    }
    assert!(taken > 1500, "{taken}");
}

#[test]
fn only_a_trace_far_below_rounding_counts_as_absent_and_only_between_gases() {
    let pure_alpha = |laws, trace: f64, is_first: bool| {
        let scheme = Setup::new(&METHODS[0], laws).equations.single_fluid().unwrap();
        let (mass, alpha) = if is_first { ([trace, 1.0], trace) } else { ([1.0, trace], 1.0) };
        scheme.pure_alpha(mass, alpha)
    };
    for (is_first, pure) in [(true, 0.0), (false, 1.0)] {
        assert_eq!(pure_alpha([AIR, HELIUM], 1e-4 * f64::EPSILON, is_first), pure);
        assert!(pure_alpha([AIR, HELIUM], 1e-2 * f64::EPSILON, is_first).is_nan());
        assert_eq!(pure_alpha([AIR, LIQUID], 0.0, is_first), pure);
        assert!(pure_alpha([AIR, LIQUID], 1e-100, is_first).is_nan());
    }
}
