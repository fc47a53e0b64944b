use super::super::ranks::{on_ranks, outcome};
use super::*;
use crate::simulation::Checkpoint;
use crate::solver::self_test::{TOLERANCES, compare};

/// Between them they have every model and stepper, dimension, kind of side and operator.
fn varied_cases() -> Vec<Value> {
    let of = |model: &str, hancock: bool, pair: usize, dims: usize, sides, follow| {
        let method = method(model, hancock);
        refined(method, &fluid_pairs(method)[pair], dims, sides, follow)
    };
    let open = [["nonreflecting", "inflow"], ["nonreflecting", "symmetry"], ["periodic"; 2]];
    let mut at_rest = of("kapila", false, 1, 2, open, true);
    (at_rest["regions"][0]["velocity"], at_rest["time"]["end"]) = (json!([0, 0]), json!(0.15));
    at_rest["refinement"]["levels"] = json!(1);

    let mut ring = with_diffusion(of(
        "transport",
        false,
        0,
        2,
        [["no-slip", "wall"], ["symmetry", "wall"], ["wall"; 2]],
        false,
    ));
    (ring["domain"]["geometry"], ring["physics"]) =
        (json!("axisymmetric"), json!({"gravity": [-0.5, 0]}));
    ring["boundaries"]["x"][1] = json!({"type": "pressure", "pressure": "1 + t"});
    ring["sources"] = json!([{"shape": "all", "heat": "3*x*(t < 0.01)"}]);
    ring["time"]["end"] = json!(0.03);
    ring["bodies"] =
        json!([{"name": "post", "shape": "sphere", "center": [0.1, 0.12], "radius": 0.05}]);
    let mut tube = with_third_fluid(of("six-equation", true, 0, 1, MIXED_SIDES, false));
    tube["domain"]["geometry"] = json!("spherical");
    tube["boundaries"]["x"] = json!(["symmetry", "nonreflecting"]);
    tube["time"]["end"] = json!(0.1);
    vec![at_rest, ring, of("six-equation", true, 1, 3, MIXED_SIDES, true), tube]
}

#[test]
fn the_backends_agree_and_a_gpu_passes_its_self_test() {
    for (number, value) in varied_cases().into_iter().enumerate() {
        let (case, mut trees) = (case(&value), Vec::new());
        let [reference, cpu, gpu] = [REFERENCE, CPU, GPU].map(|target| {
            let mut simulation = start(&case, target);
            let snapshot = outcome(&mut simulation).0;
            let (found, right) =
                (simulation.totals().unwrap(), simulation.totals_on_host().unwrap());
            assert!(
                found
                    .values()
                    .zip(right.values())
                    .all(|(a, b)| (a - b).abs() <= 1e-5 * (b.abs() + 0.1)),
                "{value}"
            );
            trees.push(levels_of(&simulation));
            snapshot
        });
        let differences = [&cpu, &gpu].map(|own| worst_difference(own, &reference));
        assert!(differences.iter().all(|&difference| difference < 5e-5), "{differences:?} {value}");
        assert!(trees[0] == trees[1] && trees[0] == trees[2], "{value}");

        if case.grid.dims == 1 {
            let difference = worst_difference(&solve(&case, GPU_F64), &reference);
            assert!(difference < 1e-11, "{difference:e} {value}");
        }
        if number == 0 {
            let split = on_ranks(&case, GPU, 3, |_| (), outcome).unwrap().0;
            assert!(worst_difference(&split, &gpu) < 5e-5, "{value}");
        }
        let threads =
            std::sync::Arc::new(rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap());
        let found = compare(&case, &setup(&case, GPU), &threads).unwrap().unwrap();
        assert!(found.difference < 0.05 * TOLERANCES[0], "{:e} {value}", found.difference);
    }
}

