//! What finer grids, sharper schemes and the third dimension give, on the helium bubbles.

use super::measurement::Measurement;
use super::measurement::Rule::{AtMost, Reported};
use super::revolved;
use super::runner::{Runner, regridded};
use super::study::{Paper, Study};
use crate::case::Case;
use crate::error::Result;
use crate::mesh::block::cells_in;
use crate::snapshot::Snapshot;

pub const PAPER: Paper = Paper {
    name: "resolution",
    citation: "our own",
    studies: &[
        Study {
            name: "reconstructions",
            place: "the helium bubble at 102 µs",
            run: reconstructions,
        },
        Study { name: "helium-sphere", place: "against the axisymmetric run", run: sphere },
    ],
};

/// The first is the baseline for cost.
const CHOICES: [(&str, &str); 8] = [
    ("koren", "none"),
    ("first-order", "none"),
    ("minmod", "none"),
    ("van-leer", "none"),
    ("mc", "none"),
    ("weno5", "none"),
    ("koren", "thinc"),
    ("weno5", "thinc"),
];

/// The last snapshot, and the seconds that stepping took.
fn solve(runner: &mut Runner, case: &Case) -> Result<(Snapshot, f64)> {
    let mut simulation = runner.start(case)?;
    runner.finish(&mut simulation)?;
    Ok((simulation.snapshot()?, simulation.solve_time.as_secs_f64()))
}

/// Later the interface rolls up on the scale of the grid, and no run is the truth.
fn reconstructions(runner: &mut Runner) -> Result<Vec<Measurement>> {
    const FINER: usize = 4;
    let published = runner.case("helium-bubble")?.with("time.end", "102e-6")?;
    let case = regridded(&published, |axis| published.grid.cells[axis].div_ceil(2))?;
    let (fine, _) = solve(runner, &regridded(&case, |axis| FINER * case.grid.cells[axis])?)?;
    let mut expected = vec![0.0; case.grid.cell_count()];
    for (cell, density) in cells_in(&fine.grid.cells.map(|count| 0..count))
        .zip(fine.field("density").unwrap_or_default())
    {
        expected[case.grid.number(cell.map(|index| index / FINER))] +=
            density / (FINER * FINER) as f64;
    }

    let (mut measurements, mut baseline) = (Vec::new(), None);
    for (reconstruction, sharpening) in CHOICES {
        let case = case
            .with("scheme.reconstruction", reconstruction)?
            .with("scheme.sharpening", sharpening)?;
        let (snapshot, seconds) = solve(runner, &case)?;
        let field = |name| snapshot.field(name).unwrap_or_default().into_iter();
        let error: f64 =
            field("density").zip(&expected).map(|(ours, fine)| (ours - fine).abs()).sum();
        let mixed = field("alpha_air").filter(|alpha| (0.01..0.99).contains(alpha)).count();
        let choice = if sharpening == "none" {
            reconstruction.into()
        } else {
            format!("{reconstruction} and {sharpening}")
        };
        let measured = [
            ("density error, %", 100.0 * error / expected.iter().sum::<f64>()),
            ("mixed cells", mixed as f64),
            ("cost over koren's", seconds / *baseline.get_or_insert(seconds)),
        ];
        measurements.extend(
            measured
                .map(|(what, ours)| Measurement::new(format!("{choice}: {what}"), ours, Reported)),
        );
    }
    Ok(measurements)
}

/// Until the first wave comes back from the walls, a square tube and a round one are alike.
fn sphere(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let bundled = runner.case("helium-sphere")?.with("time.end", "40e-6")?;
    let [length, width, _] = bundled.grid.cells;
    let (round, _) = solve(runner, &revolved::about_its_axis(&bundled, &[3 * length, 3 * width])?)?;
    let (mut measurements, mut differences) = (Vec::new(), Vec::new());
    for coarser in [4, 2] {
        let case = regridded(&bundled, |axis| bundled.grid.cells[axis].div_ceil(coarser))?;
        let difference = revolved::difference(&solve(runner, &case)?.0, &round, "density");
        let what = format!("density difference on {} cells, %", case.grid.size_text());
        measurements.push(Measurement::new(what, difference, Reported));
        differences.push(difference);
    }
    // Halving the spacing leaves 2^(−2/3) of a contact's error under a second-order scheme.
    measurements.push(Measurement::new(
        "the finer over the coarser",
        differences[1] / differences[0],
        AtMost(0.63),
    ));
    Ok(measurements)
}
