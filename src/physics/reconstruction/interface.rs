//! Face states that keep the pressure and the velocity uniform across an interface that drifts.
//!
//! If α and the partial densities are limited apart, their ratio gives a face a density that the
//! fluid does not have. In a liquid that is a large error in pressure. Here a partial density
//! follows α at the cell's own phase density, and only the remainder is limited.

use super::limiter::Limiter;
use super::thinc::{is_interface, thinc_face_value};
use crate::catalog::Reconstruction;
use crate::eos::isobaric;
use crate::eos::mixture::MixtureEos;
use crate::operators::gravity::Hydrostatic;
use crate::real::{Pair, Real, fractions, pair};
use crate::record::Record;
use crate::sweep::{Stencil, Sweep};
use crate::variables::mixture::{MIN_ALPHA, Mixture};

/// A face has at most this many times a fluid's fraction in the cell, as with any TVD limiter.
/// More would drain the cell of that fluid within a stage.
const MAX_FRACTION_RATIO: f64 = 2.0;

/// The same for a partial density, which also varies with the fluid's own density.
const MAX_MASS_RATIO: f64 = 4.0;

/// A steep THINC step has up to five times the fraction at a face, and the mass must keep up.
const MAX_STEEP_MASS_RATIO: f64 = 6.0;

/// Where a face has none of a fluid, cancellation leaves up to this many ε of the cell's mass.
const MASS_ROUNDINGS: f64 = 8.0;

/// Where α does not yield to the pressure, a trace of liquid makes a cell stiff. A face keeps this
/// share of it, or its impedance would be too low for the cell, and the update unstable.
const MIN_STIFF_RATIO: f64 = 0.3;

/// The greatest decay rate times Δt at which Hancock's step and RK3 are stable.
const STABILITY_LIMITS: [f64; 2] = [2.0, 2.5];

/// The share of that which a cell's softer face may use. The rest is for its other face.
const SOFT_FACE_SHARE: f64 = 0.7;

/// Beyond this ratio of the squared impedances across a stencil, steep slopes of p and u are
/// unstable in such a model, as unlimited ones are in any. Minmod then limits them.
pub const MAX_IMPEDANCE_CONTRAST: f64 = 4.0;

/// Under `unlimited` a steep fraction limits every variable. A smaller trace does not count, or rounding would decide that.
pub const UNLIMITED_TRACE: f64 = 1e-6;

/// The cells around one, in the order of a stencil.
struct Cells<T, const V: usize>([Mixture<T, V>; 5]);

impl<T: Real, const V: usize> Stencil<Mixture<T, V>> for Cells<T, V> {
    #[inline(always)]
    fn at(&self, offset: isize) -> Mixture<T, V> {
        self.0[(offset + 2) as usize]
    }
}

/// Around the middle one of [`Limiter::cells`].
#[inline(always)]
pub fn hydrostatic<T: Real, const V: usize>(
    limiter: &Limiter,
    cells: &[Mixture<T, V>; 5],
    sweep: &Sweep<T>,
) -> Hydrostatic<T> {
    sweep.hydrostatic(
        limiter.kind.reach(),
        #[inline(always)]
        |offset| cells[(offset + 2) as usize].density(),
    )
}

/// The lower and the upper face state, with their pressures less the hydrostatic part. `frozen_alpha`
/// tells that the model only advects α.
#[inline(always)]
pub fn interface_face_values<T: Real, const V: usize>(
    limiter: &Limiter,
    eos: &MixtureEos,
    frozen_alpha: bool,
    stencil: &impl Stencil<Mixture<T, V>>,
    sweep: Sweep<T>,
) -> [Mixture<T, V>; 2] {
    let cells = limiter.cells(stencil);
    T::outlined(
        #[inline(always)]
        move || face_values(limiter, eos, frozen_alpha, cells, sweep),
    )
}

