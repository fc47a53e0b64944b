//! Gathers a result for each segment of a row on the root rank, in an order that does not depend on the ranks.

use super::batches::rows_in_order;
use super::columns::Columns;
use super::commands::{Command, RowWork};
use super::state::Simulation;
use crate::case::Case;
use crate::error::Result;
use crate::mesh::block::{Block, Row};
use crate::solver::setup::Setup;

/// A rank sends its rows' results once it has this many numbers. The root holds one such message
/// from each rank.
const MESSAGE_VALUES: usize = 1 << 17;

fn row_result(
    work: RowWork,
    case: &Case,
    setup: &Setup,
    row @ Row { coarsening, first, length }: Row,
    states: Vec<f64>,
) -> Vec<f64> {
    let (equations, grid) = (&*setup.step.equations, case.grid.coarsened(coarsening));
    let cells = states.chunks(equations.shape().variables);
    match work {
        RowWork::States => states,
        RowWork::Fields => Columns::new(case, setup.precision).of_row(row, cells, equations),
        RowWork::Totals => {
            // The one row of a 1D grid may be split, and its sum must not depend on where. Only
            // there can the volume change along a row.
            let (variables, end) = (equations.shape().variables, first[0] + length);
            let [_, j, k] = row.in_finest();
            let solid = case.bodies.as_ref().map_or(&[][..], |bodies| bodies.cells().row(j, k));
            let starts = [0].into_iter().chain(solid.iter().map(|span| span.end >> coarsening));
            let fluid = starts
                .zip(solid.iter().map(|span| span.start >> coarsening).chain([end]))
                .map(|(from, to)| from.max(first[0])..to.min(end));
            let together = if grid.dims == 1 { 1 } else { length };
            let runs = fluid.flat_map(|span| {
                span.clone().step_by(together).map(move |i| i..span.end.min(i + together))
            });
            let (mut values, [y, z]) =
                (Vec::new(), [1, 2].map(|axis| grid.center(axis, first[axis])));
            for std::ops::Range { start: i, end } in runs {
                let run = &states[(i - first[0]) * variables..(end - first[0]) * variables];
                let center = |n: usize| [grid.center(0, i + n), y, z];
                values.extend(
                    equations.totals(run, &center, grid.volume([i, first[1], first[2]])).values(),
                );
            }
            values
        }
        RowWork::Rates => {
            let rate = |state| setup.step.rate(state, Block::whole(&grid).inverse_spacing());
            cells.map(|state| rate(state).unwrap_or(f64::MAX)).collect()
        }
    }
}

impl Simulation {
    /// Gives the root's `take` each row and its result, in the order of [`crate::mesh::Mesh::rows`].
    pub(super) fn each_row(
        &mut self,
        work: RowWork,
        mut take: impl FnMut(Row, &[f64]),
    ) -> Result<()> {
        self.broadcast(Command::Rows(work));
        let (case, setup) = (&self.case, &self.setup);
        let Setup { comm, mesh, .. } = setup;
        let cells = &*comm.agree(self.engine.cells())?;
        let compute = |row: Row| {
            let mut states = vec![0.0; row.length * setup.step.equations.shape().variables];
            cells.read(row.in_finest(), &mut states);
            Ok(row_result(work, case, setup, row, states))
        };
        if !comm.is_root() {
            // Each result follows its length.
            let mut message = Vec::new();
            rows_in_order(&self.threads, mesh, compute, |_, row| {
                if message.len() >= MESSAGE_VALUES {
                    comm.send_to_root(&std::mem::take(&mut message));
                }
                message.push(row.len() as f64);
                message.extend(row);
            })?;
            comm.send_to_root(&message);
            return Ok(());
        }

        // Each rank's latest message, and how much of it has been taken.
        let (mut messages, mut rows) = (vec![(Vec::new(), 0); comm.size], mesh.rows());
        let mut take_up_to = |own: &[f64]| {
            for place in rows.by_ref() {
                let rank = mesh.owner(place.in_finest());
                if rank == comm.rank {
                    return take(place, own);
                }
                let (message, taken) = &mut messages[rank];
                if *taken == message.len() {
                    (*message, *taken) = (comm.receive(rank), 0);
                }
                let row = &message[*taken + 1..][..message[*taken] as usize];
                take(place, row);
                *taken += 1 + row.len();
            }
        };
        rows_in_order(&self.threads, mesh, compute, |_, row| take_up_to(&row))?;
        take_up_to(&[]);
        Ok(())
    }
}
