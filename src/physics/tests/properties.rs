//! Round trips, conservation and symmetries that every method must have.

use super::setup::*;
use crate::catalog::{Scheme, Sharpening};
use crate::point::{Point, TwoFluidPoint};
use crate::random::Random;

/// Pure or mixed, with slip and two pressures where the model has them.
fn random_point(setup: &Setup, random: &mut Random) -> TwoFluidPoint {
    let alpha = [0.0, 1.0, random.between(0.3, 0.6), random.between(0.1, 0.9)][random.below(4)];
    let [a, b, pressure] = [(); 3].map(|()| random.between(0.5, 2.0));
    let mut point = mixture(alpha, [a, b], [(); 2].map(|()| random.between(-1.5, 1.5)), pressure);
    if setup.scheme.method.two_velocities && 0.0 < alpha && alpha < 1.0 {
        point.0[1].velocity[0] += random.between(-0.3, 0.3);
        point.0[1].pressure *= random.between(0.8, 1.2);
    }
    setup.consistent(point)
}

/// What a point defines even where a fluid is absent.
fn values(Point(phases): TwoFluidPoint) -> Vec<f64> {
    let of = |k: usize| {
        let (phase, mass) = (phases[k], phases[k].mass());
        let [u, v, _] = phase.velocity;
        [phase.alpha, mass, mass * u, mass * v, phase.alpha * phase.pressure]
    };
    [of(0), of(1)].concat()
}

/// The catalog, and the other reconstructions and sharpening of each model's first pair of laws.
fn all_schemes() -> impl Iterator<Item = Setup> {
    catalog().flat_map(|setup| {
        let (mut setups, method) = (vec![setup.clone()], setup.scheme.method);
        if setup.laws == [AIR, HELIUM] && matches!(method.solver, "osher" | "evilin") {
            setups.extend(method.reconstructions[1..].iter().map(|&kind| setup.with(kind)));
        }
        if setup.laws == [AIR, LIQUID] && method.takes_sharpening {
            let scheme = Scheme { sharpening: Sharpening::Thinc, ..setup.scheme };
            setups.push(Setup::of(scheme, setup.laws));
        }
        setups
    })
}

#[test]
fn a_point_survives_encoding_with_the_energy_of_its_laws() {
    let random = &mut Random::seeded(1);
    for setup in catalog() {
        for _ in 0..12 {
            let point = random_point(&setup, random);
            let state = setup.encode(point);
            assert_close(&values(setup.decode(&state)), &values(point), 1e-13, &setup);
            assert_close(&setup.totals(&state), &totals(setup.laws, &point), 1e-13, &setup);
        }
    }
}

#[test]
fn relaxing_a_blend_of_states_conserves_its_totals_and_is_idempotent() {
    let random = &mut Random::seeded(2);
    for setup in catalog().filter(|setup| setup.laws[1] != TAIT) {
        for weight in [0.4, 0.4, 0.7, 5e-5, 5e-5, 5e-5] {
            let points = [(); 2].map(|()| random_point(&setup, random));
            let mut state = setup.encode(points[0]);
            let parts = [(weight, points[0].into()), (1.0 - weight, points[1].into())];
            if setup.scheme.method.solver == "upv" {
                // Its cut cells keep their pressure and not their energy, so a stage blends here.
                let [first, second] = points.map(|point| setup.encode(point));
                state.fill(0.0);
                setup.equations.update(&second, &first, weight, &mut state);
            } else {
                setup.equations.fill(&parts, &mut state);
            }
            let [a, b] = points.map(|point| totals(setup.laws, &point));
            let expected = [0, 1, 2, 3, 4].map(|n| weight * a[n] + (1.0 - weight) * b[n]);
            assert_close(&setup.totals(&state), &expected, 1e-13, &setup);
            let mut again = vec![0.0; state.len()];
            setup.equations.update(&state, &state, 1.0, &mut again);
            assert_close(&again, &state, 1e-13, &setup);
        }
    }
}

#[test]
fn the_time_step_limit_has_each_models_sound_speed() {
    for setup in catalog() {
        let point = setup.consistent(mixture(0.3, [1.3, 0.7], [-0.5, 0.2], 1.1));
        let [a, b] = [0, 1].map(|k| setup.laws[k].bulk_modulus(point.0[k].density, 1.1));
        let [g, h] = [0, 1].map(|k| {
            let energy = |pressure| setup.laws[k].internal_energy(point.0[k].density, pressure);
            point.0[k].alpha * (energy(1.0) - energy(0.0))
        });
        let square = match setup.model() {
            "baer-nunziato" => (a / point.0[0].density).max(b / point.0[1].density),
            "six-equation" => (0.3 * a + 0.7 * b) / point.density(),
            "transport" | "four-equation" => (g * a + h * b) / (g + h) / point.density(),
            _ => 1.0 / (0.3 / a + 0.7 / b) / point.density(),
        };
        let found = [[2.0, 0.1, 0.0], [0.1, 3.0, 0.0]]
            .map(|spacing| setup.equations.check(&setup.encode(point), Some(spacing)).unwrap());
        let expected = [2.0 * (0.5 + square.sqrt()), 3.0 * (0.2 + square.sqrt())];
        assert_close(&found, &expected, 1e-13, &setup);
    }
}

