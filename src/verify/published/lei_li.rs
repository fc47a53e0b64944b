//! Lei and Li's examples. `docs/validation.md` explains each rule.

use super::bubbles::{Bubble, HELIUM, R22, SI, Units};
use super::fronts::{Front, Outermost, Row, Track};
use super::measurement::Measurement;
use super::measurement::Rule::{AtLeast, AtMost, Reported, Within};
use super::mixtures;
use super::profile::Plateau::BetweenWaves;
use super::profile::{CONVERGES, Profile};
use super::runner::{Runner, coarsened, refined, solved_by};
use super::study::{Paper, Study};
use crate::case::Case;
use crate::error::Result;
use crate::snapshot::Snapshot;
use twofluid_physics::point::Observed;

pub const PAPER: Paper = Paper {
    name: "lei-li",
    citation: "Lei and Li",
    studies: &[
        Study { name: "epoxy-spinel-impact", place: "Fig. 1", run: mixtures::impact },
        Study {
            name: "epoxy-spinel-extreme",
            place: "Fig. 3",
            run: mixtures::conventional_schemes,
        },
        Study {
            name: "water-air-mixture",
            place: "Fig. 5",
            run: mixtures::five_and_seven_equations,
        },
        Study { name: "air-wolfram", place: "Table 1", run: air_wolfram },
        Study { name: "air-helium-tube", place: "Fig. 7", run: air_helium_tube },
        Study { name: "shock-interface", place: "Fig. 8", run: shock_interface },
        Study {
            name: "lei-li-helium-bubble",
            place: "Fig. 10",
            run: |runner| bubble(runner, "lei-li-helium-bubble", &HELIUM),
        },
        Study {
            name: "lei-li-r22-bubble",
            place: "Fig. 10",
            run: |runner| bubble(runner, "lei-li-r22-bubble", &R22),
        },
        Study {
            name: "richtmyer-meshkov",
            place: "Fig. 12",
            run: |runner| richtmyer_meshkov(runner, "richtmyer-meshkov", 2),
        },
        Study {
            name: "richtmyer-meshkov-light",
            place: "Fig. 13",
            run: |runner| richtmyer_meshkov(runner, "richtmyer-meshkov-light", 4),
        },
    ],
};

pub const GODUNOV: [&str; 2] = ["energy-splitting", "godunov"];
pub const GRP: [&str; 2] = ["energy-splitting", "grp"];
pub const GRP_1D: [&str; 2] = ["energy-splitting", "grp-1d"];

/// The schemes of their Figs. 7 and 8, by the names that they have there.
pub const TUBE_SCHEMES: [(&str, [&str; 2]); 4] = [
    ("Is-Godunov", ["four-equation", "godunov"]),
    ("UPV-Godunov", ["four-equation", "upv"]),
    ("ES-Godunov", GODUNOV),
    ("ES-GRP", GRP),
];

/// The paper gives no limiter. Of the customary factors 1, 1.5, 1.9 and 2, only this gives Table 1.
const TABLE_MINMOD_FACTOR: f64 = 1.5;

/// The air's volume fraction in the last cell of air, after each of the first five steps.
fn air_wolfram(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let table = [
        (GODUNOV, [0.96143, 0.90025, 0.80975, 0.68928, 0.54981]),
        (GRP, [0.96143, 0.88862, 0.71710, 0.45799, 0.19412]),
    ];
    let mut measurements = Vec::new();
    for (method, row) in table {
        let mut case = solved_by(&runner.case("air-wolfram")?, method)?;
        if method == GRP {
            case = case.with("scheme.minmod_factor", &TABLE_MINMOD_FACTOR.to_string())?;
        }
        let last_of_air = (case.grid.cells[0] * 4 / 5).saturating_sub(1);
        let mut simulation = runner.start_precisely(&case)?;
        for (step, paper) in (1..).zip(row) {
            let time =
                simulation.time() + authors_step(&case, &Row::Bottom.observe(&mut simulation)?);
            runner.run_to(&mut simulation, time)?;
            let alpha = simulation.observe(&[last_of_air])?[0].phases[0].alpha;
            measurements.push(
                Measurement::new(format!("alpha_air after step {step}"), alpha, Within(1e-4))
                    .paper(paper)
                    .of(method[1]),
            );
        }
    }
    Ok(measurements)
}

