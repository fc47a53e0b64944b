//! Reconstruction of face states from cell averages.

pub mod hancock;
pub(crate) mod interface;
pub mod limiter;
pub mod mixture;
pub(crate) mod thinc;
pub mod weno;
