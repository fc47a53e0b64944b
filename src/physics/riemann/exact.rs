//! The exact Riemann problem between two stiffened gases, each with its own γ and π (Toro, Riemann
//! Solvers and Numerical Methods for Fluid Dynamics, chapter 4, with p + π in place of p).
//!
//! ```text
//!   left ── shock or fan ── behind ── contact ── behind ── shock or fan ── right
//! ```
//!
//! Only the left wave is written out. The right one is its mirror image.

use crate::catalog::{Scheme, WeakFaces};
use crate::real::Real;

/// The linear solution's error is the square of this, which is a few roundings of f32.
const WEAK_WAVE: f64 = 1e-3;

/// Newton's method starts from at least this share of the lesser p + π.
const LOWEST_START: f64 = 1e-2;

/// A star state whose p + π is below this share of the lesser outer one counts as a vacuum. Its
/// density and sound speed would soon leave the range of f32.
const VACUUM: f64 = 1e-12;

/// Pressure ratios of 1e12 take about ten.
const MAX_ITERATIONS: usize = 30;

/// The `weak_below` that a scheme asks of [`star`].
pub fn weak_below(scheme: &Scheme) -> f64 {
    if scheme.weak_faces == WeakFaces::Linear { WEAK_WAVE } else { 0.0 }
}

#[derive(Debug, Clone, Copy)]
pub struct Gas<T> {
    pub density: T,
    /// Along the normal.
    pub velocity: T,
    pub pressure: T,
    pub sound_speed: T,
    pub gamma: T,
    /// −π. Compilers drop the subtraction of a constant zero, so ideal gases pay nothing for it.
    pub least_pressure: T,
}

/// What both sides of the contact share.
#[derive(Clone, Copy)]
pub struct Star<T: Real> {
    pub pressure: T,
    pub velocity: T,
    /// Clear where the linear solution was taken.
    pub strong: T::Mask,
    /// Set at a vacuum, or without convergence. The values are then harmless, but no solution.
    pub failed: T::Mask,
}

/// The wave that runs left from the contact.
#[derive(Clone, Copy)]
pub struct Wave<T: Real> {
    pub behind: Gas<T>,
    /// The state at x/t = 0, unless the contact moves left.
    pub at_face: Gas<T>,
    /// Clear for a weak wave of either sign.
    pub is_shock: T::Mask,
    /// The flow carries the whole wave to the right of the face.
    pub is_swept: T::Mask,
    /// The face lies within a fan.
    pub is_sonic: T::Mask,
}

impl<T: Real> Gas<T> {
    #[inline(always)]
    pub fn new(density: T, velocity: T, pressure: T, gamma: T, least_pressure: T) -> Self {
        let sound_speed = (gamma * (pressure - least_pressure) / density).sqrt();
        Self { density, velocity, pressure, sound_speed, gamma, least_pressure }
    }

    /// p + π.
    #[inline(always)]
    pub fn height(&self) -> T {
        self.pressure - self.least_pressure
    }

    /// ρc.
    #[inline(always)]
    pub fn impedance(&self) -> T {
        self.density * self.sound_speed
    }

    #[inline(always)]
    pub fn mirrored(self) -> Self {
        Self { velocity: -self.velocity, ..self }
    }

    /// The mass that crosses a unit area of a shock in unit time, if it raises p + π to `height`.
    #[inline(always)]
    pub fn shock_mass_flux(&self, height: T) -> T {
        let mean = (self.gamma + 1.0) * height + (self.gamma - 1.0) * self.height();
        (self.density * mean * 0.5).sqrt()
    }

    /// Another state of the same gas, or this one, lane by lane.
    #[inline(always)]
    fn or(self, mask: T::Mask, other: Self) -> Self {
        Self {
            density: T::select(mask, other.density, self.density),
            velocity: T::select(mask, other.velocity, self.velocity),
            pressure: T::select(mask, other.pressure, self.pressure),
            sound_speed: T::select(mask, other.sound_speed, self.sound_speed),
            ..self
        }
    }

