//! Riemann problems: all must finish, and those between pure fluids must converge.

use super::fluids::{AMBIENT, RandomFluid};
use super::sweep::{Limit, Sweep, fields};
use crate::case::Case;
use crate::case::samples::range;
use crate::error::{Error, Result};
use crate::simulation::Simulation;
use crate::solver::options::Options;
use crate::verify::exact::Tube;
use crate::verify::published::runner::refined;
use serde_json::{Value, json};
use twofluid_physics::random::Random;

pub const SWEEP: Sweep<1> = Sweep {
    case,
    measure,
    limits: [Limit {
        what: "pure fluids, error on 800 over 200 cells",
        at_most: 0.5,
        required: 99.0,
    }],
};

pub const CELLS: usize = 200;

/// Pressures differ by up to 1e5, and each side moves at up to Mach 10. A quarter of the tubes hold
/// mixtures. A fifth have streams that collide, and a fifth have one stream and a wall.
fn case(seed: u64) -> Result<Value> {
    let random = &mut Random::seeded(seed);
    let fluids = RandomFluid::pair(random, seed);
    let (is_mixed, has_two_fluids, kind) =
        (random.below(4) == 0, random.below(5) > 0, random.below(5));
    let (has_wall, collides) = (kind == 0, kind == 1);
    let (pressures, high_side) = ([AMBIENT * random.magnitude(1.0, 1e5), AMBIENT], random.below(2));
    let mut fastest_signal = 0.0_f64;
    let [mut left, right] = [0, 1].map(|side| {
        let pressure = pressures[side ^ high_side];
        let alpha = if is_mixed {
            random.between(0.01, 0.99)
        } else {
            f64::from(side == 0 || !has_two_fluids)
        };
        let sound_speed = sound_speed(&fluids, alpha, pressure);
        let direction = [1.0, -1.0][if collides { side } else { random.below(2) }];
        let velocity = direction * random.magnitude(0.01, 10.0) * sound_speed;
        if side == 0 || !has_wall {
            fastest_signal = fastest_signal.max(velocity.abs() + sound_speed);
        }
        let [a, b] = fluids.each_ref().map(|fluid| fluid.density(pressure));
        json!({
            "shape": "all", "velocity": [velocity], "pressure": pressure,
            "fluids": {"a": {"alpha": alpha, "density": a}, "b": {"density": b}},
        })
    });
    let mut sides = ["outflow"; 2];
    let regions = if has_wall {
        sides[random.below(2)] = "wall";
        vec![left]
    } else {
        // Half of the jumps cut a cell.
        let jump = [0.5, random.between(0.45, 0.55)][random.below(2)];
        (left["shape"], left["upper"]) = (json!("box"), json!([jump]));
        vec![right, left]
    };
    let file = json!({
        "name": format!("random-tube-{seed}"),
        "domain": {"lower": [0], "upper": [1], "cells": [CELLS]},
        "fluids": [fluids[0].entry("a"), fluids[1].entry("b")],
        "regions": regions,
        "boundaries": {"x": sides},
    });
    with_end_time(file, fastest_signal)
}

/// The waves then fill most of the tube. `fastest_signal` is the greatest |u| + c at the start.
pub fn with_end_time(mut file: Value, fastest_signal: f64) -> Result<Value> {
    file["time"] = json!({"end": 1e-9});
    let waves = exact(&Case::from_json(&file.to_string())?)?.riemann.waves;
    let fastest_wave = waves.iter().map(|wave| wave.head.abs()).fold(0.0, f64::max);
    // The shocks that stop a fast stream are slow, and would take many steps to get as far.
    file["time"]["end"] = json!(0.4 / fastest_wave.max(0.25 * fastest_signal));
    Ok(file)
}

/// Wood's, where `alpha` is the first fluid's volume fraction.
pub fn sound_speed(fluids: &[RandomFluid; 2], alpha: f64, pressure: f64) -> f64 {
    let mean =
        |of: &dyn Fn(&RandomFluid) -> f64| alpha * of(&fluids[0]) + (1.0 - alpha) * of(&fluids[1]);
    let compressibility = mean(&|fluid| 1.0 / fluid.bulk_modulus(pressure));
    (mean(&|fluid| fluid.density(pressure)) * compressibility).sqrt().recip()
}

pub fn exact(case: &Case) -> Result<Tube> {
    Tube::recognise(case).ok_or_else(|| Error::Run(format!("{} has no exact solution", case.name)))
}

/// Each cell's density, momentum and pressure at the end.
pub fn solve(case: &Case, options: &Options) -> Result<Vec<[f64; 3]>> {
    let mut simulation = Simulation::new(case, options)?;
    simulation.advance_to(case.end)?;
    let [density, velocity, pressure] = fields(&mut simulation, ["density", "u", "pressure"])?;
    let cells = density.into_iter().zip(velocity).zip(pressure);
    Ok(cells.map(|((density, u), pressure)| [density, density * u, pressure]).collect())
}

fn measure(case: &Case, options: &Options) -> Result<[Option<f64>; 1]> {
    let (coarse, tube) = (solve(case, options)?, exact(case)?);
    if tube.riemann.waves[0].outer().0.iter().all(|phase| phase.alpha < 1.0) {
        // The sweep of mixtures judges their accuracy.
        return Ok([None]);
    }
    let fine = solve(&refined(case)?, options)?;
    let means = cell_means(&tube, case.end, fine.len());
    Ok([Some(error(&fine, &means) / error(&coarse, &means))])
}

/// The exact density, momentum and pressure, averaged over each of so many cells. Values at the
/// centres would make the error depend on where in its cell a jump happens to lie.
pub fn cell_means(tube: &Tube, time: f64, cells: usize) -> Vec<[f64; 3]> {
    let ([left, right], contact) = (&tube.riemann.waves, tube.riemann.contact());
    let edges = [left.head, left.tail, contact[0], contact[1], right.tail, right.head];
    let edges = edges.map(|speed| tube.position(speed, time) * cells as f64);
    let mean = |cell: usize| {
        let (mut from, high, mut sum) = (cell as f64, cell as f64 + 1.0, [0.0; 3]);
        for to in edges.into_iter().chain([high]).map(|edge| edge.min(high)) {
            if to > from {
                let state = tube.state(0.5 * (from + to) / cells as f64, time);
                let values =
                    [state.density(), state.density() * state.0[0].velocity[0], state.pressure()];
                (0..3).for_each(|n| sum[n] += (to - from) * values[n]);
                from = to;
            }
        }
        sum
    };
    (0..cells).map(mean).collect()
}

/// The sum of the three L1 errors, each over its field's range. Density alone would hide a wrong
/// pressure in a liquid. `exact` may be on a finer grid.
pub fn error(ours: &[[f64; 3]], exact: &[[f64; 3]]) -> f64 {
    let finer = exact.len() / ours.len();
    let of_field = |n: usize| {
        let means = exact
            .chunks(finer)
            .map(|cells| cells.iter().map(|cell| cell[n]).sum::<f64>() / finer as f64);
        let sum: f64 = ours.iter().zip(means).map(|(cell, mean)| (cell[n] - mean).abs()).sum();
        sum / (ours.len() as f64 * range(exact.iter().map(|cell| cell[n])))
    };
    (0..3).map(of_field).sum()
}
