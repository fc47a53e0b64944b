//! Seeded random Riemann problems under default settings: how many finish, and how well.

use super::measurement::Measurement;
use super::measurement::Rule::{AtLeast, AtMost, Reported};
use super::profile::Profile;
use super::runner::Runner;
use super::study::{Paper, Study};
use crate::case::Case;
use crate::error::{Error, Result};
use crate::simulation::Simulation;
use crate::verify::exact::Tube;
use serde_json::json;
use std::ops::Range;
use twofluid_physics::random::Random;

pub const PAPER: Paper = Paper {
    name: "robustness",
    citation: "our own",
    studies: &[Study {
        name: "random-tubes",
        place: "1,000 seeds",
        run: |runner| sweep(runner, 0..1000),
    }],
};

const CELLS: usize = 200;

pub fn sweep(runner: &mut Runner, seeds: Range<u64>) -> Result<Vec<Measurement>> {
    let (mut errors, mut non_finite, mut undiagnosed, mut saved) = (Vec::new(), 0, 0, 0);
    for seed in seeds.clone() {
        let case = problem(seed)?;
        let mut simulation = Simulation::new(&case, &runner.options)?;
        let ended = simulation.advance_to(case.end);
        let snapshot = simulation.snapshot()?;
        let values = snapshot.names().iter().filter_map(|name| snapshot.field(name));
        non_finite += u32::from(values.flatten().any(|value| !value.is_finite()));
        match ended {
            Ok(()) => {
                saved += u32::from(simulation.clock().fallbacks.total() > 0);
                errors.push(Profile::finish(runner, simulation)?.error("density"));
            }
            Err(error) => undiagnosed += u32::from(!error.to_string().contains("cell (")),
        }
    }
    errors.sort_by(f64::total_cmp);
    let percent = |count: f64| 100.0 * count / seeds.clone().count() as f64;
    let mut measurements = vec![
        Measurement::new("finished, %", percent(errors.len() as f64), AtLeast(99.0)),
        Measurement::new("finished with a fallback, %", percent(saved.into()), Reported),
        Measurement::new("left a NaN or an infinity", non_finite.into(), AtMost(0.0)),
        Measurement::new("stopped without naming a cell", undiagnosed.into(), AtMost(0.0)),
    ];
    measurements.extend([50, 90, 99, 100].map(|percentile| {
        let error = errors.get((errors.len() * percentile / 100).saturating_sub(1));
        let what = format!("density error on {CELLS} cells, percentile {percentile}, %");
        Measurement::new(what, error.copied().unwrap_or(f64::NAN), Reported)
    }));
    Ok(measurements)
}

/// The seed's two lowest bits choose between gas and liquid, and between pure fluids and mixtures.
/// Densities differ by up to 1e4 and pressures by up to 1e5, and each side moves at up to Mach 10.
fn problem(seed: u64) -> Result<Case> {
    let (random, has_liquid, is_mixed) = (&mut Random::seeded(seed), seed & 1 == 1, seed & 2 == 2);
    let gamma = [
        random.between(1.1, 1.67),
        if has_liquid { random.between(2.5, 6.1) } else { random.between(1.1, 1.67) },
    ];
    let p_inf = [0.0, if has_liquid { random.magnitude(3e8, 2e9) } else { 0.0 }];
    let heavy = if has_liquid { 1000.0 } else { random.magnitude(1.0, 100.0) };
    let density = [heavy / random.magnitude(if has_liquid { 10.0 } else { 1.0 }, 1e4), heavy];
    let (pressures, high_side, light_side) =
        ([1e5 * random.magnitude(1.0, 1e5), 1e5], random.below(2), random.below(2));
    let regions = [0, 1].map(|side| {
        let pressure = pressures[side ^ high_side];
        let alpha = if is_mixed { random.between(0.01, 0.99) } else { f64::from(side == light_side) };
        let mean = |of: &dyn Fn(usize) -> f64| alpha * of(0) + (1.0 - alpha) * of(1);
        let compressibility = mean(&|k| 1.0 / (gamma[k] * (pressure + p_inf[k])));
        let mach = random.magnitude(0.01, 10.0) * [-1.0, 1.0][random.below(2)];
        json!({
            "shape": "where", "condition": (["x < 0.5", "x >= 0.5"][side]),
            "velocity": [mach / (mean(&|k| density[k]) * compressibility).sqrt()], "pressure": pressure,
            "fluids": {"light": {"alpha": alpha, "density": density[0]}, "heavy": {"density": density[1]}},
        })
    });
    let mut second = json!({"name": "heavy", "eos": "ideal", "gamma": gamma[1]});
    if has_liquid {
        (second["eos"], second["p_inf"]) = (json!("stiffened"), json!(p_inf[1]));
    }
    let file = json!({
        "name": format!("random-tube-{seed}"),
        "domain": {"lower": [0], "upper": [1], "cells": [CELLS]},
        "fluids": [{"name": "light", "eos": "ideal", "gamma": gamma[0]}, second],
        "regions": regions,
        "time": {"end": 1e-9},
    });
    let case = Case::from_json(&file.to_string())?;
    let tube = Tube::recognise(&case)
        .ok_or_else(|| Error::Run(format!("{} has no exact solution", case.name)))?;
    let fastest = tube.riemann.waves.iter().map(|wave| wave.head.abs()).fold(0.0, f64::max);
    case.with("time.end", &format!("{:e}", 0.4 / fastest))
}
