//! The terms, the bodies, the update and the check, for one row of a tile.

use super::row::RowPass;
use crate::mesh::block::shifted;
use crate::mesh::field::same_bits;
use twofluid_kernels::{Check, InputReader, Known, Row, SCRATCH_PITCH, Scalar, TermRow, Update};
use twofluid_physics::operators::sources;
use twofluid_physics::operators::term::{Context, Placement};

/// So many cells' masks are tested together.
const MASK_CHUNK: usize = 64;

pub unsafe fn term<S: Scalar>(row: &mut RowPass<S>, index: usize) {
    let ((kernels, term), layout) = (&row.kernels.terms[index], &row.attempt.source.layout);
    let (attempt, block) = (row.attempt, row.block);
    if term.name == sources::NAME
        && !attempt.tables.inputs[row.block.coarsening]
            .has_source_in_row(row.block.ghost_in_grid(row.at))
    {
        return;
    }
    let inputs = |input, first, lanes: &mut [S]| {
        let values = attempt.inputs(block, input, first, lanes.len());
        lanes.iter_mut().zip(values).for_each(|(lane, value)| *lane = S::from_f64(value));
    };
    let (at, reach) = (row.at, row.pass.reach_of(term, layout.dims()));
    let around = |axis: usize| at[axis] - reach[axis] as isize..=at[axis] + reach[axis] as isize;
    let rows = around(2).flat_map(|k| around(1).map(move |j| [at[0], j, k]));
    let neighbours: Vec<_> = rows.map(|other| unsafe { row.primitives(other) }).collect();
    let cells = TermRow { reach, ..term_row(row, &neighbours, &inputs) };
    unsafe { kernels.apply(&cells, &row.attempt.context(row.block, row.pass)) };
}

pub unsafe fn bodies<S: Scalar>(row: &mut RowPass<S>) {
    let Some(masks) = row.body_masks() else { return };
    let (layout, held) = (&row.attempt.source.layout, row.attempt.held_bits(row.pass_index));
    for (first, chunk) in (0..).step_by(MASK_CHUNK).zip(masks.chunks(MASK_CHUNK)) {
        if chunk.iter().fold(0, |all, mask| all | mask) & held == 0 {
            continue;
        }
        for variable in 0..layout.shape.variables {
            let changes = unsafe {
                std::slice::from_raw_parts_mut(
                    row.values.add(variable * SCRATCH_PITCH + first),
                    chunk.len(),
                )
            };
            for (change, mask) in changes.iter_mut().zip(chunk) {
                *change = if mask & held == 0 { *change } else { S::zeroed() };
            }
        }
    }
}

/// Unless a term needs the new states, the update is left to [`check`], which does both in one loop.
pub unsafe fn update<S: Scalar>(row: &mut RowPass<S>) {
    if !is_fused(row) {
        unsafe { row.kernels.model.update(&update_of(row), &mut Vec::new()) };
    }
}

/// The last operator, so it also stores the new states. The tile that owns the cells of a margin
/// checks those.
pub unsafe fn check<S: Scalar>(row: &mut RowPass<S>) {
    let (layout, mut unphysical) = (&row.attempt.source.layout, Vec::new());
    let inverse_spacing =
        row.attempt.ends_step(row.pass_index).then(|| row.block.limiting_inverse_spacing());
    let limits_terms = inverse_spacing.is_some() && !row.kernels.terms.is_empty();
    let rates = limits_terms.then_some(row.rows.for_terms[1]);
    let mut rows = Update {
        check: Some(Check { cells: row.own_span(row.at), inverse_spacing, rates }),
        ..update_of(row)
    };
    if is_fused(row) {
        rows.target = row.target.map(|target| (target, layout.pitch));
    } else {
        rows.states = None;
    }
    let (mut rate, fluids) = unsafe { row.kernels.model.update(&rows, &mut unphysical) };
    if row.kernels.skips_fluids {
        row.fluids = fluids;
    }
    if let Some(target) = row.target.filter(|_| !is_fused(row)) {
        for variable in 0..layout.shape.variables {
            unsafe {
                let from = row.values.add(variable * SCRATCH_PITCH);
                target.add(variable * layout.pitch).copy_from_nonoverlapping(from, row.count());
            }
        }
    }
    if limits_terms {
        rate = rate.max(unsafe { term_rate(row) });
    }
    row.outcome.rate = row.outcome.rate.max(rate);
    let in_finest = |offset: usize| row.block.in_finest(shifted(row.at, 0, offset as isize));
    row.outcome.unphysical.extend(unphysical.into_iter().map(in_finest));
}

