//! Less damping in slow flow.
//!
//! An upwind flux damps a face's jump in normal velocity with the pressure ρc Δu. In a vortex that is
//! 1/M times too much, so the jump is scaled by the Mach number M (Rieper, J. Comput. Phys. 230,
//! 2011). Sound and shocks need the whole damping however slowly the fluid moves, as in a liquid.
//! They are told by their jump in pressure, which is ρc Δu, where a vortex's is ρu Δu.

use crate::real::{Pair, Real, Vector, pair};

/// The whole jump is kept where Δp exceeds this share of ρc Δu.
const ACOUSTIC_SHARE: f64 = 0.5;

/// A jump in pressure of this many ε of the two pressures is rounding, and no sound.
const PRESSURE_ROUNDINGS: f64 = 4.0;

/// Faster flow keeps the whole jump, and the whole friction of [`super::shear`]. A shock that is
/// too weak to reach this stays plane without that friction.
const MAX_MACH: f64 = 0.25;

/// What a Riemann solver is given in place of the face states' own values.
#[derive(Clone, Copy)]
pub struct LowMach<T> {
    /// Along the normal, on the left and the right.
    pub velocities: Pair<T>,
    /// The bound on the friction.
    pub pressure_jump: T,
}

/// `slowness` is the greater 1/c. A single stage is unstable with less damping than its
/// Courant number, so under Hancock's only the friction fades.
#[inline(always)]
pub fn low_mach<T: Real, const V: usize>(
    [left, right]: [Vector<T, V>; 2],
    pressures: Pair<T>,
    impedances: Pair<T>,
    slowness: T,
    is_hancock: bool,
) -> LowMach<T> {
    let (squared_speed, rise) = (left.dot(left).max(right.dot(right)), pressures[1] - pressures[0]);
    let mach = squared_speed.sqrt() * slowness;
    let fast = (mach * mach * MAX_MACH.powi(-2)).min(T::one());
    let pressure_jump = rise * fast;
    if is_hancock {
        return LowMach { velocities: pair(left[0], right[0]), pressure_jump };
    }
    let jump = right[0] - left[0];
    let excess =
        (rise.abs() - pressures.abs().sum() * (PRESSURE_ROUNDINGS * T::EPSILON)).max(T::zero());
    let acoustic = share(excess, impedances[0].min(impedances[1]) * jump.abs() * ACOUSTIC_SHARE);
    // Streams that meet each other or a wall have no jump in pressure yet.
    let unresolved = share(jump * jump, squared_speed);
    let kept = mach.max(fast) + acoustic * acoustic + unresolved * unresolved;
    // Weighted so that the velocity of the contact stays as it was.
    let removed = pair(impedances[1], -impedances[0]) * (jump / impedances.sum());
    let velocities = pair(left[0], right[0]) + removed * (T::one() - kept).max(T::zero());
    LowMach { velocities, pressure_jump }
}

/// At most one, also if the whole is zero.
#[inline(always)]
fn share<T: Real>(part: T, whole: T) -> T {
    T::select(part.below(whole), part / whole, T::one())
}

/// The flux of normal momentum from the linear solver, with one rounding at the size of the pressure.
/// Rounding the star pressure first would add noise as large as a slow flow's own pressure in f32.
/// `rises` is the sum of both waves' changes of pressure.
#[inline(always)]
pub fn momentum_flux<T: Real>(pressures: Pair<T>, rises: T, convected: T) -> T {
    let above_least = ((pressures[1] - pressures[0]).abs() + rises) * 0.5;
    pressures[0].min(pressures[1]) + (above_least + convected)
}
