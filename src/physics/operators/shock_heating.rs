//! The division of a shock's heat between the fluids of a mixture.
//!
//! A scheme divides its dissipation mostly by mass, so a gas in a liquid stays too cold, and is
//! crushed (Petitpas et al., J. Comput. Phys. 225, 2007). This term finds the heat that a stage gives
//! each fluid: its change of energy, less what isentropic transport would bring. It then moves heat
//! from one fluid to the other, to the shares of [`heating::shock_heat_shares`].

use super::term::{Cell, Context, Description, Placement, Term, along};
use crate::catalog::{Scheme, Stepper};
use crate::eos::mixture::MixtureEos;
use crate::eos::offsets::{energy_offsets, plus_mass_offsets};
use crate::eos::{equilibrium, heating};
use crate::fluid::{Fluid, softer_first};
use crate::real::{Pair, Real, fractions, pair};
use crate::shader::Constant;

/// The term fades in from this relative jump of p + π across a cell's neighbours to twice that.
/// Heat goes as the cube of a shock's jump, so a weaker one has none to divide.
const MIN_STRENGTH: f64 = 0.05;

/// A shock leaves the mass fractions uniform, and an interface does not. The term fades out as the
/// ratio of the least to the greatest falls from twice this to this.
const MIN_UNIFORMITY: f64 = 0.25;

/// A shock's heat goes as its ρΔu², while a contact has a jump in entropy with none in u. The term would take that
/// jump's transport for heat. So it fades out as the part that it could move rises from this many ρΔu², across the
/// neighbours, to twice that. A lower bound would stop it in a wide shock too.
const MAX_HEAT: f64 = 2.0;

/// A cell with less of a fluid has no reliable density of it.
const MIN_FREE_VOLUME: f64 = 1e-6;

/// Whose variables the term works on. Each has its vectors, the masses and then the energies.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Variables {
    Kapila,
    /// α comes last. Masses and energies are the excess over their offsets.
    SixEquation,
    /// α comes last. Relaxation must be instant, so that a cell has one velocity and one pressure.
    SevenEquation,
}

#[derive(Debug, Clone, Copy)]
pub struct ShockHeating {
    eos: MixtureEos,
    variables: Variables,
    /// Those of a velocity.
    components: usize,
    /// The index of the first mass, in the state and among the primitive variables.
    first: usize,
    is_hancock: bool,
}

/// A cell's primitive variables, but for its velocity.
#[derive(Clone, Copy)]
struct Sample<T> {
    mass: Pair<T>,
    pressure: T,
    free: Pair<T>,
    alpha: T,
}

/// How the neighbours differ from a cell, once they are brought to its pressure on their isentropes.
struct EntropyJumps<T> {
    /// The free volume that the change of mass would bring, at the cell's pressure and without heat.
    growth: Pair<T>,
    /// The sum of the sizes of the jumps, as free volumes.
    sizes: Pair<T>,
    /// Δu, by which the neighbours close in.
    closing_speed: T,
}

impl ShockHeating {
    pub fn new(fluids: &[Fluid], scheme: &Scheme, components: usize) -> Self {
        let (variables, fluids, vectors) = match scheme.method.model {
            "six-equation" => (Variables::SixEquation, &softer_first(fluids).0[..], 1),
            "baer-nunziato" => (Variables::SevenEquation, fluids, 2),
            _ => (Variables::Kapila, fluids, 1),
        };
        let is_hancock = scheme.stepper == Some(Stepper::Hancock);
        Self {
            eos: MixtureEos::new(fluids),
            variables,
            components,
            first: vectors * components,
            is_hancock,
        }
    }

    #[inline(always)]
    fn sample<T: Real>(&self, cell: &(impl Cell<T> + ?Sized), offset: [isize; 3]) -> Sample<T> {
        let (first, has_densities) = (self.first, self.variables == Variables::SevenEquation);
        let mut mass = pair(cell.primitive(offset, first), cell.primitive(offset, first + 1));
        let pressure = cell.primitive(offset, first + 2);
        let alpha = cell.primitive(offset, first + 3 + usize::from(has_densities));
        if has_densities {
            mass = mass * fractions(alpha);
        }
        let free = heating::heated_volumes(&self.eos, fractions(alpha), mass);
        Sample { mass, pressure, free, alpha }
    }

