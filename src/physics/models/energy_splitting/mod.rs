//! Lei and Li's energy-splitting model for two ideal gases (their eq. 39).
//!
//! ```text
//!   ∂t(αₖρₖ)   + ∇·(αₖρₖ u)                = 0
//!   ∂t(αₖρₖu)  + ∇·(αₖρₖ u⊗u) + αₖ ∇p      = ±∂tQ
//!   ∂t(αₖρₖEₖ) + ∇·(αₖρₖEₖ u) + αₖ ∇·(pu)  = ±(u·∂tQ − ω p ∇·u)
//! ```
//!
//! A step advances each fluid with Q = 0. Velocity relaxation then transfers the momentum Q between
//! them, with its kinetic energy. ω is the rate at which expansion changes α (eq. 27). The paper
//! stores the totals and fluid 1. Storing both fluids is the same system, and f32 never has to
//! subtract to find fluid 2.
//!
//! Their baseline, the four-equation model, has the same total fluxes, and then relaxes the fluids
//! to one temperature.

mod common;
pub mod derivative;
mod godunov;
pub mod grp;
mod upv;

pub use common::Splitting;
pub use godunov::Godunov;
pub use grp::Grp;
pub use upv::UpvCorrection;
