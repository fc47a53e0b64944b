//! Surface tension. The studies of `validate` test it too.

use super::blocks::cut_into_blocks;
use super::ranks::{on_ranks, outcome};
use super::*;
use std::f64::consts::PI;

/// With a radius and a tension of one, in a box of 1.6 whose low sides are mirrors.
fn drop(cells: &[usize], geometry: &str, [outer, inner]: [&str; 2], jump: f64) -> Value {
    let dims = cells.len();
    let state = |fluid, pressure| json!({"fluid": fluid, "density": if fluid == "gas" { 0.002 } else { 1.0 }, "pressure": pressure});
    let sides: serde_json::Map<_, _> =
        ["x", "y", "z"][..dims].iter().map(|axis| (axis.to_string(), json!("symmetry"))).collect();
    json!({
        "domain": {"lower": vec![0; dims], "upper": vec![1.6; dims], "cells": cells, "geometry": geometry},
        "fluids": [
            {"name": "gas", "eos": "ideal", "gamma": 1.4, "viscosity": 1e-4},
            {"name": "liquid", "eos": "stiffened", "gamma": 4.4, "p_inf": 90, "viscosity": 0.05, "bulk_viscosity": 1},
        ],
        "regions": [
            region(json!({"shape": "all"}), state(outer, 1.0)),
            region(json!({"shape": "sphere", "center": vec![0; dims], "radius": 1}), state(inner, 1.0 + jump)),
        ],
        "boundaries": sides,
        "physics": {"surface_tension": 1},
        "time": {"end": 0.8},
    })
}

/// The mean over the second half of the run.
fn jump_in_pressure(file: &Value) -> f64 {
    let case = case(file);
    let (mut simulation, cells) = (start(&case, CPU), [0, case.grid.cell_count() - 1]);
    let jumps = (51..=100).map(|n| {
        simulation.advance_to(f64::from(n) / 100.0 * case.end).unwrap();
        let both = simulation.observe(&cells).unwrap();
        both[0].bulk_pressure() - both[1].bulk_pressure()
    });
    jumps.sum::<f64>() / 50.0
}

#[test]
fn a_drop_builds_up_the_pressure_of_laplace_on_radial_grids_and_on_oblong_cells() {
    let grids: [(&[usize], _, _); 4] = [
        (&[32], "cylindrical", 1.0),
        (&[32], "spherical", 2.0),
        (&[24, 18], "cartesian", 1.0),
        (&[18, 24], "axisymmetric", 2.0),
    ];
    for (cells, geometry, exact) in grids {
        let jump = jump_in_pressure(&drop(cells, geometry, ["gas", "liquid"], 0.8 * exact));
        assert!((jump / exact - 1.0).abs() < 0.02, "{geometry} {cells:?}: {jump}");
    }
}

#[test]
fn the_jump_in_a_sphere_converges_in_three_dimensions() {
    let errors = [[8, 7, 9], [16, 14, 18]].map(|cells| {
        let mut file = drop(&cells, "cartesian", ["gas", "liquid"], 2.0);
        (file["fluids"][1]["bulk_viscosity"], file["time"]["end"]) = (json!(0.3), json!(0.5));
        (jump_in_pressure(&file) / 2.0 - 1.0).abs()
    });
    assert!(errors[1] < 0.05 && errors[0] > 2.0 * errors[1], "{errors:?}");
}

#[test]
fn a_drop_and_a_bubble_keep_that_pressure_under_every_method() {
    for (method, fluids) in methods_with_forces()
        .flat_map(|method| [(method, ["gas", "liquid"]), (method, ["liquid", "gas"])])
    {
        let mut file = drop(&[24, 24], "cartesian", fluids, 1.0);
        file["scheme"] = scheme_with(method, json!({"sharpening": "thinc"}));
        let jump = jump_in_pressure(&file);
        assert!((jump - 1.0).abs() < 0.02, "{method:?} {fluids:?}: {jump}");
    }
}

#[test]
fn momentum_is_conserved() {
    let grids = [(2, "cartesian"), (2, "axisymmetric"), (3, "cartesian")];
    for (method, (dims, geometry)) in
        methods_with_forces().flat_map(|method| grids.map(|grid| (method, grid)))
    {
        let mut file = blast_and_bubble(method, &fluid_pairs(method)[1], dims, PERIODIC);
        (file["physics"], file["domain"]["geometry"]) =
            (json!({"surface_tension": 0.2}), json!(geometry));
        if geometry == "axisymmetric" {
            file["boundaries"]["y"] = json!("wall");
        }
        let mut simulation = start(&case(&file), CPU_F64);
        let before = simulation.totals().unwrap().momentum;
        simulation.advance_to(0.05).unwrap();
        let after = simulation.totals().unwrap().momentum;
        let axes = 0..if geometry == "cartesian" { dims } else { 1 };
        assert!(
            axes.into_iter().all(|n| (after[n] - before[n]).abs() < 1e-13),
            "{method:?} {geometry}: {before:?} {after:?}"
        );
    }
}

