//! More than two fluids, and the laws of real materials.

use super::blocks::cut_into_blocks;
use super::ranks::{on_ranks, outcome};
use super::*;
use twofluid_kernels::InstructionSet;

/// Both models, under both steppers.
fn many_fluid_methods() -> impl Iterator<Item = &'static Method> {
    methods().filter(|method| method.max_fluids > 2)
}

/// One of each law, with properties of order one at a density of one.
fn laws() -> Vec<Value> {
    let laws = [
        json!({"eos": "ideal", "gamma": 1.4, "cv": 0.7}),
        json!({"eos": "nasg", "gamma": 1.3, "p_inf": 2, "covolume": 0.2, "cv": 5}),
        json!({"eos": "stiffened", "gamma": 3, "p_inf": 0.5, "cv": 0.5}),
        json!({"eos": "jwl", "a": 30, "b": 0.5, "r1": 4.15, "r2": 0.95, "omega": 0.3, "reference_density": 1.2}),
        json!({"eos": "mie-gruneisen", "reference_density": 1, "sound_speed": 2, "slope": 1.3, "gruneisen": 2}),
        json!({"eos": "noble-abel", "gamma": 1.4, "covolume": 0.05, "cv": 1}),
        json!({"eos": "tait", "gamma": 3, "b": 1.5, "reference_density": 1, "reference_pressure": 1}),
        json!({"eos": "ideal", "gamma": 1.67, "cv": 3.1}),
    ];
    laws.into_iter().zip('a'..).map(|(law, name)| region(json!({"name": name}), law)).collect()
}

/// The blast and the bubble, with a ball of each further fluid. They overlap, so three meet at points.
fn several(method: &Method, count: usize, dims: usize, sides: [[&str; 2]; 3]) -> Value {
    let mut file = blast_and_bubble(method, &json!(laws()[..count]), dims, sides);
    for (n, law) in laws()[2..count].iter().enumerate() {
        let center = [0.85 - 0.09 * n as f64, 0.75 - 0.1 * n as f64, 0.5];
        let mut ball = json!({"shape": "sphere", "center": center[..dims], "radius": 0.13, "fluid": law["name"], "pressure": 1});
        if law["eos"] != "tait" {
            ball["density"] = json!(1.02);
        }
        file["regions"].as_array_mut().unwrap().push(ball);
    }
    file
}

/// With every operator, a body and each side that has a state.
fn with_everything(mut file: Value) -> Value {
    for (n, fluid) in file["fluids"].as_array_mut().unwrap().iter_mut().enumerate() {
        let size = 1e-3 * (1 + 3 * n) as f64;
        *fluid = region(
            fluid.clone(),
            json!({"viscosity": size, "bulk_viscosity": 1e-3 / (1 + n) as f64, "conductivity": size}),
        );
    }
    let tensions = [(["a", "b"], 0.02), (["a", "c"], 0.01), (["b", "c"], 0.015)];
    let tensions = tensions.map(|(between, sigma)| json!({"between": between, "sigma": sigma}));
    file["physics"] = json!({"gravity": [0.1, -0.3], "surface_tension": tensions});
    file["sources"] = json!([{"shape": "sphere", "center": [0.8, 0.7], "radius": 0.2, "heat": 1, "force": [0.2, 0]}]);
    file["bodies"] =
        json!([{"name": "post", "shape": "sphere", "center": [0.55, 0.75], "radius": 0.16}]);
    let mixed = json!({"pressure": 1.3, "fluids": {"c": {"alpha": 0.3, "density": 1}, "a": {"alpha": "0.2 + t", "density": 1}, "b": {"density": 1}}});
    file["boundaries"] = json!({
        "x": [region(json!({"type": "inflow", "velocity": [0.3, 0]}), mixed.clone()), {"type": "pressure", "pressure": 0.9}],
        "y": [region(json!({"type": "reservoir"}), mixed), "nonreflecting"],
    });
    file
}

fn fractions(snapshot: &Snapshot) -> Vec<Vec<f64>> {
    let names = snapshot.names().iter().filter(|name| name.starts_with("alpha_"));
    names.map(|name| snapshot.field(name).unwrap()).collect()
}

