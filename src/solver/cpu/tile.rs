//! A stage over one tile, row by row, so that all intermediate values stay in cache. In a split
//! stage each pass runs ahead of the next by its margin, and hands it rows through a ring buffer.

use super::hyperbolic::hyperbolic;
use super::kernels::Kernels;
use super::operators::{bodies, check, has_kept_its_bits, has_no_changes, term, update};
use super::row::{Axis, RowPass, SHORT_ROW};
use super::scratch::{PassRows, Scratch};
use crate::mesh::block::{Block, Region};
use crate::mesh::layout::Layout;
use crate::solver::host::{Attempt, Outcome};
use twofluid_kernels::{Scalar, SetRow};
use twofluid_physics::operators::stage::Operator;

pub struct Tile<'a, S> {
    pub kernels: &'a Kernels<S>,
    pub attempt: &'a Attempt<'a, S>,
    pub block_index: usize,
    pub block: &'a Block,
    /// From the block's origin. With a pass's margin it is at most `TILE_WIDTH` wide. In 3D it is
    /// at most `TILE_DEPTH` deep.
    pub region: &'a Region,
    /// The values of the field that receives the results.
    pub target: *mut S,
    /// Its sets of fluids and their layout, if the kernels heed those.
    pub target_sets: Option<(&'a Layout, SetRow)>,
}

impl<S: Scalar> Tile<'_, S> {
    /// # Safety
    /// `target` must point at the values of a field laid out like the source, whose cells in this
    /// tile no other thread touches.
    pub unsafe fn run(&self, scratch: &mut Scratch<S>) -> Outcome {
        let (
            &Self { kernels, attempt, block_index, block, region, target, target_sets },
            mut outcome,
        ) = (self, Outcome::default());
        let (passes, axes) =
            (attempt.passes(), [0, 1, 2].map(|axis| Axis::new(attempt, block, axis)));
        let all_rows =
            &mut scratch.lists[2 * attempt.stage_index + usize::from(attempt.is_odd_step)];
        all_rows.iter_mut().for_each(PassRows::forget);
        let range = |axis: usize| {
            region[axis].start as isize - 2 * passes[0].margin[axis] as isize
                ..region[axis].end as isize
        };
        let mut is_unchanged = passes.len() == 1
            && attempt.steady.is_some_and(|blocks| !blocks.has_changed(block_index));
        for (j, k) in range(2).flat_map(|k| range(1).map(move |j| (j, k))) {
            for (pass_index, pass) in passes.iter().enumerate() {
                let cells = pass.cells(region);
                let at = [cells[0].start, j + pass.margin[1] as isize, k + pass.margin[2] as isize];
                if at[1] < cells[1].start || at[2] < cells[2].start {
                    continue;
                }
                let (rows, later) =
                    all_rows[pass_index..].split_first_mut().expect("each pass has rows");
                let values = later.first().map_or(rows.values, |next| next.states[next.slot(at)]);
                let new_sets = target_sets.map(|(layout, sets)| match later.first() {
                    Some(next) => next.state_sets[next.slot(at)],
                    None => sets.wrapping_add(layout.index(block_index, at)),
                });
                let layout = &attempt.source.layout;
                let mut row = RowPass {
                    kernels,
                    attempt,
                    block_index,
                    block,
                    axes: &axes,
                    region,
                    pass_index,
                    pass,
                    cells,
                    at,
                    rows,
                    values: values.row,
                    fluids: values.fluids,
                    set_layout: target_sets.map(|(layout, _)| layout),
                    new_sets,
                    target: later
                        .is_empty()
                        .then(|| target.wrapping_add(layout.index(block_index, at))),
                    outcome: &mut outcome,
                };
                if pass_index == 0 && row.count() <= SHORT_ROW && attempt.stage().weight != 1.0 {
                    row.prefetch(attempt.start, at, row.count());
                }
                if kernels.skips_fluids {
                    unsafe { row.add_fluids_in_reach() };
                }
                for &operator in &attempt.step.operators {
                    // SAFETY: here and in the functions called, scratch rows are as wide as any
                    // tile, and blocks have margins of two vectors.
                    unsafe {
                        match operator {
                            Operator::Hyperbolic => hyperbolic(&mut row),
                            Operator::Term(index) if pass.applies_term(index) => {
                                term(&mut row, index)
                            }
                            Operator::Term(_) => {}
                            Operator::Bodies => bodies(&mut row),
                            Operator::Update => {
                                is_unchanged = is_unchanged && has_no_changes(&row);
                                update(&mut row);
                            }
                            Operator::Check => check(&mut row),
                        }
                    }
                }
                is_unchanged = is_unchanged && unsafe { has_kept_its_bits(&row) };
                let fluids = row.fluids;
                match later.first_mut() {
                    Some(next) => {
                        let slot = next.slot(at);
                        next.states[slot].fluids = fluids;
                    }
                    None => rows.values.fluids = fluids,
                }
            }
        }
        if let Some(blocks) = attempt.steady {
            let is_plain =
                outcome.first_order + outcome.fallback_flux == 0 && outcome.unphysical.is_empty();
            match is_unchanged && is_plain {
                true => blocks.note_rate(block_index, outcome.rate),
                false => blocks.note_change(block_index),
            }
        }
        outcome
    }
}
