//! What a host backend must do: walk a stage's operators over a region.

use crate::case::expression::LANES;
use crate::mesh::block::{Block, Region};
use crate::mesh::field::Field;
use crate::mesh::ghosts::Prolong;
use crate::mesh::level_edges::EdgeFace;
use crate::mesh::steady::SteadyBlocks;
use crate::solver::bodies::BODY;
use crate::solver::pass::Pass;
use crate::solver::refinement::indicator::Demand;
use crate::solver::tables::Tables;
use crate::solver::time_step::TimeStep;
use twofluid_physics::operators::stage::Stage;
use twofluid_physics::operators::term::{Context, Input};
use twofluid_physics::refinement::indicator::Weights;

/// What the loops need for one try at one stage.
pub struct Attempt<'a, S> {
    pub step: &'a TimeStep,
    pub tables: &'a Tables,
    pub stage_index: usize,
    pub is_odd_step: bool,
    /// When the step starts, and its length.
    pub time: f64,
    pub dt: f64,
    /// The state at the step's start, and the one that the stage reads.
    pub start: &'a Field<S>,
    pub source: &'a Field<S>,
    /// How often each cell has been marked as troubled, once any has.
    pub marks: Option<&'a Field<S>>,
    /// Loops that are given these skip the steady ones, and note the others' changes and rates.
    pub steady: Option<&'a SteadyBlocks>,
}

impl<S> Attempt<'_, S> {
    pub fn stage(&self) -> Stage {
        self.step.stages[self.stage_index]
    }

    pub fn passes(&self) -> &[Pass] {
        self.step.passes(self.stage_index, self.is_odd_step)
    }

    /// Whether this pass ends the step, and so finds the new state's rate.
    pub fn ends_step(&self, pass_index: usize) -> bool {
        self.step.is_last(self.stage_index) && pass_index + 1 == self.passes().len()
    }

    /// The bits of a body's mask for which a pass leaves a cell as it is.
    pub fn held_bits(&self, pass_index: usize) -> u8 {
        if pass_index + 1 == self.passes().len() {
            BODY
        } else {
            self.passes()[pass_index].axes as u8
        }
    }

    /// In so many cells of the grid, from `first` on along x.
    pub fn inputs(
        &self,
        block: &Block,
        input: Input,
        first: [isize; 3],
        count: usize,
    ) -> [f64; LANES] {
        let times = [self.stage().time, 0.5].map(|share| self.time + share * self.dt);
        self.tables.inputs[block.coarsening].read(input, first, count, times)
    }

    pub fn context(&self, block: &Block, pass: &Pass) -> Context {
        let time = self.time + self.stage().time * self.dt;
        let radial = block.radial(block.grid.dims - 1);
        Context {
            time,
            dt: self.dt,
            inverse_spacing: block.inverse_spacing(),
            axes: pass.axes,
            cells: block.grid.cells,
            first_radius: radial.map_or(0.0, |radial| radial.first_radius),
        }
    }
}

#[derive(Debug, Default)]
pub struct Outcome {
    /// Over the cells that came out physical.
    pub rate: f64,
    /// In the finest grid.
    pub unphysical: Vec<[usize; 3]>,
    /// Reconstructions and faces that fell back by themselves.
    pub first_order: u64,
    pub fallback_flux: u64,
}

impl Outcome {
    pub fn merged(mut self, other: Self) -> Self {
        self.rate = self.rate.max(other.rate);
        self.unphysical.extend(other.unphysical);
        self.first_order += other.first_order;
        self.fallback_flux += other.fallback_flux;
        self
    }
}

pub trait Loops<S>: LevelLoops<S> {
    /// Writes the rank's cells that lie in a region of the grid into `target`, and nothing else.
    fn run(&self, attempt: &Attempt<S>, region: &Region, target: &mut Field<S>) -> Outcome;
}

/// What it must do besides on a refined grid. Each call is one thread's task.
pub trait LevelLoops<S>: Prolong<S> {
    /// Fills each face's record of [`TimeStep::fine_face_len`] values, but for the terms' flux at its end.
    fn fine_faces(&self, attempt: &Attempt<S>, faces: &[EdgeFace], records: &mut [f64]);
    /// What each coarse face's cell gains if the fine faces with these records replace it.
    fn reflux(&self, attempt: &Attempt<S>, faces: &[EdgeFace], fine: &[f64], gains: &mut [f64]);
    fn demand(&self, field: &Field<S>, strip: usize, leaf: &Block, weights: &Weights) -> Demand;
}
