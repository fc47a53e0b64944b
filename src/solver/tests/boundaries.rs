//! Inflow sides, and sides that vary along their length and in time.

use super::blocks::cut_into_blocks;
use super::ranks::{on_ranks, outcome};
use super::*;
use crate::grid::Boundary;
use crate::mesh::boundary::{BoundaryCondition, BoundaryFunction};
use std::sync::Arc;

/// One gas at Mach 3 or more along x, so that nothing travels upstream.
fn stream(cells: &[usize], density: Value, low_side: &str) -> Case {
    let dims = cells.len();
    case(&json!({
        "domain": {"lower": vec![0; dims], "upper": vec![1; dims], "cells": cells},
        "fluids": fluid_pairs(&METHODS[0])[0],
        "regions": [{"shape": "all", "fluid": "a", "density": density, "velocity": ([2, 0][..dims]), "pressure": 0.25}],
        "boundaries": {"x": [low_side, "outflow"]},
        "time": {"end": 0.25},
    }))
}

#[test]
fn an_inflow_side_holds_its_initial_state() {
    // The first cell starts dense, and is then made like the rest, as on resuming. An outflow side
    // would copy that cell, and the field would stay uniform.
    let case = stream(&[100], json!("if(x < 0.01, 2, 1)"), "inflow");
    for target in [REFERENCE, CPU, GPU] {
        let mut simulation = start(&case, target);
        let (clock, variables) = (simulation.clock(), simulation.setup().layout().shape.variables);
        let (cells, mut thin) = (simulation.engine().cells().unwrap(), vec![0.0; variables]);
        cells.read([1, 0, 0], &mut thin);
        cells.write([0; 3], &thin);
        simulation.engine().restart(clock).unwrap();
        simulation.advance_to(case.end).unwrap();
        // Mass enters at ρu = 4, and leaves at 2.
        let mass = simulation.totals().unwrap().mass[0];
        assert!((mass - (1.0 + 2.0 * case.end)).abs() < 1e-5, "{target:?}: {mass}");
    }
}

/// An inflow that adds 8 (y + 1)(t − x/2)² to the density, or a steady slot in a wall.
struct Ramp {
    is_slot: bool,
}

impl BoundaryCondition for Ramp {
    fn kind(&self, [_, y, _]: [f64; 3]) -> Boundary {
        if self.is_slot && !(0.25..0.5).contains(&y) { Boundary::Wall } else { Boundary::Inflow }
    }

    fn function(&self) -> Option<&dyn BoundaryFunction> {
        (!self.is_slot).then_some(self)
    }
}

/// Kapila's variables are ρu, ρv, both masses and both energies, and u is 2.
impl BoundaryFunction for Ramp {
    fn apply(&self, state: &mut [f64], [x, y, _]: [f64; 3], time: f64) {
        let added = 8.0 * (y + 1.0) * (time - x / 2.0).powi(2);
        state[0] += 2.0 * added;
        state[2] += added;
        state[4] += 2.0 * added;
    }

    fn shader(&self) -> String {
        "let age = time - position.x / 2.0; let added = 8.0 * (position.y + 1.0) * age * age; \
         state[0] += 2.0 * added; state[2] += added; state[4] += 2.0 * added;"
            .into()
    }
}

#[test]
fn a_side_that_varies_in_space_and_time_feeds_the_exact_profile() {
    let with_ramp =
        |setup: &mut Setup| setup.mesh.boundaries[0][0] = Arc::new(Ramp { is_slot: false });
    let case = stream(&[60, 12], json!(1), "inflow");
    let exact: Vec<_> = (0..60 * 12)
        .map(|number| {
            let [x, y] = [0, 1].map(|axis| case.grid.center(axis, case.grid.cell(number)[axis]));
            8.0 * (y + 1.0) * (case.end - x / 2.0).max(0.0).powi(2)
        })
        .collect();
    let in_blocks = |setup: &mut Setup| (with_ramp(setup), cut_into_blocks(setup)).0;
    for target in [REFERENCE, CPU, GPU] {
        let whole = finish(start_with(&case, target, with_ramp));
        let (split, _) = on_ranks(&case, target, 2, in_blocks, outcome).unwrap();
        for snapshot in [whole, split] {
            let added: Vec<_> =
                snapshot.field("density").unwrap().iter().map(|d| d - 1.0).collect();
            // Ghosts that lagged by half a step would give 2e-2.
            let error = relative_l1(&added, &exact);
            assert!(error < 2e-3, "{target:?}: {error:e}");
        }
    }
}

#[test]
fn a_slot_in_a_wall_lets_in_just_its_share() {
    let case = stream(&[24, 16], json!(1), "wall").with("time.end", "0.1").unwrap();
    let with_slot =
        |setup: &mut Setup| setup.mesh.boundaries[0][0] = Arc::new(Ramp { is_slot: true });
    for target in [REFERENCE, CPU, GPU] {
        let mut simulation = start_with(&case, target, with_slot);
        simulation.advance_to(case.end).unwrap();
        // ρu = 2 enters through a quarter of one side, and leaves through all of the other.
        let mass = simulation.totals().unwrap().mass[0];
        assert!((mass - (1.0 + 0.1 * (0.5 - 2.0))).abs() < 1e-5, "{target:?}: {mass}");
    }
}
