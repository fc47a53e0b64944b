//! Water in SI units and in f32: weak waves, interfaces that drift, surfaces and bubbles.

use super::*;
use crate::verify::keller_miksis::Bubble;
use twofluid_physics::random::Random;

fn air() -> Value {
    json!({"name": "air", "eos": "ideal", "gamma": 1.4})
}

/// Stiffened and Tait water, with ρc² at 1 bar and 1000 kg/m³.
fn waters() -> [(Value, f64); 2] {
    let tait = json!({"name": "water", "eos": "tait", "gamma": 7, "b": 3e8, "reference_density": 1000, "reference_pressure": 1e5});
    [
        (json!({"name": "water", "eos": "stiffened", "gamma": 4.4, "p_inf": 6e8}), 4.4 * 6.001e8),
        (tait, 7.0 * 3.001e8),
    ]
}

fn tube(cells: usize, fluids: Value, regions: Value, end: f64) -> Value {
    let domain = json!({"lower": [0], "upper": [1], "cells": [cells]});
    json!({"domain": domain, "fluids": fluids, "regions": regions, "time": {"end": end}})
}

fn highest(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::MIN, f64::max)
}

fn liquid_schemes() -> impl Iterator<Item = Value> {
    let slow = ["transport", "six-equation"].map(|model| json!({"model": model, "low_mach": true}));
    (methods().filter(|method| method.stores_excess)).map(scheme_of).chain(slow)
}

#[test]
fn a_pulse_of_a_thousandth_of_a_bar_crosses_water_in_f32() {
    for (water, modulus) in waters() {
        let (pulse, speed) = ("100 * exp(-((x - 0.25) / 0.06)^2)", (modulus / 1e3).sqrt());
        let state = json!({
            "shape": "all", "fluid": "water", "density": format!("1000 * (1 + {pulse} / {modulus})"),
            "pressure": format!("1e5 + {pulse}"), "velocity": [format!("{pulse} / {}", 1e3 * speed)],
        });
        for fluids in [json!([water]), json!([water, air()]), json!([air(), water])] {
            for scheme in liquid_schemes() {
                let on_gpu = fluids[1]["name"] == "air"
                    && scheme["solver"] == "hllc"
                    && scheme["stepper"].is_null();
                let mut value = tube(800, fluids.clone(), json!([state]), 0.5 / speed);
                value["scheme"] = scheme;
                for target in [CPU].into_iter().chain(on_gpu.then_some(GPU)) {
                    let simulation = start(&case(&value), target);
                    assert!(!simulation.warnings().concat().contains("f32"));
                    let pressure = finish(simulation).field("pressure").unwrap();
                    let kept = [highest(&pressure), pressure[600]].map(|p| (p - 1e5) / 100.0);
                    assert!(kept.iter().all(|kept| (kept - 1.0).abs() < 0.01), "{kept:?} {value}");
                }
            }
        }
    }
}

#[test]
fn two_rarefactions_take_water_from_40_bar_to_2() {
    for (water, _) in waters() {
        let law = case(&tube(
            4,
            json!([water]),
            json!([{"shape": "all", "density": 1000, "pressure": 1e5}]),
            1.0,
        ))
        .fluids[0]
            .eos;
        let (gamma, high, low) = (law.gamma(), 4e6 + law.p_inf(), 2e5 + law.p_inf());
        let density = law.barotropic_density(4e6).unwrap_or(1e3);
        let fall = 1.0 - (low / high).powf((gamma - 1.0) / (2.0 * gamma));
        let speed = 2.0 * (gamma * high / density).sqrt() / (gamma - 1.0) * fall;
        let state = json!({"shape": "all", "density": density, "pressure": 4e6, "velocity": [format!("{speed} * (2 * (x > 0.5) - 1)")]});
        for (cells, low_mach) in [(1000, false), (3000, false), (1000, true)] {
            let mut value = tube(cells, json!([water]), json!([state]), 2e-4);
            value["scheme"] = json!({"low_mach": low_mach});
            let found = solve(&case(&value), CPU).field("pressure").unwrap()[cells * 2 / 5];
            assert!((found / 2e5 - 1.0).abs() < 1e-3, "{found} on {cells} cells of {water}");
        }
    }
}

