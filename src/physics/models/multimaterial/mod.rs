//! The six-equation and the transport model for up to eight fluids, with any law and phase change.
//!
//! ```text
//!   ∂t(αₖρₖ)   + ∇·(αₖρₖ u)         = ṁₖ
//!   ∂t(ρu)     + ∇·(ρ u⊗u) + ∇p     = 0
//!   ∂t(αₖρₖEₖ) + ∇·(αₖ(ρₖEₖ + p) u) = u·(∇(αₖ p) − Yₖ ∇p)
//!   ∂tαₖ       + u·∇αₖ              = 0
//! ```
//!
//! The six-equation model then relaxes the pressures (Pelanti and Shyue, Int. J. Multiphase Flow 113,
//! 2019). The transport model keeps only the sum of the energies. No fluid has a special place in the
//! list: where the fractions must sum to one, the largest takes up the rounding.
//!
//! The count of fluids is not a constant, so this is no [`crate::model::Model`]. Its functions work on
//! the fluids that are [`Present`]. An absent fluid adds exact zeros, so it may be left out.

#![allow(clippy::needless_range_loop, reason = "a fluid's number indexes several lists")]

mod equations;
mod flux;
mod line;
mod model;
mod phase_change;
mod present;
mod reconstruction;
mod records;
mod relaxation;
mod saturation;
mod thermodynamics;

pub use flux::Place;
pub use model::Multimaterial;
pub use present::Present;
pub use records::{Conserved, Face, FaceState, Interior, PerPhase, Phases, State};
pub use saturation::saturation_top;
