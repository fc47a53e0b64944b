//! The examples of Lei and Li's section 3: shocks in true mixtures, under five and seven equations.

use super::fronts::{Front, Outermost, Row, Track};
use super::measurement::Measurement;
use super::measurement::Rule::{AtLeast, Reported, Within};
use super::profile::Plateau::{BetweenWaves, LeftOfContact, RightOfContact};
use super::profile::{CONVERGES, Profile};
use super::runner::{Runner, refined, relaxed, solved_by};
use crate::case::Case;
use crate::error::Result;
use twofluid_physics::point::Observed;

pub const CONVENTIONAL: [&str; 2] = ["kapila", "godunov"];
pub const LAGRANGE_PROJECTION: [&str; 2] = ["kapila", "lagrange-projection"];

/// The particle speed and the shock's, in m/s, with each fluid on its own Hugoniot.
const HUGONIOT: [[f64; 2]; 4] =
    [[500.0, 3824.0], [1000.0, 4636.0], [2000.0, 6349.0], [3000.0, 8009.0]];

/// The impact under each model of Fig. 1.
pub fn impact_models(runner: &Runner) -> Result<[(&'static str, Case); 4]> {
    let case = runner.case("epoxy-spinel-impact")?;
    Ok([
        ("reduced five, osher", solved_by(&case, ["kapila", "osher"])?),
        ("reduced five, godunov", solved_by(&case, CONVENTIONAL)?),
        ("seven equations", relaxed(&case)?),
        ("transport", solved_by(&case, ["transport", "hllc"])?),
    ])
}

/// Relative to the mixture, when that strikes the wall at `particle_speed`.
pub fn shock_speed(runner: &mut Runner, case: &Case, particle_speed: f64) -> Result<f64> {
    let case = case.with("regions.0.velocity", &format!("[{}]", -particle_speed))?;
    let quantity = |cell: &Observed| cell.bulk_velocity()[0];
    let (level, outermost) = (-0.5 * particle_speed, Outermost::Rightmost);
    let front = Front { row: Row::Bottom, quantity, level, outermost };
    let mut track = Track::new(front, 0.3 * case.end..=case.end);
    let mut simulation = runner.start(&case)?;
    runner.follow(&mut simulation, case.end, |simulation| track.record(simulation))?;
    Ok(track.velocity() + particle_speed)
}

pub fn impact(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let ([osher, godunov, seven, (_, transport)], mut measurements) =
        (impact_models(runner)?, Vec::new());
    let default = ("default scheme", runner.case("epoxy-spinel-impact")?);
    for (name, case) in [osher, godunov, seven, default] {
        for [particle, exact] in HUGONIOT {
            let (what, speed) =
                (format!("shock at {particle} m/s"), shock_speed(runner, &case, particle)?);
            measurements.push(Measurement::new(what, speed, Within(0.03)).exact(exact).of(name));
        }
    }
    // The paper's point is that this model is not within the others' tolerance.
    for [particle, exact] in HUGONIOT {
        let off = 100.0 * (shock_speed(runner, &transport, particle)? / exact - 1.0).abs();
        let what = format!("transport: error of the shock at {particle} m/s, %");
        measurements.push(Measurement::new(what, off, AtLeast(3.0)));
    }
    Ok(measurements)
}

/// The paper's point is that α behind the shock is wrong, and stays so on a finer grid.
pub fn conventional_schemes(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let mut measurements = Vec::new();
    for method in [CONVENTIONAL, LAGRANGE_PROJECTION] {
        let case = solved_by(&runner.case("epoxy-spinel-extreme")?, method)?;
        let profiles = [Profile::run(runner, &case)?, Profile::run(runner, &refined(&case)?)?];
        let [coarse, fine] = profiles.each_ref().map(|profile| {
            let behind = profile.plateau("alpha_epoxy", RightOfContact, Reported);
            100.0 * behind.deviation().unwrap_or(f64::NAN)
        });
        let own = [
            profiles[1].plateau("alpha_epoxy", LeftOfContact, Within(0.01)),
            Measurement::new("error of alpha_epoxy behind the shock, %", coarse, Reported),
            Measurement::new("share of it on four times the cells", fine / coarse, AtLeast(0.9)),
        ];
        measurements.extend(own.map(|measurement| measurement.of(method[1])));
    }
    Ok(measurements)
}

/// Without a shock the five equations have one solution, which the seven must reach.
fn expansion(runner: &Runner) -> Result<Case> {
    (runner.case("water-air-mixture")?.with("regions.0.pressure", "1e9")?)
        .with("regions.0.velocity", "[600]")?
        .with("time.end", "150e-6")
}

pub fn five_and_seven_equations(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let (case, mut measurements) = (runner.case("water-air-mixture")?, Vec::new());
    for (name, case) in [("five", solved_by(&case, CONVENTIONAL)?), ("seven", relaxed(&case)?)] {
        let profile = Profile::run(runner, &case)?;
        let places =
            [("pressure", BetweenWaves), ("u", BetweenWaves), ("alpha_air", LeftOfContact)];
        measurements.extend(places.map(|(field, place)| {
            profile.plateau(field, place, Within(0.015)).of(&format!("{name} equations"))
        }));
    }
    let case = relaxed(&expansion(runner)?)?;
    let (coarse, fine) = (Profile::run(runner, &case)?, Profile::run(runner, &refined(&case)?)?);
    measurements.extend(["pressure", "alpha_air"].map(|field| {
        fine.error_ratio(&coarse, field, CONVERGES).of("seven equations, two rarefactions")
    }));
    Ok(measurements)
}
