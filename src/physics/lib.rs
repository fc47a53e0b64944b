//! Pointwise physics. Nothing here knows a mesh, a buffer or a file.
//!
//! `shaders/physics` holds the WGSL twin of each file that the GPU needs, under the same path.

pub mod catalog;
pub mod eos;
pub mod equations;
pub mod far_field;
pub mod fluid;
pub mod geometry;
mod kinetic_exchange;
pub mod line;
mod massless;
pub mod model;
pub mod models;
pub mod operators;
pub mod point;
pub mod random;
pub mod real;
pub mod reconstruction;
pub mod record;
pub mod refinement;
pub mod riemann;
pub mod shader;
pub mod single_fluid;
pub mod sweep;
#[cfg(test)]
mod tests;
pub mod totals;
mod unroll;
pub mod variables;
