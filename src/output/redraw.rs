//! New pictures, and animations, from a run's saved fields.

use super::data::Codec;
use super::draw::{Animation, Chart, Image, Interval, Palette, Plot, Style};
use super::folder::{Folder, Opening};
use super::names;
use super::picture::{Curve, Profile, Quantity, Scene, Sensitivity, Source, initial_fractions};
use super::saved::SavedRun;
use crate::error::{Error, Result};
use crate::grid::AXIS_NAMES;
use crate::snapshot::Snapshot;
use std::io;
use std::path::Path;

/// What to draw. Whatever is left out is as in the run's own pictures.
#[derive(Debug, Clone, Default)]
pub struct Redraw {
    pub fields: Vec<String>,
    /// Numbers of snapshots; all if empty.
    pub snapshots: Vec<usize>,
    /// The low and the high end of each axis.
    pub window: Vec<[Option<f64>; 2]>,
    pub palette: Option<Palette>,
    pub range: [Option<f64>; 2],
    /// In pixels.
    pub width: Option<usize>,
    pub no_outline: bool,
    pub blocks: bool,
    /// Frames a second, if there is to be an animation.
    pub animation: Option<f64>,
    /// Whether a run's own pictures may be replaced.
    pub overwrite: bool,
}

/// One row of pictures through time. In 1D, `None` stands for the default profiles.
struct Sequence<'a> {
    request: &'a Redraw,
    run: &'a SavedRun,
    scene: &'a Scene,
    quantity: Option<Quantity>,
    /// What the values span over all frames of an animation.
    extents: Option<Vec<Interval>>,
}

impl Redraw {
    /// Draws into a folder, and returns the names of the files.
    pub fn draw(&self, run: &SavedRun, out: &Path) -> Result<Vec<String>> {
        let mut scene = Scene::new(&run.case);
        scene.shows_blocks |= self.blocks;
        self.narrow(&mut scene, run.case.grid.dims)?;
        let quantities = self.quantities(run, &scene)?;
        let count = run.times().len();
        let numbers =
            if self.snapshots.is_empty() { (0..count).collect() } else { self.snapshots.clone() };
        numbers.iter().try_for_each(|&number| run.find(number).map(drop))?;
        if self.blocks
            && !numbers.iter().all(|&number| matches!(run.find(number), Ok((_, Codec::Vthb))))
        {
            return Err(Error::Input(
                "--blocks needs a refined run with vti among its `output.formats`. Leave it out."
                    .into(),
            ));
        }
        if !self.overwrite && out.join(names::SUMMARY).exists() {
            let mut files =
                quantities.iter().map(|quantity| names::numbered(stem(quantity), 0, "png"));
            if files.any(|name| names::is_ours(&name)) {
                return Err(Error::Input(format!(
                    "this would replace the pictures of the run in {}. Add --overwrite, or choose \
                     another folder with --out.",
                    out.display()
                )));
            }
        }
        if !self.no_outline && run.case.grid.dims > 1 {
            scene = scene.outlining(&initial_fractions(&run.case)?);
        }
        let folder = Folder::open(out, Opening::Add)?;
        let mut files = Vec::new();
        for quantity in quantities {
            let mut sequence =
                Sequence { request: self, run, scene: &scene, quantity, extents: None };
            match self.animation {
                Some(rate) => sequence.animate(&folder, &numbers, rate, &mut files)?,
                None => numbers
                    .iter()
                    .try_for_each(|&n| sequence.still(&folder, n, &mut files).map(drop))?,
            }
        }
        Ok(files)
    }

    fn narrow(&self, scene: &mut Scene, dims: usize) -> Result<()> {
        if self.window.len() > dims {
            let given = self.window.len();
            return Err(Error::Input(format!(
                "--window names {given} axes, and the run has {dims}."
            )));
        }
        for (axis, &[low, high]) in self.window.iter().enumerate() {
            let whole = scene.window[axis];
            let low = low.map_or(whole.low, |low| low.max(whole.low));
            let high = high.map_or(whole.high, |high| high.min(whole.high));
            if high - low <= 1e-9 * whole.length() {
                return Err(Error::Input(format!(
                    "--window shows nothing of the domain, where {} goes from {} to {}.",
                    AXIS_NAMES[axis], whole.low, whole.high
                )));
            }
            scene.window[axis] = Interval::new(low, high);
        }
        Ok(())
    }

    fn quantities(&self, run: &SavedRun, scene: &Scene) -> Result<Vec<Option<Quantity>>> {
        let is_tube = run.case.grid.dims == 1;
        if self.fields.is_empty() {
            return Ok(vec![(!is_tube).then(|| Quantity::Field("density".into()))]);
        }
        let mut known: Vec<_> = run.case.field_names().into_iter().map(Quantity::Field).collect();
        known.push(Quantity::Speed);
        if !is_tube {
            known.extend([
                Quantity::Fluids,
                Quantity::Vorticity,
                Quantity::Schlieren(Sensitivity::default()),
                Quantity::Shadowgraph(Sensitivity::default()),
            ]);
        }
        let find = |name: &String| {
            let name = name.trim();
            let exact = known.iter().find(|quantity| quantity.name() == name);
            let loose = || known.iter().find(|quantity| quantity.name().eq_ignore_ascii_case(name));
            let alpha = || {
                scene
                    .named_alphas()
                    .find_map(|(stem, alpha)| name.eq_ignore_ascii_case(&stem).then_some(alpha))
            };
            exact.or_else(loose).cloned().or_else(alpha).map(Some).ok_or_else(|| {
                let names: Vec<_> = known.iter().map(Quantity::name).collect();
                Error::Input(format!(
                    "this run has no field `{name}`. It has {}.",
                    names.join(", ")
                ))
            })
        };
        self.fields.iter().map(find).collect()
    }
}

