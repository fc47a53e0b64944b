//! The states that one shock can reach.
//!
//! A rise Δp in pressure takes the share κΔp of a fluid's volume. With P = p + π ahead,
//!
//!   κ = 2 (1 − bρ) / (2γP + (γ + 1) Δp)     on the Hugoniot of a gas or stiffened liquid,
//!   κ = (1 − (1 + Δp/P)^(−1/γ)) / Δp        on the isentrope that a Tait liquid keeps to.
//!
//! Each fluid of a mixture follows its own curve, so that κ = Σ α κ. Mass and momentum then give
//! the shock's speed W and the jump in velocity:
//!
//!   ρW² = 1/κ,    Δu = κ Δp W,    M² = κ(0)/κ(Δp).

use crate::fluid::Eos;
use crate::point::{Phase, Point};

/// The shocks that can run into a state whose fluids share one pressure and velocity.
pub struct Hugoniot<'a, P> {
    /// Of the fluids of the case, in order.
    pub eos: &'a [Eos],
    pub ahead: &'a Point<P>,
}

impl<P: AsRef<[Phase]> + AsMut<[Phase]> + Clone> Hugoniot<'_, P> {
    /// κ.
    pub fn compliance(&self, rise: f64) -> f64 {
        let present =
            self.ahead.0.as_ref().iter().zip(self.eos).filter(|(phase, _)| phase.alpha > 0.0);
        present.map(|(phase, eos)| phase.alpha * fluid_compliance(eos, phase, rise)).sum()
    }

    /// W, relative to the fluid ahead.
    pub fn speed(&self, rise: f64) -> f64 {
        (self.ahead.density() * self.compliance(rise)).sqrt().recip()
    }

    /// Δu, in the direction that the shock travels.
    pub fn push(&self, rise: f64) -> f64 {
        rise * (self.compliance(rise) / self.ahead.density()).sqrt()
    }

    /// The state behind the shock to `pressure` that travels along the unit vector `direction`.
    pub fn behind(&self, pressure: f64, direction: [f64; 3]) -> Point<P> {
        let (rise, before) = (pressure - self.ahead.pressure(), self.ahead.velocity());
        let push = self.push(rise);
        let velocity = std::array::from_fn(|axis| before[axis] + push * direction[axis]);
        let left = |slot| {
            1.0 - rise * fluid_compliance(&self.eos[slot], &self.ahead.0.as_ref()[slot], rise)
        };
        self.ahead.strained(left, velocity, pressure)
    }
}

/// κ, in forms that do not cancel for weak shocks.
fn fluid_compliance(eos: &Eos, ahead: &Phase, rise: f64) -> f64 {
    let (gamma, stiffness) = (eos.gamma(), ahead.pressure + eos.p_inf());
    if matches!(eos, Eos::Tait { .. }) && rise > 0.0 {
        return -(-(rise / stiffness).ln_1p() / gamma).exp_m1() / rise;
    }
    2.0 * (1.0 - eos.covolume() * ahead.density) / (2.0 * gamma * stiffness + (gamma + 1.0) * rise)
}
