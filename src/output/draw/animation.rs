//! A looping GIF. All frames share one table of colours, so that nothing flickers.

use super::canvas::{Color, PAPER};
use super::image::Image;
use super::palette::Palette;
use gif::{Encoder, EncodingError, Frame, Repeat};
use std::collections::HashMap;
use std::io::{self, Write};

const MAP_COLORS: usize = 220;
const GRAYS: usize = 28;

pub struct Animation<W: Write> {
    encoder: Encoder<W>,
    table: Vec<Color>,
    nearest: HashMap<Color, u8>,
    /// Hundredths of a second a frame.
    delay: u16,
}

impl<W: Write> Animation<W> {
    /// `palette` is that of a map; a chart has none, and gives its own colours in the first frame.
    pub fn new(writer: W, first: &Image, palette: Option<Palette>, rate: f64) -> io::Result<Self> {
        let mut table = Palette::Gray.colors(GRAYS);
        match palette {
            Some(palette) => {
                table.extend(palette.colors(MAP_COLORS));
                table.push(palette.contrast());
            }
            None => table.extend(commonest(first, MAP_COLORS)),
        }
        let [width, height] = size(first)?;
        let mut encoder =
            Encoder::new(writer, width, height, table.as_flattened()).map_err(into_io)?;
        encoder.set_repeat(Repeat::Infinite).map_err(into_io)?;
        // Browsers take a delay under two hundredths for a mistake, and slow it down.
        let delay = (100.0 / rate).round().max(2.0) as u16;
        Ok(Self { encoder, table, nearest: HashMap::new(), delay })
    }

    pub fn add(&mut self, image: &Image) -> io::Result<()> {
        let mut last = (PAPER, self.index(PAPER));
        let indices: Vec<u8> = (image.pixels().into_iter())
            .map(|color| {
                if color != last.0 {
                    last = (color, self.index(color));
                }
                last.1
            })
            .collect();
        let [width, height] = size(image)?;
        let frame =
            Frame { width, height, delay: self.delay, buffer: indices.into(), ..Frame::default() };
        self.encoder.write_frame(&frame).map_err(into_io)
    }

    pub fn finish(self) -> io::Result<()> {
        self.encoder.into_inner().map(drop).map_err(into_io)
    }

    fn index(&mut self, color: Color) -> u8 {
        *self.nearest.entry(color).or_insert_with(|| {
            let distance = |&index: &usize| -> u32 {
                (0..3).map(|c| u32::from(color[c].abs_diff(self.table[index][c])).pow(2)).sum()
            };
            (0..self.table.len()).min_by_key(distance).unwrap_or(0) as u8
        })
    }
}

fn commonest(image: &Image, count: usize) -> Vec<Color> {
    let mut counts = HashMap::<Color, usize>::new();
    for color in image.pixels().into_iter().filter(|[red, _, blue]| red != blue) {
        *counts.entry(color).or_default() += 1;
    }
    let mut ranked: Vec<_> = counts.into_iter().map(|(color, count)| (count, color)).collect();
    ranked.sort_unstable();
    ranked.into_iter().rev().take(count).map(|(_, color)| color).collect()
}

fn size(image: &Image) -> io::Result<[u16; 2]> {
    let [width, height] =
        image.size().map(|length| u16::try_from(length).map_err(io::Error::other));
    Ok([width?, height?])
}

fn into_io(error: EncodingError) -> io::Error {
    match error {
        EncodingError::Io(error) => error,
        other => io::Error::other(other),
    }
}
