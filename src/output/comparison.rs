//! Pictures that set runs against one another. Each function returns the names of its files.

use super::draw::{Image, Map, Plot, Style};
use super::folder::Folder;
use super::names;
use super::picture::{Curve, Quantity, Scene, Sensitivity, Source, share_range};
use crate::case::Case;
use crate::error::{Error, Result};
use crate::snapshot::{Precision, Snapshot};

/// A snapshot and its caption.
pub type Labelled<'a> = (&'a str, &'a Snapshot);

/// The first snapshot minus the second: a map of each field, or in 1D one chart of them all.
pub fn draw_differences(
    folder: &Folder,
    case: &Case,
    first: Labelled,
    second: Labelled,
) -> Result<Vec<String>> {
    check_grids(case, &[first, second])?;
    let scene = Scene::new(case);
    let (subject, time) = (format!("{} − {}", first.0, second.0), first.1.time);
    let stems = [&["density"], &["u", "v", "w"][..case.grid.dims], &["pressure"]].concat();
    let bulk = stems.into_iter().map(|stem| (stem.into(), Quantity::Field(stem.into())));
    let quantities = bulk.chain(scene.named_alphas());

    if case.grid.dims == 1 {
        let mut chart = scene.chart(&subject, time);
        for (_, quantity) in quantities {
            let source = Source::new(&scene, first.1, &quantity).minus(second.1);
            let series = scene.series("", Style::Line(0), &source, first.1);
            let label = quantity.label(scene.units).of_difference();
            chart.plots.push(Plot::new(label, vec![series], Precision::F64));
        }
        return Ok(vec![save(folder, names::difference("profiles"), &chart.draw(None))?]);
    }
    let picture = |(stem, quantity): (String, Quantity)| {
        let mut panels = scene.panels(&Source::new(&scene, first.1, &quantity).minus(second.1));
        share_range(&mut panels, Precision::F64);
        let map = Map { heading: scene.heading(&subject, time), panels, to_scale: true };
        save(folder, names::difference(&stem), &map.draw(None))
    };
    quantities.map(picture).collect()
}

/// Several runs of one case at one time. In 1D their profiles lie over one another, and over the
/// exact ones if given. Else each gets a panel, with one colour range; in 3D, the slice across z.
pub fn draw_side_by_side(
    folder: &Folder,
    case: &Case,
    runs: &[Labelled],
    exact: Option<&Snapshot>,
) -> Result<Vec<String>> {
    check_grids(case, runs)?;
    let Some(&(_, first)) = runs.first() else { return Ok(Vec::new()) };
    let scene = Scene::new(case);
    if case.grid.dims == 1 {
        let computed = (runs.iter().enumerate()).map(|(index, &(name, snapshot))| Curve {
            name,
            snapshot,
            style: Style::Line(index),
        });
        let curves: Vec<_> = exact.map(Curve::exact).into_iter().chain(computed).collect();
        let chart = scene.profiles(&scene.bulk_profiles(), &curves, first.time);
        return Ok(vec![save(folder, names::side_by_side("profiles"), &chart.draw(None))?]);
    }
    let sensitivities = runs.iter().map(|(_, snapshot)| Sensitivity::of(&scene, snapshot));
    let schlieren =
        Quantity::Schlieren(sensitivities.fold(Sensitivity::default(), |all, own| all.union(&own)));
    let picture = |quantity: Quantity| {
        let mut panels = Vec::new();
        for &(caption, snapshot) in runs {
            for mut panel in
                scene.panels(&Source::new(&scene, snapshot, &quantity)).into_iter().take(1)
            {
                panel.caption = caption.into();
                panels.push(panel);
            }
        }
        share_range(&mut panels, first.precision());
        let map = Map {
            heading: scene.heading(&quantity.label(scene.units).name, first.time),
            panels,
            to_scale: true,
        };
        save(folder, names::side_by_side(quantity.name()), &map.draw(None))
    };
    [Quantity::Field("density".into()), schlieren].into_iter().map(picture).collect()
}

fn check_grids(case: &Case, runs: &[Labelled]) -> Result<()> {
    match runs.iter().find(|(_, snapshot)| snapshot.grid.cells != case.output_grid().cells) {
        None => Ok(()),
        Some((label, snapshot)) => Err(Error::Input(format!(
            "{label} has {} cells, and the case has {}. Compare runs on one grid.",
            snapshot.grid.size_text(),
            case.output_grid().size_text()
        ))),
    }
}

fn save(folder: &Folder, name: String, image: &Image) -> Result<String> {
    image.save(folder, &name).map(|()| name)
}
