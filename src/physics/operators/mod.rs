//! A time step as data: its stages, and the operators that each stage applies.

pub mod diffusion;
pub mod gravity;
mod gravity_source;
pub mod medium;
pub mod shock_heating;
pub mod sources;
pub mod stage;
pub mod surface_tension;
pub mod term;
