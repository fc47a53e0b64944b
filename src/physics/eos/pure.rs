//! The law of a cell that holds only one of the fluids, which may differ from lane to lane.

use super::mixture::MixtureEos;
use super::tangent::Law;
use crate::real::Real;

/// A Noble-Abel stiffened gas.
#[derive(Clone, Copy)]
pub struct PureEos<T> {
    gamma: T,
    /// `None` if it is zero in both fluids.
    p_inf: Option<T>,
    enthalpy_factor: T,
    covolume: Option<T>,
}

/// γ, π, γ/(γ − 1) and b.
pub type Coefficients<T> = [T; 4];

impl Law {
    /// They are NaN for a law of another kind.
    pub fn pure_coefficients(&self) -> Coefficients<f64> {
        match self.is_linear() {
            true => [self.gamma, self.p_inf, self.enthalpy_factor, self.eos.covolume()],
            false => [f64::NAN; 4],
        }
    }
}

impl MixtureEos {
    /// Whether each fluid alone is a stiffened gas to a Riemann solver.
    pub fn has_pure_laws(&self) -> bool {
        !self.has_covolume
    }

    #[inline(always)]
    pub fn pure<T: Real>(&self, is_first: T::Mask) -> PureEos<T> {
        PureEos {
            gamma: either(is_first, self.gamma),
            p_inf: if self.zero_p_inf { None } else { Some(either(is_first, self.p_inf)) },
            enthalpy_factor: either(is_first, self.enthalpy_factor),
            covolume: None,
        }
    }
}

#[inline(always)]
fn either<T: Real>(is_first: T::Mask, [first, second]: [f64; 2]) -> T {
    T::select(is_first, T::of(first), T::of(second))
}

impl<T: Real> PureEos<T> {
    #[inline(always)]
    pub fn new([gamma, p_inf, enthalpy_factor, b]: Coefficients<T>, has_covolume: bool) -> Self {
        Self { gamma, p_inf: Some(p_inf), enthalpy_factor, covolume: has_covolume.then_some(b) }
    }

    #[inline(always)]
    pub fn gamma(&self) -> T {
        self.gamma
    }

    /// p + π.
    #[inline(always)]
    pub fn shifted(&self, pressure: T) -> T {
        match self.p_inf {
            Some(p_inf) => pressure + p_inf,
            None => pressure,
        }
    }

    /// ρc². It is NaN or negative if the covolume leaves no room.
    #[inline(always)]
    pub fn bulk_modulus(&self, density: T, pressure: T) -> T {
        match self.covolume {
            Some(b) => self.gamma * self.shifted(pressure) / (T::one() - b * density),
            None => self.gamma * self.shifted(pressure),
        }
    }

    /// ρe + p, less the offset that is in proportion to ρ.
    #[inline(always)]
    pub fn enthalpy(&self, density: T, pressure: T) -> T {
        let whole = self.enthalpy_factor * self.shifted(pressure);
        match self.covolume {
            Some(b) => whole - b * density * pressure * (self.enthalpy_factor - 1.0),
            None => whole,
        }
    }
}
