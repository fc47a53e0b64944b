//! Flows with viscosity and heat conduction, against closed forms and a published table.

use super::measurement::Measurement;
use super::measurement::Rule::{AtLeast, AtMost, Reported, Within};
use super::runner::{Runner, coarsened};
use super::series::{sampled, slopes, trough};
use super::study::{Paper, Study};
use super::viscous_shocks;
use crate::case::Case;
use crate::error::Result;
use crate::snapshot::Snapshot;

pub const PAPER: Paper = Paper {
    name: "viscous",
    citation: "a closed form or a benchmark",
    studies: &[
        Study { name: "couette-flow", place: "heated walls", run: couette_flow },
        Study { name: "couette-layers", place: "water and air", run: couette_layers },
        Study { name: "becker-shock", place: "Becker (1922)", run: becker_shock },
        Study { name: "taylor-green-vortex", place: "2D", run: taylor_green_vortex },
        Study {
            name: "lid-driven-cavity",
            place: "Table I of Ghia, Ghia and Shin (1982)",
            run: lid_driven_cavity,
        },
        Study { name: "taylor-green-3d", place: "Re 1600", run: taylor_green_3d },
        Study {
            name: "viscous-shock-tube",
            place: "Zhou, Xu and Liu (2018)",
            run: viscous_shocks::shock_tube,
        },
        Study {
            name: "viscous-helium-bubble",
            place: "three grids",
            run: viscous_shocks::helium_bubble,
        },
        Study { name: "water-column", place: "Mach 1.47", run: viscous_shocks::water_column },
    ],
};

/// The heights of the cells, and a field's values on the line x = ½ of the way across.
fn column(snapshot: &Snapshot, name: &str) -> Vec<[f64; 2]> {
    let (grid, values) = (&snapshot.grid, snapshot.field(name).unwrap_or_default());
    let beside = [(grid.cells[0] - 1) / 2, grid.cells[0] / 2];
    let mean = |j| beside.iter().map(|&i| 0.5 * values[grid.number([i, j, 0])]).sum();
    (0..grid.cells[1]).map(|j| [grid.center(1, j), mean(j)]).collect()
}

/// NaN if any value is.
fn worst(errors: impl Iterator<Item = f64>) -> f64 {
    errors.map(f64::abs).max_by(f64::total_cmp).unwrap_or(f64::NAN)
}

/// u = y, and T = 1 + 0.2 y + μ y (1 − y)/2k.
fn couette_flow(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let case = runner.case("couette-flow")?;
    let friction = case.fluids[0].viscosity / (2.0 * case.fluids[0].conductivity);
    let mut errors = |case: &Case| -> Result<[f64; 2]> {
        let mut simulation = runner.start_precisely(case)?;
        runner.finish(&mut simulation)?;
        let snapshot = simulation.snapshot()?;
        let heated = |[y, t]: [f64; 2]| t - (1.0 + 0.2 * y + friction * y * (1.0 - y));
        Ok([
            worst(column(&snapshot, "u").into_iter().map(|[y, u]| u - y)),
            worst(column(&snapshot, "temperature").into_iter().map(heated)) / (0.25 * friction),
        ])
    };
    let (coarse, fine) = (errors(&coarsened(&case, 2)?)?, errors(&case)?);
    Ok(vec![
        Measurement::new("greatest error in u, % of the wall's", 100.0 * fine[0], AtMost(0.1)),
        Measurement::new(
            "greatest error in T, % of its rise by friction",
            100.0 * fine[1],
            AtMost(1.0),
        ),
        Measurement::new("order of that error", (coarse[1] / fine[1]).log2(), AtLeast(1.9)),
    ])
}

/// The stress is uniform, so each layer's shear goes as 1/μ.
fn couette_layers(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let case = runner.case("couette-layers")?;
    let (height, [water, air]) = (case.grid.upper[1], [0, 1].map(|k| case.fluids[k].viscosity));
    let stress = 1.0 / (height * (0.4 / water + 0.6 / air));
    let profile = column(&runner.final_state(&case)?, "u");
    let ([bottom, slow], [top, fast]) = (profile[0], profile[profile.len() - 1]);
    Ok(vec![
        Measurement::new("stress in the water, Pa", water * slow / bottom, Within(0.01))
            .exact(stress),
        Measurement::new(
            "stress in the air, Pa",
            air * (1.0 - fast) / (height - top),
            Within(0.01),
        )
        .exact(stress),
    ])
}

