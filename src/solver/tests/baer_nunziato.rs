//! What the Baer-Nunziato schemes must do beyond the tests that every method passes.

use super::*;
use crate::Error;
use crate::verify::exact;

const SOLVERS: [&str; 4] = ["evilin", "stratified-evilin", "stratified-exact", "hllc"];

fn tube(solver: &str, [left, right]: [Value; 2], end: f64) -> Case {
    case(&json!({
        "domain": {"lower": [0], "upper": [1], "cells": [200]},
        "fluids": [
            {"name": "a", "eos": "stiffened", "gamma": 3, "p_inf": 2},
            {"name": "b", "eos": "ideal", "gamma": 1.4},
        ],
        "regions": [region(json!({"shape": "all"}), right), region(json!({"shape": "box", "upper": [0.5]}), left)],
        "scheme": {"model": "baer-nunziato", "solver": solver},
        "time": {"end": end},
    }))
}

/// At unit pressure, where the second fluid's speed of sound is 1.
fn mixed(alpha: f64, [first, second]: [f64; 2]) -> Value {
    json!({"pressure": 1, "fluids": {
        "a": {"alpha": alpha, "density": 5, "velocity": [first]},
        "b": {"density": 1.4, "velocity": [second]},
    }})
}

#[test]
fn a_jump_in_alpha_leaves_pressure_and_velocity_uniform() {
    for solver in SOLVERS {
        for alphas in [[0.8, 0.3], [0.001, 0.999], [1.0, 0.0], [0.0, 0.5]] {
            let case = tube(solver, alphas.map(|alpha| mixed(alpha, [0.7; 2])), 0.3);
            let first_order = case.with("scheme.reconstruction", "first-order").unwrap();
            let mut runs = vec![(&case, REFERENCE, 1e-10), (&first_order, CPU_F64, 1e-10)];
            if alphas[0] == 0.8 {
                runs.extend([(&case, CPU, 1e-4), (&case, GPU, 1e-4)]);
            }
            for (case, target, tolerance) in runs {
                let snapshot = solve(case, target);
                for (name, value) in
                    [("pressure_a", 1.0), ("pressure_b", 1.0), ("u_a", 0.7), ("u_b", 0.7)]
                {
                    let field = snapshot.field(name).unwrap();
                    let change = field.iter().map(|v| (v - value).abs()).fold(0.0, f64::max);
                    assert!(
                        change < tolerance,
                        "{solver} {alphas:?} {target:?}: {name} {change:e}"
                    );
                }
            }
        }
    }
}

#[test]
fn near_resonance_a_run_holds_and_conserves() {
    for solver in SOLVERS {
        for slip in [0.9, 0.999, 1.0, 1.001, 1.2, -1.0] {
            let case = tube(solver, [0.6, 0.3].map(|alpha| mixed(alpha, [0.0, slip])), 0.15);
            let mut simulation = start(&case.with("boundaries.x", "periodic").unwrap(), CPU);
            let before = simulation.totals().unwrap();
            simulation.advance_to(case.end).unwrap_or_else(|e| panic!("{solver} {slip}: {e}"));
            let after = simulation.totals().unwrap();
            assert!((after.energy / before.energy - 1.0).abs() < 1e-6 && after.pressure[0] > 0.0);
        }
    }
}

#[test]
fn a_run_that_stops_says_how_each_fluid_stands() {
    let case = tube("evilin", [mixed(0.005, [0.0, 1.0]), mixed(0.5, [0.0, 30.0])], 0.01);
    let case = case.with("scheme.safeguards", "false").unwrap().with("scheme.cfl", "1").unwrap();
    let Err(Error::Run(message)) = start(&case, CPU).advance_to(case.end) else {
        panic!("it went on")
    };
    assert!(message.contains("cell (") && message.contains(" in a and "), "{message}");
}

