//! Solids at rest: which cells they fill, and where their surfaces lie.

mod all;
mod body;
mod cells;
mod faces;
mod surface;
mod thin;

pub use all::Bodies;
pub use body::Body;
pub use faces::{WettedFace, wetted_faces};
pub use surface::{Nearest, Surfaces};
