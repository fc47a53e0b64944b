//! Two stiffened gases, each with its own velocity and pressure: their variables and their fluxes.

use crate::eos::mixture::MixtureEos;
use crate::eos::separate;
use crate::real::{Pair, Real, Vector, fractions, pair};
use crate::record::{Record, record};

record! {
    /// The paper's Q.
    pub struct State: 2 vectors {
        momentum: [Vector<T, V>; 2],
        mass: Pair<T>,
        energy: Pair<T>,
        alpha: T,
    }
}

record! {
    /// The paper's W.
    pub struct Phases: 2 vectors {
        velocity: [Vector<T, V>; 2],
        density: Pair<T>,
        pressure: Pair<T>,
        alpha: T,
    }
}

record! {
    pub struct Face {
        flux: State<T, V>,
        /// On the face.
        alpha: T,
        /// α just left and just right of the face. They are equal under the paper's solvers.
        sides: Pair<T>,
        /// The interface velocity u₁ and pressure p₂.
        velocity: T,
        pressure: T,
    }
}

/// Without the tangential velocities, which Riemann solvers only advect.
pub type Phases1d<T> = Phases<T, 1>;

/// A fluid whose volume fraction is at most this is a trace. It has the cell's velocity and
/// pressure, and no sound speed. In f32, 1 − α has only three digits here.
pub const TRACE_ALPHA: f64 = 1e-4;

/// Which fluids are traces.
#[inline(always)]
pub fn traces<T: Real>(alpha: T) -> [T::Mask; 2] {
    [T::of(TRACE_ALPHA).at_least(alpha), T::of(TRACE_ALPHA).at_least(T::one() - alpha)]
}

/// The fraction of a face's area where each fluid lies on both sides.
#[inline(always)]
pub fn shared_area<T: Real>(left: T, right: T) -> Pair<T> {
    pair(left.min(right), T::one() - left.max(right))
}

/// For each fluid, `yes` where its mask is set.
#[inline(always)]
pub fn select_each<T: Real>(masks: [T::Mask; 2], yes: Pair<T>, no: Pair<T>) -> Pair<T> {
    pair(T::select(masks[0], yes[0], no[0]), T::select(masks[1], yes[1], no[1]))
}

/// The two fluids' values exchanged.
#[inline(always)]
pub fn swapped<T: Real>(values: Pair<T>) -> Pair<T> {
    pair(values[1], values[0])
}

impl<T: Real, const V: usize> State<T, V> {
    /// Each fluid's part times its own factor. α counts as the first fluid's.
    #[inline(always)]
    pub fn scaled(self, factors: Pair<T>) -> Self {
        Self {
            momentum: [self.momentum[0] * factors[0], self.momentum[1] * factors[1]],
            mass: self.mass * factors,
            energy: self.energy * factors,
            alpha: self.alpha * factors[0],
        }
    }

    /// −A ΔW of eq. 3: the non-conservative terms of a jump in α, at the interface velocity and
    /// pressure.
    #[inline(always)]
    pub fn exchange(velocity: T, pressure: T, d_alpha: T) -> Self {
        let force = pressure * d_alpha;
        let mut change = Self::zero();
        (change.momentum[0][0], change.momentum[1][0]) = (force, -force);
        change.energy = pair(force, -force) * velocity;
        change.alpha = -(velocity * d_alpha);
        change
    }

    /// u₂ − u₁.
    #[inline(always)]
    pub fn slip(&self) -> Vector<T, V> {
        self.momentum[1] / self.mass[1] - self.momentum[0] / self.mass[0]
    }

    /// With the slip reduced by this `fraction`. The force between the fluids does its work at the
    /// velocity of the interface, which is u₁ plus `bias` times the slip. A trace is left as it is.
    #[inline(always)]
    pub fn with_less_slip(self, fraction: T, bias: T) -> Self {
        let (slip, [first, second]) = (self.slip(), traces(self.alpha));
        let impulse = slip * (fraction * self.mass[0] * (self.mass[1] / self.mass.sum()));
        // The means over the change.
        let velocity = (self.momentum[0] + impulse * T::of(0.5)) / self.mass[0];
        let work = impulse.dot(velocity + slip * (bias * (T::one() - fraction * 0.5)));
        let slower = Self {
            momentum: [self.momentum[0] + impulse, self.momentum[1] - impulse],
            energy: self.energy + pair(work, -work),
            ..self
        };
        Self::select(!(first | second) & self.mass[0].min(self.mass[1]).positive(), slower, self)
    }

    /// Each fluid's Euler flux at this velocity and pressure.
    #[inline(always)]
    pub fn euler_flux(self, velocity: Pair<T>, pressure: Pair<T>) -> Self {
        let mut flux = Self { alpha: T::zero(), ..self.scaled(velocity) };
        for k in 0..2 {
            flux.momentum[k][0] = flux.momentum[k][0] + pressure[k];
        }
        flux.energy = flux.energy + pressure * velocity;
        flux
    }
}

impl<T: Real> Phases1d<T> {
    #[inline(always)]
    pub fn new(density: Pair<T>, normal: Pair<T>, pressure: Pair<T>, alpha: T) -> Self {
        Self { velocity: [Vector([normal[0]]), Vector([normal[1]])], density, pressure, alpha }
    }
}

