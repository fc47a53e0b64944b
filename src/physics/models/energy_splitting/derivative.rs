//! The generalized Riemann problem: how fast the state at a face changes between two linear profiles.
//!
//! The method is that of Ben-Artzi, Li and Warnecke (J. Comput. Phys. 218, 2006), with its own γ on
//! each side. Each wave ties the acceleration Du/Dt of the contact to its Dp/Dt, which gives the
//! two equations of Lei and Li's eq. 76. The acoustic case is the limit of a fan's equation, so it
//! needs no branch. `docs/energy-splitting.md` has the formulae.
//!
//! Only the left side is written out. The right one is its mirror image.

use super::{PLANE, carried_into};
use crate::real::Real;
use crate::reconstruction::mixture::Mixture;
use crate::record::{Record, record};
use crate::riemann::exact::{self, Gas, Star, Wave};

record! {
    /// Rates are linear in `slope` and `source`, so both may carry a factor of Δt.
    pub struct FaceState {
        state: Mixture<T, V>,
        /// Along the normal.
        slope: Mixture<T, V>,
        /// The rate of change from all but one gas's motion along the normal: the h of eq. 73.
        source: Mixture<T, V>,
    }
}

/// The state at the face and its rate of change, if one side's fluid flows through it.
#[derive(Clone, Copy)]
pub struct Course<T> {
    pub state: Mixture<T, PLANE>,
    pub rate: Mixture<T, PLANE>,
}

#[inline(always)]
fn mirrored<T: Real>(state: Mixture<T, PLANE>) -> Mixture<T, PLANE> {
    Mixture { velocity: state.velocity.with_normal(-state.velocity[0]), ..state }
}

/// A side and its wave, seen so that they lie left of the contact.
struct Side<T: Real> {
    edge: FaceState<T, PLANE>,
    outer: Gas<T>,
    wave: Wave<T>,
}

/// A shock's mass flux, and the rates of ρ, u and p just ahead of it as it moves.
struct Shock<T> {
    mass_flux: T,
    density: T,
    velocity: T,
    pressure: T,
}

impl<T: Real> Side<T> {
    /// ∂p/∂x − c² ∂ρ/∂x, which is p/cv times the slope of the entropy.
    #[inline(always)]
    fn entropy_slope(&self) -> T {
        let (slope, sound_speed) = (&self.edge.slope, self.outer.sound_speed);
        slope.pressure - sound_speed * sound_speed * slope.density()
    }

    /// Du/Dt + (Dp/Dt)/ρc where a fan has brought the gas to the state `inner`.
    #[inline(always)]
    fn fan_drive(&self, inner: &Gas<T>) -> T {
        let (outer, slope) = (&self.outer, &self.edge.slope);
        let fading = (inner.impedance() / outer.impedance()).sqrt();
        let sound = outer.impedance() * slope.velocity[0] + slope.pressure;
        let heat = self.entropy_slope() / (outer.gamma * 3.0 - 1.0);
        ((inner.pressure / outer.pressure - fading) * heat - fading * sound) / outer.density
    }

    #[inline(always)]
    fn shock(&self) -> Shock<T> {
        let (outer, slope) = (&self.outer, &self.edge.slope);
        let mass_flux = outer.shock_mass_flux(self.wave.behind.pressure);
        let (speed, expansion) = (mass_flux / outer.density, slope.velocity[0]);
        Shock {
            mass_flux,
            density: -(outer.density * expansion + speed * slope.density()),
            velocity: -(slope.pressure / outer.density + speed * expansion),
            pressure: -(outer.gamma * outer.pressure * expansion + speed * slope.pressure),
        }
    }

    /// The b and d of Du/Dt + b Dp/Dt = d at the contact.
    #[inline(always)]
    fn relation(&self) -> [T; 2] {
        let (outer, behind, is_shock) = (&self.outer, &self.wave.behind, self.wave.is_shock);
        let (softness, drive) = (T::one() / behind.impedance(), self.fan_drive(behind));
        if !T::any(is_shock) {
            return [softness, drive];
        }
        // The jump condition u* = u − (p* − p)/W holds all along the shock's path.
        let shock = self.shock();
        let inverse = T::one() / shock.mass_flux;
        let loss = (behind.pressure - outer.pressure) * inverse;
        let bend = loss * inverse * outer.density * 0.25;
        let by_behind = T::one() - bend * (outer.gamma + 1.0);
        let by_ahead = (bend * (outer.gamma - 1.0) + 1.0) * inverse;
        let b = shock.mass_flux * softness * softness + by_behind * inverse;
        let d =
            shock.velocity + by_ahead * shock.pressure + loss * shock.density * 0.5 / outer.density;
        let a = by_behind + 1.0;
        [T::select(is_shock, b / a, softness), T::select(is_shock, d / a, drive)]
    }

