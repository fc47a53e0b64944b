//! The states beyond an outlet and a reservoir.
//!
//! Each is joined to the last cell by the one wave that runs into the domain. So the Riemann problem
//! at the side has no other, and gives the state itself unless the flow sweeps that wave out.
//!
//! ```text
//!   Δu = Δp/W      W² = (ρc)² + ρ G Δp
//! ```
//!
//! W is the mass flux through a shock, and G the fundamental derivative. It serves for rarefactions
//! too: its error there vanishes as the last cell comes to the side's state.

use twofluid_physics::fluid::{Eos, Fluid};
use twofluid_physics::point::{Observed, Phase, Point};

/// Keeps W² positive in a mixture, as a share of (ρc)².
const MIN_STIFFNESS: f64 = 0.01;

/// Below this Mach number, the flow from a reservoir costs it no pressure.
const MIN_MACH: f64 = 1e-6;
const ITERATIONS: usize = 8;

/// The first guess, and any later one, keep within these shares of the fall to a vacuum.
const MAX_FALL: [f64; 2] = [0.5, 0.99];

/// The last cell.
pub struct Inside<'a> {
    fluids: &'a [Fluid],
    point: Point,
    axis: usize,
    outward: f64,
    pub density: f64,
    impedance: f64,
    fundamental: f64,
}

/// A cell's state at another pressure. Only a Tait liquid's density changes with it.
pub fn at_pressure(cell: &Observed, fluids: &[Fluid], pressure: f64) -> Point {
    let phases = cell.phases.iter().map(|phase| Phase {
        alpha: phase.alpha,
        density: if phase.alpha > 0.0 { phase.mass.max(0.0) / phase.alpha } else { 0.0 },
        velocity: phase.velocity,
        pressure,
    });
    on_tait_law(Point(phases.collect()), fluids)
}

pub fn on_tait_law(mut point: Point, fluids: &[Fluid]) -> Point {
    for (phase, fluid) in point.0.iter_mut().zip(fluids).filter(|(phase, _)| phase.alpha > 0.0) {
        phase.density = fluid.eos.barotropic_density(phase.pressure).unwrap_or(phase.density);
    }
    point
}

impl<'a> Inside<'a> {
    /// `impedance` has the speed of sound that the model's Riemann solver uses.
    pub fn new(
        cell: &Observed,
        impedance: f64,
        fluids: &'a [Fluid],
        axis: usize,
        outward: f64,
    ) -> Self {
        let sum = |of: &dyn Fn(f64, f64, &Eos) -> f64| -> f64 {
            cell.phases
                .iter()
                .zip(fluids)
                .map(|(phase, fluid)| of(phase.alpha, phase.mass, &fluid.eos))
                .sum()
        };
        let fundamental = sum(&|alpha, _, eos| alpha * 0.5 * (eos.gamma() + 1.0))
            / (1.0 - sum(&|_, mass, eos| mass * eos.covolume()));
        let point = at_pressure(cell, fluids, cell.bulk_pressure());
        Self { fluids, point, axis, outward, density: cell.density(), impedance, fundamental }
    }

    fn pressure(&self) -> f64 {
        self.point.0[0].pressure
    }

    /// Out of the domain.
    fn speed(&self) -> f64 {
        self.outward * self.point.0[0].velocity[self.axis]
    }

    fn mass_flux(&self, jump: f64) -> f64 {
        let squared = self.impedance * self.impedance;
        (squared + self.density * self.fundamental * jump).max(MIN_STIFFNESS * squared).sqrt()
    }

    /// `None` for a supersonic flow that no shock of this pressure could run up.
    pub fn outlet(&self, pressure: f64) -> Option<Point> {
        let (speed, sound_speed) = (self.speed(), self.impedance / self.density);
        let mut jump = pressure - self.pressure();
        if speed < sound_speed {
            // The flow chokes.
            jump = jump.max(self.impedance * (speed - sound_speed) / self.fundamental);
        } else if self.mass_flux(jump) <= self.density * speed {
            return None;
        }
        let mut velocity = self.point.0[0].velocity;
        velocity[self.axis] -= self.outward * jump / self.mass_flux(jump);
        // Each fluid follows its own Hugoniot.
        let ratio = |k: usize| {
            let (eos, phase) = (self.fluids[k].eos, self.point.0[k]);
            let stiffness = eos.gamma() * (phase.pressure + eos.p_inf()).max(0.0)
                + 0.5 * (eos.gamma() + 1.0) * jump;
            1.0 - if stiffness > 0.0 {
                (1.0 - eos.covolume() * phase.density) * jump / stiffness
            } else {
                0.0
            }
        };
        Some(on_tait_law(self.point.strained(ratio, velocity, self.pressure() + jump), self.fluids))
    }

