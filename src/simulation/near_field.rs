//! The near fields beyond the `nonreflecting` sides, as a checkpoint holds them: side after side
//! with x fastest, whatever the blocks and ranks.

use super::commands::Command;
use super::state::Simulation;
use crate::error::Result;
use crate::mesh::ghosts::Sides;
use twofluid_physics::far_field::NearField;

impl Simulation {
    /// How many cells have a near field, if any side keeps the far field. Plane waves have none.
    pub(super) fn near_field_count(&self) -> Option<usize> {
        let mesh = &self.setup.mesh;
        let exterior = mesh.exterior.as_ref()?;
        let has_any = (0..3).any(|axis| exterior.power(mesh.grid(), axis) > 0);
        Some(if has_any { Sides::of_grid(mesh).count } else { 0 })
    }

    /// Those of the whole grid, on the root rank.
    pub(super) fn near_fields(&mut self) -> Result<Vec<[NearField; 2]>> {
        let count = self.near_field_count().unwrap_or(0);
        if count == 0 {
            return Ok(Vec::new());
        }
        self.broadcast(Command::NearFields);
        let (comm, mesh) = (&self.setup.comm, &self.setup.mesh);
        let own = &comm.agree(self.engine.far_fields())?.near;
        if !comm.is_root() {
            comm.send_to_root(bytemuck::cast_slice(own));
            return Ok(Vec::new());
        }
        let (whole, mut all) = (Sides::of_grid(mesh), vec![Default::default(); count]);
        for rank in 0..comm.size {
            let theirs = match rank == comm.rank {
                true => own.clone(),
                false => bytemuck::pod_collect_to_vec(&comm.receive(rank)),
            };
            for ((patch, cell), near) in Sides::of_rank(mesh, rank).cells().zip(theirs) {
                all[whole.number(patch, cell)] = near;
            }
        }
        Ok(all)
    }

    /// Takes this rank's from those of the whole grid.
    pub(super) fn set_near_fields(&mut self, all: &[[NearField; 2]]) -> Result<()> {
        if !all.is_empty() {
            let mesh = &self.setup.mesh;
            let (own, whole) = (Sides::of_rank(mesh, mesh.rank), Sides::of_grid(mesh));
            let near = own.cells().map(|(patch, cell)| all[whole.number(patch, cell)]);
            self.engine.far_fields()?.near = near.collect();
        }
        Ok(())
    }
}
