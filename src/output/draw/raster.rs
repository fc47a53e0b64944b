//! A table of values laid over a plane.

use super::axis::Interval;
use crate::snapshot::Precision;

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
}
