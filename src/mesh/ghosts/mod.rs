//! Ghost cells. Each one, corners included, takes its value from one cell of the grid by one rule,
//! whether it lies beyond a side, in a neighbouring block or on another rank.
//!
//! `source` has the rule, `plan` gathers the cells into boxes once, and `fill` carries the plan out
//! on the host. `kernels/ghosts.wgsl` carries out the same plan on a GPU. `far_field` gives the
//! ghosts of `nonreflecting` sides, whose cells `sides` numbers. On a refined grid, `levels` finds
//! the sources, and `restriction` and `prolongation` take those of another level.

mod far_field;
mod fill;
mod levels;
mod messages;
mod plain;
mod plan;
mod prolongation;
mod restriction;
mod sides;
mod source;
mod transfer;

pub use far_field::FarFields;
pub use fill::{Content, GhostFiller};
pub use plan::GhostPlan;
pub use prolongation::Prolong;
pub use sides::Sides;
pub use source::source_of;
pub use transfer::Transfer;
