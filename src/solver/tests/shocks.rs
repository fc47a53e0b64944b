//! Strong shocks, and shocks that run along the grid, against the Rankine-Hugoniot conditions.

use super::*;

/// A cold gas of unit density and speed runs into a wall, an axis or a centre (Noh's problem).
fn noh(method: &Method, geometry: &str, gamma: f64, mach: f64) -> Case {
    let gas = |name| json!({"name": name, "eos": "ideal", "gamma": gamma, "cv": 1});
    let state = mostly(method, "a", json!(1), json!(1.0 / (gamma * mach * mach)));
    case(&json!({
        "domain": {"lower": [0], "upper": [1], "cells": [200], "geometry": geometry},
        "fluids": [gas("a"), gas("b")],
        "regions": [region(json!({"shape": "all", "velocity": [-1]}), state)],
        "boundaries": {"x": ["wall", "outflow"]},
        "scheme": scheme_of(method),
        "time": {"end": 0.4 / (gamma - 1.0)},
    }))
}

/// The mean behind the shock and the peak, both over `exact`, and the shock's place in cells.
fn plateau_peak_and_front(density: &[f64], exact: f64) -> [f64; 3] {
    let front = density.iter().rposition(|&value| value > 0.7 * exact).unwrap() + 1;
    let peak = density.iter().copied().fold(0.0, f64::max);
    [density[15..35].iter().sum::<f64>() / (20.0 * exact), peak / exact, front as f64]
}

#[test]
fn a_stream_of_any_mach_number_stops_at_a_wall() {
    for method in methods() {
        // Baer and Nunziato's solvers need a pressure that f32 resolves.
        let fastest = if method.two_velocities { 200.0 } else { 1e6 };
        for mach in [12.0_f64, 40.0, fastest] {
            let case = noh(method, "cartesian", 1.4, mach);
            let speed = (0.36 + mach.powi(-2)).sqrt() - 0.4;
            let on_gpu = mach == 40.0 && method.solver == "osher";
            for target in [CPU].into_iter().chain(on_gpu.then_some(GPU)) {
                let density = solve(&case, target).field("density").unwrap();
                let found @ [plateau, peak, front] =
                    plateau_peak_and_front(&density, 1.0 + 1.0 / speed);
                let is_right = (plateau - 1.0).abs() < 0.01
                    && peak < 1.17
                    && (front - 200.0 * speed).abs() <= 2.0;
                assert!(is_right, "{} at Mach {mach}: {found:?}", method.solver);
            }
        }
    }
}

#[test]
fn nohs_implosion_has_its_plateau_and_no_spike_at_the_centre() {
    for method in methods().filter(|method| method.takes_sharpening) {
        for (geometry, exact) in [("cylindrical", 16.0), ("spherical", 64.0)] {
            for mach in [100.0, 1e5] {
                let case = noh(method, geometry, 5.0 / 3.0, mach);
                let density = solve(&case, CPU).field("density").unwrap();
                let found @ [plateau, peak, front] = plateau_peak_and_front(&density, exact);
                let is_right =
                    (plateau - 1.0).abs() < 0.05 && peak < 1.05 && (front - 40.0).abs() <= 2.0;
                assert!(is_right, "{} {geometry} at Mach {mach}: {found:?}", method.model);
            }
        }
    }
}

/// The highest sideways speed after a Mach 8 shock along `axis` has passed a slightly dense cell.
fn sideways_speed(method: &Method, axis: usize, shock_fix: bool, target: Target) -> f64 {
    let turned = |[a, b]: [f64; 2]| if axis == 0 { [a, b] } else { [b, a] };
    let [along, across] = if axis == 0 { ["x", "y"] } else { ["y", "x"] };
    let fluid = |name| json!({"name": name, "eos": "ideal", "gamma": 1.4, "cv": 1});
    let density = format!("1.4 * (1 + 1e-3 * (12 < {along} < 13) * (3 < {across} < 4))");
    let behind =
        json!({"shape": "box", "upper": turned([6.0, 8.0]), "velocity": turned([6.5625, 0.0])});
    let snapshot = solve(
        &case(&json!({
            "domain": {"lower": [0, 0], "upper": turned([200.0, 8.0]), "cells": turned([200.0, 8.0])},
            "fluids": [fluid("a"), fluid("b")],
            "regions": [
                region(json!({"shape": "all"}), mostly(method, "a", json!(density), json!(1))),
                region(behind, mostly(method, "a", json!(1.4 * 128.0 / 23.0), json!(74.5))),
            ],
            "boundaries": {along: ["inflow", "outflow"], across: "wall"},
            "scheme": scheme_with(method, json!({"shock_fix": shock_fix})),
            "time": {"end": 22},
        })),
        target,
    );
    snapshot.field(["v", "u"][axis]).unwrap().iter().fold(0.0, |most, v| v.abs().max(most))
}

#[test]
fn a_shock_along_either_axis_stays_plane() {
    for method in methods() {
        for axis in 0..2 {
            let speed = sideways_speed(method, axis, true, CPU);
            assert!(speed < 0.01, "{} {} along {axis}: {speed}", method.model, method.solver);
        }
    }
    assert!(sideways_speed(&METHODS[0], 0, true, GPU) < 0.01);
}