/// The largest relative error in p or u while a slab of water drifts for 1500 steps.
fn drift_error(fluids: Value, scheme: &Value, speed: f64, target: Target) -> f64 {
    let regions = json!([
        {"shape": "all", "fluid": "air", "density": 1.2, "pressure": 1e5, "velocity": [speed]},
        {"shape": "box", "lower": [0.31], "upper": [0.69], "fluid": "water", "density": 1000, "pressure": 1e5, "velocity": [speed]},
    ]);
    let mut value = tube(48, fluids, regions, 1.0);
    (value["boundaries"], value["scheme"]) = (json!({"x": "periodic"}), scheme.clone());
    let (mut simulation, mut error) = (start(&case(&value), target), 0.0_f64);
    for _ in 0..30 {
        simulation.advance(1.0, 50).unwrap();
        let snapshot = simulation.snapshot().unwrap();
        for (name, uniform) in [("pressure", 1e5), ("u", speed)] {
            let values = snapshot.field(name).unwrap();
            error =
                values.iter().fold(error, |most, value| most.max((value / uniform - 1.0).abs()));
        }
    }
    error
}

#[test]
fn water_that_drifts_in_air_keeps_its_pressure_under_every_scheme() {
    for (water, _) in waters() {
        let takes = |method: &&Method| {
            !method.two_velocities && method.eos.contains(&water["eos"].as_str().unwrap())
        };
        for method in methods().filter(takes) {
            let sharpenings = &["none", "thinc"][..1 + usize::from(method.takes_sharpening)];
            for (reconstruction, sharpening) in (method.reconstructions.iter())
                .flat_map(|kind| sharpenings.iter().map(move |sharpening| (kind, sharpening)))
            {
                let scheme = scheme_with(
                    method,
                    json!({"reconstruction": reconstruction, "sharpening": sharpening}),
                );
                for (speed, fluids) in
                    [(5.0, json!([air(), water])), (-120.0, json!([water, air()]))]
                {
                    let target = if method.stores_excess { CPU } else { CPU_F64 };
                    let error = drift_error(fluids, &scheme, speed, target);
                    assert!(error < 0.01, "{error} at {speed} m/s under {scheme} in {water}");
                }
            }
        }
    }
}

/// A cell that is part liquid has nearly the liquid's speed of sound if the two fluids' Grüneisen
/// coefficients are alike. Its faces must then keep more of its impedance.
#[test]
fn a_weak_pulse_does_not_grow_in_the_cells_that_a_surface_cuts() {
    let liquids = [
        (json!({"name": "liquid", "material": "water"}), 1000),
        (json!({"name": "liquid", "material": "aluminium"}), 2785),
        (json!({"name": "liquid", "eos": "stiffened", "gamma": 2.35, "p_inf": 1e9}), 1000),
        (json!({"name": "liquid", "eos": "stiffened", "gamma": 1.5, "p_inf": 1e9}), 1000),
    ];
    let helium = json!({"name": "gas", "eos": "ideal", "gamma": 1.667});
    for (liquid, density) in liquids {
        for (stepper, cells) in [("hancock", &[24][..]), ("hancock", &[24; 2]), ("rk3", &[24; 2])] {
            let dims = cells.len();
            let value = json!({
                "domain": {"lower": vec![0; dims], "upper": vec![1; dims], "cells": cells},
                "fluids": [liquid, helium],
                "regions": [
                    {"shape": "all", "fluid": "gas", "density": 1, "pressure": 1e5},
                    {
                        "shape": "sphere", "center": &[0.47, 0.51][..dims], "radius": 0.29, "fluid": "liquid",
                        "density": density, "pressure": "1e5 + 10*exp(-400*(x - 0.3)^2)",
                    },
                ],
                "time": {"end": 6e-3},
                "scheme": {"stepper": stepper},
            });
            let pressures = solve(&case(&value), CPU_F64).field("pressure").unwrap();
            let worst = pressures.iter().fold(0.0, |most, p| f64::max(most, (p - 1e5).abs()));
            assert!(worst < 10.0, "a pulse of 10 Pa has grown to {worst} in {value}");
        }
    }
}

