//! The wave speeds of Haas and Sturtevant's two cylinders, beside Kreeft and Koren's Tables 5 and 6.

use super::fronts::{Front, Outermost, Row, Track};
use super::measurement::Measurement;
use super::measurement::Rule::Within;
use super::runner::Runner;
use crate::error::Result;
use crate::simulation::Simulation;
use twofluid_physics::point::Observed;

/// A case's units of length and time, in metres and seconds.
#[derive(Clone, Copy)]
pub struct Units {
    pub length: f64,
    pub time: f64,
}

pub const SI: Units = Units { length: 1.0, time: 1.0 };

pub struct Bubble {
    pub case: &'static str,
    /// Of the incident shock, the refracted shock and the upstream interface.
    speeds: [Speed; 3],
}

struct Speed {
    /// In microseconds from the impact.
    window: [f64; 2],
    paper: f64,
    experiment: f64,
}

pub const R22: Bubble = Bubble {
    case: "r22-bubble",
    speeds: [
        Speed { window: [0.0, 60.0], paper: 419.0, experiment: 415.0 },
        Speed { window: [10.0, 100.0], paper: 241.0, experiment: 240.0 },
        Speed { window: [0.0, 100.0], paper: 75.0, experiment: 73.0 },
    ],
};

pub const HELIUM: Bubble = Bubble {
    case: "helium-bubble",
    speeds: [
        Speed { window: [0.0, 60.0], paper: 419.0, experiment: 410.0 },
        Speed { window: [5.0, 45.0], paper: 956.0, experiment: 900.0 },
        Speed { window: [10.0, 52.0], paper: 176.0, experiment: 170.0 },
    ],
};

/// The name and the tolerance of each speed.
const SPEEDS: [(&str, f64); 3] =
    [("incident shock", 0.01), ("refracted shock", 0.025), ("upstream interface", 0.05)];

/// The shock comes from the right, and the bottom row lies along the bubble's axis.
fn fronts(ambient_pressure: f64) -> [Front; 3] {
    let shock = |row, ratio: f64| Front {
        row,
        quantity: Observed::bulk_pressure,
        level: ratio * ambient_pressure,
        outermost: Outermost::Leftmost,
    };
    let interface = Front {
        row: Row::Bottom,
        quantity: |cell| cell.phases[0].alpha,
        level: 0.5,
        outermost: Outermost::Rightmost,
    };
    [shock(Row::Top, 1.28), shock(Row::Bottom, 1.12), interface]
}

impl Bubble {
    /// Steps a simulation from its start to the end of the last window.
    pub fn speeds(
        &self,
        runner: &mut Runner,
        simulation: &mut Simulation,
        units: Units,
    ) -> Result<Vec<Measurement>> {
        let ambient = Row::Top.observe(simulation)?[0].bulk_pressure();
        let windows =
            self.speeds.each_ref().map(|speed| speed.window.map(|time| 1e-6 * time / units.time));
        let tracks = fronts(ambient).into_iter().zip(windows);
        let mut tracks: Vec<_> =
            tracks.map(|(front, [from, to])| Track::new(front, from..=to)).collect();
        let last = windows.iter().map(|window| window[1]).fold(0.0, f64::max);
        runner.follow(simulation, last, |simulation| {
            tracks.iter_mut().try_for_each(|track| track.record(simulation))
        })?;
        let speeds = self.speeds.iter().zip(SPEEDS).zip(&tracks);
        let measurements =
            speeds.map(|((Speed { window: [from, to], paper, .. }, (name, tolerance)), track)| {
                let what = format!("{name}, {from} to {to} µs, m/s");
                Measurement::new(
                    what,
                    -track.velocity() * units.length / units.time,
                    Within(tolerance),
                )
                .paper(*paper)
            });
        Ok(measurements.collect())
    }

    /// The same speeds under the same tolerances, against the measured ones.
    pub fn beside_experiment(&self, speeds: &[Measurement]) -> Vec<Measurement> {
        let pairs = speeds.iter().zip(&self.speeds);
        pairs.map(|(ours, speed)| ours.clone().experiment(speed.experiment)).collect()
    }
}
