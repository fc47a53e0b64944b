//! The ghosts of a `nonreflecting` side, for a solver whose waves are faster than a mixture's sound.
//!
//! A side of zero gradient is silent only if the faces damp each sound wave by itself. Damping at
//! the frozen speed mixes the two, and the sudden end of the outgoing wave's slope then starts an
//! echo: 86% of a pulse, in water with 1% of air. So these ghosts carry that slope on.

use crate::catalog::Reconstruction;
use crate::eos::stiffened::Gases;
use crate::model::OpenGhost;
use crate::real::{Pair, Real, Vector};
use crate::reconstruction::limiter::Limiter;
use crate::reconstruction::mixture::Mixture;

/// Where the frozen modulus is within this factor of Wood's, zero gradient returns under 0.5%.
const ALIKE: f64 = 1.02;

/// A ghost changes neither fluid's volume by more than about this share, and so stays physical.
const MAX_STRAIN: f64 = 0.1;

/// `None` where the last cell itself will do.
pub fn with_outgoing_wave<const V: usize>(
    gases: &Gases,
    [last, before]: [Mixture<f64, V>; 2],
    ghost: OpenGhost,
) -> Option<Mixture<f64, V>> {
    let (alphas, stiffness) = (last.alphas(), Pair::<f64>::of(&gases.p_inf) + last.pressure);
    let moduli = Pair::of(&gases.gamma) * stiffness;
    let softest = stiffness[0].min(stiffness[1]);
    let compliance = (alphas / moduli).sum();
    if !(softest > 0.0 && alphas.dot(moduli) * compliance > ALIKE) {
        return None;
    }
    // Signed, so that a wave on its way out has p = Z u.
    let impedance = ghost.outward * (last.density() / compliance).sqrt();
    let [speed, speed_before] = [last, before].map(|cell| cell.velocity[ghost.axis]);
    let widened = 0.5 * impedance * speed * (1.0 - ghost.factor);
    let a = (last.pressure - before.pressure) - widened;
    let b = impedance * (speed - speed_before) + widened;
    // The two agree for a lone outgoing wave. Elsewhere the limiter keeps to the gentler.
    let [_, half] = Limiter::new(Reconstruction::Mc).offsets::<f64, _>(Vector([a]), Vector([b]));
    let slope = 2.0 * half[0];
    let most = MAX_STRAIN * softest;
    let [rise, push] = [slope + widened, slope - widened]
        .map(|change| (ghost.depth * change).clamped(-most, most));
    if rise == 0.0 && push == 0.0 {
        return None;
    }
    let volumes = alphas - alphas / moduli * rise;
    let mut velocity = last.velocity;
    velocity[ghost.axis] += push / impedance;
    Some(Mixture {
        velocity,
        mass: last.mass / volumes.sum(),
        pressure: last.pressure + rise,
        alpha: volumes[0] / volumes.sum(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ghost_keeps_each_fluid_on_its_isentrope() {
        use crate::fluid::{Eos, Fluid};
        let laws = [Eos::Ideal { gamma: 1.4, cv: None }, Eos::Stiffened { gamma: 4.4, p_inf: 6e8 }];
        let gases = Gases::new(&laws.map(|eos| Fluid { name: String::new(), eos }));
        let last = Mixture {
            velocity: Vector([0.0; 2]),
            mass: Vector([25.0, 500.0]),
            pressure: 1e5,
            alpha: 0.5,
        };
        let before = Mixture { velocity: Vector([-1e-3, 0.0]), pressure: 1e5 - 10.0, ..last };
        let place = OpenGhost { axis: 0, outward: 1.0, depth: 1.0, factor: 1.0 };
        let ghost = with_outgoing_wave(&gases, [last, before], place).unwrap();
        assert!(ghost.pressure > last.pressure && ghost.velocity[0] > 0.0);
        for k in 0..2 {
            let [denser, stiffer] = [
                (ghost.mass[k] / ghost.alphas()[k]) / (last.mass[k] / last.alphas()[k]),
                (ghost.pressure + gases.p_inf[k]) / (last.pressure + gases.p_inf[k]),
            ];
            assert!((stiffer.ln() / denser.ln() / gases.gamma[k] - 1.0).abs() < 1e-3, "{k}");
        }
    }
}
