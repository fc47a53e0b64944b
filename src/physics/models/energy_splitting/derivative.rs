//! The generalized Riemann problem (GRP): the time derivative at a face between two linear states.
//!
//! The method is that of Ben-Artzi, Li and Warnecke (J. Comput. Phys. 218, 2006), with a different
//! γ on each side. Each wave relates Du/Dt at the contact to Dp/Dt, which gives the two equations
//! of Lei and Li's eq. 76. The acoustic case is the limit of a rarefaction, so it needs no branch.
//! "Energy splitting" in `docs/method.md` states the relation for each wave.
//!
//! Only the left side is written out. The right one is its mirror image.

use super::common::{PLANE, with_gas_state};
use crate::real::Real;
use crate::record::{Record, record};
use crate::riemann::exact::{self, Gas, Star, Wave};
use crate::variables::mixture::Mixture;

record! {
    /// Rates are linear in `slope` and `source`, so both may carry a factor of Δt.
    pub struct FaceState {
        state: Mixture<T, V>,
        /// Along the normal.
        slope: Mixture<T, V>,
        /// The rate of change from all terms except a single gas's normal motion: the h of eq. 73.
        source: Mixture<T, V>,
    }
}

/// The state at the face and its rate of change, if one side's fluid flows through it.
#[derive(Clone, Copy)]
pub struct GrpSolution<T> {
    pub state: Mixture<T, PLANE>,
    pub rate: Mixture<T, PLANE>,
}

#[inline(always)]
fn mirrored<T: Real>(state: Mixture<T, PLANE>) -> Mixture<T, PLANE> {
    Mixture { velocity: state.velocity.with_normal(-state.velocity[0]), ..state }
}

/// One side's state and wave, mirrored if need be to lie left of the contact.
struct WaveSide<T: Real> {
    face_state: FaceState<T, PLANE>,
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

impl<T: Real> WaveSide<T> {
    /// ∂p/∂x − c² ∂ρ/∂x, which is p/cv times the slope of the entropy.
    #[inline(always)]
    fn entropy_slope(&self) -> T {
        let (slope, sound_speed) = (&self.face_state.slope, self.outer.sound_speed);
        slope.pressure - sound_speed * sound_speed * slope.density()
    }

    /// Du/Dt + (Dp/Dt)/ρc at the state `inner` within a rarefaction.
    #[inline(always)]
    fn rarefaction_rhs(&self, inner: &Gas<T>) -> T {
        let (outer, slope) = (&self.outer, &self.face_state.slope);
        let theta = (inner.impedance() / outer.impedance()).sqrt();
        let acoustic_term = outer.impedance() * slope.velocity[0] + slope.pressure;
        let entropy_term = self.entropy_slope() / (outer.gamma * 3.0 - 1.0);
        ((inner.pressure / outer.pressure - theta) * entropy_term - theta * acoustic_term)
            / outer.density
    }

