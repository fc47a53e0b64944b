//! The initial field: regions painted over one another, cell by cell.

pub mod arrays;
pub mod coverage;
mod cut;
pub mod facets;
mod index;
pub mod mixture;
mod painting;
mod region;
pub mod saved;
pub mod shape;
pub mod shock;
pub mod state;
pub mod value;

pub use painting::Painting;
pub use region::Region;
