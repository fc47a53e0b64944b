//! The fronts of Shyue's collapsing cavity, as his Fig. 6 has them. Times are from the shock's impact.

use super::fronts::{Front, Outermost, Row, Track, slope};
use super::runner::{Runner, coarsened};
use crate::case::Case;
use crate::error::{Error, Result};
use crate::simulation::Simulation;
use twofluid_physics::point::Observed;

/// Pressure in GPa, particle and jet velocity in km/s, and collapse time in µs.
pub const TABLE_1: [[f64; 4]; 8] = [
    [0.5, 0.256, 1.309, 6.091],
    [1.0, 0.435, 1.817, 4.119],
    [1.5, 0.582, 2.191, 3.290],
    [2.0, 0.711, 2.572, 2.787],
    [2.5, 0.826, 2.729, 2.487],
    [3.0, 0.933, 3.064, 2.258],
    [3.5, 1.032, 3.350, 2.072],
    [4.0, 1.125, 3.625, 1.952],
];

/// Where the shock starts, and the cavity's two walls on the axis.
pub const SHOCK: f64 = 1e-3;
const WALLS: [f64; 2] = [3e-3, 9e-3];

/// Shyue tells the jet from the rest of the wall after 1.5 µs, of the 2.787 µs that it takes.
pub const JET_FORMS: f64 = 1.5 / 2.787;

/// Summing the air's volume costs as much as a step.
const STEPS_BETWEEN_VOLUMES: u64 = 4;

/// A row of Table 1, on half of Shyue's cells along each axis.
pub fn case_of_row(runner: &Runner, [pressure, _, _, time]: [f64; 4]) -> Result<Case> {
    coarsened(&runner.case("cavity-collapse")?, 2)?
        .with("regions.1.shock.pressure", &format!("{pressure}e9"))?
        .with("time.end", &format!("{}e-6", 1.3 * time))
}

pub struct Cavity {
    pub impact: f64,
    pub incident: Track,
    pub refracted: Track,
    /// The upstream wall on the axis, which becomes the jet.
    pub tip: Track,
    /// The upstream wall 1.2 mm from the axis.
    pub shoulder: Track,
    pub far_wall: Track,
    /// Times, and the air's volume over that at the start.
    pub volumes: Vec<(f64, f64)>,
    initial_volume: f64,
    /// Times, and the pressure in the water beside the far wall over Shyue's threshold for a shock.
    pressures: Vec<(f64, f64)>,
    threshold: f64,
}

impl Cavity {
    pub fn new(simulation: &mut Simulation) -> Result<Self> {
        let initial_volume = simulation.totals()?.volume[1];
        let case = simulation.case();
        let water_at = |x| {
            case.state_at([x, 0.0, 0.0])
                .ok_or_else(|| Error::Run("the cavity's case has changed".into()))
        };
        let (behind, ahead) = (water_at(0.5 * SHOCK)?, water_at(1.5 * SHOCK)?);
        let shock_speed = behind.velocity()[0] / (1.0 - ahead.density() / behind.density());
        let impact = case.start + (WALLS[0] - SHOCK) / shock_speed;
        let threshold = ahead.pressure() + 0.1 * (behind.pressure() - ahead.pressure());

        let track = |row, quantity, level, outermost| {
            Track::new(Front { row, quantity, level, outermost }, impact..=case.end)
        };
        let wall = |row, outermost| track(row, |cell| cell.phases[0].alpha, 0.5, outermost);
        let in_air = |cell: &Observed| cell.bulk_pressure() * f64::from(cell.phases[0].alpha < 0.5);
        Ok(Self {
            impact,
            incident: track(Row::Top, Observed::bulk_pressure, threshold, Outermost::Rightmost),
            refracted: track(Row::Bottom, in_air, 2.0 * ahead.pressure(), Outermost::Rightmost),
            tip: wall(Row::Bottom, Outermost::Leftmost),
            shoulder: wall(Row::At(1.2e-3), Outermost::Leftmost),
            far_wall: wall(Row::Bottom, Outermost::Rightmost),
            volumes: Vec::new(),
            initial_volume,
            pressures: Vec::new(),
            threshold,
        })
    }

