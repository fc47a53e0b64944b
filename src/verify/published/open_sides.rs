//! Inlets and outlets, against closed forms.

use super::fronts::{Front, Outermost, Row, slope};
use super::measurement::Measurement;
use super::measurement::Rule::{AtMost, Within};
use super::runner::Runner;
use super::series::{frequency, sampled, zeros};
use super::study::{Paper, Study};
use crate::error::Result;
use crate::verify::keller_miksis::Bubble;
use std::f64::consts::{PI, TAU};
use twofluid_physics::point::Observed;

pub const PAPER: Paper = Paper {
    name: "open-sides",
    citation: "a closed form",
    studies: &[
        Study { name: "nozzle", place: "quasi-1D theory", run: nozzle },
        Study {
            name: "driven-bubble",
            place: "Minnaert (1933), and Keller and Miksis (1980)",
            run: driven_bubble,
        },
        Study { name: "liquid-jet", place: "conservation and Bernoulli's law", run: liquid_jet },
    ],
};

/// Of a function that falls through zero within a range.
fn root(function: impl Fn(f64) -> f64, mut range: [f64; 2]) -> f64 {
    for _ in 0..60 {
        let middle = 0.5 * (range[0] + range[1]);
        range[usize::from(function(middle) < 0.0)] = middle;
    }
    range[0]
}

/// Where the shock stands for γ = 1.4, an exit of twice the throat's area, and 0.75 of the pressure.
fn quasi_1d_shock() -> f64 {
    let heat = |mach: f64| 1.0 + 0.2 * mach * mach;
    let area = |mach: f64| (heat(mach) / 1.2).powi(3) / mach;
    let exit = root(|mach| area(mach) * heat(mach).powf(-3.5) - 2.0 * 0.75, [0.01, 1.0]);
    let recovery = |mach: f64| {
        (1.2 * mach * mach / heat(mach)).powf(3.5) * (6.0 / (7.0 * mach * mach - 1.0)).powf(2.5)
    };
    let ahead = root(|mach| recovery(mach) - 0.75 * heat(exit).powf(3.5), [1.0, 3.0]);
    0.3 - 0.3 * (2.0 * area(ahead) - 3.0).acos() / TAU
}

fn nozzle(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let case = runner.case("nozzle")?;
    let (grid, mut simulation) = (case.grid, runner.start(&case)?);
    runner.finish(&mut simulation)?;
    let snapshot = simulation.snapshot()?;
    let [density, u] = ["density", "u"].map(|name| snapshot.field(name).unwrap_or_default());
    let flow = |i: usize| {
        (0..grid.cells[1])
            .map(|j| grid.number([i, j, 0]))
            .map(|n| density[n] * u[n] * grid.spacing(1))
            .sum()
    };
    let choked = 0.005 * 1e5 * (1.4 / (287.0 * 300.0_f64)).sqrt() / 1.2_f64.powi(3);
    let front = Front {
        row: Row::Bottom,
        quantity: Observed::bulk_pressure,
        level: 0.4e5,
        outermost: Outermost::Rightmost,
    };
    let shock = front.locate(&grid, &Row::Bottom.observe(&mut simulation)?).unwrap_or(f64::NAN);
    Ok(vec![
        Measurement::new("mass flow at the inlet, kg/(m s)", flow(0), Within(0.02)).exact(choked),
        Measurement::new("mass flow at the exit, kg/(m s)", flow(grid.cells[0] - 1), Within(0.02))
            .exact(choked),
        Measurement::new("position of the shock, m", shock, Within(0.02)).exact(quasi_1d_shock()),
    ])
}

/// Both theories are for water without end. The side, at L = 60 R, raises the frequency by
/// kR cot(kL)/2 = 0.6%.
fn driven_bubble(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let case = runner.case("driven-bubble")?;
    let radii = sampled(runner, &case, 500, |simulation| {
        Ok((0.75 * simulation.totals()?.volume[1] / PI).cbrt())
    })?;
    let bubble = Bubble {
        radius: 1e-3,
        gas_pressure: 1e5,
        gamma: 1.4,
        density: 1e3,
        sound_speed: (4.4 * 5.001e5_f64).sqrt(),
    };
    // The far pressure is that at the centre with no bubble: d'Alembert's solution, with each echo.
    let (delay, pitch) = (case.grid.face(0, case.grid.cells[0]) / bubble.sound_speed, TAU * 2000.0);
    let tone = |time: f64| {
        let sent = (0..).map(|echo| time - f64::from(2 * echo + 1) * delay);
        let sent = sent.take_while(|&sent| sent > 0.0).filter(|&sent| sent < 1.5e-3);
        1e5 - 2e4 * 2.0 * delay * pitch * sent.map(|sent| (pitch * sent).cos()).sum::<f64>()
    };
    let theory = bubble.radii(tone, 0.0, case.end / 50_000.0).step_by(100);
    let (driven, free) = radii.split_at(301);
    let error = driven
        .iter()
        .zip(theory)
        .map(|((_, ours), theirs)| (ours / theirs - 1.0).abs())
        .fold(0.0, f64::max);
    let mean = free.iter().map(|(_, radius)| radius).sum::<f64>() / free.len() as f64;
    let mut zeros =
        zeros(&free.iter().map(|(time, radius)| (*time, radius - mean)).collect::<Vec<_>>());
    zeros.truncate(zeros.len().saturating_sub(1) | 1);
    Ok(vec![
        Measurement::new("frequency after the tone, Hz", frequency(&zeros), Within(0.02))
            .exact((3.0 * 1.4e5 / 1e3_f64).sqrt() / (TAU * 1e-3)),
        Measurement::new("radius during the tone: greatest error, %", 100.0 * error, AtMost(3.0)),
    ])
}

/// The head moves so that water and air have one stagnation pressure on it.
fn liquid_jet(runner: &mut Runner) -> Result<Vec<Measurement>> {
    let case = runner.case("liquid-jet")?;
    let front = Front {
        row: Row::Bottom,
        quantity: |cell| cell.phases[1].alpha,
        level: 0.5,
        outermost: Outermost::Rightmost,
    };
    let samples = sampled(runner, &case, 30, |simulation| {
        let head = front.locate(&case.grid, &Row::Bottom.observe(simulation)?);
        Ok((head.unwrap_or(f64::NAN), simulation.totals()?.mass[1]))
    })?;
    let heads: Vec<_> = samples[20..].iter().map(|&(time, (head, _))| (time, head)).collect();
    Ok(vec![
        Measurement::new("mass of water, g", 1e3 * samples[30].1.1, Within(0.01))
            .exact(1e6 * 300.0 * PI * 1e-6 * case.end),
        Measurement::new("speed of the head, m/s", slope(&heads), Within(0.05))
            .exact(300.0 / (1.0 + 0.024_f64.sqrt())),
    ])
}
