//! Every law in the one form that the multimaterial kernels take: linear in α and αρ.
//!
//! With ρe = G(ρ) p + H(ρ), the tangents of G and H at a fluid's density give
//!
//! ```text
//!   αρe = (g₀ α + g₁ αρ) p + (h₀ α + h₁ αρ)        G ρc² = (g₀ + 1) p + h₀
//! ```
//!
//! For a Noble-Abel stiffened gas, and so for an ideal and a stiffened one, the four coefficients are
//! constant. Beyond its range of densities, a law goes on along its last tangent. That keeps a trace
//! harmless, whose density is mostly noise.
//!
//! A cell stores αρe less the constant parts of h₀ α and h₁ αρ, so that f32 resolves its pressure.

use super::law::{Eos, Jwl, UsUp};
use crate::real::Real;
use crate::shader::Constant;

/// A range ends at this share of a density at which the law has a pole.
const NASG_MARGIN: f64 = 0.999;
const US_UP_MARGIN: f64 = 0.9;

/// JWL has no pole. Below the first ρ/ρ₀ it is an ideal gas to rounding.
const JWL_RANGE: [f64; 2] = [1e-3, 100.0];

/// A law's constants, as the kernels need them.
#[derive(Debug, Clone, Copy)]
pub struct Law {
    pub eos: Eos,
    /// g₀ and g₁.
    pub slope: [f64; 2],
    /// The constant parts of h₀ and h₁, which a cell does not store.
    pub offset: [f64; 2],
    /// Those of [`Eos::gamma`] and [`Eos::p_inf`].
    pub gamma: f64,
    pub p_inf: f64,
    /// The least G.
    min_capacity: f64,
    /// g₀ + 1, and its inverse.
    pub enthalpy_factor: f64,
    pub inverse_enthalpy_factor: f64,
    /// The least and the greatest density of the pure fluid.
    pub range: [f64; 2],
}

/// A law at one density.
#[derive(Clone, Copy)]
pub struct Tangent<T> {
    /// αρe at zero pressure, less the offsets.
    pub cold_energy: T,
    /// h₀/(g₀ + 1), which is π in a stiffened gas. The speed of sound vanishes at p = −π.
    pub p_inf: T,
}

impl Law {
    pub fn new(eos: Eos) -> Self {
        let (slope, offset, range) = match eos {
            Eos::Jwl(Jwl { omega, .. }) => ([1.0 / omega, 0.0], [0.0; 2], [0.0, f64::INFINITY]),
            Eos::MieGruneisen(UsUp { reference_density, sound_speed, slope, gruneisen }) => {
                let per_mass = sound_speed * sound_speed / gruneisen;
                // The reference curve has its least pressure at x = −1/s, and a pole at x = 1/s.
                let strains = [-1.0 / slope.max(1.0), US_UP_MARGIN / slope.max(1.0)];
                (
                    [0.0, 1.0 / (gruneisen * reference_density)],
                    [reference_density * per_mass, -per_mass],
                    strains.map(|x| reference_density / (1.0 - x)),
                )
            }
            _ => {
                let (factor, b) = (1.0 / (eos.gamma() - 1.0), eos.covolume());
                let offset = eos.gamma() * eos.p_inf() * factor;
                ([factor, -b * factor], [offset, -b * offset], [0.0, NASG_MARGIN / b])
            }
        };
        Self {
            eos,
            slope,
            offset,
            gamma: eos.gamma(),
            p_inf: eos.p_inf(),
            min_capacity: (1.0 - NASG_MARGIN) * (slope[0] + slope[1] * range[0]),
            enthalpy_factor: slope[0] + 1.0,
            inverse_enthalpy_factor: 1.0 / (slope[0] + 1.0),
            range,
        }
    }

    /// For the WGSL twin. Each has one value for each fluid.
    pub fn constants(laws: &[Self]) -> Vec<(&'static str, Constant)> {
        let list = |value: &dyn Fn(&Self) -> f64| Constant::List(laws.iter().map(value).collect());
        // The kind of law, and its own constants.
        let own = |law: &Self| match law.eos {
            Eos::Tait { reference_density, reference_pressure, .. } => {
                [1.0, reference_density, reference_pressure, 0.0, 0.0, 0.0]
            }
            Eos::Jwl(jwl) => [2.0, jwl.reference_density, jwl.a, jwl.b, jwl.r1, jwl.r2],
            Eos::MieGruneisen(UsUp { reference_density, sound_speed, slope, gruneisen }) => {
                let modulus = reference_density * sound_speed * sound_speed;
                [3.0, reference_density, modulus, slope, slope / gruneisen, 0.0]
            }
            _ => [0.0, 1.0, 0.0, 0.0, 0.0, 0.0],
        };
        let finite = |density: f64| if density.is_finite() { density } else { 0.0 };
        let names = ["LAW_KIND", "LAW_DENSITY", "LAW_A", "LAW_B", "LAW_C", "LAW_D"];
        let shared = [
            ("LAW_GAMMA", list(&|law| law.gamma)),
            ("LAW_P_INF", list(&|law| law.p_inf)),
            ("LAW_COVOLUME", list(&|law| law.eos.covolume())),
            ("CAPACITY_BY_ALPHA", list(&|law| law.slope[0])),
            ("CAPACITY_BY_MASS", list(&|law| law.slope[1])),
            ("MIN_CAPACITY", list(&|law| law.min_capacity)),
            ("OFFSET_BY_ALPHA", list(&|law| law.offset[0])),
            ("OFFSET_BY_MASS", list(&|law| law.offset[1])),
            ("LEAST_DENSITY", list(&|law| law.range[0])),
            ("GREATEST_DENSITY", list(&|law| finite(law.range[1]))),
        ];
        (0..6).map(|n| (names[n], list(&|law| own(law)[n]))).chain(shared).collect()
    }

