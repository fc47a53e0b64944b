//! Work on a rank's cells row by row: in parallel, with little memory, and with results in a fixed order.

use crate::error::Result;
use crate::mesh::Mesh;
use crate::mesh::block::{Row, SEGMENT_CELLS};
use rayon::prelude::*;

/// About how many cells are in hand at a time.
const BATCH_CELLS: usize = 1 << 14;

/// Calls `compute` with each of [`Mesh::own_rows`] on many threads, and gives `take` the results in order.
pub fn rows_in_order<T: Send>(
    threads: &rayon::ThreadPool,
    mesh: &Mesh,
    compute: impl Fn(Row) -> Result<T> + Sync,
    mut take: impl FnMut(Row, T),
) -> Result<()> {
    let mut rows = mesh.own_rows().peekable();
    while rows.peek().is_some() {
        let length =
            mesh.refined.as_ref().map_or(mesh.subdomain().cells[0].min(SEGMENT_CELLS), |refined| {
                refined.tree.tiling.size[0]
            });
        let batch: Vec<_> =
            rows.by_ref().take((BATCH_CELLS / length).max(threads.current_num_threads())).collect();
        let results: Vec<_> =
            threads.install(|| batch.par_iter().map(|&row| compute(row)).collect());
        for (row, result) in batch.into_iter().zip(results) {
            take(row, result?);
        }
    }
    Ok(())
}
