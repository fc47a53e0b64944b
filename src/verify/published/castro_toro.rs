//! Castro and Toro's two tests, and a tube of Schwendeman, Wahle and Kapila's.

use super::measurement::Measurement;
use super::measurement::Rule::{self, AtMost, Reported, Within};
use super::profile::{CONVERGES, Profile};
use super::runner::{Runner, refined, regridded};
use super::study::{Paper, Study};
use crate::case::Case;
use crate::error::{Error, Result};
use crate::verify::exact::TwoPhaseTube;

pub const PAPER: Paper = Paper {
    name: "castro-toro",
    citation: "Castro and Toro (2006)",
    studies: &[
        Study { name: "liquid-gas-tube", place: "Figs. 5 and 6", run: liquid_gas_tube },
        Study { name: "liquid-gas-tube", place: "Table 3", run: costs },
        Study { name: "smooth-two-phase", place: "Tables 4 to 6", run: orders },
        Study {
            name: "schwendeman-tube",
            place: "a tube from their reference 4",
            run: schwendeman_tube,
        },
        Study { name: "porosity-jump", place: "a large jump in α", run: porosity_jump },
    ],
};

pub const SOLVERS: [&str; 3] = ["evilin", "stratified-evilin", "stratified-exact"];

/// Each with the times that Table 3 gives the three solvers, in seconds.
pub const ORDERS: [(&str, [f64; 3]); 2] =
    [("first-order", [8.79, 7.03, 5.45]), ("van-leer", [15.22, 13.73, 12.05])];

/// For the figures of Tables 3 to 6. It allows an order of 2 ± 0.1, and it is about the spread of
/// the paper's errors among its three solvers.
const TOLERANCE: Rule = Within(0.05);

pub fn with_scheme(case: &Case, solver: &str, reconstruction: &str) -> Result<Case> {
    case.with("scheme.solver", solver)?.with("scheme.reconstruction", reconstruction)
}

/// The liquid's density varies in its fourth digit, which f32 leaves too few.
pub fn precise_profile(runner: &mut Runner, case: &Case) -> Result<Profile> {
    let simulation = runner.start_precisely(case)?;
    Profile::finish(runner, simulation)
}

/// The two fields of their figures.
fn liquid_gas_tube(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let (published, mut measurements) = (runner.case("liquid-gas-tube")?, Vec::new());
    for solver in SOLVERS {
        for (reconstruction, _) in ORDERS {
            let case = with_scheme(&published, solver, reconstruction)?;
            let coarse =
                precise_profile(runner, &regridded(&case, |_| case.grid.cells[0].div_ceil(8))?)?;
            let fine = precise_profile(runner, &case)?;
            let measured = [
                fine.measured_error("u_gas", Reported),
                fine.error_ratio(&coarse, "u_gas", CONVERGES),
                fine.error_ratio(&coarse, "density_liquid", CONVERGES),
            ];
            measurements.extend(
                measured.map(|measurement| measurement.of(&format!("{solver}, {reconstruction}"))),
            );
        }
    }
    Ok(measurements)
}

/// The best of five runs on four times their cells, so that a run is long enough to time.
fn costs(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let (case, mut measurements) = (refined(&runner.case("liquid-gas-tube")?)?, Vec::new());
    for (reconstruction, table) in ORDERS {
        let mut seconds = [f64::MAX; 3];
        for (n, solver) in (0..5).flat_map(|_| SOLVERS.into_iter().enumerate()) {
            let mut simulation = runner.start(&with_scheme(&case, solver, reconstruction)?)?;
            runner.finish(&mut simulation)?;
            seconds[n] = seconds[n].min(simulation.solve_time.as_secs_f64());
        }
        measurements.extend([1, 2].map(|n| {
            let what = format!("{}, {reconstruction}: cost over evilin's", SOLVERS[n]);
            Measurement::new(what, seconds[n] / seconds[0], TOLERANCE).paper(table[n] / table[0])
        }));
    }
    Ok(measurements)
}

/// The paper does not say which variable its errors are of.
const SMOOTH_FIELD: &str = "density_solid";