    /// The stage's change of each fluid's αρ and αρe, and of α.
    #[inline(always)]
    fn changes<T: Real>(
        &self,
        cell: &(impl Cell<T> + ?Sized),
        own: &Sample<T>,
    ) -> (Pair<T>, Pair<T>, T) {
        let (eos, first) = (&self.eos, self.first);
        let mut d_mass = pair(cell.get(first), cell.get(first + 1));
        let mut d_energy = pair(cell.get(first + 2), cell.get(first + 3));
        let d_alpha =
            if self.variables == Variables::Kapila { T::zero() } else { cell.get(first + 4) };
        if self.variables == Variables::SixEquation {
            d_mass = plus_mass_offsets(eos, d_mass, pair(d_alpha, -d_alpha));
            d_energy = d_energy + energy_offsets(eos, pair(d_alpha, -d_alpha));
        }
        let mut d_internal = d_energy;
        for axis in 0..self.components {
            let velocity = cell.primitive([0; 3], axis);
            let impulse = if self.variables == Variables::SevenEquation {
                let impulse =
                    pair(cell.get(axis), cell.get(self.components + axis)) - d_mass * velocity;
                // Its one stage is the whole step, so the kinetic energy must be that at the end.
                let mass = own.mass + d_mass;
                let d_velocity = impulse.sum() / mass.sum();
                d_internal = d_internal - (impulse - mass * (d_velocity * 0.5)) * d_velocity;
                impulse
            } else {
                let impulse = cell.get(axis) - velocity * d_mass.sum();
                if self.is_hancock {
                    // Likewise.
                    let mass = own.mass + d_mass;
                    let d_velocity = impulse / mass.sum();
                    d_internal = d_internal - mass * (d_velocity * d_velocity * 0.5);
                    mass * d_velocity
                } else {
                    own.mass * (impulse / own.mass.sum())
                }
            };
            d_internal = d_internal - (impulse + d_mass * (velocity * 0.5)) * velocity;
        }
        if self.variables == Variables::Kapila {
            return (
                d_mass,
                d_internal,
                heating::alpha_change(eos, own.alpha, own.pressure, d_internal),
            );
        }
        (d_mass, d_internal, d_alpha)
    }

    /// One within a shock in a mixture, and zero away from any. [`MAX_HEAT`] lowers it at a contact.
    #[inline(always)]
    fn weight<T: Real>(&self, cell: &(impl Cell<T> + ?Sized), context: &Context) -> T {
        let own = self.sample(cell, [0; 3]);
        let (mut low, mut high, mut divergence) = (own.pressure, own.pressure, T::zero());
        let mut least = own.mass / own.mass.sum();
        let mut most = least;
        for axis in context.swept_axes() {
            for step in [-1, 1] {
                let other = self.sample(cell, along(axis, step));
                let (shares, speed) =
                    (other.mass / other.mass.sum(), cell.primitive(along(axis, step), axis));
                (low, high) = (low.min(other.pressure), high.max(other.pressure));
                divergence = divergence + speed * (step as f64 * context.inverse_spacing[axis]);
                for k in 0..2 {
                    (least[k], most[k]) = (least[k].min(shares[k]), most[k].max(shares[k]));
                }
            }
        }
        let shifted = self.eos.shifted_pressures(Pair::splat(low));
        let softest = shifted[0].min(shifted[1]);
        let uniformity = (least[0] / most[0]).min(least[1] / most[1]);
        let strong = ((high - low) / (softest * MIN_STRENGTH) - 1.0).clamped(T::zero(), T::one());
        let mixed = (uniformity * (1.0 / MIN_UNIFORMITY) - 1.0).clamped(T::zero(), T::one());
        let has_both = own.free[0].min(own.free[1]).above(T::of(MIN_FREE_VOLUME))
            & own.mass[0].min(own.mass[1]).positive();
        (strong * mixed).only(has_both & softest.positive() & divergence.negative())
    }

