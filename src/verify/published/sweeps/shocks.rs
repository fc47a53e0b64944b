//! Plane shocks at any angle to the grid: they must stay plane, and keep their speed and strength.

use super::fluids::{AMBIENT, RandomFluid};
use super::sweep::{Limit, Sweep, fields};
use crate::case::Case;
use crate::error::Result;
use crate::simulation::Simulation;
use crate::solver::options::Options;
use serde_json::{Value, json};
use std::f64::consts::TAU;
use twofluid_physics::random::Random;

pub const SWEEP: Sweep<4> = Sweep {
    case,
    measure,
    limits: [
        Limit { what: "front's distance from its place, cells", at_most: 2.0, required: 100.0 },
        Limit { what: "error of the median pressure jump, %", at_most: 1.0, required: 100.0 },
        Limit {
            what: "along an axis, sideways speed, % of the jump",
            at_most: 0.2,
            required: 100.0,
        },
        Limit { what: "oblique, sideways speed, % of the jump", at_most: 1.0, required: 100.0 },
    ],
};

// Lengths are in cells, and every shock ends its run at the origin.

/// A shock along an axis runs this far down a channel, so that stripes have time to grow.
const CHANNEL: [f64; 2] = [240.0, 16.0];

/// An oblique one crosses a square, whose sides disturb it. Their signals travel `REACH`, and
/// only the cells within `CLEAR` of the origin are judged.
const HALF_SQUARE: f64 = 80.0;
const REACH: f64 = 48.0;
const CLEAR: f64 = 24.0;

/// The half width of a captured shock.
const SMEARED: f64 = 4.0;

/// From Mach 1.05 to 100 in a gas, and to 10 in a liquid. A third run along an axis. The fluid ahead
/// has one cell whose density and pressure are 0.01% too high.
fn case(seed: u64) -> Result<Value> {
    let random = &mut Random::seeded(seed);
    let fluid = RandomFluid::new(random, seed);
    let mach = 1.0 + random.magnitude(0.05, if fluid.is_gas() { 99.0 } else { 9.0 });
    let (is_aligned, (sine, cosine)) = (seed.is_multiple_of(3), random.between(0.0, TAU).sin_cos());
    let (mut normal, mut lower, mut upper) = ([cosine, sine], [-HALF_SQUARE; 2], [HALF_SQUARE; 2]);
    let mut sides = ["outflow"; 2];
    if is_aligned {
        let (axis, sign) = (random.below(2), [1.0, -1.0][random.below(2)]);
        (normal, lower, upper) = ([0.0; 2], [-0.5 * CHANNEL[1]; 2], [0.5 * CHANNEL[1]; 2]);
        let ends = [-sign * (CHANNEL[0] + 20.0), sign * 20.0];
        (normal[axis], lower[axis], upper[axis]) =
            (sign, ends[0].min(ends[1]), ends[0].max(ends[1]));
        (sides[axis], sides[1 - axis]) = ("inflow", "wall");
    }
    let file = |distance: f64, end: f64| {
        let density = fluid.density(AMBIENT);
        let flaw = normal.map(|part| (part * (10.0 - distance)).floor());
        json!({
            "name": format!("random-shock-{seed}"),
            "domain": {"lower": lower, "upper": upper, "cells": ([0, 1].map(|axis| upper[axis] - lower[axis]))},
            "fluids": [fluid.entry("fluid")],
            "regions": [
                {"shape": "all", "density": density, "pressure": AMBIENT},
                {"shape": "box", "lower": flaw, "upper": flaw.map(|low| low + 1.0), "density": 1.0001 * density, "pressure": 1.0001 * AMBIENT},
                {"shape": "where", "condition": format!("({})*x + ({})*y < -{distance}", normal[0], normal[1]),
                 "shock": {"mach": mach, "direction": normal, "ahead": 0}},
            ],
            "boundaries": {"x": sides[0], "y": sides[1]},
            "time": {"end": end},
        })
    };
    let speed = mach * fluid.sound_speed(AMBIENT);
    let end = match is_aligned {
        true => CHANNEL[0] / speed,
        false => REACH / Shock::of(&Case::from_json(&file(0.0, 1.0).to_string())?).fastest_signal,
    };
    Ok(file(speed * end, end))
}

/// As a case's initial state has it.
struct Shock {
    normal: [f64; 2],
    velocity_jump: f64,
    pressure_jump: f64,
    fastest_signal: f64,
}

impl Shock {
    fn of(case: &Case) -> Self {
        let (xs, ys) =
            ([case.grid.lower[0], case.grid.upper[0]], [case.grid.lower[1], case.grid.upper[1]]);
        let corners = xs.into_iter().flat_map(|x| ys.map(|y| case.state_at([x, y, 0.0]))).flatten();
        let behind = corners
            .max_by(|a, b| a.pressure().total_cmp(&b.pressure()))
            .expect("the first region covers everything");
        let ([u, v, _], density, pressure) =
            (behind.velocity(), behind.density(), behind.pressure());
        let (jump, modulus) = (u.hypot(v), case.fluids[0].eos.bulk_modulus(density, pressure));
        Self {
            normal: [u / jump, v / jump],
            velocity_jump: jump,
            pressure_jump: pressure - AMBIENT,
            fastest_signal: jump + (modulus / density).sqrt(),
        }
    }
}

fn measure(case: &Case, options: &Options) -> Result<[Option<f64>; 4]> {
    let mut simulation = Simulation::new(case, options)?;
    simulation.advance_to(case.end)?;
    let [pressure, u, v] = fields(&mut simulation, ["pressure", "u", "v"])?;
    let Shock { normal: [nx, ny], velocity_jump, pressure_jump, .. } = Shock::of(case);
    let (grid, is_aligned) = (&case.grid, nx * ny == 0.0);
    let (mut misplaced, mut sideways, mut jumps) = (0.0_f64, 0.0_f64, Vec::new());
    for cell in 0..grid.cell_count() {
        let [x, y] = [0, 1].map(|axis| grid.center(axis, grid.cell(cell)[axis]));
        if !is_aligned && x.hypot(y) > CLEAR {
            continue;
        }
        let (ahead, jump) = (nx * x + ny * y, (pressure[cell] - AMBIENT) / pressure_jump);
        if (jump > 0.5) == (ahead > 0.0) {
            misplaced = misplaced.max(ahead.abs());
        }
        if ahead < -SMEARED {
            jumps.push(jump);
        }
        // Within an oblique front the two components are smeared differently.
        if is_aligned || ahead.abs() > SMEARED {
            sideways = sideways.max(100.0 * (nx * v[cell] - ny * u[cell]).abs() / velocity_jump);
        }
    }
    jumps.sort_by(f64::total_cmp);
    let plateau = 100.0 * (jumps[jumps.len() / 2] - 1.0).abs();
    Ok([
        Some(misplaced),
        Some(plateau),
        is_aligned.then_some(sideways),
        (!is_aligned).then_some(sideways),
    ])
}
