//! The reference: each operator in turn over a whole block, in plain f64 loops.

use super::host::{Attempt, Loops, Outcome};
use crate::mesh::block::{
    Block, Region, SEGMENT_CELLS, cells_in, center, segments, shifted, signed,
};
use crate::mesh::field::Field;
use rayon::prelude::*;
use twofluid_kernels::AnyTerm;
use twofluid_physics::equations::{Line, LineChange};
use twofluid_physics::operators::stage::Operator;
use twofluid_physics::operators::term::Cell;

/// About how many cells' changes are in hand at a time.
const BATCH_CELLS: usize = 1 << 16;

pub struct Reference;

impl Loops<f64> for Reference {
    fn run(&self, attempt: &Attempt<f64>, region: &Region, target: &mut Field<f64>) -> Outcome {
        let (blocks, mut outcome) = (target.layout.blocks, Outcome::default());
        for (index, block) in blocks.blocks().enumerate() {
            let Some(region) = block.clip(region) else { continue };
            let work = BlockStage { attempt, index, block, region };
            for &operator in &attempt.step.operators {
                match operator {
                    Operator::Hyperbolic => work.hyperbolic(target, &mut outcome),
                    Operator::Term(term) if attempt.applies_term(term) => {
                        work.term(&*attempt.step.terms[term], target);
                    }
                    Operator::Term(_) => {}
                    Operator::Update => work.update(target),
                    Operator::Check => work.check(target, &mut outcome),
                }
            }
        }
        outcome
    }
}

/// A stage over a region of one block. The target holds each cell's change until the update.
struct BlockStage<'a> {
    attempt: &'a Attempt<'a, f64>,
    index: usize,
    block: Block,
    /// From the block's origin.
    region: Region,
}

impl BlockStage<'_> {
    fn hyperbolic(&self, target: &mut Field<f64>, outcome: &mut Outcome) {
        self.for_each_cell(target, |_, change| change.fill(0.0));
        let layout = target.layout;
        for axis in (0..3).filter(|&axis| self.attempt.stage().sweeps(axis)) {
            let mut segments = segments(&self.region, axis).peekable();
            let count = BATCH_CELLS / self.region[axis].len().min(SEGMENT_CELLS);
            while segments.peek().is_some() {
                let batch: Vec<_> = segments.by_ref().take(count).collect();
                let lines: Vec<_> = batch
                    .par_iter()
                    .map(|&(first, length)| self.line(axis, first, length))
                    .collect();
                for ((first, _), line) in batch.into_iter().zip(lines) {
                    for (change, i) in line.changes.chunks(layout.shape.variables).zip(0..) {
                        let at = layout.index(self.index, shifted(signed(first), axis, i));
                        let sums = target.values[at..].iter_mut().step_by(layout.pitch);
                        sums.zip(change).for_each(|(sum, part)| *sum += part);
                    }
                    outcome.first_order += line.first_order;
                    outcome.fallback_flux += line.fallback_flux;
                }
            }
        }
    }

    fn line(&self, axis: usize, first: [usize; 3], length: usize) -> LineChange {
        let Attempt { step, source, marks, .. } = *self.attempt;
        let beyond = step.equations.reach() as isize + 1;
        let cells = (-beyond..length as isize + beyond).map(|i| shifted(signed(first), axis, i));
        let states: Vec<_> = cells.clone().flat_map(|cell| source.cell(self.index, cell)).collect();
        let mark = |cell| marks.map_or(0.0, |marks| marks.cell(self.index, cell).sum()) as u32;
        step.equations.hyperbolic(&Line {
            axis,
            states: &states,
            marks: &cells.map(mark).collect::<Vec<_>>(),
            dt_over_dx: self.attempt.dt * self.block.inverse_spacing()[axis],
            stage_index: self.attempt.stage_index,
            radius: self.block.radius(axis),
            first_index: self.block.in_grid(first)[axis],
        })
    }

    fn term(&self, term: &dyn AnyTerm, target: &mut Field<f64>) {
        let context = self.attempt.context(&self.block);
        self.for_each_cell(target, |cell, values| {
            term.apply_f64(&mut TermCell { stage: self, cell, values }, &context);
        });
    }

    fn update(&self, target: &mut Field<f64>) {
        let Attempt { step, start, source, .. } = *self.attempt;
        let [mut first, mut current] = [(); 2].map(|()| vec![0.0; start.layout.shape.variables]);
        self.for_each_cell(target, |cell, values| {
            self.load(start, cell, &mut first);
            self.load(source, cell, &mut current);
            step.equations.update(&first, &current, self.attempt.stage().weight, values);
        });
    }

    fn check(&self, target: &mut Field<f64>, outcome: &mut Outcome) {
        let (step, inverse_spacing) = (self.attempt.step, self.block.inverse_spacing());
        self.for_each_cell(target, |cell, state| {
            let rate = match self.attempt.is_last() {
                true => step.rate(state, inverse_spacing),
                false => step.equations.check(state, None),
            };
            match rate {
                Some(rate) => outcome.rate = outcome.rate.max(rate),
                None => outcome.unphysical.push(self.block.in_grid(cell)),
            }
        });
    }

    fn for_each_cell(&self, target: &mut Field<f64>, mut work: impl FnMut([usize; 3], &mut [f64])) {
        let (layout, mut values) = (target.layout, vec![0.0; target.layout.shape.variables]);
        for cell in cells_in(&self.region) {
            self.load(target, cell, &mut values);
            work(cell, &mut values);
            let stored = target.values[layout.index(self.index, signed(cell))..].iter_mut();
            stored.step_by(layout.pitch).zip(&values).for_each(|(to, &value)| *to = value);
        }
    }

    fn load(&self, field: &Field<f64>, cell: [usize; 3], values: &mut [f64]) {
        let stored = field.cell(self.index, signed(cell));
        values.iter_mut().zip(stored).for_each(|(to, value)| *to = value);
    }
}

struct TermCell<'a> {
    stage: &'a BlockStage<'a>,
    cell: [usize; 3],
    values: &'a mut [f64],
}

impl Cell<f64> for TermCell<'_> {
    fn position(&self) -> [f64; 3] {
        center(&self.stage.block.grid, signed(self.stage.block.in_grid(self.cell)))
    }

    fn primitive(&self, offset: [isize; 3], index: usize) -> f64 {
        let Attempt { step, source, .. } = *self.stage.attempt;
        let neighbour = [0, 1, 2].map(|axis| self.cell[axis] as isize + offset[axis]);
        let state: Vec<_> = source.cell(self.stage.index, neighbour).collect();
        let mut primitive = vec![0.0; step.equations.record_sizes().primitive];
        step.equations.primitive(&state, &mut primitive);
        primitive[index]
    }

    fn get(&self, index: usize) -> f64 {
        self.values[index]
    }

    fn set(&mut self, index: usize, value: f64) {
        self.values[index] = value;
    }
}
