//! A case's compiled loops.

use twofluid_kernels::{RefinementKernels, RowKernels, SingleFluidKernels, TermKernels};
use twofluid_physics::equations::RecordSizes;
use twofluid_physics::operators::term::Description;

pub struct Kernels<S> {
    pub model: Box<dyn RowKernels<S>>,
    pub single_fluid: Option<Box<dyn SingleFluidKernels<S>>>,
    pub refinement: Box<dyn RefinementKernels<S>>,
    /// Whether they skip the fluids that a row does not hold.
    pub skips_fluids: bool,
    pub reach: usize,
    pub sizes: RecordSizes,
    /// Where the primitives have it, in a model that takes refinement.
    pub pressure_at: usize,
    pub terms: Vec<(Box<dyn TermKernels<S>>, Description)>,
}