#[test]
fn negative_mass_negative_pressure_and_nan_are_unphysical() {
    for setup in catalog().filter(|setup| !setup.scheme.method.needs_cv) {
        let is_physical = |state: &[f64]| setup.equations.check(state, None).is_some();
        let state = |density, pressure| setup.encode(mixture(0.5, density, [0.3, 0.0], pressure));
        assert!(is_physical(&state([1.0, 2.0], 1.0)), "{setup:?}");
        assert!(!is_physical(&state([-1e-3, 2.0], 1.0)), "{setup:?}");
        assert!(!is_physical(&state([2.0, -1e-3], 1.0)), "{setup:?}");
        assert!(!is_physical(&state([1.0, 2.0], -9.0)), "{setup:?}");
        for index in 0..setup.equations.shape().variables {
            let mut broken = state([1.0, 2.0], 1.0);
            broken[index] = f64::NAN;
            assert!(!is_physical(&broken), "{setup:?}: {index}");
        }
        if setup.laws[1] == LIQUID {
            let stretched = |pressure| setup.encode(mixture(0.0, [1.0; 2], [0.0; 2], pressure));
            assert!(is_physical(&stretched(-1.4)), "{setup:?}");
            // The six-equation model's energy floor lifts the pressure back above −π.
            assert!(!is_physical(&stretched(-1.6)) || setup.model() == "six-equation", "{setup:?}");
        }
    }
}

#[test]
fn an_interface_leaves_pressure_and_velocity_uniform() {
    // One temperature disturbs the pressure, and so does the clipping of an unbounded reconstruction.
    let applies =
        |setup: &Setup| !setup.scheme.method.needs_cv && setup.scheme.reconstruction.is_bounded();
    for setup in all_schemes().filter(applies) {
        for (u, mark) in [(0.7, 0), (-0.7, 2)] {
            let cells = [1.0, 1.0, 0.9, 0.6, 0.5, 0.1, 0.0].map(|alpha| {
                let densities = [1.3 + alpha * alpha, 3.0 + (5.0_f64 * alpha).sin()];
                setup.encode(setup.consistent(mixture(alpha, densities, [u, 0.2], 1.1)))
            });
            for cell in setup.advance(&cells, Step { mark, ..Step::of(0.05) }) {
                let point = setup.decode(&cell);
                let found = [point.pressure(), point.velocity()[0], point.velocity()[1]];
                assert_close(&found, &[1.1, u, 0.2], 1e-11, (&setup, mark));
            }
        }
    }
}

#[test]
fn fluids_at_rest_stay_at_rest_on_a_radial_axis() {
    for setup in catalog().filter(|setup| setup.scheme.method.takes_radius) {
        let cells = [1.0, 0.7, 0.5, 0.0]
            .map(|alpha| setup.encode(setup.consistent(mixture(alpha, [1.3, 4.0], [0.0; 2], 1.1))));
        for power in [1, 2] {
            let after =
                setup.advance(&cells, Step { radius: Some((power, 0.5)), ..Step::of(0.05) });
            assert_close(&after.concat(), &cells.concat(), 1e-11, (&setup, power));
        }
    }
}

/// Two steps on a random line, after `map` has been applied to its points.
fn two_steps(
    setup: &Setup,
    points: &[TwoFluidPoint],
    step: Step,
    map: impl Fn(TwoFluidPoint) -> TwoFluidPoint,
) -> Vec<f64> {
    let cells: Vec<_> = points.iter().map(|&point| setup.encode(map(point))).collect();
    let cells = setup.advance(&setup.advance(&cells, step), step);
    cells.iter().flat_map(|cell| values(map(setup.decode(cell)))).collect()
}

#[test]
fn a_step_commutes_with_mirrors_with_swapping_axes_and_with_swapping_fluids() {
    let random = &mut Random::seeded(3);
    for (number, setup) in all_schemes().enumerate() {
        let step = Step { mark: [0, 0, 0, 2][number % 4], ..Step::of(0.02) };
        let points = [(); 5].map(|()| random_point(&setup, random));
        let expected = two_steps(&setup, &points, step, |point| point);
        let with_velocity = |map: fn([f64; 3]) -> [f64; 3]| {
            move |mut point: TwoFluidPoint| {
                point.0.iter_mut().for_each(|phase| phase.velocity = map(phase.velocity));
                point
            }
        };

        let reversed: Vec<_> = points.into_iter().rev().collect();
        let found = two_steps(&setup, &reversed, step, with_velocity(|[u, v, w]| [-u, v, w]));
        let found: Vec<_> = found.rchunks(10).flatten().copied().collect();
        assert_close(&found, &expected, 1e-11, ("mirror", &setup));

        let along_y = Step { axis: 1, ..step };
        let found = two_steps(&setup, &points, along_y, with_velocity(|[u, v, w]| [v, u, w]));
        assert_close(&found, &expected, 1e-11, ("axes", &setup));

        // Baer and Nunziato's fluids have different roles, and an unbounded reconstruction leaves
        // traces whose α survives near 0 but not near 1.
        if !setup.scheme.method.two_velocities && setup.scheme.reconstruction.is_bounded() {
            let swapped = Setup::of(setup.scheme, [setup.laws[1], setup.laws[0]]);
            let found = two_steps(&swapped, &points, step, |Point([a, b])| Point([b, a]));
            assert_close(&found, &expected, 1e-9, ("fluids", &setup));
        }
    }
}

