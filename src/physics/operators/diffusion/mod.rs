//! Viscosity and heat conduction, as central differences of fluxes through a cell's faces.
//!
//! Both terms are generic over the count of dimensions `D`, and work on the variables of any model
//! whose fluids share a velocity and a pressure.

#![allow(
    unconditional_panic,
    reason = "`unrolled!` writes out indices in branches that are never taken"
)]

mod coefficient;
mod conduction;
mod viscosity;

pub use conduction::Conduction;
pub use viscosity::Viscosity;
