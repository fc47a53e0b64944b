//! Fifth-order WENO-Z reconstruction (Borges et al. 2008), written in differences of cell values.
//!
//! It has three parts, each of which waits for divisions: the scale, the weights and the offsets.

use crate::real::Real;

/// Added to each smoothness indicator, after the largest difference is scaled to one. It only
/// prevents 0/0, and the square of its inverse still fits f32.
const WENO_EPSILON: f64 = 1e-10;

/// The root of the least weight. The greatest is 1e22 times the least, and their products with a
/// difference must fit f32.
const WEIGHT_SCALE: f64 = 1.0 / 8192.0;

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
                let own = [far_backs[i], backs[i], forwards[i], far_forwards[i]];
                [backs[i], forwards[i]] = offsets(own, weights(own, inverse_scale(own)));
            }
        },
    );
}

/// Scaling makes the weights independent of units, and keeps them within f32.
#[inline(always)]
pub fn inverse_scale<T: Real>([a, b, c, d]: [T; 4]) -> T {
    let largest = a.abs().max(b.abs()).max(c.abs().max(d.abs()));
    T::one() / largest.max(T::of(1e3 / T::MAX))
}

/// Of the three stencils, without their linear weights.
#[inline(always)]
pub fn weights<T: Real>([a, b, c, d]: [T; 4], inverse: T) -> [T; 3] {
    let [a, b, c, d] = [a * inverse, b * inverse, c * inverse, d * inverse];
    // Three quarters of Jiang and Shu's indicators, multiplied out.
    let epsilon = T::of(0.75 * WENO_EPSILON);
    let beta = [
        outer_indicator(a, b, epsilon),
        (b * c).mul_add(T::of(-1.25), b * b + c * c) + epsilon,
        outer_indicator(d, c, epsilon),
    ];
    let tau = (beta[0] - beta[2]) * WEIGHT_SCALE;
    [z_factor(tau, beta[0]), z_factor(tau, beta[1]), z_factor(tau, beta[2])]
}

/// far² − 2.75 far near + 2.5 near², as a sum of squares.
#[inline(always)]
fn outer_indicator<T: Real>(far: T, near: T, epsilon: T) -> T {
    let root = near.mul_add(T::of(-1.375), far);
    root.mul_add(root, (near * near).mul_add(T::of(2.5 - 1.375 * 1.375), epsilon))
}

#[inline(always)]
fn z_factor<T: Real>(tau: T, beta: T) -> T {
    let ratio = tau / beta;
    ratio.mul_add(ratio, T::of(WEIGHT_SCALE * WEIGHT_SCALE))
}

/// Down to the lower face and up to the upper one.
#[inline(always)]
pub fn offsets<T: Real>([a, b, c, d]: [T; 4], [back, middle, front]: [T; 3]) -> [T; 2] {
    // Each side's stencil departs from the middle one by a third difference.
    let before = back * b.mul_add(T::of(-2.0), a + c);
    let after = front * c.mul_add(T::of(-2.0), b + d);
    [
        offset([c, b], [after, before], [front, middle, back]),
        offset([b, c], [before, after], [back, middle, front]),
    ]
}

/// At one face, with the linear weights 1, 6 and 3. The differences, the weighted third differences and
/// the weights run towards that face.
#[inline(always)]
fn offset<T: Real>([far, near]: [T; 2], thirds: [T; 2], weights: [T; 3]) -> T {
    let sum = weights[2].mul_add(T::of(3.0), weights[1].mul_add(T::of(6.0), weights[0]));
    let departure = thirds[1].mul_add(T::of(1.5), thirds[0]) / sum;
    (far.mul_add(T::of(0.5), near) - departure) * (1.0 / 3.0)
}
