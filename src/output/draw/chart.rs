//! A picture of line plots that share their horizontal axis.

use super::axis::{Axis, FOOT_ROOM, Interval, Placement, SIDE_ROOM};
use super::canvas::{Align, Canvas, Color, INK, Rect, Segment, fitted, text_width};
use super::heading::{HEADING_HEIGHT, Heading};
use super::image::Image;
use super::label::Label;
use super::palette::distinct;
use crate::snapshot::Precision;

const PLOT_SIZE: [f64; 2] = [580.0, 340.0];
const LONE_SIZE: [f64; 2] = [1000.0, 560.0];
const LEGEND_HEIGHT: f64 = 32.0;
const LEGEND_SIZE: f64 = 21.0;
/// Of a legend that is only as wide as one plot.
const ENTRIES_IN_A_LINE: usize = 4;
const MARGIN: f64 = 36.0;
/// Above and below the curves, as a share of their range.
const PADDING: f64 = 0.06;
const GRID: Color = [232; 3];
/// More dots than this would merge into a thick line.
const MAX_DOTS: usize = 500;
/// A few to a pixel, so that thinning a curve does not show.
const MAX_POINTS: usize = 4000;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Style {
    /// A thin black line.
    Reference,
    /// A line in the colour of this number.
    Line(usize),
    /// A dot a point, while they are few enough to tell apart.
    Dots(usize),
}

pub struct Series {
    /// For the legend, unless empty.
    name: String,
    style: Style,
    /// A value that is not a number leaves a gap.
    points: Vec<[f64; 2]>,
}

impl Series {
    /// Of a long curve, keeps the lowest and the highest point of each short stretch.
    pub fn new(
        name: &str,
        style: Style,
        count: usize,
        points: impl Iterator<Item = [f64; 2]>,
    ) -> Self {
        let stretch = (2 * count).div_ceil(MAX_POINTS).max(2);
        let (mut points, mut kept) = (points.peekable(), Vec::new());
        while points.peek().is_some() {
            let part: Vec<_> = points.by_ref().take(stretch).collect();
            let order = |a: &usize, b: &usize| part[*a][1].total_cmp(&part[*b][1]);
            let extremes = [(0..part.len()).min_by(order), (0..part.len()).max_by(order)];
            kept.extend((0..part.len()).filter(|&i| extremes.contains(&Some(i))).map(|i| part[i]));
        }
        let style = match style {
            Style::Dots(color) if count > MAX_DOTS => Style::Line(color),
            Style::Line(color) if count == 1 => Style::Dots(color),
            other => other,
        };
        Self { name: name.into(), style, points: kept }
    }

    fn draw(&self, canvas: &mut Canvas, points: &[[f64; 2]], clip: Rect) {
        let joined: Vec<Segment> = points.windows(2).map(|pair| [pair[0], pair[1]]).collect();
        match self.style {
            Style::Reference => canvas.stroke(&joined, 1.4, INK, clip),
            Style::Line(color) => canvas.stroke(&joined, 2.2, distinct(color), clip),
            Style::Dots(color) => {
                let dots: Vec<_> = points.iter().map(|&point| [point; 2]).collect();
                let size = if self.points.len() > MAX_DOTS / 2 { 3.6 } else { 5.0 };
                canvas.stroke(&dots, size, distinct(color), clip);
            }
        }
    }
}

pub struct Plot {
    label: Label,
    /// Later ones lie on top.
    series: Vec<Series>,
    pub range: Interval,
}

impl Plot {
    pub fn new(label: Label, series: Vec<Series>, precision: Precision) -> Self {
        let mut plot = Self { label, series, range: Interval::EMPTY };
        plot.range = Self::range_for(plot.extent(), precision);
        plot
    }

    /// From the minimum to the maximum.
    pub fn extent(&self) -> Interval {
        Interval::of(self.series.iter().flat_map(|series| &series.points).map(|point| point[1]))
    }

    pub fn range_for(extent: Interval, precision: Precision) -> Interval {
        extent.opened(precision).padded(PADDING)
    }

    /// Flat if its values differ by no more than this share of themselves, or of `scale`.
    pub fn flat_within(self, rounding: f64, scale: f64) -> Self {
        Self { range: self.extent().opened_within(rounding, scale).padded(PADDING), ..self }
    }

    fn legend(&self) -> Vec<&Series> {
        self.series.iter().filter(|series| !series.name.is_empty()).collect()
    }
}

pub struct Chart {
    pub heading: Heading,
    pub label: Label,
    pub range: Interval,
    pub plots: Vec<Plot>,
}

