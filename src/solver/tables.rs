//! What is fixed for a rank's cells throughout a run.

use super::bodies::BodyPlan;
use super::inputs::Inputs;
use super::time_step::TimeStep;
use crate::case::Case;
use crate::error::Result;
use crate::mesh::Mesh;
use crate::mesh::layout::Layout;

pub struct Tables {
    pub inputs: Inputs,
    pub bodies: Option<BodyPlan>,
}

impl Tables {
    pub fn new(case: &Case, step: &TimeStep, mesh: &Mesh, layout: &Layout) -> Result<Self> {
        let inputs = Inputs::new(case, &mesh.subdomain())?;
        let bodies = step
            .bodies
            .as_ref()
            .map(|bodies| bodies.check().map(|_| BodyPlan::new(case, bodies, step, mesh, layout)));
        Ok(Self { inputs, bodies: bodies.transpose().map_err(|problem| case.explain(problem))? })
    }
}