    /// After a step.
    pub fn record(&mut self, simulation: &mut Simulation) -> Result<()> {
        let Self { incident, refracted, tip, shoulder, far_wall, .. } = self;
        for track in [incident, refracted, tip, shoulder, far_wall] {
            track.record(simulation)?;
        }
        let (time, grid) = (simulation.time() - self.impact, simulation.case().grid);
        let cell = (WALLS[1] / grid.spacing(0)).round() as usize;
        self.pressures
            .push((time, simulation.observe(&[cell])?[0].bulk_pressure() / self.threshold));
        if simulation.steps().is_multiple_of(STEPS_BETWEEN_VOLUMES) {
            self.volumes.push((time, simulation.totals()?.volume[1] / self.initial_volume));
        }
        Ok(())
    }

    /// Runs until the jet has struck, and a tenth of the air's volume is left.
    pub fn collapsed(runner: &mut Runner, case: &Case) -> Result<Self> {
        let mut simulation = runner.start(case)?;
        let mut cavity = Self::new(&mut simulation)?;
        while simulation.time() < case.end && cavity.time_at_volume(0.1).is_nan() {
            runner.watcher.advance(&mut simulation, case.end, 1)?;
            cavity.record(&mut simulation)?;
        }
        Ok(cavity)
    }

    /// When the jet's tip reaches the far wall, which is still at rest. After that the two move on
    /// together with a film of air between them. If the film is too thin for the grid, the tip
    /// vanishes a little earlier, and keeps its speed over the last gap.
    pub fn collapse_time(&self) -> f64 {
        let points = self.approach();
        let arrival = |&(time, tip): &(f64, f64)| time + (WALLS[1] - tip) / self.jet_speed();
        points.last().map_or(f64::NAN, arrival) - self.impact
    }

    /// The tip's track up to the far wall.
    fn approach(&self) -> &[(f64, f64)] {
        before(self.tip.points(), WALLS[1])
    }

    /// When the pressure at the far wall passes Shyue's threshold for a shock.
    pub fn time_of_rise(&self) -> f64 {
        crossing(&self.pressures, 1.0)
    }

    pub fn jet_speed(&self) -> f64 {
        let points = self.approach();
        let last = points.last().map_or(f64::NAN, |point| point.0 - self.impact);
        slope(&points[points.partition_point(|point| point.0 - self.impact < JET_FORMS * last)..])
    }

    /// The refracted shock's track until it can no longer be told from the smeared far wall.
    pub fn refracted_track(&self) -> &[(f64, f64)] {
        before(self.refracted.points(), WALLS[1] - 0.05 * (WALLS[1] - WALLS[0]))
    }

    /// Its speed, and when it reaches the far wall at that speed.
    pub fn refracted_shock(&self) -> (f64, f64) {
        let speed = slope(self.refracted_track());
        let arrival = |&(time, position): &(f64, f64)| time + (WALLS[1] - position) / speed;
        (speed, self.refracted_track().last().map_or(f64::NAN, arrival) - self.impact)
    }

    pub fn time_at_volume(&self, share: f64) -> f64 {
        crossing(&self.volumes, share)
    }
}

/// A track until it first reaches `position`.
fn before(points: &[(f64, f64)], position: f64) -> &[(f64, f64)] {
    &points[..points.iter().position(|point| point.1 >= position).unwrap_or(points.len())]
}

/// The time at which a value first crosses `level`, or NaN.
fn crossing(points: &[(f64, f64)], level: f64) -> f64 {
    let found = points.windows(2).find(|two| (two[0].1 < level) != (two[1].1 < level));
    found.map_or(f64::NAN, |two| {
        two[0].0 + (two[1].0 - two[0].0) * (level - two[0].1) / (two[1].1 - two[0].1)
    })
}
