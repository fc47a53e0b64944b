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
