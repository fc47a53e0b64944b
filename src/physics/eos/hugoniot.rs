//! The states that one shock can reach.
//!
//! A pressure jump Δp removes the fraction κΔp of a fluid's volume. With P = p + π ahead,
//!
//!   κ = 2 (1 − bρ) / (2γP + (γ + 1) Δp)     on the Hugoniot of a gas or stiffened liquid,
//!   κ = (1 − (1 + Δp/P)^(−1/γ)) / Δp        on the isentrope of a Tait liquid.
//!
//! Each fluid of a mixture follows its own curve, so that κ = Σ α κ. Mass and momentum then give
//! the shock's speed W and the jump in velocity:
//!
//!   ρW² = 1/κ,    Δu = κ Δp W,    M² = κ(0)/κ(Δp).

use super::law::Eos;
use crate::point::{Phase, Point};

/// The shocks that can run into a state whose fluids share one pressure and velocity.
pub struct Hugoniot<'a, P> {
    /// One for each fluid of the case, in order.
    pub eos: &'a [Eos],
    pub ahead: &'a Point<P>,
}

impl<P: AsRef<[Phase]> + AsMut<[Phase]> + Clone> Hugoniot<'_, P> {
    /// κ, the secant compressibility.
    pub fn compressibility(&self, dp: f64) -> f64 {
        let present =
            self.ahead.0.as_ref().iter().zip(self.eos).filter(|(phase, _)| phase.alpha > 0.0);
        present.map(|(phase, eos)| phase.alpha * fluid_compressibility(eos, phase, dp)).sum()
    }

    /// W, relative to the fluid ahead.
    pub fn speed(&self, dp: f64) -> f64 {
        (self.ahead.density() * self.compressibility(dp)).sqrt().recip()
    }

    /// Δu, in the direction that the shock travels.
    pub fn velocity_jump(&self, dp: f64) -> f64 {
        dp * (self.compressibility(dp) / self.ahead.density()).sqrt()
    }

    /// The state behind the shock to `pressure` that travels along the unit vector `direction`.
    pub fn behind(&self, pressure: f64, direction: [f64; 3]) -> Point<P> {
        let (dp, before) = (pressure - self.ahead.pressure(), self.ahead.velocity());
        let du = self.velocity_jump(dp);
        let velocity = std::array::from_fn(|axis| before[axis] + du * direction[axis]);
        let volume_ratio = |slot| {
            1.0 - dp * fluid_compressibility(&self.eos[slot], &self.ahead.0.as_ref()[slot], dp)
        };
        self.ahead.strained(volume_ratio, velocity, pressure)
    }
}

/// κ, in forms that do not cancel for weak shocks.
fn fluid_compressibility(eos: &Eos, ahead: &Phase, dp: f64) -> f64 {
    let (gamma, shifted) = (eos.gamma(), ahead.pressure + eos.p_inf());
    if matches!(eos, Eos::Tait { .. }) && dp > 0.0 {
        return -(-(dp / shifted).ln_1p() / gamma).exp_m1() / dp;
    }
    2.0 * (1.0 - eos.covolume() * ahead.density) / (2.0 * gamma * shifted + (gamma + 1.0) * dp)
}