#[test]
fn waves_cross_a_surface_of_water_at_the_strength_of_the_exact_solution() {
    for (water, _) in waters() {
        // Air strikes the water, and then compressed water bursts into air.
        let sides = [
            (
                json!({"density": 4, "pressure": 7e5, "velocity": [-600]}),
                json!({"pressure": 1e5, "density": 1000}),
            ),
            (
                json!({"density": 30, "pressure": 1e5}),
                json!({"pressure": 8e8, "density": 1000.0 * (1.1e9 / 3.001e8_f64).powf(1.0 / 7.0)}),
            ),
        ];
        for ((gas, liquid), low_mach) in
            sides.into_iter().flat_map(|own| [(own.clone(), false), (own, true)])
        {
            let regions = json!([
                region(json!({"shape": "all", "fluid": "air"}), gas),
                region(json!({"shape": "box", "upper": [0.7012], "fluid": "water"}), liquid),
            ]);
            let mut value = tube(300, json!([water, air()]), regions, 2e-4);
            value["scheme"] = json!({"low_mach": low_mach});
            let case = case(&value);
            let simulation = start(&case, CPU);
            assert_eq!(simulation.warnings(), [""; 0]);
            let pressure = finish(simulation).field("pressure").unwrap();
            let exact = crate::verify::exact::solution(&case, case.end, 300).unwrap();
            let star = exact.field("pressure").unwrap()[200];
            let mut plateau = pressure[185..210].to_vec();
            plateau.sort_by(f64::total_cmp);
            let found = [plateau[0], plateau[12], plateau[24]].map(|p| p / star - 1.0);
            assert!(
                found[0] > -0.15 && found[1].abs() < 0.05 && found[2] < 0.1,
                "{found:?} {water}"
            );
        }
    }
}

/// The least radius and its time by Keller and Miksis's equation, for air at 0.1 bar in 1 mm.
fn keller_miksis_collapse(sound_speed: f64) -> [f64; 2] {
    let bubble = Bubble { radius: 1e-3, gas_pressure: 1e4, gamma: 1.4, density: 1e3, sound_speed };
    let radii = bubble.radii(|_| 1e5, 0.0, 1e-8).zip(0..12_000);
    let (radius, steps) = radii.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    [radius, 1e-8 * f64::from(steps)]
}

#[test]
fn the_default_scheme_collapses_a_bubble_as_keller_and_miksis_say() {
    for (water, modulus) in waters() {
        let case = case(&json!({
            "domain": {"lower": [0], "upper": [0.008], "cells": [128], "geometry": "spherical"},
            "fluids": [water, air()],
            "regions": [
                {"shape": "all", "fluid": "water", "density": 1000, "pressure": 1e5},
                {"shape": "sphere", "center": [0], "radius": 1e-3, "fluid": "air", "density": 0.12, "pressure": 1e4},
            ],
            "boundaries": {"x": ["symmetry", "nonreflecting"]},
            "time": {"end": 1.2e-4},
        }));
        let mut simulation = start(&case, CPU);
        assert_eq!(simulation.warnings(), [""; 0]);
        let (initial, mut least) = (simulation.totals().unwrap().volume[1], [1e-3, 0.0]);
        for time in (180..=240).map(|n| f64::from(n) * 0.5e-6) {
            simulation.advance_to(time).unwrap();
            let radius = 1e-3 * (simulation.totals().unwrap().volume[1] / initial).cbrt();
            least = if radius < least[0] { [radius, time] } else { least };
        }
        let [radius, time] = keller_miksis_collapse((modulus / 1e3).sqrt());
        assert!(
            (least[0] / radius - 1.0).abs() < 0.15 && (least[1] / time - 1.0).abs() < 0.05,
            "{least:?}"
        );
    }
}

