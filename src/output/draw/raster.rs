//! A table of values laid over a plane, and its resampling to pixels.

use super::axis::Interval;
use super::canvas::{Canvas, Color, Rect};
use super::palette::{Palette, distinct};
use crate::snapshot::Precision;

const SHADES: usize = 256;
/// For values that are not numbers, in a failed run. No palette contains it.
const INVALID: Color = [255, 0, 255];

/// Where along an axis one column or row of the table lies. A mirrored one lies in two places.
#[derive(Debug, Clone, Copy)]
pub struct Span {
    pub extent: Interval,
    pub index: usize,
    /// −1 in the mirror image of a quantity that a mirror reverses.
    pub sign: f64,
}

impl Span {
    /// Spans that meet halfway between the given points, which are in order, and end at the bounds.
    pub fn around(points: &[f64], bounds: [f64; 2]) -> Vec<Self> {
        let halfway = points.windows(2).map(|pair| 0.5 * (pair[0] + pair[1]));
        let edges: Vec<_> = [bounds[0]].into_iter().chain(halfway).chain([bounds[1]]).collect();
        (edges.windows(2).enumerate())
            .map(|(index, pair)| Self {
                extent: Interval::of([pair[0], pair[1]]),
                index,
                sign: 1.0,
            })
            .collect()
    }
}

/// Row after row.
#[derive(Debug, Clone)]
enum Values {
    F32(Vec<f32>),
    F64(Vec<f64>),
}

#[derive(Debug, Clone)]
pub struct Raster {
    columns: usize,
    values: Values,
    /// Across, and up.
    pub spans: [Vec<Span>; 2],
}

impl Raster {
    /// With room for so many columns and rows, which [`Self::extend`] fills in order.
    pub fn new([columns, rows]: [usize; 2], spans: [Vec<Span>; 2], precision: Precision) -> Self {
        let values = match precision {
            Precision::F32 => Values::F32(Vec::with_capacity(columns * rows)),
            Precision::F64 => Values::F64(Vec::with_capacity(columns * rows)),
        };
        Self { columns, values, spans }
    }

    pub fn extend(&mut self, more: &[f64]) {
        match &mut self.values {
            Values::F32(values) => values.extend(more.iter().map(|&value| value as f32)),
            Values::F64(values) => values.extend(more),
        }
    }

    pub fn at(&self, column: usize, row: usize) -> f64 {
        match &self.values {
            Values::F32(values) => values[row * self.columns + column].into(),
            Values::F64(values) => values[row * self.columns + column],
        }
    }

    fn add_row(&self, row: usize, weight: f64, sums: &mut [f64]) {
        fn add<S: Copy + Into<f64>>(values: &[S], weight: f64, sums: &mut [f64]) {
            sums.iter_mut().zip(values).for_each(|(sum, &value)| *sum += weight * value.into());
        }
        match &self.values {
            Values::F32(values) => add(&values[row * self.columns..], weight, sums),
            Values::F64(values) => add(&values[row * self.columns..], weight, sums),
        }
    }

    pub fn paint(
        &self,
        canvas: &mut Canvas,
        area: Rect,
        view: [Interval; 2],
        palette: Palette,
        range: Interval,
    ) {
        let [columns, rows] = canvas.covered(area);
        if canvas.visible(&rows).is_empty() {
            return;
        }
        let (colors, gain) = (palette.colors(SHADES), SHADES as f64 / range.length());
        let resampler = Resampler::new(&self.spans, view, [columns.len(), rows.len()]);
        for row in canvas.visible(&rows) {
            let values = resampler.row(self, rows.end - 1 - row);
            for (pixel, value) in canvas.row_mut(row, columns.clone()).iter_mut().zip(values) {
                // Off the boundary between two shades, where a uniform field would speckle.
                let shade = ((value - range.low) * gain + 0.01) as u32 as usize;
                *pixel = if value.is_finite() { colors[shade.min(SHADES - 1)] } else { INVALID };
            }
        }
    }

    /// Mixes the distinct colours in the shares that the rasters hold, which sum to one.
    pub fn paint_shares(shares: &[Self], canvas: &mut Canvas, area: Rect, view: [Interval; 2]) {
        let [columns, rows] = canvas.covered(area);
        if canvas.visible(&rows).is_empty() {
            return;
        }
        let resampler = Resampler::new(&shares[0].spans, view, [columns.len(), rows.len()]);
        for row in canvas.visible(&rows) {
            let values: Vec<_> =
                shares.iter().map(|each| resampler.row(each, rows.end - 1 - row)).collect();
            for (i, pixel) in canvas.row_mut(row, columns.clone()).iter_mut().enumerate() {
                let mixed = [0, 1, 2].map(|channel| -> f64 {
                    let parts = values.iter().enumerate();
                    parts.map(|(k, shares)| shares[i] * f64::from(distinct(k)[channel])).sum()
                });
                *pixel = if mixed[0].is_finite() {
                    mixed.map(|level| level.round() as u8)
                } else {
                    INVALID
                };
            }
        }
    }
}

/// Each pixel takes the mean over its area: coarse cells stay sharp, and fine ones do not alias.
struct Resampler([Weights; 2]);

impl Resampler {
    fn new(spans: &[Vec<Span>; 2], view: [Interval; 2], size: [usize; 2]) -> Self {
        Self([0, 1].map(|axis| Weights::new(&spans[axis], view[axis], size[axis])))
    }

    /// The values in a row of pixels, counted from the lowest.
    fn row(&self, raster: &Raster, row: usize) -> Vec<f64> {
        let (Self([across, up]), mut blended) = (self, vec![0.0; raster.columns]);
        let own = up.shares.iter().skip(up.shares.partition_point(|share| share.pixel < row));
        for share in own.take_while(|share| share.pixel == row) {
            raster.add_row(share.index, share.weight, &mut blended);
        }
        let mut means = vec![0.0; across.pixels];
        for share in &across.shares {
            means[share.pixel] += share.weight * blended[share.index];
        }
        means
    }
}

/// The part that a column or a row has in a pixel.
struct Share {
    pixel: usize,
    index: usize,
    weight: f64,
}

/// Along one axis, in the order of the pixels.
struct Weights {
    pixels: usize,
    shares: Vec<Share>,
}

impl Weights {
    fn new(spans: &[Span], view: Interval, pixels: usize) -> Self {
        let mut shares = Vec::with_capacity(pixels + spans.len());
        for span in spans {
            let [from, to] =
                [span.extent.low, span.extent.high].map(|x| view.share(x) * pixels as f64);
            for pixel in from as usize..(to as usize).saturating_add(1).min(pixels) {
                let overlap = to.min(pixel as f64 + 1.0) - from.max(pixel as f64);
                if overlap > 1e-9 {
                    shares.push(Share { pixel, index: span.index, weight: span.sign * overlap });
                }
            }
        }
        shares.sort_by_key(|share| share.pixel);
        for own in shares.chunk_by_mut(|a, b| a.pixel == b.pixel) {
            let total: f64 = own.iter().map(|share| share.weight.abs()).sum();
            own.iter_mut().for_each(|share| share.weight /= total);
        }
        Self { pixels, shares }
    }
}
