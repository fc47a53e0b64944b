//! Subsonic Riemann problems of the seven equations, with large jumps in α, under `hllc`.

use super::sweep::{Limit, Sweep, fields};
use super::tubes::error;
use crate::case::Case;
use crate::error::{Error, Result};
use crate::simulation::Simulation;
use crate::solver::options::Options;
use crate::verify::exact::TwoPhaseTube;
use crate::verify::published::runner::regridded;
use serde_json::{Value, json};
use twofluid_physics::random::Random;

/// Twice over, four times the cells must halve the error.
pub const SWEEP: Sweep<1> = Sweep {
    case,
    measure,
    limits: [Limit { what: "error on 1600 over 100 cells", at_most: 0.25, required: 99.0 }],
};

const CELLS: [usize; 2] = [100, 1600];

/// On each side either fluid may have as little as 0.001 of the volume. Draws that are not subsonic
/// are passed over.
fn case(seed: u64) -> Result<Value> {
    let random = &mut Random::seeded(seed);
    loop {
        let solid = [(1.4, 0.0), (3.0, 2.0)][random.below(2)];
        let [mut left, right] = [(); 2].map(|()| {
            let least = random.magnitude(0.001, 0.5);
            let [mut a, b] = [(); 2].map(|()| {
                let [density, pressure] = [(); 2].map(|()| random.magnitude(0.5, 2.0));
                json!({"density": density, "velocity": [random.between(-0.3, 0.3)], "pressure": pressure})
            });
            a["alpha"] = json!([least, 1.0 - least][random.below(2)]);
            json!({"shape": "all", "fluids": {"a": a, "b": b}})
        });
        (left["shape"], left["upper"]) = (json!("box"), json!([0.5]));
        let mut file = json!({
            "name": format!("random-two-phase-{seed}"),
            "domain": {"lower": [0], "upper": [1], "cells": [CELLS[0]]},
            "fluids": [
                {"name": "a", "eos": "stiffened", "gamma": solid.0, "p_inf": solid.1},
                {"name": "b", "eos": "ideal", "gamma": 1.4},
            ],
            "regions": [right, left],
            "scheme": {"model": "baer-nunziato", "solver": "hllc"},
            "time": {"end": 1e-9},
        });
        if let Some(tube) = TwoPhaseTube::recognise(&Case::from_json(&file.to_string())?) {
            let speeds = tube.riemann.waves.iter().flatten().map(|wave| wave.head.abs());
            file["time"]["end"] = json!(0.4 / speeds.fold(0.0, f64::max));
            return Ok(file);
        }
    }
}

/// The error is that of each fluid's αρ, αρu and αp.
fn measure(case: &Case, options: &Options) -> Result<[Option<f64>; 1]> {
    let unknown = || Error::Run(format!("{} has no exact solution", case.name));
    let tube = TwoPhaseTube::recognise(case).ok_or_else(unknown)?;
    let weighted = |alpha: f64, density: f64, u: f64, pressure: f64| {
        [alpha * density, alpha * density * u, alpha * pressure]
    };
    let samples = 4 * CELLS[1];
    let exact: Vec<_> =
        (0..samples).map(|i| tube.state((i as f64 + 0.5) / samples as f64, case.end)).collect();
    let mut errors = [0.0; 2];
    for (cells, sum) in CELLS.into_iter().zip(&mut errors) {
        let mut simulation = Simulation::new(&regridded(case, |_| cells)?, options)?;
        simulation.advance_to(case.end)?;
        for (k, fluid) in ["a", "b"].into_iter().enumerate() {
            let names = ["alpha", "density", "u", "pressure"].map(|stem| format!("{stem}_{fluid}"));
            let [alpha, density, u, pressure] =
                fields(&mut simulation, names.each_ref().map(String::as_str))?;
            let ours: Vec<_> =
                (0..cells).map(|i| weighted(alpha[i], density[i], u[i], pressure[i])).collect();
            let phases = exact.iter().map(|point| point.0[k]);
            let exact: Vec<_> =
                phases.map(|k| weighted(k.alpha, k.density, k.velocity[0], k.pressure)).collect();
            *sum += error(&ours, &exact);
        }
    }
    Ok([Some(errors[1] / errors[0])])
}
