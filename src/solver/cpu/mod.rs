//! The tuned CPU backend: the kernels' SIMD loops over cache-sized tiles, on many threads.

mod fluids;
mod hyperbolic;
mod kernels;
mod levels;
mod operators;
mod row;
mod scratch;
mod tile;

pub use scratch::scratch_len;

use super::host::{Attempt, Loops, Outcome};
use super::time_step::TimeStep;
use crate::mesh::block::Region;
use crate::mesh::field::Field;
use crate::mesh::layout::Layout;
use kernels::Kernels;
use rayon::prelude::*;
use scratch::{Scratch, TILE_DEPTH};
use std::ops::Range;
use std::sync::{Mutex, PoisonError};
use tile::Tile;
use twofluid_kernels::{
    ALL_FLUIDS, FlushSubnormals, InstructionSet, MAX_LANES, RowKernels, Scalar, TILE_WIDTH,
};
use twofluid_physics::operators::term::Placement;

/// A tile computes the faces of one extra row, so shorter tiles waste more than they balance.
const MIN_TILE_LENGTH: usize = 12;

/// Several tiles for each thread even out the cost of shocks and the delays of the scheduler.
const TILES_PER_THREAD: usize = 4;

pub struct CpuLoops<S> {
    kernels: Kernels<S>,
    /// One for each thread.
    scratches: Vec<Mutex<Scratch<S>>>,
}

impl<S: Scalar> CpuLoops<S> {
    pub fn new(
        model: Box<dyn RowKernels<S>>,
        set: InstructionSet,
        step: &TimeStep,
        layout: &Layout,
        threads: usize,
        skips_idle_work: bool,
    ) -> Self {
        let terms = (step.terms.iter())
            .map(|term| (S::term_kernels(set, &**term), term.description()))
            .collect();
        let (reach, sizes) = (step.equations.reach(), step.equations.record_sizes());
        let scratches = (0..threads).map(|_| Mutex::new(Scratch::new(layout, step))).collect();
        let single_fluid = step
            .equations
            .single_fluid()
            .map(|scheme| S::single_fluid_kernels(set, scheme, layout.shape));
        let refinement = S::refinement_kernels(set, &*step.equations);
        let pressure_at = layout.shape.components + step.equations.stored_fluids();
        let skips_fluids = skips_idle_work
            && step.equations.is_multimaterial()
            && step.terms.iter().all(|term| term.description().placement == Placement::Source);
        let kernels = Kernels {
            model,
            single_fluid,
            refinement,
            skips_fluids,
            reach,
            sizes,
            pressure_at,
            terms,
        };
        Self { kernels, scratches }
    }

    /// This thread's.
    fn scratch(&self) -> &Mutex<Scratch<S>> {
        &self.scratches[rayon::current_thread_index().unwrap_or(0) % self.scratches.len()]
    }
}

/// A field's values, for threads that each write cells of their own.
struct SharedTarget<S>(*mut S);

// SAFETY: tiles do not overlap.
unsafe impl<S> Sync for SharedTarget<S> {}

impl<S: Scalar> Loops<S> for CpuLoops<S> {
    fn run(&self, attempt: &Attempt<S>, region: &Region, target: &mut Field<S>) -> Outcome {
        assert!(target.layout == attempt.source.layout && target.layout == attempt.start.layout);
        let (layout, threads) = (&attempt.source.layout, self.scratches.len());
        let wanted = if threads > 1 { TILES_PER_THREAD * threads } else { 1 };
        let width = TILE_WIDTH - (2 * attempt.passes()[0].margin[0]).next_multiple_of(MAX_LANES);
        let mut work = Vec::new();
        for (index, block) in layout.blocks.iter().enumerate() {
            let is_steady = attempt.steady.is_some_and(|blocks| blocks.is_steady(index));
            let Some(region) = block.clip(region).filter(|_| !is_steady) else { continue };
            let tiles =
                tiles(&region, layout.dims(), width, wanted.div_ceil(layout.blocks.count()));
            work.extend(tiles.into_iter().map(|tile| (index, block, tile)));
        }
        let set_layout = &self.kernels.skips_fluids.then(|| layout.scalar());
        target.sets.resize(set_layout.as_ref().map_or(0, Layout::len), ALL_FLUIDS);
        let sets = &SharedTarget(target.sets.as_mut_ptr());
        let target = &SharedTarget(target.values.as_mut_ptr());
        let outcomes = work.par_iter().with_max_len(1).map(move |(index, block, region)| {
            let scratch = &mut self.scratch().lock().unwrap_or_else(PoisonError::into_inner);
            let _flush = FlushSubnormals::enable();
            let tile = Tile {
                kernels: &self.kernels,
                attempt,
                block_index: *index,
                block,
                region,
                target: target.0,
                target_sets: set_layout.as_ref().map(|layout| (layout, sets.0)),
            };
            // SAFETY: the layouts are equal, and no two tiles share a cell.
            unsafe { tile.run(scratch) }
        });
        outcomes.reduce(Outcome::default, Outcome::merged)
    }
}

/// Cuts a region into `wanted` tiles, or more if it must. A cell's result does not depend on how.
fn tiles(region: &Region, dims: usize, width: usize, wanted: usize) -> Vec<Region> {
    let mut counts = [region[0].len().div_ceil(width), 1, 1];
    if dims == 3 {
        counts[1] = region[1].len().div_ceil(TILE_DEPTH);
    }
    if dims > 1 {
        let most = region[dims - 1].len().div_ceil(MIN_TILE_LENGTH);
        counts[dims - 1] = wanted.div_ceil(counts[0] * counts[1]).min(most);
    }
    let mut tiles = Vec::new();
    for zs in cut(&region[2], counts[2], 1) {
        for ys in cut(&region[1], counts[1], 1) {
            tiles.extend(
                cut(&region[0], counts[0], MAX_LANES).map(|xs| [xs, ys.clone(), zs.clone()]),
            );
        }
    }
    tiles
}

/// `count` nearly equal pieces, each but the last a multiple of `unit` long.
fn cut(range: &Range<usize>, count: usize, unit: usize) -> impl Iterator<Item = Range<usize>> {
    let units = range.len().div_ceil(unit);
    let edge = move |piece: usize| (range.start + units * piece / count * unit).min(range.end);
    (0..count).map(move |piece| edge(piece)..edge(piece + 1)).filter(|piece| !piece.is_empty())
}