/// A slab of water after it has drifted from 0.05–0.5 to 0.45–0.9, in updates of α that f32 can lose.
fn slow_slab(fluids: Value, scheme: Value, target: Target) -> Snapshot {
    let regions = json!([
        {"shape": "all", "fluid": "air", "density": 1.2, "pressure": 1e5, "velocity": [20]},
        {"shape": "box", "lower": [0.05], "upper": [0.5], "fluid": "water", "density": 1000, "pressure": 1e5, "velocity": [20]},
    ]);
    let mut value = tube(200, fluids, regions, 0.02);
    value["scheme"] = scheme;
    solve(&case(&value), target)
}

#[test]
fn the_wake_of_a_slow_surface_keeps_nothing_of_the_other_fluid() {
    for (water, _) in waters() {
        for fluids in [json!([water, air()]), json!([air(), water])] {
            let snapshot = slow_slab(fluids, json!({}), CPU);
            let [gas, liquid] =
                ["alpha_air", "alpha_water"].map(|name| snapshot.field(name).unwrap());
            let traces = [highest(&liquid[..60]), highest(&gas[115..150])];
            assert!(traces.iter().all(|&trace| trace < 1e-6), "{traces:?} {water}");
        }
        for target in [CPU].into_iter().chain((water["eos"] == "tait").then_some(GPU)) {
            let snapshot =
                slow_slab(json!([air(), water]), json!({"model": "six-equation"}), target);
            let density = highest(&snapshot.field("density").unwrap()[..60]);
            assert!((density / 1.2 - 1.0).abs() < 0.01, "{density} {water} {target:?}");
        }
    }
}

#[test]
fn flattening_damps_the_ripples_behind_a_strong_slow_shock() {
    let state = json!({"shape": "all", "density": 1000, "pressure": 1e5, "velocity": ["700 - 1e4 * (x > 0.9)"]});
    let value = tube(400, json!([waters()[1].0]), json!([state]), 9e-5);
    let ripple = |shock_fix: bool| {
        let case = case(&value).with("scheme.shock_fix", &shock_fix.to_string()).unwrap();
        let plateau = &solve(&case, CPU).field("pressure").unwrap()[80..340];
        1.0 - plateau.iter().copied().fold(f64::MAX, f64::min) / highest(plateau)
    };
    let [with, without] = [true, false].map(ripple);
    assert!(with < 0.6 * without && with < 0.015, "{with} {without}");
}

/// The error of f32 in a moving liquid grows with the count of cells.
#[test]
fn f32_warns_where_a_fine_grid_spoils_a_weak_wave_in_a_fast_liquid() {
    for (speed, cells, is_spoilt) in [(300, 200, false), (300, 3200, true), (10, 3200, false)] {
        let case = case(&json!({
            "domain": {"lower": [0], "upper": [1], "cells": [cells]},
            "fluids": [
                {"name": "water", "eos": "tait", "gamma": 7, "b": 3.3e8, "reference_density": 1000, "reference_pressure": 1e5},
                {"name": "air", "eos": "ideal", "gamma": 1.4},
            ],
            "regions": [
                {"shape": "all", "fluid": "air", "density": 1.2, "pressure": 1.3e5, "velocity": [-speed]},
                {"shape": "box", "upper": [0.7], "fluid": "water", "density": 1000, "pressure": 1e5, "velocity": [-speed]},
            ],
            "time": {"end": 2.6e-4},
        }));
        let warns = start(&case, CPU).warnings().concat().contains("f32 cannot resolve");
        let [single, double] =
            [CPU, CPU_F64].map(|target| solve(&case, target).field("pressure").unwrap());
        let error = relative_l1(&single, &double);
        assert_eq!([warns, error > 0.01], [is_spoilt; 2], "{speed} m/s on {cells} cells: {error}");
    }
}