/// CFL Δx over the maximum of c + the mean of the two faces' larger |u| + c. Shorter than ours.
/// Under `grp` those are of the reconstructed states, whose slopes are here all at their limits.
fn authors_step(case: &Case, cells: &[Observed]) -> f64 {
    let values = |cell: &Observed| {
        [cell.density(), cell.bulk_velocity()[0], cell.bulk_pressure(), cell.phases[0].alpha]
    };
    let sound = |[density, _, pressure, alpha]: [f64; 4]| {
        ((1.0 + 1.0 / capacity(case, alpha)) * pressure / density).sqrt()
    };
    let has_slopes = case.scheme.method.takes_minmod_factor;
    let reach = if has_slopes { 0.5 * case.scheme.minmod_factor } else { 0.0 };
    // Each cell's c, and the |u| + c at its lower and its upper face.
    let signals = cells.windows(3).map(|cells| {
        let [before, own, after] = [0, 1, 2].map(|n| values(&cells[n]));
        let [lower, upper] = [-reach, reach].map(|reach| {
            let state: [f64; 4] = std::array::from_fn(|n| {
                let (back, forward) = (own[n] - before[n], after[n] - own[n]);
                own[n] + reach * back.clamp(forward.min(0.0), forward.max(0.0))
            });
            state[1].abs() + sound(state)
        });
        [sound(own), lower, upper]
    });
    let signals: Vec<_> = signals.collect();
    let speeds = signals.windows(3).map(|cells| {
        let [sound, lower, upper] = cells[1];
        0.5 * (cells[0][2].max(lower) + upper.max(cells[2][1])) + sound
    });
    case.scheme.cfl * case.grid.spacing(0) / speeds.fold(0.0, f64::max)
}

/// Each cell's specific internal energy.
pub fn internal_energies(case: &Case, snapshot: &Snapshot) -> Vec<f64> {
    let [density, pressure, alpha] =
        ["density", "pressure", &format!("alpha_{}", case.fluids[0].name)]
            .map(|name| snapshot.field(name).unwrap_or_default());
    (0..alpha.len()).map(|i| capacity(case, alpha[i]) * pressure[i] / density[i]).collect()
}

/// ρe/p of a mixture (eq. 67).
fn capacity(case: &Case, alpha: f64) -> f64 {
    let [first, second] = [0, 1].map(|k| 1.0 / (case.fluids[k].eos.gamma() - 1.0));
    alpha * first + (1.0 - alpha) * second
}

/// What both tubes must show under `grp`, with the shock found where the pressure is `level`.
fn tube(
    runner: &mut Runner,
    case: &Case,
    level: f64,
    shock_speed: f64,
) -> Result<Vec<Measurement>> {
    let coarse = Profile::run(runner, case)?;
    let mut simulation = runner.start(&refined(case)?)?;
    let quantity = Observed::bulk_pressure;
    let front = Front { row: Row::Bottom, quantity, level, outermost: Outermost::Rightmost };
    let mut track = Track::new(front, 0.6 * case.end..=case.end);
    runner.follow(&mut simulation, case.end, |simulation| track.record(simulation))?;
    let fine = Profile::finish(runner, simulation)?;
    Ok(vec![
        fine.plateau("pressure", BetweenWaves, Within(0.01)),
        fine.plateau("u", BetweenWaves, Within(0.01)),
        Measurement::new("shock speed", track.velocity(), Within(0.01)).paper(shock_speed),
        fine.error_ratio(&coarse, "pressure", CONVERGES),
    ])
}

