//! EVILIN (section 3.2): evolve the two states by a centred scheme, then solve a linear problem.
//!
//! ```text
//!        Q̄_L ─ linear ─ Q̄_R       eq. 19
//!       ╱    ╲        ╱    ╲      eq. 18
//!    Q_L         Q_C        Q_R
//!     │       ╱      ╲       │    eq. 17
//!    Q_L ────           ──── Q_R
//! ```

use super::phases::{
    Phases1d, State, conserved, flux, is_admissible, max_wave_speeds, to_primitive,
};
use crate::eos::mixture::MixtureEos;
use crate::real::{Pair, Real, pair};
use crate::record::Record;

/// The Courant number of the local mesh on which the states are evolved. The paper gives none.
const LOCAL_CFL: f64 = 0.9;

/// A state of the local mesh: its Q and its F.
type Node<T> = [State<T, 1>; 2];

/// 1, −1, or 0 for a wave that stands on the face, so that mirror images stay mirror images.
#[inline(always)]
pub fn upwind_sign<T: Real>(speed: T) -> T {
    T::one().only(speed.positive()) - T::one().only(speed.negative())
}

#[inline(always)]
fn upwind_signs<T: Real>(speeds: Pair<T>) -> Pair<T> {
    pair(upwind_sign(speeds[0]), upwind_sign(speeds[1]))
}

/// The state on the face, and a mask of where it is valid. Where the fluids are `decoupled`, α must
/// be uniform, and each has its own local mesh.
#[inline(always)]
pub fn evilin<T: Real>(
    eos: &MixtureEos,
    left: &Phases1d<T>,
    right: &Phases1d<T>,
    decoupled: T::Mask,
) -> (Phases1d<T>, T::Mask) {
    let own = max_wave_speeds(eos, left, right);
    let fastest = Pair::select(decoupled, own, Pair::splat(own[0].max(own[1])));
    let half_step = Pair::splat(T::of(0.5 * LOCAL_CFL)) / fastest;

    let left = [conserved(eos, left), flux(eos, left)];
    let right = [conserved(eos, right), flux(eos, right)];
    let middle = staggered(eos, &left, &right, half_step);
    let middle = [middle, flux(eos, &to_primitive(eos, &middle))];
    let left = to_primitive(eos, &staggered(eos, &left, &middle, half_step));
    let right = to_primitive(eos, &staggered(eos, &middle, &right, half_step));

    let (state, is_regular) = linearised(eos, &left, &right);
    let none = [T::mask(false); 2];
    (state, is_regular & is_admissible(eos, &left, none) & is_admissible(eos, &right, none))
}

/// The state midway between two nodes, half a local step on (eqs. 17 and 18).
#[inline(always)]
fn staggered<T: Real>(
    eos: &MixtureEos,
    a: &Node<T>,
    b: &Node<T>,
    half_step: Pair<T>,
) -> State<T, 1> {
    let mean = a[0].plus(b[0]).times(T::of(0.5));
    let at_mean = to_primitive(eos, &mean);
    let exchange =
        State::exchange(at_mean.normal()[0], at_mean.pressure[1], b[0].alpha - a[0].alpha);
    mean.plus(a[1].minus(b[1]).plus(exchange).scaled(half_step))
}

/// R⁽⁵⁾ of eq. 10, scaled to the jump `d_alpha`, and a mask of where it is regular. It diverges at
/// the resonance |u₁ − u₂| = a₂, and is rejected once it changes u₂ by more than a₂.
#[inline(always)]
pub fn contact_wave<T: Real>(
    eos: &MixtureEos,
    at: &Phases1d<T>,
    d_alpha: T,
) -> (Phases1d<T>, T::Mask) {
    let slip = at.normal()[1] - at.normal()[0];
    let sound_squared = eos.bulk_moduli(at.pressure)[1] / at.density[1];
    let margin = (sound_squared - slip * slip) * (T::one() - at.alpha);
    let is_regular = margin.abs().at_least((d_alpha * slip).abs() * sound_squared.sqrt());
    let strain = d_alpha * slip / T::select(margin.abs().positive(), margin, T::one());
    let density = -(at.density[1] * slip * strain);
    let first_pressure = (at.pressure[1] - at.pressure[0]) * d_alpha / at.alpha;
    let wave = Phases1d::new(
        pair(T::zero(), density),
        pair(T::zero(), sound_squared * strain),
        pair(first_pressure, sound_squared * density),
        d_alpha,
    );
    (wave, is_regular)
}

/// Eq. 19 on the face, with B at the mean state: the mean, minus half of each wave times the sign
/// of its speed.
#[inline(always)]
pub fn linearised<T: Real>(
    eos: &MixtureEos,
    left: &Phases1d<T>,
    right: &Phases1d<T>,
) -> (Phases1d<T>, T::Mask) {
    let mean = left.plus(*right).times(T::of(0.5));
    let (contact, is_regular) = contact_wave(eos, &mean, right.alpha - left.alpha);
    // What is left of the jump is each fluid's own two sound waves and its entropy wave.
    let jump = right.minus(*left).minus(contact);
    let squares = eos.bulk_moduli(mean.pressure) / mean.density;
    let (u, sound) = (mean.normal(), pair(squares[0].sqrt(), squares[1].sqrt()));
    let impedance = mean.density * sound;
    let backward = (jump.pressure - impedance * jump.normal()) * upwind_signs(u - sound);
    let forward = (jump.pressure + impedance * jump.normal()) * upwind_signs(u + sound);
    let pressure = (forward + backward) * T::of(0.5);
    let entropy = (jump.density - jump.pressure / squares) * upwind_signs(u);
    let velocity = (forward - backward) * T::of(0.5) / impedance;
    let waves = Phases1d::new(entropy + pressure / squares, velocity, pressure, T::zero());
    (mean.minus(waves.plus(contact.times(upwind_sign(u[0]))).times(T::of(0.5))), is_regular)
}