#[test]
fn pure_fluids_converge_to_the_riemann_problem_of_one_velocity() {
    let state = |fluid, density, pressure| json!({"fluid": fluid, "density": density, "pressure": pressure});
    for solver in SOLVERS {
        for sides in [[state("a", 5, 10), state("b", 1, 1)], [state("b", 2, 8), state("a", 5, 1)]] {
            let [coarse, fine] = [200, 800].map(|cells| {
                let case = tube(solver, sides.clone(), 0.12)
                    .with("domain.cells", &format!("[{cells}]"))
                    .unwrap();
                let exact =
                    exact::solution(&case, case.end, cells).unwrap().field("pressure").unwrap();
                relative_l1(&solve(&case, CPU).field("pressure").unwrap(), &exact)
            });
            assert!(fine < 0.01 && fine < 0.5 * coarse, "{solver} {sides:?}: {coarse} {fine}");
        }
    }
}

#[test]
fn the_particle_cloud_comes_out_alike_on_every_backend() {
    let case = Case::load("particle-cloud").unwrap().with("domain.cells", "[60, 20]").unwrap();
    let expected = solve(&case, REFERENCE);
    for target in [CPU, GPU] {
        let difference = worst_difference(&solve(&case, target), &expected);
        assert!(difference < 5e-5, "{target:?}: {difference:e}");
    }
}

#[test]
fn a_cloud_in_clean_air_holds_where_the_particles_vanish() {
    let alpha = r#""if(hypot(x, y) < 0.025, 0.3, 0)""#;
    let case = Case::load("particle-cloud").unwrap().with("domain.cells", "[90, 30]").unwrap();
    let case = case.with("regions.0.fluids.particles.alpha", alpha).unwrap();
    let case = case.with("regions.1.fluids.particles.alpha", "0").unwrap();
    for solver in SOLVERS {
        let mut simulation = start(&case.with("scheme.solver", solver).unwrap(), CPU);
        let before = simulation.totals().unwrap();
        simulation.advance_to(case.end).unwrap_or_else(|error| panic!("{solver}: {error}"));
        assert!((simulation.totals().unwrap().mass[0] / before.mass[0] - 1.0).abs() < 1e-5);
    }
}

/// Across a solid contact at rest the gas flows as through a nozzle (Embid and Baer, 1992).
#[test]
fn hllc_keeps_a_solid_contact_at_rest_through_which_the_gas_flows() {
    let (alphas, [density, u]) = ([0.6, 0.3], [1.4, 0.3]);
    let gas = alphas.map(|alpha| 1.0 - alpha);
    // Mass flux, entropy and enthalpy are kept. Here c = 1, so c²/(γ − 1) = 2.5 (ρ/ρ₀)^0.4.
    let (mut ratio, mut speed) = (1.0, 0.0);
    for _ in 0..60 {
        speed = gas[0] * u / (gas[1] * ratio);
        ratio = f64::powf(1.0 + 0.2 * (u * u - speed * speed), 2.5);
    }
    let (pressure, flux) = (ratio.powf(1.4), gas[0] * density * u);
    let solid = (1.0 + flux * (u - speed) - gas[1] * pressure) / alphas[1];
    let right = json!({"fluids": {
        "a": {"alpha": alphas[1], "density": 5, "pressure": solid},
        "b": {"density": density * ratio, "velocity": [speed], "pressure": pressure},
    }});
    let case = tube("hllc", [mixed(alphas[0], [0.0, u]), right], 0.2);
    let case = case.with("scheme.reconstruction", "first-order").unwrap();
    let speeds = solve(&case, REFERENCE).field("u_a").unwrap();
    let moved = speeds.iter().fold(0.0, |most: f64, speed| most.max(speed.abs()));
    assert!(moved < 1e-6, "{moved:e}");
}

/// The stratified solvers' spike grew with the count of cells.
#[test]
fn no_solver_spikes_at_a_jump_in_porosity_on_a_fine_grid() {
    let case = Case::load("porosity-jump").unwrap().with("domain.cells", "[3200]").unwrap();
    for solver in SOLVERS {
        let snapshot = solve(&case.with("scheme.solver", solver).unwrap(), CPU);
        let peak = snapshot.field("pressure_solid").unwrap().into_iter().fold(0.0, f64::max);
        assert!((peak / 5.0 - 1.0).abs() < 0.02, "{solver}: {peak}");
    }
}
