//! Figures that the caller composes from lines or from frames, and a page that shows them.

use super::data::escaped;
use super::draw::{Chart, Heading, Interval, Label, Map, Plot, Series, Style, Unit};
use super::folder::Folder;
use super::page::write_head;
use super::picture::{Quantity, Scene, Sensitivity, Source, initial_fractions, share_range};
use super::units::Units;
use crate::case::Case;
use crate::error::Result;
use crate::snapshot::{Precision, Snapshot};
use std::io::Write;

const PAGE: &str = "index.html";

pub enum Figure {
    Lines(Chart),
    Frames(Map),
}

pub struct Line {
    /// For the legend, unless empty.
    pub name: String,
    pub style: Style,
    pub points: Vec<[f64; 2]>,
}

impl Line {
    pub fn new(name: &str, style: Style, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self { name: name.into(), style, points: points.into_iter().collect() }
    }
}

impl Figure {
    /// Plots along a tube at its end, each with its label.
    pub fn of_profiles(case: &Case, plots: Vec<(&str, Vec<Line>)>) -> Self {
        let units = Units::of(case);
        let unit_of = |label: &str| match label.split_whitespace().next().unwrap_or_default() {
            "velocity" => units.unit("speed"),
            stem @ ("density" | "pressure") => units.unit(stem),
            _ => Unit::NONE,
        };
        let plots = plots.into_iter().map(|(label, lines)| (unit_of(label).named(label), lines));
        Self::of_plots(units.length().named("x"), Some(units.time_text(case.end)), plots.collect())
    }

    /// Plots that share the horizontal `axis`, each with its label.
    pub fn of_lines(axis: &str, plots: Vec<(&str, Vec<Line>)>) -> Self {
        let plots = plots.into_iter().map(|(label, lines)| (label.into(), lines));
        Self::of_plots(axis.into(), None, plots.collect())
    }

    fn of_plots(axis: Label, time: Option<String>, plots: Vec<(Label, Vec<Line>)>) -> Self {
        let lines = plots.iter().flat_map(|(_, lines)| lines);
        let range = Interval::of(lines.flat_map(|line| &line.points).map(|point| point[0]));
        let plot = |(label, lines): (Label, Vec<Line>)| {
            let series = lines.into_iter().map(|Line { name, style, points }| {
                Series::new(&name, style, points.len(), points.into_iter())
            });
            Plot::new(label, series.collect(), Precision::F32)
        };
        Self::Lines(Chart {
            heading: Heading { title: String::new(), time },
            label: axis,
            range: range.padded(0.02),
            plots: plots.into_iter().map(plot).collect(),
        })
    }

    /// A panel for each captioned snapshot of a 2D case, between the two x of `window`. `quantity` is
    /// a field, `speed`, `schlieren` or `shadowgraph`.
    pub fn of_frames(
        case: &Case,
        frames: &[(String, &Snapshot)],
        quantity: &str,
        window: [f64; 2],
        outlines_start: bool,
    ) -> Result<Self> {
        let mut scene = Scene::new(case);
        scene.window[0] = Interval::new(window[0], window[1]);
        if outlines_start {
            scene = scene.outlining(&initial_fractions(case)?);
        }
        let mut panels = Vec::new();
        for (caption, snapshot) in frames {
            let quantity = match quantity {
                "speed" => Quantity::Speed,
                "schlieren" => Quantity::Schlieren(Sensitivity::of(&scene, snapshot)),
                "shadowgraph" => Quantity::Shadowgraph(Sensitivity::of(&scene, snapshot)),
                field => Quantity::Field(field.into()),
            };
            for mut panel in scene.panels(&Source::new(&scene, snapshot, &quantity)) {
                panel.caption = caption.clone();
                panels.push(panel);
            }
        }
        share_range(&mut panels, Precision::F32);
        let heading = Heading { title: String::new(), time: None };
        Ok(Self::Frames(Map { heading, panels, to_scale: true }))
    }

    pub fn save(self, folder: &Folder, entry: &Entry) -> Result<()> {
        let title = entry.title.clone();
        let image = match self {
            Self::Lines(chart) => {
                Chart { heading: Heading { title, ..chart.heading }, ..chart }.draw(None)
            }
            Self::Frames(map) => Map { heading: Heading { title, time: None }, ..map }.draw(None),
        };
        image.save(folder, &entry.file)
    }
}

/// A figure's place on the page.
pub struct Entry {
    pub file: String,
    pub section: &'static str,
    pub title: String,
    pub caption: &'static str,
}

/// Shows those of the entries whose files are in the folder, and gives the page's name.
pub fn write_gallery(folder: &Folder, entries: &[Entry]) -> Result<&'static str> {
    let shown: Vec<_> =
        entries.iter().filter(|entry| folder.path().join(&entry.file).is_file()).collect();
    folder.write_whole(PAGE, |page| {
        let description = concat!(
            "Every curve and picture was computed by twofluid ",
            env!("CARGO_PKG_VERSION"),
            ", unless its legend says otherwise. Each has its paper's number."
        );
        write_head(page, "Published figures, redrawn", description, "")?;
        for section in shown.chunk_by(|a, b| a.section == b.section) {
            writeln!(page, "<h2>{}</h2>", escaped(section[0].section))?;
            for Entry { file, title, caption, .. } in section {
                let (title, caption) = (escaped(title), escaped(caption));
                writeln!(page, "<p><b>{title}.</b> {caption}</p>")?;
                writeln!(page, r#"<a href="{file}"><img src="{file}" alt="{title}"></a>"#)?;
            }
        }
        writeln!(page, "</body>\n</html>")
    })?;
    Ok(PAGE)
}
