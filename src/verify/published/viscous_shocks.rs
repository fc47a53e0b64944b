//! Shocks that meet a boundary layer, a viscous bubble and a column of water.

use super::fronts::slope;
use super::measurement::Measurement;
use super::measurement::Rule::{AtLeast, Reported, Within};
use super::runner::{Runner, coarsened};
use super::series::{peak, sampled, trough};
use crate::error::Result;
use crate::snapshot::Snapshot;
use std::ops::Range;

/// The values of Zhou, Xu and Liu (2018). A coarser grid shows the trend.
pub fn shock_tube(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let (case, mut measurements) = (runner.case("viscous-shock-tube")?, Vec::new());
    for (case, is_judged) in [(coarsened(&case, 2)?, false), (case, true)] {
        let snapshot = runner.final_state(&case)?;
        let density = snapshot.field("density").unwrap_or_default();
        let ((x_low, low), (x_high, high)) = (
            trough(&row(&snapshot, &density, 0, 0.6..0.7)),
            peak(&row(&snapshot, &density, 0, 0.8..0.92)),
        );
        let [x, y] = triple_point(&snapshot);
        let figures = [
            ("x of the triple point", x, 0.58),
            ("its y", y, 0.137),
            ("least density on the wall", low, 36.96),
            ("its x", x_low, 0.658),
            ("greatest density on the wall", high, 117.6),
            ("its x", x_high, 0.862),
        ];
        measurements.extend(figures.map(|(what, ours, published)| {
            let judged =
                is_judged.then(|| Measurement::new(what, ours, Within(0.05)).paper(published));
            judged.unwrap_or(Measurement::new(what, ours, Reported)).of(&case.grid.size_text())
        }));
    }
    Ok(measurements)
}

/// The positions and values in row `j`, within a range of x.
fn row(snapshot: &Snapshot, values: &[f64], j: usize, range: Range<f64>) -> Vec<(f64, f64)> {
    let grid = &snapshot.grid;
    let points = (0..grid.cells[0]).map(|i| (grid.center(0, i), values[grid.number([i, j, 0])]));
    points.filter(|(x, _)| range.contains(x)).collect()
}

/// Where straight lines through the reflected shock and through the oblique one below it meet.
fn triple_point(snapshot: &Snapshot) -> [f64; 2] {
    let (grid, pressure) = (&snapshot.grid, snapshot.field("pressure").unwrap_or_default());
    let line = |heights: Range<f64>, range: Range<f64>| {
        let rows = (0..grid.cells[1]).filter(|&j| heights.contains(&grid.center(1, j)));
        let front = |j: usize| {
            let values = row(snapshot, &pressure, j, range.clone());
            let rises: Vec<_> = values
                .windows(2)
                .map(|pair| (0.5 * (pair[0].0 + pair[1].0), pair[1].1 - pair[0].1))
                .collect();
            (grid.center(1, j), peak(&rises).0)
        };
        let points: Vec<_> = rows.map(front).collect();
        let tilt = slope(&points);
        [points.iter().map(|(y, x)| x - tilt * y).sum::<f64>() / points.len() as f64, tilt]
    };
    let (oblique, reflected) = (line(0.07..0.11, 0.45..0.575), line(0.16..0.22, 0.55..0.65));
    let y = (reflected[0] - oblique[0]) / (oblique[1] - reflected[1]);
    [oblique[0] + oblique[1] * y, y]
}

/// Without viscosity each finer grid has new vortices, and the differences shrink more slowly.
pub fn helium_bubble(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let viscous = runner.case("viscous-helium-bubble")?;
    let inviscid = viscous.with("fluids.0.viscosity", "0")?.with("fluids.1.viscosity", "0")?;
    let mut measurements = Vec::new();
    for (run, case, rule) in [("viscous", viscous, AtLeast(1.5)), ("inviscid", inviscid, Reported)]
    {
        let mut on_grid = |times| runner.final_state(&coarsened(&case, times)?);
        let (coarse, middle, fine) = (on_grid(4)?, on_grid(2)?, on_grid(1)?);
        let (first, second) = (difference(&coarse, &middle), difference(&middle, &fine));
        measurements.extend([
            Measurement::new(
                "L1 difference in density between the finer two grids, %",
                100.0 * second,
                Reported,
            )
            .of(run),
            Measurement::new("that between the coarser two, over it", first / second, rule).of(run),
        ]);
    }
    Ok(measurements)
}

/// With the fine grid's means over the coarse one's cells.
fn difference(coarse: &Snapshot, fine: &Snapshot) -> f64 {
    let [ours, finer] =
        [coarse, fine].map(|snapshot| snapshot.field("density").unwrap_or_default());
    let mut sums = vec![[0.0; 2]; ours.len()];
    for (number, value) in finer.iter().enumerate() {
        let cell = fine.grid.cell(number);
        let within =
            [0, 1, 2].map(|axis| cell[axis] * coarse.grid.cells[axis] / fine.grid.cells[axis]);
        let [sum, count] = &mut sums[coarse.grid.number(within)];
        (*sum, *count) = (*sum + value, *count + 1.0);
    }
    let errors = ours.iter().zip(sums).map(|(value, [sum, count])| (value - sum / count).abs());
    errors.sum::<f64>() / ours.iter().sum::<f64>()
}

/// A centroid that accelerates steadily moves by C_D ρu² t²/(π ρ_water D).
pub fn water_column(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let case = runner.case("water-column")?;
    let totals = sampled(runner, &case, 1, |simulation| simulation.totals())?;
    let (before, after) = (&totals[0].1, &totals[1].1);
    let wind = case.state_at(case.grid.position([0; 3])).unwrap_or_default();
    let travel = wind.density() * (wind.velocity()[0] * case.end).powi(2)
        / (std::f64::consts::PI * 1000.0 * 0.0048);
    Ok(vec![
        Measurement::new(
            "mass of water at the end, over that at the start",
            after.mass[1] / before.mass[1],
            Within(1e-4),
        )
        .exact(1.0),
        Measurement::new(
            "drag coefficient, from the centroid's drift",
            (after.centroid(1)[0] - before.centroid(1)[0]) / travel,
            Reported,
        ),
    ])
}
