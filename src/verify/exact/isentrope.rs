//! The states that one rarefaction can reach, each fluid keeping its own entropy.
//!
//! With P = p + π, a fluid's volume grows by the factor bρ₀ + (1 − bρ₀)(P₀/P)^(1/γ). If V(p) is
//! the volume of what began as a unit volume of the mixture, then
//!
//!   c² = −V² / (ρ₀ V′),    |du| = √(−V′/ρ₀) |dp|.
//!
//! The path is measured by its depth ln(P₀/P), for the fluid with the least π. The vacuum is then
//! infinitely deep, and du is smooth enough for Gauss's rule to sum it to rounding.

use twofluid_physics::fluid::Eos;
use twofluid_physics::point::TwoFluidPoint;

/// The depth taken for a vacuum. The density there is below 1e-18 ρ₀ for any γ up to 7.
pub const DEEPEST: f64 = 300.0;

/// The depth that one Gauss rule spans. The integrand is analytic within π/2 of the real axis.
const PANEL: f64 = 0.5;

/// The five-point Gauss-Legendre rule on [−1, 1]: nodes and weights.
const GAUSS: [(f64, f64); 5] = [
    (-0.906_179_845_938_664, 0.236_926_885_056_189_08),
    (-0.538_469_310_105_683_1, 0.478_628_670_499_366_47),
    (0.0, 128.0 / 225.0),
    (0.538_469_310_105_683_1, 0.478_628_670_499_366_47),
    (0.906_179_845_938_664, 0.236_926_885_056_189_08),
];

pub struct Isentrope {
    pub eos: [Eos; 2],
    pub start: TwoFluidPoint,
    /// The least π of the fluids present.
    pub p_inf: f64,
    /// The speed gained down to the top of each panel.
    gains: Vec<f64>,
}

impl Isentrope {
    pub fn new(eos: [Eos; 2], start: TwoFluidPoint) -> Self {
        let present = (0..2).filter(|&slot| start.0[slot].alpha > 0.0);
        let p_inf = present.map(|slot| eos[slot].p_inf()).fold(f64::INFINITY, f64::min);
        let mut path = Self { eos, start, p_inf, gains: vec![0.0] };
        let mut gain = 0.0;
        for panel in 0..(DEEPEST / PANEL) as usize {
            gain += path.gain_between(panel as f64 * PANEL, (panel + 1) as f64 * PANEL);
            path.gains.push(gain);
        }
        path
    }

    /// p + π at this depth.
    pub fn height(&self, depth: f64) -> f64 {
        (self.start.pressure() + self.p_inf) * (-depth).exp()
    }

    /// How much speed the fluid has gained, against the direction that the wave travels.
    pub fn gain(&self, depth: f64) -> f64 {
        let panel = ((depth / PANEL) as usize).min(self.gains.len() - 1);
        self.gains[panel] + self.gain_between(panel as f64 * PANEL, depth)
    }

    pub fn sound_speed(&self, depth: f64) -> f64 {
        let height = self.height(depth);
        let (volume, swelling) = self.volume(height);
        volume / swelling.sqrt() * (height / self.start.density()).sqrt()
    }

    /// The state at this depth of a wave that travels along x with the sign `direction`.
    pub fn state(&self, depth: f64, direction: f64) -> TwoFluidPoint {
        let (height, mut velocity) = (self.height(depth), self.start.velocity());
        velocity[0] -= direction * self.gain(depth);
        self.start.strained(|slot| self.fluid_volume(slot, height).0, velocity, height - self.p_inf)
    }

    fn gain_between(&self, from: f64, to: f64) -> f64 {
        let (middle, half) = (0.5 * (from + to), 0.5 * (to - from));
        let slope = |depth| {
            let height = self.height(depth);
            (height * self.volume(height).1 / self.start.density()).sqrt()
        };
        half * GAUSS.iter().map(|(node, weight)| weight * slope(middle + half * node)).sum::<f64>()
    }

    /// V, and its derivative by depth.
    fn volume(&self, height: f64) -> (f64, f64) {
        let present = (0..2).filter(|&slot| self.start.0[slot].alpha > 0.0);
        present.fold((0.0, 0.0), |sum, slot| {
            let (alpha, (volume, swelling)) =
                (self.start.0[slot].alpha, self.fluid_volume(slot, height));
            (sum.0 + alpha * volume, sum.1 + alpha * swelling)
        })
    }

    /// The factor that one fluid's volume has grown by, and its derivative by depth.
    fn fluid_volume(&self, slot: usize, height: f64) -> (f64, f64) {
        let (eos, phase) = (&self.eos[slot], &self.start.0[slot]);
        let own_height = height + (eos.p_inf() - self.p_inf);
        let rigid = eos.covolume() * phase.density;
        let growth = ((phase.pressure + eos.p_inf()) / own_height).powf(eos.gamma().recip());
        let free = (1.0 - rigid) * growth;
        (rigid + free, free / eos.gamma() * (height / own_height))
    }
}