    /// The velocity lost in a left wave that takes p + π to `height`, and its derivative.
    #[inline(always)]
    fn wave_curve(&self, height: T) -> [T; 2] {
        let (gamma, rise) = (self.gamma, height - self.height());
        let inverse = T::one() / self.shock_mass_flux(height);
        let loss = rise * inverse;
        let slope = inverse * (T::one() - loss * inverse * self.density * (gamma + 1.0) * 0.25);
        let cooling = ((height / self.height()).ln() * (gamma - 1.0) / (gamma * 2.0)).exp();
        let in_fan = self.sound_speed * (cooling - 1.0) * 2.0 / (gamma - 1.0);
        [
            T::select(rise.negative(), in_fan, loss),
            T::select(rise.negative(), self.sound_speed * cooling / (gamma * height), slope),
        ]
    }
}

impl<T: Real> Star<T> {
    #[inline(always)]
    pub fn mirrored(self) -> Self {
        Self { velocity: -self.velocity, ..self }
    }
}

/// The velocity and pressure between two linear waves, from those on the left and the right.
/// Equal sides come back to the bit.
#[inline(always)]
pub fn acoustic<T: Real>(velocity: [T; 2], pressure: [T; 2], impedance: [T; 2]) -> [T; 2] {
    let inverse = T::one() / (impedance[0] + impedance[1]);
    let (parting, rise) = (velocity[1] - velocity[0], pressure[1] - pressure[0]);
    let tilt = (impedance[1] - impedance[0]) * 0.5;
    [
        (velocity[0] + velocity[1]) * 0.5 + (tilt * parting - rise) * inverse,
        (pressure[0] + pressure[1]) * 0.5
            - (tilt * rise + impedance[0] * impedance[1] * parting) * inverse,
    ]
}

/// Linear where both waves change the density by at most the fraction `weak_below`.
#[inline(always)]
pub fn star<T: Real>(left: &Gas<T>, right: &Gas<T>, weak_below: f64, live: T::Mask) -> Star<T> {
    let [velocity, pressure] = acoustic(
        [left.velocity, right.velocity],
        [left.pressure, right.pressure],
        [left.impedance(), right.impedance()],
    );
    let strong = ((pressure - left.pressure).abs().above(left.gamma * left.height() * weak_below)
        | (pressure - right.pressure).abs().above(right.gamma * right.height() * weak_below))
        & live;
    let linear = Star { pressure, velocity, strong, failed: T::mask(false) };
    if !T::any(strong) {
        return linear;
    }
    let (left, right) = (*left, *right);
    T::outlined(
        #[inline(always)]
        move || iterate(&left, &right, linear),
    )
}

/// The gap between the two wave curves is concave in p and convex in ln(p + π). So Newton's method
/// never overshoots if it rises in the one and falls in the other.
#[inline(always)]
fn iterate<T: Real>(left: &Gas<T>, right: &Gas<T>, linear: Star<T>) -> Star<T> {
    let least = left.least_pressure.max(right.least_pressure);
    let scale = left.height().min(right.height());
    let mut height = (linear.pressure - least).max(scale * LOWEST_START);
    let (mut velocity, mut active, mut failed) = (linear.velocity, linear.strong, linear.failed);
    for _ in 0..MAX_ITERATIONS {
        let [left_loss, left_slope] = left.wave_curve(height + (least - left.least_pressure));
        let [right_loss, right_slope] = right.wave_curve(height + (least - right.least_pressure));
        let (from_left, from_right) = (left.velocity - left_loss, right.velocity + right_loss);
        let inverse = T::one() / (left_slope + right_slope);
        let step = (from_left - from_right) * inverse / height;
        let factor = T::select(step.negative(), step.max(T::of(VACUUM.ln())).exp(), step + 1.0);
        height = T::select(active, height * factor, height);
        let between = (from_left * right_slope + from_right * left_slope) * inverse;
        velocity = T::select(active, between, velocity);
        failed = failed | (active & !height.above(scale * VACUUM));
        // The error that a step leaves is its square.
        active = active & !failed & step.abs().above(T::of(T::EPSILON.sqrt()));
        if !T::any(active) {
            break;
        }
    }
    let failed = failed | active;
    let pressure = T::select(linear.strong, least + height, linear.pressure);
    Star {
        pressure: T::select(failed, left.pressure.max(right.pressure), pressure),
        velocity: T::select(failed, linear.velocity, velocity),
        strong: linear.strong & !failed,
        failed,
    }
}

