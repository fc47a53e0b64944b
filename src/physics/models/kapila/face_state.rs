//! A state together with the coefficients of its waves and of the exchange term.

use crate::eos::equilibrium;
use crate::eos::mixture::MixtureEos;
use crate::real::Real;
use crate::record::record;
use crate::variables::mixture::Mixture;

record! {
    pub struct FaceState {
        state: Mixture<T, V>,
        /// 1/c (eq. 40).
        slowness: T,
        /// ρc.
        impedance: T,
        /// α − β, the coefficient of u·∇p in W.
        alpha_minus_beta: T,
        /// φ (eq. 35).
        phi: T,
    }
}

#[inline(always)]
pub fn face_state<T: Real, const V: usize>(
    eos: &MixtureEos,
    state: Mixture<T, V>,
) -> FaceState<T, V> {
    let (alphas, density) = (state.alphas(), state.density());
    let (pressure, moduli) = equilibrium::scaled_bulk_moduli(eos, state.alpha, state.pressure);
    // ρc² = product/cross_sum. One root and one division serve all four coefficients.
    let cross_sum = alphas[0] * moduli[1] + alphas[1] * moduli[0];
    let product = pressure * (moduli[0] * moduli[1]);
    let inverse_root = T::one() / (density * cross_sum * product).sqrt();
    let sound_speed = product * inverse_root;
    let impedance = density * sound_speed;
    let (per_density, per_cross_sum) =
        (sound_speed * cross_sum * inverse_root, impedance * inverse_root);
    FaceState {
        state,
        slowness: density * cross_sum * inverse_root,
        impedance,
        alpha_minus_beta: (alphas[0] * state.mass[1] - alphas[1] * state.mass[0]) * per_density,
        phi: alphas[0] * alphas[1] * (moduli[0] - moduli[1]) * per_cross_sum,
    }
}

impl<T: Real, const V: usize> FaceState<T, V> {
    /// Sets the coefficients that vanish in a single fluid, so that the compiler drops their
    /// formulas.
    #[inline(always)]
    pub fn of_one_fluid(self) -> Self {
        Self { alpha_minus_beta: T::zero(), phi: T::zero(), ..self }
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
    let force_a = a.pressure * d_alpha + from.alpha_minus_beta * d_pressure;
    let force_b = b.pressure * d_alpha + to.alpha_minus_beta * d_pressure;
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
