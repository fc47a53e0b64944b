//! Intervals of numbers.

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Range {
    pub low: f64,
    pub high: f64,
}

impl Range {
    /// Of what may be undefined somewhere, or cannot be bounded.
    pub const UNKNOWN: Self = Self { low: f64::NAN, high: f64::NAN };

    pub fn point(value: f64) -> Self {
        Self { low: value, high: value }
    }

    /// The smallest range that contains all of `values`.
    pub fn around<const N: usize>(values: [f64; N]) -> Self {
        let mut range = Self::point(values[0]);
        for value in values {
            if value.is_nan() {
                return Self::UNKNOWN;
            }
            range = Self { low: range.low.min(value), high: range.high.max(value) };
        }
        range
    }

    pub fn join(self, other: Self) -> Self {
        Self::around([self.low, self.high, other.low, other.high])
    }

    pub fn is_unknown(self) -> bool {
        self.low.is_nan()
    }

    pub fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    pub fn width(self) -> f64 {
        self.high - self.low
    }

    pub fn middle(self) -> f64 {
        0.5 * (self.low + self.high)
    }

    pub fn abs(self) -> Self {
        let ends = Self::around([self.low.abs(), self.high.abs()]);
        if self.contains(0.0) { Self { low: 0.0, ..ends } } else { ends }
    }
}