#[inline(always)]
fn face_values<T: Real, const V: usize>(
    limiter: &Limiter,
    eos: &MixtureEos,
    frozen_alpha: bool,
    cells: [Mixture<T, V>; 5],
    sweep: Sweep<T>,
) -> [Mixture<T, V>; 2] {
    let [_, before, cell, after, _] = cells;
    let alphas = cell.alphas();
    let densities = cell.mass / alphas.max(T::of(MIN_ALPHA));
    let by_alpha =
        pair(densities[0].only(alphas[0].positive()), -densities[1].only(alphas[1].positive()));
    let mut remainders = Cells(cells);
    for other in &mut remainders.0 {
        other.mass = other.mass - by_alpha * (other.alpha - cell.alpha);
    }
    if sweep.gravity.is_some() {
        let hydrostatic = hydrostatic(limiter, &cells, &sweep);
        for (other, offset) in remainders.0.iter_mut().zip(-2..) {
            other.pressure = other.pressure - hydrostatic.at(offset);
        }
    }
    let mut faces = limiter.face_values(&remainders);

    if !eos.is_ideal() {
        fall_back_to_minmod(limiter, eos, frozen_alpha, [&Cells(cells), &remainders], &mut faces);
    }

    let mut most = T::of(MAX_FRACTION_RATIO);
    let sharpened = is_interface([before.alpha, cell.alpha, after.alpha]) & sweep.live;
    if limiter.thinc && T::any(sharpened) {
        let lower = thinc_face_value(limiter, before.alpha, cell.alpha, after.alpha);
        let upper = thinc_face_value(limiter, after.alpha, cell.alpha, before.alpha);
        faces[0].alpha = T::select(sharpened, lower, faces[0].alpha);
        faces[1].alpha = T::select(sharpened, upper, faces[1].alpha);
        most = max_fraction_ratio(limiter, sharpened, cell.velocity[0], &sweep);
    }
    // How far each fluid's fraction may rise above the cell's.
    let mut rise = alphas * (most - 1.0);
    let mut fall = alphas;
    if let Some(stiff) = eos.stiffer_fluid().filter(|_| frozen_alpha) {
        let shifted = eos.shifted_pressures(Pair::splat(cell.pressure.max(T::zero())));
        let kept = min_stiffness_ratio(limiter, isobaric::sound_speed(eos, &cell), V, &sweep);
        fall[stiff] = max_stiff_fall(alphas[stiff], alphas.dot(shifted) / shifted[stiff], kept);
    }
    rise = pair(rise[0].min(fall[1]), rise[1].min(fall[0]));
    let mass_ratio = if limiter.has_steep_thinc() { MAX_STEEP_MASS_RATIO } else { MAX_MASS_RATIO };
    for face in &mut faces {
        let d_alpha = (face.alpha - cell.alpha).clamped(-rise[1], rise[0]);
        face.alpha = cell.alpha + d_alpha;
        let mass = (face.mass + by_alpha * d_alpha).max(T::zero());
        for k in 0..2 {
            let is_left = mass[k].above(cell.mass[k] * (MASS_ROUNDINGS * T::EPSILON));
            let capped = mass[k].min(cell.mass[k] * mass_ratio).only(is_left);
            face.mass[k] = T::select(alphas[k].below(T::one()), capped, mass[k]);
        }
    }
    faces
}

/// Where the reconstruction's own slopes would be unstable at an interface.
#[inline(always)]
fn fall_back_to_minmod<T: Real, const V: usize>(
    limiter: &Limiter,
    eos: &MixtureEos,
    frozen_alpha: bool,
    [cells, remainders]: [&Cells<T, V>; 2],
    faces: &mut [Mixture<T, V>; 2],
) {
    let is_unlimited = limiter.kind == Reconstruction::Unlimited;
    let (mut of_flow, mut of_mass) = (T::mask(false), [T::mask(false); 2]);
    if is_unlimited || (frozen_alpha && limiter.kind != Reconstruction::FirstOrder) {
        let [_, before, cell, after, _] = cells.0;
        let alpha_varies =
            ((cell.alpha - before.alpha).abs() + (after.alpha - cell.alpha).abs()).positive();
        // THINC leaves a step, which an unlimited slope must not span whatever the contrast.
        of_flow = alpha_varies
            & (has_contrast(eos, [before, cell, after]) | T::mask(is_unlimited && limiter.thinc));
    }
    for k in (0..2).filter(|_| !limiter.kind.is_bounded()) {
        let [a, b, c, d, e] = cells.0;
        let alphas = [a.alphas()[k], b.alphas()[k], c.alphas()[k], d.alphas()[k], e.alphas()[k]];
        if is_unlimited {
            of_flow = of_flow | is_steep(alphas, UNLIMITED_TRACE);
        }
        if eos.has_covolume_in(k) || (frozen_alpha && eos.is_tait(k)) {
            of_mass[k] = is_steep(alphas, 0.0);
        }
    }
    if !T::any(of_flow | of_mass[0] | of_mass[1]) {
        return;
    }
    let minmod = Limiter::new(Reconstruction::Minmod).face_values(remainders);
    for (face, safe) in faces.iter_mut().zip(minmod) {
        face.mass = pair(
            T::select(of_mass[0], safe.mass[0], face.mass[0]),
            T::select(of_mass[1], safe.mass[1], face.mass[1]),
        );
        let Mixture { velocity, pressure, .. } = safe;
        let safe = if is_unlimited { safe } else { Mixture { velocity, pressure, ..*face } };
        *face = Mixture::select(of_flow, safe, *face);
    }
}

