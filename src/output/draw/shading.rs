//! A raster in the colours of a palette.

use super::axis::Interval;
use super::canvas::{Canvas, Color, Rect};
use super::palette::{Palette, distinct};
use super::raster::Raster;
use super::resampler::Resampler;

const SHADES: usize = 256;
/// For values that are not numbers, in a failed run. No palette contains it.
const INVALID: Color = [255, 0, 255];

impl Raster {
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
