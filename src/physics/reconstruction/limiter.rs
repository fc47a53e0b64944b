//! MUSCL slope limiters: a variable's values at the two faces of a cell.
//!
//! ```text
//!     before       cell        after          back    = cell − before
//!   |        |lower    upper|         |       forward = after − cell
//! ```

use super::weno::weno_offsets;
use crate::catalog::{Reconstruction, Scheme, Sharpening};
use crate::eos::mixture::MixtureEos;
use crate::model::Stencil;
use crate::real::Real;
use crate::record::Record;
use crate::shader::Constant;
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

    /// The piecewise linear limiters, as `[cap, far, near]`. The offset is the weighted sum of the
    /// differences on the face's far and near side, clamped to `cap` times Sweby's bound.
    #[inline(always)]
    fn weights(self) -> Option<[f64; 3]> {
        match self {
            Self::FirstOrder => Some([0.0; 3]),
            Self::Minmod => Some([0.5, 0.25, 0.25]),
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
    /// Whether slopes are flattened in a strong shock. Ideal gases ring little, and skip it.
    pub flattening: bool,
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
            weights: kind.weights(),
        }
    }

    /// Ideal gases under a bounded limiter need no `interface_fix`, and so do not pay for it.
    pub fn of(scheme: &Scheme, eos: &MixtureEos) -> Self {
        let (kind, thinc) = (scheme.reconstruction, scheme.sharpening == Sharpening::Thinc);
        let interface_fix =
            scheme.interface_fix && (thinc || !kind.is_bounded() || !eos.is_ideal());
        let flattening = scheme.shock_fix && !eos.is_ideal();
        Self { thinc, interface_fix, flattening, ..Self::new(kind) }
    }

    /// A copy with its settings as compile-time constants, for `Model::specialized`.
    #[inline(always)]
    pub fn if_unsharpened(self, kind: Reconstruction) -> Option<Self> {
        let copy = Self {
            interface_fix: self.interface_fix,
            flattening: self.flattening,
            ..Self::new(kind)
        };
        (self.kind == kind && !self.thinc).then_some(copy)
    }

    pub fn constants(&self) -> [(&'static str, Constant); 6] {
        let [cap, far, near] = self.weights.unwrap_or_default();
        [
            ("RECONSTRUCTION", Constant::Count(self.kind as usize)),
            ("THINC", Constant::Flag(self.thinc)),
            ("INTERFACE_FIX", Constant::Flag(self.interface_fix)),
            ("FLATTENING", Constant::Flag(self.flattening)),
            ("LIMITER_CAP", Constant::Number(cap)),
            ("LIMITER_WEIGHTS", Constant::Pair([far, near])),
        ]
    }

    /// The lower and the upper face value of every variable.
    #[inline(always)]
    pub fn face_values<T: Real, R: Record<T>>(&self, stencil: &impl Stencil<R>) -> [R; 2] {
        let cell = stencil.at(0);
        let (backs, forwards) = (cell.minus(stencil.at(-1)), stencil.at(1).minus(cell));
        let [below, above] = if self.kind == Reconstruction::Weno5 {
            let (far_backs, far_forwards) =
                (stencil.at(-1).minus(stencil.at(-2)), stencil.at(2).minus(stencil.at(1)));
            let [mut below, mut above] = [backs, forwards];
            weno_offsets(
                far_backs.values(),
                below.values_mut(),
                above.values_mut(),
                far_forwards.values(),
            );
            [below, above]
        } else {
            self.limited_offsets(backs, forwards)
        };
        [cell.minus(below), cell.plus(above)]
    }

    /// The distances from a cell's value down to its lower face value and up to its upper one.
    #[inline(always)]
    pub fn limited_offsets<T: Real, R: Record<T>>(&self, backs: R, forwards: R) -> [R; 2] {
        let Some(weights) = self.weights else {
            let [mut below, mut above] = [backs, forwards];
            smooth_offsets(self.kind, below.values_mut(), above.values_mut());
            return [below, above];
        };
        let [mut below, mut above] = [R::zero(); 2];
        unrolled!(for i in 0..R::LEN => {
            [below.values_mut()[i], above.values_mut()[i]] =
                piecewise_linear_offsets(weights, backs.values()[i], forwards.values()[i]);
        });
        [below, above]
    }
}

#[inline(always)]
fn piecewise_linear_offsets<T: Real>([cap, far, near]: [f64; 3], back: T, forward: T) -> [T; 2] {
    // Sweby's TVD bound: no offset exceeds either difference, and an extremum has zero slope.
    let (low, high) =
        (back.max(forward).min(T::zero()) * cap, back.min(forward).max(T::zero()) * cap);
    [
        (forward * far + back * near).clamped(low, high),
        (back * far + forward * near).clamped(low, high),
    ]
}

/// Turns differences into offsets, in place. It is compiled once, and not into every model.
#[inline(always)]
fn smooth_offsets<T: Real>(kind: Reconstruction, backs: &mut [T], forwards: &mut [T]) {
    T::outlined(
        #[inline(always)]
        || {
            for (below, above) in backs.iter_mut().zip(forwards) {
                let ([far, near], back, forward) = (THIRD_ORDER, *below, *above);
                [*below, *above] = match kind {
                    Reconstruction::VanLeer => [van_leer_offset(back, forward); 2],
                    _ => [forward * far + back * near, back * far + forward * near],
                };
            }
        },
    );
}

/// Half the harmonic mean of the differences.
#[inline(always)]
fn van_leer_offset<T: Real>(back: T, forward: T) -> T {
    // At an extremum `back` becomes zero, and so does the slope.
    let sign = forward.sign();
    let (back, forward) = ((back * sign).max(T::zero()), forward.abs());
    let least = back.min(forward);
    least * (back.max(forward) / T::select(least.positive(), back + forward, T::one())) * sign
}
