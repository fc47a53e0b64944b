//! A checked case, and what it tells the rest of the program.

use super::bodies::Bodies;
use super::feeds::Feeds;
use super::files::InputFile;
use super::format::Feature;
use super::initial::shape::Shape;
use super::initial::{Painting, Region};
use super::interfaces::Interfaces;
use super::lattice;
use super::physics::Physics;
use super::plan::OutputPlan;
use super::problem::{Checked, Key, Problem};
use super::read::Document;
use super::record;
use super::sides::Side;
use super::sources::Source;
use crate::error::{Error, Result};
use crate::grid::{Boundaries, Grid};
use crate::snapshot::{BODY, TEMPERATURE, field_names};
use rayon::prelude::*;
use std::sync::Arc;
use twofluid_physics::catalog::Scheme;
use twofluid_physics::fluid::{Fluid, have_temperature};
use twofluid_physics::operators::medium::Walls;
use twofluid_physics::point::Point;

/// A checked case, with every default filled in.
#[derive(Debug, Clone)]
pub struct Case {
    pub(crate) name: String,
    pub(crate) description: String,
    /// Whether its values are in SI units.
    pub(crate) is_si: bool,
    /// The finest, if there is refinement.
    pub(crate) grid: Grid,
    pub(crate) refinement: Option<Refinement>,
    /// At least one, and at most the method's `max_fluids`.
    pub(crate) fluids: Vec<Fluid>,
    /// The low and the high side of each axis.
    pub(crate) sides: Arc<[Side]>,
    /// Their kinds, without the patches.
    pub(crate) boundaries: Boundaries,
    pub(crate) sources: Arc<[Source]>,
    pub(crate) bodies: Option<Arc<Bodies>>,
    pub(crate) physics: Physics,
    pub(crate) scheme: Scheme,
    /// The keys of `scheme` that the file left out.
    pub(crate) chosen_for_user: Vec<&'static str>,
    pub(crate) start: f64,
    pub(crate) end: f64,
    pub(crate) output: OutputPlan,
    pub(crate) interfaces: Interfaces,
    pub(super) painting: Painting,
    pub(crate) feeds: Feeds,
    /// Each with the key that names it.
    pub(super) files: Vec<(Key, Arc<InputFile>)>,
    pub(super) file_warnings: Vec<String>,
    /// See `Files::solids`.
    pub(super) file_solids: Vec<(super::problem::Key, Vec<[f64; 3]>)>,
    /// The file with every default filled in, and with the names of a run's copies for its paths.
    pub(super) record: Arc<serde_json::Value>,
    /// The file as written, which overrides start from and messages point into.
    pub(super) document: Arc<Document>,
}

#[derive(Debug, Clone)]
pub struct Refinement {
    /// At least one.
    pub levels: usize,
    pub follow: Vec<Feature>,
    /// Each with the least level that it keeps.
    pub regions: Vec<(Shape, usize)>,
}

impl Case {
    /// The case file that gives this case, with every default and override filled in.
    pub fn to_json(&self) -> String {
        let mut record = serde_json::Value::clone(&self.record);
        for (key, _) in &self.files {
            if let (Some(entry), Some(given)) =
                (record.pointer_mut(&key.pointer()), self.document.text_at(key))
            {
                *entry = self.document.files.path(given).to_string_lossy().into();
            }
        }
        record::lay_out(&record, 0, 0) + "\n"
    }

    /// The same for a run's folder, which also holds [`Self::input_files`].
    pub(crate) fn to_stored_json(&self) -> String {
        record::lay_out(&self.record, 0, 0) + "\n"
    }

