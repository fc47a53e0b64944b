//! A quantity's values at the two faces of a cell, from its neighbours' values.
//!
//! ```text
//!     before       cell        after          back    = cell − before
//!   |        |lower    upper|         |       forward = after − cell
//! ```

use crate::catalog::{Reconstruction, Scheme, Sharpening};
use crate::model::Stencil;
use crate::real::Real;
use crate::record::Record;
use crate::shader::Constant;

impl Reconstruction {
    #[inline(always)]
    pub fn reach(self) -> usize {
        if self == Self::Weno5 { 2 } else { 1 }
    }

    /// Whether edges always lie between the neighbouring cells' values.
    #[inline(always)]
    pub fn is_bounded(self) -> bool {
        !matches!(self, Self::Unlimited | Self::Weno5)
    }

    /// The limiters that are straight lines within Sweby's bound, as `[cap, far, near]`: an edge lies
    /// at the lesser of `cap` times that bound, and the differences on its far and near side so weighted.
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

/// Van Leer's κ = 1/3 scheme: the weights of the differences on an edge's far and near side.
const THIRD_ORDER: [f64; 2] = [1.0 / 6.0, 1.0 / 3.0];

/// A reconstruction, ready for use.
#[derive(Debug, Clone, Copy)]
pub struct Limiter {
    pub kind: Reconstruction,
    /// Whether a mixture's interfaces are sharpened.
    pub thinc: bool,
    weights: Option<[f64; 3]>,
}

impl Limiter {
    #[inline(always)]
    pub fn new(kind: Reconstruction) -> Self {
        Self { kind, thinc: false, weights: kind.weights() }
    }

    pub fn of(scheme: &Scheme) -> Self {
        Self { thinc: scheme.sharpening == Sharpening::Thinc, ..Self::new(scheme.reconstruction) }
    }

    /// For [`super::model::Model::specialized`].
    #[inline(always)]
    pub fn if_plain(self, kind: Reconstruction) -> Option<Self> {
        (self.kind == kind && !self.thinc).then_some(Self::new(kind))
    }

    pub fn constants(&self) -> [(&'static str, Constant); 4] {
        let [cap, far, near] = self.weights.unwrap_or_default();
        [
            ("RECONSTRUCTION", Constant::Count(self.kind as usize)),
            ("THINC", Constant::Flag(self.thinc)),
            ("LIMITER_CAP", Constant::Number(cap)),
            ("LIMITER_WEIGHTS", Constant::Pair([far, near])),
        ]
    }

    /// The lower and the upper edge of every value in a record.
    #[inline(always)]
    pub fn edges<T: Real, R: Record<T>>(&self, stencil: &impl Stencil<R>) -> [R; 2] {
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
            self.offsets(backs, forwards)
        };
        [cell.minus(below), cell.plus(above)]
    }

