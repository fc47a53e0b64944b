//! Which cases have an exact solution, and for how long.

use super::super::{Tube, solution};
use super::assert_close;
use crate::Case;

fn sod(sets: &[(&str, &str)]) -> Case {
    let case = crate::solver::tests::case(&serde_json::json!({
        "domain": {"lower": [0], "upper": [1], "cells": [50]},
        "fluids": [
            {"name": "a", "eos": "ideal", "gamma": 1.4},
            {"name": "b", "eos": "ideal", "gamma": 1.4},
        ],
        "regions": [
            {"shape": "all", "fluid": "b", "density": 0.125, "pressure": 0.1},
            {"shape": "where", "condition": "x < 0.4137", "fluid": "a", "density": 1, "pressure": 1},
        ],
        "time": {"start": 1, "end": 2},
    }));
    sets.iter().fold(case, |case, (key, value)| case.with(key, value).unwrap())
}

/// Lei and Li's example 4.3, or its mirror image.
fn shock_and_interface(sign: f64, density_behind: f64) -> Case {
    let beyond = |edge| if sign > 0.0 { format!("x < {edge}") } else { format!("1 - x < {edge}") };
    let regions = serde_json::json!([
        {"shape": "all", "fluid": "b", "density": 0.0875, "velocity": [0.5 * sign], "pressure": 1},
        {"shape": "where", "condition": beyond(0.2),
         "fluid": "a", "density": 1, "velocity": [0.5 * sign], "pressure": 1},
        {"shape": "where", "condition": beyond(0.16),
         "fluid": "a", "density": density_behind, "velocity": [0.6333 * sign], "pressure": 1.1657},
    ]);
    sod(&[("fluids.0.gamma", "1.35"), ("fluids.1.gamma", "5"), ("regions", &regions.to_string())])
}

#[test]
fn a_jump_inside_a_cell_is_found_and_timed_from_the_start() {
    let exact = solution(&sod(&[]), 1.2, 10_000).unwrap();
    let volume = exact.field("alpha_a").unwrap().iter().sum::<f64>() / 1e4;
    assert_close(volume, 0.4137 + 0.2 * 0.92745, 2e-4);
    let mass = exact.field("density").unwrap().iter().sum::<f64>() / 1e4;
    assert_close(mass, 0.4137 + 0.125 * 0.5863, 1e-4);
    assert_eq!(solution(&sod(&[]), 1.0, 2).unwrap().field("pressure").unwrap(), [1.0, 0.1]);
}

#[test]
fn it_holds_until_a_side_has_a_say() {
    let is_known = |sets: &[_], time| solution(&sod(sets), time, 10).is_some();
    // The shock, at 1.75216, arrives after 0.3346.
    assert_eq!([0.9, 1.33, 1.34].map(|time| is_known(&[], time)), [false, true, false]);
    let walls = ("boundaries.x", "['wall', 'wall']");
    assert!(is_known(&[walls], 1.33));
    assert!(!is_known(&[walls, ("regions.0.velocity", "[0.1]")], 1.01));
    assert!(!is_known(&[("boundaries.x", "['periodic', 'periodic']")], 1.01));
    // Only the interface moves here, so sound has nothing to carry to the sides.
    let drift = Case::load("translating-interface").unwrap();
    assert_eq!([0.49, 0.51].map(|time| solution(&drift, time, 10).is_some()), [true, false]);
}

#[test]
fn a_stream_into_either_wall_is_nohs_problem() {
    for (sides, sign, wall) in [("[wall, outflow]", -1.0, 0.0), ("[inflow, wall]", 1.0, 1.0)] {
        let stream =
            format!("[{{shape: 'all', fluid: 'a', density: 1, pressure: 1e-9, velocity: {sign}}}]");
        let case = sod(&[("regions", &stream), ("boundaries.x", sides)]);
        let tube = Tube::recognise(&case).unwrap();
        // The shock leaves the wall at (γ − 1)/2, and compresses by (γ + 1)/(γ − 1).
        assert_close(tube.state(wall - sign * 0.19, 2.0).density(), 6.0, 1e-6);
        assert_eq!(tube.state(wall - sign * 0.21, 2.0).density(), 1.0);
        assert!(tube.is_valid_at(5.9) && !tube.is_valid_at(6.1));
        assert!(Tube::recognise(&case.with("boundaries.x", "wall").unwrap()).is_none());
    }
}

#[test]
fn other_fields_have_no_solution() {
    let thin_layer =
        "{shape: 'box', lower: [0.801], upper: [0.802], fluid: 'a', density: 1, pressure: 1}";
    let blast = "{shape: 'box', lower: [0.4], upper: [0.6], fluid: 'a', density: 1, pressure: 1}";
    for set in [("regions.0.density", "'1 + x'"), ("regions.2", thin_layer), ("regions.1", blast)] {
        assert!(solution(&sod(&[set]), 1.01, 10).is_none(), "{set:?}");
    }
    assert!(solution(&shock_and_interface(1.0, 1.13), 1.01, 10).is_none());
    assert!(solution(&Case::load("helium-bubble").unwrap(), 0.0, 10).is_none());
}

#[test]
fn a_vacuum_has_finite_fields() {
    let case = sod(&[("regions.0.velocity", "[10]"), ("regions.1.velocity", "[-10]")]);
    let exact = solution(&case, 1.02, 100).unwrap();
    assert_eq!(exact.field("density").unwrap()[41], 0.0);
    assert!(exact.names().iter().flat_map(|name| exact.field(name).unwrap()).all(f64::is_finite));
}

#[test]
fn a_shock_meets_an_interface_from_either_side() {
    for sign in [1.0, -1.0] {
        let tube = Tube::recognise(&shock_and_interface(sign, 1.1201)).unwrap();
        let density = |x: f64, time: f64| tube.state(0.5 + sign * (x - 0.5), 1.0 + time).density();
        // The shock moves at 1.74 and the interface at 0.5, until they meet at 0.0322.
        let before = [0.194, 0.196, 0.209, 0.211].map(|x| density(x, 0.02));
        assert_eq!(before, [1.1201, 1.0, 1.0, 0.0875]);
        let transmitted = &tube.riemann.waves[usize::from(sign > 0.0)];
        assert_close(transmitted.star.pressure(), 1.116853, 1e-6);
        assert_close(sign * tube.riemann.contact()[0], 0.67078, 1e-5);
        assert_close(sign * transmitted.head, 8.3198, 1e-5);
        assert!(density(0.525, 0.07) > 0.089 && density(0.535, 0.07) == 0.0875);
        assert!(tube.is_valid_at(1.07) && !tube.is_valid_at(1.13));
    }
}
