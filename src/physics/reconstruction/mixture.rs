//! Two fluids at one pressure and one velocity: the variables that such models reconstruct.

use crate::model::{Stencil, Sweep};
use crate::point::Observed;
use crate::point::Point;
use crate::real::{Pair, Real, Vector, pair, shares};
use crate::reconstruction::limiter::{Limiter, is_interface, thinc_edge};
use crate::record::{Record, record};

record! {
    pub struct Mixture: 1 vectors {
        velocity: Vector<T, V>,
        /// α₁ρ₁ and α₂ρ₂.
        mass: Pair<T>,
        pressure: T,
        /// The first fluid's volume fraction.
        alpha: T,
    }
}

/// A fluid's mass may fall this far below zero, as a share of the cell's mass, before the cell
/// counts as unphysical. Sixteen roundings of f32, so that a vanishing trace is not an error. The
/// debt stays in the cell's state, and so mass is conserved.
const MASS_DEBT: f64 = 1e-6;

/// The fluids' masses are limited one by one, so both can come out near zero at a sharp interface,
/// and the speed of sound with them near infinity. An edge must keep this share of the lesser
/// density on its two sides.
const THINNEST_EDGE: f64 = 0.1;

impl<T: Real, const V: usize> Mixture<T, V> {
    #[inline(always)]
    pub fn density(&self) -> T {
        self.mass.sum()
    }

    #[inline(always)]
    pub fn alphas(&self) -> Pair<T> {
        shares(self.alpha)
    }

    /// ½|u|².
    #[inline(always)]
    pub fn specific_kinetic_energy(&self) -> T {
        self.velocity.dot(self.velocity) * 0.5
    }

    #[inline(always)]
    pub fn signal_speeds(&self, sound_speed: T) -> [T; 3] {
        let speeds = self.velocity.abs() + sound_speed;
        [speeds[0], speeds[1], speeds[V - 1]]
    }
}

impl<const V: usize> Mixture<f64, V> {
    pub fn from_point(point: &Point) -> Self {
        let point = point.two_fluids();
        Self {
            velocity: Vector::of(&point.velocity()),
            mass: pair(point.0[0].mass(), point.0[1].mass()),
            pressure: point.pressure(),
            alpha: point.0[0].alpha,
        }
    }

    /// `mass` is the stored one, debts included, so that totals add up.
    pub fn observed(&self, mass: Pair<f64>, energy: f64) -> Observed {
        let velocity = [self.velocity.in_space(); 2];
        Observed::of_two_fluids(mass.0, self.alpha, velocity, [self.pressure; 2], energy)
    }
}

#[inline(always)]
pub fn has_mass<T: Real>(mass: Pair<T>) -> T::Mask {
    let density = mass.sum();
    density.positive() & mass[0].min(mass[1]).at_least(density * -MASS_DEBT)
}

/// An equation of state for mixtures, as far as reconstruction needs one.
pub trait Holds {
    /// Whether the state has a real sound speed.
    fn holds<T: Real, const V: usize>(&self, state: &Mixture<T, V>) -> T::Mask;
}

/// Whether the stencil holds just one fluid, in every lane that matters. Most of a grid does, and
/// then half of a profile's work would come to exactly zero.
#[inline(always)]
pub fn holds_one_fluid<T: Real, const V: usize>(
    limiter: &Limiter,
    stencil: &impl Stencil<Mixture<T, V>>,
    sweep: Sweep<T>,
) -> bool {
    if !T::SKIPS_IDLE_WORK || limiter.kind.reach() > 1 {
        return false;
    }
    let [before, cell, after] = [stencil.at(-1), stencil.at(0), stencil.at(1)];
    let mass = before.mass + cell.mass + after.mass;
    let some_first = (mass[0] + before.alpha + cell.alpha + after.alpha).positive();
    let some_second =
        mass[1].positive() | before.alpha.min(cell.alpha).min(after.alpha).below(T::one());
    !T::any(some_first & some_second & sweep.live)
}

