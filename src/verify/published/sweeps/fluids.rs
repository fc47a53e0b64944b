//! Random fluids under each equation of state, in SI units.

use serde_json::{Value, json};
use twofluid_physics::eos::law::{Jwl, UsUp};
use twofluid_physics::fluid::Eos;
use twofluid_physics::random::Random;

pub const AMBIENT: f64 = 1e5;

pub struct RandomFluid {
    eos: Eos,
    /// At the ambient pressure.
    density: f64,
}

impl RandomFluid {
    /// By `law`: an ideal gas, a Noble-Abel gas, a stiffened liquid or a Tait liquid.
    pub fn new(random: &mut Random, law: u64) -> Self {
        let is_gas = law % 4 < 2;
        let density =
            if is_gas { random.magnitude(0.1, 100.0) } else { random.between(700.0, 1400.0) };
        let eos = match law % 4 {
            0 => Eos::Ideal { gamma: random.between(1.1, 1.67), cv: None },
            1 => Eos::NobleAbel {
                gamma: random.between(1.1, 1.67),
                covolume: random.magnitude(1e-3, 0.3) / density,
                cv: None,
            },
            2 => Eos::Stiffened {
                gamma: random.between(2.5, 6.1),
                p_inf: random.magnitude(3e8, 2e9),
                cv: None,
            },
            _ => Eos::Tait {
                gamma: random.between(5.0, 7.5),
                b: random.magnitude(1e8, 5e8),
                reference_density: density,
                reference_pressure: AMBIENT,
            },
        };
        Self { eos, density }
    }

    /// By `law`: a NASG liquid, the products of a detonation, or a metal.
    pub fn real(random: &mut Random, law: u64) -> Self {
        let (eos, density) = match law % 3 {
            0 => {
                let density = random.between(600.0, 1400.0);
                let (gamma, p_inf) = (random.between(1.05, 1.5), random.magnitude(1e8, 1e9));
                let covolume = random.between(0.5, 0.75) / density;
                (Eos::Nasg { gamma, p_inf, covolume, cv: None }, density)
            }
            1 => {
                let law = Jwl {
                    a: random.between(3e11, 9e11),
                    b: random.between(3e9, 2e10),
                    r1: random.between(4.1, 4.9),
                    r2: random.between(0.9, 1.5),
                    omega: random.between(0.25, 0.4),
                    reference_density: random.between(1500.0, 1900.0),
                };
                (Eos::Jwl(law), law.reference_density)
            }
            _ => {
                let law = UsUp {
                    reference_density: random.magnitude(1700.0, 19000.0),
                    sound_speed: random.between(2000.0, 5500.0),
                    slope: random.between(1.2, 1.6),
                    gruneisen: random.between(1.4, 2.4),
                };
                (Eos::MieGruneisen(law), law.reference_density)
            }
        };
        Self { eos, density }
    }

    /// By `law`, of all seven.
    pub fn any(random: &mut Random, law: u64) -> Self {
        match law % 7 {
            law @ 0..4 => Self::new(random, law),
            law => Self::real(random, law),
        }
    }

    /// The seed's four lowest bits choose the two laws.
    pub fn pair(random: &mut Random, seed: u64) -> [Self; 2] {
        [seed, seed >> 2].map(|law| Self::new(random, law))
    }

    /// Its entry in a case's `fluids`.
    pub fn entry(&self, name: &str) -> Value {
        let mut entry = json!({"name": name, "eos": self.eos.name()});
        self.eos.constants().into_iter().for_each(|(key, value)| entry[key] = json!(value));
        entry
    }

    /// At another temperature, if its law has one.
    pub fn varied_density(&self, random: &mut Random, pressure: f64) -> f64 {
        let factor = match self.eos {
            Eos::Tait { .. } => 1.0,
            _ if self.is_gas() => random.magnitude(0.3, 2.0),
            _ => random.between(0.85, 1.15),
        };
        self.density(pressure) * factor
    }

    pub fn law(&self) -> &'static str {
        self.eos.name()
    }

    pub fn is_gas(&self) -> bool {
        self.eos.p_inf() == 0.0
    }

    /// A Tait liquid's follows from the pressure. Products of a detonation have expanded until their
    /// reference pressure is at most half of it.
    pub fn density(&self, pressure: f64) -> f64 {
        let Eos::Jwl(Jwl { a, b, r1, r2, .. }) = self.eos else {
            return self.eos.barotropic_density(pressure).unwrap_or(self.density);
        };
        let volume = |amplitude: f64, rate: f64| (4.0 * amplitude / pressure).ln() / rate;
        self.density / volume(a, r1).max(volume(b, r2))
    }

    pub fn bulk_modulus(&self, pressure: f64) -> f64 {
        self.eos.bulk_modulus(self.density(pressure), pressure)
    }

    pub fn sound_speed(&self, pressure: f64) -> f64 {
        (self.bulk_modulus(pressure) / self.density(pressure)).sqrt()
    }
}
