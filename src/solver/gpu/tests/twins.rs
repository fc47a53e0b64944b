//! Each WGSL function against its Rust twin, on seeded random states.

use crate::solver::gpu::device::Gpu;
use crate::solver::tests::*;
use crate::{Case, Precision};
use serde_json::json;
use twofluid_kernels::Scalar;
use twofluid_physics::catalog::Method;
use twofluid_physics::eos::mixture::MixtureEos;
use twofluid_physics::geometry::area_change;
use twofluid_physics::model::{Model, check_state};
use twofluid_physics::models::{WithModel, with_model};
use twofluid_physics::point::{Phase, Point};
use twofluid_physics::random::Random;
use twofluid_physics::reconstruction::limiter::Limiter;
use twofluid_physics::record::Record;
use twofluid_physics::sweep::Sweep;
use wgpu::BufferUsages as Usage;

const LINES: usize = 2048;

/// Lines have weak, moderate and strong jumps in turn.
const JUMPS: [f64; 3] = [1e-4, 0.03, 1.0];

/// The size of stored slopes, relative to a line's jumps.
const SLOPE: f64 = 0.01;

/// A value may differ from its twin by this many times the effect of one rounding. A function rounds
/// many times, and WGSL allows a few ε in each division, root, `exp` and `log`.
const MARGIN: f64 = 64.0;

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
    let densities = [0, 1].map(|k| {
        fluids[k].eos.barotropic_density(pressure).unwrap_or_else(|| random.between(0.3, 3.0))
    });
    let alphas = [alpha, 1.0 - alpha];
    let compressibility: f64 =
        (0..2).map(|k| alphas[k] / fluids[k].eos.bulk_modulus(densities[k], pressure)).sum();
    let sound_speed =
        (compressibility * (alphas[0] * densities[0] + alphas[1] * densities[1])).powf(-0.5);
    // Lei and Li's eq. 43 gives a standing wave's change of α to one cell or the other.
    let Method { model, solver, .. } = *case.scheme.method;
    let sonic = if (model, solver) == ("kapila", "godunov") { 1.001 } else { 1.0 };
    let mach =
        [0.0, sonic, -sonic, random.between(-0.9, 0.9), random.between(-2.5, 2.5)][random.below(5)];
    let velocity = [mach * sound_speed, random.between(-1.0, 1.0), random.between(-1.0, 1.0)];
    let phases = [0, 1].map(|k| {
        let own = if two_velocities { random.between(0.8, 1.2) } else { 1.0 };
        Phase {
            alpha: alphas[k],
            density: densities[k],
            velocity: velocity.map(|u| u * own),
            pressure: pressure * own,
        }
    });
    Point(phases.into())
}

/// Multiplies numbers by 1 − ε, 1 or 1 + ε at random, as rounding does.
struct Noise {
    epsilon: f64,
    random: Random,
}

impl Noise {
    fn on<R: Record<f64>>(&mut self, mut record: R) -> R {
        for value in record.values_mut() {
            *value += *value * self.epsilon * [-1.0, 0.0, 1.0][self.random.below(3)];
        }
        record
    }
}

/// A function's name, and one of the values that it returns.
type Output = (&'static str, f64);

/// The twin of `shaders/tests/probe.wgsl`, with `noise` on the inputs of every function.
fn probe<M: Model>(
    model: &M,
    number: usize,
    line: &[M::State<f64>],
    noise: &mut Noise,
) -> Vec<Output> {
    let stage_index = number / 8 % model.stages(M::COMPONENTS).len();
    let (troubled, area_growth) = (number % 8 == 7, 0.2 * (number % 2) as f64);
    let sweep = Sweep { troubled, area_growth, ..Sweep::plain(0.05, stage_index) };
    let line: Vec<_> = line.iter().map(|&state| noise.on(state)).collect();
    let cells: Vec<_> =
        line.iter().map(|&state| model.primitive(state)).map(|cell| noise.on(cell)).collect();
    let reconstructed: Vec<_> = cells
        .windows(2 * model.reach() + 1)
        .map(|stencil| model.reconstruct(&stencil, sweep))
        .collect();
    let [(lower, lower_fell), (upper, upper_fell)] = [0, 1].map(|n| {
        let (left, right) =
            (noise.on(reconstructed[n].upper), noise.on(reconstructed[n + 1].lower));
        let (face, fell_back) = model.face(left, right, sweep);
        (noise.on(face), fell_back)
    });
    let (state, cell) = (line[line.len() / 2], cells[line.len() / 2]);
    let interior = noise.on(reconstructed[1].interior);
    let center = model.midpoint(cell, interior);
    let change = model.residual(center, interior, lower, upper);
    let source =
        model.geometric_source(center, lower, upper, area_change(1 + number as i32 % 2, 2.5));
    let results = [
        ("fell back", vec![f64::from(lower_fell), f64::from(upper_fell)]),
        ("primitive", cell.values().to_vec()),
        ("reconstruct", reconstructed[1].lower.values().to_vec()),
        ("face", lower.values().to_vec()),
        ("residual", change.values().to_vec()),
        ("geometric_source", source.values().to_vec()),
        ("with_alpha_rounding", model.with_alpha_rounding(change, 0.125).values().to_vec()),
        ("relax", model.relax(state.plus(change.times(0.02))).values().to_vec()),
        ("check_state", vec![check_state::<M, f64>(model, state, Some([1.0; 3])).1]),
    ];
    results
        .into_iter()
        .flat_map(|(name, values)| values.into_iter().map(move |value| (name, value)))
        .collect()
}

struct Twins<'a>(&'a Case, Precision);

