//! A picture of one or more coloured panels, with axes and colour bars.

use super::axis::{Axis, FOOT_ROOM, Interval, LABEL_SIZE, Placement, SIDE_ROOM};
use super::canvas::{Align, Canvas, INK, PAPER, Rect, Segment, fitted, text_width};
use super::heading::{HEADING_HEIGHT, Heading};
use super::image::Image;
use super::label::Label;
use super::palette::{Palette, distinct};
use super::raster::{Raster, Span};

/// The maximum size of a single panel, and of several together.
const LONE_SIZE: [f64; 2] = [1200.0, 900.0];
const SHARED_SIZE: [f64; 2] = [1400.0, 1300.0];
/// The size of a panel whose axes have different units.
const FREE_SIZE: [f64; 2] = [520.0, 460.0];
/// A side that true proportions would make shorter than this is stretched, and says so.
const MIN_SIDE: f64 = 48.0;
const MIN_WIDTH: f64 = 640.0;
const CAPTION_HEIGHT: f64 = 36.0;
const BAR_GAP: f64 = 22.0;
const BAR_WIDTH: f64 = 22.0;
const MIN_BAR_HEIGHT: f64 = 200.0;
/// The most that a line of a legend takes, each way.
const ENTRY_SIZE: [f64; 2] = [260.0, 36.0];
const PLAIN_MARGIN: f64 = 40.0;
/// A fine grid gets a pixel a cell, up to this enlargement.
const MAX_ZOOM: f64 = 2.0;

/// No palette has it. `shaders/page/paint.wgsl` has the same.
const BODY_COLOR: [u8; 3] = [178, 168, 152];

#[derive(Debug, Clone, PartialEq)]
pub struct Coloring {
    pub palette: Palette,
    pub range: Interval,
    /// The label of the colour bar, if there is to be one.
    pub bar: Option<Label>,
    /// If there are any, the names of parts that each have a colour, in place of the palette and its bar.
    pub legend: Vec<String>,
}

/// Whether a point lies within a body.
pub type Solid = Box<dyn Fn([f64; 2]) -> bool + Send>;

pub struct Panel {
    pub caption: String,
    pub axes: [Label; 2],
    pub view: [Interval; 2],
    /// One, or the share of each part in the legend.
    pub rasters: Vec<Raster>,
    pub outline: Vec<Segment>,
    /// The edges of a refined grid's blocks.
    pub blocks: Vec<Segment>,
    pub solid: Option<Solid>,
    pub coloring: Coloring,
}

pub struct Map {
    pub heading: Heading,
    pub panels: Vec<Panel>,
    /// Whether both axes are lengths, to be drawn to one scale.
    pub to_scale: bool,
}

impl Map {
    /// `width` is in pixels.
    pub fn draw(self, width: Option<usize>) -> Image {
        let (columns, scale) = self.arrangement();
        let sizes: Vec<_> = self.panels.iter().map(|panel| panel.size(scale)).collect();
        let one_coloring = self.panels.windows(2).all(|pair| pair[0].coloring == pair[1].coloring);
        let has_captions = self.panels.iter().any(|panel| !panel.caption.is_empty());
        let widths = column_widths(&sizes, columns);

        let mut places = Vec::new();
        let (mut top, mut right, mut full_width) = (HEADING_HEIGHT + 6.0, 0.0_f64, MIN_WIDTH);
        for (panels, sizes) in self.panels.chunks(columns).zip(sizes.chunks(columns)) {
            top += if has_captions { CAPTION_HEIGHT } else { 0.0 };
            let tallest = sizes.iter().map(|size| size[1]).fold(MIN_BAR_HEIGHT, f64::max);
            let mut left = 0.0;
            for (column, (panel, &[width, height])) in panels.iter().zip(sizes).enumerate() {
                left += SIDE_ROOM;
                let area = Rect { left, top: top + 0.5 * (tallest - height), width, height };
                let is_last = column + 1 == panels.len();
                let has_bar = panel.coloring.has_key() && (is_last || !one_coloring);
                let bar =
                    Rect { left: area.right() + BAR_GAP, top, width: BAR_WIDTH, height: tallest };
                places.push((area, has_bar.then_some(bar)));
                left += widths[column];
                left +=
                    if has_bar { BAR_GAP + BAR_WIDTH + panel.coloring.text_room() } else { 0.0 };
                right = right.max(area.right());
                full_width = full_width.max(left + if has_bar { 0.0 } else { PLAIN_MARGIN });
            }
            top += tallest + FOOT_ROOM;
        }

        let zoom = width.map_or_else(
            || self.natural_zoom(&sizes),
            |pixels| (pixels as f64 + 1e-6) / full_width,
        );
        Image::new([full_width, top], zoom, move |canvas| {
            self.heading.draw(canvas, SIDE_ROOM, right.max(MIN_WIDTH - PLAIN_MARGIN));
            for (panel, &(area, bar)) in self.panels.iter().zip(&places) {
                panel.draw(canvas, area, scale);
                match bar {
                    Some(bar) if panel.coloring.legend.is_empty() => {
                        panel.coloring.draw_bar(canvas, bar)
                    }
                    Some(bar) => panel.coloring.draw_legend(canvas, bar),
                    None => {}
                }
            }
        })
    }

