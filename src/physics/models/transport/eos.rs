//! Shyue's equation of state for a mixture (eqs. 8, 9 and 17).
//!
//! Each fluid's ρe is linear in p, so the mixture's is too: ρe = G p + H, with
//! G = Σ (αₖ − bₖ αₖρₖ)/(γₖ − 1) and H = Σ αₖ γₖ πₖ/(γₖ − 1). A pure Tait liquid has no energy
//! equation: its pressure follows from its density.

use crate::fluid::{Eos, Fluid};
use crate::real::{Pair, Real, shares};
use crate::reconstruction::mixture::{Holds, Mixture};
use crate::shader::Constant;

/// A Tait liquid counts as pure where the other fluid has less than this share of the volume. In
/// f32 a slowly carried α can come to rest some tens of roundings short of one.
const NEARLY_PURE: f64 = 1e-5;

#[derive(Debug, Clone, Copy)]
pub struct MixtureEos {
    gamma: [f64; 2],
    p_inf: [f64; 2],
    /// 1/(γ − 1), b/(γ − 1) and γπ/(γ − 1).
    pub capacity: [f64; 2],
    pub excluded: [f64; 2],
    pub stiffness: [f64; 2],
    /// For a Tait liquid, p₀ + B and 1/ρ₀. Zero for other fluids.
    tait_pressure: [f64; 2],
    tait_volume: [f64; 2],
}

impl MixtureEos {
    /// A lone fluid stands in for the absent second one too.
    pub fn new(fluids: &[Fluid]) -> Self {
        let eos = [fluids[0].eos, fluids[fluids.len() - 1].eos];
        let tait = eos.map(|eos| match eos {
            Eos::Tait { b, reference_density, reference_pressure, .. } => {
                [reference_pressure + b, 1.0 / reference_density]
            }
            _ => [0.0; 2],
        });
        Self {
            gamma: eos.map(|eos| eos.gamma()),
            p_inf: eos.map(|eos| eos.p_inf()),
            capacity: eos.map(|eos| 1.0 / (eos.gamma() - 1.0)),
            excluded: eos.map(|eos| eos.covolume() / (eos.gamma() - 1.0)),
            stiffness: eos.map(|eos| eos.gamma() * eos.p_inf() / (eos.gamma() - 1.0)),
            tait_pressure: tait.map(|[pressure, _]| pressure),
            tait_volume: tait.map(|[_, volume]| volume),
        }
    }

    pub fn constants(&self) -> [(&'static str, Constant); 7] {
        [
            ("GAMMA", self.gamma),
            ("P_INF", self.p_inf),
            ("CAPACITY", self.capacity),
            ("EXCLUDED", self.excluded),
            ("STIFFNESS", self.stiffness),
            ("TAIT_PRESSURE", self.tait_pressure),
            ("TAIT_VOLUME", self.tait_volume),
        ]
        .map(|(name, values)| (name, Constant::Pair(values)))
    }

    /// G.
    #[inline(always)]
    fn heat_capacity<T: Real>(&self, alpha: T, mass: Pair<T>) -> T {
        shares(alpha).dot(Pair::of(&self.capacity)) - mass.dot(Pair::of(&self.excluded))
    }

    /// H.
    #[inline(always)]
    fn cold_energy<T: Real>(&self, alpha: T) -> T {
        shares(alpha).dot(Pair::of(&self.stiffness))
    }

    /// ρE.
    #[inline(always)]
    pub fn energy<T: Real, const V: usize>(&self, state: &Mixture<T, V>) -> T {
        self.internal_energy(state) + state.density() * state.specific_kinetic_energy()
    }

    /// ρe.
    #[inline(always)]
    pub fn internal_energy<T: Real, const V: usize>(&self, state: &Mixture<T, V>) -> T {
        self.heat_capacity(state.alpha, state.mass) * state.pressure + self.cold_energy(state.alpha)
    }

    /// Eq. 9, from ρe. Also tells where the pressure is a pure Tait liquid's.
    #[inline(always)]
    pub fn pressure<T: Real>(&self, alpha: T, mass: Pair<T>, internal: T) -> (T, T::Mask) {
        let mut pressure = (internal - self.cold_energy(alpha)) / self.heat_capacity(alpha, mass);
        let mut barotropic = T::mask(false);
        for k in 0..2 {
            let share = shares(alpha)[k];
            let pure = share.above(T::of(1.0 - NEARLY_PURE));
            if self.tait_volume[k] > 0.0 && T::any(pure) {
                let compression = mass[k] * self.tait_volume[k] / share;
                let tait = (compression.ln() * self.gamma[k]).exp() * self.tait_pressure[k]
                    - self.p_inf[k];
                (pressure, barotropic) = (T::select(pure, tait, pressure), barotropic | pure);
            }
        }
        (pressure, barotropic)
    }

    /// G ρc².
    #[inline(always)]
    fn scaled_modulus<T: Real, const V: usize>(&self, state: &Mixture<T, V>) -> T {
        (state.alphas().dot(Pair::of(&self.capacity)) + 1.0) * state.pressure
            + self.cold_energy(state.alpha)
    }

    #[inline(always)]
    pub fn sound_speed<T: Real, const V: usize>(&self, state: &Mixture<T, V>) -> T {
        (self.scaled_modulus(state)
            / (self.heat_capacity(state.alpha, state.mass) * state.density()))
        .sqrt()
    }
}

impl Holds for MixtureEos {
    #[inline(always)]
    fn holds<T: Real, const V: usize>(&self, state: &Mixture<T, V>) -> T::Mask {
        let has_room = self.heat_capacity(state.alpha, state.mass).positive();
        state.density().positive() & has_room & self.scaled_modulus(state).positive()
    }
}
