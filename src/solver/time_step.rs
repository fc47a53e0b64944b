//! What one time step consists of. All backends take it from here.

use super::pass::{Pass, passes};
use crate::case::Case;
use crate::case::bodies::Bodies;
use crate::case::sides::Side;
use crate::case::sources::Source;
use crate::grid::Grid;
use crate::mesh::block::Block;
use std::sync::Arc;
use twofluid_kernels::AnyTerm;
use twofluid_physics::equations::Equations;
use twofluid_physics::operators::gravity::{AxisGravity, Gravity};
use twofluid_physics::operators::stage::{Operator, Stage, operator_list};
use twofluid_physics::operators::term::{Description, Flux};
use twofluid_physics::point::Point;

/// A stage whose unphysical cells keep spreading for this many tries calls for a shorter step.
pub const MAX_TRIES: u32 = 12;

/// A step a thousand times shorter than the CFL condition allows will not be saved by a shorter one.
pub const MAX_HALVINGS: u32 = 10;

/// A jump in the initial state sends out waves faster than any cell shows. A split stage has no
/// margin for those, so its first steps are shorter (Toro, Riemann Solvers, section 6.3.2).
pub const STARTING_STEPS: u64 = 5;
const STARTING_SHARE: f64 = 0.2;

/// What limits the time step: Δt ≤ CFL/rate.
#[derive(Debug, Clone, Copy, Default)]
pub struct Limit {
    pub rate: f64,
    /// The rate of the waves alone.
    pub waves: f64,
    /// The term that raises the rate above that, by its index.
    pub term: Option<usize>,
}

impl Limit {
    /// That of two parts of the grid together.
    pub fn with(self, other: Self) -> Self {
        let stricter = if other.rate > self.rate { other } else { self };
        Self { waves: self.waves.max(other.waves), ..stricter }
    }
}

#[derive(Clone)]
pub struct TimeStep {
    pub equations: Arc<dyn Equations>,
    pub terms: Vec<Arc<dyn AnyTerm>>,
    /// Along each axis that has any.
    pub gravity: [Option<Gravity>; 3],
    pub bodies: Option<Arc<Bodies>>,
    /// What the terms' inputs come from.
    pub sources: Arc<[Source]>,
    pub sides: Arc<[Side]>,
    pub stages: Vec<Stage>,
    /// Those of each stage, in even and in odd steps. The ghost cells are filled after the last.
    passes: Vec<[Vec<Pass>; 2]>,
    /// What each pass applies to every cell, in order.
    pub operators: Vec<Operator>,
    pub cfl: f64,
    /// The rate of any liquid that a side brings in. A trace of it in the first cell does not show that.
    pub side_rate: f64,
    /// Without them, the first unphysical cell ends the run.
    pub safeguards: bool,
    /// When the case starts.
    pub start: f64,
}

impl TimeStep {
    pub fn new(case: &Case, equations: Arc<dyn Equations>, terms: Vec<Arc<dyn AnyTerm>>) -> Self {
        let descriptions: Vec<_> = terms.iter().map(|term| term.description()).collect();
        let placements: Vec<_> = descriptions.iter().map(|term| term.placement).collect();
        let (dims, reach) = (case.grid.dims, equations.reach() + 1);
        let mut stages = equations.stages(dims);
        let alternates = stages[0].is_split && needs_ghosts_between_sweeps(case, &descriptions);
        if alternates {
            stages = Stage::split(dims)
                .into_iter()
                .map(|stage| Stage { is_split: true, ..stage })
                .collect();
        }
        let of_stage = |(stage, opposite): (&Stage, &Stage)| {
            let in_odd_steps =
                if alternates { Stage { axes: opposite.axes, ..*stage } } else { *stage };
            [(stage, false), (&in_odd_steps, true)]
                .map(|(stage, odd)| passes(stage, odd, dims, reach, &descriptions))
        };
        Self {
            side_rate: side_rate(case, &*equations),
            passes: stages.iter().zip(stages.iter().rev()).map(of_stage).collect(),
            stages,
            operators: operator_list(&placements, case.bodies.is_some()),
            bodies: case.bodies.clone(),
            sources: case.sources.clone(),
            sides: case.sides.clone(),
            equations,
            terms,
            gravity: case.gravity(),
            cfl: case.scheme.cfl,
            safeguards: case.scheme.safeguards,
            start: case.start,
        }
    }

