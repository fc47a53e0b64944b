//! Riemann problems in which one fluid is NASG, JWL or Us-Up, and the other has any law.

use super::fluids::{AMBIENT, RandomFluid};
use super::sweep::Sweep;
use super::tubes::{self, CELLS};
use crate::case::Case;
use crate::error::Result;
use crate::verify::exact::Tube;
use serde_json::{Value, json};
use twofluid_physics::random::Random;

pub const SWEEP: Sweep<1> = Sweep { case, ..tubes::SWEEP };

/// The seed chooses the two laws. A tube is drawn again if its solution leaves a law's range.
fn case(seed: u64) -> Result<Value> {
    let random = &mut Random::seeded(seed);
    loop {
        let mut file = draw(random, seed);
        if let Some(tube) = Tube::recognise(&Case::from_json(&file.to_string())?) {
            let waves = tube.riemann.waves.iter();
            let signals = waves.flat_map(|wave| [wave.head, wave.outer().velocity()[0]]);
            file["time"]["end"] = json!(0.4 / signals.map(f64::abs).fold(0.0, f64::max));
            return Ok(file);
        }
    }
}

/// Pressures differ by up to 1e5, and each side moves at up to its speed of sound. A quarter of the
/// tubes hold mixtures, and half list a third fluid that is absent.
fn draw(random: &mut Random, seed: u64) -> Value {
    let fluids = [RandomFluid::real(random, seed), RandomFluid::any(random, seed / 3)];
    let (is_mixed, high_side, first_side) =
        (random.below(4) == 0, random.below(2), random.below(2));
    let pressures = [AMBIENT * random.magnitude(1.0, 1e5), AMBIENT];
    let [mut left, right] = [0, 1].map(|side| {
        let pressure = pressures[side ^ high_side];
        let alpha =
            if is_mixed { random.between(0.01, 0.99) } else { f64::from(side == first_side) };
        let sound_speed = tubes::sound_speed(&fluids, alpha, pressure);
        let velocity = [1.0, -1.0][random.below(2)] * random.magnitude(0.001, 1.0) * sound_speed;
        let [a, b] = fluids.each_ref().map(|fluid| fluid.density(pressure));
        json!({
            "shape": "all", "velocity": [velocity], "pressure": pressure,
            "fluids": {"a": {"alpha": alpha, "density": a}, "b": {"density": b}},
        })
    });
    let jump = [0.5, random.between(0.45, 0.55)][random.below(2)];
    (left["shape"], left["upper"]) = (json!("box"), json!([jump]));
    let mut entries = vec![fluids[0].entry("a"), fluids[1].entry("b")];
    if random.below(2) == 0 {
        let law = random.below(7) as u64;
        entries.push(RandomFluid::any(random, law).entry("absent"));
    }
    let shift = random.below(entries.len());
    entries.rotate_left(shift);
    json!({
        "name": format!("random-material-{seed}"),
        "domain": {"lower": [0], "upper": [1], "cells": [CELLS]},
        "fluids": entries,
        "regions": [right, left],
        "time": {"end": 1e-9},
    })
}
