//! Inflow sides, and sides that vary along their length and in time.

use super::blocks::cut_into_blocks;
use super::ranks::{on_ranks, outcome};
use super::*;

/// One gas at Mach 3 or more along x, so that nothing travels upstream.
fn stream(cells: &[usize], density: Value, low_side: &str) -> Case {
    let dims = cells.len();
    case(&json!({
        "domain": {"lower": vec![0; dims], "upper": vec![1; dims], "cells": cells},
        "fluids": fluid_pairs(&METHODS[0])[0],
        "regions": [{"shape": "all", "fluid": "a", "density": density, "velocity": ([2, 0][..dims]), "pressure": 0.25}],
        "boundaries": {"x": [low_side, "outflow"]},
        "time": {"end": 0.25},
    }))
}

#[test]
fn an_inflow_side_holds_its_initial_state() {
    // The first cell starts dense, and is then made like the rest, as on resuming. An outflow side
    // would copy that cell, and the field would stay uniform.
    let case = stream(&[100], json!("if(x < 0.01, 2, 1)"), "inflow");
    for target in [REFERENCE, CPU, GPU] {
        let mut simulation = start(&case, target);
        let (clock, variables) = (simulation.clock(), simulation.setup().layout().shape.variables);
        let (cells, mut thin) = (simulation.engine().cells().unwrap(), vec![0.0; variables]);
        cells.read([1, 0, 0], &mut thin);
        cells.write([0; 3], &thin);
        simulation.engine().restart(clock).unwrap();
        simulation.advance_to(case.end).unwrap();
        // Mass enters at ρu = 4, and leaves at 2.
        let mass = simulation.totals().unwrap().mass[0];
        assert!((mass - (1.0 + 2.0 * case.end)).abs() < 1e-5, "{target:?}: {mass}");
    }
}

#[test]
fn a_side_that_varies_in_space_and_time_feeds_the_exact_profile() {
    let ramp = "{type: 'inflow', fluid: 'a', density: '1 + 8*(y + 1)*t^2', velocity: [2, 0], pressure: 0.25}";
    let case = stream(&[60, 12], json!(1), "inflow").with("boundaries.x.0", ramp).unwrap();
    let exact: Vec<_> = (0..60 * 12)
        .map(|number| {
            let [x, y] = [0, 1].map(|axis| case.grid.center(axis, case.grid.cell(number)[axis]));
            8.0 * (y + 1.0) * (case.end - x / 2.0).max(0.0).powi(2)
        })
        .collect();
    for target in [REFERENCE, CPU, GPU] {
        let whole = solve(&case, target);
        let (split, _) = on_ranks(&case, target, 2, cut_into_blocks, outcome).unwrap();
        for snapshot in [whole, split] {
            let added: Vec<_> =
                snapshot.field("density").unwrap().iter().map(|d| d - 1.0).collect();
            // Ghosts that lagged by half a step would give 2e-2.
            let error = relative_l1(&added, &exact);
            assert!(error < 2e-3, "{target:?}: {error:e}");
        }
    }
}

#[test]
fn a_slot_in_a_wall_lets_in_just_its_share() {
    let case = stream(&[24, 16], json!(1), "wall").with("time.end", "0.1").unwrap();
    let slot = "{type: 'wall', patches: [{condition: '0.25 < y < 0.5', type: 'inflow'}]}";
    let case = case.with("boundaries.x.0", slot).unwrap();
    for target in [REFERENCE, CPU, GPU] {
        let mut simulation = start(&case, target);
        simulation.advance_to(case.end).unwrap();
        // ρu = 2 enters through a quarter of one side, and leaves through all of the other.
        let mass = simulation.totals().unwrap().mass[0];
        assert!((mass - (1.0 + 0.1 * (0.5 - 2.0))).abs() < 1e-5, "{target:?}: {mass}");
    }
}

/// A viscous gas at Mach 0.01, in a channel that is periodic along x.
fn channel(cells: [usize; 2], floor: Value, end: f64) -> Value {
    json!({
        "domain": {"lower": [0, 0], "upper": [1, 1], "cells": cells},
        "fluids": [{"name": "gas", "eos": "ideal", "gamma": 1.4, "cv": 2.5, "viscosity": 0.03, "conductivity": 0.1}],
        "regions": [{"shape": "all", "density": 1, "pressure": 1}],
        "boundaries": {"x": "periodic", "y": [floor, "wall"]},
        "time": {"end": end},
    })
}

#[test]
fn an_oscillating_wall_makes_stokess_layer() {
    let mut value =
        channel([3, 80], json!({"type": "no-slip", "velocity": ["0.01*cos(6*t)", 0]}), 1.3);
    value["regions"][0]["velocity"] = json!(["0.01*exp(-10*y)*cos(10*y)", 0]);
    let case = case(&value);
    let at = |y: f64| 0.01 * (-10.0 * y).exp() * (6.0 * case.end - 10.0 * y).cos();
    let exact: Vec<_> = (0..240).map(|n| at(case.grid.center(1, n / 3))).collect();
    for target in [REFERENCE, CPU] {
        let error = relative_l1(&solve(&case, target).field("u").unwrap(), &exact);
        assert!(error < 0.01, "{target:?}: {error}");
    }
}

#[test]
fn a_wall_grips_and_heats_only_on_its_patch_and_passes_no_mass() {
    let patch = json!({"condition": "0.25 < x < 0.5", "type": "no-slip", "velocity": ["0.1*x*(1 + t)", 0], "temperature": "1.2 + 0.1*sin(x + t)"});
    let case = case(&channel([40, 14], json!({"type": "wall", "patches": [patch]}), 0.3));
    let mut first = start(&case, REFERENCE);
    first.advance_to(1e-4).unwrap();
    let snapshot = first.snapshot().unwrap();
    let [u, temperature] = ["u", "temperature"].map(|name| snapshot.field(name).unwrap());
    // In the first instant the wall's stress is μU over half a cell, and its heat flux likewise.
    assert!((u[15] / (1e-4 * 0.03 * 0.03875 * 2.0 * 196.0) - 1.0).abs() < 0.02, "{}", u[15]);
    assert!(
        temperature[15] > 1.0001 && u[30].abs() < 1e-12 && (temperature[30] - 1.0).abs() < 1e-12
    );

    let expected = solve(&case, REFERENCE);
    assert!((expected.field("density").unwrap().iter().sum::<f64>() / 560.0 - 1.0).abs() < 1e-13);
    for target in [CPU, GPU] {
        let (snapshot, _) = on_ranks(&case, target, 2, cut_into_blocks, outcome).unwrap();
        let difference = worst_difference(&snapshot, &expected);
        assert!(difference < 1e-4, "{target:?}: {difference:e}");
    }
}
