//! A snapshot and its fields.

use super::leaves::Leaves;
use super::resampling::Resampling;
use super::spool::Spool;
use crate::error::Result;
use crate::grid::Grid;
use crate::memory::Need;
use crate::tree::Tree;
use serde::{Deserialize, Serialize};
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
            Self::F32 => Vec::from_iter(values.iter().map(|&value| (value as f32).to_le_bytes()))
                .into_flattened(),
            Self::F64 => {
                Vec::from_iter(values.iter().map(|value| value.to_le_bytes())).into_flattened()
            }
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

/// Named fields on a grid at one time, x fastest. Those of a refined run are on the uniform grid of its
/// `output.level`.
#[derive(Debug, Clone)]
pub struct Snapshot {
    pub(crate) time: f64,
    pub(crate) step: u64,
    pub(crate) grid: Grid,
    names: Vec<String>,
    /// Field after field, in the run's own precision to halve the memory of f32 runs.
    values: Values,
    /// If there are any, each field is stored leaf after leaf, and read on the grid.
    leaves: Option<Arc<Leaves>>,
}

impl Snapshot {
    /// All zeros, to be filled by [`Self::write`].
    pub(crate) fn new(grid: Grid, names: Vec<String>, precision: Precision) -> Self {
        Self::stored_in(grid, None, names, precision)
    }

    /// The same for the leaves of a tree, if the memory holds them. They are written in their order.
    pub(crate) fn refined(
        grid: Grid,
        tree: Arc<Tree>,
        names: Vec<String>,
        precision: Precision,
    ) -> Result<Self> {
        Self::check_memory(
            &Grid { cells: [tree.cell_count(), 1, 1], dims: 1, ..grid },
            names.len(),
            precision,
        )?;
        Ok(Self::stored_in(grid, Some(Arc::new(Leaves::new(tree))), names, precision))
    }

    fn stored_in(
        grid: Grid,
        leaves: Option<Arc<Leaves>>,
        names: Vec<String>,
        precision: Precision,
    ) -> Self {
        let count = names.len()
            * leaves.as_ref().map_or(grid.cell_count(), |leaves| leaves.tree.cell_count());
        let values = match precision {
            Precision::F32 => Values::F32(vec![0.0; count]),
            Precision::F64 => Values::F64(vec![0.0; count]),
        };
        Self { time: 0.0, step: 0, grid, names, values, leaves }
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
            leaves: None,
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

    pub(crate) fn tree(&self) -> Option<&Tree> {
        self.leaves.as_ref().map(|leaves| &*leaves.tree)
    }

    /// One leaf of its tree, as a snapshot of its own.
    pub(crate) fn leaf(&self, number: usize) -> Self {
        let Leaves { tree, firsts } = &**self.leaves.as_ref().expect("it has a tree");
        let (whole, region) =
            (tree.tiling.grid(tree.leaves[number].level), tree.tiling.region(tree.leaves[number]));
        let [lower, upper] = [false, true].map(|is_high| {
            [0, 1, 2].map(|axis| {
                whole.face(axis, if is_high { region[axis].end } else { region[axis].start })
            })
        });
        let grid = Grid { cells: region.map(|range| range.len()), lower, upper, ..whole };
        let (mut leaf, mut values) =
            (Self::new(grid, self.names.clone(), self.precision()), vec![0.0; grid.cell_count()]);
        for field in 0..self.names.len() {
            self.read_stored(field, firsts[number], &mut values);
            leaf.write(field, 0, &values);
        }
        Self { time: self.time, step: self.step, ..leaf }
    }

    pub(crate) fn set_leaf(&mut self, number: usize, leaf: &Self) {
        let (first, mut values) = (
            self.leaves.as_ref().expect("it has a tree").firsts[number],
            vec![0.0; leaf.grid.cell_count()],
        );
        for field in 0..self.names.len() {
            leaf.read(field, 0, &mut values);
            self.write(field, first, &values);
        }
    }

    fn stored_cells(&self) -> usize {
        self.leaves
            .as_ref()
            .and_then(|leaves| leaves.firsts.last().copied())
            .unwrap_or(self.grid.cell_count())
    }

    /// Copies out consecutive cells of a field. Writers go row by row, to keep memory flat.
    pub(crate) fn read(&self, field: usize, mut first_cell: usize, mut into: &mut [f64]) {
        let Some(leaves) = &self.leaves else { return self.read_stored(field, first_cell, into) };
        let tiling = &leaves.tree.tiling;
        let level = tiling.levels - (tiling.finest.cells[0] / self.grid.cells[0]).ilog2() as usize;
        while !into.is_empty() {
            let first = self.grid.cell(first_cell);
            let row = into
                .split_off_mut(..into.len().min(self.grid.cells[0] - first[0]))
                .expect("it is within");
            let stored = |field, first, into: &mut [f64]| self.read_stored(field, first, into);
            Resampling { leaves, names: &self.names, stored: &stored, level, first }
                .read(field, row);
            // So that every format holds the same numbers.
            if self.precision() == Precision::F32 {
                row.iter_mut().for_each(|value| *value = f64::from(*value as f32));
            }
            first_cell += row.len();
        }
    }

    /// A whole field as [`Precision::encode`] gives it, if memory holds it so.
    pub(crate) fn encoded(&self, field: usize) -> Option<&[u8]> {
        let all: &[u8] = match &self.values {
            _ if self.leaves.is_some() || cfg!(target_endian = "big") => return None,
            Values::F32(all) => bytemuck::cast_slice(all),
            Values::F64(all) => bytemuck::cast_slice(all),
            Values::Spooled(..) => return None,
        };
        all.chunks(all.len() / self.names.len()).nth(field)
    }

    fn read_stored(&self, field: usize, first_cell: usize, into: &mut [f64]) {
        let start = field * self.stored_cells() + first_cell;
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
        let start = field * self.stored_cells() + first_cell;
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
