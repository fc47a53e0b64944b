//! Physics beyond a model's hyperbolic system: diffusion, sources and relaxation.
//!
//! A term is generic over the number type but not over the model, so it is compiled once for all
//! models. It is told where the variables that it needs are when it is made.

use crate::real::Real;
use crate::shader::Constant;

/// Where a term stands in a stage's list.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Placement {
    /// Before the update. It adds Δt times its rate to the cell's change.
    Source,
    /// After the update. It changes the cell's new state.
    Relaxation,
}

/// What a backend must know of a term.
#[derive(Debug, Clone)]
pub struct Description {
    /// Its WGSL defines `NAME` and `NAME_rate`, the twins of [`Term::apply`] and [`Term::rate`].
    pub name: &'static str,
    pub placement: Placement,
    /// How many neighbours it reads on each side, along any axis or diagonal.
    pub reach: usize,
    /// Paths under `shaders/`.
    pub shaders: &'static [&'static str],
    pub constants: Vec<(&'static str, Constant)>,
}

/// What is the same for all cells of a block in a stage.
#[derive(Debug, Clone, Copy)]
pub struct Context {
    /// The time of the state that the stage reads.
    pub time: f64,
    pub dt: f64,
    /// Zero beyond the grid's dimensions.
    pub inverse_spacing: [f64; 3],
}

/// A cell, as a term sees it. Vectors have their components in the order x, y, z.
pub trait Cell<T: Real> {
    /// The centre.
    fn position(&self) -> [T; 3];
    /// Primitive variable `index` of the neighbour at `offset`, in the state that the stage reads.
    fn primitive(&self, offset: [isize; 3], index: usize) -> T;
    /// Conserved variable `index` of the change or of the new state, by the term's [`Placement`].
    fn get(&self, index: usize) -> T;
    fn set(&mut self, index: usize, value: T);
}

pub trait Term: Copy + Send + Sync + 'static {
    fn describe(&self) -> Description;

    fn apply<T: Real>(&self, cell: &mut (impl Cell<T> + ?Sized), context: &Context);

    /// Its limit on the time step, from a cell's primitive variables: Δt ≤ CFL/rate.
    #[inline(always)]
    fn rate<T: Real>(&self, _primitive: impl Fn(usize) -> T, _inverse_spacing: [f64; 3]) -> T {
        T::zero()
    }
}
