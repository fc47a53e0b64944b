//! The variables, first-order flux and update that both methods of the transport model share.

use crate::catalog::Scheme;
use crate::eos::isobaric;
use crate::eos::mixture::MixtureEos;
use crate::eos::offsets::{
    energy_offsets, plus_mass_offsets, rounded_volumes, vacuum_deficit, volumes_lost,
};
use crate::eos::tait::exceeds_rounding;
use crate::far_field::Acoustic;
use crate::fluid::{Fluid, stiffer_first};
use crate::geometry::{area_source, axis_force};
use crate::model::{Model, Reconstructed};
use crate::operators::stage::Stage;
use crate::point::{Observed, Point};
use crate::real::{Pair, Real, Vector, fractions, pair};
use crate::reconstruction::hancock::Compression;
use crate::reconstruction::limiter::Limiter;
use crate::reconstruction::mixture::Closure;
use crate::record::{Record, record};
use crate::riemann::hllc::{
    RiemannState, advection, hllc_flux, hllc_friction, max_wave_speed, wave_speeds,
};
use crate::riemann::rusanov::rusanov;
use crate::riemann::shear::FrictionFactors;
use crate::shader::Constant;
use crate::single_fluid::{SingleFluid, Solver};
use crate::sweep::{Stencil, Sweep};
use crate::variables::mixture::{Mixture, has_valid_excess_mass, internal_part};
use std::marker::PhantomData;

record! {
    /// A cell stores its masses and energy less their [`crate::eos::offsets`]. A flux is whole.
    pub struct State: 1 vectors {
        momentum: Vector<T, V>,
        mass: Pair<T>,
        energy: T,
        alpha: T,
    }
}

record! {
    pub struct Face {
        flux: State<T, V>,
        /// The velocity that advects α.
        velocity: T,
    }
}

/// α has stalled if it is within this many ε of one, and the second fluid's density has fallen below
/// this share of the first's.
const MAX_STALL: f64 = 8192.0;
const MIN_DENSITY_RATIO: f64 = 1e-7;

/// A cell's density has a floor of this many ε times its offset, so that it keeps three digits.
const DENSITY_FLOOR: f64 = 1024.0;

/// How second order is reached.
pub trait Method<const V: usize>: Copy + Send + Sync + 'static {
    const SHADERS: &[&str];
    /// Whether it reconstructs face states, as [`SingleFluid`] does, and so may predict them.
    const RECONSTRUCTS: bool;
    type FaceState<T: Real>: Record<T>;
    type Interior<T: Real>: Record<T>;

    fn stages(limiter: &Limiter, dims: usize) -> Vec<Stage>;
    fn friction(limiter: &Limiter) -> FrictionFactors;

    fn reconstruct<T: Real>(
        model: &Transport<Self, V>,
        stencil: &impl Stencil<Mixture<T, V>>,
        sweep: Sweep<T>,
    ) -> Reconstructed<Transport<Self, V>, T>;

    #[inline(always)]
    fn midpoint<T: Real>(cell: Mixture<T, V>, _: Self::Interior<T>) -> Mixture<T, V> {
        cell
    }

    fn face<T: Real>(
        model: &Transport<Self, V>,
        left: Self::FaceState<T>,
        right: Self::FaceState<T>,
        sweep: Sweep<T>,
    ) -> Face<T, V>;
}

#[derive(Debug, Clone, Copy)]
pub struct Transport<M, const V: usize> {
    pub eos: MixtureEos,
    pub limiter: Limiter,
    shock_fix: bool,
    /// Whether the case's fluids are stored in reverse, to put the stiffer one first. A trace of that
    /// one matters in this model, and α resolves only the first fluid's.
    reversed: bool,
    method: PhantomData<M>,
}

impl<M: Method<V>, const V: usize> Transport<M, V> {
    pub fn new(fluids: &[Fluid], scheme: &Scheme) -> Self {
        let (fluids, reversed) = stiffer_first(fluids);
        let eos = MixtureEos::new(&fluids);
        Self {
            eos,
            limiter: Limiter::of(scheme, &eos),
            shock_fix: scheme.shock_fix,
            reversed,
            method: PhantomData,
        }
    }

    #[inline(always)]
    pub fn riemann_state<T: Real>(&self, state: Mixture<T, V>) -> RiemannState<T, V> {
        RiemannState { state, sound_speed: isobaric::sound_speed(&self.eos, &state) }
    }

