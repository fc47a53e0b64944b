use super::sweep::{Limit, Sweep};
use super::{drops, materials, mixtures, shocks, tubes, two_phase};
use crate::case::Case;
use crate::error::{Error, Result};
use crate::simulation::Simulation;
use crate::solver::options::Options;
use crate::solver::tests::{CPU, options};
use crate::verify::exact::Tube;
use crate::verify::published::{Measurement, Runner, Watcher};
use std::collections::BTreeSet;

#[derive(Default)]
struct Notes(Vec<String>);

impl Watcher for Notes {
    fn begin(&mut self, _: &Simulation) {}

    fn advance(&mut self, simulation: &mut Simulation, time: f64, steps: u64) -> Result<()> {
        simulation.advance(time, steps)
    }

    fn note(&mut self, line: String) {
        self.0.push(line);
    }
}

fn run<const N: usize>(sweep: &Sweep<N>, seeds: u64) -> (Vec<Measurement>, Vec<String>) {
    let mut notes = Notes::default();
    let mut runner =
        Runner { options: Options::default(), cells: None, shock_fix: true, watcher: &mut notes };
    (sweep.run(&mut runner, seeds).unwrap(), notes.0)
}

/// Fails if the case does not finish.
fn measure<const N: usize>(sweep: &Sweep<N>, seed: u64) -> [Option<f64>; N] {
    let case = Case::from_json(&(sweep.case)(seed).unwrap().to_string()).unwrap();
    (sweep.measure)(&case, &options(CPU)).unwrap_or_else(|error| panic!("{seed}: {error}"))
}

#[test]
fn failures_and_nans_count_against_a_sweep_and_are_printed_as_cases() {
    let sweep = Sweep {
        case: drops::SWEEP.case,
        measure: |case, _| match &case.name["random-drop-".len()..] {
            "0" => Err(Error::Run("it broke".into())),
            "1" => Ok([None]),
            "2" => Ok([Some(3.0)]),
            "3" => Ok([Some(-f64::NAN)]),
            _ => Ok([Some(1.0)]),
        },
        limits: [Limit { what: "error", at_most: 1.0, required: 99.0 }],
    };
    let (measurements, notes) = run(&sweep, 6);
    let judged = measurements.iter().filter_map(|m| Some((m.ours, m.is_met()?)));
    assert_eq!(judged.collect::<Vec<_>>(), [(1.0, false), (50.0, false)]);
    let names = notes.chunks(2).map(|pair| Case::from_json(&pair[1]).unwrap().name);
    assert_eq!(names.collect::<Vec<_>>(), ["random-drop-0", "random-drop-3", "random-drop-2"]);
}

#[test]
fn the_tubes_cover_every_pair_of_laws_and_name_no_scheme() {
    let (mut pairs, mut walls) = (BTreeSet::new(), BTreeSet::new());
    for file in (0..64).map(|seed| (tubes::SWEEP.case)(seed).unwrap()) {
        let case = Case::from_json(&file.to_string()).unwrap();
        assert!(file["scheme"].is_null() && Tube::recognise(&case).unwrap().is_valid_at(case.end));
        pairs.insert([0, 1].map(|k| case.fluids[k].eos.name()));
        walls.insert(file["boundaries"].to_string());
    }
    assert_eq!((pairs.len(), walls.len()), (16, 3));
}

#[test]
fn the_tubes_of_materials_pair_each_of_their_laws_with_every_law() {
    let mut pairs = BTreeSet::new();
    for file in (0..21).map(|seed| (materials::SWEEP.case)(seed).unwrap()) {
        let case = Case::from_json(&file.to_string()).unwrap();
        assert!(Tube::recognise(&case).unwrap().is_valid_at(case.end));
        let law = |name| case.fluids.iter().find(|fluid| fluid.name == name).unwrap().eos.name();
        pairs.insert(["a", "b"].map(law));
    }
    assert_eq!(pairs.len(), 21);
}

