//! Drag and relaxation between the fluids of the seven equations, against closed forms.

use super::*;

const END: f64 = 0.5;
const MASSES: [f64; 2] = [0.2 * 50.0, 0.8 * 1.5];
const SLIP: [f64; 2] = [0.3, -0.4];

fn seven_equations() -> impl Iterator<Item = &'static Method> {
    METHODS.iter().filter(|method| method.two_velocities)
}

/// A uniform mixture whose second fluid slips, and has the given pressure beside the first one's 1.
fn uniform(physics: Value, pressure: f64) -> Case {
    case(&json!({
        "domain": {"lower": [0, 0], "upper": [1, 1], "cells": [5, 4]},
        "fluids": [
            {"name": "a", "eos": "stiffened", "gamma": 3, "p_inf": 2},
            {"name": "b", "eos": "ideal", "gamma": 1.4},
        ],
        "regions": [{"shape": "all", "fluids": {
            "a": {"alpha": 0.2, "density": 50, "velocity": [0, 0], "pressure": 1},
            "b": {"density": 1.5, "velocity": SLIP, "pressure": pressure},
        }}],
        "boundaries": {"x": "periodic", "y": "periodic"},
        "physics": physics,
        "time": {"end": END},
    }))
}

/// The value of each named field at the end, after a check that momentum and energy are kept.
fn final_state(case: &Case, target: Target) -> impl Fn(&str) -> f64 + use<> {
    let mut simulation = start(case, target);
    let before = simulation.totals().unwrap();
    simulation.advance_to(END).unwrap();
    let after = simulation.totals().unwrap();
    assert!((after.energy / before.energy - 1.0).abs() < tolerance(target));
    assert!(relative_l1(&after.momentum, &before.momentum) < tolerance(target));
    let snapshot = simulation.snapshot().unwrap();
    move |name| snapshot.field(name).unwrap()[7]
}

fn tolerance(target: Target) -> f64 {
    if target.1 == Precision::F32 { 5e-6 } else { 1e-12 }
}

fn assert_slip_falls_to(share: f64, case: &Case, target: Target) {
    let state = final_state(case, target);
    let slip = [state("u_b") - state("u_a"), state("v_b") - state("v_a")];
    for (slip, first) in slip.into_iter().zip(SLIP) {
        assert!((slip / first - share).abs() < tolerance(target), "{target:?}: {slip}, {share}");
    }
}

#[test]
fn drag_slows_the_slip_as_its_closed_form_says_however_stiff() {
    for (diameter, gpu) in [(0.02, Some(GPU)), (10.0, None), (1e-9, None), (1e-300, Some(GPU))] {
        let case = uniform(json!({"drag": {"diameter": diameter, "coefficient": 0.6}}), 1.0);
        let rate = 0.75 * 0.6 * 0.2 * 1.5 / diameter * (1.0 / MASSES[0] + 1.0 / MASSES[1]);
        let share = 1.0 / (1.0 + rate * SLIP[0].hypot(SLIP[1]) * END);
        for target in [REFERENCE, CPU].into_iter().chain(gpu) {
            assert_slip_falls_to(share, &case, target);
        }
    }
}

#[test]
fn the_velocities_relax_exponentially_or_at_once() {
    for (time, share) in
        [(json!(0.25), f64::exp(-2.0)), (json!(1e-12), 0.0), (json!("instant"), 0.0)]
    {
        let case = uniform(json!({"relaxation": {"velocity": time}}), 1.0);
        for target in [REFERENCE, CPU] {
            assert_slip_falls_to(share, &case, target);
        }
    }
}

/// A small difference of pressure is in proportion to α's distance from equilibrium, which is
/// Δp/(K₁/α₁ + K₂/α₂) with the bulk moduli K.
#[test]
fn the_pressures_relax_exponentially_to_the_acoustic_equilibrium() {
    let (excess, moduli) = (1e-5, 3.0 * 3.0 / 0.2 + 1.4 / 0.8);
    for (time, share) in [(json!(0.25), f64::exp(-2.0)), (json!("instant"), 0.0)] {
        let case = uniform(json!({"relaxation": {"pressure": time}}), 1.0 + excess);
        for target in [REFERENCE, GPU_F64] {
            let state = final_state(&case, target);
            let left = (state("pressure_b") - state("pressure_a")) / excess;
            let moved = (0.2 - state("alpha_a")) * moduli / excess;
            assert!(
                (left - share).abs() < 1e-4 && (moved + share - 1.0).abs() < 1e-4,
                "{left} {moved}"
            );
        }
    }
}

#[test]
fn the_terms_come_out_alike_on_every_backend() {
    let finite =
        json!({"drag": {"diameter": 0.01}, "relaxation": {"pressure": 0.05, "velocity": 0.1}});
    let instant = json!({"relaxation": {"pressure": "instant", "velocity": "instant"}});
    for (method, dims) in seven_equations().flat_map(|method| [(method, 1), (method, 2)]) {
        for physics in [&finite, &instant] {
            let mut value = blast_and_bubble(method, &fluid_pairs(method)[1], dims, MIXED_SIDES);
            value["physics"] = physics.clone();
            let expected = solve(&case(&value), REFERENCE);
            for target in [CPU].into_iter().chain((method.solver == "hllc").then_some(GPU)) {
                let difference = worst_difference(&solve(&case(&value), target), &expected);
                assert!(
                    difference < 5e-5,
                    "{} {dims}D {physics} {target:?}: {difference:e}",
                    method.solver
                );
            }
        }
    }
}
