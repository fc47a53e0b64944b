//! The 1D cases with two velocities whose solution is one Riemann problem.

use super::pieces::Pieces;
use super::tube::preserves;
use super::two_phase::TwoPhaseRiemann;
use crate::case::Case;
use crate::grid::Geometry;
use std::ops::RangeInclusive;
use twofluid_physics::point::TwoFluidPoint;

pub struct TwoPhaseTube {
    pub riemann: TwoPhaseRiemann,
    origin: f64,
    /// From the start until a boundary first affects the solution.
    times: RangeInclusive<f64>,
}

impl TwoPhaseTube {
    pub fn recognise(case: &Case) -> Option<Self> {
        let grid = &case.grid;
        if grid.dims != 1 || grid.geometry != Geometry::Cartesian {
            return None;
        }
        let Pieces { states, jumps } = Pieces::of(case, 2)?;
        let (&[left, right], &[origin]) = (&states[..], &jumps[..]) else { return None };
        let eos = [case.fluids.first()?.eos, case.fluids.last()?.eos];
        let riemann = TwoPhaseRiemann::solve(eos, left, right)?;

        let travel = |speed: f64| {
            (if speed < 0.0 { grid.lower[0] } else { grid.upper[0] } - origin).abs() / speed.abs()
        };
        let waves = riemann.waves.iter().flatten().filter(|wave| !wave.is_rounding());
        let speeds = waves.map(|wave| wave.head).chain([riemann.interface(), riemann.contact()]);
        let [low, high] = case.boundaries[0];
        let lasts = match preserves(low, &left) && preserves(high, &right) {
            true => speeds.map(travel).fold(f64::INFINITY, f64::min),
            false => 0.0,
        };
        Some(Self { riemann, origin, times: case.start..=case.start + lasts })
    }

    /// Whether the solution in an infinite tube is also the case's at this time.
    pub fn is_valid_at(&self, time: f64) -> bool {
        self.times.contains(&time)
    }

    /// Where the wave of this speed is.
    pub fn position(&self, speed: f64, time: f64) -> f64 {
        self.origin + speed * (time - self.times.start())
    }

    pub fn state(&self, x: f64, time: f64) -> TwoFluidPoint {
        self.riemann.sample((x - self.origin) / (time - self.times.start()).max(f64::MIN_POSITIVE))
    }
}
