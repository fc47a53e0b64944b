//! Each WGSL function against its Rust twin, on seeded random states.

use crate::solver::gpu::device::Gpu;
use crate::solver::tests::*;
use crate::{Case, Precision};
use serde_json::json;
use twofluid_kernels::Scalar;
use twofluid_physics::fluid::Eos;
use twofluid_physics::geometry::area_change;
use twofluid_physics::model::{Model, Sweep, check_state};
use twofluid_physics::models::{WithModel, with_model};
use twofluid_physics::point::{Phase, Point};
use twofluid_physics::random::Random;
use twofluid_physics::record::Record;
use wgpu::BufferUsages as Usage;

const LINES: usize = 2048;

/// Pure, trace and mixed; at rest, subsonic, sonic and supersonic.
fn random_point(random: &mut Random, case: &Case, precision: Precision) -> Point {
    let (fluids, two_velocities) = (&case.fluids, case.scheme.method.two_velocities);
    // A trace's own pressure is a quotient by its α, of which f32 leaves too few digits.
    let only_mixed = two_velocities && precision == Precision::F32;
    // No trace lies on a threshold at which a model counts a fluid as absent.
    let alpha = match only_mixed {
        true => random.between(0.1, 0.9),
        false => {
            [0.0, 1.0, 3e-5, 1.0 - 3e-4, random.between(0.05, 0.95), random.between(0.05, 0.95)]
                [random.below(6)]
        }
    };
    let pressure = random.between(0.3, 3.0);
    let densities = [0, 1].map(|k| match fluids[k].eos {
        Eos::Tait { gamma, b, reference_density, reference_pressure } => {
            reference_density * ((pressure + b) / (reference_pressure + b)).powf(1.0 / gamma)
        }
        _ => random.between(0.3, 3.0),
    });
    let alphas = [alpha, 1.0 - alpha];
    let compressibility: f64 =
        (0..2).map(|k| alphas[k] / fluids[k].eos.bulk_modulus(densities[k], pressure)).sum();
    let sound_speed =
        (compressibility * (alphas[0] * densities[0] + alphas[1] * densities[1])).powf(-0.5);
    let mach =
        [0.0, 1.0, -1.0, random.between(-0.9, 0.9), random.between(-2.5, 2.5)][random.below(5)];
    let velocity = [mach * sound_speed, random.between(-1.0, 1.0), random.between(-1.0, 1.0)];
    Point(
        [0, 1]
            .map(|k| {
                let own = if two_velocities { random.between(0.8, 1.2) } else { 1.0 };
                Phase {
                    alpha: alphas[k],
                    density: densities[k],
                    velocity: velocity.map(|u| u * own),
                    pressure: pressure * own,
                }
            })
            .into(),
    )
}

/// The twin of `shaders/tests/probe.wgsl`: each function's name and results.
fn probe<M: Model>(
    model: &M,
    number: usize,
    line: &[M::State<f64>],
) -> Vec<(&'static str, Vec<f64>)> {
    let stage_index = number / 8 % model.stages(M::COMPONENTS).len();
    let sweep = Sweep { dt_over_dx: 0.05, stage_index, troubled: number % 8 == 7, live: true };
    let cells: Vec<_> = line.iter().map(|&state| model.primitive(state)).collect();
    let profiles: Vec<_> = cells
        .windows(2 * model.reach() + 1)
        .map(|stencil| model.reconstruct(&stencil, sweep))
        .collect();
    let [(lower, lower_fell), (upper, upper_fell)] =
        [0, 1].map(|n| model.face(profiles[n].upper, profiles[n + 1].lower, sweep));
    let (state, cell) = (line[line.len() / 2], cells[line.len() / 2]);
    let change = model.residual(cell, profiles[1].interior, lower, upper);
    vec![
        ("fell back", vec![f64::from(lower_fell), f64::from(upper_fell)]),
        ("primitive", cell.values().to_vec()),
        ("profile", profiles[1].lower.values().to_vec()),
        ("face", lower.values().to_vec()),
        ("balance", change.values().to_vec()),
        (
            "spreading",
            model
                .geometric_source(cell, lower, upper, area_change(1 + number as i32 % 2, 2.5))
                .values()
                .to_vec(),
        ),
        ("settle", model.relax(state.plus(change.times(0.02))).values().to_vec()),
        ("check_state", vec![check_state::<M, f64>(model, state, Some([1.0; 3])).1]),
    ]
}

struct Twins<'a>(&'a Case, Precision);