#[test]
fn without_the_fix_the_rows_of_a_shock_decouple() {
    assert!(sideways_speed(&METHODS[0], 0, false, CPU) > 0.1);
}

/// Without flattening, the density behind it varied by a third across the channel.
#[test]
fn a_strong_shock_that_hardly_moves_leaves_no_stripes() {
    for (stepper, speed) in [("hancock", 0.0), ("hancock", 0.03), ("rk3", 0.03)] {
        // Mach 6 in a gas whose speed of sound is one.
        let (compression, pressure) = (2.4 * 36.0 / (0.4 * 36.0 + 2.0), (2.8 * 36.0 - 0.4) / 2.4);
        let case = case(&json!({
            "domain": {"lower": [0, 0], "upper": [40, 20], "cells": [40, 20]},
            "fluids": [{"name": "gas", "eos": "ideal", "gamma": 1.4}],
            "regions": [
                {"shape": "all", "density": "1.4*(1 + 1e-4*sin(1e4*x*y)*(x > 3))", "pressure": 1, "velocity": [6.0 - speed, 0]},
                {"shape": "box", "lower": [20.3, 0], "density": 1.4 * compression, "pressure": pressure,
                 "velocity": [6.0 / compression - speed, 0]},
            ],
            "boundaries": {"x": "inflow", "y": "wall"},
            "scheme": {"stepper": stepper},
            "time": {"end": 130},
        }));
        let density = solve(&case, CPU).field("density").unwrap();
        let across = |n: usize| (density[n] / density[n % 40] - 1.0).abs();
        let worst = (0..density.len()).map(across).fold(0.0, f64::max);
        assert!(worst < 0.01, "{stepper} {speed}: {worst}");
    }
}

/// Helium drives a shock into SF6. Gives the density in the middle of the shocked layer over the Hugoniot's, and the
/// run's warnings.
fn driven_shock(speed: f64, scheme: &Value, fluids: usize, target: Target) -> (f64, String) {
    const CELLS: f64 = 1600.0;
    let gamma = 1.09_f64;
    let half = 0.25 * (gamma + 1.0) * speed;
    let front = half + (half * half + gamma).sqrt();
    let gases = [("helium", 1.667), ("sf6", gamma), ("air", 1.4)]
        .map(|(name, gamma)| json!({"name": name, "eos": "ideal", "gamma": gamma}));
    let case = case(&json!({
        "domain": {"lower": [0], "upper": [1], "cells": [CELLS as usize]},
        "fluids": gases[..fluids],
        "regions": [
            {"shape": "all", "fluid": "sf6", "density": 1, "pressure": 1},
            {"shape": "box", "upper": [0.2], "fluid": "helium", "density": 0.2, "pressure": 1.0 + front * speed, "velocity": [speed]},
        ],
        "scheme": scheme,
        "time": {"end": 0.7 / front},
    }));
    let mut simulation = start(&case, target);
    simulation.advance_to(case.end).unwrap();
    let density = simulation.snapshot().unwrap().field("density").unwrap();
    let middle = (CELLS * (0.2 + 0.5 * (speed + front) * case.end)) as usize;
    let mean = density[middle - 5..middle + 5].iter().sum::<f64>() / 10.0;
    (mean * (front - speed) / front, simulation.state_warnings().unwrap().concat())
}

#[test]
fn a_shock_that_starts_at_an_interface_carries_no_volume_without_mass() {
    for (model, fluids) in [("kapila", 2), ("six-equation", 2), ("six-equation", 3)] {
        for (speed, stepper, target) in
            [(20.0, "hancock", CPU), (50.0, "rk3", CPU), (50.0, "hancock", GPU)]
        {
            let scheme = json!({"model": model, "stepper": stepper});
            let (ratio, warnings) = driven_shock(speed, &scheme, fluids, target);
            let what = format!("{scheme}, {fluids} fluids, {speed}, {target:?}");
            assert!((ratio - 1.0).abs() < 0.02, "{what}: {ratio}");
            assert!(!warnings.contains("no mass"), "{what}: {warnings}");
        }
    }
}

#[test]
fn transport_and_a_weak_shock_need_no_fix_and_get_no_warning() {
    for (model, speed) in [("transport", 50.0), ("kapila", 3.0)] {
        let scheme = json!({"model": model, "shock_fix": false});
        let (ratio, warnings) = driven_shock(speed, &scheme, 2, CPU);
        assert!((ratio - 1.0).abs() < 0.02, "{model}: {ratio}");
        assert!(!warnings.contains("no mass"), "{model}: {warnings}");
    }
}

#[test]
fn without_the_fix_a_strong_shock_carries_one_and_the_run_warns() {
    for (model, speed) in [("kapila", 20.0), ("six-equation", 50.0)] {
        let scheme = json!({"model": model, "shock_fix": false});
        let (ratio, warnings) = driven_shock(speed, &scheme, 2, CPU);
        assert!(ratio < 0.9 && warnings.contains("`helium` fills"), "{model}: {ratio}, {warnings}");
    }
}
