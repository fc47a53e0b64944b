//! Drops and bubbles that drift with the fluid around them: pressure and velocity must stay uniform.

use super::fluids::{AMBIENT, RandomFluid};
use super::sweep::{Limit, Sweep, fields};
use crate::case::Case;
use crate::error::Result;
use crate::simulation::Simulation;
use crate::snapshot::Precision;
use crate::solver::options::Options;
use serde_json::{Value, json};
use std::f64::consts::TAU;
use twofluid_physics::catalog::METHODS;
use twofluid_physics::random::Random;

pub const SWEEP: Sweep<2> = Sweep {
    case,
    measure,
    limits: [
        Limit { what: "largest change of pressure, %", at_most: 1.0, required: 100.0 },
        Limit { what: "largest change of velocity, %", at_most: 1.0, required: 100.0 },
    ],
};

/// Under any scheme, and in f64, where all that is not rounding is the scheme's own.
pub const UNDER_ANY_SCHEME: Sweep<2> = Sweep {
    case: case_with_scheme,
    measure: |case, options| {
        measure(case, &Options { precision: Some(Precision::F64), ..options.clone() })
    },
    limits: [
        Limit { what: "largest change of pressure, %", at_most: 0.01, required: 100.0 },
        Limit { what: "largest change of velocity, %", at_most: 0.01, required: 100.0 },
    ],
};

/// How often sound crosses the box, in about 1,300 steps.
const CROSSINGS: f64 = 15.0;

const STEPS_BETWEEN_LOOKS: u64 = 5;

fn case(seed: u64) -> Result<Value> {
    let random = &mut Random::seeded(seed);
    let fluids = RandomFluid::pair(random, seed);
    Ok(drifting(random, seed, fluids))
}

/// A solver with one velocity, any of its settings, and two of the laws that it takes. `four-equation` is left
/// out, since it is there to show this very error.
fn case_with_scheme(seed: u64) -> Result<Value> {
    let random = &mut Random::seeded(seed);
    let (method, fluids) = loop {
        let method = &METHODS[random.below(METHODS.len())];
        let fluids =
            [random.below(7), random.below(7)].map(|law| RandomFluid::any(random, law as u64));
        let takes_them = fluids.iter().all(|fluid| method.eos.contains(&fluid.law()));
        if takes_them && !method.two_velocities && !method.needs_cv {
            break (method, fluids);
        }
    };
    let reconstruction = method.reconstructions[random.below(method.reconstructions.len())];
    let mut file = drifting(random, seed, fluids);
    file["scheme"] =
        json!({"model": method.model, "solver": method.solver, "reconstruction": reconstruction});
    if method.takes_sharpening {
        file["scheme"]["sharpening"] = json!(["none", "thinc"][random.below(2)]);
    }
    if method.takes_stepper {
        file["scheme"]["stepper"] = json!(["rk3", "hancock"][random.below(2)]);
    }
    Ok(file)
}

/// At 1 to 1000 m/s and 1 to 100 bar. A quarter drift along an axis.
fn drifting(random: &mut Random, seed: u64, [outer, inner]: [RandomFluid; 2]) -> Value {
    let (speed, pressure) = (random.magnitude(1.0, 1e3), AMBIENT * random.magnitude(1.0, 100.0));
    let (sine, cosine) = random.between(0.0, TAU).sin_cos();
    let direction = match random.below(4) {
        0 => [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]][random.below(4)],
        _ => [cosine, sine],
    };
    let velocity = direction.map(|part| speed * part);
    let signal = speed + outer.sound_speed(pressure).max(inner.sound_speed(pressure));
    json!({
        "name": format!("random-drop-{seed}"),
        "domain": {"lower": [0, 0], "upper": [1, 1], "cells": [40, 40]},
        "fluids": [outer.entry("outer"), inner.entry("inner")],
        "regions": [
            {"shape": "all", "fluid": "outer", "density": outer.density(pressure), "velocity": velocity, "pressure": pressure},
            {"shape": "sphere", "center": [random.between(0.4, 0.6), random.between(0.4, 0.6)], "radius": random.between(0.1, 0.3),
             "fluid": "inner", "density": inner.density(pressure), "velocity": velocity, "pressure": pressure},
        ],
        "boundaries": {"x": "periodic", "y": "periodic"},
        "time": {"end": CROSSINGS / signal},
    })
}

fn measure(case: &Case, options: &Options) -> Result<[Option<f64>; 2]> {
    let mut simulation = Simulation::new(case, options)?;
    let initial = case.state_at([0.0; 3]).expect("the first region covers everything");
    let ([u0, v0, _], p0, mut worst) = (initial.velocity(), initial.pressure(), [0.0_f64; 2]);
    while simulation.time() < case.end {
        simulation.advance(case.end, STEPS_BETWEEN_LOOKS)?;
        let [pressure, u, v] = fields(&mut simulation, ["pressure", "u", "v"])?;
        for ((p, u), v) in pressure.into_iter().zip(u).zip(v) {
            worst =
                [worst[0].max((p - p0).abs()), worst[1].max((u - u0).powi(2) + (v - v0).powi(2))];
        }
    }
    Ok([worst[0] / p0, worst[1].sqrt() / u0.hypot(v0)].map(|change| Some(100.0 * change)))
}