record! {
    /// All that varies within one fluid.
    struct OneFluid {
        velocity: Vector<T, V>,
        density: T,
        pressure: T,
    }
}

struct OneFluidStencil<'a, S>(&'a S);

impl<T: Real, const V: usize, S: Stencil<Mixture<T, V>>> Stencil<OneFluid<T, V>>
    for OneFluidStencil<'_, S>
{
    #[inline(always)]
    fn at(&self, offset: isize) -> OneFluid<T, V> {
        let cell = self.0.at(offset);
        OneFluid { velocity: cell.velocity, density: cell.density(), pressure: cell.pressure }
    }
}

impl<T: Real, const V: usize> OneFluid<T, V> {
    #[inline(always)]
    fn as_part_of(self, cell: &Mixture<T, V>) -> Mixture<T, V> {
        let Self { velocity, density, pressure } = self;
        Mixture { velocity, mass: cell.alphas() * density, pressure, alpha: cell.alpha }
    }
}

/// A cell's lower and upper edge, and where they were unphysical and so were made flat.
#[inline(always)]
pub fn reconstruct_mixture<T: Real, const V: usize>(
    limiter: &Limiter,
    fluids: &impl Holds,
    stencil: &impl Stencil<Mixture<T, V>>,
    sweep: Sweep<T>,
    one_fluid: bool,
) -> ([Mixture<T, V>; 2], T::Mask) {
    let [mut lower, mut upper] = if one_fluid {
        let [lower, upper] = limiter.edges(&OneFluidStencil(stencil));
        [lower.as_part_of(&stencil.at(0)), upper.as_part_of(&stencil.at(0))]
    } else {
        limiter.edges(stencil)
    };
    if !limiter.kind.is_bounded() {
        (lower, upper) = (without_overshoot(lower), without_overshoot(upper));
    }
    if limiter.thinc && !one_fluid {
        let (before, cell, after) = (stencil.at(-1).alpha, stencil.at(0), stencil.at(1).alpha);
        let sharpened = is_interface([before, cell.alpha, after]) & sweep.live;
        if T::any(sharpened) {
            let (rough_lower, rough_upper) = (lower, upper);
            (lower, upper) = T::outlined(
                #[inline(always)]
                move || {
                    let lower =
                        with_alpha(rough_lower, &cell, thinc_edge(before, cell.alpha, after));
                    let upper =
                        with_alpha(rough_upper, &cell, thinc_edge(after, cell.alpha, before));
                    (
                        Mixture::select(sharpened, lower, rough_lower),
                        Mixture::select(sharpened, upper, rough_upper),
                    )
                },
            );
        }
    }
    let mut is_sound = fluids.holds(&lower) & fluids.holds(&upper);
    if !(one_fluid && limiter.kind.is_bounded()) {
        let [before, cell, after] =
            [stencil.at(-1).density(), stencil.at(0).density(), stencil.at(1).density()];
        is_sound = is_sound
            & lower.density().above(before.min(cell) * THINNEST_EDGE)
            & upper.density().above(after.min(cell) * THINNEST_EDGE);
    }
    let fell_back = !is_sound & sweep.live;
    let flat = fell_back | sweep.troubled;
    if T::any(flat) {
        let cell = stencil.at(0);
        (lower, upper) = (Mixture::select(flat, cell, lower), Mixture::select(flat, cell, upper));
    }
    ([lower, upper], fell_back)
}

#[inline(always)]
fn without_overshoot<T: Real, const V: usize>(edge: Mixture<T, V>) -> Mixture<T, V> {
    let alpha = edge.alpha.clamped(T::zero(), T::one());
    Mixture { mass: edge.mass.max(T::zero()), alpha, ..edge }
}

/// An edge at which each fluid keeps the density that it has in the cell.
#[inline(always)]
fn with_alpha<T: Real, const V: usize>(
    edge: Mixture<T, V>,
    cell: &Mixture<T, V>,
    alpha: T,
) -> Mixture<T, V> {
    Mixture { mass: cell.mass / cell.alphas() * shares(alpha), alpha, ..edge }
}
