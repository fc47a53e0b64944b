//! What happens when a stage turns a cell unphysical.

use super::*;
use crate::Error;

/// Gas rushes apart from x = 0.5, and would leave a vacuum.
pub fn parting(dims: usize, speed: f64) -> Value {
    let velocity = |speed: f64| [speed, 0.0][..dims].to_vec();
    json!({
        "domain": {"lower": ([0, 0][..dims]), "upper": ([1.0, 0.1][..dims]), "cells": ([100, 5][..dims])},
        "fluids": [{"name": "a", "eos": "ideal", "gamma": 1.4}, {"name": "b", "eos": "ideal", "gamma": 1.6}],
        "regions": [
            {"shape": "all", "fluid": "a", "density": 1, "velocity": velocity(-speed), "pressure": 0.4},
            {"shape": "where", "condition": "x > 0.5", "fluid": "b", "density": 1, "velocity": velocity(speed), "pressure": 0.4},
        ],
        "boundaries": {"x": ["periodic", "periodic"]},
        "scheme": {"model": "kapila", "cfl": 0.9},
        "time": {"end": 0.03},
    })
}

#[test]
fn safeguards_save_the_run_alike_on_every_backend_and_conserve() {
    let case = case(&parting(2, 5.0));
    let mut counts = Vec::new();
    let expected = solve(&case, REFERENCE);
    for target in [REFERENCE, GPU_F64, CPU_F64, CPU, GPU] {
        let mut simulation = start(&case, target);
        let before = simulation.totals().unwrap();
        simulation.advance_to(case.end).unwrap();
        let after = simulation.totals().unwrap();
        assert!(
            (after.energy / before.energy - 1.0).abs() < 1e-6
                && (after.mass[0] / before.mass[0] - 1.0).abs() < 1e-6
        );
        assert!(after.pressure[0] > 0.0 && after.density[0] > 0.0);
        counts.push(simulation.clock().fallbacks);
        assert!(worst_difference(&simulation.snapshot().unwrap(), &expected) < 1e-2, "{target:?}");
    }
    assert!(
        counts.iter().all(|count| count.first_order > 0 && count.fallback_flux > 0),
        "{counts:?}"
    );
    assert_eq!(counts[0], counts[1]);
}

#[test]
fn without_safeguards_the_run_stops_and_names_cell_step_and_time() {
    let case = case(&parting(1, 5.0)).with("scheme.safeguards", "false").unwrap();
    let mut messages = Vec::new();
    for target in [REFERENCE, CPU, GPU] {
        let mut simulation = start(&case, target);
        let Err(Error::Run(message)) = simulation.advance_to(case.end) else {
            panic!("{target:?} went on")
        };
        assert!(
            message.contains(&format!("in step {}, at time", simulation.steps() + 1)),
            "{message}"
        );
        let pressure = simulation.snapshot().unwrap().field("pressure").unwrap();
        assert!(pressure.iter().all(|&p| p > 0.0), "the last good state is kept");
        messages.push(message.split(", at time").next().unwrap().to_string());
    }
    assert!(
        messages[0].contains("cell (") && messages.iter().all(|message| *message == messages[0]),
        "{messages:?}"
    );
}

#[test]
fn a_run_warns_only_if_its_fallbacks_are_everywhere() {
    let warnings = |cells: &str| {
        let case = case(&parting(1, 20.0)).with("domain.cells", cells).unwrap();
        let mut simulation = start(&case, CPU);
        simulation.advance(case.end, 4).unwrap();
        simulation.state_warnings().unwrap()
    };
    assert!(warnings("[6]").concat().contains("fell back"));
    assert_eq!(warnings("[2000]"), [""; 0]);
}

#[test]
fn a_run_warns_when_a_wind_outgrows_f32() {
    // A spherical wind cools as it spreads, from Mach 60 to 500.
    let case = case(&json!({
        "domain": {"lower": [0.01], "upper": [1], "cells": [2000], "geometry": "spherical"},
        "fluids": [{"name": "gas", "eos": "ideal", "gamma": 1.67}],
        "regions": [{"shape": "all", "density": "1e-4 / x^2", "pressure": "6e-5 / x^2", "velocity": [60]}],
        "boundaries": {"x": ["inflow", "outflow"]},
        "time": {"end": 0.006},
    }));
    for (target, warns) in [(CPU, true), (CPU_F64, false)] {
        let mut simulation = start(&case, target);
        assert_eq!([simulation.warnings(), simulation.state_warnings().unwrap()].concat(), [""; 0]);
        simulation.advance_to(case.end).unwrap();
        let warnings = simulation.state_warnings().unwrap();
        assert_eq!(warnings.concat().contains("no longer resolves"), warns, "{warnings:?}");
    }
}
