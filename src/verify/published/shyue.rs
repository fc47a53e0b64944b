//! Shyue's three examples and his Table 1. `docs/validation.md` explains each rule.

use super::cavity::{self, Cavity, TABLE_1};
use super::measurement::Measurement;
use super::measurement::Rule::{AtMost, Reported, Within};
use super::profile::Plateau::{BetweenWaves, LeftOfContact, RightOfContact};
use super::profile::Profile;
use super::revolved;
use super::runner::{Runner, coarsened, refined};
use super::study::{Paper, Study};
use crate::error::Result;

pub const PAPER: Paper = Paper {
    name: "shyue",
    citation: "Shyue (2006)",
    studies: &[
        Study { name: "shock-water-air", place: "Fig. 1", run: shock_water_air },
        Study { name: "underwater-explosion", place: "Fig. 3", run: underwater_explosion },
        Study { name: "cavity-collapse", place: "Fig. 6", run: cavity_collapse },
        Study { name: "cavity-pressures", place: "Table 1", run: cavity_pressures },
    ],
};

fn shock_water_air(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let case = runner.case("shock-water-air")?;
    let (coarse, fine) = (Profile::run(runner, &case)?, Profile::run(runner, &refined(&case)?)?);
    Ok(vec![
        coarse.measured_error("density", Reported),
        coarse.plateau("u", BetweenWaves, Within(0.01)),
        coarse.plateau("density", LeftOfContact, Within(0.01)),
        coarse.plateau("pressure", RightOfContact, Within(0.02)),
        fine.plateau("pressure", RightOfContact, Within(0.02)),
        fine.plateau("density", RightOfContact, Within(0.01)),
        fine.error_ratio(&coarse, "density", AtMost(0.5)),
    ])
}

fn underwater_explosion(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let case = runner.case("underwater-explosion")?;
    let radial = revolved::about_its_axis(&case, &[5 * case.grid.cells[0]])?;
    let halved = coarsened(&case, 2)?;
    let mut runs = [runner.start(&radial)?, runner.start(&halved)?, runner.start(&case)?];
    let mut measurements = Vec::new();
    for &time in &case.output.times {
        runs.iter_mut().try_for_each(|run| runner.run_to(run, time))?;
        let [radial, coarse, fine] = runs.each_mut().map(|run| run.snapshot());
        let (radial, planes) = (radial?, [coarse?, fine?]);
        for field in ["density", "pressure"] {
            let [coarse, fine] =
                planes.each_ref().map(|plane| revolved::difference(plane, &radial, field));
            let both = [
                Measurement::new("difference from the radial run, %", fine, Reported),
                // Half the spacing leaves this much of a contact's error at first order.
                Measurement::new(
                    "the same over that on half the cells",
                    fine / coarse,
                    AtMost(0.71),
                ),
            ];
            measurements.extend(
                both.map(|measurement| measurement.of(&format!("{field}, {:.0} µs", 1e6 * time))),
            );
        }
    }
    Ok(measurements)
}

fn cavity_collapse(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let cavity = Cavity::collapsed(runner, &runner.case("cavity-collapse")?)?;
    let (speed, arrival) = cavity.refracted_shock();
    let shrunk = |share: f64, time| {
        let what = format!("air's volume down to {share}, µs");
        Measurement::new(what, 1e6 * cavity.time_at_volume(share), Within(0.03)).paper(time)
    };
    let own = vec![
        Measurement::new("refracted shock, km/s", 1e-3 * speed, Within(0.05)).paper(2.231),
        Measurement::new("its arrival at the far wall, µs", 1e6 * arrival, Within(0.03))
            .paper(2.647),
        shrunk(0.8, 0.862),
        shrunk(0.1, 2.933),
    ];
    Ok([against_table(&cavity, TABLE_1[3]), own].concat())
}

fn cavity_pressures(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let mut measurements = Vec::new();
    for row in TABLE_1 {
        let case = cavity::case_of_row(runner, row)?;
        measurements.extend(against_table(&Cavity::collapsed(runner, &case)?, row));
    }
    Ok(measurements)
}

fn against_table(cavity: &Cavity, [pressure, _, jet, time]: [f64; 4]) -> Vec<Measurement> {
    let measurements = [
        Measurement::new("jet, km/s", 1e-3 * cavity.jet_speed(), Within(0.06)).paper(jet),
        Measurement::new("collapse time, µs", 1e6 * cavity.collapse_time(), Within(0.03))
            .paper(time),
        // Shows how much the time depends on what is taken for the impact.
        Measurement::new("far wall's pressure rises, µs", 1e6 * cavity.time_of_rise(), Reported),
    ];
    measurements.map(|measurement| measurement.of(&format!("{pressure} GPa"))).into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::case::Case;

    #[test]
    fn the_initial_shocks_have_the_particle_velocities_of_table_1() {
        let published = Case::load("cavity-collapse").unwrap();
        for [pressure, particle, ..] in TABLE_1 {
            let case =
                published.with("regions.1.shock.pressure", &format!("{pressure}e9")).unwrap();
            let velocity = case.state_at([0.5 * cavity::SHOCK, 0.0, 0.0]).unwrap().velocity()[0];
            // The table has three decimals.
            assert!((1e-3 * velocity - particle).abs() <= 5e-4, "{pressure} GPa: {velocity}");
        }
    }
}
