//! The coefficients of a case's fluids, and the properties of each fluid that the closures share.

use super::law::Eos;
use crate::fluid::Fluid;
use crate::real::{Pair, Real};
use crate::shader::Constant;

/// Each coefficient has one value for each fluid, and a WGSL constant of the same name.
#[derive(Debug, Clone, Copy)]
pub struct MixtureEos {
    pub(super) gamma: [f64; 2],
    pub(crate) p_inf: [f64; 2],
    /// 1/(γ − 1) and b/(γ − 1), so that 1/Γ = `inverse_gruneisen` − `covolume_factor` ρ.
    pub(super) inverse_gruneisen: [f64; 2],
    pub(super) covolume_factor: [f64; 2],
    /// γπ/(γ − 1), which is ρe at zero pressure.
    pub(super) energy_offset: [f64; 2],
    /// γ/(γ − 1), and its inverse.
    pub(super) enthalpy_factor: [f64; 2],
    pub(super) inverse_enthalpy_factor: [f64; 2],
    pub(super) inverse_gamma: [f64; 2],
    pub(super) covolume: [f64; 2],
    /// p₀ and ρ₀ of a Tait liquid. Zero for other fluids.
    pub(super) tait_pressure: [f64; 2],
    pub(super) tait_density: [f64; 2],
    /// cv over the first fluid's. One unless both fluids give it.
    pub(super) relative_cv: [f64; 2],
    /// Both π are zero, so the closures can skip their terms.
    pub zero_p_inf: bool,
    pub(super) has_covolume: bool,
    pub has_tait: bool,
}

impl MixtureEos {
    /// With one fluid, the absent second fluid gets the same law.
    pub fn new(fluids: &[Fluid]) -> Self {
        let laws = [fluids[0].eos, fluids[fluids.len() - 1].eos];
        let (gamma, p_inf) = (laws.map(|law| law.gamma()), laws.map(|law| law.p_inf()));
        let enthalpy_factor = gamma.map(|gamma| gamma / (gamma - 1.0));
        let tait = laws.map(|law| match law {
            Eos::Tait { reference_density, reference_pressure, .. } => {
                [reference_pressure, reference_density]
            }
            _ => [0.0; 2],
        });
        Self {
            gamma,
            p_inf,
            inverse_gruneisen: gamma.map(|gamma| 1.0 / (gamma - 1.0)),
            covolume_factor: laws.map(|law| law.covolume() / (law.gamma() - 1.0)),
            energy_offset: laws.map(|law| law.gamma() * law.p_inf() / (law.gamma() - 1.0)),
            enthalpy_factor,
            inverse_enthalpy_factor: enthalpy_factor.map(f64::recip),
            tait_pressure: tait.map(|[pressure, _]| pressure),
            tait_density: tait.map(|[_, density]| density),
            inverse_gamma: gamma.map(f64::recip),
            covolume: laws.map(|law| law.covolume()),
            has_covolume: laws.iter().any(|law| law.covolume() > 0.0),
            has_tait: tait != [[0.0; 2]; 2],
            relative_cv: match laws.map(|law| law.cv()) {
                [Some(first), Some(second)] => [1.0, second / first],
                _ => [1.0; 2],
            },
            zero_p_inf: p_inf == [0.0; 2],
        }
    }

    /// A copy with π = 0 as a compile-time constant, for `Model::specialized`.
    #[inline(always)]
    pub fn if_zero_p_inf(self) -> Option<Self> {
        self.zero_p_inf.then_some(Self { p_inf: [0.0; 2], zero_p_inf: true, ..self })
    }

    /// The same for the absence of Tait and Noble-Abel fluids.
    #[inline(always)]
    pub fn if_stiffened(self) -> Option<Self> {
        (!self.has_covolume && !self.has_tait).then_some(Self {
            has_covolume: false,
            has_tait: false,
            ..self
        })
    }

    pub fn constants(&self) -> Vec<(&'static str, Constant)> {
        let pairs = [
            ("GAMMA", self.gamma),
            ("GAMMA_MINUS_ONE", self.gamma.map(|gamma| gamma - 1.0)),
            ("P_INF", self.p_inf),
            ("INVERSE_GRUNEISEN", self.inverse_gruneisen),
            ("COVOLUME_FACTOR", self.covolume_factor),
            ("ENERGY_OFFSET", self.energy_offset),
            ("ENTHALPY_FACTOR", self.enthalpy_factor),
            ("INVERSE_ENTHALPY_FACTOR", self.inverse_enthalpy_factor),
            ("TAIT_PRESSURE", self.tait_pressure),
            ("TAIT_DENSITY", self.tait_density),
            ("INVERSE_GAMMA", self.inverse_gamma),
            ("COVOLUME", self.covolume),
            ("RELATIVE_CV", self.relative_cv),
        ];
        let pairs = pairs.map(|(name, values)| (name, Constant::Pair(values)));
        let flags = [
            ("ZERO_P_INF", self.zero_p_inf),
            ("HAS_COVOLUME", self.has_covolume),
            ("HAS_TAIT", self.has_tait),
        ];
        [&pairs[..], &flags.map(|(name, flag)| (name, Constant::Flag(flag)))].concat()
    }

    #[inline(always)]
    pub fn is_ideal(&self) -> bool {
        self.zero_p_inf && !self.has_covolume && !self.has_tait
    }

    #[inline(always)]
    pub fn has_covolume_in(&self, k: usize) -> bool {
        self.has_covolume && self.covolume[k] > 0.0
    }

    #[inline(always)]
    pub fn is_tait(&self, k: usize) -> bool {
        self.has_tait && self.tait_density[k] > 0.0
    }

    /// The fluid with the larger π, if they differ.
    #[inline(always)]
    pub fn stiffer_fluid(&self) -> Option<usize> {
        (self.p_inf[0] != self.p_inf[1]).then_some(usize::from(self.p_inf[1] > self.p_inf[0]))
    }

    /// Each fluid's p + π, which must stay positive.
    #[inline(always)]
    pub fn shifted_pressures<T: Real>(&self, pressure: Pair<T>) -> Pair<T> {
        pressure + Pair::<T>::of(&self.p_inf)
    }

    /// Each fluid's ρc², without the covolume's factor.
    #[inline(always)]
    pub fn bulk_moduli<T: Real>(&self, pressure: Pair<T>) -> Pair<T> {
        Pair::<T>::of(&self.gamma) * self.shifted_pressures(pressure)
    }

    /// Each fluid's (γ + 1)/2, without the covolume's factor. It is the curvature of the isentrope,
    /// and the slope of a strong shock's speed against the jump in velocity.
    #[inline(always)]
    pub fn fundamental_derivatives<T: Real>(&self) -> Pair<T> {
        Pair::of(&[0.5 * (self.gamma[0] + 1.0), 0.5 * (self.gamma[1] + 1.0)])
    }

    /// Each fluid's ρe, without the covolume's term.
    #[inline(always)]
    pub fn internal_energies<T: Real>(&self, pressure: Pair<T>) -> Pair<T> {
        Pair::<T>::of(&self.inverse_gruneisen) * pressure + Pair::<T>::of(&self.energy_offset)
    }
}
