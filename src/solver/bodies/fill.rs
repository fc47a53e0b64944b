//! Fills the bodies' ghost cells on the host. `kernels/bodies.wgsl` is its twin.

use super::plan::{BodyGhost, BodyPlan};
use crate::mesh::field::Field;
use crate::solver::sides::at_pressure;
use rayon::prelude::*;
use twofluid_kernels::Scalar;
use twofluid_physics::equations::MAX_VARIABLES;

/// One thread takes this many ghosts at a time.
const GHOSTS_PER_TASK: usize = 256;

impl BodyPlan {
    /// The other ghost cells must have been filled.
    pub fn fill<S: Scalar>(&self, field: &mut Field<S>) {
        // Room for a state of two fluids, or of the most.
        match field.layout.shape.variables {
            ..=8 => self.fill_with::<S, 8>(field),
            _ => self.fill_with::<S, MAX_VARIABLES>(field),
        }
    }

    fn fill_with<S: Scalar, const N: usize>(&self, field: &mut Field<S>) {
        let (pitch, variables) = (field.layout.pitch, field.layout.shape.variables);
        let state = |ghost| self.ghost_state::<S, N>(ghost, field).map(S::from_f64);
        // Outside the run's own pool, rayon would start another.
        let states: Vec<_> = match rayon::current_thread_index() {
            Some(_) => self.ghosts.par_iter().with_min_len(GHOSTS_PER_TASK).map(state).collect(),
            None => self.ghosts.iter().map(state).collect(),
        };
        self.ghosts.iter().for_each(|ghost| field.forget_set(ghost.destination));
        let values = &mut *field.values;
        for (ghost, state) in self.ghosts.iter().zip(&states) {
            (0..variables).for_each(|n| values[ghost.destination + n * pitch] = state[n]);
        }
    }

    /// The mean of conserved variables keeps p and u uniform across an interface, as a cell's does.
    fn ghost_state<S: Scalar, const N: usize>(
        &self,
        ghost: &BodyGhost,
        field: &Field<S>,
    ) -> [f64; N] {
        let (layout, values) = (&field.layout, &*field.values);
        let (variables, dims) = (layout.shape.variables, layout.dims());
        let load = |source: usize| -> [f64; N] {
            let (cell, flips) = (&values[ghost.sources[source]..], ghost.flips[source]);
            let mut state = std::array::from_fn(|n| {
                if n < variables { cell[n * layout.pitch].into() } else { 0.0 }
            });
            for axis in (0..dims).filter(|axis| flips >> axis & 1 == 1) {
                state[axis] = -state[axis];
            }
            state
        };
        let mut first = load(0);
        let mut mean = first;
        for source in 1..ghost.count {
            let state = load(source);
            mean = std::array::from_fn(|n| mean[n] + (state[n] - first[n]) * ghost.weights[source]);
        }
        if self.reflect::<N>(ghost, &mut mean[..variables]) {
            return mean;
        }
        self.reflect::<N>(ghost, &mut first[..variables]);
        first
    }

    /// Returns whether the state is physical.
    fn reflect<const N: usize>(&self, ghost: &BodyGhost, state: &mut [f64]) -> bool {
        let equations = &*self.equations;
        let is_physical = equations.reflect(state, ghost.normal, ghost.factors);
        if ghost.head != 0.0 {
            let cell = equations.observe(state);
            let [own, deeper] = [0.0, cell.density() * ghost.head].map(|rise| {
                let mut encoded = [0.0; N];
                let point = at_pressure(&cell, &self.fluids, cell.bulk_pressure() + rise);
                equations.fill(&[(1.0, point)], &mut encoded[..state.len()]);
                encoded
            });
            state.iter_mut().enumerate().for_each(|(n, value)| *value += deeper[n] - own[n]);
            return equations.check(state, None).is_some();
        }
        is_physical
    }
}