impl WithModel for Twins<'_> {
    type Output = ();

    fn call<M: Model>(self, model: M) {
        let Self(case, precision) = self;
        let (mut random, mut slopes) = (Random::seeded(2010), Random::seeded(2018));
        let length = 2 * model.reach() + 3;
        // A blend can leave a fluid mass but no energy. Rounding then decides whether it has a volume,
        // and so a density for `interface_fix` to keep.
        let keeps_density = Limiter::of(&case.scheme, &MixtureEos::new(&case.fluids)).interface_fix;
        let is_decided = |state: &M::State<f64>| {
            let phases = model.observe(*state).phases;
            !keeps_density || phases.iter().all(|phase| phase.mass <= 1e3 * phase.alpha)
        };
        let mut states = Vec::new();
        for number in 0..LINES {
            let mut state = || model.encode(&random_point(&mut random, case, precision));
            // Rounded to f32, so that both twins get the same numbers.
            let (base, jump) = (state(), JUMPS[number % 3]);
            for _ in 0..length {
                let blend = || model.relax(base.times(1.0 - jump).plus(state().times(jump)));
                let mut mixed = std::iter::repeat_with(blend).find(is_decided).unwrap();
                for index in (0..M::State::<f64>::LEN).filter(|index| M::RENEWED >> index & 1 == 1)
                {
                    mixed.values_mut()[index] = SLOPE * jump * slopes.between(-1.0, 1.0);
                }
                mixed.values_mut().iter_mut().for_each(|value| *value = f64::from(*value as f32));
                states.push(mixed);
            }
        }
        let probe_all = |noise: &mut Noise| -> Vec<Vec<Output>> {
            let lines = states.chunks(length).enumerate();
            lines.map(|(number, line)| probe(&model, number, line, noise)).collect()
        };
        let mut noise = Noise { epsilon: 0.0, random: Random::seeded(1) };
        let expected = probe_all(&mut noise);
        let input: Vec<f64> = states.iter().flat_map(|state| state.values().to_vec()).collect();
        let (width, count) = (expected[0].len(), LINES * expected[0].len());
        let (results, epsilon, cap) = match precision {
            // Kinetic energy is up to ten times the internal, and Newton stops at a 1e-3 step.
            Precision::F32 => {
                (run_probe::<f32>(case, precision, &input, count), f32::EPSILON.into(), 1e-4)
            }
            Precision::F64 => {
                (run_probe::<f64>(case, precision, &input, count), f64::EPSILON, 1e-9)
            }
        };
        noise.epsilon = epsilon;
        let floors = rounding_floors(&expected, &[(); 4].map(|()| probe_all(&mut noise)));

        for (number, (line, found)) in expected.iter().zip(results.chunks(width)).enumerate() {
            // A factor that cancels to zero leaves ε times the stored slope that it multiplies.
            let slope = if M::RENEWED == 0 { 0.0 } else { SLOPE * JUMPS[number % 3] };
            // Noise that flips a branch gives a large floor, which must not excuse a large error.
            let most = cap * line.iter().fold(1.0, |most, (_, value)| value.abs().max(most));
            for (index, (&(function, value), found)) in line.iter().zip(found).enumerate() {
                let rounding = floors[number][index] + epsilon * (value.abs() + slope);
                let tolerance = (MARGIN * rounding).min(most);
                assert!(
                    (found - value).abs() <= tolerance,
                    "{function} in {precision}, line {number}, output {index}: \
                     {found:e}, not {value:e} ± {tolerance:.1e}\n{:?}\n{:?}",
                    case.scheme,
                    case.fluids,
                );
            }
        }
    }
}

/// How far rounding can move each output of each line: its largest change in the `noisy` runs.
/// A few runs can miss a line's sensitivity, so the same output's 90th percentile is added.
fn rounding_floors(expected: &[Vec<Output>], noisy: &[Vec<Vec<Output>>]) -> Vec<Vec<f64>> {
    let mut floors = vec![Vec::new(); LINES];
    for index in 0..expected[0].len() {
        let change = |line: usize| {
            let changes = noisy.iter().map(|run| run[line][index].1 - expected[line][index].1);
            changes.map(f64::abs).fold(0.0, f64::max)
        };
        let changes: Vec<f64> = (0..LINES).map(change).collect();
        let typical = *changes.clone().select_nth_unstable_by(LINES * 9 / 10, f64::total_cmp).1;
        floors.iter_mut().zip(changes).for_each(|(line, change)| line.push(change + typical));
    }
    floors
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
        // The predictor has no branch that only f32 takes, and `agreement` runs it in f32.
        if !is_hancock(method) {
            compare(&case, Precision::F32);
        }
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