#[test]
fn a_step_conserves_mass_momentum_and_energy() {
    let random = &mut Random::seeded(4);
    for setup in all_schemes().filter(|setup| setup.laws[1] != TAIT) {
        // The ends are equal and out of reach, so their fluxes cancel.
        let margin = (setup.equations.reach() + 1) * setup.equations.stages(1).len();
        let mut cells = vec![setup.encode(random_point(&setup, random)); 2 * margin + 3];
        cells[margin..margin + 3].fill_with(|| setup.encode(random_point(&setup, random)));
        let sum = |cells: &[Vec<f64>]| {
            let totals: Vec<_> = cells.iter().map(|cell| setup.totals(cell)).collect();
            [0, 1, 2, 3, 4].map(|n| totals.iter().map(|cell| cell[n]).sum::<f64>())
        };
        assert_close(&sum(&setup.advance(&cells, Step::of(0.02))), &sum(&cells), 1e-13, &setup);
    }
}

#[test]
fn the_flipped_variables_are_those_that_a_mirror_negates() {
    let random = &mut Random::seeded(5);
    for setup in catalog().filter(|setup| setup.laws == [AIR, HELIUM]) {
        let shape = setup.equations.shape();
        let cells = [(); 4].map(|()| setup.encode(random_point(&setup, random)));
        for (axis, mirror) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let image = |cells: &[Vec<f64>]| {
                let mut image = cells.to_vec();
                for n in (0..shape.variables).filter(|&n| shape.flips(n, mirror)) {
                    image.iter_mut().for_each(|cell| cell[n] = -cell[n]);
                }
                if axis == mirror {
                    image.reverse();
                }
                image
            };
            let step = Step { axis, ..Step::of(0.02) };
            let found = image(&setup.advance(&image(&cells), step)).concat();
            assert_close(
                &found,
                &setup.advance(&cells, step).concat(),
                1e-11,
                (&setup, axis, mirror),
            );
        }
    }
}

#[test]
fn a_uniform_flow_is_steady_to_the_bit() {
    let random = &mut Random::seeded(6);
    for setup in catalog() {
        for _ in 0..6 {
            let cells = [setup.encode(random_point(&setup, random))];
            assert_eq!(setup.advance(&cells, Step::of(0.1)), cells, "{setup:?}");
        }
    }
}

#[test]
fn an_update_keeps_alpha_between_zero_and_one() {
    let stores_alpha =
        |setup: &Setup| matches!(setup.model(), "six-equation" | "transport" | "baer-nunziato");
    for setup in catalog().filter(stores_alpha) {
        for alpha in [0.0, 1.0] {
            let state = setup.encode(setup.consistent(mixture(alpha, [1.3, 0.7], [0.2; 2], 1.1)));
            let (last, mut values) = (state.len() - 1, vec![0.0; state.len()]);
            values[last] = 2e-3 * (state[last] - 0.5);
            let overshot: Vec<_> = state.iter().zip(&values).map(|(a, b)| a + b).collect();
            setup.equations.update(&state, &state, 1.0, &mut values);
            assert_eq!(values[last], state[last], "{setup:?}");
            // Where a cell stores its energy less an offset, that offset moved with α.
            let has_offsets = setup.scheme.method.stores_excess && setup.laws != [AIR, HELIUM];
            if !has_offsets {
                assert_close(&values, &state, 1e-13, (&setup, alpha));
            } else if setup.laws[1] != TAIT {
                assert_close(&setup.totals(&values), &setup.totals(&overshot), 1e-13, &setup);
            }
        }
    }
}

#[test]
fn a_pure_tait_liquid_takes_its_pressure_and_energy_from_its_density() {
    for setup in catalog().filter(|setup| setup.laws[1] == TAIT) {
        let mut state = setup.encode(mixture(0.0, [1.0, 1.2], [0.2, 0.0], 3.0));
        // The six-equation model takes one damped Newton step towards the law in each update.
        for _ in 0..if setup.model() == "six-equation" { 12 } else { 0 } {
            let before =
                std::mem::replace(&mut state, vec![0.0; setup.equations.shape().variables]);
            setup.equations.update(&before, &before, 1.0, &mut state);
        }
        let expected = mixture(0.0, [1.0, 1.2], [0.2, 0.0], 20.1);
        assert_close(&values(setup.decode(&state)), &values(expected), 1e-13, &setup);
        assert_close(&setup.totals(&state), &totals(setup.laws, &expected), 1e-13, &setup);
    }
}