    /// `state` with the offsets of these volumes added.
    #[inline(always)]
    fn plus_offsets<T: Real>(&self, state: State<T, V>, volumes: Pair<T>) -> State<T, V> {
        let mass = plus_mass_offsets(&self.eos, state.mass, volumes);
        State { mass, energy: state.energy + energy_offsets(&self.eos, volumes).sum(), ..state }
    }

    /// The whole masses, and the energy less its offset.
    #[inline(always)]
    pub fn with_excess_energy<T: Real>(&self, state: &Mixture<T, V>) -> State<T, V> {
        State { energy: isobaric::excess_energy(&self.eos, state), ..self.conserved(state) }
    }

    #[inline(always)]
    fn whole_mass<T: Real>(&self, state: &State<T, V>) -> Pair<T> {
        plus_mass_offsets(&self.eos, state.mass, fractions(state.alpha))
    }

    #[inline(always)]
    fn conserved<T: Real>(&self, state: &Mixture<T, V>) -> State<T, V> {
        let momentum = state.velocity * state.density();
        State {
            momentum,
            mass: state.mass,
            energy: isobaric::total_energy(&self.eos, state),
            alpha: state.alpha,
        }
    }

    #[inline(always)]
    fn flux<T: Real>(&self, state: &Mixture<T, V>) -> State<T, V> {
        let mut flux = self.conserved(state).times(state.velocity[0]);
        flux.momentum[0] = flux.momentum[0] + state.pressure;
        flux.energy = flux.energy + state.pressure * state.velocity[0];
        flux
    }

    /// Also returns a mask of where a Tait liquid's law bounds the pressure.
    #[inline(always)]
    fn decode<T: Real>(&self, state: State<T, V>) -> (Mixture<T, V>, T::Mask) {
        let whole = self.whole_mass(&state);
        let (velocity, mass) = (state.momentum / whole.sum(), whole.max(T::zero()));
        let internal = internal_part(state.energy, state.momentum.dot(velocity) * 0.5);
        let has_band = self.limiter.interface_fix;
        let (pressure, barotropic) =
            isobaric::pressure(&self.eos, state.alpha, state.mass, internal, has_band);
        (Mixture { velocity, mass, pressure, alpha: state.alpha }, barotropic)
    }

    /// Near one, α loses small updates to rounding, and stalls in the wake of an interface. The second
    /// fluid's mass does not. Where that is gone, its volume goes too, at constant pressure.
    #[inline(always)]
    fn without_stalled_trace<T: Real>(&self, state: State<T, V>) -> State<T, V> {
        let (trace, mass) = (T::one() - state.alpha, self.whole_mass(&state));
        // A Tait liquid's mass is stored with α, and is never gone in both forms.
        let left = mass[1].max(state.mass[1].abs());
        let has_stalled = trace.positive()
            & trace.below(T::of(MAX_STALL * T::EPSILON))
            & left.below(mass[0] * trace * MIN_DENSITY_RATIO);
        if !T::any(has_stalled) {
            return state;
        }
        let by_alpha = isobaric::excess_energy_by_alpha(&self.eos, self.decode(state).0.pressure);
        let pure = State { energy: state.energy + by_alpha * trace, alpha: T::one(), ..state };
        State::select(has_stalled, pure, state)
    }

    /// See [`vacuum_deficit`].
    #[inline(always)]
    fn with_energy_floor<T: Real>(&self, state: State<T, V>) -> State<T, V> {
        let mass = self.whole_mass(&state);
        let internal = state.energy - state.momentum.dot(state.momentum) * 0.5 / mass.sum();
        if !T::any(internal.negative()) {
            return state;
        }
        let least = isobaric::min_internal_energy(&self.eos, state.alpha, mass);
        State { energy: state.energy + vacuum_deficit(internal, least), ..state }
    }

    /// A Tait liquid keeps its volume in a vacuum, so its mass sinks into the rounding of its offset.
    /// Mass is then added at the cell's velocity.
    #[inline(always)]
    fn with_density_floor<T: Real>(&self, state: State<T, V>) -> State<T, V> {
        let floors = plus_mass_offsets(
            &self.eos,
            Pair::splat(T::zero()),
            fractions(state.alpha) * T::of(DENSITY_FLOOR * T::EPSILON),
        );
        let density = self.whole_mass(&state).sum();
        let is_thin = density.positive() & density.below(floors.sum());
        if !T::any(is_thin) {
            return state;
        }
        let added = floors * (T::one() - density / floors.sum());
        let velocity = state.momentum / density;
        let raised = State {
            momentum: state.momentum + velocity * added.sum(),
            mass: state.mass + added,
            energy: state.energy + velocity.dot(velocity) * added.sum() * 0.5,
            alpha: state.alpha,
        };
        State::select(is_thin, raised, state)
    }