#[test]
fn the_backends_agree() {
    let methods: Vec<_> = many_fluid_methods().collect();
    let mut files = Vec::new();
    for (n, &method) in methods.iter().enumerate() {
        files.push((several(method, 8, 1, MIXED_SIDES), n == 0));
        files.push((several(method, 5, 3, MIXED_SIDES), false));
        files.push((with_everything(several(method, 3, 2, WALLS)), n == 2));
        let mut ring = several(method, 5, 2, MIXED_SIDES);
        ring["domain"]["geometry"] = json!("axisymmetric");
        let keys =
            [["weno5", "none"], ["van-leer", "thinc"], ["mc", "thinc"], ["unlimited", "none"]][n];
        ring["scheme"] =
            scheme_with(method, json!({"reconstruction": keys[0], "sharpening": keys[1]}));
        files.push((ring, n == 1));
    }
    for (file, on_gpu) in files {
        let case = case(&file);
        let expected = solve(&case, REFERENCE);
        let gpu = on_gpu.then_some((GPU, 2e-4));
        for (target, tolerance) in [(CPU_F64, 1e-10), (CPU, 2e-4)].into_iter().chain(gpu) {
            let difference = worst_difference(&solve(&case, target), &expected);
            assert!(difference < tolerance, "{target:?}: {difference:e}: {file}");
        }
    }
}

#[test]
fn threads_ranks_and_the_width_of_vectors_change_no_bit() {
    for method in many_fluid_methods() {
        let mut file = several(method, 8, 2, MIXED_SIDES);
        (file["domain"]["cells"], file["time"]["end"]) = (json!([301, 23]), json!(0.02));
        let case = case(&file);
        let (expected, best) = (solve(&case, CPU), InstructionSet::available()[0]);
        for set in InstructionSet::available().into_iter().filter(|set| set.fuses() == best.fuses())
        {
            let adjust = |setup: &mut Setup| (setup.instruction_set, setup.threads) = (set, 3);
            assert_identical(&finish(start_with(&case, CPU, adjust)), &expected, set.name());
        }
        let (snapshot, _) = on_ranks(&case, CPU, 3, cut_into_blocks, outcome).unwrap();
        assert_identical(&snapshot, &expected, "ranks");
    }
}

#[test]
fn skipping_absent_fluids_changes_no_bit() {
    for method in many_fluid_methods() {
        // The balls drift over many vectors, so fluids both reach cells and leave them.
        let mut drifting = several(method, 8, 2, [["periodic"; 2], ["wall"; 2], ["wall"; 2]]);
        for region in drifting["regions"].as_array_mut().unwrap() {
            region["velocity"] = json!([3, 0]);
        }
        (drifting["domain"]["upper"], drifting["domain"]["cells"]) =
            (json!([4, 1]), json!([131, 21]));
        drifting["time"]["end"] = json!(1);
        let mut refined = drifting.clone();
        (refined["domain"]["cells"], refined["refinement"]) =
            (json!([68, 12]), json!({"levels": 1}));
        let mut everything = with_everything(several(method, 3, 2, WALLS));
        everything["domain"]["cells"] = json!([131, 21]);
        let mut box_3d = several(method, 5, 3, MIXED_SIDES);
        (box_3d["domain"]["upper"], box_3d["domain"]["cells"]) =
            (json!([3, 1, 1]), json!([67, 11, 9]));
        for file in [drifting, refined, everything, box_3d] {
            assert_skipping_changes_no_bit(&case(&file));
        }
    }
    for name in ["evaporation-tube", "dodecane-tube", "nasg-tube", "jwl-tube"] {
        assert_skipping_changes_no_bit(
            &Case::load(name).unwrap().with("domain.cells", "[200]").unwrap(),
        );
    }
}

#[test]
fn fractions_are_bounded_and_masses_conserved_in_any_order_of_the_list() {
    for (method, sharpening) in many_fluid_methods().flat_map(|own| [(own, "none"), (own, "thinc")])
    {
        let mut file = several(method, 6, 2, WALLS);
        file["scheme"]["sharpening"] = json!(sharpening);
        file["fluids"].as_array_mut().unwrap().push(laws()[7].clone());
        file["fluids"][1]["viscosity"] = json!(0.01);
        file["physics"] = json!({"surface_tension": [{"between": ["a", "b"], "sigma": 0.01}, {"between": ["c", "d"], "sigma": 0.02}]});
        let mut simulation = start(&case(&file), CPU_F64);
        let before = simulation.totals_on_host().unwrap();
        let (snapshot, _) = outcome(&mut simulation);
        let (after, each) = (simulation.totals_on_host().unwrap(), fractions(&snapshot));
        for (before, after) in before.mass.iter().zip(&after.mass) {
            assert!((after - before).abs() <= 1e-13 * before, "{method:?}: {before} {after}");
        }
        assert!(each[6].iter().all(|&alpha| alpha == 0.0), "{method:?}");
        for cell in 0..each[0].len() {
            assert!(each.iter().all(|alphas| (0.0..=1.0).contains(&alphas[cell])));
            assert!((each.iter().map(|alphas| alphas[cell]).sum::<f64>() - 1.0).abs() < 1e-15);
        }
        file["fluids"].as_array_mut().unwrap().rotate_left(3);
        file["fluids"].as_array_mut().unwrap().reverse();
        let shuffled = solve(&case(&file), CPU_F64);
        for name in ["density", "u", "pressure", "alpha_b", "alpha_e"] {
            let difference =
                relative_l1(&shuffled.field(name).unwrap(), &snapshot.field(name).unwrap());
            assert!(difference < 1e-10, "{method:?} {sharpening}: {name} {difference:e}");
        }
    }
}