/// The wave between the left state and the contact.
#[inline(always)]
pub fn wave<T: Real>(outer: &Gas<T>, star: &Star<T>) -> Wave<T> {
    let compression = (star.pressure - outer.pressure) / (outer.gamma * outer.height());
    let behind = Gas {
        density: outer.density * (compression + 1.0),
        velocity: star.velocity,
        pressure: star.pressure,
        sound_speed: outer.sound_speed * (compression * (outer.gamma - 1.0) * 0.5 + 1.0),
        ..*outer
    };
    let (is_swept, never) = (outer.velocity.at_least(outer.sound_speed), T::mask(false));
    let at_face = behind.or(is_swept, *outer);
    let weak = Wave { behind, at_face, is_shock: never, is_swept, is_sonic: never };
    if !T::any(star.strong) {
        return weak;
    }
    let (outer, strong) = (*outer, star.strong);
    T::outlined(
        #[inline(always)]
        move || strong_wave(&outer, weak, strong),
    )
}

#[inline(always)]
fn strong_wave<T: Real>(outer: &Gas<T>, weak: Wave<T>, strong: T::Mask) -> Wave<T> {
    let Gas { gamma, least_pressure, .. } = *outer;
    let Gas { velocity, pressure, .. } = weak.behind;
    let ratio = weak.behind.height() / outer.height();
    let is_shock = strong & ratio.above(T::one());
    let shocked = ((gamma + 1.0) * ratio + (gamma - 1.0)) / ((gamma - 1.0) * ratio + (gamma + 1.0));
    let density = outer.density * T::select(is_shock, shocked, (ratio.ln() / gamma).exp());
    let behind =
        weak.behind.or(strong, Gas::new(density, velocity, pressure, gamma, least_pressure));
    let outrun = outer.velocity * outer.density;
    let is_swept = (is_shock & outrun.at_least(outer.shock_mass_flux(behind.height())))
        | (!is_shock & weak.is_swept);
    let is_sonic = strong & !is_shock & !is_swept & velocity.above(behind.sound_speed);
    let mut at_face = behind.or(is_swept, *outer);
    if T::any(is_sonic) {
        at_face = at_face.or(is_sonic, sonic(outer));
    }
    Wave { behind, at_face, is_shock, is_swept, is_sonic }
}

/// The state within a left fan at which u = c.
#[inline(always)]
fn sonic<T: Real>(outer: &Gas<T>) -> Gas<T> {
    let gamma = outer.gamma;
    let speed = (outer.sound_speed * 2.0 + (gamma - 1.0) * outer.velocity) / (gamma + 1.0);
    let density = outer.density * ((speed / outer.sound_speed).ln() * 2.0 / (gamma - 1.0)).exp();
    let pressure = density * speed * speed / gamma + outer.least_pressure;
    Gas { density, velocity: speed, pressure, sound_speed: speed, ..*outer }
}

