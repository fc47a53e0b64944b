//! Two stiffened gases, each with its own velocity and pressure: their variables and their fluxes.

use crate::fluid::Fluid;
use crate::real::{Pair, Real, Vector, pair, shares};
use crate::record::{Record, record};
use crate::shader::Constant;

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

/// Without the velocities along the face, which Riemann solvers only carry with them.
pub type Axial<T> = Phases<T, 1>;

/// A fluid with no more of the volume than this is a trace: it has the velocity and the pressure
/// of the cell as a whole, and no sound of its own. In f32, 1 − α is down to three digits here.
pub const TRACE: f64 = 1e-4;

/// Which fluids are traces.
#[inline(always)]
pub fn traces<T: Real>(alpha: T) -> [T::Mask; 2] {
    [T::of(TRACE).at_least(alpha), T::of(TRACE).at_least(T::one() - alpha)]
}

/// The share of a face that each fluid has on both sides.
#[inline(always)]
pub fn common<T: Real>(left: T, right: T) -> Pair<T> {
    pair(left.min(right), T::one() - left.max(right))
}

/// For each fluid, `yes` where its mask holds.
#[inline(always)]
pub fn each<T: Real>(masks: [T::Mask; 2], yes: Pair<T>, no: Pair<T>) -> Pair<T> {
    pair(T::select(masks[0], yes[0], no[0]), T::select(masks[1], yes[1], no[1]))
}

/// Each fluid's value in the other's place.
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

    /// −A ΔW of eq. 3: what a rise in α brings about, at the interface's velocity and pressure.
    #[inline(always)]
    pub fn exchange(velocity: T, pressure: T, rise: T) -> Self {
        let force = pressure * rise;
        let mut change = Self::zero();
        (change.momentum[0][0], change.momentum[1][0]) = (force, -force);
        change.energy = pair(force, -force) * velocity;
        change.alpha = -(velocity * rise);
        change
    }

    /// The flux of a content that moves at `velocity` under `pressure`.
    #[inline(always)]
    pub fn carried(self, velocity: Pair<T>, pressure: Pair<T>) -> Self {
        let mut flux = Self { alpha: T::zero(), ..self.scaled(velocity) };
        for k in 0..2 {
            flux.momentum[k][0] = flux.momentum[k][0] + pressure[k];
        }
        flux.energy = flux.energy + pressure * velocity;
        flux
    }
}

impl<T: Real> Axial<T> {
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
    pub fn axial(&self) -> Axial<T> {
        Axial::new(self.density, self.normal(), self.pressure, self.alpha)
    }

    /// With the other fluid's velocity and pressure for each that is a trace.
    #[inline(always)]
    pub fn following(self, traces: [T::Mask; 2]) -> Self {
        let [first, second] = self.velocity;
        Self {
            velocity: [
                Vector::select(traces[0], second, first),
                Vector::select(traces[1], first, second),
            ],
            pressure: each(traces, swapped(self.pressure), self.pressure),
            ..self
        }
    }
}

/// Both equations of state (eq. 2), as ρe = `capacity` p + `stiffness`.
#[derive(Debug, Clone, Copy)]
pub struct Materials {
    pub gamma: [f64; 2],
    pub p_inf: [f64; 2],
    capacity: [f64; 2],
    stiffness: [f64; 2],
}

impl Materials {
    /// A lone fluid stands in for the absent second one too.
    pub fn new(fluids: &[Fluid]) -> Self {
        let eos = [fluids[0].eos, fluids[fluids.len() - 1].eos];
        Self {
            gamma: eos.map(|eos| eos.gamma()),
            p_inf: eos.map(|eos| eos.p_inf()),
            capacity: eos.map(|eos| 1.0 / (eos.gamma() - 1.0)),
            stiffness: eos.map(|eos| eos.gamma() * eos.p_inf() / (eos.gamma() - 1.0)),
        }
    }

