//! The scheme that Kreeft and Koren's Fig. 8 warns against: theirs, with no exchange at the faces.

use crate::case::Case;
use crate::error::Result;
use crate::simulation::Simulation;
use crate::solver::options::{Backend, Options};
use crate::solver::setup::Setup;
use twofluid_physics::catalog::Scheme;
use twofluid_physics::equations::erase;
use twofluid_physics::far_field::Acoustic;
use twofluid_physics::model::{Model, Reconstructed};
use twofluid_physics::models::kapila::{Face, Kapila};
use twofluid_physics::operators::stage::Stage;
use twofluid_physics::point::Observed;
use twofluid_physics::point::Point;
use twofluid_physics::real::Real;
use twofluid_physics::shader::Constant;
use twofluid_physics::sweep::{Stencil, Sweep};

/// It has no shaders, and so always runs in the reference's loops.
pub fn simulation(case: &Case, threads: Option<usize>) -> Result<Simulation> {
    let options = Options { backend: Backend::Reference, threads, ..Options::default() };
    let mut setup = Setup::new(case, &options)?;
    // The paper has no `shock_fix`, which would mend most of the fault.
    let scheme = Scheme { shock_fix: false, ..setup.scheme };
    let model = WithoutFaceExchange(Whole::new(&case.fluids, &scheme));
    setup.step.equations = erase(model, case.fluids.len());
    Simulation::with_setup(case, setup)
}

type Whole = Kapila<2>;

/// Only `face` differs from the model within.
#[derive(Clone, Copy)]
struct WithoutFaceExchange(Whole);

impl Model for WithoutFaceExchange {
    const COMPONENTS: usize = Whole::COMPONENTS;
    const SHADERS: &[&str] = &[];

    type State<T: Real> = <Whole as Model>::State<T>;
    type Primitive<T: Real> = <Whole as Model>::Primitive<T>;
    type FaceState<T: Real> = <Whole as Model>::FaceState<T>;
    type Interior<T: Real> = <Whole as Model>::Interior<T>;
    type Face<T: Real> = <Whole as Model>::Face<T>;

    fn face<T: Real>(
        &self,
        left: Self::FaceState<T>,
        right: Self::FaceState<T>,
        sweep: Sweep<T>,
    ) -> (Self::Face<T>, T::Mask) {
        let (face, gave_up) = self.0.face(left, right, sweep);
        (Face { to_left: T::zero(), to_right: T::zero(), ..face }, gave_up)
    }

    fn acoustics(&self, state: Self::State<f64>, axis: usize) -> [Acoustic; 2] {
        self.0.acoustics(state, axis)
    }

    fn accelerated(
        &self,
        state: Self::State<f64>,
        axis: usize,
        change: [f64; 2],
    ) -> Self::State<f64> {
        self.0.accelerated(state, axis, change)
    }

    fn stages(&self, dims: usize) -> Vec<Stage> {
        self.0.stages(dims)
    }

    fn reach(&self) -> usize {
        self.0.reach()
    }

    fn constants(&self) -> Vec<(&'static str, Constant)> {
        self.0.constants()
    }

    fn encode(&self, point: &Point) -> Self::State<f64> {
        self.0.encode(point)
    }

    fn observe(&self, state: Self::State<f64>) -> Observed {
        self.0.observe(state)
    }

    fn primitive<T: Real>(&self, state: Self::State<T>) -> Self::Primitive<T> {
        self.0.primitive(state)
    }

    fn reconstruct<T: Real>(
        &self,
        stencil: &impl Stencil<Self::Primitive<T>>,
        sweep: Sweep<T>,
    ) -> Reconstructed<Self, T> {
        let Reconstructed { lower, upper, interior, fell_back } =
            self.0.reconstruct(stencil, sweep);
        Reconstructed { lower, upper, interior, fell_back }
    }

    fn midpoint<T: Real>(
        &self,
        cell: Self::Primitive<T>,
        interior: Self::Interior<T>,
    ) -> Self::Primitive<T> {
        self.0.midpoint(cell, interior)
    }

    fn residual<T: Real>(
        &self,
        cell: Self::Primitive<T>,
        interior: Self::Interior<T>,
        lower: Self::Face<T>,
        upper: Self::Face<T>,
    ) -> Self::State<T> {
        self.0.residual(cell, interior, lower, upper)
    }

    fn geometric_source<T: Real>(
        &self,
        cell: Self::Primitive<T>,
        lower: Self::Face<T>,
        upper: Self::Face<T>,
        area_change: [T; 2],
    ) -> Self::State<T> {
        self.0.geometric_source(cell, lower, upper, area_change)
    }

    fn relax<T: Real>(&self, state: Self::State<T>) -> Self::State<T> {
        self.0.relax(state)
    }

    fn is_physical<T: Real>(&self, state: Self::State<T>, cell: Self::Primitive<T>) -> T::Mask {
        self.0.is_physical(state, cell)
    }

    fn signal_speeds<T: Real>(&self, cell: Self::Primitive<T>) -> [T; 3] {
        self.0.signal_speeds(cell)
    }
}