    /// Whether the tangent is the same at every density.
    #[inline(always)]
    pub fn is_linear(&self) -> bool {
        !matches!(self.eos, Eos::Jwl(_) | Eos::MieGruneisen(_))
    }

    /// The densities at which the tangent is taken.
    pub fn tangent_range(&self) -> [f64; 2] {
        match self.eos {
            Eos::Jwl(law) => JWL_RANGE.map(|ratio| ratio * law.reference_density),
            _ => self.range,
        }
    }

    /// α G, which is the rise of αρe with the pressure.
    #[inline(always)]
    pub fn capacity<T: Real>(&self, alpha: T, mass: T) -> T {
        mass.mul_add(T::of(self.slope[1]), alpha * self.slope[0]).max(alpha * self.min_capacity)
    }

    /// That of a linear law.
    #[inline(always)]
    pub fn constant_tangent<T: Real>(&self) -> Tangent<T> {
        Tangent { cold_energy: T::zero(), p_inf: T::of(self.p_inf) }
    }

    #[inline(always)]
    pub fn tangent<T: Real>(&self, alpha: T, mass: T) -> Tangent<T> {
        if self.is_linear() {
            return self.constant_tangent();
        }
        T::outlined(
            #[inline(always)]
            move || {
                let [low, high] = self.tangent_range();
                let density =
                    (mass / alpha.max(T::of(1e3 / T::MAX))).clamped(T::of(low), T::of(high));
                let [energy, by_alpha] = match &self.eos {
                    Eos::Jwl(law) => jwl(law, density),
                    Eos::MieGruneisen(law) => us_up(law, density),
                    _ => [T::zero(); 2],
                };
                // The second part is zero within the range.
                let beyond = (mass / density - alpha)
                    .only(density.equals(T::of(low)) | density.equals(T::of(high)));
                Tangent {
                    cold_energy: alpha * energy + beyond * (energy - by_alpha),
                    p_inf: (by_alpha + self.offset[0]) * self.inverse_enthalpy_factor,
                }
            },
        )
    }
}

/// H and h₀ = H − ρH′, from p_ref = A exp(−R₁ρ₀/ρ) + B exp(−R₂ρ₀/ρ) and de_ref/dρ = p_ref/ρ².
#[inline(always)]
fn jwl<T: Real>(law: &Jwl, density: T) -> [T; 2] {
    let (volume, factor) = (T::of(law.reference_density) / density, 1.0 / law.omega);
    let (mut energy, mut by_alpha) = (T::zero(), T::zero());
    for (amplitude, rate) in [(law.a, law.r1), (law.b, law.r2)] {
        let exponent = volume * rate;
        let pressure = (-exponent).exp().only(exponent.below(T::of(MAX_EXPONENT))) * amplitude;
        energy = energy + pressure * (T::one() / exponent - factor);
        by_alpha = by_alpha + pressure * (exponent * factor - (factor + 1.0));
    }
    [energy, by_alpha]
}

/// Beyond this, exp(−x) leaves the range of f32.
const MAX_EXPONENT: f64 = 80.0;

/// The same less their offsets, in forms that do not cancel near ρ₀. With x = 1 − ρ₀/ρ,
/// p_ref = ρ₀c₀²x/(1 − sx)² and e_ref = p_ref x/(2ρ₀).
#[inline(always)]
fn us_up<T: Real>(law: &UsUp, density: T) -> [T; 2] {
    let modulus = law.reference_density * law.sound_speed * law.sound_speed;
    let x = (density - law.reference_density) / density;
    let (y, ratio) = (x * law.slope, law.slope / law.gruneisen);
    let growth = T::one() / (T::one() - y);
    let pressure = x * growth * growth * modulus;
    let energy =
        pressure * x * ((y - 2.0) * ratio + 0.5) * (density * (1.0 / law.reference_density));
    [energy, pressure * growth * (((y - 3.0) * y + 4.0) * ratio - 1.0)]
}
