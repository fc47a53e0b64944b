//! The ghost cells of sides that have a state or a pressure. `kernels/open_sides.wgsl` is the twin.

mod characteristics;
mod condition;
mod wgsl;

pub use characteristics::at_pressure;
pub use condition::conditions;
