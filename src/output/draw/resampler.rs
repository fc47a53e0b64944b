//! Each pixel takes the mean of a table over its area: coarse cells stay sharp, and fine ones do not alias.

use super::axis::Interval;
use super::raster::{Raster, Span};

/// Far beyond any palette's end, and well within f32.
const MAX_LEVEL: f64 = 1e30;

/// The part that a column or a row has in a pixel.
#[derive(Clone, Copy, Default)]
struct Share {
    pixel: u32,
    index: u32,
    weight: f64,
}

/// It gives levels, which run from 0 to 1 over a range of values. f32 resolves those in any range.
pub struct Resampler<'a> {
    raster: &'a Raster,
    range: Interval,
    /// The first two columns in each pixel. Few pixels have more, and a fixed count takes no branch.
    pairs: Vec<[Share; 2]>,
    further: Vec<Share>,
    rows: Vec<Share>,
    /// The levels of the table's latest row, which the next row of pixels mostly shares.
    across: Vec<f32>,
    latest: Option<(u32, f64)>,
    levels: Vec<f32>,
}

impl<'a> Resampler<'a> {
    pub fn new(raster: &'a Raster, view: [Interval; 2], size: [usize; 2], range: Interval) -> Self {
        let [columns, rows] =
            [0, 1].map(|axis| shares(&raster.spans[axis], view[axis], size[axis]));
        let (mut pairs, mut further) = (vec![[Share::default(); 2]; size[0]], Vec::new());
        for own in columns.chunk_by(|a, b| a.pixel == b.pixel) {
            let second = own.get(1).copied().unwrap_or(Share { weight: 0.0, ..own[0] });
            pairs[own[0].pixel as usize] = [own[0], second];
            further.extend(own.iter().skip(2));
        }
        let levels = vec![0.0; size[0]];
        Self { raster, range, pairs, further, rows, across: levels.clone(), latest: None, levels }
    }

    /// The levels in a row of pixels, counted from the lowest. It is fastest from the top down.
    pub fn row(&mut self, pixel: usize) -> &[f32] {
        let [first, end] = [pixel, pixel + 1]
            .map(|at| self.rows.partition_point(|share| (share.pixel as usize) < at));
        self.levels.fill(0.0);
        for number in (first..end).rev() {
            let Share { index, weight, .. } = self.rows[number];
            if self.latest != Some((index, weight.signum())) {
                self.resample_across(index, weight.signum());
            }
            let parts = self.across.iter().map(|level| level * weight.abs() as f32);
            self.levels.iter_mut().zip(parts).for_each(|(level, part)| *level += part);
        }
        &self.levels
    }

    fn resample_across(&mut self, row: u32, sign: f64) {
        let (low, gain) = (self.range.low, 1.0 / self.range.length());
        let values = self.raster.row(row as usize, sign);
        let part = |share: &Share| share.weight * values[share.index as usize];
        let mut means: Vec<_> =
            self.pairs.iter().map(|[first, second]| part(first) + part(second)).collect();
        self.further.iter().for_each(|share| means[share.pixel as usize] += part(share));
        for (level, mean) in self.across.iter_mut().zip(means) {
            // Only what is not finite must become NaN.
            *level = (((mean - low) * gain).clamp(-MAX_LEVEL, MAX_LEVEL) + mean * 0.0) as f32;
        }
        self.latest = Some((row, sign));
    }
}

/// Along one axis, in the order of the pixels.
fn shares(spans: &[Span], view: Interval, pixels: usize) -> Vec<Share> {
    let mut shares = Vec::with_capacity(pixels + spans.len());
    for span in spans {
        let [from, to] = [span.extent.low, span.extent.high].map(|x| view.share(x) * pixels as f64);
        for pixel in from as u32..(to as u32).saturating_add(1).min(pixels as u32) {
            let overlap = to.min(f64::from(pixel + 1)) - from.max(f64::from(pixel));
            if overlap > 1e-9 {
                shares.push(Share { pixel, index: span.index as u32, weight: span.sign * overlap });
            }
        }
    }
    shares.sort_by_key(|share| share.pixel);
    for own in shares.chunk_by_mut(|a, b| a.pixel == b.pixel) {
        let total: f64 = own.iter().map(|share| share.weight.abs()).sum();
        own.iter_mut().for_each(|share| share.weight /= total);
    }
    shares
}