    /// The number of columns that lets the panels be largest, and the points in a unit of length.
    fn arrangement(&self) -> (usize, Option<f64>) {
        if !self.to_scale {
            return (if self.panels.len() == 3 { 3 } else { 2 }, None);
        }
        let room = if self.panels.len() == 1 { LONE_SIZE } else { SHARED_SIZE };
        let extents: Vec<_> =
            self.panels.iter().map(|panel| panel.view.map(Interval::length)).collect();
        let scale = |columns: usize| {
            let width: f64 = column_widths(&extents, columns).iter().sum();
            let tallest = |row: &[[f64; 2]]| row.iter().map(|size| size[1]).fold(0.0, f64::max);
            let height: f64 = extents.chunks(columns).map(tallest).sum();
            (room[0] / width).min(room[1] / height)
        };
        let best = (1..=self.panels.len()).max_by(|&a, &b| scale(a).total_cmp(&scale(b)));
        (best.unwrap_or(1), best.map(scale))
    }

    fn natural_zoom(&self, sizes: &[[f64; 2]]) -> f64 {
        let densities = self.panels.iter().zip(sizes).map(|(panel, size)| {
            let axis = usize::from(size[1] > size[0]);
            let view = panel.view[axis];
            let is_seen = |span: &&Span| (view.low..view.high).contains(&span.extent.middle());
            panel.rasters[0].spans[axis].iter().filter(is_seen).count() as f64 / size[axis]
        });
        if self.to_scale { densities.fold(1.0, f64::max).min(MAX_ZOOM) } else { 1.0 }
    }
}

fn column_widths(sizes: &[[f64; 2]], columns: usize) -> Vec<f64> {
    let widest =
        |column| sizes.iter().skip(column).step_by(columns).map(|size| size[0]).fold(0.0, f64::max);
    (0..columns).map(widest).collect()
}

impl Panel {
    fn size(&self, scale: Option<f64>) -> [f64; 2] {
        let to_scale =
            |scale: f64| self.view.map(|view| (view.length() * scale).round().max(MIN_SIDE));
        scale.map_or(FREE_SIZE, to_scale)
    }

    fn draw(&self, canvas: &mut Canvas, area: Rect, scale: Option<f64>) {
        let Coloring { palette, range, .. } = self.coloring;
        let contrast = if self.coloring.legend.is_empty() {
            self.rasters[0].paint(canvas, area, self.view, palette, range);
            palette.contrast()
        } else {
            Raster::paint_shares(&self.rasters, canvas, area, self.view);
            PAPER
        };
        let place = |[x, y]: [f64; 2]| area.at([self.view[0].share(x), self.view[1].share(y)]);
        let blocks: Vec<_> = self.blocks.iter().map(|ends| ends.map(place)).collect();
        canvas.stroke(&blocks, 0.5, contrast, area);
        let outline: Vec<_> = self.outline.iter().map(|ends| ends.map(place)).collect();
        canvas.stroke(&outline, 1.4, contrast, area);
        if let Some(solid) = &self.solid {
            let at =
                |axis: usize, share: f64| self.view[axis].low + share * self.view[axis].length();
            canvas.fill_shape(area, BODY_COLOR, |[across, up]| solid([at(0, across), at(1, up)]));
        }
        canvas.frame(area);
        let mut caption = self.caption.clone();
        let reach = self.view[0].union(self.view[1]).about_zero().high;
        for (axis, placement) in [Placement::Bottom, Placement::Left].into_iter().enumerate() {
            Axis::beside(reach, &self.axes[axis], self.view[axis], placement, area)
                .draw(canvas, area);
            if scale.is_some_and(|scale| self.view[axis].length() * scale < MIN_SIDE - 1.0) {
                let comma = if caption.is_empty() { "" } else { ", " };
                caption += &format!("{comma}{} is stretched", self.axes[axis].name);
            }
        }
        if self.caption.is_empty() {
            // No room was left above for the note alone, so it goes under the panel's corner.
            let corner = [area.right().max(area.left + 300.0), area.bottom() + 50.0];
            canvas.text(&caption, corner, 0.8 * LABEL_SIZE, Align::End, INK);
        } else {
            let (caption, size) = fitted(&caption, LABEL_SIZE, area.width + SIDE_ROOM - 20.0);
            canvas.text(&caption, [area.left, area.top - 19.0], size, Align::Start, INK);
        }
    }
}

impl Coloring {
    pub fn new(palette: Palette, range: Interval, bar: Option<Label>) -> Self {
        Self { palette, range, bar, legend: Vec::new() }
    }

    fn has_key(&self) -> bool {
        self.bar.is_some() || !self.legend.is_empty()
    }

    /// To the right of the bar, or of the legend's colours.
    fn text_room(&self) -> f64 {
        let widths = self.legend.iter().map(|name| text_width(name, LABEL_SIZE));
        widths.reduce(f64::max).map_or(SIDE_ROOM, |widest| widest.min(ENTRY_SIZE[0]) + PLAIN_MARGIN)
    }

    fn draw_legend(&self, canvas: &mut Canvas, area: Rect) {
        let pitch = (area.height / self.legend.len() as f64).min(ENTRY_SIZE[1]);
        for (index, name) in self.legend.iter().enumerate() {
            let swatch = Rect { top: area.top + index as f64 * pitch, height: area.width, ..area };
            canvas.fill(swatch, distinct(index));
            let (name, size) = fitted(name, LABEL_SIZE, ENTRY_SIZE[0]);
            canvas.text(&name, swatch.at([1.5, 0.5]), size, Align::Start, INK);
        }
    }

    fn draw_bar(&self, canvas: &mut Canvas, area: Rect) {
        let [columns, rows] = canvas.covered(area);
        for row in canvas.visible(&rows) {
            let color =
                self.palette.at((rows.end - 1 - row) as f64 / (rows.len().max(2) - 1) as f64);
            canvas.row_mut(row, columns.clone()).fill(color);
        }
        canvas.frame(area);
        if let Some(label) = &self.bar {
            Axis::new(label, self.range, Placement::Right, area).draw(canvas, area);
        }
    }
}
