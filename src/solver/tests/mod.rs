//! Properties that every method must have on every backend, and the cases that test them.

mod agreement;
mod baer_nunziato;
pub mod blocks;
mod bodies;
mod boundaries;
mod diffusion;
mod drift;
mod energy_splitting;
pub mod far_field;
mod galilean;
mod geometry;
mod gravity;
mod grp_derivatives;
mod hancock;
mod invariants;
mod liquids;
mod low_mach;
mod mixtures;
mod multimaterial;
mod open_sides;
mod order;
mod phase_change;
pub mod ranks;
mod refinement;
mod relaxation;
mod resolution;
mod safeguards;
mod shocks;
mod sources;
mod surface_tension;
mod terms;

use super::options::{Backend, Options};
use super::setup::Setup;
use crate::{Case, Precision, Simulation, Snapshot};
use serde_json::{Value, json};
use std::sync::LazyLock;
use twofluid_physics::catalog::{HANCOCK_CFL, METHODS, Method};

/// A backend in a precision.
pub type Target = (Backend, Precision);

pub const REFERENCE: Target = (Backend::Reference, Precision::F64);
pub const CPU: Target = (Backend::Cpu, Precision::F32);
pub const CPU_F64: Target = (Backend::Cpu, Precision::F64);
pub const GPU: Target = (Backend::Gpu, Precision::F32);
pub const GPU_F64: Target = (Backend::Gpu, Precision::F64);

pub fn case(value: &Value) -> Case {
    Case::from_json(&value.to_string()).unwrap_or_else(|error| panic!("{error}\n{value:#}"))
}

pub fn setup(case: &Case, target: Target) -> Setup {
    Setup::new(case, &options(target)).unwrap_or_else(|error| panic!("{error}"))
}

pub fn options((backend, precision): Target) -> Options {
    Options { backend, precision: Some(precision), threads: Some(1), device: None }
}

pub fn start(case: &Case, target: Target) -> Simulation {
    Simulation::with_setup(case, setup(case, target)).unwrap_or_else(|error| panic!("{error}"))
}

/// With changes to the setup, after which its blocks are fitted to the GPU again.
pub fn start_with(case: &Case, target: Target, adjust: impl Fn(&mut Setup)) -> Simulation {
    let mut setup = setup(case, target);
    adjust(&mut setup);
    setup.fit_blocks_to_gpus();
    Simulation::with_setup(case, setup).unwrap_or_else(|error| panic!("{error}"))
}

pub fn finish(mut simulation: Simulation) -> Snapshot {
    let (end, method) = (simulation.case().end, simulation.case().scheme.method);
    simulation
        .advance_to(end)
        .unwrap_or_else(|error| panic!("{} {}: {error}", method.model, method.solver));
    simulation.snapshot().unwrap()
}

pub fn solve(case: &Case, target: Target) -> Snapshot {
    finish(start(case, target))
}

/// Against `cpu` with every cell and every fluid stepped.
pub fn assert_skipping_changes_no_bit(case: &Case) {
    let expected = finish(start_with(case, CPU, |setup| setup.skips_idle_work = false));
    assert_identical(&solve(case, CPU), &expected, &case.to_json());
}

pub fn relative_l1(values: &[f64], expected: &[f64]) -> f64 {
    let error: f64 = values.iter().zip(expected).map(|(a, b)| (a - b).abs()).sum();
    if error == 0.0 { 0.0 } else { error / expected.iter().map(|b| b.abs()).sum::<f64>() }
}

/// The largest relative L1 difference in density, x velocity, pressure and volume fraction.
pub fn worst_difference(snapshot: &Snapshot, expected: &Snapshot) -> f64 {
    let alpha = snapshot.names().iter().find(|name| name.starts_with("alpha_")).unwrap();
    let differences = ["density", "u", "pressure", alpha]
        .map(|name| relative_l1(&snapshot.field(name).unwrap(), &expected.field(name).unwrap()));
    assert!(differences.iter().all(|difference| difference.is_finite()), "{differences:?}");
    differences.into_iter().fold(0.0, f64::max)
}

pub fn assert_identical(snapshot: &Snapshot, expected: &Snapshot, what: &str) {
    assert_eq!((snapshot.time, snapshot.step), (expected.time, expected.step), "{what}");
    for name in snapshot.names() {
        assert!(snapshot.field(name) == expected.field(name), "{what}: {name} differs");
    }
}

/// Two fluids with properties of order one, as a case file gives them.
pub fn fluid_pairs(method: &Method) -> Vec<Value> {
    let gas = json!({"name": "a", "eos": "ideal", "gamma": 1.4, "cv": 0.7});
    let mut pairs = vec![json!([gas, {"name": "b", "eos": "ideal", "gamma": 1.67, "cv": 3.1}])];
    if method.eos.contains(&"stiffened") {
        pairs.push(json!([gas, {"name": "b", "eos": "stiffened", "gamma": 3.0, "p_inf": 1.5}]));
    }
    if method.eos.contains(&"tait") {
        let real_gas = json!({"name": "a", "eos": "noble-abel", "gamma": 1.4, "covolume": 0.05});
        pairs.push(json!([real_gas, {"name": "b", "eos": "tait", "gamma": 3.0, "b": 1.5, "reference_density": 0.6, "reference_pressure": 1}]));
    }
    pairs
}

