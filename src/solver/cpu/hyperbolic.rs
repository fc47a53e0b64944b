//! The hyperbolic operator for one row of a tile.
//!
//! Along x a row holds its own neighbours. Along y and z the upper face of one row serves again as
//! the lower face of the next. A sweep that has no such face yet begins two rows early, with a
//! reconstruction and then a face.

use super::row::RowPass;
use crate::mesh::block::shifted;
use twofluid_kernels::{Advance, MAX_LANES, Scalar, Span};

const MODEL: usize = 0;
const SINGLE_FLUID: usize = 1;

pub unsafe fn hyperbolic<S: Scalar>(row: &mut RowPass<S>) {
    for axis in (0..3).filter(|&axis| row.pass.sweeps(axis)) {
        let number = if axis < 2 { axis } else { 2 + (row.at[1] - row.cells[1].start) as usize };
        let is_first = axis > 0 && row.at[axis] == row.cells[axis].start;
        let mut rows = unsafe { rows_along(row, axis, 0) };
        let mut spans = std::mem::take(&mut row.rows.spans);
        spans.clear();
        match row.kernels.single_fluid.as_ref().filter(|_| rows.radial.is_none()) {
            Some(kernels) => {
                for back in [2, 1].into_iter().filter(|_| is_first) {
                    let early = unsafe { rows_along(row, axis, back) };
                    let carried = row.rows.carried[SINGLE_FLUID].next(number);
                    unsafe { kernels.advance(&Advance { carried, ..early }, &mut spans) };
                }
                rows.left_over = Some(row.rows.left_over);
                let carried = row.rows.carried[SINGLE_FLUID].next(number);
                unsafe { kernels.advance(&Advance { carried, ..rows }, &mut spans) };
                (rows.adds, rows.upcoming) = (true, [None; 2]);
                if !spans.is_empty() && row.attempt.tables.bodies.is_some() {
                    unsafe { leave_out_bodies(row, axis, &mut spans) };
                }
            }
            None => spans.push(rows.cells),
        }

        rows.carried = row.rows.carried[MODEL].next(number);
        let mut carried_spans = std::mem::take(&mut row.rows.carried_spans[number]);
        if is_first {
            carried_spans.clear();
        }
        for &span in &spans {
            for cells in without(span, &carried_spans).filter(|_| axis > 0) {
                let [these, next] = rows.carried;
                for (back, carried) in [(2, [these, next]), (1, [next, these])] {
                    let early = unsafe { rows_along(row, axis, back) };
                    unsafe { advance(row, &Advance { cells, carried, ..early }) };
                }
            }
            unsafe { advance(row, &Advance { cells: span, ..rows }) };
        }
        (row.rows.spans, row.rows.carried_spans[number]) = (carried_spans, spans);
    }
}

/// Keeps the left-over cells that no body holds. Inside a body, the ghosts meet cells in any state, which would
/// take the full Riemann solver for nothing.
unsafe fn leave_out_bodies<S: Scalar>(row: &RowPass<S>, axis: usize, spans: &mut Vec<Span>) {
    let Some(masks) = row.body_masks() else { return };
    let (flags, held) = (
        unsafe { std::slice::from_raw_parts(row.rows.left_over, masks.len()) },
        row.attempt.held_bits(row.pass_index),
    );
    let is_due = |&i: &isize| masks[i as usize] & held == 0 && flags[i as usize].into().is_nan();
    spans.retain_mut(|span| {
        let mut cells = span[0]..span[1];
        let Some(first) = cells.find(is_due) else { return false };
        let end = cells.rfind(is_due).unwrap_or(first) + 1;
        // Across the row a span must stay whole vectors.
        let unit = if axis == 0 { 1 } else { MAX_LANES as isize };
        let [skipped, kept] = [(first - span[0]) / unit, (end - span[0] + unit - 1) / unit];
        *span = [span[0] + skipped * unit, span[1].min(span[0] + kept * unit)];
        true
    });
}

unsafe fn advance<S: Scalar>(row: &mut RowPass<S>, rows: &Advance<S>) {
    let [first_order, fallback_flux] = unsafe { row.kernels.model.advance(rows) };
    row.outcome.first_order += first_order;
    row.outcome.fallback_flux += fallback_flux;
}

/// The parts of `span` that lie in none of `others`, which are in order.
fn without([start, end]: Span, others: &[Span]) -> impl Iterator<Item = Span> {
    let starts = std::iter::once(start).chain(others.iter().map(|other| other[1]));
    let ends = others.iter().map(|other| other[0]).chain([end]);
    starts
        .zip(ends)
        .map(move |(from, to)| [from.max(start), to.min(end)])
        .filter(|[from, to]| from < to)
}

/// The move from the whole row that lies `back` rows before this one, but for its carried rows.
unsafe fn rows_along<'a, S: Scalar>(
    row: &mut RowPass<'a, S>,
    axis: usize,
    back: isize,
) -> Advance<'a, S> {
    let (attempt, at) = (row.attempt, shifted(row.at, axis, -back));
    let (layout, reach) = (&attempt.source.layout, row.kernels.reach as isize);
    let mut stencil = [std::ptr::null_mut(); 5];
    let own = unsafe { row.primitives(at) };
    for offset in 1 - reach..2 + reach {
        stencil[(1 + offset) as usize] = match axis {
            0 => own.wrapping_offset(offset),
            _ => unsafe { row.primitives(shifted(at, axis, offset)) },
        };
    }
    let mut upcoming = [None; 2];
    if back == 0 && (0..axis).all(|earlier| !row.pass.sweeps(earlier)) {
        let needs_start = attempt.stage().weight != 1.0;
        upcoming = [needs_start.then(|| row.row_of(attempt.start, at)), row.target];
    }
    if back == 0 && row.pass_index == 0 && row.pass.axes >> axis == 1 {
        let newest = shifted(at, axis, if axis == 0 { 0 } else { reach + 1 });
        upcoming[0] = Some(row.row_of(attempt.source, shifted(newest, 1, 1)));
    }
    Advance {
        axis,
        stencil,
        marks: attempt
            .marks
            .map(|marks| [0, 1, 2].map(|by| row.row_of(marks, shifted(at, axis, by)))),
        carried: [std::ptr::null_mut(); 2],
        cells: [0, row.count() as isize],
        has_faces: back < 2,
        // A cell counts its own reconstruction and its lower face.
        counted: match axis {
            0 => row.own_span(at).map(|end| end - 1),
            _ => row.own_span(shifted(at, axis, 1)),
        },
        change: (back == 0).then_some(row.values),
        fluids: row.fluids,
        adds: (0..axis).any(|earlier| row.pass.sweeps(earlier)),
        left_over: None,
        fractions: None,
        dt_over_dx: row.axes[axis].dt_over_dx,
        stage_index: attempt.stage_index,
        index: row.block.origin[axis] as isize + at[axis],
        radial: row.axes[axis].radial,
        gravity: row.axes[axis].gravity.as_ref(),
        upcoming,
        pitch: layout.pitch,
    }
}
