//! A liquid and a gas behave alike in every frame of reference.

use super::*;

const STEPPERS: [&str; 2] = ["rk3", "hancock"];

/// Those in which each fluid has an energy, and whether they have a third fluid.
const MODELS: [(&str, bool); 3] =
    [("kapila", false), ("six-equation", false), ("six-equation", true)];

/// A layer of dense gas in a liquid, in a periodic tube. A `third` fluid is absent.
fn gas_layer(velocity: Value, scheme: Value, third: bool) -> Value {
    let mut fluids = vec![
        json!({"name": "liquid", "eos": "stiffened", "gamma": 5.5, "p_inf": 1e8}),
        json!({"name": "gas", "eos": "ideal", "gamma": 1.6}),
    ];
    fluids.extend(third.then(|| json!({"name": "absent", "eos": "ideal", "gamma": 1.2})));
    let state = |fluid, density| json!({"fluid": fluid, "density": density, "pressure": 1e5, "velocity": velocity});
    json!({
        "domain": {"lower": [0, 0], "upper": [1, 100], "cells": [40, 1]},
        "fluids": fluids,
        "regions": [
            region(json!({"shape": "all"}), state("liquid", 750)),
            region(json!({"shape": "box", "lower": [0.34, 0], "upper": [0.6, 100]}), state("gas", 400)),
        ],
        "boundaries": {"x": "periodic", "y": "periodic"},
        "scheme": region(json!({"model": "six-equation", "reconstruction": "weno5"}), scheme),
        "time": {"end": 1},
    })
}

fn pressure_after(value: &Value, steps: u64, target: Target) -> Vec<f64> {
    let mut simulation = start(&case(value), target);
    simulation.advance(1.0, steps).unwrap();
    simulation.snapshot().unwrap().field("pressure").unwrap()
}

/// A single stage has no error in time that depends on the frame, and the friction is left out.
#[test]
fn a_sheared_layer_that_slides_along_itself_keeps_its_pressure() {
    for ((model, third), target) in MODELS
        .into_iter()
        .flat_map(|model| [REFERENCE, CPU_F64, GPU_F64].map(|target| (model, target)))
    {
        let [still, sliding] = [0, 500].map(|speed| {
            let velocity = json!(["50 + 0.01*sin(2*pi*x)", format!("{speed} + 5*cos(2*pi*x)")]);
            let scheme = json!({"model": model, "stepper": "hancock", "shock_fix": false});
            pressure_after(&gas_layer(velocity, scheme, third), 200, target)
        });
        let difference = relative_l1(&sliding, &still);
        assert!(difference < 1e-6, "{difference} under {model} on {target:?}, third fluid {third}");
    }
}

#[test]
fn a_cell_that_a_surface_cuts_starts_with_one_pressure_in_every_frame() {
    for (model, third) in MODELS {
        let [still, moving] = [0, 500].map(|speed| {
            let mut value = gas_layer(json!([speed, 0]), json!({"model": model}), third);
            value["regions"][1]["velocity"] = json!([speed + 20, -5]);
            pressure_after(&value, 0, CPU_F64)
        });
        let difference = relative_l1(&moving, &still);
        assert!(difference < 1e-9, "{difference} under {model}, third fluid {third}");
    }
}

/// Its greatest change of pressure, after a disturbance of about 1e-6.
fn late_disturbance(speed: f64, scheme: Value, third: bool) -> f64 {
    let velocity = json!([format!("{speed} + 1e-7*sin(14*pi*x)"), 0]);
    let pressure = pressure_after(&gas_layer(velocity, scheme, third), 2000, CPU_F64);
    pressure.iter().fold(0.0, |most, pressure| (pressure / 1e5 - 1.0).abs().max(most))
}

/// The gas is at Mach 25 and 50. The liquid is subsonic at the first speed, and supersonic at the second.
#[test]
fn a_disturbance_decays_in_a_fast_layer_of_gas() {
    for (stepper, speed) in STEPPERS.into_iter().flat_map(|one| [(one, 500.0), (one, -1000.0)]) {
        for (model, third) in MODELS {
            let late = late_disturbance(speed, json!({"model": model, "stepper": stepper}), third);
            assert!(
                late < 1e-7,
                "{late} at {speed} m/s under {model} and {stepper}, third fluid {third}"
            );
        }
    }
}

#[test]
fn a_scheme_under_which_it_grows_is_warned_of() {
    let is_warned = |speed: f64, scheme: &Value| {
        let warnings = case(&gas_layer(json!([speed, 0]), scheme.clone(), false)).scheme_warnings();
        warnings.iter().any(|warning| warning.contains("unstable"))
    };
    for model in ["kapila", "six-equation"] {
        let scheme = json!({"model": model, "interface_fix": false});
        assert!(late_disturbance(1000.0, scheme.clone(), false) > 1e-3, "{scheme}");
        assert!(is_warned(1000.0, &scheme) && !is_warned(50.0, &scheme), "{scheme}");
    }
    let conventional =
        |solver| json!({"model": "kapila", "solver": solver, "reconstruction": "first-order"});
    for scheme in [
        json!({}),
        json!({"model": "kapila"}),
        json!({"model": "transport"}),
        conventional("godunov"),
        conventional("lagrange-projection"),
    ] {
        let late = late_disturbance(1000.0, scheme.clone(), false);
        assert!(late < 1e-5 && !is_warned(1000.0, &scheme), "{late} under {scheme}");
    }
}
