//! Work on a block row by row: in parallel, with little memory, and with results in a fixed order.

use crate::error::Result;
use crate::mesh::block::Block;
use rayon::prelude::*;

/// About how many cells are in hand at a time.
const BATCH_CELLS: usize = 1 << 15;

/// Calls `compute` with each row's first cell on many threads, and gives `take` the results in order.
pub fn rows_in_order<T: Send>(
    threads: &rayon::ThreadPool,
    block: &Block,
    compute: impl Fn([usize; 3]) -> Result<T> + Sync,
    mut take: impl FnMut([usize; 3], T),
) -> Result<()> {
    let [width, depth, height] = block.cells;
    let first_cell = |row: usize| block.in_grid([0, row % depth, row / depth]);
    let batch = (BATCH_CELLS / width).max(threads.current_num_threads());
    for first in (0..depth * height).step_by(batch) {
        let rows = first..(first + batch).min(depth * height);
        let results: Vec<_> = threads
            .install(|| rows.clone().into_par_iter().map(|row| compute(first_cell(row))).collect());
        for (row, result) in rows.zip(results) {
            take(first_cell(row), result?);
        }
    }
    Ok(())
}
