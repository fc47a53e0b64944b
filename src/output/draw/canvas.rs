//! A band of an image, to draw smooth lines and text on. Lengths are in points, of `zoom` pixels each,
//! from the image's upper left corner. What falls outside the band is left out.

use ab_glyph::{Font, FontRef, ScaleFont, point};
use std::ops::Range;
use std::sync::LazyLock;

pub type Color = [u8; 3];
pub type Segment = [[f64; 2]; 2];

pub const INK: Color = [25; 3];
pub const PAPER: Color = [255; 3];

static FONT: LazyLock<Option<FontRef<'static>>> =
    LazyLock::new(|| FontRef::try_from_slice(dejavu::sans::regular()).ok());

#[derive(Debug, Clone, Copy)]
pub struct Rect {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl Rect {
    pub fn right(&self) -> f64 {
        self.left + self.width
    }

    pub fn bottom(&self) -> f64 {
        self.top + self.height
    }

    /// The point at these shares of the width and the height, from the lower left.
    pub fn at(&self, [across, up]: [f64; 2]) -> [f64; 2] {
        [self.left + across * self.width, self.bottom() - up * self.height]
    }
}

/// Which part of a text lies at its anchor.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Align {
    Start,
    Middle,
    End,
    /// The middle, with the text reading upwards.
    Upright,
}

pub struct Canvas {
    /// Of the whole image, in pixels.
    size: [usize; 2],
    zoom: f64,
    band: Range<usize>,
    pixels: Vec<Color>,
}

impl Canvas {
    pub fn new(size: [usize; 2], zoom: f64, band: Range<usize>) -> Self {
        Self { size, zoom, pixels: vec![PAPER; size[0] * band.len()], band }
    }

    pub fn into_pixels(self) -> Vec<Color> {
        self.pixels
    }

    /// Those of the rows that lie in the band.
    pub fn visible(&self, rows: &Range<usize>) -> Range<usize> {
        rows.start.max(self.band.start)..rows.end.min(self.band.end)
    }

    /// The columns and the rows of the pixels in an area.
    pub fn covered(&self, area: Rect) -> [Range<usize>; 2] {
        [(0, area.left, area.width), (1, area.top, area.height)].map(|(axis, start, length)| {
            let first = (start * self.zoom).round();
            let last = first + (length * self.zoom).round().max(1.0);
            (first as usize).min(self.size[axis])..(last as usize).min(self.size[axis])
        })
    }

    /// Empty outside the band.
    pub fn row_mut(&mut self, row: usize, columns: Range<usize>) -> &mut [Color] {
        if !self.band.contains(&row) {
            return &mut [];
        }
        &mut self.pixels[(row - self.band.start) * self.size[0]..][columns]
    }

    /// Fills whole pixels, so that rules and ticks are crisp.
    pub fn fill(&mut self, area: Rect, color: Color) {
        let [columns, rows] = self.covered(area);
        self.visible(&rows).for_each(|row| self.row_mut(row, columns.clone()).fill(color));
    }

    /// Fills and outlines the part of an area where `is_inside` holds. That takes the shares of the
    /// way across and up.
    pub fn fill_shape(&mut self, area: Rect, color: Color, is_inside: impl Fn([f64; 2]) -> bool) {
        const SUBPIXELS: usize = 4;
        let [columns, rows] = self.covered(area);
        let at =
            |x: f64, y: f64| is_inside([x / columns.len() as f64, 1.0 - y / rows.len() as f64]);
        let corners = |row: usize| -> Vec<bool> {
            (0..=columns.len()).map(|x| at(x as f64, row as f64)).collect()
        };
        let mut last = None;
        for row in self.visible(&rows) {
            let y = row - rows.start;
            let (above, below) = (last.unwrap_or_else(|| corners(y)), corners(y + 1));
            for (x, pixel) in self.row_mut(row, columns.clone()).iter_mut().enumerate() {
                match [above[x], above[x + 1], below[x], below[x + 1]] {
                    [false, false, false, false] => {}
                    [true, true, true, true] => *pixel = color,
                    _ => {
                        let within = |n: usize| (n as f64 + 0.5) / SUBPIXELS as f64;
                        let inside = (0..SUBPIXELS.pow(2)).filter(|n| {
                            at(x as f64 + within(n % SUBPIXELS), y as f64 + within(n / SUBPIXELS))
                        });
                        let cover = inside.count() as f32 / SUBPIXELS.pow(2) as f32;
                        blend(pixel, color, cover);
                        blend(pixel, INK, 0.9 - (cover - 0.5).abs());
                    }
                }
            }
            last = Some(below);
        }
    }

    /// A thin rule just outside an area.
    pub fn frame(&mut self, area: Rect) {
        let [columns, rows] = self.covered(area);
        let thickness = self.zoom.round().max(1.0) as usize;
        let wider = |range: &Range<usize>, axis: usize| {
            range.start.saturating_sub(thickness)..(range.end + thickness).min(self.size[axis])
        };
        let (outer, outer_rows) = (wider(&columns, 0), wider(&rows, 1));
        for row in self.visible(&outer_rows) {
            let inner = if rows.contains(&row) { columns.clone() } else { outer.end..outer.end };
            self.row_mut(row, outer.start..inner.start).fill(INK);
            self.row_mut(row, inner.end..outer.end).fill(INK);
        }
    }

