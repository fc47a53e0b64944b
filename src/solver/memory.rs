//! How much memory a run takes, and whether the machine has it.

use super::cpu::scratch_len;
use super::gpu::{adapter, parts};
use super::options::Backend;
use super::setup::Setup;
use crate::error::{Error, Result};
use crate::memory::Need;
use crate::mesh::block::Block;
use crate::mesh::ghosts::{FarFields, Sides};

/// The rows in hand while cells are painted or gathered, and those that the allocator then keeps
/// for each thread.
const BATCH_BYTES: usize = 4 << 20;
const THREAD_BYTES: usize = 3 << 20;

/// About so much for each ghost cell of a refined grid.
const PLAN_BYTES: usize = 64;

/// About what a driver takes to compile the kernels, as measured on Mesa's software driver.
const COMPILER_BYTES: usize = 128 << 20;

impl Setup {
    /// The host's memory for this rank's cells. That of a software GPU is the host's too.
    fn solver_bytes(&self) -> Result<usize> {
        let (layout, value_bytes) = (self.layout(), self.precision.bytes());
        let copy = layout.len() * value_bytes;
        let fields = match (&self.adapter, self.device_bytes()?) {
            (Some((adapter, _)), Some(on_device)) => {
                let shared = if adapter::is_hardware(adapter) { 0 } else { on_device };
                copy + copy.min(parts::STAGING_BYTES) + shared + COMPILER_BYTES
            }
            // The last are the marks, which the first troubled cell brings.
            _ => {
                let scratch = self.threads * scratch_len(&layout, &self.step);
                let between_passes =
                    if self.backend == Backend::Reference { self.step.pass_count() - 1 } else { 0 };
                let sets =
                    usize::from(self.step.equations.is_multimaterial()) * layout.scalar().len();
                (self.step.copies() + between_passes) * (copy + sets)
                    + (scratch + layout.scalar().len()) * value_bytes
            }
        };
        let padded = |block: Block| {
            block.cells[..layout.dims()]
                .iter()
                .map(|count| count + 2 * layout.ghosts)
                .product::<usize>()
        };
        let ghosts_of = |block: Block| padded(block) - block.cells.iter().product::<usize>();
        let ghosts = match self.mesh.refined {
            Some(_) => layout.blocks.iter().map(ghosts_of).sum(),
            None => ghosts_of(self.mesh.subdomain()),
        };
        // The transfers and the faces at the levels' edges.
        let plans = self.mesh.refined.as_ref().map_or(0, |_| ghosts * PLAN_BYTES);
        let messages = if self.comm.size > 1 { 2 * ghosts * layout.shape.variables } else { 0 };
        let far_fields = Sides::of_rank(&self.mesh, self.mesh.rank).count
            * FarFields::bytes_per_cell(layout.shape.variables);
        let rows = BATCH_BYTES + self.threads * THREAD_BYTES.min(copy);
        let weights = self.step.sources.iter().map(|source| {
            let own = self.mesh.subdomain().clip(&source.cells).unwrap_or_default();
            source.values.iter().filter(|(_, value)| !source.is_even(value)).count()
                * own.iter().map(ExactSizeIterator::len).product::<usize>()
        });
        let masks = self.step.bodies.as_ref().map_or(0, |_| layout.scalar().len());
        let tables = weights.sum::<usize>() * size_of::<f32>() + masks;
        Ok(fields + tables + plans + messages * value_bytes + far_fields + rows)
    }

    /// The threads that help to draw and write. Only beside a GPU are the cores free for that.
    pub fn output_helpers(&self) -> usize {
        if self.adapter.is_some() && self.threads > 1 { self.threads } else { 0 }
    }

    /// What this rank has yet to allocate. One more thread writes the output.
    pub fn memory_need(&self) -> Result<Need> {
        let solver = self.solver_bytes()?;
        Ok(Need {
            by_process: solver + self.output_bytes,
            by_node: solver * self.comm.on_node.size + self.output_bytes,
            threads: self.threads + 1 + self.output_helpers(),
        })
    }

    /// The GPU's memory, if one is used. Fails if the grid is beyond its limits.
    pub fn device_bytes(&self) -> Result<Option<usize>> {
        let bytes = |(_, limits): &(_, wgpu::Limits)| {
            parts::device_bytes(&self.layout(), self.precision.bytes(), limits)
        };
        self.adapter.as_ref().map(bytes).transpose()
    }

    /// Refuses a grid that this process may not hold.
    pub fn check_memory(&self) -> Result<()> {
        if self.mesh.refined.is_none() {
            return self.memory_need()?.check(self.mesh.grid());
        }
        let shortfall = self
            .memory_need()
            .map(|need| need.shortfall().map(|shortfall| format!("they need {shortfall}")));
        shortfall.unwrap_or_else(|error| Some(error.to_string())).map_or(Ok(()), |cause| {
            Err(Error::Input(format!(
                "refinement.levels: the blocks come to {} cells, and {cause}. Lower it or `domain.cells`, or use more \
                 ranks or memory",
                self.mesh.cell_count()
            )))
        })
    }
}
