//! Which cells stand for a grid that is too large to look at whole.

/// The most samples along an axis, by how many axes are sampled.
pub const OVER_THE_DOMAIN: [usize; 3] = [4096, 128, 32];

/// Evenly spread, with the first and the last.
pub fn indices(count: usize, most: usize) -> Vec<usize> {
    let gaps = count.min(most) - 1;
    (0..=gaps).map(|n| (n * (count - 1) + gaps / 2) / gaps.max(1)).collect()
}
