//! Riemann problems between two mixtures, whose fluids differ in temperature across the contact.

use super::fluids::{AMBIENT, RandomFluid};
use super::sweep::{Limit, Sweep};
use super::tubes::{CELLS, cell_means, error, exact, solve, sound_speed, with_end_time};
use crate::case::Case;
use crate::error::Result;
use crate::solver::options::Options;
use crate::verify::published::runner::refined;
use serde_json::{Value, json};
use twofluid_physics::random::Random;

/// A shock in a mixture has no unique solution, so a scheme comes only near the exact solver's.
pub const SWEEP: Sweep<1> = Sweep {
    case,
    measure,
    limits: [Limit { what: "error on 800 cells", at_most: 0.05, required: 99.0 }],
};

/// From 1 to 100 bar, with up to 1,000 times that on one side. Each side moves at up to Mach 3.
fn case(seed: u64) -> Result<Value> {
    let random = &mut Random::seeded(seed);
    let fluids = RandomFluid::pair(random, seed);
    let low = AMBIENT * random.magnitude(1.0, 100.0);
    let (pressures, high_side) = ([low * random.magnitude(1.0, 1e3), low], random.below(2));
    let mut fastest_signal = 0.0_f64;
    let [mut left, right] = [0, 1].map(|side| {
        let (pressure, alpha) = (pressures[side ^ high_side], random.between(0.01, 0.99));
        let sound_speed = sound_speed(&fluids, alpha, pressure);
        let velocity = [1.0, -1.0][random.below(2)] * random.magnitude(0.01, 3.0) * sound_speed;
        fastest_signal = fastest_signal.max(velocity.abs() + sound_speed);
        let [a, b] = fluids.each_ref().map(|fluid| fluid.varied_density(random, pressure));
        json!({
            "shape": "all", "velocity": [velocity], "pressure": pressure,
            "fluids": {"a": {"alpha": alpha, "density": a}, "b": {"density": b}},
        })
    });
    (left["shape"], left["upper"]) = (json!("box"), json!([random.between(0.45, 0.55)]));
    let file = json!({
        "name": format!("random-mixture-{seed}"),
        "domain": {"lower": [0], "upper": [1], "cells": [CELLS]},
        "fluids": [fluids[0].entry("a"), fluids[1].entry("b")],
        "regions": [right, left],
        "boundaries": {"x": "outflow"},
    });
    with_end_time(file, fastest_signal)
}

fn measure(case: &Case, options: &Options) -> Result<[Option<f64>; 1]> {
    let cells = solve(&refined(case)?, options)?;
    Ok([Some(error(&cells, &cell_means(&exact(case)?, case.end, cells.len())))])
}
