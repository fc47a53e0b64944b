//! Osher's solver in closed form, for one stiffened gas.
//!
//! Along each wave u ± n c is constant, with n = 2/(γ − 1), and c grows as (p + π)^z, with
//! z = (γ − 1)/2γ. Both waves have the same z, so the star state needs no iteration (Toro, Riemann
//! Solvers and Numerical Methods for Fluid Dynamics, section 12.3). Each power is a series for its
//! excess over one, which f32 resolves, and which a mirror leaves the same to the bit.

use crate::eos::pure::PureEos;
use crate::real::{Pair, Real, pair};
use crate::reconstruction::mixture::OneFluid;
use crate::record::Record;

/// The series are good to 1e-8 while the pressures differ by less than this share of their sum, and each
/// wave changes u by less than this share of c, and c by less than half of it.
const LIMIT: f64 = 0.2;

const BINOMIAL_TERMS: usize = 7;

/// The state at the face, and a mask of where it holds: where the waves are within [`LIMIT`], and
/// have no sonic point.
#[inline(always)]
pub fn state_at_face<T: Real, const V: usize>(
    law: &PureEos<T>,
    [left, right]: [OneFluid<T, V>; 2],
    sound_speeds: Pair<T>,
) -> (OneFluid<T, V>, T::Mask) {
    let (normals, gamma) = (pair(left.velocity[0], right.velocity[0]), law.gamma());
    let half_less_one = (gamma - 1.0) * 0.5;
    let (n, z) = (T::one() / half_less_one, half_less_one / gamma);
    let contrast = (right.pressure - left.pressure)
        / (law.shifted(left.pressure) + law.shifted(right.pressure));
    // Δc/c from each side to the geometric mean of the pressures, and from there to the star state.
    let to_mean = exp_excesses(z * artanh(contrast));
    let changes = sound_speeds * to_mean;
    let onwards = ((normals[0] - normals[1]) * half_less_one - changes.sum())
        / (sound_speeds + changes).sum();
    let rises = to_mean + (to_mean + T::one()) * onwards;
    let braking = sound_speeds * rises * n;
    let velocity = (normals.sum() + (braking[1] - braking[0])) * 0.5;

    let rightward = velocity.positive();
    let upwind = OneFluid::select(rightward, left, right);
    let rise = T::select(rightward, rises[0], rises[1]);
    let sound_speed = T::select(rightward, sound_speeds[0], sound_speeds[1]);
    // p + π grows as ρc².
    let (strain, heating) = (binomial_excess(rise, n), rise * (rise + 2.0));
    let growth = strain.mul_add(heating, strain + heating);
    let star = OneFluid {
        velocity: upwind.velocity.with_normal(velocity),
        density: upwind.density.mul_add(strain, upwind.density),
        pressure: law.shifted(upwind.pressure).mul_add(growth, upwind.pressure),
    };

    let excesses = pair(
        upwind.velocity[0].abs() - sound_speed,
        velocity.abs() - sound_speed.mul_add(rise, sound_speed),
    );
    let largest = rises[0].abs().max(rises[1].abs()) * n.max(T::of(2.0));
    let holds = largest.below(T::of(LIMIT))
        & contrast.abs().below(T::of(LIMIT))
        & (excesses[0] * excesses[1]).positive();
    (OneFluid::select(excesses[0].positive(), upwind, star), holds)
}

#[inline(always)]
fn artanh<T: Real>(x: T) -> T {
    let mut sum = T::zero();
    for power in [9.0, 7.0, 5.0, 3.0, 1.0] {
        sum = sum.mul_add(x * x, T::of(1.0 / power));
    }
    sum * x
}

/// exp(x) − 1 and exp(−x) − 1.
#[inline(always)]
fn exp_excesses<T: Real>(x: T) -> Pair<T> {
    let square = x * x;
    let even = (square * (1.0 / 24.0) + 0.5) * square;
    let odd = ((square * (1.0 / 120.0) + 1.0 / 6.0) * square + 1.0) * x;
    pair(even + odd, even - odd)
}

/// (1 + x)ⁿ − 1.
#[inline(always)]
fn binomial_excess<T: Real>(x: T, n: T) -> T {
    let mut sum = T::zero();
    for term in (0..BINOMIAL_TERMS).rev() {
        let ratio = (n - term as f64) * x * (1.0 / (term + 1) as f64);
        sum = sum.mul_add(ratio, ratio);
    }
    sum
}
