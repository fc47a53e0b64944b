//! The exact Riemann problem between two stiffened gases, each with its own γ and π (Toro, Riemann
//! Solvers and Numerical Methods for Fluid Dynamics, chapter 4, with p + π in place of p).
//!
//! ```text
//!   left ── shock or fan ── behind ── contact ── behind ── shock or fan ── right
//! ```
//!
//! Only the left wave is written out. The right one is its mirror image.

use crate::real::Real;

/// Newton's first guess is at least this fraction of the smaller p + π.
const MIN_GUESS: f64 = 1e-2;

/// A star state is a vacuum if its p + π is below this fraction of the smaller outer one. Its
/// density and sound speed would soon leave the range of f32.
const VACUUM: f64 = 1e-12;

/// Pressure ratios of 1e12 take about ten.
const MAX_ITERATIONS: usize = 30;

#[derive(Debug, Clone, Copy)]
pub struct Gas<T> {
    pub density: T,
    /// Along the normal.
    pub velocity: T,
    pub pressure: T,
    pub sound_speed: T,
    pub gamma: T,
    /// −π. Compilers drop the subtraction of a constant zero, so ideal gases pay nothing for it.
    pub min_pressure: T,
}

/// The pressure and velocity of the star region.
#[derive(Clone, Copy)]
pub struct Star<T: Real> {
    pub pressure: T,
    pub velocity: T,
    /// Clear where the linear solution was taken.
    pub strong: T::Mask,
    /// Set at a vacuum, or without convergence. The values are then finite, but not a solution.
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
    /// The whole wave moves to the right of the face.
    pub is_supersonic: T::Mask,
    /// The face lies within a transonic rarefaction.
    pub is_sonic: T::Mask,
}

impl<T: Real> Gas<T> {
    #[inline(always)]
    pub fn new(density: T, velocity: T, pressure: T, gamma: T, min_pressure: T) -> Self {
        let sound_speed = (gamma * (pressure - min_pressure) / density).sqrt();
        Self { density, velocity, pressure, sound_speed, gamma, min_pressure }
    }

