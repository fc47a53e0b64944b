//! Exact solutions, comparisons and published results.

pub mod difference;
pub mod exact;
pub mod keller_miksis;
pub mod published;
