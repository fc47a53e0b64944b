//! A state together with the coefficients of its waves and of the exchange term.

use super::Kapila;
use crate::real::Real;
use crate::reconstruction::mixture::Mixture;
use crate::record::record;

record! {
    pub struct FaceState {
        state: Mixture<T, V>,
        /// 1/c (eq. 40).
        slowness: T,
        /// ρc.
        impedance: T,
        /// α − β: how far the first fluid would run ahead under a pressure gradient.
        lead: T,
        /// φ (eq. 35).
        phi: T,
    }
}

impl<const V: usize> Kapila<V> {
    #[inline(always)]
    pub(super) fn edge<T: Real>(&self, state: Mixture<T, V>) -> FaceState<T, V> {
        let (alphas, density) = (state.alphas(), state.density());
        let (pressure, moduli) = self.gases.moduli(state.alpha, state.pressure);
        // ρc² = product/crossed. One root and one division serve all four coefficients.
        let crossed = alphas[0] * moduli[1] + alphas[1] * moduli[0];
        let product = pressure * (moduli[0] * moduli[1]);
        let inverse_root = T::one() / (density * crossed * product).sqrt();
        let sound_speed = product * inverse_root;
        let impedance = density * sound_speed;
        let (per_density, per_crossed) =
            (sound_speed * crossed * inverse_root, impedance * inverse_root);
        FaceState {
            state,
            slowness: density * crossed * inverse_root,
            impedance,
            lead: (alphas[0] * state.mass[1] - alphas[1] * state.mass[0]) * per_density,
            phi: alphas[0] * alphas[1] * (moduli[0] - moduli[1]) * per_crossed,
        }
    }
}

impl<T: Real, const V: usize> FaceState<T, V> {
    /// States what a lone fluid's coefficients are anyway, so that they need not be worked out.
    #[inline(always)]
    pub fn of_one_fluid(self) -> Self {
        Self { lead: T::zero(), phi: T::zero(), ..self }
    }

    #[inline(always)]
    pub fn sound_speed(&self) -> T {
        T::one() / self.slowness
    }
}

/// ∫W along a straight line on which p, u, α, β and φ all vary linearly. Exact, as in eq. 59.
#[inline(always)]
pub fn exchange_along<T: Real, const V: usize>(from: &FaceState<T, V>, to: &FaceState<T, V>) -> T {
    let (a, b) = (&from.state, &to.state);
    let (d_alpha, d_pressure) = (b.alpha - a.alpha, b.pressure - a.pressure);
    let (u_a, u_b) = (a.velocity[0], b.velocity[0]);
    let force_a = a.pressure * d_alpha + from.lead * d_pressure;
    let force_b = b.pressure * d_alpha + to.lead * d_pressure;
    let mechanical = six_mean_products([u_a, u_b], [force_a, force_b]);
    let thermodynamic =
        six_mean_products([a.pressure, b.pressure], [from.phi, to.phi]) * (u_b - u_a);
    (mechanical + thermodynamic) * (1.0 / 6.0)
}

/// Six times the mean of the product of two linear functions, from their end values.
#[inline(always)]
fn six_mean_products<T: Real>(f: [T; 2], g: [T; 2]) -> T {
    (f[0] + f[1]) * (g[0] + g[1]) + (f[0] * g[0] + f[1] * g[1])
}