    pub fn gravity_on(&self, grid: &Grid) -> [Option<AxisGravity>; 3] {
        [0, 1, 2]
            .map(|axis| Some(self.gravity[axis]?.on_axis(grid.spacing(axis), grid.cells[axis])))
    }

    /// The share of the CFL number that the first [`STARTING_STEPS`] take.
    pub fn starting_share(&self) -> f64 {
        if self.stages[0].is_split { STARTING_SHARE } else { 1.0 }
    }

    /// How many layers of ghost cells a stage reads.
    pub fn ghosts(&self) -> usize {
        let depths = self.pass_lists().map(|passes| passes[0].depth());
        depths.flatten().max().expect("a step has a stage")
    }

    pub fn passes(&self, stage_index: usize, is_odd_step: bool) -> &[Pass] {
        &self.passes[stage_index][usize::from(is_odd_step)]
    }

    /// Those of each stage in even steps and in odd ones, stage after stage.
    pub fn pass_lists(&self) -> impl Iterator<Item = &[Pass]> {
        self.passes.as_flattened().iter().map(Vec::as_slice)
    }

    /// The same for every stage.
    pub fn pass_count(&self) -> usize {
        self.passes[0][0].len()
    }

    /// How many copies of the cells a host backend keeps: the step's start, and the stages' results.
    pub fn copies(&self) -> usize {
        1 + self.stages.len().min(2)
    }

    /// How many values a fine face at a level's edge has: the model's, the volume fractions, and the terms' flux.
    pub fn fine_face_len(&self) -> usize {
        self.equations.record_sizes().face + self.equations.stored_fluids() + Flux::default().len()
    }

    /// Whether nothing but waves can change a uniform state.
    pub fn keeps_uniform_flow(&self) -> bool {
        self.equations.keeps_uniform_flow()
            && self.terms.iter().all(|term| term.description().keeps_uniform_flow)
            && self.gravity == [None; 3]
            && self.bodies.is_none()
    }

    pub fn is_last(&self, stage_index: usize) -> bool {
        stage_index + 1 == self.stages.len()
    }

    /// A cell's limit on the time step, Δt ≤ CFL/rate, or `None` if its state is unphysical.
    pub fn rate(&self, state: &[f64], inverse_spacing: [f64; 3]) -> Option<f64> {
        self.limit(state, inverse_spacing).map(|limit| limit.rate)
    }

    /// The same, with its cause.
    pub fn limit(&self, state: &[f64], inverse_spacing: [f64; 3]) -> Option<Limit> {
        let waves = self.equations.check(state, Some(inverse_spacing))?;
        let fastest = waves.max(self.side_rate);
        let mut limit = Limit { rate: fastest, waves: fastest, term: None };
        if self.terms.is_empty() {
            return Some(limit);
        }
        let mut primitive = vec![0.0; self.equations.record_sizes().primitive];
        self.equations.primitive(state, &mut primitive);
        for (index, term) in self.terms.iter().enumerate() {
            let rate = term.rate_f64(&primitive, waves, inverse_spacing);
            if rate > limit.rate {
                limit = Limit { rate, term: Some(index), ..limit };
            }
        }
        Some(limit)
    }
}

/// Whether each sweep must be a stage of its own. Otherwise a sweep updates the ghost cells that the next one reads.
fn needs_ghosts_between_sweeps(case: &Case, terms: &[Description]) -> bool {
    // A sweep along such a side would give its ghosts a wave that enters, and it would grow.
    let responds = case.sides.iter().any(Side::responds);
    // A sweep along a radius gives a wall's ghosts other areas than their mirror images have, so heat would cross it.
    let leaks = case.grid.geometry.radial().is_some() && terms.iter().any(|term| term.reach > 0);
    // At a level's edge, the fluxes are corrected after each sweep.
    responds || leaks || case.refinement.is_some()
}

fn side_rate(case: &Case, equations: &dyn Equations) -> f64 {
    let (mut state, inverse_spacing) =
        (vec![0.0; equations.shape().variables], Block::whole(&case.grid).inverse_spacing());
    let has_liquid = |point: &&Point| {
        point.0.iter().zip(&case.fluids).any(|(own, fluid)| own.alpha * fluid.eos.p_inf() > 0.0)
    };
    let rate = |point: &Point| {
        // At rest, since the cells show a fast stream within a few steps.
        equations.fill(&[(1.0, point.strained(|_| 1.0, [0.0; 3], point.pressure()))], &mut state);
        equations.check(&state, Some(inverse_spacing))
    };
    case.feeds.states.iter().filter(has_liquid).filter_map(rate).fold(0.0, f64::max)
}