fn stem(quantity: &Option<Quantity>) -> &str {
    quantity.as_ref().map_or("profiles", Quantity::name)
}

impl Sequence<'_> {
    fn sensitivity(&mut self) -> Option<&mut Sensitivity> {
        match &mut self.quantity {
            Some(Quantity::Schlieren(sensitivity) | Quantity::Shadowgraph(sensitivity)) => {
                Some(sensitivity)
            }
            _ => None,
        }
    }

    /// The quantity to draw a map of, unless the run is 1D.
    fn mapped(&self) -> Option<&Quantity> {
        self.quantity.as_ref().filter(|_| self.run.case.grid.dims > 1)
    }

    fn chart(&self, snapshot: &Snapshot) -> Chart {
        let profiles = match &self.quantity {
            Some(quantity) => vec![Profile::One(quantity.clone())],
            None => self.scene.standard_profiles(snapshot),
        };
        let curves = [Curve { name: "", snapshot, style: Style::Dots(0) }];
        self.scene.profiles(&profiles, &curves, snapshot.time)
    }

    /// What the values span: on all panels of a map together, or on each plot of a chart.
    fn extents_in(&self, snapshot: &Snapshot) -> Vec<Interval> {
        let Some(quantity) = self.mapped() else {
            return self.chart(snapshot).plots.iter().map(Plot::extent).collect();
        };
        let panels = self.scene.panels(&Source::new(self.scene, snapshot, quantity));
        vec![panels.iter().map(|panel| panel.coloring.range).fold(Interval::EMPTY, Interval::union)]
    }

    /// A map comes back with its palette, if it has one.
    fn draw(&self, snapshot: &Snapshot) -> (Image, Option<Palette>) {
        let (request, precision) = (self.request, snapshot.precision());
        let shared = |index: usize| self.extents.as_ref()?.get(index).copied();
        let Some(quantity) = self.mapped() else {
            let mut chart = self.chart(snapshot);
            for (index, plot) in chart.plots.iter_mut().enumerate() {
                let range = shared(index).map_or(plot.range, |all| Plot::range_for(all, precision));
                plot.range = with_ends(range, request.range);
            }
            return (chart.draw(request.width), None);
        };
        let mut map = self.scene.map(snapshot, quantity);
        for coloring in map.panels.iter_mut().map(|panel| &mut panel.coloring) {
            let range = shared(0).map_or(coloring.range, |all| all.opened(precision));
            coloring.range = with_ends(range, request.range);
            coloring.palette = request.palette.unwrap_or(coloring.palette);
        }
        let coloring = map.panels.first().map(|panel| &panel.coloring);
        let palette = coloring.filter(|own| own.legend.is_empty()).map(|own| own.palette);
        (map.draw(request.width), palette)
    }

    /// Draws and saves one snapshot.
    fn still(
        &mut self,
        folder: &Folder,
        number: usize,
        files: &mut Vec<String>,
    ) -> Result<(Image, Option<Palette>)> {
        let (snapshot, scene, is_alone) =
            (self.run.snapshot(number)?, self.scene, self.extents.is_none());
        if let Some(sensitivity) = self.sensitivity().filter(|_| is_alone) {
            *sensitivity = Sensitivity::of(scene, &snapshot);
        }
        let (image, palette) = self.draw(&snapshot);
        let name = names::numbered(stem(&self.quantity), number, "png");
        image.save(folder, &name)?;
        files.push(name);
        Ok((image, palette))
    }

    /// Goes through the snapshots once to find what suits them all, holding one at a time.
    fn share_scales(&mut self, numbers: &[usize]) -> Result<()> {
        let (scene, mut shared) = (self.scene, Vec::new());
        for &number in numbers {
            let snapshot = self.run.snapshot(number)?;
            if let Some(sensitivity) = self.sensitivity() {
                *sensitivity = sensitivity.union(&Sensitivity::of(scene, &snapshot));
                continue;
            }
            let extents = self.extents_in(&snapshot);
            shared.resize(extents.len(), Interval::EMPTY);
            shared.iter_mut().zip(extents).for_each(|(all, own)| *all = all.union(own));
        }
        self.extents = Some(shared);
        Ok(())
    }

    fn animate(
        &mut self,
        folder: &Folder,
        numbers: &[usize],
        rate: f64,
        files: &mut Vec<String>,
    ) -> Result<()> {
        let Some((&first, rest)) = numbers.split_first() else { return Ok(()) };
        self.share_scales(numbers)?;
        let name = format!("{}.gif", stem(&self.quantity));
        let (image, palette) = self.still(folder, first, files)?;
        folder.write_whole(&name, |writer| {
            let mut animation = Animation::new(writer, &image, palette, rate)?;
            animation.add(&image)?;
            for &number in rest {
                animation.add(&self.still(folder, number, files).map_err(io::Error::other)?.0)?;
            }
            animation.finish()
        })?;
        files.push(name);
        Ok(())
    }
}

/// A range with the ends that were asked for. An end left open gives way if the other passes it.
fn with_ends(range: Interval, ends: [Option<f64>; 2]) -> Interval {
    let beyond = |end: f64| range.length().max(1e-3 * end.abs());
    match ends {
        [Some(low), Some(high)] => Interval::new(low, high),
        [Some(low), None] if low >= range.high => Interval::new(low, low + beyond(low)),
        [None, Some(high)] if high <= range.low => Interval::new(high - beyond(high), high),
        [low, high] => Interval::new(low.unwrap_or(range.low), high.unwrap_or(range.high)),
    }
}
