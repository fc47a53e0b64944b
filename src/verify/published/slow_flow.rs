//! Gravity, surface tension and `low_mach`, against closed forms and a published benchmark.

use super::measurement::Measurement;
use super::measurement::Rule::{AtLeast, AtMost, Reported, Within};
use super::runner::Runner;
use super::series::{frequency, peak, sampled, slopes, zeros};
use super::study::{Paper, Study};
use crate::case::{Case, bundled};
use crate::error::Result;
use crate::simulation::Simulation;
use crate::snapshot::Precision;
use serde_json::{Value, json};
use std::f64::consts::TAU;

pub const PAPER: Paper = Paper {
    name: "slow-flow",
    citation: "a closed form or a benchmark",
    studies: &[
        Study { name: "still-water", place: "under air", run: still_water },
        Study { name: "drop-at-rest", place: "a cylinder and a sphere", run: drop_at_rest },
        Study { name: "drop-at-rest-3d", place: "a sphere", run: drop_at_rest_3d },
        Study { name: "oscillating-drop", place: "mode 2", run: oscillating_drop },
        Study { name: "rayleigh-taylor", place: "linear growth", run: rayleigh_taylor },
        Study { name: "gresho-vortex", place: "40x40", run: gresho_vortex },
        Study {
            name: "rising-bubble",
            place: "case 1 of Hysing and others (2009)",
            run: rising_bubble,
        },
    ],
};

/// A bundled case on the grid that was asked for, with several keys changed at once.
fn edited(runner: &Runner, name: &str, edit: impl FnOnce(&mut Value)) -> Result<Case> {
    let mut file: Value = serde_json::from_str(bundled::text(name)?).unwrap_or_default();
    let grid = runner.case(name)?.grid;
    file["domain"]["cells"] = json!(grid.cells[..grid.dims]);
    edit(&mut file);
    Case::from_json(&file.to_string())
}

/// Rounding the pressure by ε moves the air at εp/ρc.
fn still_water(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let case = runner.case("still-water")?;
    let precisions = runner.precisions(&case)?;
    let of_precision = |precision: Precision| {
        let (mut simulation, mut fastest) = (runner.start_in(&case, precision)?, 0.0_f64);
        for tenth in 1..=10 {
            runner.run_to(&mut simulation, 0.1 * f64::from(tenth) * case.end)?;
            fastest = fastest.max(simulation.totals()?.max_speed);
        }
        let epsilon = if precision == Precision::F32 { f32::EPSILON.into() } else { f64::EPSILON };
        let rounding = epsilon * 1e5 / (1.2 * 1.4e5_f64).sqrt();
        Ok(Measurement::new("greatest speed, m/s", fastest, AtMost(100.0 * rounding))
            .of(&precision.to_string()))
    };
    precisions.into_iter().map(of_precision).collect()
}

fn drop_at_rest(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let sphere = edited(runner, "drop-at-rest", |file| {
        (file["domain"]["geometry"], file["regions"][1]["pressure"]) =
            (json!("axisymmetric"), json!(344));
    })?;
    let cylinder = runner.case("drop-at-rest")?;
    Ok([laplace(runner, &cylinder, 1.0, "2D")?, laplace(runner, &sphere, 2.0, "axisymmetric")?]
        .concat())
}

fn drop_at_rest_3d(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let sphere = edited(runner, "drop-at-rest", |file| {
        for list in ["/domain/lower", "/domain/upper", "/domain/cells", "/regions/1/center"] {
            if let Some(Value::Array(entries)) = file.pointer_mut(list) {
                entries.push(entries[0].clone());
            }
        }
        file["boundaries"]["z"] = file["boundaries"]["x"].clone();
        (file["regions"][1]["pressure"], file["time"]["end"]) = (json!(344), json!(0.003));
    })?;
    laplace(runner, &sphere, 2.0, "3D")
}

/// The drop rings with sound, so the jump is a mean over the second half of the run.
fn laplace(
    runner: &mut Runner,
    case: &Case,
    curvatures: f64,
    run: &str,
) -> Result<Vec<Measurement>> {
    let (sigma, grid) = (case.physics.surface_tension, case.grid);
    let cells = [grid.number(grid.cells.map(|count| count / 4)), grid.cell_count() - 1];
    let samples = sampled(runner, case, 200, |simulation| {
        let both = simulation.observe(&cells)?;
        Ok([both[0].bulk_pressure() - both[1].bulk_pressure(), simulation.totals()?.max_speed])
    })?;
    let late = &samples[samples.len() / 2..];
    let jump = late.iter().map(|(_, [jump, _])| jump).sum::<f64>() / late.len() as f64;
    let speed = late.iter().map(|(_, [_, speed])| *speed).fold(0.0, f64::max);
    Ok(vec![
        Measurement::new("jump in pressure, Pa", jump, Within(0.02))
            .exact(curvatures * sigma / 1e-3)
            .of(run),
        Measurement::new(
            "greatest speed, as μu/σ in water",
            speed * case.fluids[1].viscosity / sigma,
            Reported,
        )
        .of(run),
    ])
}

