//! Numbers into pixels: line charts and coloured maps, with their axes. No physics.

mod animation;
mod axis;
mod canvas;
mod chart;
mod heading;
mod image;
mod label;
mod map;
mod palette;
mod raster;
mod resampler;
mod shading;

pub use animation::Animation;
pub use axis::Interval;
pub use canvas::Segment;
pub use chart::{Chart, Plot, Series, Style};
pub use heading::Heading;
pub use image::Image;
pub use label::{Label, Unit};
pub use map::{Coloring, Map, Panel, Solid};
pub use palette::Palette;
pub use raster::{Raster, Span};
