//! What is recorded between snapshots: totals and extremes, probes, and lines.

mod line;
mod plots;
mod sampling;
mod table;

pub use sampling::Sampling;

use super::folder::Folder;
use super::rewrites::{Rewrites, Urgency};
use super::units::Units;
use super::{data, names};
use crate::case::Case;
use crate::error::{Error, Result};
use crate::grid::AXIS_NAMES;
use crate::snapshot::Precision;
use line::LineHistory;
use std::path::Path;
use table::Table;
use twofluid_physics::totals::Totals;

/// The run at one step.
#[derive(Debug, Clone, PartialEq)]
pub struct Sample {
    pub time: f64,
    pub step: u64,
    pub totals: Totals,
    /// On each body.
    pub forces: Vec<[f64; 3]>,
    /// Every field of each of [`Sampling::cells`], cell after cell.
    pub cell_values: Vec<f64>,
}

pub struct History {
    dims: usize,
    units: Units,
    fluids: Vec<String>,
    bodies: Vec<String>,
    fields: Vec<String>,
    probe_names: Vec<String>,
    totals: Table,
    probes: Table,
    lines: Vec<LineHistory>,
}

impl History {
    pub fn new(case: &Case) -> Self {
        let (dims, fields) = (case.grid.dims, case.field_names());
        let fluids: Vec<_> = case.fluids.iter().map(|fluid| fluid.name.clone()).collect();
        let probe_names: Vec<_> =
            case.output.probes.iter().map(|probe| probe.name.clone()).collect();

        let mut totals: Vec<_> = fluids.iter().map(|fluid| format!("mass_{fluid}")).collect();
        totals.extend(AXIS_NAMES[..dims].iter().map(|axis| format!("momentum_{axis}")));
        totals.push("energy".into());
        totals.extend(fluids.iter().map(|fluid| format!("volume_{fluid}")));
        let extremes = ["min_density", "max_density", "min_pressure", "max_pressure", "max_speed"];
        totals.extend(extremes.map(String::from));
        totals.push("kinetic_energy".into());
        for fluid in &fluids {
            totals.extend(AXIS_NAMES[..dims].iter().map(|axis| format!("centroid_{fluid}_{axis}")));
        }
        let bodies: Vec<_> = case
            .bodies
            .iter()
            .flat_map(|bodies| &bodies.list)
            .map(|body| body.name.clone())
            .collect();
        for body in &bodies {
            totals.extend(AXIS_NAMES[..dims].iter().map(|axis| format!("force_{body}_{axis}")));
        }
        let probes = (probe_names.iter())
            .flat_map(|probe| fields.iter().map(move |field| probe_column(probe, field)));

        Self {
            totals: Table::new(totals),
            probes: Table::new(probes.collect()),
            lines: sampling::paths(case)
                .into_iter()
                .map(|path| LineHistory::new(path, &fields))
                .collect(),
            dims,
            units: Units::of(case),
            fluids,
            bodies,
            fields,
            probe_names,
        }
    }

    /// What an earlier run saved, up to a step. Probes and lines that are new start empty.
    pub fn reload(
        case: &Case,
        folder: &Path,
        last_step: u64,
        precision: Precision,
    ) -> Result<Self> {
        let mut history = Self::new(case);
        let reload = |name: &str, read: &mut dyn FnMut(&Path) -> std::io::Result<()>| {
            let path = folder.join(name);
            let outcome = if path.is_file() { read(&path) } else { Ok(()) };
            outcome.map_err(|error| {
                let cause = data::unreadable(&path, &error);
                Error::Input(format!("{cause} Remove it to go on without what it held."))
            })
        };
        reload(names::HISTORY, &mut |path| history.totals.reload(path, last_step, Precision::F64))?;
        reload(names::PROBES, &mut |path| history.probes.reload(path, last_step, precision))?;
        for line in &mut history.lines {
            reload(&line.file_names()[0], &mut |path| line.reload(path, last_step))?;
        }
        Ok(history)
    }

    /// Its memory after this many samples, with the copies of a line's fields in its diagram.
    pub fn bytes_with(&self, samples: usize) -> usize {
        let fields = || self.lines.iter().map(|line| line.field_bytes(samples));
        let diagram = fields().max().unwrap_or(0) * self.pictured_fields(&["u"]).len();
        let tables = samples * (self.totals.row_bytes() + self.probes.row_bytes());
        tables + fields().sum::<usize>() * self.fields.len() + diagram
    }

    pub fn record(&mut self, sample: Sample) -> Result<()> {
        let points = self.lines.iter().map(|line| line.path.cells.len()).sum::<usize>();
        let expected = (self.probe_names.len() + points) * self.fields.len();
        if sample.cell_values.len() != expected {
            let found = sample.cell_values.len();
            return Err(Error::Run(format!("a sample holds {found} values, not {expected}")));
        }
        let Sample { step, time, .. } = sample;
        if self.totals.last_step().is_some_and(|last| last >= step) {
            return Ok(());
        }
        let totals = [
            &sample.totals.mass[..],
            &sample.totals.momentum[..self.dims],
            &[sample.totals.energy],
            &sample.totals.volume[..],
            &sample.totals.density,
            &sample.totals.pressure,
            &[sample.totals.max_speed, sample.totals.kinetic_energy],
        ];
        let mut totals = totals.concat();
        (0..self.fluids.len())
            .for_each(|fluid| totals.extend(&sample.totals.centroid(fluid)[..self.dims]));
        sample.forces.iter().for_each(|force| totals.extend(&force[..self.dims]));
        self.totals.push(step, time, &totals);
        let (probed, mut rest) =
            sample.cell_values.split_at(self.probe_names.len() * self.fields.len());
        self.probes.push(step, time, probed);
        for line in &mut self.lines {
            let (own, others) = rest.split_at(line.path.cells.len() * self.fields.len());
            line.push(step, time, own);
            rest = others;
        }
        Ok(())
    }

    /// Gives `list` the names of the files.
    pub fn save(
        &mut self,
        folder: &Folder,
        precision: Precision,
        rewrites: &mut Rewrites,
        urgency: Urgency,
        mut list: impl FnMut(&str),
    ) -> Result<()> {
        self.totals.save(folder, names::HISTORY, Precision::F64)?;
        list(names::HISTORY);
        if !self.probe_names.is_empty() {
            self.probes.save(folder, names::PROBES, precision)?;
            list(names::PROBES);
        }
        for line in self.lines.iter_mut().filter(|line| !line.is_saved) {
            let [name, _] = line.file_names();
            rewrites.write(folder, &name, urgency, || {
                folder.write_whole(&name, |writer| line.write(writer, precision))?;
                line.is_saved = true;
                Ok(())
            })?;
            list(&name);
        }
        Ok(())
    }
}

/// No name holds a colon, so no two columns can come out the same.
fn probe_column(probe: &str, field: &str) -> String {
    format!("{probe}:{field}")
}
