//! Gravity. The studies of `validate` test it too.

use super::*;
use std::f64::consts::TAU;

/// Along `axis`, with a surface that cuts a cell. The other sides are `lateral`.
fn water_under_air(dims: usize, axis: usize, top: &str, lateral: &str) -> Value {
    let (name, mut gravity) = (["x", "y", "z"][axis], vec![0.0; dims]);
    gravity[axis] = -9.81;
    let mut sides: serde_json::Map<_, _> =
        ["x", "y", "z"][..dims].iter().map(|name| (name.to_string(), json!(lateral))).collect();
    sides[name] = json!(["wall", top]);
    let state = |fluid, density: f64| json!({"fluid": fluid, "density": density, "pressure": format!("1e5 + {density}*9.81*(0.53 - {name})")});
    json!({
        "domain": {"lower": vec![0; dims], "upper": vec![1; dims], "cells": (0..dims).map(|n| if n == axis { 16 } else { 4 }).collect::<Vec<_>>()},
        "fluids": [{"name": "air", "eos": "ideal", "gamma": 1.4}, {"name": "water", "eos": "stiffened", "gamma": 4.4, "p_inf": 6e8}],
        "regions": [
            region(json!({"shape": "all"}), state("air", 1.2)),
            region(json!({"shape": "where", "condition": format!("{name} < 0.53")}), state("water", 1000.0)),
        ],
        "boundaries": sides,
        "physics": {"gravity": gravity},
        "time": {"end": 0.003},
    })
}

#[test]
fn still_water_stays_at_rest_in_every_geometry_and_at_every_side() {
    let layouts = [
        (1, 0, "spherical", "wall", "wall"),
        (1, 0, "cartesian", "inflow", "wall"),
        (2, 1, "cartesian", "nonreflecting", "nonreflecting"),
        (2, 0, "axisymmetric", "outflow", "wall"),
        (3, 2, "cartesian", "symmetry", "periodic"),
    ];
    for (method, (dims, axis, geometry, top, lateral)) in
        methods_with_forces().flat_map(|method| layouts.map(|layout| (method, layout)))
    {
        for reconstruction in ["koren", "weno5", "first-order"] {
            let mut file = water_under_air(dims, axis, top, lateral);
            (file["domain"]["geometry"], file["scheme"]) =
                (json!(geometry), scheme_with(method, json!({"reconstruction": reconstruction})));
            if geometry == "spherical" {
                // A cut shell's mean density is not that along the radius, so put the surface on a face.
                file["domain"]["upper"] = json!([1.06]);
            }
            let mut simulation = start(&case(&file), CPU_F64);
            simulation.advance_to(0.003).unwrap();
            let speed = simulation.totals().unwrap().max_speed;
            assert!(speed < 1e-9, "{method:?} {reconstruction} {geometry} {top}: {speed:e}");
        }
    }
}

/// In the falling frame, a wave of density stays as it is.
#[test]
fn a_falling_gas_converges_at_second_order() {
    for method in methods_with_forces() {
        let errors = [32, 64].map(|cells| {
            let snapshot = solve(
                &case(&json!({
                    "domain": {"lower": [0], "upper": [1], "cells": [cells]},
                    "fluids": [{"name": "a", "eos": "ideal", "gamma": 1.4}],
                    "regions": [{"shape": "all", "density": "1 + 0.2*sin(2*pi*x)", "pressure": 1}],
                    "boundaries": {"x": "periodic"},
                    "physics": {"gravity": [0.8]},
                    "scheme": scheme_with(method, json!({"reconstruction": "unlimited"})),
                    "time": {"end": 1},
                })),
                CPU_F64,
            );
            let exact: Vec<_> = (0..cells)
                .map(|i| 1.0 + 0.2 * (TAU * (snapshot.grid.center(0, i) - 0.4)).sin())
                .collect();
            [("density", exact), ("u", vec![0.8; cells]), ("pressure", vec![1.0; cells])]
                .map(|(name, exact)| relative_l1(&snapshot.field(name).unwrap(), &exact))
                .iter()
                .sum::<f64>()
        });
        assert!(errors[1] < 1e-3 && errors[0] > 3.6 * errors[1], "{method:?}: {errors:?}");
    }
}

#[test]
fn a_uniform_gas_falls_freely_between_open_sides() {
    let speeds = solve(
        &case(&json!({
            "domain": {"lower": [0], "upper": [1], "cells": [20]},
            "fluids": [{"name": "a", "eos": "ideal", "gamma": 1.4}],
            "regions": [{"shape": "all", "density": 1, "pressure": 1}],
            "physics": {"gravity": [-0.5]},
            "time": {"end": 1},
        })),
        CPU_F64,
    )
    .field("u")
    .unwrap();
    assert!(speeds.iter().all(|u| (u + 0.5).abs() < 1e-12), "{speeds:?}");
}

#[test]
fn a_closed_box_keeps_the_sum_of_its_energy_and_potential_energy() {
    for (method, dims) in
        methods_with_forces().flat_map(|method| [1, 2, 3].map(|dims| (method, dims)))
    {
        let (mut file, gravity) =
            (blast_and_bubble(method, &fluid_pairs(method)[1], dims, WALLS), [0.7, -2.0, 1.1]);
        file["physics"] = json!({"gravity": gravity[..dims]});
        let mut simulation = start(&case(&file), CPU_F64);
        let energies = [0.0, 0.1].map(|time| {
            simulation.advance_to(time).unwrap();
            let (snapshot, grid) = (simulation.snapshot().unwrap(), simulation.case().grid);
            let potential = |(number, density): (usize, f64)| {
                let position = grid.position(grid.cell(number));
                -density
                    * grid.volume([0; 3])
                    * (0..dims).map(|axis| gravity[axis] * position[axis]).sum::<f64>()
            };
            [
                simulation.totals().unwrap().energy,
                snapshot.field("density").unwrap().into_iter().enumerate().map(potential).sum(),
            ]
        });
        let changes = [0, 1].map(|n| energies[1][n] - energies[0][n]);
        assert!(
            changes[0].abs() > 1e-3 && (changes[0] + changes[1]).abs() < 1e-11,
            "{method:?} {dims}: {changes:?}"
        );
    }
}