    /// The HLLC flux, or Rusanov's where a cell is troubled. `pressure_jump` bounds the friction.
    #[inline(always)]
    pub fn first_order_face<T: Real>(
        &self,
        left: &RiemannState<T, V>,
        right: &RiemannState<T, V>,
        pressure_jump: T,
        sweep: Sweep<T>,
    ) -> Face<T, V> {
        let (a, b) = (&left.state, &right.state);
        let speeds = wave_speeds(left, right);
        let hllc = hllc_flux(&speeds, a, b);
        let upwind = &hllc.upwind;
        let enthalpy = isobaric::internal_energy(&self.eos, upwind) + upwind.pressure;
        let mut flux = State {
            momentum: hllc.momentum,
            mass: hllc.mass,
            energy: hllc.energy_fluxes(pair(enthalpy, T::zero())).sum(),
            alpha: upwind.alpha * speeds.contact,
        };
        if self.shock_fix {
            let friction = hllc_friction(left, right, pressure_jump, M::friction(&self.limiter));
            flux.momentum = flux.momentum + friction.momentum;
            flux.energy = flux.energy + friction.energy;
        }
        let face = Face { flux, velocity: speeds.contact };
        if !T::any(sweep.troubled) {
            return face;
        }
        let states = [self.conserved(a), self.conserved(b)];
        let flux = rusanov([self.flux(a), self.flux(b)], states, max_wave_speed(left, right));
        Face::select(
            sweep.troubled,
            Face { flux, velocity: (a.velocity[0] + b.velocity[0]) * 0.5 },
            face,
        )
    }
}

impl<M, const V: usize> Closure for Transport<M, V> {
    const FROZEN_ALPHA: bool = true;

    #[inline(always)]
    fn eos(&self) -> &MixtureEos {
        &self.eos
    }

    #[inline(always)]
    fn is_admissible<T: Real, const N: usize>(&self, state: &Mixture<T, N>) -> T::Mask {
        isobaric::is_admissible(&self.eos, state)
    }

    #[inline(always)]
    fn compression<T: Real, const N: usize>(
        &self,
        state: &Mixture<T, N>,
        strain: T,
    ) -> Compression<T> {
        Compression {
            pressure: isobaric::bulk_modulus(&self.eos, state) * strain,
            alpha: T::zero(),
        }
    }
}

impl<M: Method<V>, const V: usize> Model for Transport<M, V> {
    const COMPONENTS: usize = V;
    const SHADERS: &[&str] = M::SHADERS;
    const HAS_MIDPOINT: bool = M::RECONSTRUCTS;
    const ENERGIES: usize = M::RECONSTRUCTS as usize;

    type State<T: Real> = State<T, V>;
    type Primitive<T: Real> = Mixture<T, V>;
    type FaceState<T: Real> = M::FaceState<T>;
    type Interior<T: Real> = M::Interior<T>;
    type Face<T: Real> = Face<T, V>;

    fn single_fluid(&self) -> Option<SingleFluid> {
        let Self { eos, limiter, shock_fix, .. } = *self;
        let scheme =
            SingleFluid { eos, limiter, solver: Solver::Hllc, shock_fix, energies: 1, many: None };
        scheme.if_useful().filter(|_| M::RECONSTRUCTS)
    }

    fn acoustics(&self, state: State<f64, V>, axis: usize) -> [Acoustic; 2] {
        let cell = self.primitive(state);
        Acoustic::of_mixture(&cell, axis, isobaric::sound_speed(&self.eos, &cell))
    }

    fn accelerated(&self, state: State<f64, V>, axis: usize, change: [f64; 2]) -> State<f64, V> {
        let (mut faster, impulse) = (state, self.whole_mass(&state).sum() * change[0]);
        faster.momentum[axis] += impulse;
        faster.energy += change[0] * (state.momentum[axis] + 0.5 * impulse);
        faster
    }

    fn stages(&self, dims: usize) -> Vec<Stage> {
        M::stages(&self.limiter, dims)
    }

    fn reach(&self) -> usize {
        self.limiter.kind.reach()
    }

    fn constants(&self) -> Vec<(&'static str, Constant)> {
        let own = [
            ("SHOCK_FIX", Constant::Flag(self.shock_fix)),
            ("REVERSED", Constant::Flag(self.reversed)),
        ];
        [&self.eos.constants()[..], &self.limiter.constants(), &own].concat()
    }

    fn encode(&self, point: &Point) -> State<f64, V> {
        let cell = Mixture::from_point(&point.reversed_if(self.reversed));
        let mass = plus_mass_offsets(&self.eos, cell.mass, cell.alphas() * -1.0);
        State { mass, ..self.with_excess_energy(&cell) }
    }

