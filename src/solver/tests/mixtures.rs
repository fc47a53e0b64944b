//! Shocks in true mixtures, against the Hugoniot of each fluid.

use super::blocks::cut_into_blocks;
use super::*;
use crate::verify::exact::Tube;
use twofluid_physics::eos::hugoniot::Hugoniot;

const CELLS: usize = 100;

fn schemes() -> [Value; 2] {
    [json!({"model": "kapila"}), json!({"model": "six-equation"})]
}

/// Two fluids with the first one's α and their densities, and a jump of pressure.
fn impacts() -> Vec<(Value, [f64; 3], f64)> {
    let stiffened = |name, gamma, p_inf| json!({"name": name, "eos": "stiffened", "gamma": gamma, "p_inf": p_inf});
    let gas = |name, gamma| json!({"name": name, "eos": "ideal", "gamma": gamma});
    vec![
        (json!([gas("a", 1.4), stiffened("b", 4.4, 6e8)]), [0.5, 50.0, 1000.0], 5e8),
        (json!([stiffened("a", 4.4, 6e8), gas("b", 1.4)]), [0.9, 1000.0, 1.2], 1e6),
        (
            json!([stiffened("a", 2.43, 5.3e9), stiffened("b", 1.62, 141e9)]),
            [0.6, 1185.0, 3622.0],
            3e10,
        ),
    ]
}

/// The mixture strikes a wall at the low end of the last axis. Also gives each fluid's α behind
/// the shock, which ends at 0.6.
fn impact(
    (fluids, [alpha, first, second], jump): &(Value, [f64; 3], f64),
    scheme: &Value,
    dims: usize,
) -> (Case, [f64; 2]) {
    let mut cells = vec![2; dims];
    cells[dims - 1] = CELLS;
    let mut value = json!({
        "domain": {"lower": vec![0; dims], "upper": vec![1; dims], "cells": cells},
        "fluids": fluids,
        "regions": [{"shape": "all", "pressure": 1e5, "velocity": vec![0; dims], "fluids": {
            "a": {"alpha": alpha, "density": first}, "b": {"density": second},
        }}],
        "boundaries": {(["x", "y", "z"][dims - 1]): ["wall", "outflow"]},
        "scheme": scheme,
        "time": {"end": 1},
    });
    if scheme["model"] == "baer-nunziato" {
        value["physics"] = json!({"relaxation": {"pressure": "instant", "velocity": "instant"}});
    }
    let at_rest = case(&value);
    let eos: Vec<_> = at_rest.fluids.iter().map(|fluid| fluid.eos).collect();
    let hugoniot = Hugoniot { eos: &eos, ahead: &at_rest.state_at([0.5; 3]).unwrap() };
    let speed = hugoniot.velocity_jump(*jump);
    value["regions"][0]["velocity"][dims - 1] = json!(-speed);
    value["time"]["end"] = json!(0.6 / (hugoniot.speed(*jump) - speed));
    let behind = hugoniot.behind(1e5 + jump, [1.0, 0.0, 0.0]);
    (case(&value), [0, 1].map(|fluid| behind.0[fluid].alpha))
}

/// The relative error of the lesser α, midway between the wall and the shock.
fn error((case, exact): &(Case, [f64; 2]), target: Target) -> f64 {
    let (snapshot, lesser) = (solve(case, target), usize::from(exact[1] < exact[0]));
    let alphas = snapshot.field(["alpha_a", "alpha_b"][lesser]).unwrap();
    let middle = &alphas[alphas.len() / 4..alphas.len() * 2 / 5];
    relative_l1(middle, &vec![exact[lesser]; middle.len()])
}

#[test]
fn each_fluid_follows_its_own_hugoniot() {
    let seven = json!({"model": "baer-nunziato", "solver": "hllc"});
    for scheme in schemes().into_iter().chain([seven]) {
        for mixture in impacts() {
            let off = error(&impact(&mixture, &scheme, 1), CPU);
            assert!(off < 0.1, "{scheme} {mixture:?}: {off}");
        }
    }
}

#[test]
fn without_the_fix_the_gas_is_crushed() {
    let scheme = json!({"model": "kapila", "mixture_fix": false});
    assert!(error(&impact(&impacts()[0], &scheme, 1), CPU) > 0.5);
}

/// Gases are far from the weak shocks that the shares of heat are those of.
#[test]
fn between_unlike_gases_the_fix_removes_most_of_the_error() {
    let gas = |name, gamma| json!({"name": name, "eos": "ideal", "gamma": gamma});
    let gases = (json!([gas("a", 1.1), gas("b", 1.67)]), [0.3, 6.0, 0.17], 2e6);
    for mut scheme in schemes() {
        let with = error(&impact(&gases, &scheme, 1), CPU);
        scheme["mixture_fix"] = json!(false);
        let without = error(&impact(&gases, &scheme, 1), CPU);
        assert!(with < without / 3.0, "{scheme}: {with} {without}");
    }
}

#[test]
fn the_fix_acts_along_every_axis_and_on_every_backend() {
    for scheme in schemes() {
        for (dims, target) in [(1, REFERENCE), (2, CPU), (2, GPU), (3, CPU)] {
            let off = error(&impact(&impacts()[0], &scheme, dims), target);
            assert!(off < 0.1, "{scheme} {dims}D {target:?}: {off}");
        }
    }
}

