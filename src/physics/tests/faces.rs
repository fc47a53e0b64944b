//! The Riemann solvers at a single jump, against textbook fluxes and exact wave paths.

use super::setup::*;
use crate::catalog::{Reconstruction, Scheme, WeakFaces};
use crate::fluid::Eos;
use crate::model::FALLBACK_FLUX;
use crate::point::TwoFluidPoint;

/// The flux of the totals between two cells, from the change of each.
fn fluxes(setup: &Setup, sides: [TwoFluidPoint; 2], mark: u32) -> [[f64; 5]; 2] {
    let (cells, dt_over_dx) = (sides.map(|point| setup.encode(point)), 1e-3);
    let last_stage = setup.equations.stages(1).len() - 1;
    let changes = setup.changes(&cells, Step { mark, ..Step::of(dt_over_dx) }, last_stage).changes;
    [0, 1].map(|side| {
        let (cell, sign) = (&cells[side], [-1.0, 1.0][side]);
        let mut after = changes[side * cell.len()..][..cell.len()].to_vec();
        setup.equations.update(cell, cell, 1.0, &mut after);
        let (before, after) = (setup.totals(cell), setup.totals(&after));
        let outer = total_flux(setup.laws, &sides[side]);
        [0, 1, 2, 3, 4].map(|n| outer[n] + sign * (after[n] - before[n]) / dt_over_dx)
    })
}

/// The catalog with each solver as its paper prints it.
fn as_published() -> impl Iterator<Item = Setup> {
    catalog().map(|setup| {
        Setup::of(Scheme { shock_fix: false, interface_fix: false, ..setup.scheme }, setup.laws)
    })
}

/// The six-equation model resets a Tait liquid's energy in a mixture too, which hides its flux.
fn conserved_totals(setup: &Setup) -> usize {
    if setup.model() == "six-equation" && setup.laws[1] == TAIT { 4 } else { 5 }
}

fn sound_speed(setup: &Setup, point: TwoFluidPoint) -> f64 {
    let rate = setup.equations.check(&setup.encode(point), Some([1.0, 0.0, 0.0])).unwrap();
    rate - point.velocity()[0].abs()
}

/// Subsonic and supersonic jumps, in both directions.
fn jumps(setup: &Setup, alphas: [f64; 2]) -> [[TwoFluidPoint; 2]; 4] {
    [0.3, -0.9, 6.0, -6.0].map(|u| {
        let left = mixture(alphas[0], [1.3, 0.7], [u, 0.4], 1.6);
        let right = mixture(alphas[1], [0.6, 1.9], [u - 0.25, -0.2], 0.7);
        [left, right].map(|point| setup.consistent(point))
    })
}

#[test]
fn a_troubled_face_takes_the_rusanov_flux() {
    for setup in catalog() {
        // With two velocities it is Rusanov's flux only where a fluid faces itself.
        let alphas = if setup.scheme.method.two_velocities { [1.0; 2] } else { [0.3, 0.8] };
        for sides in jumps(&setup, alphas) {
            let [a, b] = sides.map(|side| side.velocity()[0].abs() + sound_speed(&setup, side));
            let f = sides.map(|side| total_flux(setup.laws, &side));
            let q = sides.map(|side| totals(setup.laws, &side));
            let expected =
                [0, 1, 2, 3, 4].map(|n| 0.5 * (f[0][n] + f[1][n] - a.max(b) * (q[1][n] - q[0][n])));
            let n = conserved_totals(&setup);
            for found in fluxes(&setup, sides, FALLBACK_FLUX) {
                assert_close(&found[..n], &expected[..n], 1e-10, &setup);
            }
        }
    }
}