    pub fn constants(&self) -> [(&'static str, Constant); 4] {
        [
            ("GAMMA", self.gamma),
            ("P_INF", self.p_inf),
            ("CAPACITY", self.capacity),
            ("STIFFNESS", self.stiffness),
        ]
        .map(|(name, values)| (name, Constant::Pair(values)))
    }

    /// ρe.
    #[inline(always)]
    pub fn internal_energies<T: Real>(&self, pressure: Pair<T>) -> Pair<T> {
        Pair::<T>::of(&self.capacity) * pressure + Pair::<T>::of(&self.stiffness)
    }

    /// ρa².
    #[inline(always)]
    pub fn moduli<T: Real>(&self, pressure: Pair<T>) -> Pair<T> {
        Pair::<T>::of(&self.gamma) * (pressure + Pair::<T>::of(&self.p_inf))
    }

    /// Each pressure, or the least that its fluid holds.
    #[inline(always)]
    pub fn bearable<T: Real>(&self, pressure: Pair<T>) -> Pair<T> {
        pair(pressure[0].max(T::of(-self.p_inf[0])), pressure[1].max(T::of(-self.p_inf[1])))
    }

    /// Zero for a trace.
    #[inline(always)]
    pub fn sound_speeds<T: Real, const V: usize>(&self, phases: &Phases<T, V>) -> Pair<T> {
        let squares = self.moduli(phases.pressure) / phases.density;
        let squares = each(traces(phases.alpha), Pair::zero(), squares);
        pair(squares[0].sqrt(), squares[1].sqrt())
    }

    /// Each fluid's greater |u| + a.
    #[inline(always)]
    pub fn fastest_signals<T: Real>(&self, left: &Axial<T>, right: &Axial<T>) -> Pair<T> {
        let from_left = left.normal().abs() + self.sound_speeds(left);
        let from_right = right.normal().abs() + self.sound_speeds(right);
        pair(from_left[0].max(from_right[0]), from_left[1].max(from_right[1]))
    }

    /// Whether each fluid has a real speed of sound, unless it is `excused`.
    #[inline(always)]
    pub fn holds<T: Real, const V: usize>(
        &self,
        phases: &Phases<T, V>,
        excused: [T::Mask; 2],
    ) -> T::Mask {
        let (density, moduli) = (phases.density, self.moduli(phases.pressure));
        (excused[0] | (density[0].positive() & moduli[0].positive()))
            & (excused[1] | (density[1].positive() & moduli[1].positive()))
    }

    /// What a unit volume of each fluid holds.
    #[inline(always)]
    pub fn content<T: Real, const V: usize>(&self, phases: &Phases<T, V>) -> State<T, V> {
        let Phases { velocity, density, pressure, .. } = *phases;
        let momentum = [velocity[0] * density[0], velocity[1] * density[1]];
        let kinetic = pair(momentum[0].dot(velocity[0]), momentum[1].dot(velocity[1])) * T::of(0.5);
        let energy = self.internal_energies(pressure) + kinetic;
        State { momentum, mass: density, energy, alpha: T::one() }
    }

    #[inline(always)]
    pub fn conserved<T: Real, const V: usize>(&self, phases: &Phases<T, V>) -> State<T, V> {
        self.content(phases).scaled(shares(phases.alpha))
    }

    /// The paper's F.
    #[inline(always)]
    pub fn flux<T: Real, const V: usize>(&self, phases: &Phases<T, V>) -> State<T, V> {
        self.content(phases).carried(phases.normal(), phases.pressure).scaled(shares(phases.alpha))
    }

    /// The inverse of [`Self::conserved`], where both fluids are present.
    #[inline(always)]
    pub fn separate<T: Real, const V: usize>(&self, state: &State<T, V>) -> Phases<T, V> {
        let State { momentum, mass, energy, alpha } = *state;
        let velocity = [momentum[0] / mass[0], momentum[1] / mass[1]];
        let kinetic = pair(momentum[0].dot(velocity[0]), momentum[1].dot(velocity[1])) * T::of(0.5);
        let thermal = energy - kinetic - shares(alpha) * Pair::<T>::of(&self.stiffness);
        let pressure = thermal / (shares(alpha) * Pair::<T>::of(&self.capacity));
        Phases { velocity, density: mass / shares(alpha), pressure, alpha }
    }

    /// Both fluids at the one velocity and pressure that the cell's totals give.
    #[inline(always)]
    pub fn together<T: Real, const V: usize>(&self, state: &State<T, V>) -> Phases<T, V> {
        let (momentum, alphas) = (state.momentum[0] + state.momentum[1], shares(state.alpha));
        let velocity = momentum / state.mass.sum();
        let cold = alphas.dot(Pair::of(&self.stiffness));
        let thermal = state.energy.sum() - momentum.dot(velocity) * 0.5 - cold;
        let pressure = Pair::splat(thermal / alphas.dot(Pair::of(&self.capacity)));
        Phases {
            velocity: [velocity; 2],
            density: state.mass.max(T::zero()) / alphas.max(T::of(MIN_VOLUME)),
            pressure: self.bearable(pressure),
            alpha: state.alpha,
        }
    }
}

/// A trace's mass is spread over at least this share of a cell: about one rounding of α in f32.
const MIN_VOLUME: f64 = 1e-7;
