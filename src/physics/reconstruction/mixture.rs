//! Reconstruction of the primitive variables of two fluids at one pressure and one velocity.

use super::hancock::{Compression, predicted};
use super::interface::{hydrostatic, interface_face_values};
use super::limiter::Limiter;
use super::thinc::{is_interface, thinc_face_value};
use crate::eos::mixture::MixtureEos;
use crate::operators::gravity::Hydrostatic;
use crate::real::{Pair, Real, Vector, fractions};
use crate::record::{Record, record};
use crate::sweep::{Stencil, Sweep};
use crate::variables::mixture::Mixture;

/// The partial densities are limited separately, so both can be near zero at a sharp interface, and
/// the sound speed then diverges. A face state must keep this fraction of the smaller density of
/// the two cells beside it.
pub const MIN_FACE_DENSITY_RATIO: f64 = 0.1;

/// What a reconstruction must know of the model's closure.
pub trait Closure {
    /// Whether α is only advected, and does not yield to the pressure.
    const FROZEN_ALPHA: bool = false;

    fn eos(&self) -> &MixtureEos;

    /// Whether the state has a real sound speed.
    fn is_admissible<T: Real, const V: usize>(&self, state: &Mixture<T, V>) -> T::Mask;

    /// Whether the predictor compresses each face state by its own α. Where a time step follows a mixture's slow
    /// sound, its strain is large, and the cell's α would give a liquid at a face a density that it cannot have.
    #[inline(always)]
    fn predicts_each_alpha(&self) -> bool {
        false
    }

    /// For a change of density by the fraction `strain`.
    fn compression<T: Real, const V: usize>(
        &self,
        state: &Mixture<T, V>,
        strain: T,
    ) -> Compression<T>;
}

/// Whether the stencil contains only one fluid, in every live lane. Most of a grid does, and half
/// of the reconstruction's work can then be skipped.
#[inline(always)]
pub fn is_single_fluid<T: Real, const V: usize>(
    limiter: &Limiter,
    stencil: &impl Stencil<Mixture<T, V>>,
    sweep: Sweep<T>,
) -> bool {
    T::SKIPS_IDLE_WORK
        && !T::any(holds_both([stencil.at(-1), stencil.at(0), stencil.at(1)]) & sweep.live)
        && (limiter.kind.reach() == 1
            || !T::any(holds_both([stencil.at(-2), stencil.at(0), stencil.at(2)]) & sweep.live))
}

#[inline(always)]
fn holds_both<T: Real, const V: usize>([before, cell, after]: [Mixture<T, V>; 3]) -> T::Mask {
    let mass = before.mass + cell.mass + after.mass;
    let some_first = (mass[0] + before.alpha + cell.alpha + after.alpha).positive();
    let some_second =
        mass[1].positive() | before.alpha.min(cell.alpha).min(after.alpha).below(T::one());
    some_first & some_second
}

record! {
    /// The variables that can vary within a single fluid.
    pub struct OneFluid: 1 vectors {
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
        OneFluid::of(&self.0.at(offset))
    }
}

impl<T: Real, const V: usize> OneFluid<T, V> {
    #[inline(always)]
    pub fn of(cell: &Mixture<T, V>) -> Self {
        Self { velocity: cell.velocity, density: cell.density(), pressure: cell.pressure }
    }

    #[inline(always)]
    fn to_mixture(self, cell: &Mixture<T, V>) -> Mixture<T, V> {
        let Self { velocity, density, pressure } = self;
        Mixture { velocity, mass: cell.alphas() * density, pressure, alpha: cell.alpha }
    }
}

/// A stencil whose pressures are less their hydrostatic part.
pub struct Balanced<'a, S, T>(pub &'a S, pub Hydrostatic<T>);

impl<T: Real, const V: usize> Stencil<Vector<T, 1>> for Balanced<'_, [Mixture<T, V>; 5], T> {
    #[inline(always)]
    fn at(&self, offset: isize) -> Vector<T, 1> {
        Vector([self.0[(offset + 2) as usize].pressure - self.1.at(offset)])
    }
}

impl<T: Real, const V: usize, S: Stencil<OneFluid<T, V>>> Stencil<OneFluid<T, V>>
    for Balanced<'_, S, T>
{
    #[inline(always)]
    fn at(&self, offset: isize) -> OneFluid<T, V> {
        let cell = self.0.at(offset);
        OneFluid { pressure: cell.pressure - self.1.at(offset), ..cell }
    }
}

