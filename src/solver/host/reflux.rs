//! Gives the coarse cells at a level's edge the fluxes of the fine faces, in place of their own. The fused
//! operators keep no flux, so both are found again. `kernels/reflux.wgsl` is its twin.

use super::loops::{Attempt, LevelLoops};
use super::term_cell::{Source, TermCell};
use crate::mesh::Mesh;
use crate::mesh::field::Field;
use crate::mesh::level_edges::{CoarseCell, EdgeFace, LevelEdges};
use crate::mesh::ranks::{Communicator, Exchange};
use crate::solver::bodies::BODY;
use crate::solver::time_step::TimeStep;
use rayon::prelude::*;
use twofluid_kernels::{AnyTerm, Scalar};
use twofluid_physics::equations::MAX_VARIABLES;
use twofluid_physics::operators::term::Flux;

/// One thread takes this many faces or cells at a time.
const ITEMS_PER_TASK: usize = 512;

const FLUX_LEN: usize = size_of::<Flux>() / size_of::<f64>();

pub struct Reflux {
    edges: LevelEdges,
    /// For each fine face, the backend's own values and then the terms' flux.
    records: Vec<f64>,
    record_len: usize,
    /// For each coarse face, the change that its fine faces make to the coarse cell.
    gains: Vec<f64>,
}

/// The terms of the stage that have a flux.
fn diffusion<'a, S>(attempt: &'a Attempt<S>) -> Vec<&'a dyn AnyTerm> {
    let acting = attempt
        .step
        .terms
        .iter()
        .enumerate()
        .filter(|&(index, _)| attempt.passes()[0].applies_term(index));
    acting.map(|(_, term)| &**term).filter(|term| term.has_flux()).collect()
}

/// The runs of faces that the stage may change, each with the number of its first.
fn swept<'f, S>(
    attempt: &Attempt<S>,
    faces: &'f [EdgeFace],
) -> impl Iterator<Item = (usize, &'f [EdgeFace])> {
    let is_due = |face: &EdgeFace| {
        let is_steady = |block| attempt.steady.is_some_and(|blocks| blocks.is_steady(block));
        attempt.passes()[0].sweeps(face.axis)
            && !(is_steady(face.block) && face.across.is_some_and(is_steady))
    };
    let runs = faces.chunk_by(move |a, b| a.axis == b.axis && is_due(a) == is_due(b)).scan(
        0,
        |next, run| {
            *next += run.len();
            Some((*next - run.len(), run))
        },
    );
    runs.filter(move |(_, run)| is_due(&run[0]))
}

impl Reflux {
    pub fn new(mesh: &Mesh, step: &TimeStep) -> Option<Self> {
        let (edges, record_len) = (LevelEdges::new(mesh)?, step.fine_face_len());
        let gains = vec![0.0; edges.coarse_faces.len() * step.equations.shape().variables];
        Some(Self { records: vec![0.0; edges.face_count * record_len], edges, record_len, gains })
    }

    /// Corrects the stage's result, and gives the cells that this leaves unphysical. All ranks must call it.
    pub fn apply<S: Scalar>(
        &mut self,
        (loops, attempt): (&dyn LevelLoops<S>, &Attempt<S>),
        comm: &Communicator,
        target: &mut Field<S>,
    ) -> Vec<[usize; 3]> {
        let terms = diffusion(attempt);
        self.solve_fine_faces(loops, attempt, &terms);
        self.exchange(comm);
        self.solve_coarse_faces(loops, attempt, &terms);

        let tasks = self.edges.coarse.par_chunks(ITEMS_PER_TASK);
        let corrected: Vec<_> = tasks.map(|cells| self.corrected(attempt, cells, target)).collect();
        let (mut unphysical, variables) = (Vec::new(), target.layout.shape.variables);
        for (cells, states) in corrected {
            for ((CoarseCell { block, cell, .. }, is_physical), state) in
                cells.into_iter().zip(states.chunks(variables))
            {
                target.store(*block, *cell, state);
                attempt.steady.inspect(|blocks| blocks.note_change(*block));
                unphysical.extend(
                    (!is_physical).then(|| target.layout.blocks.block(*block).in_finest(*cell)),
                );
            }
        }
        unphysical
    }

    fn solve_fine_faces<S: Scalar>(
        &mut self,
        loops: &dyn LevelLoops<S>,
        attempt: &Attempt<S>,
        terms: &[&dyn AnyTerm],
    ) {
        let length = self.record_len;
        let tasks = self.edges.fine.par_chunks(ITEMS_PER_TASK);
        tasks.zip(self.records.par_chunks_mut(ITEMS_PER_TASK * length)).for_each(
            |(faces, records)| {
                for (first, run) in swept(attempt, faces) {
                    loops.fine_faces(attempt, run, &mut records[first * length..]);
                }
                for (face, record) in faces.iter().zip(records.chunks_mut(length)) {
                    if terms.is_empty() {
                        break;
                    }
                    let block = &attempt.source.layout.blocks.block(face.block);
                    let source =
                        Source { attempt, field: attempt.source, index: face.block, block };
                    let cell = TermCell::new(source, face.fine_cell(), &mut []);
                    let flux = flux(terms, &cell, source, [face.axis, face.coarse_side]);
                    record[length - FLUX_LEN..].copy_from_slice(&flux);
                }
            },
        );
    }

