//! Keeps a strong shock from carrying a volume with no mass.
//!
//! A shock that starts at an interface takes a trace of the other fluid along. If the pressures relax,
//! every step within the smeared shock heats that trace, and its volume grows while its mass fades. Here
//! the work of compressing such a volume goes to the fluids that have the mass, so it fades too.

use crate::eos::mixture::MixtureEos;
use crate::real::Real;
use crate::sweep::Stencil;
use crate::variables::mixture::Mixture;
use std::ops::Range;

/// A volume fraction has no mass as far as it exceeds the first of these, plus the second times its mass
/// fraction. The first spares the fringe of every interface, and the second any real pair of fluids.
const MAX_MASSLESS_ALPHA: f64 = 1e-4;
const MAX_DENSITY_CONTRAST: f64 = 1e6;

/// One fluid in a cell.
pub struct Part<T> {
    pub alpha: T,
    pub mass: T,
    pub p_inf: f64,
}

/// Its volume fraction with no mass, times the cell's density.
#[inline(always)]
fn massless_volume<T: Real>(part: Part<T>, density: T) -> T {
    ((part.alpha - MAX_MASSLESS_ALPHA) * density - part.mass * MAX_DENSITY_CONTRAST).max(T::zero())
}

/// What each fluid gains along one axis, for each unit of Δt/Δx, or `None` if no `live` lane needs it.
/// `velocities` are those of the two neighbours.
#[inline(always)]
pub fn massless_work<T: Real, const N: usize>(
    fluids: Range<usize>,
    part: impl Fn(usize) -> Part<T>,
    [density, pressure]: [T; 2],
    velocities: [T; 2],
    live: T::Mask,
) -> Option<[T; N]> {
    let mut whole = T::zero();
    for k in fluids.clone() {
        whole = whole + massless_volume(part(k), density);
    }
    let is_needed = whole.positive() & live;
    if !T::any(is_needed) {
        return None;
    }
    // Below the π of the fluids that have the mass, the volume is a cavity, and is left alone.
    let (per_density, mut above) = (T::one() / density, pressure);
    for k in fluids.clone() {
        above = above - part(k).mass * per_density * part(k).p_inf;
    }
    let compression = (velocities[0] - velocities[1]).max(T::zero()) * 0.5;
    let (rate, mut work) = (above.max(T::zero()) * compression * per_density, [T::zero(); N]);
    for k in fluids {
        let gained = whole * (part(k).mass * per_density) - massless_volume(part(k), density);
        work[k] = (gained * rate).only(is_needed);
    }
    Some(work)
}

/// The `work` that the first of two fluids gains within a cell, with its [`massless_work`].
#[inline(always)]
pub fn with_massless_work<T: Real, const V: usize>(
    work: T,
    eos: &MixtureEos,
    stencil: &impl Stencil<Mixture<T, V>>,
    live: T::Mask,
) -> T {
    let cell = stencil.at(0);
    let gains = massless_work::<T, 2>(
        0..2,
        #[inline(always)]
        |k| Part { alpha: cell.alphas()[k], mass: cell.mass[k], p_inf: eos.p_inf[k] },
        [cell.density(), cell.pressure],
        [stencil.at(-1).velocity[0], stencil.at(1).velocity[0]],
        live,
    );
    match gains {
        Some(gains) => work + gains[0],
        None => work,
    }
}
