//! Flow around solid bodies, against exact relations and published benchmarks.

use super::fronts::{Front, Outermost, Row, slope};
use super::measurement::Measurement;
use super::measurement::Rule::{AtLeast, AtMost, Reported, Within};
use super::runner::{Runner, coarsened};
use super::series::{frequency, sampled, trough, zeros};
use super::study::{Paper, Study};
use crate::case::Case;
use crate::error::Result;
use crate::simulation::Simulation;
use std::f64::consts::PI;
use twofluid_physics::point::Observed;

pub const PAPER: Paper = Paper {
    name: "bodies",
    citation: "a closed form or a benchmark",
    studies: &[
        Study { name: "wedge", place: "Mach 2 and 15°", run: wedge },
        Study {
            name: "cylinder-mach-3",
            place: "Rayleigh's pitot formula, and Billig (1967)",
            run: bow_shock,
        },
        Study { name: "cylinder-re-40", place: "the range of published values", run: steady_wake },
        Study { name: "cylinder-re-100", place: "Williamson (1989)", run: vortex_street },
        Study { name: "spark-in-box", place: "conservation", run: spark_in_box },
        Study { name: "bubble-curved-wall", place: "the method of images", run: curved_wall },
    ],
};

/// Where the pressure first passes `level` along a row.
fn shock_on(simulation: &mut Simulation, row: Row, level: f64) -> Result<f64> {
    let front =
        Front { row, quantity: Observed::bulk_pressure, level, outermost: Outermost::Leftmost };
    let cells = row.observe(simulation)?;
    Ok(front.locate(&simulation.case().grid, &cells).unwrap_or(f64::NAN))
}

/// The force lacks the tip, which is too thin to hold a cell's centre for two cells.
fn wedge(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let case = runner.case("wedge")?;
    let (grid, mut simulation) = (case.grid, runner.start(&case)?);
    runner.finish(&mut simulation)?;
    let heights = (grid.cells[1] / 5..4 * grid.cells[1] / 5).map(|j| grid.center(1, j));
    let shock = heights
        .map(|y| Ok((shock_on(&mut simulation, Row::At(y), 1.6)?, y)))
        .collect::<Result<Vec<_>>>()?;
    let solid = case.bodies.as_ref().map(|bodies| bodies.cells());
    let first_fluid = |i: usize| {
        (0..grid.cells[1])
            .map(move |j| [i, j, 0])
            .find(|&cell| solid.is_some_and(|solid| !solid.contains(cell)))
    };
    let surface: Vec<_> = (grid.cells[0] / 3..grid.cells[0])
        .filter_map(first_fluid)
        .map(|cell| grid.number(cell))
        .collect();
    let pressures: Vec<_> =
        simulation.observe(&surface)?.iter().map(Observed::bulk_pressure).collect();
    let farthest =
        pressures.iter().copied().max_by(|a, b| (a - 2.195).abs().total_cmp(&(b - 2.195).abs()));
    Ok(vec![
        Measurement::new(
            "angle of the shock, degrees",
            slope(&shock).atan().to_degrees(),
            Within(1.0 / 45.34),
        )
        .exact(45.34),
        Measurement::new(
            "pressure on the surface, at worst",
            farthest.unwrap_or(f64::NAN),
            Within(0.01),
        )
        .exact(2.195),
        Measurement::new("force across the stream", simulation.forces()?[0][1], Within(0.01))
            .exact(-2.195 * 1.2),
    ])
}

/// Billig's fit is to experiments, and inviscid solutions stand some 8% farther off.
fn bow_shock(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let mut simulation = runner.start(&runner.case("cylinder-mach-3")?)?;
    runner.finish(&mut simulation)?;
    let stand_off = -1.0 - shock_on(&mut simulation, Row::Bottom, 0.5 * (1.0 + 31.0 / 3.0))?;
    Ok(vec![
        Measurement::new("stagnation pressure", simulation.totals()?.pressure[1], Within(0.02))
            .exact(12.06),
        Measurement::new("stand-off, in radii", stand_off, Within(0.1))
            .experiment(0.386 * (4.67_f64 / 9.0).exp()),
    ])
}

