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

    pub(super) fn row(&self, row: usize, sign: f64) -> Vec<f64> {
        let own = row * self.columns..(row + 1) * self.columns;
        match &self.values {
            Values::F32(values) => {
                values[own].iter().map(|&value| sign * f64::from(value)).collect()
            }
            Values::F64(values) => values[own].iter().map(|value| sign * value).collect(),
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
        let mut colors = palette.colors(SHADES);
        colors.push(INVALID);
        let mut resampler = Resampler::new(self, view, [columns.len(), rows.len()], range);
        for row in canvas.visible(&rows) {
            // In a loop of their own, which the compiler vectorises.
            let shades: Vec<_> =
                resampler.row(rows.end - 1 - row).iter().copied().map(shade).collect();
            let pixels = canvas.row_mut(row, columns.clone());
            pixels
                .iter_mut()
                .zip(shades)
                .for_each(|(pixel, shade)| *pixel = colors[shade as usize]);
        }
    }

    /// Mixes the distinct colours in the shares that the rasters hold, which sum to one.
    pub fn paint_shares(shares: &[Self], canvas: &mut Canvas, area: Rect, view: [Interval; 2]) {
        let [columns, rows] = canvas.covered(area);
        if canvas.visible(&rows).is_empty() {
            return;
        }
        let (size, whole) = ([columns.len(), rows.len()], Interval::new(0.0, 1.0));
        let mut resamplers: Vec<_> =
            shares.iter().map(|each| Resampler::new(each, view, size, whole)).collect();
        for row in canvas.visible(&rows) {
            let values: Vec<_> =
                resamplers.iter_mut().map(|each| each.row(rows.end - 1 - row)).collect();
            for (i, pixel) in canvas.row_mut(row, columns.clone()).iter_mut().enumerate() {
                let mixed = [0, 1, 2].map(|channel| -> f32 {
                    let parts = values.iter().enumerate();
                    parts.map(|(k, shares)| shares[i] * f32::from(distinct(k)[channel])).sum()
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

/// The number of a level's colour, or [`SHADES`] for a NaN.
fn shade(level: f32) -> u32 {
    // Off the boundary between two shades, where a uniform field would speckle.
    let nearest = (level * SHADES as f32 - 0.49).clamp(0.0, (SHADES - 1) as f32);
    // Adding 2²³ leaves the nearest whole number in the last bits, far faster than a cast.
    if level.is_nan() { SHADES as u32 } else { (nearest + (1 << 23) as f32).to_bits() & 0xff }
}
