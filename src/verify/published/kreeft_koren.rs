//! Kreeft and Koren's three tubes and two bubbles. `docs/validation.md` explains each rule.

use super::bench::{Bench, refined};
use super::bubbles::{Bubble, HELIUM, R22, SI};
use super::figure::Figure;
use super::figure::Rule::{AtLeast, AtMost, Reported, Within};
use super::fronts::Row;
use super::profile::Plateau::{BetweenWaves, LeftOfContact, RightOfContact};
use super::profile::Profile;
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
        Study { name: "r22-bubble", place: "Table 5", run: |bench| bubble(bench, &R22, true) },
        Study {
            name: "helium-bubble",
            place: "Table 6",
            run: |bench| bubble(bench, &HELIUM, false),
        },
    ],
};

fn translating_interface(bench: &mut Bench) -> Result<Vec<Figure>> {
    let (case, mut figures) = (bench.case("translating-interface")?, Vec::new());
    for precision in bench.precisions(&case)? {
        let simulation = bench.start_in(&case, precision)?;
        let profile = Profile::finish(bench, simulation)?;
        if figures.is_empty() {
            figures.push(profile.error_figure("density", AtMost(1.0)));
        }
        let limit = if precision == Precision::F64 { 1e-12 } else { 3e-4 };
        figures.extend(["pressure", "u"].map(|field| {
            let what = format!("largest change of {field} in {precision}");
            Figure::new(what, profile.worst_difference(field), AtMost(limit))
        }));
    }
    Ok(figures)
}

fn no_reflection(bench: &mut Bench) -> Result<Vec<Figure>> {
    let case = bench.case("no-reflection")?;
    let profile = Profile::run(bench, &case)?;
    let lacking = bench.watch(without_face_exchange::simulation(&case, bench.options.threads)?);
    let lacking = Profile::finish(bench, lacking)?.error("pressure");
    Ok(vec![
        profile.error_figure("density", AtMost(5.0)),
        profile.error_figure("pressure", AtMost(1.2)),
        Figure::new("pressure error without face exchange, %", lacking, AtLeast(5.0)),
        profile.plateau("pressure", BetweenWaves, Within(0.01)),
        profile.plateau("u", BetweenWaves, Within(0.01)),
        profile.plateau("density", LeftOfContact, Within(0.01)),
        // Only eight cells lie between the contact and the shock, so the finer grid judges this.
        profile.plateau("density", RightOfContact, Reported),
    ])
}

fn water_air_mixture(bench: &mut Bench) -> Result<Vec<Figure>> {
    let case = bench.case("water-air-mixture")?;
    let profile = Profile::run(bench, &case)?;
    Ok(vec![
        profile.plateau("pressure", BetweenWaves, Within(0.015)),
        profile.plateau("u", BetweenWaves, Within(0.015)),
        profile.plateau("density", LeftOfContact, Within(0.015)),
        profile.plateau("alpha_air", LeftOfContact, Within(0.015)),
        // The model does not say how a shock shares its heat between the fluids.
        profile.plateau("alpha_air", RightOfContact, Reported),
    ])
}

fn no_reflection_refined(bench: &mut Bench) -> Result<Vec<Figure>> {
    let case = bench.case("no-reflection")?;
    let (coarse, fine) = (Profile::run(bench, &case)?, Profile::run(bench, &refined(&case)?)?);
    let shrinking = |field| fine.shrinking(&coarse, field, AtMost(0.3));
    let behind_shock = fine.plateau("density", RightOfContact, Within(0.01));
    Ok(vec![shrinking("density"), shrinking("pressure"), behind_shock])
}

fn mixture_refined(bench: &mut Bench) -> Result<Vec<Figure>> {
    let case = refined(&bench.case("water-air-mixture")?)?;
    Ok(vec![Profile::run(bench, &case)?.plateau("alpha_air", RightOfContact, Reported)])
}

/// `peaks` adds the figures that follow from the shocks' focus.
fn bubble(bench: &mut Bench, bubble: &Bubble, peaks: bool) -> Result<Vec<Figure>> {
    let case = bench.case(bubble.case)?;
    let no_bubble = || Error::Run(format!("`{}` has no bubble at the origin", bubble.case));
    let at_rest = case.state_at([0.0; 3]).ok_or_else(no_bubble)?;
    let mut simulation = bench.start(&case)?;
    let mut figures = bubble.speeds(bench, &mut simulation, SI)?;
    if peaks {
        let (mut pressure, mut density) = (f64::NAN, f64::NAN);
        bench.follow(&mut simulation, case.end, |simulation| {
            for cell in Row::Bottom.observe(simulation)? {
                pressure = pressure.max(cell.bulk_pressure() / at_rest.pressure());
                density = density.max(cell.density() / at_rest.density());
            }
            Ok(())
        })?;
        figures.push(Figure::new("peak pressure over ambient", pressure, Within(0.1)).paper(4.5));
        figures.push(Figure::new("peak density over the bubble's", density, AtLeast(3.0)));
    }
    bench.finish(&mut simulation)?;
    let what = format!("steps to {:.0} µs", 1e6 * case.end);
    figures.push(Figure::new(what, simulation.steps() as f64, Reported));
    Ok(figures)
}