/// Before the update.
pub unsafe fn has_no_changes<S: Scalar>(row: &RowPass<S>) -> bool {
    let mut changes = unsafe { variables(row, (row.values, SCRATCH_PITCH)) };
    changes.all(|own| own.iter().fold(true, |all, &change| all & (change == S::zeroed())))
}

/// After the check.
pub unsafe fn has_kept_its_bits<S: Scalar>(row: &RowPass<S>) -> bool {
    let (Some(target), source @ (_, pitch)) = (row.target, row.source(row.at)) else {
        return false;
    };
    unsafe { variables(row, source).zip(variables(row, (target, pitch))) }
        .all(|(old, new)| same_bits(old, new))
}

unsafe fn variables<'r, S: Scalar>(
    row: &'r RowPass<S>,
    (first, pitch): (Row<S>, usize),
) -> impl Iterator<Item = &'r [S]> {
    (0..row.attempt.source.layout.shape.variables)
        .map(move |n| unsafe { std::slice::from_raw_parts(first.add(n * pitch), row.count()) })
}

fn is_fused<S: Scalar>(row: &RowPass<S>) -> bool {
    row.kernels.terms.iter().all(|(_, term)| term.placement == Placement::Source)
}

fn update_of<S: Scalar>(row: &RowPass<S>) -> Update<S> {
    let start = (row.row_of(row.attempt.start, row.at), row.attempt.start.layout.pitch);
    let (weight, sets) = (row.attempt.stage().weight, row.source_sets(row.at));
    // With a weight of one, the start has no part in the result.
    let start_sets = if weight == 1.0 { sets } else { row.sets_of(row.attempt.start, row.at) };
    Update {
        values: row.values,
        count: row.count(),
        fluids: row.fluids,
        sets: [start_sets, sets],
        new_sets: row.new_sets,
        states: Some([start, row.source(row.at)]),
        weight,
        target: None,
        check: None,
    }
}

/// The highest rate that any term finds in the row's new states.
unsafe fn term_rate<S: Scalar>(row: &RowPass<S>) -> f64 {
    let [primitives, rates] = row.rows.for_terms;
    let (own, inverse_spacing) = ([primitives], row.block.limiting_inverse_spacing());
    let context = Context { inverse_spacing, ..row.attempt.context(row.block, row.pass) };
    let cells = TermRow { values: rates, value_count: 1, ..term_row(row, &own, &|_, _, _| ()) };
    unsafe {
        row.kernels.model.primitives(
            (row.values, SCRATCH_PITCH),
            primitives,
            Known::nothing(cells.count),
        )
    };
    let rates = row
        .kernels
        .terms
        .iter()
        .map(|(kernels, _)| unsafe { kernels.highest_rate(&cells, &context) });
    rates.fold(0.0, f64::max)
}

fn term_row<'r, S: Scalar>(
    row: &RowPass<S>,
    neighbours: &'r [Row<S>],
    inputs: InputReader<'r, S>,
) -> TermRow<'r, S> {
    TermRow {
        count: row.count(),
        neighbours,
        reach: [0; 3],
        primitive_count: row.kernels.sizes.primitive,
        values: row.values,
        value_count: row.attempt.source.layout.shape.variables,
        first_cell: row.block.ghost_in_grid(row.at),
        lower: row.block.grid.lower,
        spacing: row.block.spacing(),
        inputs,
    }
}
