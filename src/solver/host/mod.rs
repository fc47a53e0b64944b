//! What the two backends that run on the host share.

mod active_region;
mod loops;
mod stages;

pub use loops::{Attempt, Loops, Outcome};
pub use stages::HostStages;
