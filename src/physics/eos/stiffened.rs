//! A pair of ideal or stiffened gases, p = (γ − 1) ρe − γπ (Kreeft and Koren, eq. 64).

use crate::fluid::Fluid;
use crate::real::{Pair, Real, pair};
use crate::reconstruction::mixture::{Holds, Mixture};
use crate::shader::Constant;

#[derive(Debug, Clone, Copy)]
pub struct Gases {
    pub gamma: [f64; 2],
    pub p_inf: [f64; 2],
    /// γ/(γ − 1), and its inverse.
    enthalpy_factor: [f64; 2],
    pub inverse_enthalpy_factor: [f64; 2],
    /// Both π are zero, which spares the quadratic and the tests for an absent fluid.
    pub ideal: bool,
}

impl Gases {
    /// A lone fluid stands in for the absent second one too.
    pub fn new(fluids: &[Fluid]) -> Self {
        let eos = [fluids[0].eos, fluids[fluids.len() - 1].eos];
        let p_inf = eos.map(|eos| eos.p_inf());
        let gamma = eos.map(|eos| eos.gamma());
        let enthalpy_factor = gamma.map(|gamma| gamma / (gamma - 1.0));
        let inverse_enthalpy_factor = enthalpy_factor.map(f64::recip);
        Self { gamma, p_inf, enthalpy_factor, inverse_enthalpy_factor, ideal: p_inf == [0.0; 2] }
    }

    /// For [`super::model::Model::specialized`].
    #[inline(always)]
    pub fn if_ideal(self) -> Option<Self> {
        self.ideal.then_some(Self { p_inf: [0.0; 2], ideal: true, ..self })
    }

    pub fn constants(&self) -> [(&'static str, Constant); 6] {
        [
            ("GAMMA_MINUS_ONE", Constant::Pair(self.gamma.map(|gamma| gamma - 1.0))),
            ("ENTHALPY_FACTOR", Constant::Pair(self.enthalpy_factor)),
            ("INVERSE_ENTHALPY_FACTOR", Constant::Pair(self.inverse_enthalpy_factor)),
            ("GAMMA", Constant::Pair(self.gamma)),
            ("P_INF", Constant::Pair(self.p_inf)),
            ("IDEAL", Constant::Flag(self.ideal)),
        ]
    }

    /// Each fluid's π. An absent fluid borrows the other's, so that a pure liquid may be under a
    /// tension that the missing gas could not hold.
    #[inline(always)]
    pub fn present_p_inf<T: Real>(&self, alpha: T) -> Pair<T> {
        let own = Pair::<T>::of(&self.p_inf);
        pair(
            T::select(alpha.positive(), own[0], own[1]),
            T::select(alpha.below(T::one()), own[1], own[0]),
        )
    }

    /// Each fluid's ρc², as a common pressure and a factor of order one. Their products then stay
    /// within the range of f32.
    #[inline(always)]
    pub fn moduli<T: Real>(&self, alpha: T, pressure: T) -> (T, Pair<T>) {
        let gamma = Pair::<T>::of(&self.gamma);
        if self.ideal {
            return (pressure, gamma);
        }
        let shifted = self.present_p_inf(alpha) + pressure;
        (shifted.sum(), gamma * shifted * (T::one() / shifted.sum()))
    }

    /// The least π of the fluids present: they hold any pressure above minus this.
    #[inline(always)]
    pub fn tension_limit<T: Real>(&self, alpha: T) -> T {
        let p_inf = self.present_p_inf(alpha);
        p_inf[0].min(p_inf[1])
    }

    /// Each fluid's ρe + p, in a unit volume of that fluid.
    #[inline(always)]
    pub fn enthalpies<T: Real>(&self, pressure: T) -> Pair<T> {
        Pair::<T>::of(&self.enthalpy_factor) * (Pair::<T>::of(&self.p_inf) + pressure)
    }

    /// Each fluid's αρE.
    #[inline(always)]
    pub fn energies<T: Real, const V: usize>(&self, state: &Mixture<T, V>) -> Pair<T> {
        let internal = self.enthalpies(state.pressure) - state.pressure;
        state.alphas() * internal + state.mass * state.specific_kinetic_energy()
    }

    /// The pressure and α at which two fluids with these internal energies, αρe, fill a volume.
    ///
    /// With A = (γ − 1) αρe, each fluid takes the share A/(p + γπ), and the shares sum to one.
    #[inline(always)]
    pub fn equilibrium<T: Real>(&self, internal: Pair<T>) -> (T, T) {
        let a = internal * Pair::<T>::of(&[self.gamma[0] - 1.0, self.gamma[1] - 1.0]);
        if self.ideal {
            return (a.sum(), a[0] / a.sum());
        }
        share_volume(a, [self.gamma[0] * self.p_inf[0], self.gamma[1] * self.p_inf[1]])
    }
}

/// The p at which the shares a/(p + offset) sum to one, and the first share.
#[inline(always)]
pub fn share_volume<T: Real>(a: Pair<T>, offset: [f64; 2]) -> (T, T) {
    let first_is_soft = offset[0] <= offset[1];
    let (soft, stiff) = if first_is_soft { (a[0], a[1]) } else { (a[1], a[0]) };
    let gap = (offset[1] - offset[0]).abs();
    // x = p + offset of the softer fluid solves x² − 2hx − soft·gap = 0. Neither form cancels.
    let h = (stiff - gap + soft) * 0.5;
    let reach = (h * h + soft * gap).sqrt() + h.abs();
    let mixed = soft.positive() & reach.positive();
    let small_root = soft * gap / T::select(mixed, reach, T::one());
    let x = T::select(mixed, T::select(h.negative(), small_root, reach), stiff - gap);
    let x = T::select(stiff.positive(), x, soft);
    let soft_share = soft / T::select(x.positive(), x, T::one());
    let stiff_share = T::select(mixed, stiff / (x.abs() + gap), T::one());
    let first_share = if first_is_soft { soft_share } else { stiff_share };
    (x - offset[0].min(offset[1]), first_share / (soft_share + stiff_share))
}

impl Holds for Gases {
    #[inline(always)]
    fn holds<T: Real, const V: usize>(&self, state: &Mixture<T, V>) -> T::Mask {
        let least = if self.ideal { T::zero() } else { -self.tension_limit(state.alpha) };
        state.density().positive() & state.pressure.above(least)
    }
}
