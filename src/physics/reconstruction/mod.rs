//! Reconstruction of face states from cell averages.

mod interface;
pub mod limiter;
pub mod mixture;
mod thinc;
mod weno;
