//! The force of the fluid on each body, from the faces between fluid and solid cells.
//!
//! The ghost behind a face continues the flow to the true surface, so the sum over the faces
//! converges to the integral over that. Along a `no-slip` surface the stress is μ ∂u/∂n. A slip surface
//! has only the normal stress, which is twice that.

use super::state::Simulation;
use crate::case::bodies::{WettedFace, wetted_faces};
use crate::error::Result;

impl Simulation {
    /// On the wetted surface within the domain, without mirror images. Only the root may call it.
    pub(crate) fn forces(&mut self) -> Result<Vec<[f64; 3]>> {
        let Some(bodies) = self.case.bodies.clone() else { return Ok(Vec::new()) };
        let faces = self.wetted_faces.get_or_insert_with(|| wetted_faces(&bodies).into()).clone();
        let states = self.observe(&faces.iter().flat_map(|face| face.cells).collect::<Vec<_>>())?;
        let mut forces = vec![[0.0; 3]; bodies.list.len()];
        for (&WettedFace { body, axis, area, .. }, [fluid, ghost]) in
            faces.iter().zip(states.as_chunks().0)
        {
            forces[body][axis] -= 0.5 * (fluid.bulk_pressure() + ghost.bulk_pressure()) * area;
            let viscosity: f64 = fluid
                .phases
                .iter()
                .zip(&self.case.fluids)
                .map(|(phase, fluid)| phase.alpha * fluid.viscosity)
                .sum();
            let friction = viscosity * area.abs() / bodies.grid.spacing(axis)
                * if bodies.list[body].is_no_slip { 1.0 } else { 2.0 };
            for ((force, outer), inner) in
                forces[body].iter_mut().zip(fluid.bulk_velocity()).zip(ghost.bulk_velocity())
            {
                *force += friction * (outer - inner);
            }
        }
        Ok(forces)
    }
}
