//! MUSCL slope limiters: a variable's values at the two faces of a cell.
//!
//! ```text
//!     before       cell        after          back    = cell − before
//!   |        |lower    upper|         |       forward = after − cell
//! ```

use super::weno::all_weno_offsets;
use crate::catalog::{Reconstruction, Scheme, Sharpening, Stepper};
use crate::eos::mixture::MixtureEos;
use crate::real::Real;
use crate::record::Record;
use crate::shader::Constant;
use crate::sweep::{Stencil, Sweep};
use crate::unrolled;

impl Reconstruction {
    #[inline(always)]
    pub fn reach(self) -> usize {
        if self == Self::Weno5 { 2 } else { 1 }
    }

    /// Whether face values always lie between the neighbouring cells' values.
    #[inline(always)]
    pub fn is_bounded(self) -> bool {
        !matches!(self, Self::Unlimited | Self::Weno5)
    }

    /// The piecewise linear limiters, as `[cap, far, near]`. The offset is `cap` times the weighted
    /// sum of the differences on the face's far and near side, clamped to Sweby's bound.
    #[inline(always)]
    fn weights(self) -> Option<[f64; 3]> {
        match self {
            Self::FirstOrder => Some([0.0; 3]),
            Self::Minmod => Some([0.5, 0.5, 0.5]),
            Self::Mc => Some([1.0, 0.25, 0.25]),
            Self::Koren => Some([1.0, THIRD_ORDER[0], THIRD_ORDER[1]]),
            Self::VanLeer | Self::Unlimited | Self::Weno5 => None,
        }
    }
}

/// Van Leer's κ = 1/3 scheme: the weights of the differences on a face's far and near side.
const THIRD_ORDER: [f64; 2] = [1.0 / 6.0, 1.0 / 3.0];

/// A reconstruction with its weights.
#[derive(Debug, Clone, Copy)]
pub struct Limiter {
    pub kind: Reconstruction,
    /// Whether a mixture's interfaces are sharpened.
    pub thinc: bool,
    /// Whether [`super::interface`] reconstructs them.
    pub interface_fix: bool,
    /// Whether slopes are flattened in a strong shock.
    pub flattening: bool,
    /// Whether only in one that moves slowly over the grid. Any other rings little in ideal gases.
    pub spares_fast_shocks: bool,
    /// Whether [`super::hancock`] advances the face states by half a step.
    pub hancock: bool,
    /// Whether [`crate::riemann::low_mach`] then narrows their jump in velocity.
    pub low_mach: bool,
    weights: Option<[f64; 3]>,
}

impl Limiter {
    #[inline(always)]
    pub fn new(kind: Reconstruction) -> Self {
        Self {
            kind,
            thinc: false,
            interface_fix: false,
            flattening: false,
            spares_fast_shocks: false,
            hancock: false,
            low_mach: false,
            weights: kind.weights(),
        }
    }

    /// Ideal gases under a bounded limiter need no `interface_fix`, and so do not pay for it.
    pub fn of(scheme: &Scheme, eos: &MixtureEos) -> Self {
        let (kind, thinc) = (scheme.reconstruction, scheme.sharpening == Sharpening::Thinc);
        let interface_fix =
            scheme.interface_fix && (thinc || !kind.is_bounded() || !eos.is_ideal());
        let hancock = scheme.stepper == Some(Stepper::Hancock);
        Self {
            thinc,
            interface_fix,
            flattening: scheme.shock_fix,
            spares_fast_shocks: eos.is_ideal(),
            hancock,
            low_mach: scheme.low_mach,
            ..Self::new(kind)
        }
    }

    /// A copy whose kind is a compile-time constant, so that the compiler drops the other kinds. The
    /// piecewise linear limiters differ only in their weights, and `Koren` can stand for them all.
    #[inline(always)]
    pub fn if_kind(self, kind: Reconstruction) -> Option<Self> {
        match kind {
            Reconstruction::Koren => Some(Self { kind, weights: Some(self.weights?), ..self }),
            _ => (self.kind == kind).then_some(Self { kind, weights: kind.weights(), ..self }),
        }
    }

