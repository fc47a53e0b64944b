//! Whether a case is too slow to form strong shocks, and whether its scheme would then damp it.

use super::definition::Case;
use super::feeds::Feeds;
use super::initial::Painting;
use super::lattice;
use super::samples::{PRESSURE, Samples, range};
use super::sides::Side;
use super::vector::length;
use crate::grid::Grid;
use twofluid_physics::catalog::Stepper;
use twofluid_physics::fluid::Fluid;

const MAX_MACH: f64 = 0.3;

/// The range of the pressure, over the least ρc².
const MAX_COMPRESSION: f64 = 0.1;

/// Below this Mach number, an upwind scheme damps a vortex of 16 cells in radius by a tenth or more in a turn.
const DAMPED_MACH: f64 = 0.05;

/// A flow is no sound wave if its pressure varies by less than this share of ρcu.
const MAX_ACOUSTIC_SHARE: f64 = 0.1;

/// A run in which the flow moves by less than this share of the domain leaves it little time to decay.
const MIN_TRAVEL: f64 = 0.1;

impl Case {
    /// For a slow flow that is not uniform and is no sound wave, under a scheme that damps it.
    pub(super) fn damping_warning(&self) -> Option<String> {
        let is_hancock = self.scheme.stepper == Some(Stepper::Hancock);
        if self.grid.dims == 1 || (self.scheme.low_mach && !is_hancock) {
            return None;
        }
        let samples = Samples::new(self);
        let mut speed =
            (0..3).map(|axis| 0.5 * samples.range_of(axis)).fold(self.feeds.wall_speed, f64::max);
        // A uniform stream is sheared by a body, and a steady jet by its rim.
        let is_sheared = self.bodies.is_some() || self.sides.iter().any(Side::has_patches);
        if is_sheared {
            let initial =
                samples.domain.iter().map(|sample| [0, 1, 2].map(|axis| sample.flow[axis]));
            let fed = self.feeds.states.iter().map(|point| point.velocity());
            speed = initial.chain(fed).map(length).fold(speed, f64::max);
        }
        // The densest fluid has the kinetic energy.
        let states = self.initial_and_fed_states();
        let phases = states.iter().flat_map(|point| point.0.iter().zip(&self.fluids));
        let (phase, fluid) = phases.max_by(|a, b| a.0.mass().total_cmp(&b.0.mass()))?;
        let sound_speed =
            (fluid.eos.bulk_modulus(phase.density, phase.pressure) / phase.density).sqrt();
        let pressures = samples
            .domain
            .iter()
            .map(|sample| sample.flow[PRESSURE])
            .chain(self.feeds.pressures.iter().copied());
        let drop = range(pressures.chain(self.feeds.states.iter().map(|point| point.pressure())));
        // A flow from rest reaches Bernoulli's speed, through an opening or as a surface falls.
        let falls = self.physics.gravity != [0.0; 3] && self.fluids.len() > 1;
        if falls || (is_sheared && self.sides.iter().any(Side::holds_pressure)) {
            speed = speed.max((2.0 * drop / phase.density).sqrt());
        }
        let width = (0..self.grid.dims).map(|axis| self.grid.upper[axis] - self.grid.lower[axis]);
        if speed * (self.end - self.start) < MIN_TRAVEL * width.fold(f64::MAX, f64::min) {
            return None;
        }
        let is_sound = drop > MAX_ACOUSTIC_SHARE * phase.density * sound_speed * speed;
        let cure = match (self.scheme.method.takes_forces, is_hancock) {
            (false, _) => {
                "Use a model that takes `scheme.low_mach`, such as `kapila`, and set that to true"
            }
            (true, false) => "Set `scheme.low_mach` to true",
            (true, true) => "Set `scheme.stepper` to `rk3` and `scheme.low_mach` to true",
        };
        (speed < DAMPED_MACH * sound_speed && !is_sound).then(|| {
            format!("the flow is at about Mach {:.1e}, where this scheme damps vortices and shear layers. {cure}", speed / sound_speed)
        })
    }
}

/// By the initial state and what the sides bring in.
pub fn is_slow(painting: &Painting, grid: &Grid, fluids: &[Fluid], feeds: &Feeds) -> bool {
    let mut speed = feeds.wall_speed;
    let [mut sound_speed, mut modulus, mut low, mut high] =
        [f64::MAX, f64::MAX, f64::MAX, f64::MIN];
    for point in lattice::states(painting, grid).iter().chain(&feeds.states) {
        for (phase, fluid) in point.0.iter().zip(fluids).filter(|(phase, _)| phase.alpha > 0.0) {
            let own = fluid.eos.bulk_modulus(phase.density, phase.pressure);
            (modulus, sound_speed) =
                (modulus.min(own), sound_speed.min((own / phase.density).sqrt()));
            (low, high, speed) = (
                low.min(phase.pressure),
                high.max(phase.pressure),
                speed.max(length(phase.velocity)),
            );
        }
    }
    feeds
        .pressures
        .iter()
        .for_each(|&pressure| (low, high) = (low.min(pressure), high.max(pressure)));
    speed < MAX_MACH * sound_speed && high - low < MAX_COMPRESSION * modulus
}
