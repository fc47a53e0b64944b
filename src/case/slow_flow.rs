//! Whether a case is too slow to form strong shocks, and whether its scheme would then damp it.

use super::definition::Case;
use super::initial::Painting;
use super::lattice;
use super::samples::{PRESSURE, Samples};
use crate::grid::Grid;
use twofluid_physics::catalog::Stepper;
use twofluid_physics::fluid::Fluid;
use twofluid_physics::operators::medium::Walls;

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
        let speed =
            (0..3).map(|axis| 0.5 * samples.range_of(axis)).fold(wall_speed(&self.walls), f64::max);
        let width = (0..self.grid.dims).map(|axis| self.grid.upper[axis] - self.grid.lower[axis]);
        if speed * (self.end - self.start) < MIN_TRAVEL * width.fold(f64::MAX, f64::min) {
            return None;
        }
        // The densest fluid has the kinetic energy.
        let states = lattice::states(&self.painting, &self.grid);
        let phases = states.iter().flat_map(|point| point.0.iter().zip(&self.fluids));
        let (phase, fluid) = phases.max_by(|a, b| a.0.mass().total_cmp(&b.0.mass()))?;
        let sound_speed =
            (fluid.eos.bulk_modulus(phase.density, phase.pressure) / phase.density).sqrt();
        let is_sound =
            samples.range_of(PRESSURE) > MAX_ACOUSTIC_SHARE * phase.density * sound_speed * speed;
        let cure = match (self.scheme.method.takes_forces, is_hancock) {
            (false, _) => {
                "Use a model that takes `scheme.low_mach`, such as `kapila`, and set that to true"
            }
            (true, false) => "Set `scheme.low_mach` to true",
            (true, true) => "Set `scheme.stepper` to `rk3` and `scheme.low_mach` to true",
        };
        (speed < DAMPED_MACH * sound_speed && !is_sound).then(|| {
            format!("the flow starts at Mach {:.1e}, where this scheme damps vortices and shear layers. {cure}", speed / sound_speed)
        })
    }
}

fn size(velocity: [f64; 3]) -> f64 {
    velocity.into_iter().fold(0.0, f64::hypot)
}

fn wall_speed(walls: &Walls) -> f64 {
    walls.as_flattened().iter().flatten().map(|wall| size(wall.velocity)).fold(0.0, f64::max)
}

/// By the initial state and the walls' speeds.
pub fn is_slow(painting: &Painting, grid: &Grid, fluids: &[Fluid], walls: &Walls) -> bool {
    let mut speed = wall_speed(walls);
    let [mut sound_speed, mut modulus, mut low, mut high] =
        [f64::MAX, f64::MAX, f64::MAX, f64::MIN];
    for point in lattice::states(painting, grid) {
        for (phase, fluid) in point.0.iter().zip(fluids).filter(|(phase, _)| phase.alpha > 0.0) {
            let own = fluid.eos.bulk_modulus(phase.density, phase.pressure);
            (modulus, sound_speed) =
                (modulus.min(own), sound_speed.min((own / phase.density).sqrt()));
            (low, high, speed) = (
                low.min(phase.pressure),
                high.max(phase.pressure),
                speed.max(size(phase.velocity)),
            );
        }
    }
    speed < MAX_MACH * sound_speed && high - low < MAX_COMPRESSION * modulus
}