    #[inline(always)]
    fn shock(&self) -> Shock<T> {
        let (outer, slope) = (&self.outer, &self.face_state.slope);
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
    fn wave_relation(&self) -> [T; 2] {
        let (outer, behind, is_shock) = (&self.outer, &self.wave.behind, self.wave.is_shock);
        let (admittance, rhs) = (T::one() / behind.impedance(), self.rarefaction_rhs(behind));
        if !T::any(is_shock) {
            return [admittance, rhs];
        }
        // The jump condition u* = u − (p* − p)/W holds all along the shock's path.
        let shock = self.shock();
        let inverse = T::one() / shock.mass_flux;
        let velocity_jump = (behind.pressure - outer.pressure) * inverse;
        let correction = velocity_jump * inverse * outer.density * 0.25;
        let by_behind = T::one() - correction * (outer.gamma + 1.0);
        let by_ahead = (correction * (outer.gamma - 1.0) + 1.0) * inverse;
        let b = shock.mass_flux * admittance * admittance + by_behind * inverse;
        let d = shock.velocity
            + by_ahead * shock.pressure
            + velocity_jump * shock.density * 0.5 / outer.density;
        let a = by_behind + 1.0;
        [T::select(is_shock, b / a, admittance), T::select(is_shock, d / a, rhs)]
    }

    /// [`Self::entropy_slope`] behind a shock, from how the Hugoniot's density changes on its path.
    #[inline(always)]
    fn shocked_entropy_slope(&self, [du, dp]: [T; 2]) -> T {
        let (outer, behind, shock) = (&self.outer, &self.wave.behind, self.shock());
        let (gamma, ratio) = (outer.gamma, behind.pressure / outer.pressure);
        let pressure_rate = dp + shock.mass_flux * du;
        let weights =
            ((gamma + 1.0) * ratio + (gamma - 1.0)) * ((gamma - 1.0) * ratio + (gamma + 1.0));
        let compression_rate = shock.density / outer.density
            + gamma * 4.0 * (pressure_rate - ratio * shock.pressure) / (weights * outer.pressure);
        (gamma * behind.pressure * compression_rate - pressure_rate) * behind.density
            / shock.mass_flux
    }

    /// The solution at the face, from Du/Dt and Dp/Dt at the contact and the sources of u and p
    /// there.
    #[inline(always)]
    fn solution(&self, contact: [T; 2], sources: [T; 2]) -> GrpSolution<T> {
        let Self { face_state: FaceState { state, slope, source }, outer, wave } = self;
        let (gas, inverse) = (&wave.at_face, T::one() / outer.density);
        let (compression, modulus) = (gas.density * inverse, gas.gamma * gas.pressure);

        // Compression steepens the slopes of advected quantities.
        let mut entropy = self.entropy_slope() * compression * (gas.pressure / outer.pressure);
        let is_shocked = wave.is_shock & !wave.is_supersonic;
        if T::any(is_shocked) {
            entropy = T::select(is_shocked, self.shocked_entropy_slope(contact), entropy);
        }
        let du = T::select(wave.is_supersonic, -slope.pressure * inverse, contact[0]);
        let dp = T::select(wave.is_supersonic, -modulus * slope.velocity[0], contact[1]);
        let compressibility = T::one() / modulus;
        let mut velocity = du + gas.velocity * dp * compressibility;
        let mut pressure = dp + gas.density * gas.velocity * du;
        if T::any(wave.is_sonic) {
            // The characteristics of a transonic rarefaction are curved, so they cross the face.
            let rhs = self.rarefaction_rhs(gas);
            let scaled_dp =
                ((gas.gamma + 5.0) * rhs + entropy / gas.density) * 0.5 / (gas.gamma + 1.0);
            velocity = T::select(wave.is_sonic, rhs * 2.0 - scaled_dp, velocity);
            pressure = T::select(wave.is_sonic, gas.impedance() * scaled_dp, pressure);
        }

        // Each characteristic brings the source of the side that it comes from (eq. 73).
        let is_upwind = wave.is_supersonic | wave.is_sonic;
        let velocity = velocity + T::select(is_upwind, source.velocity[0], sources[0]);
        let pressure = pressure + T::select(is_upwind, source.pressure, sources[1]);
        let density =
            (pressure - source.pressure + gas.velocity * entropy) * gas.density * compressibility;
        let (advection_speed, mass_fractions) = (-gas.velocity * compression, state.mass * inverse);
        let advected = slope.times(advection_speed).plus(*source);
        let mixing =
            (slope.mass - mass_fractions * slope.density()) * (advection_speed * compression);
        let rate = Mixture {
            velocity: advected.velocity.with_normal(velocity),
            mass: mass_fractions * density + mixing + source.mass,
            pressure,
            alpha: advected.alpha,
        };
        GrpSolution { state: with_gas_state(state, gas), rate }
    }
}

/// The solution at the face with the left fluid there, and with the right.
#[inline(always)]
pub fn solve_grp<T: Real>(
    face_states: [FaceState<T, PLANE>; 2],
    gases: [Gas<T>; 2],
    star: &Star<T>,
) -> [GrpSolution<T>; 2] {
    let left = WaveSide {
        face_state: face_states[0],
        outer: gases[0],
        wave: exact::wave(&gases[0], star),
    };
    let FaceState { state, slope, source } = face_states[1];
    let slope = mirrored(slope).times(T::of(-1.0));
    let face_state = FaceState { state: mirrored(state), slope, source: mirrored(source) };
    let outer = gases[1].mirrored();
    let right = WaveSide { face_state, outer, wave: exact::wave(&outer, &star.mirrored()) };

    let ([left_b, left_d], [right_b, right_d]) = (left.wave_relation(), right.wave_relation());
    let inverse = T::one() / (left_b + right_b);
    let (du, dp) = ((left_d * right_b - right_d * left_b) * inverse, (left_d + right_d) * inverse);
    let [source_u, source_p] = exact::acoustic(
        [face_states[0].source.velocity[0], face_states[1].source.velocity[0]],
        [face_states[0].source.pressure, face_states[1].source.pressure],
        [left.wave.behind.impedance(), right.wave.behind.impedance()],
    );
    let image = right.solution([-du, dp], [-source_u, source_p]);
    [
        left.solution([du, dp], [source_u, source_p]),
        GrpSolution { state: mirrored(image.state), rate: mirrored(image.rate) },
    ]
}
