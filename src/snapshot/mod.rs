//! The fields at one time: all that writers, pictures and comparisons see of a run.

mod spool;

use crate::error::Result;
use crate::grid::Grid;
use crate::memory::Need;
use serde::{Deserialize, Serialize};
pub(crate) use spool::Spool;
use std::sync::Arc;

/// A run keeps a snapshot of more bytes than this in a [`Spool`].
pub(crate) const MAX_BYTES_IN_MEMORY: usize = 16 << 20;

/// The floating-point type that a run computes and stores its fields in.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Precision {
    F32,
    F64,
}

impl Precision {
    pub(crate) fn bytes(self) -> usize {
        match self {
            Self::F32 => 4,
            Self::F64 => 8,
        }
    }

    /// Every binary format of ours holds plain little-endian numbers.
    pub(crate) fn encode(self, values: &[f64]) -> Vec<u8> {
        match self {
            Self::F32 => values.iter().flat_map(|&value| (value as f32).to_le_bytes()).collect(),
            Self::F64 => values.iter().flat_map(|value| value.to_le_bytes()).collect(),
        }
    }

    pub(crate) fn decode(self, bytes: &[u8]) -> Vec<f64> {
        match self {
            Self::F32 => {
                bytes.as_chunks().0.iter().map(|&b| f32::from_le_bytes(b).into()).collect()
            }
            Self::F64 => bytes.as_chunks().0.iter().map(|&b| f64::from_le_bytes(b)).collect(),
        }
    }

    /// The relative size of a rounding error.
    pub(crate) fn epsilon(self) -> f64 {
        match self {
            Self::F32 => f32::EPSILON.into(),
            Self::F64 => f64::EPSILON,
        }
    }
}

impl std::fmt::Display for Precision {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "f{}", 8 * self.bytes())
    }
}

#[derive(Debug, Clone)]
enum Values {
    F32(Vec<f32>),
    F64(Vec<f64>),
    Spooled(Arc<Spool>, Precision),
}

/// Named fields on a grid at one time, x fastest.
#[derive(Debug, Clone)]
pub struct Snapshot {
    pub(crate) time: f64,
    pub(crate) step: u64,
    pub(crate) grid: Grid,
    names: Vec<String>,
    /// Field after field, in the run's own precision to halve the memory of f32 runs.
    values: Values,
}

impl Snapshot {
    /// All zeros, to be filled by [`Self::write`].
    pub(crate) fn new(grid: Grid, names: Vec<String>, precision: Precision) -> Self {
        let count = names.len() * grid.cell_count();
        let values = match precision {
            Precision::F32 => Values::F32(vec![0.0; count]),
            Precision::F64 => Values::F64(vec![0.0; count]),
        };
        Self { time: 0.0, step: 0, grid, names, values }
    }

    pub(crate) fn bytes(grid: &Grid, fields: usize, precision: Precision) -> usize {
        fields * grid.cell_count() * precision.bytes()
    }

    /// Refuses a large snapshot that the memory cannot hold.
    pub(crate) fn check_memory(grid: &Grid, fields: usize, precision: Precision) -> Result<()> {
        match Self::bytes(grid, fields, precision) {
            ..=MAX_BYTES_IN_MEMORY => Ok(()),
            bytes => Need::of(bytes).check(grid),
        }
    }

    /// Every value must be written before it is read.
    pub(crate) fn spooled(
        grid: Grid,
        names: Vec<String>,
        precision: Precision,
        spool: Spool,
    ) -> Self {
        Self {
            time: 0.0,
            step: 0,
            grid,
            names,
            values: Values::Spooled(Arc::new(spool), precision),
        }
    }

    /// Fails if a value could not be kept or read back.
    pub(crate) fn check(&self) -> std::io::Result<()> {
        if let Values::Spooled(spool, _) = &self.values { spool.check() } else { Ok(()) }
    }

    pub fn time(&self) -> f64 {
        self.time
    }

    /// The number of cells along each axis that the case has.
    pub fn cells(&self) -> &[usize] {
        &self.grid.cells[..self.grid.dims]
    }

    /// The names of the fields, which are the columns of the CSV output after the coordinates.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// A copy of one field, x fastest.
    pub fn field(&self, name: &str) -> Option<Vec<f64>> {
        let field = self.find(name)?;
        let mut values = vec![0.0; self.grid.cell_count()];
        self.read(field, 0, &mut values);
        Some(values)
    }

    pub(crate) fn precision(&self) -> Precision {
        match self.values {
            Values::F32(_) => Precision::F32,
            Values::F64(_) => Precision::F64,
            Values::Spooled(_, precision) => precision,
        }
    }

    pub(crate) fn find(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|known| known == name)
    }

    /// Copies out consecutive cells of a field. Writers go row by row, to keep memory flat.
    pub(crate) fn read(&self, field: usize, first_cell: usize, into: &mut [f64]) {
        let start = field * self.grid.cell_count() + first_cell;
        let range = start..start + into.len();
        match &self.values {
            Values::F32(all) => {
                into.iter_mut().zip(&all[range]).for_each(|(to, &v)| *to = v.into())
            }
            Values::F64(all) => into.copy_from_slice(&all[range]),
            Values::Spooled(spool, precision) => {
                let mut bytes = vec![0; into.len() * precision.bytes()];
                spool.read(start * precision.bytes(), &mut bytes);
                into.copy_from_slice(&precision.decode(&bytes));
            }
        }
    }

    pub(crate) fn write(&mut self, field: usize, first_cell: usize, from: &[f64]) {
        let start = field * self.grid.cell_count() + first_cell;
        let range = start..start + from.len();
        match &mut self.values {
            Values::F32(all) => all[range].iter_mut().zip(from).for_each(|(to, &v)| *to = v as f32),
            Values::F64(all) => all[range].copy_from_slice(from),
            Values::Spooled(spool, precision) => {
                spool.write(start * precision.bytes(), &precision.encode(from))
            }
        }
    }
}

/// The field that follows [`field_names`] if every fluid has a `cv`.
pub(crate) const TEMPERATURE: &str = "temperature";

/// The last field of a case with bodies: 1 in a cell whose centre lies within one, and else 0.
pub(crate) const BODY: &str = "body";

/// The fields of a run, in order. `two_velocities` adds each fluid's own velocity and pressure.
pub(crate) fn field_names(dims: usize, fluids: &[&str], two_velocities: bool) -> Vec<String> {
    let velocity = &["u", "v", "w"][..dims];
    let bulk = [&["density"], velocity, &["pressure"]].concat();
    let mut per_fluid = vec!["alpha", "density"];
    if two_velocities {
        per_fluid.extend(&bulk[1..]);
    }
    let mut names: Vec<String> = bulk.iter().map(|name| name.to_string()).collect();
    for quantity in per_fluid {
        names.extend(fluids.iter().map(|fluid| format!("{quantity}_{fluid}")));
    }
    names
}