    fn stored(&self, mut whole: State<f64, V>) -> State<f64, V> {
        if self.reversed {
            whole.mass.0.reverse();
            whole.alpha = 1.0 - whole.alpha;
        }
        self.plus_offsets(whole, fractions(whole.alpha) * -1.0)
    }

    #[inline(always)]
    fn observe(&self, state: State<f64, V>) -> Observed {
        let whole = self.plus_offsets(state, fractions(state.alpha));
        self.primitive(state).observed(whole.mass, whole.energy).reversed_if(self.reversed)
    }

    #[inline(always)]
    fn primitive<T: Real>(&self, state: State<T, V>) -> Mixture<T, V> {
        self.decode(state).0
    }

    #[inline(always)]
    fn reconstruct<T: Real>(
        &self,
        stencil: &impl Stencil<Mixture<T, V>>,
        sweep: Sweep<T>,
    ) -> Reconstructed<Self, T> {
        M::reconstruct(self, stencil, sweep)
    }

    #[inline(always)]
    fn midpoint<T: Real>(&self, cell: Mixture<T, V>, interior: M::Interior<T>) -> Mixture<T, V> {
        M::midpoint(cell, interior)
    }

    #[inline(always)]
    fn face<T: Real>(
        &self,
        left: M::FaceState<T>,
        right: M::FaceState<T>,
        sweep: Sweep<T>,
    ) -> (Face<T, V>, T::Mask) {
        (M::face(self, left, right, sweep), T::mask(false))
    }

    #[inline(always)]
    fn residual<T: Real>(
        &self,
        cell: Mixture<T, V>,
        _: M::Interior<T>,
        lower: Face<T, V>,
        upper: Face<T, V>,
    ) -> State<T, V> {
        let alpha = advection(
            cell.alpha,
            [[lower.flux.alpha, lower.velocity], [upper.flux.alpha, upper.velocity]],
        );
        self.plus_offsets(State { alpha, ..lower.flux.minus(upper.flux) }, volumes_lost(alpha))
    }

    #[inline(always)]
    fn geometric_source<T: Real>(
        &self,
        cell: Mixture<T, V>,
        lower: Face<T, V>,
        upper: Face<T, V>,
        area_change: [T; 2],
    ) -> State<T, V> {
        let mut source = area_source(cell.pressure, lower.flux, upper.flux, area_change);
        if self.shock_fix {
            source.momentum[0] =
                source.momentum[0] + axis_force(cell.density(), cell.velocity[0], area_change);
        }
        State { alpha: T::zero(), ..source }
    }

    /// Resets a nearly pure Tait liquid's energy to match its pressure. Fluxes carry only the energy that
    /// the pressure shows. Any more would stay behind, and be released once the other fluid enters the cell.
    #[inline(always)]
    fn relax<T: Real>(&self, state: State<T, V>) -> State<T, V> {
        let alpha = state.alpha.clamped(T::zero(), T::one());
        let mut state =
            self.plus_offsets(State { alpha, ..state }, volumes_lost(alpha - state.alpha));
        if self.eos.stiffer_fluid().is_some() {
            state = self.without_stalled_trace(state);
        }
        if self.eos.is_ideal() {
            return state;
        }
        if !self.eos.has_tait {
            return self.with_energy_floor(state);
        }
        let rounded = rounded_volumes(&self.eos, state.mass, state.alpha);
        state.mass = plus_mass_offsets(&self.eos, state.mass, rounded);
        state = self.with_energy_floor(self.with_density_floor(state));
        let (cell, barotropic) = self.decode(state);
        if !T::any(barotropic) {
            return state;
        }
        let internal = isobaric::excess_internal_energy(&self.eos, &cell);
        let energy = internal + state.momentum.dot(cell.velocity) * 0.5;
        let has_drifted = exceeds_rounding(energy - state.energy, internal, energy);
        State { energy: T::select(barotropic & has_drifted, energy, state.energy), ..state }
    }

    #[inline(always)]
    fn is_physical<T: Real>(&self, state: State<T, V>, cell: Mixture<T, V>) -> T::Mask {
        has_valid_excess_mass(&self.eos, state.mass, state.alpha)
            & isobaric::is_admissible(&self.eos, &cell)
    }

    #[inline(always)]
    fn signal_speeds<T: Real>(&self, cell: Mixture<T, V>) -> [T; 3] {
        cell.signal_speeds(isobaric::sound_speed(&self.eos, &cell))
    }
}
