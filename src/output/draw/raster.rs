//! A table of values laid over a plane, and its colours.

use super::axis::Interval;
use super::canvas::{Canvas, Color, Rect};
use super::palette::{Palette, distinct};
use super::resampler::Resampler;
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

    /// The sum of some rows, each with its weight.
    fn blended(&self, rows: impl Iterator<Item = (usize, f64)>, sums: &mut Vec<f64>) {
        fn add<S: Copy + Into<f64>>(values: &[S], weight: f64, sums: &mut [f64]) {
            sums.iter_mut().zip(values).for_each(|(sum, &value)| *sum += weight * value.into());
        }
        sums.clear();
        sums.resize(self.columns, 0.0);
        for (row, weight) in rows {
            match &self.values {
                Values::F32(values) => add(&values[row * self.columns..], weight, sums),
                Values::F64(values) => add(&values[row * self.columns..], weight, sums),
            }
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
        let colors: [Color; SHADES] = palette.colors(SHADES).try_into().expect("it gives so many");
        let resampler = Resampler::new(&self.spans, view, [columns.len(), rows.len()]);
        let (gain, mut blended, mut means) =
            (SHADES as f64 / range.length(), Vec::new(), Vec::new());
        for row in canvas.visible(&rows) {
            self.blended(resampler.rows_in(rows.end - 1 - row), &mut blended);
            resampler.across(&blended, &mut means);
            let pixels = canvas.row_mut(row, columns.clone());
            for (pixel, &mean) in pixels.iter_mut().zip(&means) {
                let shade = shade((mean - range.low) * gain);
                *pixel = if mean.is_finite() { colors[usize::from(shade)] } else { INVALID };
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
        let (mut blended, mut values) = (Vec::new(), vec![Vec::new(); shares.len()]);
        for row in canvas.visible(&rows) {
            for (raster, means) in shares.iter().zip(&mut values) {
                raster.blended(resampler.rows_in(rows.end - 1 - row), &mut blended);
                resampler.across(&blended, means);
            }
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

/// The whole part of a level, within the palette. Adding 2⁵² leaves it in the last bits, far faster than a cast.
fn shade(level: f64) -> u8 {
    // Off the boundary between two shades, where a uniform field would speckle.
    let nearest = (level - 0.49).clamp(0.0, (SHADES - 1) as f64);
    (nearest + (1_u64 << 52) as f64).to_bits() as u8
}