#[test]
fn exact_cell_means_conserve_mass_and_momentum() {
    let case = Case::load("toro-1").unwrap();
    let tube = Tube::recognise(&case).unwrap();
    let [initial, last] = [case.start, case.end].map(|time| tubes::cell_means(&tube, time, 100));
    let total =
        |means: &[[f64; 3]], n: usize| means.iter().map(|cell| cell[n]).sum::<f64>() / 100.0;
    let [left, right] = [initial[0], initial[99]];
    let inflow = |[density, momentum, pressure]: [f64; 3]| {
        [momentum, momentum * momentum / density + pressure]
    };
    for n in 0..2 {
        let expected = total(&initial, n) + case.end * (inflow(left)[n] - inflow(right)[n]);
        assert!((total(&last, n) - expected).abs() < 5e-5, "{n}: {}", total(&last, n) - expected);
    }
    assert!(tubes::error(&tubes::cell_means(&tube, case.end, 25), &last) < 1e-3);
    assert!(tubes::error(&initial, &last) > 0.3);
}

/// In each a Tait liquid is stretched almost to a vacuum: alone, beside a gas, beside another liquid
/// or in a mixture.
#[test]
fn tubes_that_tear_a_liquid_apart_finish() {
    for seed in [3, 35, 157, 604, 779, 955, 1452, 1790, 1803, 3293, 3743, 5692, 6252, 9786] {
        measure(&tubes::SWEEP, seed);
    }
}

/// Rounding took more internal energy from a mixed cell than the two fluids' floors could exchange.
#[test]
fn a_gas_that_leaves_another_at_109_km_per_second_finishes() {
    measure(&tubes::SWEEP, 4053);
}

/// Its shock sweeps up a trace whose mass turned negative where a face took it from downwind.
#[test]
fn a_gas_that_hits_another_at_21_km_per_second_finishes() {
    measure(&tubes::SWEEP, 7888);
}

/// In each the shock takes a trace of the other fluid along. The last has two liquids.
#[test]
fn tubes_whose_shock_could_carry_a_volume_with_no_mass_converge() {
    for seed in [4021, 7700, 8222] {
        let [ratio] = measure(&tubes::SWEEP, seed);
        assert!(ratio.unwrap() <= tubes::SWEEP.limits[0].at_most, "{seed}: {ratio:?}");
    }
}

/// In each the shock's heat was divided at the contact too, which then sent out waves of its own.
#[test]
fn tubes_between_mixtures_at_two_temperatures_come_near_the_exact_solution() {
    for seed in [169, 198] {
        let [error] = measure(&mixtures::SWEEP, seed);
        assert!(error.unwrap() <= mixtures::SWEEP.limits[0].at_most, "{seed}: {error:?}");
    }
}

/// Each has a Tait liquid at 100 to 1,000 m/s. The first three are in a gas, whose trace is about where the
/// liquid ceases to count as pure. The rest are in another liquid.
#[test]
fn fast_drops_of_a_tait_liquid_keep_their_pressure_in_f32() {
    for seed in [461, 828, 2524, 78, 479, 699, 895, 1631] {
        let [pressure, _] = measure(&drops::SWEEP, seed);
        assert!(pressure.unwrap() <= drops::SWEEP.limits[0].at_most, "{seed}: {pressure:?}");
    }
}

/// It has the default scheme. WENO drove the density of a trace of the liquid to its covolume.
#[test]
fn a_slow_bubble_in_a_nasg_liquid_keeps_its_pressure() {
    let [pressure, _] = measure(&drops::UNDER_ANY_SCHEME, 409);
    assert!(pressure.unwrap() < 1e-6, "{pressure:?}");
}

/// Both grew a ripple four cells long under a weaker friction.
#[test]
fn strong_shocks_stay_plane_down_a_channel() {
    for seed in [141, 192] {
        let [_, _, sideways, _] = measure(&shocks::SWEEP, seed);
        assert!(sideways.unwrap() < 0.01, "{seed}: {sideways:?}");
    }
}

#[test]
fn hllc_converges_on_two_phase_tubes_with_large_jumps_in_alpha() {
    for seed in 0..12 {
        let [ratio] = measure(&two_phase::SWEEP, seed);
        assert!(ratio.unwrap() <= two_phase::SWEEP.limits[0].at_most, "{seed}: {ratio:?}");
    }
}
