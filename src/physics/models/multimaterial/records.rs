//! The values of a cell and a face, and where a state and a primitive keep theirs.
//!
//! ```text
//!   state       momentum │ αₖρₖ … │ αₖρₖEₖ …, or their sum │ αₖ …
//!   primitive   velocity │ αₖρₖ … │ p                      │ αₖ …
//! ```
//!
//! Energies are stored less their offsets: see [`crate::eos::tangent`]. Vectors have three components
//! here, of which memory holds the case's.

use super::model::Multimaterial;
use super::present::{Present, sum};
use crate::real::{Real, Vector};
use crate::reconstruction::hancock::Flow;
use crate::record::{Record, record};
use crate::unrolled;

/// What the fluids share, and what each has.
#[derive(Clone, Copy)]
pub struct Phases<S, P, const N: usize> {
    pub shared: S,
    pub phases: [P; N],
}

impl<S, P, const N: usize> Phases<S, P, N> {
    /// How many values of this type the fluids share, and how many each has.
    pub const fn sizes<T>() -> [usize; 2] {
        [size_of::<S>() / size_of::<T>(), size_of::<P>() / size_of::<T>()]
    }

    #[inline(always)]
    pub fn with<T: Real>(shared: S) -> Self
    where
        P: Record<T>,
    {
        Self { shared, phases: [P::zero(); N] }
    }
}

/// One fluid's part of a record.
pub trait PerPhase<T: Real>: Record<T> {
    /// With the values that are constant in a pure fluid.
    fn pure(self) -> Self;
}

macro_rules! per_phase {
    ($name:ident { $($field:ident: $value:literal),* }) => {
        impl<T: Real> PerPhase<T> for $name<T, 3> {
            #[inline(always)]
            fn pure(self) -> Self {
                Self { $($field: T::of($value),)* ..self }
            }
        }
    };
}

record! {
    pub struct Amount {
        mass: T,
        alpha: T,
    }
}

record! {
    pub struct Conserved {
        mass: T,
        energy: T,
        alpha: T,
    }
}

record! {
    pub struct Waves {
        flow: Flow<T, V>,
        sound_speed: T,
    }
}

record! {
    pub struct Matter {
        mass: T,
        alpha: T,
        internal_energy: T,
    }
}
per_phase!(Matter { alpha: 1.0 });

record! {
    pub struct Center {
        /// In the middle of the step if there is a predictor, as is the pressure.
        velocity: T,
        pressure: T,
        start_velocity: Vector<T, V>,
    }
}

record! {
    pub struct Within {
        /// At the start of the stage.
        mass: T,
        alpha: T,
        /// The integral of the exchange term within the cell, less what the kinetic exchange adds of it.
        work: T,
        /// The mass fraction at each face, for that exchange.
        lower_share: T,
        upper_share: T,
    }
}
per_phase!(Within { alpha: 1.0, work: 0.0, lower_share: 1.0, upper_share: 1.0 });

record! {
    pub struct Contact {
        momentum: Vector<T, V>,
        /// That of the contact, upwind of it. It advects the αₖ.
        velocity: Vector<T, V>,
        /// The share of the work that goes to the right cell.
        rightward: T,
    }
}

record! {
    pub struct Through {
        /// That of the energy leaves out the offset that the flux of α carries.
        flux: Conserved<T, V>,
        work: T,
    }
}
per_phase!(Through { work: 0.0 });

/// Where there is one energy, the fluids' are any that sum to it.
pub type State<T, const N: usize> = Phases<Vector<T, 3>, Conserved<T, 3>, N>;
pub type Cell<T, const N: usize> = Phases<Flow<T, 3>, Amount<T, 3>, N>;
pub type FaceState<T, const N: usize> = Phases<Waves<T, 3>, Matter<T, 3>, N>;
pub type Interior<T, const N: usize> = Phases<Center<T, 3>, Within<T, 3>, N>;
pub type Face<T, const N: usize> = Phases<Contact<T, 3>, Through<T, 3>, N>;

impl Multimaterial {
    #[inline(always)]
    pub fn energies(&self) -> usize {
        if self.relaxes { self.count } else { 1 }
    }

    #[inline(always)]
    pub fn variables(&self) -> usize {
        self.state_alpha_at(self.count)
    }

    #[inline(always)]
    pub fn primitives(&self) -> usize {
        self.alpha_at(self.count)
    }