/// Against a run on sixteen times the finest grid, whose own error is 0.4% of that grid's.
fn orders(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let tables =
        [[3.52e-6, 5.99e-6, 2.31e-5], [3.46e-6, 5.88e-6, 2.22e-5], [3.58e-6, 6.08e-6, 2.26e-5]];
    let published = runner.case("smooth-two-phase")?;
    let grids = [1, 2, 4, 8].map(|times| times * published.grid.cells[0].div_ceil(2));
    let mut solve = |solver, cells| -> Result<Vec<f64>> {
        let mut simulation = runner
            .start_precisely(&regridded(&published.with("scheme.solver", solver)?, |_| cells)?)?;
        runner.finish(&mut simulation)?;
        Ok(simulation.snapshot()?.field(SMOOTH_FIELD).unwrap_or_default())
    };
    let (resolved, mut measurements) = (solve(SOLVERS[0], 16 * grids[3])?, Vec::new());
    for (solver, table) in SOLVERS.into_iter().zip(tables) {
        let errors = grids.iter().map(|&cells| Ok(norms(&solve(solver, cells)?, &resolved)));
        let errors = errors.collect::<Result<Vec<_>>>()?;
        for (n, norm) in ["L1", "L2", "L∞"].into_iter().enumerate() {
            for finer in 1..grids.len() {
                let what = format!("{norm} order, {} to {} cells", grids[finer - 1], grids[finer]);
                let order = (errors[finer - 1][n] / errors[finer][n]).log2();
                measurements.push(Measurement::new(what, order, TOLERANCE).paper(2.0).of(solver));
            }
            let what = format!("{norm} error of {SMOOTH_FIELD} on {} cells", grids[3]);
            measurements
                .push(Measurement::new(what, errors[3][n], TOLERANCE).paper(table[n]).of(solver));
        }
    }
    Ok(measurements)
}

/// L1, L2 and L∞ of the difference from the means of a finer grid's cells.
fn norms(values: &[f64], resolved: &[f64]) -> [f64; 3] {
    let (count, finer) = (values.len() as f64, resolved.len() / values.len().max(1));
    let means = resolved.chunks(finer.max(1)).map(|cells| cells.iter().sum::<f64>() / finer as f64);
    let errors = values.iter().zip(means).map(|(value, mean)| (value - mean).abs());
    let [sum, squares, max] = errors.fold([0.0; 3], |[sum, squares, max], error| {
        [sum + error, squares + error * error, error.max(max)]
    });
    [sum / count, (squares / count).sqrt(), max]
}

fn schwendeman_tube(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let (published, mut measurements) = (runner.case("schwendeman-tube")?, Vec::new());
    let unknown = || Error::Run(format!("`{}` has no exact solution", published.name));
    let tube = TwoPhaseTube::recognise(&published).ok_or_else(unknown)?;
    let ([solid, gas], jump) = (&tube.riemann.waves, tube.riemann.interface());
    let plateaus = [
        ("pressure_solid", [solid[0].tail, jump], "left of the jump"),
        ("pressure_solid", [jump, solid[1].tail], "right of the jump"),
        ("u_gas", [gas[0].tail, jump], "left of the jump"),
        ("pressure_gas", [jump, gas[1].tail], "right of the jump"),
    ];
    for solver in SOLVERS.into_iter().chain(["hllc"]) {
        let case = published.with("scheme.solver", solver)?;
        let (coarse, fine) =
            (Profile::run(runner, &case)?, Profile::run(runner, &refined(&case)?)?);
        let means = plateaus.map(|(field, speeds, place)| {
            fine.mean(
                field,
                speeds.map(|speed| tube.position(speed, case.end)),
                place,
                Within(0.01),
            )
        });
        let error_ratio = fine.error_ratio(&coarse, "density_gas", CONVERGES);
        measurements.extend(
            means.into_iter().chain([error_ratio]).map(|measurement| measurement.of(solver)),
        );
    }
    Ok(measurements)
}

/// The solid's pressure is at most 5, behind its shock.
fn porosity_jump(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let (published, mut measurements) = (runner.case("porosity-jump")?, Vec::new());
    for solver in SOLVERS.into_iter().chain(["hllc"]) {
        let case = published.with("scheme.solver", solver)?;
        let (coarse, fine) =
            (Profile::run(runner, &case)?, Profile::run(runner, &refined(&case)?)?);
        let pressures = [&coarse, &fine].map(|run| run.computed.field("pressure_solid"));
        let peak = pressures.into_iter().flatten().flatten().fold(f64::NAN, f64::max);
        let own = [
            Measurement::new("highest pressure_solid", peak, AtMost(5.5)),
            fine.mean("pressure_solid", [0.53, 0.63], "right of the jump", Within(0.01)),
            fine.error_ratio(&coarse, "pressure_solid", CONVERGES),
        ];
        measurements.extend(own.map(|measurement| measurement.of(solver)));
    }
    Ok(measurements)
}
