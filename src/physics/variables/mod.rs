//! Sets of variables that several models share.

pub mod mixture;
pub mod phasic;