#[test]
fn an_interface_between_any_two_laws_keeps_the_pressure_and_the_velocity() {
    let materials = [
        (json!({"material": "air"}), json!({"density": 1.2})),
        (json!({"material": "water"}), json!({"density": 1000})),
        (json!({"material": "dodecane"}), json!({"density": 700})),
        (json!({"material": "tnt"}), json!({"density": 60})),
        (json!({"material": "copper"}), json!({"density": 8900})),
        (json!({"eos": "noble-abel", "gamma": 1.3, "covolume": 1e-3}), json!({"density": 100})),
        (
            json!({"eos": "tait", "gamma": 7, "b": 3e8, "reference_density": 1000, "reference_pressure": 1e5}),
            json!({}),
        ),
    ];
    let fluids: Vec<_> = materials
        .iter()
        .enumerate()
        .map(|(k, own)| region(json!({"name": format!("m{k}")}), own.0.clone()))
        .collect();
    // Each pair is beside each other once in this round.
    let order = [1, 2, 3].into_iter().flat_map(|stride| (0..7).map(move |n| n * stride % 7));
    let slabs: Vec<_> = (order.enumerate())
        .map(|(n, k)| {
            let slab = json!({"shape": "box", "lower": [if n == 0 { -1.0 } else { n as f64 + 0.013 }], "fluid": format!("m{k}"), "pressure": 1e6, "velocity": [300]});
            region(slab, materials[k].1.clone())
        })
        .collect();
    for (method, sharpening) in many_fluid_methods().flat_map(|own| [(own, "none"), (own, "thinc")])
    {
        let case = case(&json!({
            "domain": {"lower": [0], "upper": [21], "cells": [630]},
            "fluids": fluids,
            "regions": slabs,
            "boundaries": {"x": "periodic"},
            "scheme": scheme_with(method, json!({"sharpening": sharpening})),
            "time": {"end": 1e-3},
        }));
        // In f32, one rounding of the velocity is 1e-3 of the pressure in copper.
        for (target, tolerances) in [(CPU_F64, [1e-8, 1e-10]), (CPU, [0.05, 1e-4])] {
            let snapshot = solve(&case, target);
            for ((name, exact), tolerance) in
                [("pressure", 1e6), ("u", 300.0)].into_iter().zip(tolerances)
            {
                let worst = snapshot
                    .field(name)
                    .unwrap()
                    .iter()
                    .map(|own| (own / exact - 1.0).abs())
                    .fold(0.0, f64::max);
                assert!(
                    worst < tolerance,
                    "{} {sharpening} {target:?}: {name} {worst:e}",
                    scheme_of(method)
                );
            }
        }
    }
}

#[test]
fn an_absent_third_fluid_leaves_the_flow_of_two_nearly_as_it_was() {
    for method in many_fluid_methods() {
        let mut file = blast_and_bubble(method, &fluid_pairs(method)[1], 2, MIXED_SIDES);
        file["scheme"]["mixture_fix"] = json!(false);
        (file["fluids"][0]["viscosity"], file["fluids"][1]["viscosity"]) =
            (json!(0.002), json!(0.03));
        (file["fluids"][0]["conductivity"], file["fluids"][1]["cv"]) = (json!(0.01), json!(2));
        file["physics"] = json!({"gravity": [0, -1], "surface_tension": 0.05});
        let two = solve(&case(&file), CPU_F64);
        file["fluids"].as_array_mut().unwrap().push(laws()[7].clone());
        let difference = worst_difference(&solve(&case(&file), CPU_F64), &two);
        assert!(difference < 2e-3, "{method:?}: {difference:e}");
    }
}

