//! The physics, compiled into SIMD loops over rows of cells: one set for each model, precision and
//! instruction set. They take most of a build's time, so they are a crate of their own, and an edit
//! elsewhere does not rebuild them.

mod advance;
mod fluid_set;
mod instruction_set;
mod lanes;
mod model;
mod multimaterial;
mod operators;
mod precision;
mod processor;
mod refinement;
mod rows;
mod single_fluid;
mod term;
mod update;

pub use instruction_set::InstructionSet;
pub use operators::{Stresses, sources};
pub use precision::Scalar;
pub use processor::{FlushSubnormals, prefetch};
pub use refinement::{BATCH, Parents, RefinementKernels};
pub use rows::{
    ALL_FLUIDS, Advance, Check, FluidSet, Known, MAX_LANES, Row, RowKernels, SCRATCH_PITCH, SetRow,
    Span, TILE_WIDTH, Update, unknown_sets,
};
pub use single_fluid::{SingleFluidKernels, single_fluid_carried, single_fluid_values};
pub use term::{AnyTerm, InputReader, TermKernels, TermRow};
