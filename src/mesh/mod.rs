//! The grid as blocks with ghost cells, spread over ranks. Nothing here knows a backend.

pub mod block;
pub mod blocks;
pub mod boundary;
mod decomposition;
pub mod exterior;
pub mod field;
pub mod ghosts;
pub mod layout;
pub mod level_edges;
pub mod partition;
pub mod ranks;
pub mod steady;
pub mod strips;
#[cfg(test)]
mod tests;

pub use decomposition::{BlockId, InitialState, Levels, Mesh, Refined};
