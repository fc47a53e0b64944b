//! The meshes and the saved fields that a case names.

mod csv;
pub mod fields;
mod npz;
mod numbers;
pub mod stl;
mod store;
mod vti;

pub use store::{InputFile, Resumed, Store, is_copy};