/// The catalog, and then a copy of each method that takes a stepper, which stands for it under
/// `hancock`. Its default CFL number tells it apart.
pub fn methods() -> impl Iterator<Item = &'static Method> {
    static HANCOCK: LazyLock<Vec<Method>> = LazyLock::new(|| {
        let originals = METHODS.iter().filter(|method| method.takes_stepper);
        originals.map(|method| Method { default_cfl: [HANCOCK_CFL; 3], ..*method }).collect()
    });
    METHODS.iter().chain(&*HANCOCK)
}

/// Those that take gravity, surface tension and `low_mach`.
pub fn methods_with_forces() -> impl Iterator<Item = &'static Method> {
    methods().filter(|method| method.takes_forces)
}

/// Those that take bodies, sources and sides that change.
pub fn methods_with_bodies() -> impl Iterator<Item = &'static Method> {
    methods().filter(|method| method.takes_bodies)
}

pub fn is_hancock(method: &Method) -> bool {
    method.takes_stepper && method.default_cfl[0] == HANCOCK_CFL
}

/// The keys of `scheme` that select one of [`methods`].
pub fn scheme_of(method: &Method) -> Value {
    let mut scheme = json!({"model": method.model, "solver": method.solver});
    if is_hancock(method) {
        scheme["stepper"] = json!("hancock");
    }
    scheme
}

/// The same with further keys.
pub fn scheme_with(method: &Method, keys: Value) -> Value {
    region(scheme_of(method), keys)
}

/// Each method with each pair of fluids that it takes, in each dimension from `least_dims` up.
/// While working on one model, name it in `TWOFLUID_TEST_MODEL` to leave the others out.
pub fn variants(least_dims: usize) -> impl Iterator<Item = (&'static Method, Value, usize)> {
    let only = std::env::var("TWOFLUID_TEST_MODEL").ok();
    let methods =
        methods().filter(move |method| only.as_ref().is_none_or(|only| only == method.model));
    methods.flat_map(move |method| {
        let dims = move |fluids: Value| {
            (least_dims..=method.max_dims).map(move |dims| (method, fluids.clone(), dims))
        };
        fluid_pairs(method).into_iter().flat_map(dims)
    })
}

/// Whether this is its model's first solver, with ideal gases. A software driver takes seconds to
/// compile a shader, so what does not hang on the solver or the fluids runs on the GPU just for these.
pub fn stands_for_its_model(method: &Method, fluids: &Value) -> bool {
    fluids[1]["eos"] == "ideal"
        && METHODS.iter().find(|first| first.model == method.model) == Some(method)
}

/// A region's state: nearly all fluid `a` or `b`, and all of it where the method allows.
pub fn mostly(method: &Method, fluid: &str, density: Value, pressure: Value) -> Value {
    if !method.two_velocities {
        return json!({"fluid": fluid, "density": density, "pressure": pressure});
    }
    let part = |name| json!({"alpha": if name == fluid { 0.8 } else { 0.2 }, "density": density});
    json!({"fluids": {"a": part("a"), "b": part("b")}, "pressure": pressure})
}

pub fn region(shape: Value, state: Value) -> Value {
    let entries = [shape, state].into_iter().flat_map(|part| part.as_object().unwrap().clone());
    Value::Object(entries.collect())
}

/// A blast and a bubble, off centre in the unit box, in a breeze. No count of cells is a multiple
/// of a tile or a vector.
pub fn blast_and_bubble(
    method: &Method,
    fluids: &Value,
    dims: usize,
    mut sides: [[&str; 2]; 3],
) -> Value {
    // That side would give each sweep a stage of its own, which `hancock.rs` tests apart.
    if is_hancock(method) && dims > 1 && sides == MIXED_SIDES {
        sides[1][1] = "outflow";
    }
    let cells = [&[83][..], &[37, 19], &[19, 11, 9]][dims - 1];
    let sphere = |center: [f64; 3], radius: f64| json!({"shape": "sphere", "center": center[..dims], "radius": radius});
    let boundaries: serde_json::Map<_, _> = ["x", "y", "z"]
        .iter()
        .zip(sides)
        .take(dims)
        .map(|(axis, pair)| (axis.to_string(), json!(pair)))
        .collect();
    json!({
        "domain": {"lower": vec![0; dims], "upper": vec![1; dims], "cells": cells},
        "fluids": fluids,
        "regions": [
            region(json!({"shape": "all", "velocity": ([0.3, -0.2, 0.1][..dims])}), mostly(method, "a", json!(1), json!(1))),
            region(sphere([0.25, 0.3, 0.6], 0.2), mostly(method, "a", json!(2), json!(3))),
            region(sphere([0.7, 0.6, 0.4], 0.22), mostly(method, "b", json!(0.6), json!(1))),
        ],
        "boundaries": boundaries,
        "scheme": scheme_of(method),
        "time": {"end": 0.2},
    })
}

/// Every kind of side, between them.
pub const MIXED_SIDES: [[&str; 2]; 3] =
    [["inflow", "outflow"], ["symmetry", "nonreflecting"], ["periodic", "periodic"]];
pub const PERIODIC: [[&str; 2]; 3] = [["periodic"; 2]; 3];
pub const WALLS: [[&str; 2]; 3] = [["wall"; 2]; 3];
