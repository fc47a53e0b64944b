//! Fifth-order WENO-Z reconstruction (Borges et al. 2008), written in differences of cell values.

use crate::real::Real;

/// Added to each smoothness indicator, after the largest difference is scaled to one. It only
/// prevents 0/0, and the square of its inverse still fits f32.
const WENO_EPSILON: f64 = 1e-10;

/// Turns the two inner differences into offsets, in place, by WENO-Z (Borges et al. 2008).
#[inline(always)]
pub fn weno_offsets<T: Real>(
    far_backs: &[T],
    backs: &mut [T],
    forwards: &mut [T],
    far_forwards: &[T],
) {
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
                let beta = [
                    smoothness_indicator(b - a, b * 3.0 - a),
                    smoothness_indicator(c - b, b + c),
                    smoothness_indicator(c - d, c * 3.0 - d),
                ];
                let tau = beta[0] - beta[2];
                let [back, middle, front] =
                    [z_factor(tau, beta[0]), z_factor(tau, beta[1]), z_factor(tau, beta[2])];
                backs[i] = weno_offset([d, c, b, a], [front, middle, back]) * scale;
                forwards[i] = weno_offset([a, b, c, d], [back, middle, front]) * scale;
            }
        },
    );
}

/// Jiang and Shu's indicator, from a stencil's second difference and twice its slope at the cell.
#[inline(always)]
fn smoothness_indicator<T: Real>(curvature: T, slope: T) -> T {
    curvature * curvature * (13.0 / 12.0) + slope * slope * 0.25
}

#[inline(always)]
fn z_factor<T: Real>(tau: T, beta: T) -> T {
    let ratio = tau / (beta + WENO_EPSILON);
    ratio * ratio + 1.0
}

/// The offset at the face that the four differences run towards.
#[inline(always)]
fn weno_offset<T: Real>([a, b, c, d]: [T; 4], z_factor: [T; 3]) -> T {
    let weights = [z_factor[0], z_factor[1] * 6.0, z_factor[2] * 3.0];
    let sum =
        weights[0] * (b * 5.0 - a * 2.0) + weights[1] * (b + c * 2.0) + weights[2] * (c * 4.0 - d);
    sum / ((weights[0] + weights[1] + weights[2]) * 6.0)
}