    /// [`Self::entropy_slope`] behind a shock, from how the Hugoniot's density changes on its path.
    #[inline(always)]
    fn shocked_entropy_slope(&self, [du, dp]: [T; 2]) -> T {
        let (outer, behind, shock) = (&self.outer, &self.wave.behind, self.shock());
        let (gamma, ratio) = (outer.gamma, behind.pressure / outer.pressure);
        let rise = dp + shock.mass_flux * du;
        let weights =
            ((gamma + 1.0) * ratio + (gamma - 1.0)) * ((gamma - 1.0) * ratio + (gamma + 1.0));
        let squeeze = shock.density / outer.density
            + gamma * 4.0 * (rise - ratio * shock.pressure) / (weights * outer.pressure);
        (gamma * behind.pressure * squeeze - rise) * behind.density / shock.mass_flux
    }

    /// From Du/Dt and Dp/Dt at the contact, and the sources of u and p that sound brings there.
    #[inline(always)]
    fn course(&self, contact: [T; 2], sources: [T; 2]) -> Course<T> {
        let Self { edge: FaceState { state, slope, source }, outer, wave } = self;
        let (gas, inverse) = (&wave.at_face, T::one() / outer.density);
        let (compression, modulus) = (gas.density * inverse, gas.gamma * gas.pressure);

        // Slopes of what the gas carries grow as it is compressed.
        let mut entropy = self.entropy_slope() * compression * (gas.pressure / outer.pressure);
        let is_shocked = wave.is_shock & !wave.is_swept;
        if T::any(is_shocked) {
            entropy = T::select(is_shocked, self.shocked_entropy_slope(contact), entropy);
        }
        let du = T::select(wave.is_swept, -slope.pressure * inverse, contact[0]);
        let dp = T::select(wave.is_swept, -modulus * slope.velocity[0], contact[1]);
        let softness = T::one() / modulus;
        let mut velocity = du + gas.velocity * dp * softness;
        let mut pressure = dp + gas.density * gas.velocity * du;
        if T::any(wave.is_sonic) {
            // The fan's characteristics bend, and so slide past the face.
            let drive = self.fan_drive(gas);
            let push =
                ((gas.gamma + 5.0) * drive + entropy / gas.density) * 0.5 / (gas.gamma + 1.0);
            velocity = T::select(wave.is_sonic, drive * 2.0 - push, velocity);
            pressure = T::select(wave.is_sonic, gas.impedance() * push, pressure);
        }

        // Each characteristic brings the source of the side that it comes from (eq. 73).
        let is_supersonic = wave.is_swept | wave.is_sonic;
        let velocity = velocity + T::select(is_supersonic, source.velocity[0], sources[0]);
        let pressure = pressure + T::select(is_supersonic, source.pressure, sources[1]);
        let density =
            (pressure - source.pressure + gas.velocity * entropy) * gas.density * softness;
        let (drift, mass_shares) = (-gas.velocity * compression, state.mass * inverse);
        let carried = slope.times(drift).plus(*source);
        let mixing = (slope.mass - mass_shares * slope.density()) * (drift * compression);
        let rate = Mixture {
            velocity: carried.velocity.with_normal(velocity),
            mass: mass_shares * density + mixing + source.mass,
            pressure,
            alpha: carried.alpha,
        };
        Course { state: carried_into(state, gas), rate }
    }
}

/// The course at the face with the left fluid there, and with the right.
#[inline(always)]
pub fn courses<T: Real>(
    edges: [FaceState<T, PLANE>; 2],
    gases: [Gas<T>; 2],
    star: &Star<T>,
) -> [Course<T>; 2] {
    let left = Side { edge: edges[0], outer: gases[0], wave: exact::wave(&gases[0], star) };
    let FaceState { state, slope, source } = edges[1];
    let slope = mirrored(slope).times(T::of(-1.0));
    let edge = FaceState { state: mirrored(state), slope, source: mirrored(source) };
    let outer = gases[1].mirrored();
    let right = Side { edge, outer, wave: exact::wave(&outer, &star.mirrored()) };

    let ([left_b, left_d], [right_b, right_d]) = (left.relation(), right.relation());
    let inverse = T::one() / (left_b + right_b);
    let (du, dp) = ((left_d * right_b - right_d * left_b) * inverse, (left_d + right_d) * inverse);
    let [push, rise] = exact::acoustic(
        [edges[0].source.velocity[0], edges[1].source.velocity[0]],
        [edges[0].source.pressure, edges[1].source.pressure],
        [left.wave.behind.impedance(), right.wave.behind.impedance()],
    );
    let image = right.course([-du, dp], [-push, rise]);
    [
        left.course([du, dp], [push, rise]),
        Course { state: mirrored(image.state), rate: mirrored(image.rate) },
    ]
}