/// A slow flow allows a `sharpened` cell a steeper step: a stage may take half of what the cell holds.
/// Hancock's longer step does not. A face of more than twice the cell's density would overdamp its
/// velocity.
#[inline(always)]
pub fn max_fraction_ratio<T: Real>(
    limiter: &Limiter,
    sharpened: T::Mask,
    velocity: T,
    sweep: &Sweep<T>,
) -> T {
    let most = T::of(MAX_FRACTION_RATIO);
    if limiter.hancock || !limiter.thinc {
        return most;
    }
    let courant = (velocity.abs() * sweep.dt_over_dx).max(T::of(0.1));
    T::select(sharpened, most.max(T::of(0.5) / courant), most)
}

/// The share of its p + π that a cell's face must keep, where α is frozen. A face with a share r of the
/// cell's impedance lets its pressure decay at the rate c/(r Δx). Under RK3 the axes' rates add up.
#[inline(always)]
pub fn min_stiffness_ratio<T: Real>(
    limiter: &Limiter,
    sound_speed: T,
    components: usize,
    sweep: &Sweep<T>,
) -> T {
    let [hancock, rk3] = STABILITY_LIMITS;
    let limit = if limiter.hancock { hancock } else { rk3 / components as f64 };
    (sound_speed * sweep.dt_over_dx * (1.0 / (SOFT_FACE_SHARE * limit))).min(T::one())
}

/// How far a stiff fluid's `alpha` may fall towards a face that must keep a share `kept` of the cell's
/// p + π. `stiffness` is that over the fluid's own.
#[inline(always)]
pub fn max_stiff_fall<T: Real>(alpha: T, stiffness: T, kept: T) -> T {
    (alpha * (1.0 - MIN_STIFF_RATIO)).min(stiffness * (T::one() - kept))
}

/// Whether a fluid's volume fraction varies across these cells as it does only at an interface. An unbounded
/// slope amplifies the errors of its density there. They become errors of pressure in any law whose ρe depends
/// on ρ, and in a Tait liquid unless relaxation corrects them.
#[inline(always)]
pub fn is_steep<T: Real>([a, b, c, d, e]: [T; 5], ignored: f64) -> T::Mask {
    let (low, high) = (a.min(b).min(c).min(d).min(e), a.max(b).max(c).max(d).max(e));
    high.above(low * MAX_FRACTION_RATIO + ignored)
}

#[inline(always)]
fn has_contrast<T: Real, const V: usize>(eos: &MixtureEos, cells: [Mixture<T, V>; 3]) -> T::Mask {
    let [a, b, c] = [
        squared_impedance(eos, &cells[0]),
        squared_impedance(eos, &cells[1]),
        squared_impedance(eos, &cells[2]),
    ];
    a.max(b).max(c).above(a.min(b).min(c) * MAX_IMPEDANCE_CONTRAST)
}

/// (ρc)², with the fluids' bulk moduli weighted by volume.
#[inline(always)]
fn squared_impedance<T: Real, const V: usize>(eos: &MixtureEos, cell: &Mixture<T, V>) -> T {
    cell.density() * fractions(cell.alpha).dot(eos.bulk_moduli(Pair::splat(cell.pressure)))
}