impl Chart {
    /// `width` is in pixels.
    pub fn draw(self, width: Option<usize>) -> Image {
        let (columns, size) = if self.plots.len() == 1 { (1, LONE_SIZE) } else { (2, PLOT_SIZE) };
        let names = |plot: &Plot| -> Vec<String> {
            plot.legend().iter().map(|series| series.name.clone()).collect()
        };
        // A legend that all plots share is drawn once, across the top.
        let one_legend = self.plots.windows(2).all(|pair| names(&pair[0]) == names(&pair[1]));
        let per_line = if one_legend { usize::MAX } else { ENTRIES_IN_A_LINE };
        let lines = move |plot: &Plot| plot.legend().len().div_ceil(per_line);
        let legend_height = self.plots.iter().map(lines).max().unwrap_or(0) as f64 * LEGEND_HEIGHT;
        let own_legend = if one_legend { 0.0 } else { legend_height };
        let first_top = HEADING_HEIGHT + 6.0 + legend_height;
        let pitch = [SIDE_ROOM + size[0] + MARGIN, size[1] + FOOT_ROOM + own_legend];
        let full_width = columns as f64 * pitch[0];
        let height = first_top + self.plots.len().div_ceil(columns) as f64 * pitch[1] - own_legend;
        let zoom = width.map_or(1.0, |pixels| (pixels as f64 + 1e-6) / full_width);

        Image::new([full_width, height], zoom, move |canvas| {
            self.heading.draw(canvas, SIDE_ROOM, full_width - MARGIN);
            for (index, plot) in self.plots.iter().enumerate() {
                let left = (index % columns) as f64 * pitch[0] + SIDE_ROOM;
                let top = first_top + (index / columns) as f64 * pitch[1];
                let area = Rect { left, top, width: size[0], height: size[1] };
                self.draw_plot(canvas, plot, area);
                if index == 0 || !one_legend {
                    let width = if one_legend { full_width - MARGIN - left } else { area.width };
                    for (line, entries) in plot.legend().chunks(per_line).enumerate() {
                        let top = top - (lines(plot) - line) as f64 * LEGEND_HEIGHT;
                        draw_legend(
                            canvas,
                            entries,
                            Rect { left, top, width, height: LEGEND_HEIGHT },
                        );
                    }
                }
            }
        })
    }

    fn draw_plot(&self, canvas: &mut Canvas, plot: &Plot, area: Rect) {
        let across = Axis::new(&self.label, self.range, Placement::Bottom, area);
        let up = Axis::new(&plot.label, plot.range, Placement::Left, area);
        for (share, _) in &across.ticks {
            canvas.fill(Rect { left: area.at([*share, 0.0])[0] - 0.5, width: 1.0, ..area }, GRID);
        }
        for (share, _) in &up.ticks {
            canvas.fill(Rect { top: area.at([0.0, *share])[1] - 0.5, height: 1.0, ..area }, GRID);
        }
        for series in &plot.series {
            let place = |&[x, y]: &[f64; 2]| area.at([self.range.share(x), plot.range.share(y)]);
            series.draw(canvas, &series.points.iter().map(place).collect::<Vec<_>>(), area);
        }
        canvas.frame(area);
        across.draw(canvas, area);
        up.draw(canvas, area);
    }
}

fn draw_legend(canvas: &mut Canvas, entries: &[&Series], strip: Rect) {
    const KEY_WIDTH: f64 = 36.0;
    const GAP: f64 = 22.0;
    let room = strip.width + GAP - entries.len() as f64 * (KEY_WIDTH + GAP);
    let wanted: f64 = entries.iter().map(|series| text_width(&series.name, LEGEND_SIZE)).sum();
    let [mut x, y] = strip.at([0.0, 0.55]);
    for series in entries {
        series.draw(canvas, &[3.0, 15.0, 27.0].map(|offset| [x + offset, y]), strip);
        let share = text_width(&series.name, LEGEND_SIZE) / wanted;
        let (name, size) = fitted(&series.name, LEGEND_SIZE, room * share);
        canvas.text(&name, [x + KEY_WIDTH, y], size, Align::Start, INK);
        x += KEY_WIDTH + text_width(&name, size) + GAP;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_a_spike_and_leaves_short_curves_whole() {
        let curve = |count: usize| {
            let points = (0..count).map(|i| [i as f64, f64::from(i == 77)]);
            Series::new("", Style::Line(0), count, points).points
        };
        assert_eq!(curve(101).len(), 101);
        let long = curve(1_000_000);
        assert!(long.len() <= MAX_POINTS && long.contains(&[77.0, 1.0]));
    }
}
