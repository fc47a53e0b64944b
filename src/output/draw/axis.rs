//! Ranges of values, and axes with round ticks at any magnitude.

use super::canvas::{Align, Canvas, INK, Rect, fitted, text_width};
use super::label::{Label, signed};
use crate::snapshot::Precision;

const TICK_LENGTH: f64 = 6.0;
const TICK_SIZE: f64 = 21.0;
pub const LABEL_SIZE: f64 = 24.0;
/// The room that ticks and a label take beside a vertical axis, and under a horizontal one.
pub const SIDE_ROOM: f64 = 130.0;
pub const FOOT_ROOM: f64 = 76.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub const EMPTY: Self = Self::new(f64::INFINITY, f64::NEG_INFINITY);

    pub const fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    /// The smallest interval that contains the finite values.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Self {
        let finite = values.into_iter().filter(|value| value.is_finite());
        // Most values widen it no further, and so do not wait for the one before.
        finite.fold(Self::EMPTY, |all, value| match (all.low..=all.high).contains(&value) {
            true => all,
            false => all.union(Self::new(value, value)),
        })
    }

    pub fn union(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    pub fn length(self) -> f64 {
        self.high - self.low
    }

    pub fn middle(self) -> f64 {
        self.low + 0.5 * self.length()
    }

    pub fn share(self, value: f64) -> f64 {
        (value - self.low) / self.length()
    }

    pub fn about_zero(self) -> Self {
        self.union(Self::new(-self.high, -self.low))
    }

    pub fn padded(self, share: f64) -> Self {
        Self::new(self.low - share * self.length(), self.high + share * self.length())
    }

    /// An interval to draw in. One that spans only rounding errors is opened up, so that a
    /// uniform field looks uniform.
    pub fn opened(self, precision: Precision) -> Self {
        self.opened_within(64.0 * precision.epsilon(), 0.0)
    }

    /// The same for errors of this share of its own magnitude, or of `scale` if that is larger.
    pub fn opened_within(self, rounding: f64, scale: f64) -> Self {
        let magnitude = self.low.abs().max(self.high.abs()).max(scale);
        if !self.length().is_finite() || !magnitude.is_normal() {
            Self::new(-1.0, 1.0)
        } else if self.length() <= rounding * magnitude {
            Self::new(self.middle() - 0.01 * magnitude, self.middle() + 0.01 * magnitude)
        } else {
            self
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Placement {
    Bottom,
    Left,
    Right,
}

pub struct Axis {
    /// Each tick's share of the way along, and its text.
    pub ticks: Vec<(f64, String)>,
    /// The name, with what was taken out of the ticks' numbers.
    label: String,
    placement: Placement,
}

impl Axis {
    pub fn new(name: &Label, range: Interval, placement: Placement, area: Rect) -> Self {
        Self::beside(0.0, name, range, placement, area)
    }

    /// With the power of ten of another axis that reaches to `reach`, unless that is far longer.
    pub fn beside(
        reach: f64,
        Label { name, unit }: &Label,
        range: Interval,
        placement: Placement,
        area: Rect,
    ) -> Self {
        let room =
            if placement == Placement::Bottom { area.width / 85.0 } else { area.height / 42.0 };
        let min_step = range.length() / room.clamp(2.0, 10.0);
        if !min_step.is_normal() {
            return Self { ticks: Vec::new(), label: name.into(), placement };
        }
        let decade = min_step.log10().floor() as i32;
        let steps =
            [(5.0, decade - 1), (1.0, decade), (2.0, decade), (5.0, decade), (1.0, decade + 1)];
        let size = |(multiple, decade): (f64, i32)| multiple * 10f64.powi(decade);
        let ends =
            |step: f64| ((range.low / step - 1e-6).ceil(), (range.high / step + 1e-6).floor());
        let roomy = steps.iter().position(|&step| size(step) >= min_step * 0.999).unwrap_or(4);
        // One tick gives no scale, so a short axis takes the outermost two of the next finer step.
        let (first, last) = ends(size(steps[roomy]));
        let is_short = last <= first;
        let (multiple, decade) = steps[roomy.saturating_sub(usize::from(is_short))];
        let step = size((multiple, decade));
        let (first, last) = ends(step);

        // Ticks that differ only after many digits are counted from a round number among them.
        let is_narrow = first.abs() * multiple >= 1e4;
        let origin = if is_narrow { (range.middle() / step).round() } else { 0.0 };
        let largest = (first - origin).abs().max((last - origin).abs()) * step;
        let power =
            unit.power_for(if reach < 30.0 * largest { reach.max(largest) } else { largest });
        let decimals = (power - decade).max(0) as usize;
        let counts = (0..=(last - first).min(20.0) as i32).map(|index| first + f64::from(index));
        let counts = counts.filter(|&count| !is_short || count == first || count == last);
        let ticks = counts.map(|count| {
            // Adding zero turns −0 into 0.
            let shown = (count - origin) * multiple * 10f64.powi(decade - power) + 0.0;
            (range.share(count * step), signed(format!("{shown:.decimals$}")))
        });

        let mut label = name.to_owned();
        if is_narrow {
            let sign = if origin > 0.0 { '−' } else { '+' };
            label += &format!(" {sign} {}", unit.amount((origin * step).abs(), 15));
        }
        if !unit.text(power).is_empty() {
            label += &format!("  ({})", unit.text(power));
        }
        Self { ticks: ticks.collect(), label, placement }
    }

    pub fn draw(&self, canvas: &mut Canvas, area: Rect) {
        if self.placement == Placement::Bottom {
            return self.draw_below(canvas, area);
        }
        let (edge, outwards, align) = match self.placement {
            Placement::Left => (area.left, -1.0, Align::End),
            _ => (area.right(), 1.0, Align::Start),
        };
        let mut widest: f64 = 0.0;
        for (share, text) in &self.ticks {
            let [_, y] = area.at([0.0, *share]);
            let left = edge.min(edge + outwards * TICK_LENGTH);
            canvas.fill(Rect { left, top: y - 0.5, width: TICK_LENGTH, height: 1.0 }, INK);
            canvas.text(text, [edge + outwards * 11.0, y], TICK_SIZE, align, INK);
            widest = widest.max(text_width(text, TICK_SIZE));
        }
        // Mostly at one distance, so that the label stands still in an animation.
        let x = edge + outwards * (widest.max(56.0) + 32.0);
        let (label, size) = fitted(&self.label, LABEL_SIZE, area.height + FOOT_ROOM);
        canvas.text(&label, [x, area.at([0.0, 0.5])[1]], size, Align::Upright, INK);
    }

    fn draw_below(&self, canvas: &mut Canvas, area: Rect) {
        let (top, mut taken) = (area.bottom(), f64::NEG_INFINITY);
        for (share, text) in &self.ticks {
            let [x, _] = area.at([*share, 0.0]);
            canvas.fill(Rect { left: x - 0.5, top, width: 1.0, height: TICK_LENGTH }, INK);
            let half = 0.5 * text_width(text, TICK_SIZE);
            if x - half > taken {
                canvas.text(text, [x, top + 21.0], TICK_SIZE, Align::Middle, INK);
                taken = x + half + 8.0;
            }
        }
        let (label, size) = fitted(&self.label, LABEL_SIZE, area.width + SIDE_ROOM);
        canvas.text(&label, [area.at([0.5, 0.0])[0], top + 50.0], size, Align::Middle, INK);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_maps_axes_share_a_power_of_ten_unless_one_is_far_longer() {
        let area = Rect { left: 0.0, top: 0.0, width: 600.0, height: 600.0 };
        let (name, range) = ("y".into(), Interval::new(0.0, 6e-3));
        let label = |reach| Axis::beside(reach, &name, range, Placement::Left, area).label;
        assert_eq!([label(15e-3), label(1.0)], ["y", "y  (×10⁻³)"]);
    }

    fn axis(low: f64, high: f64) -> (String, String) {
        let area = Rect { left: 0.0, top: 0.0, width: 450.0, height: 1.0 };
        let axis = Axis::new(&"p".into(), Interval::new(low, high), Placement::Bottom, area);
        let texts: Vec<_> = axis.ticks.into_iter().map(|(_, text)| text).collect();
        (texts.join(" "), axis.label)
    }

    #[test]
    fn ticks_are_round_at_any_magnitude() {
        assert_eq!(axis(0.0, 1.0), ("0.0 0.2 0.4 0.6 0.8 1.0".into(), "p".into()));
        assert_eq!(axis(-0.08, 0.08), ("−0.05 0.00 0.05".into(), "p".into()));
        assert_eq!(axis(101325.0, 159060.0), ("120 140".into(), "p  (×10³)".into()));
        assert_eq!(axis(0.0, 3e-200), ("0 10 20 30".into(), "p  (×10⁻²⁰¹)".into()));
    }

    #[test]
    fn a_short_axis_has_two_ticks() {
        let area = Rect { left: 0.0, top: 0.0, width: 900.0, height: 60.0 };
        let axis = Axis::new(&"y".into(), Interval::new(-12.5, 12.5), Placement::Left, area);
        assert_eq!(axis.ticks, [(0.1, "−10".into()), (0.9, "10".into())]);
    }

    #[test]
    fn a_narrow_range_is_counted_from_a_round_number() {
        let expected = ("−2 −1 0 1 2".into(), "p − 1.5  (×10⁻⁶)".into());
        assert_eq!(axis(1.5 - 2.1e-6, 1.5 + 2.1e-6), expected);
    }

    #[test]
    fn degenerate_ranges_open_up() {
        for range in [Interval::EMPTY, Interval::new(0.0, 0.0), Interval::new(1e5, 1e5 + 0.01)] {
            assert!(range.opened(Precision::F32).length() >= 2.0, "{range:?}");
        }
    }
}