    /// Draws segments with round ends as one shape. A segment of no length is a dot.
    pub fn stroke(&mut self, segments: &[Segment], width: f64, color: Color, clip: Rect) {
        let [columns, rows] = self.covered(clip);
        let bounds = [columns, self.visible(&rows)];
        if bounds[1].is_empty() {
            return;
        }
        let reach = 0.5 * width * self.zoom + 0.5;
        let (top, bottom, mut covered) = (bounds[1].start as f64, bounds[1].end as f64, Vec::new());
        for segment in
            segments.iter().filter(|ends| ends.as_flattened().iter().all(|v| v.is_finite()))
        {
            let [from, to] = segment.map(|end| end.map(|length| length * self.zoom - 0.5));
            if from[1].max(to[1]) + reach < top || from[1].min(to[1]) - reach > bottom {
                continue;
            }
            let [columns, rows] = [0, 1].map(|axis| {
                let first = (from[axis].min(to[axis]) - reach).ceil() as usize;
                let last = (from[axis].max(to[axis]) + reach).ceil() as usize;
                first.max(bounds[axis].start)..last.min(bounds[axis].end)
            });
            for row in rows {
                for column in columns.clone() {
                    let cover = reach - distance([column as f64, row as f64], from, to);
                    if cover > 0.0 {
                        let pixel = (row - self.band.start) * self.size[0] + column;
                        covered.push((pixel, (cover * 255.0) as u8));
                    }
                }
            }
        }
        // Where segments overlap, a pixel takes the fullest cover once, or joints would look rough.
        covered.sort_unstable_by_key(|&(pixel, cover)| (pixel, !cover));
        covered.dedup_by_key(|(pixel, _)| *pixel);
        for (pixel, cover) in covered {
            blend(&mut self.pixels[pixel], color, f32::from(cover) / 255.0);
        }
    }

    /// The anchor lies at half the height of a digit.
    pub fn text(&mut self, text: &str, anchor: [f64; 2], size: f64, align: Align, color: Color) {
        let Some(font) = FONT.as_ref() else { return };
        let size = size * self.zoom;
        let scaled = font.as_scaled(size as f32);
        let lead = match align {
            Align::Start => 0.0,
            Align::Middle | Align::Upright => 0.5,
            Align::End => 1.0,
        };
        let length = text_width(text, size);
        let mut caret = point((-lead * length) as f32, (0.31 * size).round() as f32);
        let [x, y] = anchor.map(|length| (length * self.zoom).round() as isize);
        let rows = self.band.start as isize..self.band.end as isize;
        let reach = (size + if align == Align::Upright { length } else { 0.0 }).ceil() as isize;
        if y + reach < rows.start || y - reach >= rows.end {
            return;
        }
        for character in text.chars() {
            let glyph = font.glyph_id(character).with_scale_and_position(size as f32, caret);
            caret.x += scaled.h_advance(glyph.id);
            let Some(outline) = font.outline_glyph(glyph) else { continue };
            let ab_glyph::Rect { min: corner, max } = outline.px_bounds();
            let [top, bottom] =
                if align == Align::Upright { [-max.x, -corner.x] } else { [corner.y, max.y] };
            if y + (bottom as isize) < rows.start || y + top as isize >= rows.end {
                continue;
            }
            outline.draw(|along, down, cover| {
                let along = corner.x as isize + along as isize;
                let down = corner.y as isize + down as isize;
                let (column, row) = match align {
                    Align::Upright => (x + down, y - along),
                    _ => (x + along, y + down),
                };
                let width = self.size[0] as isize;
                if (0..width).contains(&column) && rows.contains(&row) {
                    let pixel = ((row - rows.start) * width + column) as usize;
                    blend(&mut self.pixels[pixel], color, cover.min(1.0));
                }
            });
        }
    }
}

pub fn text_width(text: &str, size: f64) -> f64 {
    let Some(font) = FONT.as_ref() else { return 0.0 };
    let scaled = font.as_scaled(size as f32);
    text.chars().map(|character| f64::from(scaled.h_advance(font.glyph_id(character)))).sum()
}

/// A text and a size that fit the room: smaller first, and then with its middle left out.
pub fn fitted(text: &str, size: f64, room: f64) -> (String, f64) {
    let size = size * (room / text_width(text, size)).clamp(0.7, 1.0);
    let mut characters: Vec<char> = text.chars().collect();
    while characters.len() > 3 && text_width(&String::from_iter(&characters), size) > room + 1.0 {
        let middle = (characters.len() - 1) / 2;
        characters.splice(middle..middle + 2, ['…']);
    }
    (String::from_iter(characters), size)
}

fn distance(point: [f64; 2], from: [f64; 2], to: [f64; 2]) -> f64 {
    let [x, y] = [point[0] - from[0], point[1] - from[1]];
    let [dx, dy] = [to[0] - from[0], to[1] - from[1]];
    let along = ((x * dx + y * dy) / (dx * dx + dy * dy).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    ((x - along * dx).powi(2) + (y - along * dy).powi(2)).sqrt()
}

fn blend(pixel: &mut Color, color: Color, cover: f32) {
    for (old, new) in pixel.iter_mut().zip(color) {
        *old = (f32::from(*old) + cover * (f32::from(new) - f32::from(*old)) + 0.5) as u8;
    }
}