    pub(crate) fn input_files(&self) -> impl Iterator<Item = &InputFile> {
        self.files.iter().map(|(_, file)| &**file)
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The time of the initial state.
    pub fn start(&self) -> f64 {
        self.start
    }

    /// The time at which a run ends.
    pub fn end(&self) -> f64 {
        self.end
    }

    /// The names of the fields in its snapshots.
    pub(crate) fn field_names(&self) -> Vec<String> {
        let fluids: Vec<_> = self.fluids.iter().map(|fluid| fluid.name.as_str()).collect();
        let mut names = field_names(self.grid.dims, &fluids, self.scheme.method.two_velocities);
        names.extend(have_temperature(&self.fluids).then(|| TEMPERATURE.into()));
        names.extend(self.bodies.as_ref().map(|_| BODY.into()));
        names
    }

    /// Samples of the initial state, and the states that the sides bring in.
    pub(crate) fn initial_and_fed_states(&self) -> Vec<Point> {
        [lattice::states(&self.painting, &self.grid), self.feeds.states.clone()].concat()
    }

    /// The sides that are `no-slip`, or have such patches.
    pub(crate) fn walls(&self) -> Walls {
        [0, 1, 2].map(|axis| [0, 1].map(|end| self.sides[2 * axis + end].wall()))
    }

    /// Whether anything but the initial state and plain sides drives the flow, or stands in its way.
    pub(crate) fn is_driven(&self) -> bool {
        self.bodies.is_some()
            || !self.sources.is_empty()
            || self.sides.iter().any(|side| side.has_values() || side.has_patches())
    }

    pub(crate) fn explain(&self, problem: Problem) -> Error {
        self.document.explain(problem)
    }

    /// Whether any fluid is viscous or conducts heat.
    pub(crate) fn has_diffusion(&self) -> bool {
        self.fluids.iter().any(|fluid| fluid.is_viscous() || fluid.conducts())
    }

    /// Of two fluids' least, at the start or from a side, for the lightest pair that has surface tension.
    /// Capillary waves are as fast as this is small.
    pub(crate) fn sum_of_densities(&self) -> f64 {
        let states = self.initial_and_fed_states();
        let least = |k: usize| {
            let present = states.iter().map(|point| point.0[k]).filter(|phase| phase.alpha > 0.0);
            present.map(|phase| phase.density).reduce(f64::min)
        };
        let least: Vec<_> = (0..self.fluids.len()).map(least).collect();
        let pairs = (0..least.len()).flat_map(|k| (0..k).map(move |j| [j, k]));
        let sums = pairs
            .filter(|&[j, k]| self.fluids[j].surface_tension[k] > 0.0)
            .map(|pair| pair.iter().filter_map(|&k| least[k]).sum::<f64>());
        let of_all = least.iter().flatten().sum();
        sums.filter(|&sum| sum > 0.0).fold(of_all, f64::min)
    }

    /// What the reader had to guess, for the user to see.
    pub(crate) fn warning(&self) -> Option<String> {
        self.document.warning()
    }

    /// The initial content of a cell: states with their shares of its volume, which sum to one.
    pub(crate) fn paint(&self, cell: [usize; 3], parts: &mut Vec<(f64, Point)>) -> Result<()> {
        parts.clear();
        let painted = self.painting.paint(cell, |_, share, point| {
            parts.push((share, point));
            Ok(())
        });
        painted.map_err(|problem| self.document.explain(problem))?;
        self.balance_cut_cell(cell, parts);
        Ok(())
    }

    /// The initial state at a position; `None` where no region covers it with a valid state.
    pub(crate) fn state_at(&self, position: [f64; 3]) -> Option<Point> {
        self.painting.state_at(position)
    }

    /// Paints every cell without keeping any, and reports the first that fails.
    #[cfg(test)]
    pub(crate) fn check_painting(&self) -> Result<()> {
        self.scan(|_, _| Ok(())).map_err(|problem| self.document.explain(problem))
    }

    /// Whether a run of one case can go on as the other. If not, names the first key that differs,
    /// with the value here and then the other's. The description, units, end time and output may
    /// differ.
    pub(crate) fn same_problem(&self, other: &Self) -> std::result::Result<(), String> {
        record::compare(&self.record, &other.record, &Key::default(), &record::FREE_TO_CHANGE)
    }

    /// Whether [`Self::to_stored_json`] of another case is this one's. If not, names the first key that
    /// differs, with the value here and then the other's.
    pub(crate) fn same_as(&self, json: &[u8]) -> std::result::Result<(), String> {
        let other = serde_json::from_slice(json).unwrap_or_default();
        record::compare(&self.record, &other, &Key::default(), &[])
    }

    /// Inspects each state that each cell is painted with. The fault is that of the first bad cell.
    pub(super) fn scan(
        &self,
        inspect: impl Fn(&Region, Point) -> Checked<()> + Sync,
    ) -> Checked<()> {
        let fault = (0..self.grid.cell_count()).into_par_iter().find_map_first(|number| {
            self.painting
                .paint(self.grid.cell(number), |region, _, point| inspect(region, point))
                .err()
        });
        fault.map_or(Ok(()), Err)
    }
}