/// The lower face state, the centre and the upper face state, and a mask of where they were
/// inadmissible and fell back to first order.
#[inline(always)]
pub fn reconstruct_mixture<T: Real, C: Closure, const V: usize>(
    limiter: &Limiter,
    model: &C,
    stencil: &impl Stencil<Mixture<T, V>>,
    sweep: Sweep<T>,
    one_fluid: bool,
) -> ([Mixture<T, V>; 3], T::Mask) {
    let [mut lower, mut upper] = if one_fluid {
        let [lower, upper] = limiter.face_values(&OneFluidStencil(stencil));
        [lower.to_mixture(&stencil.at(0)), upper.to_mixture(&stencil.at(0))]
    } else if limiter.interface_fix {
        interface_face_values(limiter, model.eos(), C::FROZEN_ALPHA, stencil, sweep)
    } else {
        limiter.face_values(stencil)
    };
    // The pressure is limited again, so that a case without gravity pays only for this test.
    if sweep.gravity.is_some() && (one_fluid || !limiter.interface_fix) {
        let cells = limiter.cells(stencil);
        let balanced = Balanced(&cells, hydrostatic(limiter, &cells, &sweep));
        let [below, above] = limiter.face_values::<T, Vector<T, 1>>(&balanced);
        (lower.pressure, upper.pressure) = (below[0], above[0]);
    }
    if !limiter.kind.is_bounded() {
        (lower, upper) = (without_overshoot(lower), without_overshoot(upper));
    }
    if limiter.thinc && !one_fluid && !limiter.interface_fix {
        let (before, cell, after) = (stencil.at(-1).alpha, stencil.at(0), stencil.at(1).alpha);
        let sharpened = is_interface([before, cell.alpha, after]) & sweep.live;
        if T::any(sharpened) {
            let (limited_lower, limited_upper) = (lower, upper);
            (lower, upper) = T::outlined(
                #[inline(always)]
                move || {
                    let lower = with_alpha(
                        limited_lower,
                        &cell,
                        thinc_face_value(limiter, before, cell.alpha, after),
                    );
                    let upper = with_alpha(
                        limited_upper,
                        &cell,
                        thinc_face_value(limiter, after, cell.alpha, before),
                    );
                    (
                        Mixture::select(sharpened, lower, limited_lower),
                        Mixture::select(sharpened, upper, limited_upper),
                    )
                },
            );
        }
    }
    if limiter.flattening {
        let [before, cell, after] = [stencil.at(-1), stencil.at(0), stencil.at(1)];
        let mut weight = flattening(model.eos(), [before, cell, after]);
        if T::any(weight.positive()) {
            if limiter.spares_fast_shocks {
                let densities = [before.density(), after.density()];
                weight = weight * slowness(densities, [before.velocity[0], after.velocity[0]]);
            }
            lower = lower.plus(cell.minus(lower).times(weight));
            upper = upper.plus(cell.minus(upper).times(weight));
        }
    }
    let mut center = stencil.at(0);
    if limiter.hancock {
        [lower, center, upper] = predicted(
            [lower, center, upper],
            #[inline(always)]
            |alpha, strain| model.compression(&Mixture { alpha, ..stencil.at(0) }, strain),
            model.predicts_each_alpha(),
            &sweep,
        );
    }
    if sweep.gravity.is_some() {
        let courant = limiter.predictor_courant(stencil.at(0).velocity[0], &sweep);
        let rises = hydrostatic(limiter, &limiter.cells(stencil), &sweep).carried(courant);
        lower.pressure = lower.pressure + rises[0];
        center.pressure = center.pressure + rises[1];
        upper.pressure = upper.pressure + rises[2];
    }
    let mut admissible = model.is_admissible(&lower) & model.is_admissible(&upper);
    if limiter.hancock {
        admissible = admissible & model.is_admissible(&center);
    }
    if !(one_fluid && limiter.kind.is_bounded() && !limiter.hancock) {
        let [before, cell, after] =
            [stencil.at(-1).density(), stencil.at(0).density(), stencil.at(1).density()];
        admissible = admissible
            & lower.density().above(before.min(cell) * MIN_FACE_DENSITY_RATIO)
            & upper.density().above(after.min(cell) * MIN_FACE_DENSITY_RATIO);
    }
    let fell_back = !admissible & sweep.live;
    let first_order = fell_back | sweep.troubled;
    if T::any(first_order) {
        let cell = stencil.at(0);
        lower = Mixture::select(first_order, cell, lower);
        center = Mixture::select(first_order, cell, center);
        upper = Mixture::select(first_order, cell, upper);
    }
    ([lower, center, upper], fell_back)
}

/// The share of its slopes that a cell gives up inside a strong shock, which would otherwise ring, and break into
/// stripes where it hardly moves (Colella and Woodward, J. Comput. Phys. 54, 1984). It rises from zero where p + π doubles between
/// the neighbours, to a half where it trebles.
#[inline(always)]
fn flattening<T: Real, const V: usize>(
    eos: &MixtureEos,
    [before, cell, after]: [Mixture<T, V>; 3],
) -> T {
    let lower = before.pressure.min(after.pressure).abs();
    let least = cell.alphas().dot(eos.shifted_pressures(Pair::splat(lower)));
    flattening_weight((after.pressure - before.pressure).abs() / least)
        .only(after.velocity[0].below(before.velocity[0]))
}

/// From the jump in pressure between the neighbours, over the lesser p + π.
#[inline(always)]
pub fn flattening_weight<T: Real>(strength: T) -> T {
    (strength - 1.0).clamped(T::zero(), T::one()) * 0.5
}

/// One where a shock's speed Δ(ρu)/Δρ is under half its jump in velocity, and zero from that whole jump on.
/// A shock into a fluid at rest is always faster than that.
#[inline(always)]
pub fn slowness<T: Real>(densities: [T; 2], velocities: [T; 2]) -> T {
    let momentum = densities[1] * velocities[1] - densities[0] * velocities[0];
    let jumps = ((densities[1] - densities[0]) * (velocities[1] - velocities[0])).abs();
    ((jumps - momentum.abs()) * 2.0 / jumps).min(T::one()).only(momentum.abs().below(jumps))
}

#[inline(always)]
fn without_overshoot<T: Real, const V: usize>(state: Mixture<T, V>) -> Mixture<T, V> {
    let alpha = state.alpha.clamped(T::zero(), T::one());
    Mixture { mass: state.mass.max(T::zero()), alpha, ..state }
}

/// A face state with this α, in which each fluid keeps its density from the cell.
#[inline(always)]
fn with_alpha<T: Real, const V: usize>(
    state: Mixture<T, V>,
    cell: &Mixture<T, V>,
    alpha: T,
) -> Mixture<T, V> {
    Mixture { mass: cell.mass / cell.alphas() * fractions(alpha), alpha, ..state }
}
