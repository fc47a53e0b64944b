//! Sets of variables that several models share.

pub mod phasic;