/// A circle is subtracted, since the scheme's dissipation at an interface adds heat at a steady rate.
#[test]
fn an_ellipse_that_becomes_a_circle_gives_its_surface_energy_to_the_fluids() {
    for model in ["kapila", "transport"] {
        let [circle, ellipse] = [1.0, 1.3].map(|axis| {
            let mut file = drop(&[24, 24], "cartesian", ["gas", "liquid"], 1.0);
            let condition = format!("(x/{axis})^2 + ({axis}*y)^2 < 1");
            file["regions"][1] = json!({"shape": "where", "condition": condition, "fluid": "liquid", "density": 1, "pressure": 2});
            (file["fluids"][1]["viscosity"], file["scheme"]) = (json!(0.2), json!({"model": model, "sharpening": "thinc"}));
            (file["fluids"][1]["bulk_viscosity"], file["time"]["end"]) = (json!(0), json!(2.5));
            let mut simulation = start(&case(&file), CPU_F64);
            let before = simulation.totals().unwrap().energy;
            simulation.advance_to(2.5).unwrap();
            simulation.totals().unwrap().energy - before
        });
        // Ramanujan's perimeter.
        let (a, b) = (1.3_f64, 1.0 / 1.3);
        let exact = 0.25 * PI * (3.0 * (a + b) - ((3.0 * a + b) * (a + 3.0 * b)).sqrt() - 2.0);
        assert!(
            ((ellipse - circle) / exact - 1.0).abs() < 0.1,
            "{model}: {ellipse} less {circle}, against {exact}"
        );
    }
}

#[test]
fn capillary_waves_faster_than_sound_are_stable_under_rk3_and_get_a_warning_under_hancock() {
    for method in methods_with_forces() {
        let mut file = blast_and_bubble(method, &fluid_pairs(method)[0], 2, WALLS);
        let state = |fluid| json!({"fluid": fluid, "density": 1, "pressure": 1});
        file["regions"] = json!([
            region(json!({"shape": "all"}), state("a")),
            region(
                json!({"shape": "where", "condition": "y < 0.51 + 1e-4*sin(1e3*x*x)"}),
                state("b")
            ),
        ]);
        (file["physics"], file["time"]["end"]) = (json!({"surface_tension": 10}), json!(0.5));
        let mut simulation = start(&case(&file), CPU_F64);
        assert_eq!(simulation.warnings().concat().contains("capillary"), is_hancock(method));
        if is_hancock(method) {
            continue;
        }
        simulation.advance_to(0.5).unwrap();
        let (speed, steps) = (simulation.totals().unwrap().max_speed, simulation.steps());
        assert!(speed < 0.01 && steps > 900, "{method:?}: {speed} after {steps} steps");
    }
}

#[test]
fn every_backend_agrees_with_gravity_and_low_mach() {
    let runs = [
        ("kapila", false, 2, "cartesian", "koren"),
        ("six-equation", true, 2, "axisymmetric", "koren"),
        ("transport", false, 3, "cartesian", "koren"),
        ("six-equation", false, 1, "spherical", "weno5"),
    ];
    for (model, hancock, dims, geometry, reconstruction) in runs {
        let method =
            methods_with_forces().find(|m| m.model == model && is_hancock(m) == hancock).unwrap();
        let sides = [["wall", "outflow"], ["symmetry", "wall"], ["periodic"; 2]];
        let mut file = blast_and_bubble(method, &fluid_pairs(method)[1], dims, sides);
        let gravity = [-1.0, if geometry == "cartesian" { 0.6 } else { 0.0 }, 0.4];
        file["physics"] = json!({"gravity": gravity[..dims], "surface_tension": 0.05});
        file["regions"][0]["velocity"] = json!([0.06, -0.04, 0.02][..dims]);
        file["scheme"] =
            scheme_with(method, json!({"reconstruction": reconstruction, "low_mach": true}));
        (file["domain"]["geometry"], file["time"]["end"]) = (json!(geometry), json!(0.05));
        let case = case(&file);
        let (expected, on_cpu) = (solve(&case, REFERENCE), solve(&case, CPU));
        let (on_gpu, _) = on_ranks(&case, GPU, 1, cut_into_blocks, outcome).unwrap();
        let differences = [&on_cpu, &on_gpu].map(|snapshot| worst_difference(snapshot, &expected));
        assert!(
            differences.iter().all(|&difference| difference < 5e-5),
            "{:?} {differences:?}",
            case.scheme
        );
        let (split, _) = on_ranks(&case, CPU, 2, cut_into_blocks, outcome).unwrap();
        assert_identical(&split, &on_cpu, "ranks and blocks");
    }
}
