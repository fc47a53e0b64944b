//! A table of values laid over a plane, and its resampling to pixels.

use super::axis::Interval;
use super::canvas::{Canvas, Color, Rect};
use super::palette::Palette;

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

#[derive(Debug, Clone)]
pub struct Raster {
    pub columns: usize,
    /// Row after row.
    pub values: Vec<f64>,
    /// Across, and up.
    pub spans: [Vec<Span>; 2],
}

impl Raster {
    /// Each pixel takes the mean over its area: coarse cells stay sharp, and fine ones do not alias.
    pub fn paint(
        &self,
        canvas: &mut Canvas,
        area: Rect,
        view: [Interval; 2],
        palette: Palette,
        range: Interval,
    ) {
        let [columns, rows] = canvas.covered(area);
        let across = weights(&self.spans[0], view[0], columns.len());
        let up = weights(&self.spans[1], view[1], rows.len());
        let (colors, gain) = (palette.colors(SHADES), SHADES as f64 / range.length());
        let mut blended = vec![0.0; self.columns];
        for (row, sources) in rows.rev().zip(&up) {
            blended.fill(0.0);
            for &(index, weight) in sources {
                let values = &self.values[index * self.columns..];
                blended.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
            }
            for (pixel, sources) in canvas.row_mut(row, columns.clone()).iter_mut().zip(&across) {
                let value: f64 =
                    sources.iter().map(|&(index, weight)| weight * blended[index]).sum();
                // Off the boundary between two shades, where a uniform field would speckle.
                let shade = ((value - range.low) * gain + 0.01) as u32 as usize;
                *pixel = if value.is_finite() { colors[shade.min(SHADES - 1)] } else { INVALID };
            }
        }
    }
}

/// For each pixel along an axis, the columns or rows under it and their shares.
fn weights(spans: &[Span], view: Interval, pixels: usize) -> Vec<Vec<(usize, f64)>> {
    let mut weights = vec![Vec::new(); pixels];
    for span in spans {
        let [from, to] = [span.extent.low, span.extent.high].map(|x| view.share(x) * pixels as f64);
        let last = (to.ceil() as usize).min(pixels);
        for (pixel, sources) in weights.iter_mut().enumerate().take(last).skip(from as usize) {
            let overlap = to.min(pixel as f64 + 1.0) - from.max(pixel as f64);
            if overlap > 1e-9 {
                sources.push((span.index, span.sign * overlap));
            }
        }
    }
    for sources in &mut weights {
        let total: f64 = sources.iter().map(|(_, weight)| weight.abs()).sum();
        sources.iter_mut().for_each(|(_, weight)| *weight /= total);
    }
    weights
}
