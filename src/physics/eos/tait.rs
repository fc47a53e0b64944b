//! Tait's law in terms of the condensation s = ρ/ρ₀ − 1, which f32 resolves however small it is.

use super::mixture::MixtureEos;
use super::offsets::above_vacuum;
use crate::real::Real;

/// The binomial series serves while |x| and |nx| are below this. Its error is then under 1e-12.
const SERIES_LIMIT: f64 = 0.1;
const SERIES_TERMS: usize = 10;

/// So many ε of the internal and of the whole energy. The kinetic part can be 1e4 times the internal one,
/// so its tolerance is as tight as its rounding allows.
const ENERGY_ROUNDINGS: [f64; 2] = [16.0, 2.0];

/// Whether an energy is worth resetting by what it `lacks` under Tait's law. Less is left, so that a
/// uniform liquid stays exactly steady.
#[inline(always)]
pub fn exceeds_rounding<T: Real>(lacks: T, internal: T, whole: T) -> T::Mask {
    let [of_internal, of_whole] = ENERGY_ROUNDINGS.map(|count| count * T::EPSILON);
    lacks.abs().above(internal.abs() * of_internal + whole.abs() * of_whole)
}

/// The pressure of fluid `k`, which must be a Tait liquid.
#[inline(always)]
pub fn tait_pressure<T: Real>(eos: &MixtureEos, k: usize, condensation: T) -> T {
    let rise = power_excess(condensation, eos.gamma[k]) * (eos.tait_pressure[k] + eos.p_inf[k]);
    above_vacuum(rise + eos.tait_pressure[k], eos.p_inf[k])
}

#[inline(always)]
pub fn tait_condensation<T: Real>(eos: &MixtureEos, k: usize, pressure: T) -> T {
    let rise = (pressure - eos.tait_pressure[k]) * (1.0 / (eos.tait_pressure[k] + eos.p_inf[k]));
    power_excess(rise, 1.0 / eos.gamma[k])
}

/// (1 + x)ⁿ − 1, without cancellation.
#[inline(always)]
fn power_excess<T: Real>(x: T, n: f64) -> T {
    T::outlined(
        #[inline(always)]
        move || {
            let mut series = T::zero();
            for term in (0..SERIES_TERMS).rev() {
                series = (series + 1.0) * x * ((n - term as f64) * (1.0 / (term + 1) as f64));
            }
            let is_large = (x.abs() * n.max(1.0)).above(T::of(SERIES_LIMIT));
            if !T::any(is_large) {
                return series;
            }
            T::select(is_large, ((x + 1.0).ln() * n).exp() - 1.0, series)
        },
    )
}
