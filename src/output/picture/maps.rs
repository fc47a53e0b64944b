//! Colour maps of a snapshot, and the set of pictures that a run writes.

use super::blocks;
use super::profiles::Curve;
use super::quantity::{Quantity, Source};
use super::scene::Scene;
use super::schlieren::Sensitivity;
use super::slice::{Depth, Slice};
use crate::grid::AXIS_NAMES;
use crate::output::draw::{Coloring, Image, Interval, Map, Palette, Panel, Style};
use crate::snapshot::{Precision, Snapshot};

/// A picture that is drawn when it is called.
pub type Drawing<'a> = Box<dyn FnOnce() -> Image + Send + 'a>;

impl Scene {
    /// The pictures that a run leaves of each snapshot, each with the stem of its file's name.
    pub fn standard_pictures<'a>(
        &'a self,
        snapshot: &'a Snapshot,
        exact: Option<&'a Snapshot>,
    ) -> Vec<(String, Drawing<'a>)> {
        if self.grid.dims == 1 {
            let name = if exact.is_some() { "computed" } else { "" };
            let computed = Curve { name, snapshot, style: Style::Dots(0) };
            let curves: Vec<_> = exact.map(Curve::exact).into_iter().chain([computed]).collect();
            let chart = self.profiles(&self.standard_profiles(snapshot), &curves, snapshot.time);
            return vec![("profiles".into(), Box::new(move || chart.draw(None)))];
        }
        let map = move |quantity: Quantity| self.map(snapshot, &quantity).draw(None);
        let field =
            |name: &'static str| -> Drawing { Box::new(move || map(Quantity::Field(name.into()))) };
        let schlieren = move || map(Quantity::Schlieren(Sensitivity::of(self, snapshot)));
        let mut pictures = vec![
            ("density".into(), field("density")),
            ("schlieren".into(), Box::new(schlieren)),
            ("pressure".into(), field("pressure")),
        ];
        if self.has_many_fluids() {
            pictures.push(("fluids".into(), Box::new(move || map(Quantity::Fluids))));
        }
        pictures.extend(
            self.named_alphas()
                .map(|(stem, alpha)| (stem, Box::new(move || map(alpha)) as Drawing)),
        );
        pictures
    }

    /// The one of them that tells most: the schlieren, or a tube's profiles.
    pub fn main_picture(&self, snapshot: &Snapshot, exact: Option<&Snapshot>) -> Image {
        let mut pictures = self.standard_pictures(snapshot, exact).into_iter();
        let (_, draw) =
            pictures.find(|(stem, _)| stem == self.main_stem()).expect("it is a standard picture");
        draw()
    }

    pub fn main_stem(&self) -> &'static str {
        if self.grid.dims == 1 { "profiles" } else { "schlieren" }
    }

    /// A quantity on every plane, in its own colours and range.
    pub fn map(&self, snapshot: &Snapshot, quantity: &Quantity) -> Map {
        let mut panels = self.panels(&Source::new(self, snapshot, quantity));
        share_range(&mut panels, snapshot.precision());
        Map {
            heading: self.heading(&quantity.label(self.units).name, snapshot.time),
            panels,
            to_scale: true,
        }
    }

    /// One panel in 2D. In 3D three slices, and for a schlieren the view through the volume too.
    /// The range of each is that of its own values, which may have no length.
    pub fn panels(&self, source: &Source) -> Vec<Panel> {
        let quantity = source.quantity;
        let mut slices = self.planes();
        if self.grid.dims == 3 && matches!(quantity, Quantity::Schlieren(_)) {
            slices.push(Slice { axes: [0, 1], depth: Depth::Through });
        }
        let panel = |(index, slice): (usize, &Slice)| {
            let (raster, found) = slice.sample(self, source);
            let is_odd = slice.axes.iter().any(|&axis| {
                self.mirror(axis).is_some() && quantity.mirror_sign(axis, self.grid.dims) < 0.0
            });
            let found = if is_odd { found.about_zero() } else { found };
            let coloring = match source.is_difference() {
                false => quantity.coloring(found, self),
                true => Coloring::new(
                    Palette::BlueRed,
                    found.about_zero(),
                    Some(quantity.label(self.units).of_difference()),
                ),
            };
            let mut rasters = vec![raster];
            if *quantity == Quantity::Fluids {
                rasters.extend(self.alphas().map(|alpha| slice.sample(self, &source.of(&alpha)).0));
            }
            Panel {
                caption: slice.caption(self),
                axes: slice.axes.map(|axis| self.units.length().named(AXIS_NAMES[axis])),
                view: slice.axes.map(|axis| self.window[axis]),
                rasters,
                outline: self.outlines.get(index % 3).cloned().unwrap_or_default(),
                blocks: (source.snapshot.tree().filter(|_| self.shows_blocks))
                    .map_or(Vec::new(), |tree| blocks::outlines(self, slice, tree)),
                solid: slice.solid(self),
                coloring,
            }
        };
        slices.iter().enumerate().map(panel).collect()
    }
}

/// Gives all panels one range that contains all their ranges.
pub fn share_range(panels: &mut [Panel], precision: Precision) {
    let range =
        panels.iter().map(|panel| panel.coloring.range).fold(Interval::EMPTY, Interval::union);
    panels.iter_mut().for_each(|panel| panel.coloring.range = range.opened(precision));
}