impl WithModel for Twins<'_> {
    type Output = ();

    fn call<M: Model>(self, model: M) {
        let Self(case, precision) = self;
        let (mut random, mut slopes) = (Random::seeded(2010), Random::seeded(2018));
        let length = 2 * model.reach() + 3;
        let mut states = Vec::new();
        for number in 0..LINES {
            let mut state = || model.encode(&random_point(&mut random, case, precision));
            // Lines of weak, moderate and strong jumps, rounded so that both sides see the same.
            let (base, jump) = (state(), [1e-4, 0.03, 1.0][number % 3]);
            for _ in 0..length {
                let mut mixed = model.relax(base.times(1.0 - jump).plus(state().times(jump)));
                for index in (0..M::State::<f64>::LEN).filter(|index| M::RENEWED >> index & 1 == 1)
                {
                    mixed.values_mut()[index] = 0.01 * jump * slopes.between(-1.0, 1.0);
                }
                mixed.values_mut().iter_mut().for_each(|value| *value = f64::from(*value as f32));
                states.push(mixed);
            }
        }
        let expected: Vec<_> = states
            .chunks(length)
            .enumerate()
            .map(|(number, line)| probe(&model, number, line))
            .collect();
        let input: Vec<f64> = states.iter().flat_map(|state| state.values().to_vec()).collect();
        let count = expected.iter().flatten().map(|(_, values)| values.len()).sum();
        let (results, tolerance) = match precision {
            // Kinetic energy is up to ten times the internal, and Newton stops at a 1e-3 step.
            Precision::F32 => (run_probe::<f32>(case, precision, &input, count), 1e-4),
            Precision::F64 => (run_probe::<f64>(case, precision, &input, count), 1e-9),
        };

        let mut results = results.into_iter();
        for (number, line) in expected.iter().enumerate() {
            let scale = line
                .iter()
                .flat_map(|(_, values)| values)
                .fold(1.0, |most, value| value.abs().max(most));
            for (function, values) in line {
                let found: Vec<_> = results.by_ref().take(values.len()).collect();
                assert!(
                    found
                        .iter()
                        .zip(values)
                        .all(|(found, value)| (found - value).abs() <= tolerance * scale),
                    "{function} in {precision}, line {number}:\n{found:?}\n{values:?}\n{:?}\n{:?}",
                    case.scheme,
                    case.fluids,
                );
            }
        }
    }
}

fn run_probe<S: Scalar>(
    case: &Case,
    precision: Precision,
    input: &[f64],
    count: usize,
) -> Vec<f64> {
    let setup = setup(case, (crate::Backend::Gpu, precision));
    let (adapter, limits) = setup.adapter.clone().unwrap();
    let gpu = Gpu::open(adapter, limits).unwrap();
    let source = setup.variant().compose(&["tests/probe.wgsl"], "");
    let kernel = gpu.compile("probe", &source).unwrap_or_else(|error| panic!("{error}"));
    let input: Vec<S> = input.iter().map(|&value| S::from_f64(value)).collect();
    let size = count * size_of::<S>();
    let lines = gpu.buffer("lines", size_of_val(&input[..]), Usage::STORAGE | Usage::COPY_DST);
    let results = gpu.buffer("results", size, Usage::STORAGE | Usage::COPY_SRC);
    let staging = gpu.buffer("staging", size, Usage::MAP_READ | Usage::COPY_DST);
    gpu.queue.write_buffer(&lines, 0, bytemuck::cast_slice(&input));
    let mut encoder = gpu.encoder();
    {
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(&kernel);
        pass.set_bind_group(0, &gpu.bind(&kernel, &[&lines, &results]), &[]);
        pass.dispatch_workgroups(LINES as u32 / 64, 1, 1);
    }
    encoder.copy_buffer_to_buffer(&results, 0, &staging, 0, None);
    let read = |bytes: &[u8]| {
        bytemuck::cast_slice::<_, S>(bytes).iter().map(|&value| value.into()).collect()
    };
    gpu.submit_and_read(encoder, &staging, size, read).unwrap()
}

fn compare(case: &Case, precision: Precision) {
    let scheme = setup(case, (crate::Backend::Gpu, precision)).scheme;
    with_model(&scheme, &case.fluids, case.grid.dims, Twins(case, precision));
}

#[test]
fn every_function_matches_its_twin() {
    for (method, fluids, dims) in variants(2).filter(|(method, _, dims)| *dims == method.max_dims) {
        let case = case(&blast_and_bubble(method, &fluids, dims, WALLS));
        compare(&case, Precision::F32);
        compare(&case, Precision::F64);
    }
}

#[test]
fn every_reconstruction_matches_its_twin() {
    let (method, fluids, _) = variants(2).next().unwrap();
    for reconstruction in method.reconstructions {
        let mut value = blast_and_bubble(method, &fluids, 2, WALLS);
        value["scheme"]["reconstruction"] = json!(reconstruction);
        compare(&case(&value), Precision::F32);
        if reconstruction.reach() == 2 {
            compare(&case(&value).with("scheme.sharpening", "thinc").unwrap(), Precision::F64);
        }
    }
}
