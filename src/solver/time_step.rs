//! What one time step consists of. All backends take it from here.

use crate::case::Case;
use std::sync::Arc;
use twofluid_kernels::AnyTerm;
use twofluid_physics::equations::Equations;
use twofluid_physics::operators::stage::{Operator, Stage, operator_list};

/// A stage whose unphysical cells keep spreading for this many tries calls for a shorter step.
pub const MAX_TRIES: u32 = 12;

/// A step a thousand times shorter than the CFL condition allows will not be saved by a shorter one.
pub const MAX_HALVINGS: u32 = 10;

#[derive(Clone)]
pub struct TimeStep {
    pub equations: Arc<dyn Equations>,
    pub terms: Vec<Arc<dyn AnyTerm>>,
    pub stages: Vec<Stage>,
    /// For each term, the stages in which it acts, as bits.
    pub term_stages: Vec<u32>,
    /// What each stage applies to every cell, in order. The ghost cells are filled after it.
    pub operators: Vec<Operator>,
    pub cfl: f64,
    /// Without them, the first unphysical cell ends the run.
    pub safeguards: bool,
    /// When the case starts.
    pub start: f64,
}

impl TimeStep {
    pub fn new(case: &Case, equations: Arc<dyn Equations>, terms: Vec<Arc<dyn AnyTerm>>) -> Self {
        let placements: Vec<_> = terms.iter().map(|term| term.description().placement).collect();
        let stages = equations.stages(case.grid.dims);
        let term_stages = terms.iter().map(|term| {
            let in_each = term.description().acts_in_each_sweep;
            (0..stages.len()).filter(|&n| in_each || stages[n].applies_terms).map(|n| 1 << n).sum()
        });
        Self {
            term_stages: term_stages.collect(),
            stages,
            operators: operator_list(&placements),
            equations,
            terms,
            cfl: case.scheme.cfl,
            safeguards: case.scheme.safeguards,
            start: case.start,
        }
    }

    /// How many layers of ghost cells a stage reads.
    pub fn ghosts(&self) -> usize {
        let terms = self.terms.iter().map(|term| term.description().reach);
        terms.fold(self.equations.reach() + 1, usize::max)
    }

    pub fn is_last(&self, stage_index: usize) -> bool {
        stage_index + 1 == self.stages.len()
    }

    /// A cell's limit on the time step, Δt ≤ CFL/rate, or `None` if its state is unphysical.
    pub fn rate(&self, state: &[f64], inverse_spacing: [f64; 3]) -> Option<f64> {
        let waves = self.equations.check(state, Some(inverse_spacing))?;
        if self.terms.is_empty() {
            return Some(waves);
        }
        let mut primitive = vec![0.0; self.equations.record_sizes().primitive];
        self.equations.primitive(state, &mut primitive);
        let terms = self.terms.iter().map(|term| term.rate_f64(&primitive, inverse_spacing));
        Some(terms.fold(waves, f64::max))
    }
}
