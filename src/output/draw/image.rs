//! A picture that is painted and encoded in bands of rows, so that its pixels are never all in memory.

use super::canvas::{Canvas, Color};
use crate::error::Result;
use crate::output::folder::Folder;
use std::io::{self, Write};

/// A band stays in cache, and is large beside the layout that each repeats.
const BAND_PIXELS: usize = 1 << 17;

pub struct Image {
    /// In pixels.
    size: [usize; 2],
    zoom: f64,
    paint: Box<dyn Fn(&mut Canvas) + Send>,
}

impl Image {
    /// The width and the height are in points, of `zoom` pixels each.
    pub fn new(lengths: [f64; 2], zoom: f64, paint: impl Fn(&mut Canvas) + Send + 'static) -> Self {
        // Video encoders want even sizes.
        let size = lengths.map(|length| ((length * zoom) as usize).next_multiple_of(2));
        Self { size, zoom, paint: Box::new(paint) }
    }

    pub fn size(&self) -> [usize; 2] {
        self.size
    }

    /// From the top, each with so many rows.
    fn bands(&self, rows: usize) -> impl Iterator<Item = Vec<Color>> {
        (0..self.size[1]).step_by(rows).map(move |first| {
            let band = first..self.size[1].min(first + rows);
            let mut canvas = Canvas::new(self.size, self.zoom, band);
            (self.paint)(&mut canvas);
            canvas.into_pixels()
        })
    }

    /// All at once, row after row.
    pub fn pixels(&self) -> Vec<Color> {
        self.bands(self.size[1].max(1)).next().unwrap_or_default()
    }

    pub fn save(&self, folder: &Folder, name: &str) -> Result<()> {
        folder.write_whole(name, |writer| {
            let mut file = DeferredError { writer, outcome: Ok(()) };
            let encoded = self.encode(&mut file);
            file.outcome.and(encoded)
        })
    }

    pub fn png(&self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.encode(&mut bytes).map(|()| bytes)
    }

    fn encode(&self, into: &mut dyn Write) -> io::Result<()> {
        let [width, height] = self.size.map(|length| length as u32);
        let mut encoder = png::Encoder::new(into, width, height);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_compression(png::Compression::Fast);
        encoder.set_filter(png::Filter::Paeth);
        let mut writer = encoder.write_header()?;
        let mut stream = writer.stream_writer_with_size(1 << 16)?;
        for band in self.bands(BAND_PIXELS.div_ceil(self.size[0].max(1))) {
            stream.write_all(band.as_flattened())?;
        }
        stream.finish()?;
        Ok(writer.finish()?)
    }
}

/// Keeps a write's error from the encoder, which would hide its kind.
struct DeferredError<W> {
    writer: W,
    outcome: io::Result<()>,
}

impl<W: Write> Write for DeferredError<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.outcome.is_ok() {
            self.outcome = self.writer.write_all(bytes);
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::super::{
        Chart, Coloring, Heading, Interval, Map, Palette, Panel, Plot, Raster, Series, Span, Style,
    };
    use super::*;
    use crate::snapshot::Precision;

    fn images() -> [Image; 2] {
        let heading = || Heading { title: "(Ågy)".into(), time: Some("1 µs".into()) };
        let (unit, points) = (Interval::new(0.0, 1.0), [0.1, 0.4, 0.5, 0.9]);
        let wave = (0..50).map(|i| [f64::from(i) / 50.0, f64::from(i).sin()]);
        let series = vec![Series::new("wave", Style::Line(0), 50, wave)];
        let plots = vec![Plot::new("a long upright label".into(), series, Precision::F32)];
        let spans = [(); 2].map(|()| Span::around(&points, [0.0, 1.0]));
        let mut raster = Raster::new([4, 4], spans, Precision::F32);
        raster.extend(&Vec::from_iter((0..16).map(|i| f64::from(i) / 16.0)));
        let panel = Panel {
            caption: "panel".into(),
            axes: ["x".into(), "y".into()],
            view: [unit; 2],
            rasters: vec![raster],
            outline: vec![[[0.1, 0.1], [0.3, 0.9]]],
            blocks: Vec::new(),
            solid: Some(Box::new(|[x, y]| (x - 0.6).hypot(y - 0.4) < 0.2)),
            coloring: Coloring::new(Palette::Magma, unit, Some("value".into())),
        };
        [
            Chart { heading: heading(), label: "x".into(), range: unit, plots }.draw(Some(500)),
            Map { heading: heading(), panels: vec![panel], to_scale: true }.draw(None),
        ]
    }

    #[test]
    fn bands_and_their_png_have_the_pixels_of_the_whole() {
        for image in images() {
            let whole = image.pixels();
            assert!(image.bands(7).flatten().eq(whole.iter().copied()));
            let decoder = png::Decoder::new(io::Cursor::new(image.png().unwrap()));
            let mut decoded = vec![0; 3 * whole.len()];
            decoder.read_info().unwrap().next_frame(&mut decoded).unwrap();
            assert!(decoded == whole.as_flattened());
        }
    }
}
