//! A drop that only drifts keeps its pressure under the reconstructions that can overshoot.

use super::*;

/// The greatest relative change of pressure in 400 steps. Each fluid comes with its density.
fn change(fluids: [&(Value, f64); 2], third: bool, scheme: Value, target: Target) -> f64 {
    let mut entries = vec![
        region(json!({"name": "outer"}), fluids[0].0.clone()),
        region(json!({"name": "inner"}), fluids[1].0.clone()),
    ];
    entries.extend(third.then(|| json!({"name": "absent", "material": "helium"})));
    let state = |fluid, density| json!({"fluid": fluid, "density": density, "pressure": 1e5, "velocity": [70, 190]});
    let drop = json!({"shape": "sphere", "center": [0.5, 0.45], "radius": 0.23});
    let value = json!({
        "domain": {"lower": [0, 0], "upper": [1, 1], "cells": [24, 24]},
        "fluids": entries,
        "regions": [
            region(json!({"shape": "all"}), state("outer", fluids[0].1)),
            region(drop, state("inner", fluids[1].1)),
        ],
        "boundaries": {"x": "periodic", "y": "periodic"},
        "scheme": scheme,
        "time": {"end": 1},
    });
    let (mut simulation, mut most) = (start(&case(&value), target), 0.0_f64);
    for _ in 0..20 {
        simulation.advance(1.0, 20).unwrap();
        let pressures = simulation.snapshot().unwrap().field("pressure").unwrap();
        most = pressures.iter().fold(most, |most, pressure| most.max((pressure / 1e5 - 1.0).abs()));
    }
    most
}

fn scheme(model: &str, reconstruction: &str, sharpening: &str) -> Value {
    json!({"model": model, "reconstruction": reconstruction, "sharpening": sharpening})
}

/// Their impedances are alike, so no contrast limits the slopes.
#[test]
fn a_drop_of_oil_in_a_tait_liquid_keeps_its_pressure() {
    let tait = json!({"eos": "tait", "gamma": 6, "b": 4.7e8, "reference_density": 980, "reference_pressure": 1e5});
    let oil = json!({"eos": "stiffened", "gamma": 5.2, "p_inf": 1.3e9});
    let fluids = [&(tait, 980.0), &(oil, 945.0)];
    for scheme in [scheme("transport", "weno5", "thinc"), scheme("transport", "unlimited", "none")]
    {
        for (third, target) in
            [(false, CPU_F64), (true, CPU_F64), (false, GPU_F64), (true, GPU_F64)]
        {
            let change = change(fluids, third, scheme.clone(), target);
            assert!(change < 1e-9, "{change} under {scheme} on {target:?}, third fluid {third}");
        }
    }
}

/// The scheme is the default for a bubble. A scarce fluid's density reached its covolume.
#[test]
fn a_bubble_in_a_fluid_with_a_covolume_keeps_its_pressure() {
    let water = (json!({"material": "water"}), 1000.0);
    let air = (json!({"material": "air"}), 1.2);
    let dense_gas = (json!({"eos": "noble-abel", "gamma": 1.3, "covolume": 0.25}), 1.2);
    let oil = (json!({"eos": "stiffened", "gamma": 5.2, "p_inf": 1.3e9}), 945.0);
    for fluids in [[&water, &dense_gas], [&water, &air], [&dense_gas, &oil]] {
        for target in [CPU_F64, GPU_F64] {
            let change = change(fluids, false, scheme("six-equation", "weno5", "none"), target);
            assert!(change < 1e-10, "{change} for {fluids:?} on {target:?}");
        }
    }
}

#[test]
fn water_and_a_metal_keep_their_pressure_under_weno() {
    let [water, aluminium, copper] = [("water", 1000.0), ("aluminium", 2785.0), ("copper", 8930.0)]
        .map(|(name, density)| (json!({"material": name}), density));
    for (fluids, scheme) in [
        ([&aluminium, &water], scheme("six-equation", "weno5", "none")),
        ([&water, &copper], scheme("transport", "weno5", "thinc")),
    ] {
        for target in [CPU_F64, GPU_F64] {
            let change = change(fluids, false, scheme.clone(), target);
            assert!(change < 1e-7, "{change} under {scheme} on {target:?}");
        }
    }
}