    /// p + π.
    #[inline(always)]
    pub fn shifted_pressure(&self) -> T {
        self.pressure - self.min_pressure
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

    /// The mass flux through a shock that raises p + π to `shifted`.
    #[inline(always)]
    pub fn shock_mass_flux(&self, shifted: T) -> T {
        let mean = (self.gamma + 1.0) * shifted + (self.gamma - 1.0) * self.shifted_pressure();
        (self.density * mean * 0.5).sqrt()
    }

    /// `other` where `mask` is set, and `self` elsewhere. Both must have the same γ and π.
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

    /// Toro's pressure function f and its derivative: the drop in velocity across a left wave that
    /// takes p + π to `shifted`.
    #[inline(always)]
    fn pressure_function(&self, shifted: T) -> [T; 2] {
        let (gamma, dp) = (self.gamma, shifted - self.shifted_pressure());
        let inverse = T::one() / self.shock_mass_flux(shifted);
        let f = dp * inverse;
        let slope = inverse * (T::one() - f * inverse * self.density * (gamma + 1.0) * 0.25);
        let sound_speed_ratio =
            ((shifted / self.shifted_pressure()).ln() * (gamma - 1.0) / (gamma * 2.0)).exp();
        let in_fan = self.sound_speed * (sound_speed_ratio - 1.0) * 2.0 / (gamma - 1.0);
        [
            T::select(dp.negative(), in_fan, f),
            T::select(
                dp.negative(),
                self.sound_speed * sound_speed_ratio / (gamma * shifted),
                slope,
            ),
        ]
    }
}

impl<T: Real> Star<T> {
    #[inline(always)]
    pub fn mirrored(self) -> Self {
        Self { velocity: -self.velocity, ..self }
    }
}

/// The star velocity and pressure of the acoustic Riemann problem. It is exact for equal states.
#[inline(always)]
pub fn acoustic<T: Real>(velocity: [T; 2], pressure: [T; 2], impedance: [T; 2]) -> [T; 2] {
    let inverse = T::one() / (impedance[0] + impedance[1]);
    let (du, dp) = (velocity[1] - velocity[0], pressure[1] - pressure[0]);
    let half_dz = (impedance[1] - impedance[0]) * 0.5;
    [
        (velocity[0] + velocity[1]) * 0.5 + (half_dz * du - dp) * inverse,
        (pressure[0] + pressure[1]) * 0.5
            - (half_dz * dp + impedance[0] * impedance[1] * du) * inverse,
    ]
}

/// The star region. It is linearised where both waves change the density by at most the fraction
/// `weak_wave_limit`.
#[inline(always)]
pub fn star<T: Real>(
    left: &Gas<T>,
    right: &Gas<T>,
    weak_wave_limit: f64,
    live: T::Mask,
) -> Star<T> {
    let [velocity, pressure] = acoustic(
        [left.velocity, right.velocity],
        [left.pressure, right.pressure],
        [left.impedance(), right.impedance()],
    );
    let strong = ((pressure - left.pressure)
        .abs()
        .above(left.gamma * left.shifted_pressure() * weak_wave_limit)
        | (pressure - right.pressure)
            .abs()
            .above(right.gamma * right.shifted_pressure() * weak_wave_limit))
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

/// The sum of the pressure functions is concave in p and convex in ln(p + π). Newton's method never
/// overshoots if it steps up in p and down in ln(p + π).
#[inline(always)]
fn iterate<T: Real>(left: &Gas<T>, right: &Gas<T>, linear: Star<T>) -> Star<T> {
    let floor_pressure = left.min_pressure.max(right.min_pressure);
    let scale = left.shifted_pressure().min(right.shifted_pressure());
    let mut shifted = (linear.pressure - floor_pressure).max(scale * MIN_GUESS);
    let (mut velocity, mut active, mut failed) = (linear.velocity, linear.strong, linear.failed);
    for _ in 0..MAX_ITERATIONS {
        let [f_left, left_slope] =
            left.pressure_function(shifted + (floor_pressure - left.min_pressure));
        let [f_right, right_slope] =
            right.pressure_function(shifted + (floor_pressure - right.min_pressure));
        let (from_left, from_right) = (left.velocity - f_left, right.velocity + f_right);
        let inverse = T::one() / (left_slope + right_slope);
        let step = (from_left - from_right) * inverse / shifted;
        let factor = T::select(step.negative(), step.max(T::of(VACUUM.ln())).exp(), step + 1.0);
        shifted = T::select(active, shifted * factor, shifted);
        let between = (from_left * right_slope + from_right * left_slope) * inverse;
        velocity = T::select(active, between, velocity);
        failed = failed | (active & !shifted.above(scale * VACUUM));
        // The error that a step leaves is its square.
        active = active & !failed & step.abs().above(T::of(T::EPSILON.sqrt()));
        if !T::any(active) {
            break;
        }
    }
    let failed = failed | active;
    let pressure = T::select(linear.strong, floor_pressure + shifted, linear.pressure);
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
    let compression = (star.pressure - outer.pressure) / (outer.gamma * outer.shifted_pressure());
    let behind = Gas {
        density: outer.density * (compression + 1.0),
        velocity: star.velocity,
        pressure: star.pressure,
        sound_speed: outer.sound_speed * (compression * (outer.gamma - 1.0) * 0.5 + 1.0),
        ..*outer
    };
    let (is_supersonic, never) = (outer.velocity.at_least(outer.sound_speed), T::mask(false));
    let at_face = behind.or(is_supersonic, *outer);
    let weak = Wave { behind, at_face, is_shock: never, is_supersonic, is_sonic: never };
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
    let Gas { gamma, min_pressure, .. } = *outer;
    let Gas { velocity, pressure, .. } = weak.behind;
    let ratio = weak.behind.shifted_pressure() / outer.shifted_pressure();
    let is_shock = strong & ratio.above(T::one());
    let shocked = ((gamma + 1.0) * ratio + (gamma - 1.0)) / ((gamma - 1.0) * ratio + (gamma + 1.0));
    let density = outer.density * T::select(is_shock, shocked, (ratio.ln() / gamma).exp());
    let behind = weak.behind.or(strong, Gas::new(density, velocity, pressure, gamma, min_pressure));
    let mass_flux = outer.velocity * outer.density;
    let is_supersonic = (is_shock
        & mass_flux.at_least(outer.shock_mass_flux(behind.shifted_pressure())))
        | (!is_shock & weak.is_supersonic);
    let is_sonic = strong & !is_shock & !is_supersonic & velocity.above(behind.sound_speed);
    let mut at_face = behind.or(is_supersonic, *outer);
    if T::any(is_sonic) {
        at_face = at_face.or(is_sonic, sonic(outer));
    }
    Wave { behind, at_face, is_shock, is_supersonic, is_sonic }
}

/// The sonic state, u = c, within a left rarefaction.
#[inline(always)]
fn sonic<T: Real>(outer: &Gas<T>) -> Gas<T> {
    let gamma = outer.gamma;
    let speed = (outer.sound_speed * 2.0 + (gamma - 1.0) * outer.velocity) / (gamma + 1.0);
    let density = outer.density * ((speed / outer.sound_speed).ln() * 2.0 / (gamma - 1.0)).exp();
    let pressure = density * speed * speed / gamma + outer.min_pressure;
    Gas { density, velocity: speed, pressure, sound_speed: speed, ..*outer }
}

/// The state at x/t = 0, and whether it is the left gas.
#[inline(always)]
pub fn sample<T: Real>(left: &Gas<T>, right: &Gas<T>, star: &Star<T>) -> (Gas<T>, T::Mask) {
    let from_left = star.velocity.at_least(T::zero());
    let upwind = Gas {
        gamma: T::select(from_left, left.gamma, right.gamma),
        min_pressure: T::select(from_left, left.min_pressure, right.min_pressure),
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
                let [density, shifted] = [3.0, 6.0].map(|n| 10_f64.powf(random.between(-n, n)));
                let floor_pressure = -shifted * [0.0, random.between(0.0, 0.99)][random.below(2)];
                let gas = Gas::new(
                    density,
                    0.0,
                    shifted + floor_pressure,
                    random.between(1.05, 5.0),
                    floor_pressure,
                );
                Gas { velocity: gas.sound_speed * random.between(-3.0, 3.0), ..gas }
            });
            let star = star(&left, &right, 0.0, true);
            if star.failed {
                let floor_pressure = left.min_pressure.max(right.min_pressure);
                let near_vacuum = VACUUM * left.shifted_pressure().min(right.shifted_pressure());
                let f = |gas: Gas<f64>| {
                    gas.pressure_function(floor_pressure - gas.min_pressure + near_vacuum)[0]
                };
                assert!(left.velocity - f(left) < right.velocity + f(right));
                seen[0] += 1;
                continue;
            }
            let scale = 1e-5 * (left.sound_speed + right.sound_speed);
            for (outer, star) in [(left, star), (right.mirrored(), star.mirrored())] {
                let Wave { behind, at_face, is_shock, is_sonic, .. } = wave(&outer, &star);
                let invariant =
                    |gas: Gas<f64>| gas.velocity + 2.0 * gas.sound_speed / (gas.gamma - 1.0);
                if is_shock {
                    let volume_jump = 1.0 / outer.density - 1.0 / behind.density;
                    let f = ((behind.pressure - outer.pressure) * volume_jump).sqrt();
                    assert!((outer.velocity - behind.velocity - f).abs() < scale);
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
    fn the_face_takes_the_state_and_the_law_of_the_upwind_gas() {
        let (water, air) = (Gas::new(1000.0, 0.0, 1e9, 4.4, -6e8), ideal([50.0, 0.0, 1e5]));
        for (left, right, sign) in [(water, air, 1.0), (air, water, -1.0)] {
            let (gas, from_left) = sample(&left, &right, &star(&left, &right, 0.0, true));
            assert_eq!(from_left, sign > 0.0);
            assert!(
                (gas.density - 804.4446).abs() < 1e-3
                    && (gas.velocity - sign * 482.6104).abs() < 1e-3
            );
        }
    }

    #[test]
    fn the_linear_solution_of_a_weak_face_is_off_by_the_square_of_its_strength() {
        let (left, right) = (ideal([1.0, 0.3, 1.0]), ideal([0.2, 0.3005, 1.001]));
        let [linear, full] = [1e-3, 0.0].map(|weak| star(&left, &right, weak, true));
        assert!(!linear.strong && full.strong);
        let [(linear, _), (full, _)] = [linear, full].map(|star| sample(&left, &right, &star));
        assert!((linear.pressure - full.pressure).abs() < 1e-6);
        assert!((linear.velocity - full.velocity).abs() < 1e-6);
        assert!((linear.density - full.density).abs() < 1e-6);
        assert!((linear.sound_speed - full.sound_speed).abs() < 1e-6);
    }

    #[test]
    fn a_face_is_weak_until_either_wave_changes_the_density_by_the_limit() {
        // Where the states collide, the softer one takes most of the compression.
        let soft = Gas::new(2.0, 0.0, 3.0, 1.4, -1.0);
        for (strain, is_strong) in [(0.98e-3, false), (1.02e-3, true)] {
            let stiff = Gas::new(1e6, -strain * soft.sound_speed, 3.0, 3.0, -1e6);
            assert_eq!(star(&soft, &stiff, 1e-3, true).strong, is_strong);
            assert_eq!(star(&stiff.mirrored(), &soft, 1e-3, true).strong, is_strong);
        }
    }
}