    /// The same for a piecewise linear limiter without THINC or `low_mach`, for `Model::specialized`.
    #[inline(always)]
    pub fn if_unsharpened(self) -> Option<Self> {
        let copy = Self { thinc: false, low_mach: false, ..self.if_kind(Reconstruction::Koren)? };
        (!self.thinc && !self.low_mach).then_some(copy)
    }

    /// The same for a limiter without the fix that only liquids need.
    #[inline(always)]
    pub fn if_for_ideal_gases(self) -> Option<Self> {
        (!self.interface_fix).then_some(Self { interface_fix: false, ..self })
    }

    #[inline(always)]
    pub fn has_steep_thinc(&self) -> bool {
        self.thinc && self.low_mach && !self.hancock
    }

    /// Five cells of a stencil. The outer two repeat their neighbours if they are out of reach.
    #[inline(always)]
    pub fn cells<P>(&self, stencil: &impl Stencil<P>) -> [P; 5] {
        let far = self.kind.reach() as isize;
        [stencil.at(-far), stencil.at(-1), stencil.at(0), stencil.at(1), stencil.at(far)]
    }

    /// Δt/Δx, or zero if the face states are not advanced.
    #[inline(always)]
    pub fn predictor_step(&self, dt_over_dx: f64) -> f64 {
        if self.hancock { dt_over_dx } else { 0.0 }
    }

    #[inline(always)]
    pub fn predictor_courant<T: Real>(&self, velocity: T, sweep: &Sweep<T>) -> T {
        velocity * self.predictor_step(sweep.dt_over_dx)
    }

