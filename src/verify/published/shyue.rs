//! Shyue's three examples and his Table 1. `docs/validation.md` explains each rule.

use super::fronts::{Front, Outermost, Row, Track, slope};
use super::measurement::Measurement;
use super::measurement::Rule::{AtMost, Reported, Within};
use super::profile::Plateau::{BetweenWaves, LeftOfContact, RightOfContact};
use super::profile::Profile;
use super::revolved;
use super::runner::{Runner, refined, regridded};
use super::study::{Paper, Study};
use crate::case::Case;
use crate::error::{Error, Result};
use twofluid_physics::point::Observed;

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
    let halved = regridded(&case, |axis| case.grid.cells[axis].div_ceil(2))?;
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

/// Pressure in GPa, particle and jet velocity in km/s, and collapse time in µs.
const TABLE_1: [[f64; 4]; 8] = [
    [0.5, 0.256, 1.309, 6.091],
    [1.0, 0.435, 1.817, 4.119],
    [1.5, 0.582, 2.191, 3.290],
    [2.0, 0.711, 2.572, 2.787],
    [2.5, 0.826, 2.729, 2.487],
    [3.0, 0.933, 3.064, 2.258],
    [3.5, 1.032, 3.350, 2.072],
    [4.0, 1.125, 3.625, 1.952],
];

fn cavity_collapse(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let case = runner.case("cavity-collapse")?;
    let collapse = Collapse::of(runner, &case)?;
    let mut measurements = collapse.measurements(TABLE_1[3]);
    measurements.push(
        Measurement::new("refracted shock, km/s", 1e-3 * collapse.refracted_shock, Within(0.05))
            .paper(2.231),
    );
    let arrival = 1e6 * collapse.shock_arrival;
    measurements.push(
        Measurement::new("its arrival at the far wall, µs", arrival, Within(0.03)).paper(2.647),
    );
    Ok(measurements)
}

fn cavity_pressures(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let published = runner.case("cavity-collapse")?;
    let case = regridded(&published, |axis| published.grid.cells[axis].div_ceil(2))?;
    let mut measurements = Vec::new();
    for row in TABLE_1 {
        let case = case.with("regions.1.shock.pressure", &format!("{}e9", row[0]))?;
        measurements.extend(
            Collapse::of(runner, &case.with("time.end", &format!("{}e-6", 1.2 * row[3]))?)?
                .measurements(row),
        );
    }
    Ok(measurements)
}

/// Where the shock starts, and the cavity's two walls on the axis.
const SHOCK: f64 = 1e-3;
const WALLS: [f64; 2] = [3e-3, 9e-3];

/// Shyue tells the jet from the rest of the wall after 1.5 µs, of the 2.787 µs that it takes.
const JET_FORMS: f64 = 1.5 / 2.787;

/// When a front reaches the far wall, which has hardly moved by then. NaN if it has not yet.
fn arrival(points: &[(f64, f64)]) -> f64 {
    match *points {
        [.., (earlier, short), (later, beyond)] if beyond >= WALLS[1] => {
            earlier + (later - earlier) * (WALLS[1] - short) / (beyond - short)
        }
        _ => f64::NAN,
    }
}

struct Collapse {
    /// From the shock's impact until the jet's.
    time: f64,
    jet: f64,
    refracted_shock: f64,
    /// At the far wall, from the same impact.
    shock_arrival: f64,
}

impl Collapse {
    fn of(runner: &mut Runner, case: &Case) -> Result<Self> {
        let water_at = |x| {
            case.state_at([x, 0.0, 0.0])
                .ok_or_else(|| Error::Run("the cavity's case has changed".into()))
        };
        let (behind, ahead) = (water_at(0.5 * SHOCK)?, water_at(1.5 * SHOCK)?);
        let particle_velocity = behind.velocity()[0];
        let shock_speed = particle_velocity / (1.0 - ahead.density() / behind.density());
        let impact = case.start + (WALLS[0] - SHOCK) / shock_speed;

        let on_axis = |quantity, level, outermost| {
            Track::new(Front { row: Row::Bottom, quantity, level, outermost }, impact..=case.end)
        };
        let mut wall = on_axis(|cell| cell.phases[0].alpha, 0.5, Outermost::Leftmost);
        let in_air = |cell: &Observed| cell.bulk_pressure() * f64::from(cell.phases[0].alpha < 0.5);
        let mut shock = on_axis(in_air, 2.0 * ahead.pressure(), Outermost::Rightmost);
        let mut simulation = runner.start(case)?;
        while simulation.time() < case.end && arrival(wall.points()).is_nan() {
            runner.watcher.advance(&mut simulation, case.end, 1)?;
            wall.record(&mut simulation)?;
            shock.record(&mut simulation)?;
        }

        let time = arrival(wall.points()) - impact;
        let jet = &wall.points()
            [wall.points().partition_point(|point| point.0 - impact < JET_FORMS * time)..];
        let far_wall = WALLS[1] - 0.05 * (WALLS[1] - WALLS[0]);
        let crossing: Vec<_> =
            shock.points().iter().copied().take_while(|point| point.1 < far_wall).collect();
        let refracted_shock = slope(&crossing);
        // The shock cannot be told from the smeared wall, so it keeps its speed for the last stretch.
        let shock_arrival = crossing.last().map_or(f64::NAN, |&(time, position)| {
            time - impact + (WALLS[1] - position) / refracted_shock
        });
        Ok(Self { time, jet: slope(jet), refracted_shock, shock_arrival })
    }

    fn measurements(&self, [pressure, _, jet, time]: [f64; 4]) -> Vec<Measurement> {
        let measurement =
            |what, ours, rule| Measurement::new(format!("{pressure} GPa: {what}"), ours, rule);
        vec![
            measurement("jet, km/s", 1e-3 * self.jet, Within(0.06)).paper(jet),
            measurement("collapse time, µs", 1e6 * self.time, Within(0.03)).paper(time),
        ]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_initial_shocks_have_the_particle_velocities_of_table_1() {
        let published = Case::load("cavity-collapse").unwrap();
        for [pressure, particle, ..] in TABLE_1 {
            let case =
                published.with("regions.1.shock.pressure", &format!("{pressure}e9")).unwrap();
            let velocity = case.state_at([0.5 * SHOCK, 0.0, 0.0]).unwrap().velocity()[0];
            // The table has three decimals.
            assert!((1e-3 * velocity - particle).abs() <= 5e-4, "{pressure} GPa: {velocity}");
        }
    }
}