#[test]
fn a_gpus_dispatches_do_not_grow_with_the_blocks_and_its_field_stays_on_the_device() {
    let counts = [1, 3].map(|levels| {
        let case = case(&varied_cases()[0]).with("refinement.levels", &levels.to_string()).unwrap();
        let case = case
            .with("regions.1.radius", "0.02")
            .unwrap()
            .with("regions.2.radius", "0.02")
            .unwrap();
        let mut simulation = start(&case, GPU);
        let first = levels_of(&simulation);
        simulation.advance(case.end, 40).unwrap();
        assert!(levels == 1 || levels_of(&simulation) != first);
        let (cells, counters) =
            (simulation.setup().mesh.cell_count(), simulation.engine().gpu().unwrap().counters());
        assert!(counters.bytes_read_back < cells as u64, "{counters:?}");
        counters.dispatches / 40
    });
    assert!(counts.iter().all(|&count| count <= 19), "{counts:?}");
}

#[test]
fn threads_ranks_and_a_checkpoint_change_no_bit() {
    for value in varied_cases() {
        let (case, file) = (case(&value), tempfile::NamedTempFile::new().unwrap());
        let (expected, rest) = outcome(&mut start_with(&case, CPU, |setup| setup.threads = 3));
        // One stops just before a regridding, and the other between two.
        for (first, second, steps) in [(1, 4, (6.0 / case.scheme.cfl) as u64), (7, 1, 31)] {
            let stop = |simulation: &mut Simulation| {
                simulation.advance(case.end, steps).unwrap();
                simulation
                    .write_checkpoint(&mut std::fs::File::create(file.path()).unwrap())
                    .unwrap();
            };
            on_ranks(&case, CPU, first, |_| (), stop).unwrap();
            let resume = |simulation: &mut Simulation| {
                simulation.resume(Checkpoint::open(file.path()).unwrap()).unwrap();
                outcome(simulation)
            };
            let (found, found_rest) = on_ranks(&case, CPU, second, |_| (), resume).unwrap();
            assert_identical(&found, &expected, &value.to_string());
            assert!(found_rest == rest, "{value}");
        }
    }
}

#[test]
fn skipping_steady_strips_changes_no_bit() {
    for method in refined_methods() {
        for (dims, follow) in [(1, true), (1, false), (2, true), (2, false)] {
            // The blast wakes a fluid at rest, strip by strip, and a pulse comes in from the far side.
            let mut value = refined(method, &fluid_pairs(method)[0], dims, WALLS, follow);
            value["regions"][0]["velocity"] = json!(vec![0; dims]);
            value["regions"][2]["center"] = json!([0.6, 0.8][..dims]);
            value["boundaries"]["x"][1] = json!({"type": "pressure", "pressure": "1 + (t > 0.1)"});
            value["time"]["end"] = json!(0.3);
            if dims == 2 {
                (value["domain"]["upper"], value["refinement"]["levels"]) =
                    (json!([1, 2]), json!(1));
                value["domain"]["cells"] = json!([50, 83]);
            }
            let case = case(&value);
            assert_skipping_changes_no_bit(&case);
            let split = on_ranks(&case, CPU, 3, |_| (), outcome).unwrap().0;
            assert_identical(&split, &solve(&case, CPU), &value.to_string());
        }
    }
}

#[test]
fn blocks_that_outgrow_a_gpus_buffer_stop_the_run_at_a_whole_step() {
    let method = method("kapila", false);
    let mut value = refined(method, &fluid_pairs(method)[0], 1, WALLS, true);
    (value["refinement"]["levels"], value["regions"][2]["radius"]) = (json!(4), json!(0.01));
    let case = case(&value);
    let bytes = 4 * 4 * start(&case, CPU).setup().layout().len() as u64;
    let mut simulation = start_with(&case, GPU, |setup| {
        setup.adapter.as_mut().unwrap().1.max_storage_buffer_binding_size = bytes
    });
    let before = simulation.totals_on_host().unwrap().mass[1];
    let message = simulation.advance_to(case.end).unwrap_err().to_string();
    assert!(
        message.starts_with("refinement.levels: the blocks have grown")
            && message.contains("buffer"),
        "{message}"
    );
    assert!((simulation.totals_on_host().unwrap().mass[1] / before - 1.0).abs() < 1e-5);
}
