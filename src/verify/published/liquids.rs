//! Tubes with liquids and strong waves, each under the scheme that is chosen when a case names none.

use super::measurement::Measurement;
use super::measurement::Rule::{AtLeast, AtMost, Reported, Within};
use super::profile::Plateau::{BetweenWaves, LeftOfContact, RightOfContact};
use super::profile::{CONVERGES, Profile};
use super::runner::{Runner, refined};
use super::study::{Paper, Study};
use crate::error::Result;

pub const PAPER: Paper = Paper {
    name: "liquids",
    citation: "Saurel, Petitpas and Berry (2009)",
    studies: &[
        Study { name: "water-air-tube", place: "pure fluids", run: water_air_tube },
        Study {
            name: "epoxy-spinel",
            place: "10 GPa",
            run: |runner| epoxy_spinel(runner, "epoxy-spinel"),
        },
        Study {
            name: "epoxy-spinel-extreme",
            place: "200 GPa",
            run: |runner| epoxy_spinel(runner, "epoxy-spinel-extreme"),
        },
        Study { name: "cavitation-tube", place: "a pocket of gas", run: cavitation_tube },
    ],
};

pub const TORO: Paper = Paper {
    name: "toro",
    citation: "Toro (2009)",
    studies: &[
        Study { name: "toro-1", place: "Table 4.1", run: |runner| toro(runner, "toro-1") },
        Study { name: "toro-2", place: "Table 4.1", run: |runner| toro(runner, "toro-2") },
        Study { name: "toro-3", place: "Table 4.1", run: |runner| toro(runner, "toro-3") },
        Study { name: "toro-4", place: "Table 4.1", run: |runner| toro(runner, "toro-4") },
        Study { name: "toro-5", place: "Table 4.1", run: |runner| toro(runner, "toro-5") },
    ],
};

fn water_air_tube(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let case = runner.case("water-air-tube")?;
    let (coarse, fine) = (Profile::run(runner, &case)?, Profile::run(runner, &refined(&case)?)?);
    Ok(vec![
        coarse.measured_error("density", Reported),
        fine.error_ratio(&coarse, "density", CONVERGES),
        fine.error_ratio(&coarse, "pressure", CONVERGES),
        fine.plateau("pressure", BetweenWaves, Within(0.01)),
        fine.plateau("u", BetweenWaves, Within(0.01)),
        fine.plateau("density", LeftOfContact, Within(0.01)),
        fine.plateau("density", RightOfContact, Within(0.01)),
    ])
}

fn epoxy_spinel(runner: &mut Runner, name: &str) -> Result<Vec<Measurement>> {
    let (case, rule) = (runner.case(name)?, Within(0.01));
    let (coarse, fine) = (Profile::run(runner, &case)?, Profile::run(runner, &refined(&case)?)?);
    Ok(vec![
        coarse.measured_error("pressure", Reported),
        fine.error_ratio(&coarse, "pressure", CONVERGES),
        fine.plateau("pressure", BetweenWaves, rule),
        fine.plateau("u", BetweenWaves, rule),
        fine.plateau("alpha_epoxy", LeftOfContact, rule),
        fine.plateau("alpha_epoxy", RightOfContact, rule),
    ])
}

fn cavitation_tube(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let case = runner.case("cavitation-tube")?;
    let mut simulation = runner.start(&case)?;
    runner.finish(&mut simulation)?;
    let (snapshot, min_pressure) = (simulation.snapshot()?, simulation.totals()?.pressure[0]);
    let air = snapshot.field("alpha_air").unwrap_or_default();
    let asymmetry =
        air.iter().zip(air.iter().rev()).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
    let pocket = air.iter().filter(|&&alpha| alpha > 0.5).count() as f64 * case.grid.spacing(0);
    Ok(vec![
        Measurement::new("least pressure, Pa", min_pressure, AtLeast(f64::MIN_POSITIVE)),
        Measurement::new(
            "largest difference of alpha from its mirror image",
            asymmetry,
            AtMost(1e-4),
        ),
        // The two halves part at 200 m/s, and the water between barely stretches.
        Measurement::new("length of the pocket, m", pocket, Within(0.05)).exact(200.0 * case.end),
    ])
}

/// With the one gas, and with another on the right.
fn toro(runner: &mut Runner, name: &str) -> Result<Vec<Measurement>> {
    let one = runner.case(name)?;
    let two = one.with("fluids.1", r#"{"name": "other", "eos": "ideal", "gamma": 1.2}"#)?;
    let mut measurements = Vec::new();
    for (gases, case) in [("one gas", one), ("two gases", two.with("regions.0.fluid", "other")?)] {
        let (coarse, fine) =
            (Profile::run(runner, &case)?, Profile::run(runner, &refined(&case)?)?);
        let both = [
            coarse.measured_error("density", Reported),
            fine.error_ratio(&coarse, "density", CONVERGES),
        ];
        measurements.extend(both.map(|measurement| measurement.of(gases)));
    }
    Ok(measurements)
}