    /// The fluid expands from `rest` steadily and without loss, at most to the speed of sound. Fluid
    /// that flows into the reservoir meets its pressure.
    pub fn reservoir(&self, rest: &Point) -> Option<Point> {
        let (pressure, rest_density) = (rest.pressure(), rest.density());
        // The speed into the domain behind the wave, and its rise with the pressure.
        let wave = |fall: f64| {
            let jump = pressure - self.pressure() - fall;
            let flux = self.mass_flux(jump);
            [jump / flux - self.speed(), 0.5 * (1.0 + (self.impedance / flux).powi(2)) / flux]
        };
        let [drawn, compliance] = wave(0.0);
        if drawn <= 0.0 {
            return self.outlet(pressure);
        }
        let mut flow = Expansion { speed: drawn, ..Expansion::new(self.fluids, rest, 0.0) };
        if drawn > MIN_MACH * self.impedance / self.density {
            // Newton's method for the root of the fall in pressure, in which the speed is nearly linear.
            let present = rest.0.iter().zip(self.fluids).filter(|(phase, _)| phase.alpha > 0.0);
            let vacuum =
                present.map(|(_, fluid)| pressure + fluid.eos.p_inf()).fold(f64::MAX, f64::min);
            let (slope, [first, most]) =
                ((2.0 / rest_density).sqrt(), MAX_FALL.map(|share| (share * vacuum).sqrt()));
            let mut root = first
                .min(2.0 * drawn / (slope + (slope * slope + 4.0 * drawn * compliance).sqrt()));
            for _ in 0..ITERATIONS {
                flow = Expansion::new(self.fluids, rest, root * root);
                let ([drawn, compliance], gain) =
                    (wave(flow.fall), 1.0 / (flow.density * flow.speed));
                let to_wave = (drawn - flow.speed) / (gain + compliance);
                let to_sonic = (flow.sound_speed - flow.speed)
                    / (gain + (flow.fundamental - 1.0) / (flow.density * flow.sound_speed));
                let step = to_wave.min(to_sonic) / (2.0 * root);
                if step.abs() <= 1e-12 * root {
                    break;
                }
                root = (root + step).clamp(0.25 * root, most);
            }
        }
        let mut velocity = [0.0; 3];
        velocity[self.axis] = -self.outward * flow.speed;
        Some(on_tait_law(
            rest.strained(|k| flow.ratios[k], velocity, pressure - flow.fall),
            self.fluids,
        ))
    }
}

/// A reservoir's fluid after a fall in pressure, with each fluid on its own isentrope.
struct Expansion {
    fall: f64,
    /// By which each fluid's volume has grown.
    ratios: [f64; 2],
    density: f64,
    /// By Bernoulli's law.
    speed: f64,
    sound_speed: f64,
    fundamental: f64,
}

impl Expansion {
    fn new(fluids: &[Fluid], rest: &Point, fall: f64) -> Self {
        let (mut ratios, [mut volume, mut work, mut compliance, mut curvature]) =
            ([1.0; 2], [0.0; 4]);
        for (k, (phase, Fluid { eos, .. })) in
            rest.0.iter().zip(fluids).enumerate().filter(|(_, (phase, _))| phase.alpha > 0.0)
        {
            let (gamma, shifted, bound) =
                (eos.gamma(), phase.pressure + eos.p_inf(), eos.covolume() * phase.mass());
            let change = -fall / shifted;
            let growth = if fall > 0.0 { (-change.ln_1p() / gamma).exp_m1() } else { 0.0 };
            let (free, modulus) =
                ((phase.alpha - bound) * (1.0 + growth), gamma * (shifted - fall));
            ratios[k] = (bound + free) / phase.alpha;
            volume += bound + free;
            work += bound * fall
                - (phase.alpha - bound) * shifted * gamma / (gamma - 1.0)
                    * (change + growth + change * growth);
            compliance += free / modulus;
            curvature += 0.5 * (gamma + 1.0) * free / (modulus * modulus);
        }
        let density = rest.density() / volume;
        Self {
            fall,
            ratios,
            density,
            speed: (2.0 * work / rest.density()).sqrt(),
            sound_speed: (volume / (density * compliance)).sqrt(),
            fundamental: curvature * volume / (compliance * compliance),
        }
    }
}