    #[inline(always)]
    fn entropy_jumps<T: Real>(
        &self,
        cell: &(impl Cell<T> + ?Sized),
        context: &Context,
        d_mass: Pair<T>,
    ) -> EntropyJumps<T> {
        let own = self.sample(cell, [0; 3]);
        let specific_volume = own.free / own.mass;
        let mut growth = d_mass * specific_volume;
        let (mut sizes, mut closing_speed) = (Pair::splat(T::zero()), T::zero());
        for axis in context.swept_axes() {
            for step in [-1, 1] {
                let other = self.sample(cell, along(axis, step));
                let speed = cell.primitive(along(axis, step), axis);
                let speeds = cell.primitive([0; 3], axis) + speed;
                let inflow =
                    speeds * (-0.5 * step as f64 * context.dt * context.inverse_spacing[axis]);
                let volume = other.free
                    * heating::isentropic_expansions(&self.eos, other.pressure, own.pressure);
                let jump = volume - other.mass * specific_volume;
                growth = growth + jump * inflow.max(T::zero());
                (sizes, closing_speed) = (sizes + jump.abs(), closing_speed - speed * step as f64);
            }
        }
        EntropyJumps { growth, sizes, closing_speed }
    }
}

impl Term for ShockHeating {
    fn describe(&self) -> Description {
        const EOS: &str = "physics/eos/heating.wgsl";
        const TERM: &str = "physics/operators/shock_heating.wgsl";
        let shaders = match self.variables {
            Variables::SevenEquation => {
                &[EOS, TERM, "physics/operators/heating_seven_equations.wgsl"]
            }
            _ => &[EOS, TERM, "physics/operators/heating_one_velocity.wgsl"],
        };
        Description {
            name: "shock_heating",
            placement: Placement::Source,
            reach: 1,
            keeps_uniform_flow: true,
            acts_in_each_sweep: true,
            shaders: shaders.into(),
            constants: vec![
                ("STORES_ALPHA", Constant::Flag(self.variables != Variables::Kapila)),
                ("FIRST_ENERGY", Constant::Count(self.first + 2)),
            ],
        }
    }

    #[inline(always)]
    fn apply<T: Real>(&self, cell: &mut (impl Cell<T> + ?Sized), context: &Context) {
        let weight = self.weight(cell, context);
        if !T::any(weight.positive()) {
            return;
        }
        let (eos, first, own) = (&self.eos, self.first, self.sample(cell, [0; 3]));
        let (d_mass, d_internal, d_alpha) = self.changes(cell, &own);
        let work = heating::heated_volumes(eos, pair(d_alpha, -d_alpha), d_mass) * own.pressure;
        let (jumps, enthalpies) =
            (self.entropy_jumps(cell, context, d_mass), equilibrium::enthalpies(eos, own.pressure));
        let heat = d_internal + work - enthalpies * jumps.growth;
        let shares = heating::shock_heat_shares(eos, own.free, own.pressure);
        let movable = (enthalpies * jumps.sizes).dot(pair(shares[1], shares[0]));
        let most = own.mass.sum() * jumps.closing_speed * jumps.closing_speed * MAX_HEAT;
        let fading = (T::of(2.0) - movable / most).min(T::one());
        let weight = (weight * fading).only(most.positive());
        let mut transfer = (shares[0] * heat[1] - shares[1] * heat[0]) * weight;
        if self.variables == Variables::Kapila {
            transfer = transfer * heating::retained_heat(eos, own.alpha, own.pressure);
        }
        let stored = pair(cell.get(first + 2), cell.get(first + 3));
        cell.set(first + 2, T::select(weight.positive(), stored[0] + transfer, stored[0]));
        cell.set(first + 3, T::select(weight.positive(), stored[1] - transfer, stored[1]));
    }
}
