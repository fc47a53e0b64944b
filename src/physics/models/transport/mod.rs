//! The five-equation transport model, as Shyue has it (Shock Waves 15, 2006, eq. 25).
//!
//! ```text
//!   ∂t(αₖρₖ) + ∇·(αₖρₖ u)     = 0
//!   ∂t(ρu)   + ∇·(ρ u⊗u) + ∇p = 0
//!   ∂t(ρE)   + ∇·((ρE + p) u) = 0     except in a pure Tait liquid
//!   ∂tα      + u·∇α           = 0
//! ```
//!
//! α is only advected, so both fluids in a cell are compressed alike. That suits interfaces between
//! pure fluids, but not true mixtures. Both methods use the same HLLC flux.

mod common;
mod muscl;
mod wave_propagation;

pub use common::Transport;
pub use muscl::Muscl;
pub use wave_propagation::WavePropagation;