    pub fn constants(&self) -> [(&'static str, Constant); 9] {
        let [cap, far, near] = self.weights.unwrap_or_default();
        [
            ("RECONSTRUCTION", Constant::Count(self.kind as usize)),
            ("THINC", Constant::Flag(self.thinc)),
            ("INTERFACE_FIX", Constant::Flag(self.interface_fix)),
            ("FLATTENING", Constant::Flag(self.flattening)),
            ("SPARES_FAST_SHOCKS", Constant::Flag(self.spares_fast_shocks)),
            ("HANCOCK", Constant::Flag(self.hancock)),
            ("LOW_MACH", Constant::Flag(self.low_mach)),
            ("LIMITER_CAP", Constant::Number(cap)),
            ("LIMITER_WEIGHTS", Constant::Pair([far, near])),
        ]
    }

    /// The lower and the upper face value of every variable. It calls the bulkier kinds, which are
    /// thus compiled once and not into every model.
    #[inline(always)]
    pub fn face_values<T: Real, R: Record<T>>(&self, stencil: &impl Stencil<R>) -> [R; 2] {
        self.face_values_by::<T, R, true>(stencil)
    }

    /// The same with every kind but WENO inlined, unless `CALLS`.
    #[inline(always)]
    pub fn face_values_by<T: Real, R: Record<T>, const CALLS: bool>(
        &self,
        stencil: &impl Stencil<R>,
    ) -> [R; 2] {
        let cell = stencil.at(0);
        let [mut below, mut above] = [cell.minus(stencil.at(-1)), stencil.at(1).minus(cell)];
        if self.kind == Reconstruction::Weno5 {
            let (far_backs, far_forwards) =
                (stencil.at(-1).minus(stencil.at(-2)), stencil.at(2).minus(stencil.at(1)));
            let (before, after) = (far_backs.values(), far_forwards.values());
            all_weno_offsets(before, below.values_mut(), above.values_mut(), after);
        } else if let Some([cap, far, near]) = self.weights {
            // The cap comes last, where it costs no operation.
            let [mut lower, mut upper] = [cell; 2];
            unrolled!(for i in 0..R::LEN => {
                let (back, forward) = (below.values()[i], above.values()[i]);
                let [below, above] = if !CALLS && self.kind == Reconstruction::Minmod {
                    // Its weighted sum always reaches the bound.
                    let [low, high] = sweby_bounds(back, forward);
                    [low + high; 2]
                } else {
                    clamped_offsets([far, near], back, forward)
                };
                lower.values_mut()[i] = below.mul_add(T::of(-cap), cell.values()[i]);
                upper.values_mut()[i] = above.mul_add(T::of(cap), cell.values()[i]);
            });
            return [lower, upper];
        } else if CALLS {
            [below, above] = self.limited_offsets(below, above);
        } else {
            unrolled!(for i in 0..R::LEN => {
                [below.values_mut()[i], above.values_mut()[i]] =
                    smooth_offsets(self.kind, below.values()[i], above.values()[i]);
            });
        }
        [cell.minus(below), cell.plus(above)]
    }

    /// As [`Self::limited_offsets`] for every kind, from the four differences around a cell.
    #[inline(always)]
    pub fn offsets<T: Real, R: Record<T>>(&self, differences: [R; 4]) -> [R; 2] {
        if self.kind != Reconstruction::Weno5 {
            return self.limited_offsets(differences[1], differences[2]);
        }
        let [before, mut below, mut above, after] = differences;
        all_weno_offsets(before.values(), below.values_mut(), above.values_mut(), after.values());
        [below, above]
    }

    /// The distances from a cell's value down to its lower face value and up to its upper one.
    #[inline(always)]
    pub fn limited_offsets<T: Real, R: Record<T>>(&self, backs: R, forwards: R) -> [R; 2] {
        let Some([cap, far, near]) = self.weights else {
            let [mut below, mut above] = [backs, forwards];
            all_smooth_offsets(self.kind, below.values_mut(), above.values_mut());
            return [below, above];
        };
        let [mut below, mut above] = [R::zero(); 2];
        unrolled!(for i in 0..R::LEN => {
            [below.values_mut()[i], above.values_mut()[i]] =
                clamped_offsets([far, near], backs.values()[i], forwards.values()[i]);
        });
        [below.times(T::of(cap)), above.times(T::of(cap))]
    }
}

/// The TVD bounds: no offset exceeds either difference, and an extremum has zero slope.
#[inline(always)]
fn sweby_bounds<T: Real>(back: T, forward: T) -> [T; 2] {
    [back.max(forward).min(T::zero()), back.min(forward).max(T::zero())]
}

#[inline(always)]
fn clamped_offsets<T: Real>(weights: [f64; 2], back: T, forward: T) -> [T; 2] {
    let [low, high] = sweby_bounds(back, forward);
    let [below, above] = weighted(weights, back, forward);
    [below.clamped(low, high), above.clamped(low, high)]
}

/// For each face, the weighted sum of the differences on its far and its near side.
#[inline(always)]
fn weighted<T: Real>([far, near]: [f64; 2], back: T, forward: T) -> [T; 2] {
    [back.mul_add(T::of(near), forward * far), forward.mul_add(T::of(near), back * far)]
}

#[inline(always)]
fn smooth_offsets<T: Real>(kind: Reconstruction, back: T, forward: T) -> [T; 2] {
    match kind {
        Reconstruction::VanLeer => [van_leer_offset(back, forward); 2],
        _ => weighted(THIRD_ORDER, back, forward),
    }
}

/// Turns differences into offsets, in place.
#[inline(always)]
fn all_smooth_offsets<T: Real>(kind: Reconstruction, backs: &mut [T], forwards: &mut [T]) {
    T::outlined(
        #[inline(always)]
        || {
            for (below, above) in backs.iter_mut().zip(forwards) {
                [*below, *above] = smooth_offsets(kind, *below, *above);
            }
        },
    );
}

/// Half the harmonic mean of the differences.
#[inline(always)]
fn van_leer_offset<T: Real>(back: T, forward: T) -> T {
    // At an extremum the smaller difference counts as zero, and so does the slope.
    let least = back.min(forward).max(back.max(forward).min(T::zero()));
    let size = (back + forward).abs().max(T::of(1e3 / T::MAX));
    least * ((size - least.abs()) / size)
}