    /// In a state and in a primitive.
    #[inline(always)]
    pub fn mass_at(&self, fluid: usize) -> usize {
        self.components + fluid
    }

    /// That of a fluid's own energy, if it has one.
    #[inline(always)]
    pub fn energy_at(&self, fluid: usize) -> Option<usize> {
        self.relaxes.then_some(self.pressure_at() + fluid)
    }

    #[inline(always)]
    pub fn state_alpha_at(&self, fluid: usize) -> usize {
        self.pressure_at() + self.energies() + fluid
    }

    /// Also that of a state's first energy.
    #[inline(always)]
    pub fn pressure_at(&self) -> usize {
        self.components + self.count
    }

    #[inline(always)]
    pub fn alpha_at(&self, fluid: usize) -> usize {
        self.pressure_at() + 1 + fluid
    }

    /// With its component along `axis` first.
    #[inline(always)]
    fn load_vector<T: Real>(&self, value: &impl Fn(usize) -> T, axis: usize) -> Vector<T, 3> {
        let [x, y, z] = turned(axis);
        Vector([value(x), value(y), if self.components > 2 { value(z) } else { T::zero() }])
    }

    #[inline(always)]
    fn store_vector<T: Real>(
        &self,
        vector: Vector<T, 3>,
        axis: usize,
        store: &mut impl FnMut(usize, T),
    ) {
        unrolled!(for component i in 0..3 => {
            if i < 2 || self.components > 2 {
                store(turned(axis)[i], vector[i]);
            }
        });
    }

    #[inline(always)]
    pub(super) fn load_flow<T: Real>(
        &self,
        value: &impl Fn(usize) -> T,
        axis: usize,
    ) -> Flow<T, 3> {
        Flow { velocity: self.load_vector(value, axis), pressure: value(self.pressure_at()) }
    }
}

/// As [`crate::record::rotated`].
#[inline(always)]
fn turned(axis: usize) -> [usize; 3] {
    [axis, usize::from(axis != 1), 2 * usize::from(axis != 2)]
}

/// The functions that store a record leave the values of the other fluids alone.
impl<const N: usize> Present<'_, N> {
    #[inline(always)]
    pub fn load_state<T: Real>(&self, value: impl Fn(usize) -> T) -> State<T, N> {
        let model = self.model;
        let mut state = State::with(model.load_vector(&value, 0));
        for k in self.each() {
            let fluid = self.fluid(k);
            let energy = model.energy_at(fluid).or((k == 0).then_some(model.pressure_at()));
            state.phases[k] = Conserved {
                mass: value(model.mass_at(fluid)),
                energy: if let Some(index) = energy { value(index) } else { T::zero() },
                alpha: Self::fraction(value(model.state_alpha_at(fluid))),
            };
        }
        state
    }

    /// Its momentum has the component along `axis` first.
    #[inline(always)]
    pub fn store_state<T: Real>(
        &self,
        state: &State<T, N>,
        axis: usize,
        mut store: impl FnMut(usize, T),
    ) {
        let model = self.model;
        model.store_vector(state.shared, axis, &mut store);
        for k in self.each() {
            let (fluid, phase) = (self.fluid(k), state.phases[k]);
            store(model.mass_at(fluid), phase.mass);
            store(model.state_alpha_at(fluid), phase.alpha);
            if let Some(index) = model.energy_at(fluid) {
                store(index, phase.energy);
            }
        }
        if !model.relaxes {
            store(model.pressure_at(), sum!(self, k => state.phases[k].energy));
        }
    }

    #[inline(always)]
    pub(super) fn load_amount<T: Real>(
        &self,
        value: &impl Fn(usize) -> T,
        k: usize,
    ) -> Amount<T, 3> {
        Amount {
            mass: value(self.model.mass_at(self.fluid(k))),
            alpha: Self::fraction(value(self.model.alpha_at(self.fluid(k)))),
        }
    }

    #[inline(always)]
    pub fn store_cell<T: Real>(&self, cell: &Cell<T, N>, mut store: impl FnMut(usize, T)) {
        let model = self.model;
        model.store_vector(cell.shared.velocity, 0, &mut store);
        store(model.pressure_at(), cell.shared.pressure);
        for k in self.each() {
            store(model.mass_at(self.fluid(k)), cell.phases[k].mass);
            store(model.alpha_at(self.fluid(k)), cell.phases[k].alpha);
        }
    }
}