    /// How far the lower edges lie below the cell's values, and the upper edges above them.
    #[inline(always)]
    pub fn offsets<T: Real, R: Record<T>>(&self, backs: R, forwards: R) -> [R; 2] {
        let Some(weights) = self.weights else {
            let [mut below, mut above] = [backs, forwards];
            curved_offsets(self.kind, below.values_mut(), above.values_mut());
            return [below, above];
        };
        let [mut below, mut above] = [R::zero(); 2];
        for i in 0..R::LEN {
            [below.values_mut()[i], above.values_mut()[i]] =
                straight_offsets(weights, backs.values()[i], forwards.values()[i]);
        }
        [below, above]
    }
}

#[inline(always)]
fn straight_offsets<T: Real>([cap, far, near]: [f64; 3], back: T, forward: T) -> [T; 2] {
    // Sweby's bound: an edge may pass neither neighbour's distance, and an extremum is flat.
    let (low, high) =
        (back.max(forward).min(T::zero()) * cap, back.min(forward).max(T::zero()) * cap);
    [
        (forward * far + back * near).clamped(low, high),
        (back * far + forward * near).clamped(low, high),
    ]
}

/// Turns differences into offsets, in place. It is compiled once, and not into every model.
#[inline(always)]
fn curved_offsets<T: Real>(kind: Reconstruction, backs: &mut [T], forwards: &mut [T]) {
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
    // At an extremum `back` comes out as zero, and so the profile is flat.
    let sign = forward.sign();
    let (back, forward) = ((back * sign).max(T::zero()), forward.abs());
    let least = back.min(forward);
    least * (back.max(forward) / T::select(least.positive(), back + forward, T::one())) * sign
}

/// Added to each stencil's roughness, once the largest difference has been scaled to one. It only
/// averts 0/0, and the square of its inverse still fits f32.
const MIN_ROUGHNESS: f64 = 1e-10;

/// Turns the two inner differences into offsets, in place, by WENO-Z (Borges et al. 2008).
#[inline(always)]
fn weno_offsets<T: Real>(far_backs: &[T], backs: &mut [T], forwards: &mut [T], far_forwards: &[T]) {
    T::outlined(
        #[inline(always)]
        || {
            for i in 0..backs.len() {
                let [a, b, c, d] = [far_backs[i], backs[i], forwards[i], far_forwards[i]];
                // Scaling makes the weights independent of units, and keeps them within f32.
                let largest = a.abs().max(b.abs()).max(c.abs().max(d.abs()));
                let scale = T::select(largest.above(T::of(1e3 / T::MAX)), largest, T::one());
                let inverse = T::one() / scale;
                let [a, b, c, d] = [a * inverse, b * inverse, c * inverse, d * inverse];
                let rough = [
                    roughness(b - a, b * 3.0 - a),
                    roughness(c - b, b + c),
                    roughness(c - d, c * 3.0 - d),
                ];
                let spread = rough[0] - rough[2];
                let [back, middle, front] =
                    [trust(spread, rough[0]), trust(spread, rough[1]), trust(spread, rough[2])];
                backs[i] = weno_offset([d, c, b, a], [front, middle, back]) * scale;
                forwards[i] = weno_offset([a, b, c, d], [back, middle, front]) * scale;
            }
        },
    );
}

/// Jiang and Shu's indicator, from a stencil's second difference and twice its slope at the cell.
#[inline(always)]
fn roughness<T: Real>(curve: T, slope: T) -> T {
    curve * curve * (13.0 / 12.0) + slope * slope * 0.25
}

#[inline(always)]
fn trust<T: Real>(spread: T, roughness: T) -> T {
    let ratio = spread / (roughness + MIN_ROUGHNESS);
    ratio * ratio + 1.0
}

/// The offset of the edge that the four differences run towards.
#[inline(always)]
fn weno_offset<T: Real>([a, b, c, d]: [T; 4], trust: [T; 3]) -> T {
    let weights = [trust[0], trust[1] * 6.0, trust[2] * 3.0];
    let sum =
        weights[0] * (b * 5.0 - a * 2.0) + weights[1] * (b + c * 2.0) + weights[2] * (c * 4.0 - d);
    sum / ((weights[0] + weights[1] + weights[2]) * 6.0)
}

/// The steepness of THINC's tanh profile, as Shyue and Xiao (J. Comput. Phys. 268, 2014) have it.
const STEEPNESS: f64 = 1.6;

/// A cell with less of either fluid is left alone: in f32, that fluid's density is mostly noise.
const MIN_SHARE: f64 = 1e-4;

/// Whether α runs steadily through the middle one of three cells, which holds both fluids.
#[inline(always)]
pub fn is_interface<T: Real>([before, cell, after]: [T; 3]) -> T::Mask {
    let is_mixed = cell.min(T::one() - cell).above(T::of(MIN_SHARE));
    is_mixed & ((cell - before) * (after - cell)).positive()
}

/// α at the face towards the neighbour `near`, on the tanh step from `near` to `far` whose mean
/// over the cell is `cell`.
#[inline(always)]
pub fn thinc_edge<T: Real>(near: T, cell: T, far: T) -> T {
    let rise = ((cell - near) / (far - near) * (2.0 * STEEPNESS)).exp() - 1.0;
    near + (far - near) * rise * (1.0 / (2.0 * STEEPNESS).exp_m1())
}