/// The gas that seeps into the stretched water has too little energy for f32.
#[test]
fn a_cavity_spreads_through_stretched_water() {
    for (water, _) in waters() {
        let case = case(&json!({
            "domain": {"lower": [0, 0], "upper": [1, 1], "cells": [48, 48]},
            "fluids": [water, air()],
            "regions": [
                {"shape": "all", "fluid": "water", "density": 1000, "pressure": 1e5},
                {"shape": "sphere", "center": [0.53, 0.55], "radius": 0.22, "fluid": "air", "density": 1.2, "pressure": 1e5},
                {"shape": "box", "upper": [0.04, 1], "fluid": "air", "density": 200, "pressure": 2e7},
            ],
            "boundaries": {"x": "wall", "y": "wall"},
            "scheme": {"model": "six-equation"},
            "time": {"end": 1e-3},
        }));
        let mut simulation = start(&case, CPU);
        simulation.advance_to(case.end).unwrap();
        assert_eq!(simulation.clock().fallbacks.shorter_step, 0, "{water}");
        let [single, double] = [simulation.snapshot().unwrap(), solve(&case, CPU_F64)];
        let [single, double] = [single, double].map(|fields| fields.field("density").unwrap());
        assert!(relative_l1(&single, &double) < 1e-3, "{water}");
    }
}

#[test]
fn a_trapped_gas_that_transport_keeps_too_stiff_is_named() {
    let run = |model: &str, pressure: f64| {
        let value = json!({
            "domain": {"lower": [0], "upper": [1], "cells": [200]},
            "fluids": [{"name": "water", "material": "water-stiffened"}, {"name": "air", "material": "air"}],
            "regions": [
                {"shape": "all", "fluid": "water", "density": 1000, "pressure": 1e5},
                {"shape": "box", "lower": [0.9], "fluid": "air", "density": 1.2, "pressure": 1e5},
            ],
            "boundaries": {"x": [{"type": "pressure", "pressure": pressure}, "wall"]},
            "scheme": {"model": model},
            "time": {"end": 0.024},
        });
        let mut simulation = start(&case(&value), CPU);
        for n in 0..=24 {
            simulation.advance_to(f64::from(n) * 1e-3).unwrap();
            simulation.totals().unwrap();
        }
        simulation.state_warnings().unwrap().concat().contains("`air` has been squeezed")
    };
    assert!(run("transport", 5e5) && !run("transport", 1.1e5) && !run("six-equation", 5e5));
}

#[test]
fn a_liquid_that_leaves_a_vacuum_behind_is_warned_of() {
    let warns = |speed: f64| {
        let value = json!({
            "domain": {"lower": [0], "upper": [1], "cells": [400]},
            "fluids": [{"name": "water", "material": "water-stiffened"}, {"name": "air", "material": "air"}],
            "regions": [
                {"shape": "all", "fluid": "air", "density": 1.2, "pressure": 1e5},
                {"shape": "box", "upper": [0.5], "fluid": "water", "density": 1000, "pressure": 1e5, "velocity": [-speed]},
            ],
            "time": {"end": 0.3 / (speed + 1600.0)},
        });
        let mut simulation = start(&case(&value), CPU_F64);
        for time in [0.0, simulation.case().end] {
            simulation.advance_to(time).unwrap();
            simulation.totals().unwrap();
        }
        simulation.state_warnings().unwrap().concat().contains("a vacuum has opened")
    };
    // Air can follow at up to 1,700 m/s.
    assert!(warns(15e3) && !warns(300.0));
}

