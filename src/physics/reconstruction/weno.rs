//! Fifth-order WENO-Z reconstruction (Borges et al. 2008), written in differences of cell values.

use crate::real::Real;
use crate::record::Record;
use crate::unrolled;

/// Added to each smoothness indicator, after the largest difference is scaled to one. It only
/// prevents 0/0, and the square of its inverse still fits f32.
const WENO_EPSILON: f64 = 1e-10;

/// Turns the two inner differences into offsets, in place.
#[inline(always)]
pub fn all_weno_offsets<T: Real>(
    far_backs: &[T],
    backs: &mut [T],
    forwards: &mut [T],
    far_forwards: &[T],
) {
    T::outlined(
        #[inline(always)]
        || {
            for i in 0..backs.len() {
                [backs[i], forwards[i]] =
                    weno_offsets([far_backs[i], backs[i], forwards[i], far_forwards[i]]);
            }
        },
    );
}

/// Both offsets from four differences.
#[inline(always)]
pub fn weno_offsets<T: Real>(differences: [T; 4]) -> [T; 2] {
    weighted_offsets(differences, weights(differences))
}

/// The same for every value of a record. All the weights come first, so that their divisions overlap.
#[inline(always)]
pub fn record_weno_offsets<T: Real, R: Record<T>>([a, b, c, d]: [R; 4]) -> [R; 2] {
    let (mut all, mut offsets) = ([R::zero(); 3], [R::zero(); 2]);
    unrolled!(for i in 0..R::LEN => {
        let own = weights([a.values()[i], b.values()[i], c.values()[i], d.values()[i]]);
        [all[0].values_mut()[i], all[1].values_mut()[i], all[2].values_mut()[i]] = own;
    });
    unrolled!(for i in 0..R::LEN => {
        [offsets[0].values_mut()[i], offsets[1].values_mut()[i]] = weighted_offsets(
            [a.values()[i], b.values()[i], c.values()[i], d.values()[i]],
            [all[0].values()[i], all[1].values()[i], all[2].values()[i]],
        );
    });
    offsets
}

/// Of the three stencils. The middle one's has its linear weight, which both faces share.
#[inline(always)]
fn weights<T: Real>([a, b, c, d]: [T; 4]) -> [T; 3] {
    // Scaling makes the weights independent of units, and keeps them within f32.
    let largest = a.abs().max(b.abs()).max(c.abs().max(d.abs()));
    let inverse = T::one() / largest.max(T::of(1e3 / T::MAX));
    let (curvatures, three) = ([b - a, c - b, d - c], T::of(3.0));
    let beta = [
        smoothness_indicator(curvatures[0] * inverse, b.mul_add(three, -a) * inverse),
        smoothness_indicator(curvatures[1] * inverse, (b + c) * inverse),
        smoothness_indicator(curvatures[2] * inverse, c.mul_add(three, -d) * inverse),
    ];
    let tau = beta[0] - beta[2];
    [z_factor(tau, beta[0]), z_factor(tau, beta[1]) * 6.0, z_factor(tau, beta[2])]
}

#[inline(always)]
fn weighted_offsets<T: Real>([a, b, c, d]: [T; 4], [back, middle, front]: [T; 3]) -> [T; 2] {
    let curvatures = [b - a, c - b, d - c];
    // Each side's stencil departs from the middle one by a third difference.
    let (before, after) = (curvatures[1] - curvatures[0], curvatures[2] - curvatures[1]);
    [
        weno_offset([c, b], [after, before], [front, middle, back]),
        weno_offset([b, c], [before, after], [back, middle, front]),
    ]
}

/// Four times Jiang and Shu's indicator, from a stencil's second difference and twice its slope at
/// the cell.
#[inline(always)]
fn smoothness_indicator<T: Real>(curvature: T, slope: T) -> T {
    (curvature * (13.0 / 3.0)).mul_add(curvature, slope.mul_add(slope, T::of(4.0 * WENO_EPSILON)))
}

#[inline(always)]
fn z_factor<T: Real>(tau: T, beta: T) -> T {
    let ratio = tau / beta;
    ratio.mul_add(ratio, T::one())
}

/// The offset at one face. The differences, third differences and weights run towards that face.
#[inline(always)]
fn weno_offset<T: Real>([far, near]: [T; 2], thirds: [T; 2], weights: [T; 3]) -> T {
    let (last, two) = (weights[2] * 3.0, T::of(2.0));
    let inverse = T::one() / (weights[0] + weights[1] + last);
    let departure = (weights[0] * inverse * 2.0).mul_add(thirds[0], last * inverse * thirds[1]);
    (near.mul_add(two, far) - departure) * (1.0 / 6.0)
}