/// The state at x/t = 0, and whether it is the left gas.
#[inline(always)]
pub fn sample<T: Real>(left: &Gas<T>, right: &Gas<T>, star: &Star<T>) -> (Gas<T>, T::Mask) {
    let from_left = star.velocity.at_least(T::zero());
    let upwind = Gas {
        gamma: T::select(from_left, left.gamma, right.gamma),
        least_pressure: T::select(from_left, left.least_pressure, right.least_pressure),
        ..right.mirrored().or(from_left, *left)
    };
    let at_face = wave(&upwind, &Star { velocity: star.velocity.abs(), ..*star }).at_face;
    (at_face.mirrored().or(from_left, at_face), from_left)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    fn ideal([density, velocity, pressure]: [f64; 3]) -> Gas<f64> {
        Gas::new(density, velocity, pressure, 1.4, 0.0)
    }

    #[test]
    fn star_states_are_those_of_toros_table_and_of_water_against_air() {
        let water = Gas::new(1000.0, 0.0, 1e9, 4.4, -6e8);
        let problems = [
            (ideal([1.0, 0.0, 1.0]), [0.125, 0.0, 0.1], [0.30313, 0.92745, 0.42632, 0.26557]),
            (ideal([1.0, -2.0, 0.4]), [1.0, 2.0, 0.4], [0.00189, 0.0, 0.02185, 0.02185]),
            (ideal([1.0, 0.0, 1e3]), [1.0, 0.0, 0.01], [460.894, 19.5975, 0.57506, 5.99924]),
            (water, [50.0, 0.0, 1e5], [1.419048e7, 482.6104, 804.4446, 288.1681]),
        ];
        for (left, right, expected) in problems {
            let right = ideal(right);
            let star = star(&left, &right, 0.0, true);
            let behind = [wave(&left, &star), wave(&right.mirrored(), &star.mirrored())];
            let [left_density, right_density] = behind.map(|wave| wave.behind.density);
            let found = [star.pressure, star.velocity, left_density, right_density];
            for (found, expected) in found.into_iter().zip(expected) {
                assert!((found - expected).abs() < 5e-6 * expected.max(1.0), "{found} {expected}");
            }
        }
    }

    #[test]
    fn each_wave_keeps_its_jump_conditions_or_invariants_unless_a_vacuum_opens() {
        let (mut random, mut seen) = (Random::seeded(4), [0; 4]);
        for _ in 0..4000 {
            let [left, right] = [(); 2].map(|()| {
                let [density, height] = [3.0, 6.0].map(|n| 10_f64.powf(random.between(-n, n)));
                let least = -height * [0.0, random.between(0.0, 0.99)][random.below(2)];
                let gas = Gas::new(density, 0.0, height + least, random.between(1.05, 5.0), least);
                Gas { velocity: gas.sound_speed * random.between(-3.0, 3.0), ..gas }
            });
            let star = star(&left, &right, 0.0, true);
            if star.failed {
                let least = left.least_pressure.max(right.least_pressure);
                let thin = VACUUM * left.height().min(right.height());
                let loss = |gas: Gas<f64>| gas.wave_curve(least - gas.least_pressure + thin)[0];
                assert!(left.velocity - loss(left) < right.velocity + loss(right));
                seen[0] += 1;
                continue;
            }
            let scale = 1e-5 * (left.sound_speed + right.sound_speed);
            for (outer, star) in [(left, star), (right.mirrored(), star.mirrored())] {
                let Wave { behind, at_face, is_shock, is_sonic, .. } = wave(&outer, &star);
                let invariant =
                    |gas: Gas<f64>| gas.velocity + 2.0 * gas.sound_speed / (gas.gamma - 1.0);
                if is_shock {
                    let squeeze = 1.0 / outer.density - 1.0 / behind.density;
                    let loss = ((behind.pressure - outer.pressure) * squeeze).sqrt();
                    assert!((outer.velocity - behind.velocity - loss).abs() < scale);
                } else {
                    assert!((invariant(behind) - invariant(outer)).abs() < 100.0 * scale);
                    assert!((invariant(at_face) - invariant(outer)).abs() < 100.0 * scale);
                }
                seen[1 + usize::from(is_shock) + 2 * usize::from(is_sonic)] += 1;
            }
        }
        assert!(seen.iter().all(|&count| count > 100), "{seen:?}");
    }

    #[test]
    fn the_linear_solution_of_a_weak_face_is_off_by_the_square_of_its_strength() {
        let (left, right) = (ideal([1.0, 0.3, 1.0]), ideal([0.2, 0.3005, 1.001]));
        let [linear, full] = [WEAK_WAVE, 0.0].map(|weak| star(&left, &right, weak, true));
        assert!(!linear.strong && full.strong);
        let [(linear, _), (full, _)] = [linear, full].map(|star| sample(&left, &right, &star));
        assert!((linear.pressure - full.pressure).abs() < 1e-6);
        assert!((linear.velocity - full.velocity).abs() < 1e-6);
        assert!((linear.density - full.density).abs() < 1e-6);
    }
}
