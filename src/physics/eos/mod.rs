//! Equations of state.

pub mod hugoniot;
pub mod stiffened;
