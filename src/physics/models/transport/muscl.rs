//! The transport model under reconstruction and three Runge-Kutta stages.

use super::{Face, Method, Transport};
use crate::model::{Stencil, Sweep};
use crate::operators::stage::Stage;
use crate::real::Real;
use crate::reconstruction::mixture::{Mixture, holds_one_fluid, reconstruct_mixture};
use crate::riemann::hllc::Side;

#[derive(Debug, Clone, Copy)]
pub struct Muscl;

impl<const V: usize> Method<V> for Muscl {
    const SHADERS: &[&str] = &[
        "physics/reconstruction/limiter.wgsl",
        "physics/variables/mixture.wgsl",
        "physics/reconstruction/mixture.wgsl",
        "physics/flux.wgsl",
        "physics/riemann/hllc.wgsl",
        "physics/models/transport/eos.wgsl",
        "physics/models/transport/mod.wgsl",
        "physics/models/transport/muscl.wgsl",
    ];
    type FaceState<T: Real> = Side<T, V>;

    fn stages(dims: usize) -> Vec<Stage> {
        Stage::runge_kutta(dims)
    }

    #[inline(always)]
    fn edges<T: Real>(
        model: &Transport<Self, V>,
        stencil: &impl Stencil<Mixture<T, V>>,
        sweep: Sweep<T>,
    ) -> ([Side<T, V>; 2], T::Mask) {
        let one_fluid = holds_one_fluid(&model.limiter, stencil, sweep);
        let ([lower, upper], fell_back) =
            reconstruct_mixture(&model.limiter, &model.eos, stencil, sweep, one_fluid);
        ([model.side(lower), model.side(upper)], fell_back)
    }

    #[inline(always)]
    fn face<T: Real>(
        model: &Transport<Self, V>,
        left: Side<T, V>,
        right: Side<T, V>,
        sweep: Sweep<T>,
    ) -> Face<T, V> {
        model.first_order_face(&left, &right, sweep)
    }
}
