//! Which sides get a warning.

use crate::case::{Case, bundled};

fn warnings(sets: &[(&str, &str)]) -> Vec<String> {
    let blast = r#"{
        "domain": {"lower": [0], "upper": [4], "cells": [80], "geometry": "spherical"},
        "fluids": [{"name": "gas", "eos": "ideal", "gamma": 1.4}],
        "regions": [
            {"shape": "all", "density": 1.4, "pressure": 1},
            {"shape": "where", "condition": "abs(x) < 1", "density": 1.4, "pressure": 2}
        ],
        "time": {"end": 5}
    }"#;
    let set = |case: Case, &(key, value): &(&str, &str)| case.with(key, value).unwrap();
    sets.iter().fold(Case::from_json(blast).unwrap(), set).side_warnings()
}

#[test]
fn outflow_on_a_radius_warns_if_sound_reaches_it() {
    let axisymmetric =
        ("domain", "{lower: [-4, 0], upper: [4, 4], cells: [40, 20], geometry: 'axisymmetric'}");
    let ball = ("regions.1.condition", "hypot(x, y) < 1");
    for (sets, side) in [
        (&[][..], "upper side of x"),
        (&[("domain.geometry", "cylindrical")], "upper side of x"),
        (&[axisymmetric, ball], "upper side of y"),
    ] {
        let found = warnings(sets);
        assert!(matches!(&found[..], [one] if one.contains(side)), "{sets:?}: {found:?}");
        assert!(found[0].contains("Use `nonreflecting`"));
    }
    for set in [
        ("time.end", "2"),
        ("domain.geometry", "cartesian"),
        ("boundaries.x", "[symmetry, nonreflecting]"),
        ("regions.0.velocity", "2"),
    ] {
        assert_eq!(warnings(&[set]), [""; 0], "{set:?}");
    }
}

#[test]
fn a_nonreflecting_side_warns_if_the_pressure_slopes_there() {
    let open = ("boundaries.x", "[symmetry, nonreflecting]");
    let found = warnings(&[open, ("regions.0.pressure", "1 + exp(-(x - 3.7)^2/0.1)")]);
    assert!(matches!(&found[..], [one] if one.contains("still varies")), "{found:?}");
}

#[test]
fn no_bundled_case_gets_one() {
    for name in bundled::names() {
        assert_eq!(Case::load(name).unwrap().side_warnings(), [""; 0], "{name}");
    }
}
