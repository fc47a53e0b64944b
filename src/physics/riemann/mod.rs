//! Riemann solvers that several models share.

pub mod exact;
pub mod hllc;
pub mod isentropic;
pub mod low_mach;
pub mod rusanov;
pub mod shear;
