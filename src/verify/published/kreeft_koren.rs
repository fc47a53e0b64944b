//! Kreeft and Koren's three tubes and two bubbles. `docs/validation.md` explains each rule.

use super::bubbles::{Bubble, HELIUM, R22, SI};
use super::fronts::Row;
use super::measurement::Measurement;
use super::measurement::Rule::{AtLeast, AtMost, Reported, Within};
use super::profile::Plateau::{BetweenWaves, LeftOfContact, RightOfContact};
use super::profile::Profile;
use super::runner::{Runner, refined, with_shock_fix};
use super::study::{Paper, Study};
use super::without_face_exchange;
use crate::error::{Error, Result};
use crate::snapshot::Precision;

pub const PAPER: Paper = Paper {
    name: "kreeft-koren",
    citation: "Kreeft and Koren (2010)",
    studies: &[
        Study { name: "translating-interface", place: "Fig. 7", run: translating_interface },
        Study { name: "no-reflection", place: "Fig. 8", run: no_reflection },
        Study { name: "no-reflection", place: "Fig. 8, refined", run: no_reflection_refined },
        Study { name: "water-air-mixture", place: "Fig. 9", run: water_air_mixture },
        Study { name: "water-air-mixture", place: "Fig. 9, refined", run: mixture_refined },
        Study { name: "r22-bubble", place: "Table 5", run: |runner| bubble(runner, &R22, true) },
        Study {
            name: "helium-bubble",
            place: "Table 6",
            run: |runner| bubble(runner, &HELIUM, false),
        },
    ],
};

fn translating_interface(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let (case, mut measurements) = (runner.case("translating-interface")?, Vec::new());
    for precision in runner.precisions(&case)? {
        let simulation = runner.start_in(&case, precision)?;
        let profile = Profile::finish(runner, simulation)?;
        if measurements.is_empty() {
            measurements.push(profile.measured_error("density", AtMost(1.0)));
        }
        let limit = if precision == Precision::F64 { 1e-12 } else { 3e-4 };
        measurements.extend(["pressure", "u"].map(|field| {
            let what = format!("largest change of {field} in {precision}");
            Measurement::new(what, profile.worst_difference(field), AtMost(limit))
        }));
    }
    Ok(measurements)
}

fn no_reflection(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let case = runner.case("no-reflection")?;
    let profile = Profile::run(runner, &case)?;
    let case = with_shock_fix(&case, runner.shock_fix)?;
    let lacking = runner.watch(without_face_exchange::simulation(&case, runner.options.threads)?);
    let lacking = Profile::finish(runner, lacking)?.error("pressure");
    Ok(vec![
        profile.measured_error("density", AtMost(5.0)),
        profile.measured_error("pressure", AtMost(1.2)),
        Measurement::new("pressure error without face exchange, %", lacking, AtLeast(5.0)),
        profile.plateau("pressure", BetweenWaves, Within(0.01)),
        profile.plateau("u", BetweenWaves, Within(0.01)),
        profile.plateau("density", LeftOfContact, Within(0.01)),
        // Only eight cells lie between the contact and the shock, so the two overlap.
        profile.plateau("density", RightOfContact, Within(0.01)),
    ])
}

fn water_air_mixture(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let case = runner.case("water-air-mixture")?;
    let profile = Profile::run(runner, &case)?;
    Ok(vec![
        profile.plateau("pressure", BetweenWaves, Within(0.015)),
        profile.plateau("u", BetweenWaves, Within(0.015)),
        profile.plateau("density", LeftOfContact, Within(0.015)),
        profile.plateau("alpha_air", LeftOfContact, Within(0.015)),
        profile.plateau("alpha_air", RightOfContact, Within(0.015)),
    ])
}

fn no_reflection_refined(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let case = runner.case("no-reflection")?;
    let (coarse, fine) = (Profile::run(runner, &case)?, Profile::run(runner, &refined(&case)?)?);
    let error_ratio = |field| fine.error_ratio(&coarse, field, AtMost(0.3));
    let behind_shock = fine.plateau("density", RightOfContact, Within(0.01));
    Ok(vec![error_ratio("density"), error_ratio("pressure"), behind_shock])
}

fn mixture_refined(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let case = refined(&runner.case("water-air-mixture")?)?;
    Ok(vec![Profile::run(runner, &case)?.plateau("alpha_air", RightOfContact, Within(0.015))])
}

/// `peaks` adds the measurements that follow from the shocks' focus.
fn bubble(runner: &mut Runner, bubble: &Bubble, peaks: bool) -> Result<Vec<Measurement>> {
    let case = runner.case(bubble.case)?;
    let no_bubble = || Error::Run(format!("`{}` has no bubble at the origin", bubble.case));
    let at_rest = case.state_at([0.0; 3]).ok_or_else(no_bubble)?;
    let mut simulation = runner.start(&case)?;
    let mut measurements = bubble.speeds(runner, &mut simulation, SI)?;
    measurements.extend(bubble.beside_experiment(&measurements));
    if peaks {
        let (mut pressure, mut density) = (f64::NAN, f64::NAN);
        runner.follow(&mut simulation, case.end, |simulation| {
            for cell in Row::Bottom.observe(simulation)? {
                pressure = pressure.max(cell.bulk_pressure() / at_rest.pressure());
                density = density.max(cell.density() / at_rest.density());
            }
            Ok(())
        })?;
        measurements
            .push(Measurement::new("peak pressure over ambient", pressure, Within(0.1)).paper(4.5));
        measurements.push(Measurement::new(
            "peak density over the bubble's",
            density,
            AtLeast(3.0),
        ));
    }
    runner.finish(&mut simulation)?;
    let what = format!("steps to {:.0} µs", 1e6 * case.end);
    measurements.push(Measurement::new(what, simulation.steps() as f64, Reported));
    Ok(measurements)
}