#[test]
fn a_liquid_that_is_stretched_to_the_end_of_its_law_is_warned_of() {
    for (water, _) in waters() {
        let warns = |speed: f64| {
            let state = |speed: f64| json!({"density": 1000, "pressure": 1e5, "velocity": [speed]});
            let right = region(json!({"shape": "all"}), state(speed));
            let left = region(json!({"shape": "box", "upper": [0.5]}), state(-speed));
            let case = case(&tube(200, json!([water]), json!([right, left]), 1e-4));
            let mut simulation = start(&case, CPU);
            simulation.advance_to(case.end).unwrap();
            simulation.state_warnings().unwrap().concat().contains("`water` is stretched")
        };
        assert!(warns(900.0) && !warns(50.0), "{water}");
    }
}

/// A drop that drifts through a periodic box of another liquid. Gives the shift in the mean pressure over
/// the pressure, and whether the run warns of it.
fn creep(liquids: [Value; 2], speed: f64, target: Target) -> (f64, bool) {
    let state = |fluid, density| json!({"fluid": fluid, "density": density, "pressure": 1e5, "velocity": [0.15 * speed, speed]});
    let [mut outer, mut inner] = liquids;
    (outer["name"], inner["name"]) = (json!("outer"), json!("inner"));
    let case = case(&json!({
        "domain": {"lower": [0, 0], "upper": [1, 1], "cells": [40, 40]},
        "fluids": [outer, inner],
        "regions": [
            region(json!({"shape": "all"}), state("outer", 744)),
            region(json!({"shape": "sphere", "center": [0.5, 0.5], "radius": 0.15}), state("inner", 750)),
        ],
        "boundaries": {"x": "periodic", "y": "periodic"},
        "time": {"end": 0.04},
    }));
    let mut simulation = start(&case, target);
    simulation.totals().unwrap();
    simulation.advance_to(case.end).unwrap();
    let [low, high] = simulation.totals().unwrap().pressure;
    let warns = simulation.state_warnings().unwrap().concat().contains("rounding has changed");
    ((0.5 * (low + high) / 1e5 - 1.0).abs(), warns)
}

#[test]
fn rounding_leaves_the_pressure_of_two_tait_liquids_in_a_closed_box() {
    let liquids = [(2e8, 744), (4e8, 750)].map(|(b, density)| json!({"eos": "tait", "gamma": 7, "b": b, "reference_density": density, "reference_pressure": 1e5}));
    let (shift, warns) = creep(liquids, 400.0, CPU);
    assert!(shift < 0.01 && !warns, "{shift}");
}

#[test]
fn a_run_warns_once_rounding_shifts_that_of_two_stiffened_ones() {
    let liquids = [(3.2, 5e8), (5.0, 4e8)]
        .map(|(gamma, p_inf)| json!({"eos": "stiffened", "gamma": gamma, "p_inf": p_inf}));
    for (speed, target, is_spoilt) in
        [(400.0, CPU, true), (400.0, CPU_F64, false), (1.0, CPU, false)]
    {
        let (shift, warns) = creep(liquids.clone(), speed, target);
        assert_eq!([warns, shift > 0.02], [is_spoilt; 2], "{speed} m/s, {target:?}: {shift}");
    }
}

/// Relaxation moves some of these uniform states by a few roundings in the first step.
#[test]
fn skipping_a_uniform_mixture_with_tait_water_changes_no_bit() {
    let (random, [_, (water, _)]) = (&mut Random::seeded(1), waters());
    for _ in 0..60 {
        let (pressure, speed) = (random.magnitude(1e5, 1e9), random.magnitude(1.0, 5e3));
        let density = 1000.0 * ((pressure + 3e8) / 3.001e8).powf(1.0 / 7.0);
        let fluids = json!({"water": {"alpha": random.between(0.0, 1.0), "density": density}, "air": {"density": 1}});
        let all =
            json!([{"shape": "all", "fluids": fluids, "pressure": pressure, "velocity": [speed]}]);
        let end = 0.02 / (speed + 1500.0);
        assert_skipping_changes_no_bit(&case(&tube(200, json!([water, air()]), all, end)));
    }
}
