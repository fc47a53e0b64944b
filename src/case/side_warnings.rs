//! Sides that cannot do what a case seems to ask of them.

use super::definition::Case;
use super::samples::{PRESSURE, Sample, Samples};
use crate::grid::{AXIS_NAMES, Boundary};
use twofluid_physics::fluid::Fluid;
use twofluid_physics::operators::medium::NoSlip;

/// A difference counts from this share of the range over the domain.
const NOTICEABLE: f64 = 0.05;

impl Case {
    pub(crate) fn side_warnings(&self) -> Vec<String> {
        let radial = self.grid.geometry.radial().map(|(axis, _)| axis);
        let samples = std::cell::LazyCell::new(|| Samples::new(self));
        let mut warnings = Vec::new();
        for (axis, is_high) in (0..self.grid.dims).flat_map(|axis| [(axis, false), (axis, true)]) {
            let side = format!(
                "the {} side of {}",
                ["lower", "upper"][usize::from(is_high)],
                AXIS_NAMES[axis]
            );
            let is_steady = || !samples.has_wave_along(axis, is_high);
            match self.boundaries[axis][usize::from(is_high)] {
                Boundary::Outflow
                    if is_high
                        && radial == Some(axis)
                        && is_steady()
                        && self.sound_reaches(&samples, axis) =>
                {
                    warnings.push(format!(
                        "boundaries: {side} is `outflow`, and waves reach it. Zero gradient on a radius forgets the \
                         far field, so the pressure there will drift. Use `nonreflecting`"
                    ));
                }
                Boundary::Nonreflecting
                    if self.physics.gravity[axis] == 0.0
                        && is_steady()
                        && self.has_slope(&samples, axis, is_high) =>
                {
                    warnings.push(format!(
                        "boundaries: the initial pressure still varies at {side}, which is `nonreflecting` and takes \
                         its own state for the far field. If that is not meant, move the side outwards"
                    ));
                }
                _ => {}
            }
            let wall = self.sides[2 * axis + usize::from(is_high)].wall();
            warnings.extend(wall.and_then(|wall| self.idle_wall(&side, wall)));
        }
        warnings
    }

    fn idle_wall(&self, side: &str, wall: NoSlip) -> Option<String> {
        let conducts = self.fluids.iter().any(Fluid::conducts);
        let sticks = self.fluids.iter().any(|fluid| fluid.viscosity > 0.0);
        let (effect, key) = match wall.temperature {
            Some(_) if !conducts => ("has a temperature, but no heat crosses it", "conductivity"),
            _ if !sticks && self.grid.dims > 1 => {
                ("is `no-slip`, but the flow slips along it", "viscosity")
            }
            _ => return None,
        };
        Some(format!(
            "boundaries: {side} {effect}, since no fluid has a `{key}`. Give the fluids one"
        ))
    }

    /// Whether the flow at the outer radius is subsonic, and sound gets there within the run.
    fn sound_reaches(&self, samples: &Samples, axis: usize) -> bool {
        let side = samples.layer(axis, true, 0);
        let Some((edge, point)) =
            side.first().and_then(|edge| Some((edge, self.state_at(edge.position)?)))
        else {
            return false;
        };
        let present = point.0.iter().zip(&self.fluids).filter(|(phase, _)| phase.alpha > 0.0);
        let compressibility: f64 = present
            .map(|(phase, fluid)| {
                phase.alpha / fluid.eos.bulk_modulus(phase.density, phase.pressure)
            })
            .sum();
        let sound_speed = (point.density() * compressibility).sqrt().recip();
        let ranges = [0, 1, 2, PRESSURE].map(|quantity| samples.range_of(quantity));
        let is_disturbed = |sample: &&Sample| {
            let differs = |n: usize| {
                ranges[n] > 0.0 && (sample.flow[n] - edge.flow[n]).abs() > NOTICEABLE * ranges[n]
            };
            (0..ranges.len()).any(differs) || (edge.flow[axis] != 0.0 && sample.flow[axis] != 0.0)
        };
        let reach = self.grid.upper[axis] - sound_speed * (self.end - self.start);
        edge.flow[axis].abs() < sound_speed
            && samples
                .domain
                .iter()
                .filter(is_disturbed)
                .any(|sample| sample.position[axis] > reach)
    }

    /// Whether the pressure changes at a side, and noticeably over the twentieth of the domain there.
    fn has_slope(&self, samples: &Samples, axis: usize, is_high: bool) -> bool {
        let [side, next, within] = [0, 1, self.grid.cells[axis].div_ceil(20)]
            .map(|depth| samples.layer(axis, is_high, depth));
        let least = NOTICEABLE * samples.range_of(PRESSURE);
        let step = |a: &Sample, b: &Sample| (a.flow[PRESSURE] - b.flow[PRESSURE]).abs();
        let mut lines = side.iter().zip(&next).zip(&within);
        least > 0.0
            && lines
                .any(|((side, next), within)| step(side, next) > 0.0 && step(side, within) > least)
    }
}