#[test]
fn the_fix_conserves_energy_and_is_the_same_on_any_blocks() {
    for scheme in schemes() {
        let (case, _) = impact(&impacts()[0], &scheme, 2);
        let case =
            case.with("boundaries.y", "wall").unwrap().with("domain.cells", "[9, 30]").unwrap();
        let mut simulation = start(&case, CPU_F64);
        let before = simulation.totals().unwrap().energy;
        simulation.advance_to(case.end).unwrap();
        assert!((simulation.totals().unwrap().energy / before - 1.0).abs() < 1e-12, "{scheme}");
        let cut = finish(start_with(&case, CPU_F64, cut_into_blocks));
        assert_identical(&cut, &simulation.snapshot().unwrap(), &scheme.to_string());
    }
}

#[test]
fn under_hancock_the_fix_removes_less_of_the_error_and_says_so() {
    let scheme = json!({"model": "six-equation", "stepper": "hancock"});
    let fixed @ (case, exact) = &impact(&impacts()[0], &scheme, 2);
    let unfixed = (case.with("scheme.mixture_fix", "false").unwrap(), *exact);
    let [with, without] = [fixed, &unfixed].map(|each| error(each, CPU));
    assert!(with < 0.25 && with < without, "{with} {without}");
    assert!(case.scheme_warnings()[0].contains("`rk3`"));
    let expected = solve(case, REFERENCE);
    for target in [CPU_F64, GPU_F64] {
        assert!(worst_difference(&solve(case, target), &expected) < 1e-9, "{target:?}");
    }
}

/// Two bubbly liquids that differ in temperature, and a jump in pressure at their contact.
fn contact(scheme: &Value, [pressure, velocity]: [f64; 2]) -> Case {
    let state = |alpha, gas, liquid, pressure| {
        json!({"pressure": pressure, "velocity": [velocity], "fluids": {
            "a": {"alpha": alpha, "density": gas}, "b": {"density": liquid},
        }})
    };
    let mut value = json!({
        "domain": {"lower": [0], "upper": [1], "cells": [300]},
        "fluids": impacts()[0].0,
        "regions": [
            region(json!({"shape": "all"}), state(0.7, 2.3, 1010, pressure * 1.4)),
            region(json!({"shape": "box", "upper": [0.5]}), state(0.6, 11.0, 1230, pressure)),
        ],
        "boundaries": {"x": "outflow"},
        "scheme": scheme,
        "time": {"end": 3.5 / pressure.sqrt()},
    });
    if scheme["model"] == "baer-nunziato" {
        value["physics"] = json!({"relaxation": {"pressure": "instant", "velocity": "instant"}});
    }
    case(&value)
}

/// The mean error of the pressure, over its jump.
fn pressure_error(case: &Case, target: Target) -> f64 {
    let (tube, ours) =
        (Tube::recognise(case).unwrap(), solve(case, target).field("pressure").unwrap());
    let exact =
        |cell: usize| tube.state((cell as f64 + 0.5) / ours.len() as f64, case.end).pressure();
    let sum: f64 = ours.iter().enumerate().map(|(cell, ours)| (ours - exact(cell)).abs()).sum();
    sum / (ours.len() as f64 * (exact(0) - exact(ours.len() - 1)).abs())
}

/// The fix took the transport of the liquid's entropy for heat, and gave that to the gas.
#[test]
fn the_fix_leaves_a_contact_between_mixtures_alone() {
    let seven = json!({"model": "baer-nunziato", "solver": "hllc"});
    let hancock = json!({"model": "kapila", "stepper": "hancock"});
    for scheme in schemes().into_iter().chain([seven, hancock]) {
        let case = contact(&scheme, [3.4e6, -20.0]);
        let without = pressure_error(&case.with("scheme.mixture_fix", "false").unwrap(), CPU_F64);
        for target in [CPU_F64, GPU_F64] {
            let with = pressure_error(&case, target);
            assert!(with < 1.2 * without, "{scheme} {target:?}: {with} {without}");
        }
    }
}

/// The predictor gave the liquid at a face a wrong density, which the fix took for heat.
#[test]
fn under_kapila_hancock_gives_a_weak_shock_in_a_bubbly_liquid_its_hugoniot() {
    let scheme = json!({"model": "kapila", "stepper": "hancock"});
    for target in [CPU_F64, GPU_F64] {
        let off =
            error(&impact(&(impacts()[0].0.clone(), [0.6, 1.2, 1000.0], 1e5), &scheme, 1), target);
        assert!(off < 0.01, "{target:?}: {off}");
    }
}

#[test]
fn a_shock_that_is_too_strong_for_a_tait_liquid_in_a_mixture_is_warned_of() {
    let fluids = json!([
        {"name": "a", "eos": "tait", "gamma": 7.15, "b": 3e8, "reference_density": 1000, "reference_pressure": 1e5},
        {"name": "b", "eos": "stiffened", "gamma": 5, "p_inf": 6e8},
    ]);
    for (jump, is_too_strong) in [(1e9, false), (1e10, true)] {
        let (case, _) = impact(&(fluids.clone(), [0.4, 1000.0, 1000.0], jump), &json!({}), 1);
        let mut simulation = start(&case, CPU_F64);
        simulation.advance_to(case.end).unwrap();
        let behind = simulation.snapshot().unwrap().field("pressure").unwrap()[CELLS / 3];
        let warnings = simulation.state_warnings().unwrap();
        assert_eq!((behind / jump - 1.0).abs() > 0.02, is_too_strong, "{behind}");
        assert_eq!(warnings.iter().any(|text| text.contains("keeps no heat")), is_too_strong);
    }
}
