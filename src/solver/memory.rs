//! How much memory a run takes, and whether the machine has it.

use super::gpu::{adapter, parts};
use super::machine;
use super::setup::Setup;
use crate::error::{Error, Result};
use crate::snapshot::MAX_BYTES_IN_MEMORY;

impl Setup {
    /// The host's memory for the cells and one snapshot, which has a few more fields than a state.
    pub fn host_bytes(&self) -> usize {
        let (layout, copies) = (self.layout(), if self.adapter.is_some() { 1 } else { 3 });
        let cells: usize = layout.blocks.whole.cells.iter().product();
        let snapshot = (layout.shape.variables + 2) * cells * self.precision.bytes();
        copies * layout.len() * self.precision.bytes() + snapshot.min(MAX_BYTES_IN_MEMORY)
    }

    /// The GPU's memory, if one is used. Fails if the grid is beyond its limits.
    pub fn device_bytes(&self) -> Result<Option<usize>> {
        let bytes = |(_, limits): &(_, wgpu::Limits)| {
            parts::device_bytes(&self.layout(), self.precision.bytes(), limits)
        };
        self.adapter.as_ref().map(bytes).transpose()
    }

    /// Refuses a grid that this machine cannot hold.
    pub fn check_memory(&self) -> Result<()> {
        let on_device = self.device_bytes()?.unwrap_or(0);
        let shares_memory =
            self.adapter.as_ref().is_some_and(|(adapter, _)| !adapter::is_hardware(adapter));
        let needed = (self.host_bytes() + if shares_memory { on_device } else { 0 })
            * self.comm.on_node.size;
        // Where the system does not say how much it has, it is asked whether it would grant this.
        let fits = machine::memory().map_or_else(
            || Vec::<u8>::new().try_reserve_exact(needed).is_ok(),
            |has| needed <= has,
        );
        if fits {
            return Ok(());
        }
        Err(Error::Input(format!(
            "domain.cells: {} cells need {:.1} GiB of memory, which is more than this machine has. Use fewer `--cells`",
            self.mesh.grid().size_text(),
            needed as f64 / f64::from(1 << 30),
        )))
    }
}