/// The quarter's centroid crosses the diagonal twice in a period.
fn oscillating_drop(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let case = runner.case("oscillating-drop")?;
    let samples = sampled(runner, &case, 200, |simulation| {
        let [x, y, _] = simulation.totals()?.centroid(1);
        Ok(x - y)
    })?;
    let frequency = TAU * frequency(&zeros(&samples));
    let exact = 6.0 * case.physics.surface_tension / (1001.2 * 1e-9);
    Ok(vec![Measurement::new("ω², 1/s²", frequency * frequency, Within(0.03)).exact(exact)])
}

/// From rest the ripple grows as cosh(nt), where (ρ₁ + ρ₂) n² = (ρ₂ − ρ₁) g k − σk³.
fn rayleigh_taylor(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let of_tension = |sigma: f64| {
        let exact = ((2.0 * TAU - sigma * TAU.powi(3)) / 4.0).sqrt();
        let case = edited(runner, "rayleigh-taylor", |file| {
            let head = 0.005 * exact * exact / TAU;
            file["regions"][0]["pressure"] =
                json!(format!("5 - y - {head}*cos(2*pi*x)*exp(2*pi*y)"));
            file["regions"][1]["pressure"] =
                json!(format!("5 - 3*y + 3*{head}*cos(2*pi*x)*exp(-2*pi*y)"));
            (file["physics"]["surface_tension"], file["time"]["end"]) =
                (json!(sigma), json!(2.0 / exact));
            file["output"] = json!({});
        })?;
        let amplitudes = sampled(runner, &case, 1, ripple)?;
        let rate = (amplitudes[1].1 / amplitudes[0].1).acosh() / case.end;
        Ok(Measurement::new("rate of growth", rate, Within(0.05))
            .exact(exact)
            .of(&format!("σ = {sigma}")))
    };
    [0.0, 0.02].into_iter().map(of_tension).collect()
}

/// In proportion to the amplitude of cos(2πx) in the interface's height.
fn ripple(simulation: &mut Simulation) -> Result<f64> {
    let snapshot = simulation.snapshot()?;
    let (grid, alphas) = (&snapshot.grid, snapshot.field("alpha_light").unwrap_or_default());
    Ok(alphas
        .iter()
        .enumerate()
        .map(|(n, alpha)| alpha * (TAU * grid.center(0, n % grid.cells[0])).cos())
        .sum())
}

/// The vortex has a density and a speed of one. Water's pressure is small beside its stiffness.
fn gresho_vortex(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let mut measurements = Vec::new();
    for (fluid, mach) in
        ["air", "water"].into_iter().flat_map(|fluid| [0.1, 0.01, 0.001].map(|mach| (fluid, mach)))
    {
        let modulus = f64::powi(mach, -2);
        let case = edited(runner, "gresho-vortex", |file| {
            let ambient = if fluid == "air" { modulus / 1.4 } else { 0.0 };
            for region in 0..3 {
                let pressure = &mut file["regions"][region]["pressure"];
                *pressure = json!(
                    pressure.as_str().unwrap_or_default().replace("1e4/1.4", &ambient.to_string())
                );
            }
            if fluid == "water" {
                file["fluids"][0] = json!({"name": fluid, "eos": "stiffened", "gamma": 4.4, "p_inf": modulus / 4.4});
            }
        })?;
        let energies =
            sampled(runner, &case, 1, |simulation| Ok(simulation.totals()?.kinetic_energy))?;
        let kept = Measurement::new(
            "kinetic energy kept, %",
            100.0 * energies[1].1 / energies[0].1,
            AtLeast(95.0),
        );
        measurements.push(kept.of(&format!("{fluid} at Mach {mach}")));
    }
    Ok(measurements)
}

/// Each speed is a mean over 0.34, in which sound runs twice up the tank and back.
fn rising_bubble(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let case = runner.case("rising-bubble")?;
    let heights =
        sampled(runner, &case, 300, |simulation| Ok(simulation.totals()?.centroid(0)[1]))?;
    let (time, speed) = peak(&slopes(&heights, 35));
    Ok(vec![
        Measurement::new("greatest speed", speed, Within(0.03)).paper(0.2417),
        Measurement::new("its time", time, Within(0.03)).paper(0.92),
        Measurement::new("height of the centroid at t = 3", heights[300].1, Within(0.03))
            .paper(1.081),
    ])
}