impl<T: Real, const V: usize> Phases<T, V> {
    #[inline(always)]
    pub fn normal(&self) -> Pair<T> {
        pair(self.velocity[0][0], self.velocity[1][0])
    }

    #[inline(always)]
    pub fn to_1d(self) -> Phases1d<T> {
        Phases1d::new(self.density, self.normal(), self.pressure, self.alpha)
    }

    /// With the other fluid's velocity and pressure for each that is a trace.
    #[inline(always)]
    pub fn with_relaxed_traces(self, traces: [T::Mask; 2]) -> Self {
        let [first, second] = self.velocity;
        Self {
            velocity: [
                Vector::select(traces[0], second, first),
                Vector::select(traces[1], first, second),
            ],
            pressure: select_each(traces, swapped(self.pressure), self.pressure),
            ..self
        }
    }
}

/// Zero for a trace.
#[inline(always)]
pub fn sound_speeds<T: Real, const V: usize>(eos: &MixtureEos, phases: &Phases<T, V>) -> Pair<T> {
    let squares = eos.bulk_moduli(phases.pressure) / phases.density;
    let squares = select_each(traces(phases.alpha), Pair::zero(), squares);
    pair(squares[0].sqrt(), squares[1].sqrt())
}

/// Each fluid's greater |u| + a.
#[inline(always)]
pub fn max_wave_speeds<T: Real>(
    eos: &MixtureEos,
    left: &Phases1d<T>,
    right: &Phases1d<T>,
) -> Pair<T> {
    let from_left = left.normal().abs() + sound_speeds(eos, left);
    let from_right = right.normal().abs() + sound_speeds(eos, right);
    pair(from_left[0].max(from_right[0]), from_left[1].max(from_right[1]))
}

/// Whether each fluid has a real speed of sound, unless it is `exempt`.
#[inline(always)]
pub fn is_admissible<T: Real, const V: usize>(
    eos: &MixtureEos,
    phases: &Phases<T, V>,
    exempt: [T::Mask; 2],
) -> T::Mask {
    let (density, moduli) = (phases.density, eos.bulk_moduli(phases.pressure));
    (exempt[0] | (density[0].positive() & moduli[0].positive()))
        & (exempt[1] | (density[1].positive() & moduli[1].positive()))
}

/// The conserved variables per unit volume of each fluid.
#[inline(always)]
pub fn phase_conserved<T: Real, const V: usize>(
    eos: &MixtureEos,
    phases: &Phases<T, V>,
) -> State<T, V> {
    let Phases { velocity, density, pressure, .. } = *phases;
    let momentum = [velocity[0] * density[0], velocity[1] * density[1]];
    let kinetic = pair(momentum[0].dot(velocity[0]), momentum[1].dot(velocity[1])) * T::of(0.5);
    let energy = eos.internal_energies(pressure) + kinetic;
    State { momentum, mass: density, energy, alpha: T::one() }
}

#[inline(always)]
pub fn conserved<T: Real, const V: usize>(eos: &MixtureEos, phases: &Phases<T, V>) -> State<T, V> {
    phase_conserved(eos, phases).scaled(fractions(phases.alpha))
}

/// The paper's F.
#[inline(always)]
pub fn flux<T: Real, const V: usize>(eos: &MixtureEos, phases: &Phases<T, V>) -> State<T, V> {
    phase_conserved(eos, phases)
        .euler_flux(phases.normal(), phases.pressure)
        .scaled(fractions(phases.alpha))
}

/// The inverse of [`conserved`], where both fluids are present.
#[inline(always)]
pub fn to_primitive<T: Real, const V: usize>(
    eos: &MixtureEos,
    state: &State<T, V>,
) -> Phases<T, V> {
    let State { momentum, mass, energy, alpha } = *state;
    let velocity = [momentum[0] / mass[0], momentum[1] / mass[1]];
    let kinetic = pair(momentum[0].dot(velocity[0]), momentum[1].dot(velocity[1])) * T::of(0.5);
    let pressure = separate::phase_pressures(eos, alpha, energy - kinetic);
    Phases { velocity, density: mass / fractions(alpha), pressure, alpha }
}

/// Both fluids at the one velocity and pressure that the cell's totals give.
#[inline(always)]
pub fn to_equilibrium<T: Real, const V: usize>(
    eos: &MixtureEos,
    state: &State<T, V>,
) -> Phases<T, V> {
    let (momentum, alphas) = (state.momentum[0] + state.momentum[1], fractions(state.alpha));
    let velocity = momentum / state.mass.sum();
    let internal = state.energy.sum() - momentum.dot(velocity) * 0.5;
    let pressure = Pair::splat(separate::common_pressure(eos, state.alpha, internal));
    Phases {
        velocity: [velocity; 2],
        density: state.mass.max(T::zero()) / alphas.max(T::of(ALPHA_FLOOR)),
        pressure: separate::clamp_pressures(eos, pressure),
        alpha: state.alpha,
    }
}

/// The floor on α in a trace's density: about ε in f32.
const ALPHA_FLOOR: f64 = 1e-7;