/// Toro's HLLC flux, F + S (U* − U), with Davis's wave speeds.
fn textbook_hllc(setup: &Setup, sides: [TwoFluidPoint; 2]) -> [f64; 5] {
    let (u, c) = (sides.map(|side| side.velocity()[0]), sides.map(|side| sound_speed(setup, side)));
    let s = [(u[0] - c[0]).min(u[1] - c[1]), (u[0] + c[0]).max(u[1] + c[1])];
    let m = [0, 1].map(|k| sides[k].density() * (s[k] - u[k]));
    let p = sides.map(|side| side.pressure());
    let contact = (p[1] - p[0] + m[0] * u[0] - m[1] * u[1]) / (m[0] - m[1]);
    let k = usize::from(contact < 0.0);
    let (flux, q) = (total_flux(setup.laws, &sides[k]), totals(setup.laws, &sides[k]));
    if s[0] > 0.0 || s[1] < 0.0 {
        return flux;
    }
    let (mut star, density) = (q, sides[k].density());
    star[2] = density * contact;
    star[4] += density * (contact - u[k]) * (contact + p[k] / m[k]);
    [0, 1, 2, 3, 4].map(|n| flux[n] + s[k] * (star[n] * (s[k] - u[k]) / (s[k] - contact) - q[n]))
}

#[test]
fn hllc_gives_the_textbook_flux() {
    for setup in
        as_published().filter(|setup| matches!(setup.model(), "six-equation" | "transport"))
    {
        for sides in jumps(&setup, [0.3, 0.8]) {
            for found in fluxes(&setup.with(Reconstruction::FirstOrder), sides, 0) {
                let (expected, n) = (textbook_hllc(&setup, sides), conserved_totals(&setup));
                assert_close(&found[..n], &expected[..n], 1e-10, &setup);
            }
        }
    }
}

/// The states of an isentropic wave from `star` out to `pressure`, each with its wave speed.
/// `side` is −1 for a left wave.
fn isentropic_wave(
    laws: [Eos; 2],
    star: TwoFluidPoint,
    side: f64,
    pressure: f64,
) -> Vec<(TwoFluidPoint, f64)> {
    const STEPS: u32 = 100;
    let at = |fraction: f64, velocity: [f64; 3]| {
        let p = star.pressure() + fraction * (pressure - star.pressure());
        let volume = |k: usize| {
            let (gamma, p_inf) = (laws[k].gamma(), laws[k].p_inf());
            ((star.pressure() + p_inf) / (p + p_inf)).powf(1.0 / gamma)
        };
        let point = star.strained(volume, velocity, p);
        let compressibility: f64 =
            (0..2).map(|k| point.0[k].alpha / laws[k].bulk_modulus(1.0, p)).sum();
        (point, (point.density() * compressibility).powf(-0.5))
    };
    let (mut velocity, step) = (star.velocity(), 1.0 / f64::from(STEPS));
    let node = |i: u32| {
        let (point, c) = at(f64::from(i) * step, velocity);
        let speed = velocity[0] + side * c;
        let (midway, c) = at((f64::from(i) + 0.5) * step, velocity);
        velocity[0] += side * step * (pressure - star.pressure()) / (midway.density() * c);
        (point, speed)
    };
    (0..=STEPS).map(node).collect()
}

/// The outer states of two isentropic waves and a contact, and the change that each cell gets in
/// Osher's scheme: −∫λ dU over the part of the path whose waves enter it.
fn wave_path(
    setup: &Setup,
    stars: [TwoFluidPoint; 2],
    pressures: [f64; 2],
) -> ([TwoFluidPoint; 2], [Vec<f64>; 2]) {
    let waves = [0, 1].map(|k| isentropic_wave(setup.laws, stars[k], [-1.0, 1.0][k], pressures[k]));
    let path: Vec<_> = waves[0].iter().rev().chain(&waves[1]).collect();
    let states: Vec<_> = path.iter().map(|(point, _)| setup.encode(*point)).collect();
    let mut changes = [(); 2].map(|()| vec![0.0; states[0].len()]);
    for i in 1..path.len() {
        let is_contact = i == waves[0].len();
        let speed =
            if is_contact { stars[0].velocity()[0] } else { 0.5 * (path[i - 1].1 + path[i].1) };
        for (n, change) in changes[usize::from(speed > 0.0)].iter_mut().enumerate() {
            *change -= speed * (states[i][n] - states[i - 1][n]);
        }
    }
    ([path[0].0, path[path.len() - 1].0], changes)
}