/// With v = u/u₁ and ε = u₂/u₁, the profile is x = L [ln(1 − v) − ε ln(v − ε)]/(1 − ε) plus a constant,
/// where L = 8γμ/(3 (γ + 1) ρ₁u₁). The total enthalpy is uniform.
fn becker_shock(runner: &mut Runner) -> Result<Vec<Measurement>> {
    const INFLOW: f64 = 2.0;
    const RATIO: f64 = 0.375;
    let case = runner.case("becker-shock")?;
    let (gamma, snapshot) = (case.fluids[0].eos.gamma(), runner.final_state(&case)?);
    let length = 8.0 * gamma * case.fluids[0].viscosity / (3.0 * (gamma + 1.0) * INFLOW);
    let position = |v: f64| length * ((1.0 - v).ln() - RATIO * (v - RATIO).ln()) / (1.0 - RATIO);
    let [u, temperature] =
        ["u", "temperature"].map(|name| snapshot.field(name).unwrap_or_default());

    let middle = 0.5 * (1.0 + RATIO);
    let crossing = u.windows(2).enumerate().find_map(|(i, pair)| {
        let share = (pair[0] - middle * INFLOW) / (pair[0] - pair[1]);
        (0.0..=1.0).contains(&share).then(|| case.grid.center(0, i) + share * case.grid.spacing(0))
    });
    let shift = position(middle) - crossing.unwrap_or(f64::NAN);
    let exact_speed = |i: usize| {
        let (x, mut bracket) = (case.grid.center(0, i) + shift, [RATIO, 1.0]);
        for _ in 0..50 {
            let v = 0.5 * (bracket[0] + bracket[1]);
            bracket[usize::from(position(v) < x)] = v;
        }
        INFLOW * bracket[0]
    };
    let cp = gamma * case.fluids[0].eos.cv().unwrap_or(f64::NAN);
    let exact_temperature = |u: f64| 1.0 / gamma + (INFLOW * INFLOW - u * u) / (2.0 * cp);
    let rise = exact_temperature(RATIO * INFLOW) - exact_temperature(INFLOW);
    let in_u = worst((0..u.len()).map(|i| u[i] - exact_speed(i))) / (INFLOW * (1.0 - RATIO));
    let in_temperature =
        worst((0..u.len()).map(|i| temperature[i] - exact_temperature(exact_speed(i)))) / rise;
    Ok(vec![
        Measurement::new("greatest error in u, % of its jump", 100.0 * in_u, AtMost(1.0)),
        Measurement::new("greatest error in T, % of its jump", 100.0 * in_temperature, AtMost(1.0)),
    ])
}

/// The kinetic energy falls as exp(−4νt).
fn taylor_green_vortex(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let case = runner.case("taylor-green-vortex")?;
    let mut simulation = runner.start(&case)?;
    let before = simulation.totals()?.kinetic_energy;
    runner.finish(&mut simulation)?;
    let rate = (before / simulation.totals()?.kinetic_energy).ln() / case.end;
    Ok(vec![
        Measurement::new("rate of decay of the kinetic energy", rate, Within(0.01))
            .exact(4.0 * case.fluids[0].viscosity),
    ])
}

/// On the paper's grid. The slowest transient at Re 1000 takes some 15 units of time to fall by e.
fn lid_driven_cavity(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let mut measurements = Vec::new();
    for (reynolds, end, [height, least]) in
        [(100.0, 15.0, [0.453, -0.2109]), (1000.0, 80.0, [0.172, -0.3829])]
    {
        let case = runner
            .case("lid-driven-cavity")?
            .with("fluids.0.viscosity", &(1.0 / reynolds).to_string())?;
        let case = case.with("time.end", &format!("{end}"))?;
        let profile = column(&runner.final_state(&case)?, "u");
        let (y, u) = trough(&profile.into_iter().map(Into::into).collect::<Vec<_>>());
        let run = format!("Re {reynolds}");
        measurements.push(
            Measurement::new("least u on the centre line", u, Within(0.03)).paper(least).of(&run),
        );
        measurements.push(Measurement::new("its height", y, Within(0.03)).paper(height).of(&run));
    }
    Ok(measurements)
}

/// A spectral code on 512³ finds a peak of 0.01286 at t = 8.97, and one of fifth order on this grid 0.0116.
fn taylor_green_3d(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let case = runner.case("taylor-green-3d")?;
    let energies = sampled(runner, &case, 100, |simulation| {
        let totals = simulation.totals()?;
        Ok(totals.kinetic_energy / totals.mass[0])
    })?;
    let (time, rate) = trough(&slopes(&energies, 5));
    Ok(vec![
        Measurement::new("greatest dissipation (converged: 0.01286)", -rate, Reported),
        Measurement::new("its time (converged: 8.97)", time, Reported),
    ])
}