    fn exchange(&mut self, comm: &Communicator) {
        let length = self.record_len;
        let (own, mut rest) = self.records.split_at_mut(self.edges.fine.len() * length);
        let mut exchanges = Vec::new();
        for shared in &self.edges.neighbours {
            let outgoing = &own[shared.outgoing.start * length..shared.outgoing.end * length];
            let incoming = rest
                .split_off_mut(..shared.incoming.len() * length)
                .expect("every face has a record");
            exchanges.push(Exchange {
                neighbour: shared.rank,
                outgoing: bytemuck::cast_slice(outgoing),
                incoming: bytemuck::cast_slice_mut(incoming),
            });
        }
        comm.exchange(&mut exchanges, &mut |_| ());
    }

    fn solve_coarse_faces<S: Scalar>(
        &mut self,
        loops: &dyn LevelLoops<S>,
        attempt: &Attempt<S>,
        terms: &[&dyn AnyTerm],
    ) {
        let (layout, length) = (&attempt.source.layout, self.record_len);
        let (variables, covering) = (layout.shape.variables, length << (layout.dims() - 1));
        let fine = &self.records[self.edges.first_covering * length..];
        let tasks = (self.edges.coarse_faces.par_chunks(ITEMS_PER_TASK))
            .zip(fine.par_chunks(ITEMS_PER_TASK * covering))
            .zip(self.gains.par_chunks_mut(ITEMS_PER_TASK * variables));
        tasks.for_each(|((faces, fine), gains)| {
            gains.fill(0.0);
            for (first, run) in swept(attempt, faces) {
                loops.reflux(
                    attempt,
                    run,
                    &fine[first * covering..],
                    &mut gains[first * variables..],
                );
            }
            let Some(term) = terms.first() else { return };
            let each = faces.iter().zip(fine.chunks(covering)).zip(gains.chunks_mut(variables));
            for ((face, records), gain) in each {
                let block = &layout.blocks.block(face.block);
                let source = Source { attempt, field: attempt.source, index: face.block, block };
                let (mut cell, side) = (
                    TermCell::new(source, face.coarse_cell(), gain),
                    [face.axis, 1 - face.coarse_side],
                );
                let own = flux(terms, &cell, source, side);
                let excess = std::array::from_fn(|n| {
                    let parts = face.shares(layout.dims()).zip(records.chunks(length));
                    parts
                        .map(|(share, record)| share * (record[length - FLUX_LEN + n] - own[n]))
                        .sum()
                });
                term.add_flux_f64(
                    &mut cell,
                    &attempt.context(block, &attempt.passes()[0]),
                    side,
                    excess,
                );
            }
        });
    }

    /// The cells that change, each with whether it is then physical, and their new states.
    fn corrected<'c, S: Scalar>(
        &self,
        attempt: &Attempt<S>,
        cells: &'c [CoarseCell],
        target: &Field<S>,
    ) -> (Vec<(&'c CoarseCell, bool)>, Vec<f64>) {
        let (equations, variables) = (&attempt.step.equations, target.layout.shape.variables);
        let (mut changed, mut states) =
            (Vec::with_capacity(cells.len()), Vec::with_capacity(cells.len() * variables));
        let [mut values, mut state] = [[0.0; MAX_VARIABLES]; 2];
        let (values, state) = (&mut values[..variables], &mut state[..variables]);
        for coarse @ &CoarseCell { block, cell, ref faces } in cells {
            let bodies = attempt.tables.bodies.as_ref();
            if bodies
                .is_some_and(|bodies| bodies.masks[bodies.layout.index(block, cell)] & BODY != 0)
            {
                continue;
            }
            values.fill(0.0);
            for &first in faces.as_flattened().iter().flatten() {
                let number =
                    (first as usize - self.edges.first_covering) >> (target.layout.dims() - 1);
                let gain = &self.gains[number * variables..];
                values.iter_mut().zip(gain).for_each(|(sum, part)| *sum += part);
            }
            if values.iter().any(|&change| change != 0.0) {
                target.load(block, cell, state);
                equations.update(state, state, attempt.stage().weight, values);
                values.iter_mut().for_each(|value| *value = S::from_f64(*value).into());
                changed.push((coarse, equations.check(values, None).is_some()));
                states.extend_from_slice(values);
            }
        }
        (changed, states)
    }
}

fn flux<S: Scalar>(
    terms: &[&dyn AnyTerm],
    cell: &TermCell<S>,
    Source { attempt, block, .. }: Source<S>,
    face: [usize; 2],
) -> Flux {
    let context = attempt.context(block, &attempt.passes()[0]);
    let fluxes = terms.iter().map(|term| term.flux_f64(cell, &context, face));
    fluxes.fold(Flux::default(), |sum, own| std::array::from_fn(|n| sum[n] + own[n]))
}
