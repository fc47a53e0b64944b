//! Each pixel takes the mean of a table over its area: coarse cells stay sharp, and fine ones do not alias.

use super::axis::Interval;
use super::raster::Span;

/// The part that a column or a row has in a pixel.
#[derive(Clone, Copy, Default)]
struct Share {
    pixel: u32,
    index: u32,
    weight: f64,
}

pub struct Resampler {
    /// The first two columns in each pixel. Few pixels have more, and a fixed count takes no branch.
    pairs: Vec<[Share; 2]>,
    further: Vec<Share>,
    rows: Vec<Share>,
}

impl Resampler {
    pub fn new(spans: &[Vec<Span>; 2], view: [Interval; 2], size: [usize; 2]) -> Self {
        let [columns, rows] = [0, 1].map(|axis| shares(&spans[axis], view[axis], size[axis]));
        let (mut pairs, mut further) = (vec![[Share::default(); 2]; size[0]], Vec::new());
        for own in columns.chunk_by(|a, b| a.pixel == b.pixel) {
            let second = own.get(1).copied().unwrap_or(Share { weight: 0.0, ..own[0] });
            pairs[own[0].pixel as usize] = [own[0], second];
            further.extend(own.iter().skip(2));
        }
        Self { pairs, further, rows }
    }

    /// The table's rows in a row of pixels, counted from the lowest, each with its weight.
    pub fn rows_in(&self, pixel: usize) -> impl Iterator<Item = (usize, f64)> {
        let first = self.rows.partition_point(|share| (share.pixel as usize) < pixel);
        let own = self.rows[first..].iter().take_while(move |share| share.pixel as usize == pixel);
        own.map(|share| (share.index as usize, share.weight))
    }

    /// Each pixel's mean of one row.
    pub fn across(&self, values: &[f64], means: &mut Vec<f64>) {
        let part = |share: &Share| share.weight * values[share.index as usize];
        means.clear();
        means.extend(self.pairs.iter().map(|[first, second]| part(first) + part(second)));
        self.further.iter().for_each(|share| means[share.pixel as usize] += part(share));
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