#[test]
fn each_shell_of_a_compound_drop_adds_its_own_pressure_of_laplace() {
    let fluid = |name| json!({"name": name, "eos": "stiffened", "gamma": 4.4, "p_inf": 90, "viscosity": 0.05, "bulk_viscosity": 1});
    let ball = |fluid, radius| json!({"shape": "sphere", "center": [0], "radius": radius, "fluid": fluid, "density": 1, "pressure": 1});
    let tensions = [(["a", "b"], 1.0), (["b", "c"], 0.3), (["c", "d"], 0.5), (["a", "d"], 4.0)];
    let tensions = tensions.map(|(between, sigma)| json!({"between": between, "sigma": sigma}));
    let snapshot = solve(
        &case(&json!({
            "domain": {"lower": [0], "upper": [2], "cells": [120], "geometry": "spherical"},
            "fluids": (["a", "b", "c", "d"].map(fluid)),
            "regions": [ball("a", 9.0), ball("b", 1.5), ball("c", 1.0), ball("d", 0.5)],
            "boundaries": {"x": ["symmetry", "wall"]},
            "physics": {"surface_tension": tensions},
            "time": {"end": 4},
        })),
        CPU,
    );
    let pressure = snapshot.field("pressure").unwrap();
    for (inner, exact) in [(15, 2.0 * 0.5 / 0.5), (45, 2.0 * 0.3), (75, 2.0 / 1.5)] {
        let jump = pressure[inner] - pressure[inner + 30];
        assert!((jump / exact - 1.0).abs() < 0.02, "{inner}: {jump}");
    }
}

#[test]
fn a_metal_that_leaves_its_laws_range_stops_the_run_with_the_cause() {
    let side = |speed: f64| json!({"fluid": "plate", "density": 2785, "pressure": 1e5, "velocity": [speed]});
    let case = case(&json!({
        "domain": {"lower": [0], "upper": [1], "cells": [100]},
        "fluids": [{"name": "plate", "material": "aluminium"}],
        "regions": [region(json!({"shape": "all"}), side(4000.0)), region(json!({"shape": "box", "upper": [0.5]}), side(-4000.0))],
        "time": {"end": 5e-5},
    }));
    let message = start(&case, CPU).advance_to(case.end).unwrap_err().to_string();
    assert!(message.contains("`plate` is leaving the range of its equation of state"), "{message}");
}

#[test]
fn a_metal_may_outrun_the_gas_behind_it() {
    let case = case(&json!({
        "domain": {"lower": [0], "upper": [1], "cells": [200]},
        "fluids": [{"name": "gas", "eos": "ideal", "gamma": 1.4}, {"name": "plate", "material": "copper"}],
        "regions": [
            {"shape": "all", "fluid": "gas", "pressure": 1e5, "density": 60},
            {"shape": "box", "upper": [0.5], "fluid": "plate", "pressure": 1e5, "density": 8930, "velocity": [-1400]},
        ],
        "scheme": {"model": "transport", "sharpening": "thinc"},
        "time": {"end": 7e-5},
    }));
    let speeds = solve(&case, CPU_F64).field("u").unwrap();
    assert!((speeds[40] + 1400.0).abs() < 0.1 && speeds[120].abs() < 0.1, "{speeds:?}");
}

#[test]
fn a_void_in_torn_water_gets_a_warning_unless_steam_fills_it() {
    let mut file = json!({
        "domain": {"lower": [-1.2], "upper": [0.8], "cells": [400]},
        "fluids": (["water", "tnt", "air"].map(|name| json!({"name": name, "material": name}))),
        "regions": [
            {"shape": "all", "fluid": "air", "temperature": 300, "pressure": 1e5},
            {"shape": "box", "upper": [0], "fluid": "water", "temperature": 300, "pressure": 1e5},
            {"shape": "box", "lower": [-0.52], "upper": [-0.48], "fluid": "tnt", "density": 1630, "pressure": 8.38e9},
        ],
        "scheme": {"model": "six-equation"},
    });
    for (end, boils, is_torn) in [(1e-4, false, false), (4e-4, false, true), (4e-4, true, false)] {
        file["time"] = json!({"end": end});
        if boils {
            file["fluids"]
                .as_array_mut()
                .unwrap()
                .push(json!({"name": "steam", "material": "steam"}));
            file["physics"] = json!({"phase_change": {"liquid": "water", "vapour": "steam"}});
        }
        let mut simulation = start(&case(&file), CPU);
        simulation.advance_to(end).unwrap();
        let warnings = simulation.state_warnings().unwrap();
        assert_eq!(
            warnings.iter().any(|own| own.contains("The void counts as")),
            is_torn,
            "{warnings:?}"
        );
    }
}