#[test]
fn osher_integrates_along_the_exact_isentropes() {
    for setup in as_published().filter(|setup| setup.scheme.method.solver == "osher") {
        let scheme = Scheme { reconstruction: Reconstruction::FirstOrder, ..setup.scheme };
        let star_states =
            |u| [mixture(0.3, [1.3, 0.7], [u, 0.4], 1.0), mixture(0.8, [0.6, 1.9], [u, -0.2], 1.0)];
        let sonic = star_states(0.0).map(|star| sound_speed(&setup, star));
        // Subsonic, supersonic, transonic in an expansion and in a compression, and weak waves.
        let problems = [
            (0.3, [2.5, 0.5]),
            (-5.0, [0.6, 1.8]),
            (1.15 * sonic[0], [2.5, 1.4]),
            (-0.9 * sonic[1], [1.3, 0.5]),
            (-0.3, [1.0006, 0.9995]),
            (5.0, [0.9995, 1.0006]),
        ];
        for (u, pressures) in problems {
            let (sides, expected) = wave_path(&setup, star_states(u), pressures);
            let tolerance = 3e-4 * (pressures[0] - 1.0_f64).abs().max(0.03);
            for weak_faces in [WeakFaces::Linear, WeakFaces::Full] {
                let setup = Setup::of(Scheme { weak_faces, ..scheme }, setup.laws);
                let found = setup.changes(&sides.map(|side| setup.encode(side)), Step::of(1.0), 0);
                assert_close(&found.changes, &expected.concat(), tolerance, (&setup, u));
            }
        }
    }
}

#[test]
fn exact_solvers_give_godunovs_flux_between_two_rarefactions() {
    let is_exact = |setup: &Setup| {
        matches!(setup.model(), "energy-splitting" | "four-equation")
            || setup.scheme.method.solver == "stratified-exact"
    };
    for setup in as_published().filter(is_exact) {
        let star_states =
            |u| [(1.3, 0.4), (0.6, -0.2)].map(|(rho, v)| mixture(1.0, [rho, 1.0], [u, v], 1.0));
        let sonic = star_states(0.0).map(|star| sound_speed(&setup, star));
        for u in [0.3, 1.1 * sonic[0], -1.1 * sonic[1], -7.0] {
            let (sides, [change, _]) = wave_path(&setup, star_states(u), [2.5, 1.9]);
            let cell = setup.encode(sides[0]);
            let after: Vec<_> = cell.iter().zip(change).map(|(q, dq)| q + 1e-3 * dq).collect();
            let (before, after) = (setup.totals(&cell), setup.totals(&after));
            let outer = total_flux(setup.laws, &sides[0]);
            let expected = [0, 1, 2, 3, 4].map(|n| outer[n] - (after[n] - before[n]) / 1e-3);
            assert_close(&fluxes(&setup, sides, 0)[0], &expected, 2e-4, (&setup, u));
        }
    }
}

#[test]
fn a_vacuum_takes_the_fallback_flux_and_is_counted() {
    // A solver whose expansions are single waves has a flux for a vacuum too.
    let has_fans = |setup: &Setup| match setup.model() {
        "kapila" => setup.scheme.method.solver == "osher",
        model => model != "transport" && setup.scheme.method.solver != "hllc",
    };
    for setup in as_published().filter(has_fans) {
        let last_stage = setup.equations.stages(1).len() - 1;
        for (u, count) in [(0.2, 0), (30.0, 1)] {
            let sides = [-u, u].map(|u| mixture(1.0, [1.0; 2], [u, 0.0], 1.0));
            let cells = sides.map(|side| setup.encode(side));
            let found = setup.changes(&cells, Step::of(1e-3), last_stage).fallback_flux;
            assert!(found == count || setup.scheme.method.solver.ends_with("evilin"), "{setup:?}");
            if found == 1 {
                assert_eq!(fluxes(&setup, sides, 0), fluxes(&setup, sides, FALLBACK_FLUX));
            }
        }
    }
}