/// An error under each scheme, which must rank them as the paper's figures do.
fn against_four_equations(
    runner: &mut Runner,
    case: &Case,
    what: &str,
    error: impl Fn(&Profile) -> f64,
) -> Result<Vec<Measurement>> {
    let mut measurements = Vec::new();
    for (name, method) in TUBE_SCHEMES {
        let profile = Profile::run(runner, &solved_by(case, method)?)?;
        measurements.push(Measurement::new(what, error(&profile), Reported).of(name));
    }
    for (worse, better) in [(0, 2), (1, 2), (2, 3)] {
        let what = format!("{}'s over {}'s", TUBE_SCHEMES[worse].0, TUBE_SCHEMES[better].0);
        let excess = measurements[worse].ours / measurements[better].ours;
        measurements.push(Measurement::new(what, excess, AtLeast(1.0)));
    }
    Ok(measurements)
}

fn air_helium_tube(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let case = runner.case("air-helium-tube")?;
    let errors = against_four_equations(runner, &case, "u error, %", |profile| profile.error("u"))?;
    Ok([tube(runner, &case, 20.24, 58.35)?, errors].concat())
}

fn shock_interface(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let case = runner.case("shock-interface")?;
    let hottest = |snapshot: &Snapshot| {
        internal_energies(&case, snapshot).into_iter().fold(f64::NAN, f64::max)
    };
    let what = "error of the peak internal energy, %";
    let errors = against_four_equations(runner, &case, what, |profile| {
        100.0 * (hottest(&profile.computed) / hottest(&profile.exact) - 1.0).abs()
    })?;
    Ok([tube(runner, &case, 1.058, 8.32)?, errors].concat())
}

/// Their case on half their cells, which is Kreeft and Koren's spacing, and then Kreeft and Koren's
/// case under the models that neither paper uses.
fn bubble(runner: &mut Runner, name: &str, bubble: &Bubble) -> Result<Vec<Measurement>> {
    // Air of unit density and pressure stands for 1.205748 kg/m³ at 101325 Pa.
    let units = Units { length: 0.1, time: 0.1 * (1.205748_f64 / 101325.0).sqrt() };
    let theirs = coarsened(&runner.case(name)?, 2)?;
    let ours = runner.case(bubble.case)?;
    let runs = [
        ("grp", GRP, &theirs, units),
        ("godunov", GODUNOV, &theirs, units),
        ("six-equation", ["six-equation", "hllc"], &ours, SI),
        ("transport", ["transport", "hllc"], &ours, SI),
        ("wave-propagation", ["transport", "wave-propagation"], &ours, SI),
    ];
    let mut measurements = Vec::new();
    for (name, method, case, units) in runs {
        let mut simulation = runner.start(&solved_by(case, method)?)?;
        let speeds = bubble.speeds(runner, &mut simulation, units)?;
        measurements.extend(speeds.into_iter().map(|speed| speed.of(name)));
    }
    Ok(measurements)
}

/// On a grid so many times `coarser` than theirs.
fn richtmyer_meshkov(runner: &mut Runner, name: &str, coarser: usize) -> Result<Vec<Measurement>> {
    let case = coarsened(&runner.case(name)?, coarser)?;
    let mut measurements = Vec::new();
    for method in [GRP, GRP_1D] {
        let mut simulation = runner.start(&solved_by(&case, method)?)?;
        // The interface has then crossed several cells, and not yet reached the shock at x = 0.7.
        runner.run_to(&mut simulation, 0.08)?;
        let early = simulation.snapshot()?;
        let upstream = |cell: &usize| case.grid.center(0, case.grid.cell(*cell)[0]) < 0.65;
        let pressure = early.field("pressure").unwrap_or_default();
        let ripple =
            (0..pressure.len()).filter(upstream).map(|cell| (pressure[cell] / 0.7143 - 1.0).abs());
        let ripple = ripple.fold(f64::NAN, f64::max);
        runner.finish(&mut simulation)?;
        let both = [
            Measurement::new("pressure ripple at the drifting interface", ripple, AtMost(3e-4)),
            Measurement::new(
                "largest |v| at the end",
                largest(&simulation.snapshot()?, "v"),
                Reported,
            ),
        ];
        measurements.extend(both.map(|measurement| measurement.of(method[1])));
    }
    Ok(measurements)
}

fn largest(snapshot: &Snapshot, field: &str) -> f64 {
    snapshot.field(field).unwrap_or_default().into_iter().map(f64::abs).fold(f64::NAN, f64::max)
}