/// Each is judged by the middle of its range. Sound from the start is averaged out of the drag.
fn steady_wake(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let case = runner.case("cylinder-re-40")?;
    let front = Front {
        row: Row::Bottom,
        quantity: |cell| cell.bulk_velocity()[0],
        level: 0.0,
        outermost: Outermost::Rightmost,
    };
    let samples = sampled(runner, &case, 200, |simulation| {
        let end = front.locate(&case.grid, &Row::Bottom.observe(simulation)?);
        Ok([4.0 * simulation.forces()?[0][0], end.unwrap_or(f64::NAN) - 0.5])
    })?;
    let late = &samples[175..];
    let [drag, wake] =
        [0, 1].map(|n| late.iter().map(|(_, values)| values[n]).sum::<f64>() / late.len() as f64);
    Ok(vec![
        Measurement::new("drag coefficient, 1.50 to 1.55", drag, Within(0.025 / 1.525))
            .paper(1.525),
        Measurement::new("wake in diameters, 2.2 to 2.35", wake, Within(0.075 / 2.275))
            .paper(2.275),
    ])
}

fn vortex_street(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let case = runner.case("cylinder-re-100")?;
    let forces = sampled(runner, &case, 600, |simulation| Ok(simulation.forces()?[0]))?;
    let late = &forces[380..];
    let lift: Vec<_> = late.iter().map(|&(time, force)| (time, 2.0 * force[1])).collect();
    // Whole periods, so that a mean lift does not count.
    let mut zeros = zeros(&lift);
    zeros.truncate(zeros.len().saturating_sub(1) | 1);
    Ok(vec![
        Measurement::new("Strouhal number", frequency(&zeros), Within(0.03)).experiment(0.164),
        Measurement::new(
            "mean drag coefficient",
            late.iter().map(|(_, force)| 2.0 * force[0]).sum::<f64>() / late.len() as f64,
            Reported,
        ),
        Measurement::new(
            "greatest lift coefficient",
            lift.iter().map(|(_, lift)| lift.abs()).fold(0.0, f64::max),
            Reported,
        ),
    ])
}

/// The change of mass depends on how the surface cuts the cells, so it is a mean over six places of
/// the cylinder. The energy is taken before the blast gets there.
fn spark_in_box(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let whole = runner.case("spark-in-box")?.with("time.end", "4e-5")?;
    let (mut measurements, mut drifts, mut added) = (Vec::new(), Vec::new(), f64::NAN);
    for times in [4, 2, 1] {
        let (case, mut drift) = (coarsened(&whole, times)?, 0.0);
        for sixths in [[0.0, 0.0], [1.0, 4.0], [2.0, 2.0], [3.0, 5.0], [4.0, 1.0], [5.0, 3.0]] {
            let [x, y] = sixths.map(|count| count / 6.0 * case.grid.spacing(0));
            let center = format!("[{}, {}]", 0.036 + x, 0.022 + y);
            let moved = case.with("bodies.0.center", &center)?;
            let totals = sampled(runner, &moved, 40, Simulation::totals)?;
            let first = &totals[0].1;
            let changes = totals.iter().map(|(_, now)| (now.mass[0] / first.mass[0] - 1.0).abs());
            drift += 100.0 * changes.fold(0.0, f64::max) / 6.0;
            added = totals[4].1.energy - first.energy;
        }
        let change = Measurement::new("greatest change of mass, %", drift, Reported);
        measurements.push(change.of(&case.grid.size_text()));
        drifts.push(drift);
    }
    measurements.push(Measurement::new("energy added, J/m", added, Within(1e-3)).exact(100.0));
    measurements.push(Measurement::new(
        "order at which that change falls",
        (drifts[0] / drifts[2]).log2() / 2.0,
        AtLeast(0.9),
    ));
    Ok(measurements)
}

/// The ball of radius a, at the distance D, adds an image source and a line of sinks. Their potential
/// at the bubble is g = a/(D² − a²) + ln(1 − a²/D²)/a, and the collapse takes 1 + 0.41 R g times as
/// long (Rattray 1951, for a plane).
fn curved_wall(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let case = runner.case("bubble-curved-wall")?;
    let mut collapse = |case: &Case| -> Result<(f64, f64)> {
        let totals = sampled(runner, case, 240, Simulation::totals)?;
        let radii: Vec<_> =
            totals.iter().map(|(time, now)| (*time, (0.75 * now.volume[1] / PI).cbrt())).collect();
        Ok((trough(&radii).0, totals[240].1.centroid(1)[0]))
    };
    let ((time, centroid), (alone, _)) =
        (collapse(&case)?, collapse(&case.with("bodies", "null")?)?);
    let image = 3.0 / (4.2_f64.powi(2) - 9.0) + (1.0 - 9.0 / 4.2_f64.powi(2)).ln() / 3.0;
    Ok(vec![
        Measurement::new("time of collapse, µs", 1e6 * time, Reported),
        Measurement::new("over that with no ball", time / alone, Within(0.02))
            .paper(1.0 + 0.41 * image),
        Measurement::new("the air's centroid at the end, mm", 1e3 * centroid, AtMost(0.0)),
    ])
}
