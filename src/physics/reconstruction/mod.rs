//! Reconstruction of face states from cell averages.

pub mod limiter;
pub mod mixture;
mod thinc;
mod weno;
