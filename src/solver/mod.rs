//! The backends, and the choice among them.

mod awake;
pub mod block;
pub mod cpu;
pub mod engine;
pub mod equations;
pub mod field;
pub mod gpu;
mod halos;
mod host;
mod machine;
mod reference;
pub mod self_test;
pub mod setup;
mod split;
mod stepper;
#[cfg(test)]
pub mod tests;
