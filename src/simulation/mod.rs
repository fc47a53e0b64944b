//! A case under way: the one entry to the backends, for the library's users and the commands.

mod advance;
mod batches;
mod cell_warnings;
mod checkpoint;
mod columns;
mod commands;
mod describe;
mod diagnosis;
mod extremes;
mod forces;
mod near_field;
mod observe;
mod rows;
mod serve;
mod state;
mod survey;
mod warnings;

pub(crate) use checkpoint::Checkpoint;
pub(crate) use columns::Columns;
pub(crate) use diagnosis::RUNAWAY;
pub(crate) use extremes::Extremes;
pub use state::Simulation;
pub(crate) use survey::{Survey, paint, prepare};
pub(crate) use warnings::{MANY_FALLBACKS, initial_warnings, origin_warning};
