//! The fast backends against the reference, and against themselves.

use super::*;
use twofluid_kernels::InstructionSet;

/// f32 and the linear step for weak faces each cost about 1e-6.
const F32_AGREEMENT: f64 = 5e-5;
const F64_AGREEMENT: f64 = 1e-11;

#[test]
fn whole_runs_agree_with_the_reference() {
    for (method, fluids, dims) in variants(1) {
        let case = case(&blast_and_bubble(method, &fluids, dims, MIXED_SIDES));
        let full = case.with("scheme.weak_faces", "full").unwrap();
        let expected = solve(&case, REFERENCE);
        let mut runs = vec![(&case, CPU, F32_AGREEMENT), (&full, CPU_F64, F64_AGREEMENT)];
        // Software drivers take seconds to compile each, and the twin tests cover the rest.
        let is_ideal = fluids[1]["eos"] == "ideal";
        let on_gpu = match is_hancock(method) {
            true if method.model == "kapila" => is_ideal,
            true => dims == 2 && fluids[1]["eos"] != "stiffened",
            false => dims == 2 || is_ideal,
        };
        runs.extend(on_gpu.then_some((&case, GPU, F32_AGREEMENT)));
        let takes_f64 = is_ideal && (!is_hancock(method) || method.model == "kapila");
        runs.extend((dims == 2 && takes_f64).then_some((&case, GPU_F64, F64_AGREEMENT)));
        for (case, target, tolerance) in runs {
            let difference = worst_difference(&solve(case, target), &expected);
            assert!(
                difference < tolerance,
                "{} {} {dims}D {fluids} {target:?}: {difference:e}",
                method.model,
                method.solver
            );
        }
    }
}

#[test]
fn small_bubble_runs_agree_with_the_reference() {
    for name in ["helium-bubble", "r22-bubble"] {
        let case = Case::load(name).unwrap().with("domain.cells", "[75, 21]").unwrap();
        let expected = solve(&case, REFERENCE);
        for target in [CPU, GPU] {
            let difference = worst_difference(&solve(&case, target), &expected);
            assert!(difference < F32_AGREEMENT, "{name} {target:?}: {difference:e}");
        }
    }
}

#[test]
fn threads_and_instruction_sets_change_no_bit() {
    for (method, fluids, dims) in variants(2) {
        let mut value = blast_and_bubble(method, &fluids, dims, MIXED_SIDES);
        // Wider than a tile, and deep enough for several.
        value["domain"]["cells"] = if dims == 2 { json!([851, 29]) } else { json!([21, 19, 27]) };
        value["time"]["end"] = json!(if dims == 2 { 0.003 } else { 0.05 });
        let case = case(&value);
        for target in [CPU, CPU_F64] {
            let expected = solve(&case, target);
            for (instruction_set, threads) in InstructionSet::available().into_iter().zip([3, 2, 5])
            {
                let setup = Setup { instruction_set, threads, ..setup(&case, target) };
                let snapshot = finish(Simulation::with_setup(&case, setup).unwrap());
                let what = format!("{} {instruction_set:?}", scheme_of(method));
                if instruction_set.fuses() == InstructionSet::available()[0].fuses() {
                    assert_identical(&snapshot, &expected, &what);
                } else {
                    let tolerance = if target == CPU { F32_AGREEMENT } else { F64_AGREEMENT };
                    assert!(worst_difference(&snapshot, &expected) < tolerance, "{what}");
                }
            }
        }
    }
}

#[test]
fn the_active_region_changes_no_bit() {
    let mut cases =
        vec![Case::load("helium-bubble").unwrap().with("domain.cells", "[240, 30]").unwrap()];
    for (method, fluids, dims) in variants(1) {
        let mut value = blast_and_bubble(
            method,
            &fluids,
            dims,
            [["outflow"; 2], ["inflow", "outflow"], ["outflow"; 2]],
        );
        value["domain"] = json!({"lower": ([-3, -2, -1][..dims]), "upper": ([4, 3, 2][..dims]), "cells": ([120, 50, 24][..dims])});
        value["time"]["end"] = json!(if dims == 3 { 0.1 } else { 0.5 });
        cases.push(case(&value));
    }
    cases.iter().for_each(assert_skipping_changes_no_bit);
}

#[test]
fn pausing_changes_no_bit() {
    for (method, fluids, dims) in
        variants(2).filter(|(_, fluids, dims)| *dims == 2 && fluids[1]["eos"] == "ideal")
    {
        let case = case(&blast_and_bubble(method, &fluids, dims, MIXED_SIDES));
        for target in [CPU].into_iter().chain(stands_for_its_model(method, &fluids).then_some(GPU))
        {
            let mut paused = start(&case, target);
            for steps in [1, 3, 2] {
                paused.advance(case.end, steps).unwrap();
                paused.snapshot().unwrap();
            }
            assert_eq!(paused.steps(), 6);
            let snapshot = finish(paused);
            assert_eq!(snapshot.time, case.end);
            assert_identical(&snapshot, &solve(&case, target), method.solver);
        }
    }
}
