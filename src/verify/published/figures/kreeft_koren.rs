//! Kreeft and Koren's figures.

use super::set::{FigureSet, end_of, standard_tube, timed};
use crate::error::Result;
use crate::output::Figure;
use crate::verify::published::runner::{Runner, with_shock_fix};
use crate::verify::published::without_face_exchange;

pub const FIGURES: &[FigureSet] = &[
    FigureSet {
        case: "translating-interface",
        figures: &[("7", "An interface that drifts. Pressure and velocity stay uniform.")],
        draw: translating_interface,
    },
    FigureSet {
        case: "no-reflection",
        figures: &[(
            "8",
            "A shock passes an interface without a reflection, unless the faces leave out the exchange of energy.",
        )],
        draw: no_reflection,
    },
    FigureSet {
        case: "water-air-mixture",
        figures: &[(
            "9",
            "A mixture of water and air. The exact solution stands in for the paper's second computation.",
        )],
        draw: mixture,
    },
    FigureSet {
        case: "r22-bubble",
        figures: &[
            (
                "12",
                "Density, as a shock from the right passes a cylinder of R22. Times are from its impact.",
            ),
            ("13 pressure", "The interface does not show in the pressure."),
            ("13 volume fraction", "The line is the cylinder at the start."),
        ],
        draw: |runner| {
            let times = [55.0, 115.0, 135.0, 187.0, 247.0, 318.0, 342.0];
            bubble(runner, "r22-bubble", times)
        },
    },
    FigureSet {
        case: "helium-bubble",
        figures: &[
            (
                "15",
                "Density, as a shock from the right passes a cylinder of helium. Times are from its impact.",
            ),
            ("17 pressure", "The refracted shock runs ahead of the incident one."),
            ("17 volume fraction", "The line is the cylinder at the start."),
        ],
        draw: |runner| {
            let times = [32.0, 52.0, 62.0, 72.0, 82.0, 102.0, 230.0];
            bubble(runner, "helium-bubble", times)
        },
    },
];

fn translating_interface(runner: &mut Runner) -> Result<Vec<Figure>> {
    let case = runner.case("translating-interface")?;
    let mut simulation = runner.start_precisely(&case)?;
    runner.finish(&mut simulation)?;
    Ok(vec![standard_tube(&case, &[("computed", simulation.snapshot()?)])?])
}

fn no_reflection(runner: &mut Runner) -> Result<Vec<Figure>> {
    let case = with_shock_fix(&runner.case("no-reflection")?, runner.shock_fix)?;
    let whole = end_of(runner, &case)?;
    let mut lacking =
        runner.watch(without_face_exchange::simulation(&case, runner.options.threads)?);
    runner.finish(&mut lacking)?;
    let runs = [("computed", whole), ("no exchange at the faces", lacking.snapshot()?)];
    Ok(vec![standard_tube(&case, &runs)?])
}

fn mixture(runner: &mut Runner) -> Result<Vec<Figure>> {
    let case = runner.case("water-air-mixture")?;
    let printed = end_of(runner, &case.with("scheme.mixture_fix", "false")?)?;
    let runs =
        [("computed", end_of(runner, &case)?), ("without mixture_fix, as in the paper", printed)];
    Ok(vec![standard_tube(&case, &runs)?])
}

/// `times` are in microseconds, and the second figure has every other one.
fn bubble(runner: &mut Runner, name: &str, times: [f64; 7]) -> Result<Vec<Figure>> {
    let case = runner.case(name)?;
    let snapshots = runner.snapshots(&case, &times.map(|time| 1e-6 * time))?;
    let (few, window) = (timed(snapshots.iter().step_by(2)), [-0.07, 0.05]);
    Ok(vec![
        Figure::of_frames(&case, &timed(&snapshots), "density", window, false)?,
        Figure::of_frames(&case, &few, "pressure", window, false)?,
        Figure::of_frames(&case, &few, &format!("alpha_{}", case.fluids[1].name), window, true)?,
    ])
}
