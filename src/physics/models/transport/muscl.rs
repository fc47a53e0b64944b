//! The transport model with MUSCL or WENO reconstruction and three Runge-Kutta stages.

use super::common::{Face, Method, Transport};
use crate::model::{Stencil, Sweep};
use crate::operators::stage::Stage;
use crate::real::Real;
use crate::reconstruction::mixture::{is_single_fluid, reconstruct_mixture};
use crate::riemann::hllc::RiemannState;
use crate::riemann::shear::{FrictionFactors, RUNGE_KUTTA_FRICTION};
use crate::variables::mixture::Mixture;

#[derive(Debug, Clone, Copy)]
pub struct Muscl;

impl<const V: usize> Method<V> for Muscl {
    const SHADERS: &[&str] = &[
        "physics/reconstruction/weno.wgsl",
        "physics/reconstruction/limiter.wgsl",
        "physics/variables/mixture.wgsl",
        "physics/reconstruction/thinc.wgsl",
        "physics/reconstruction/interface.wgsl",
        "physics/variables/packing.wgsl",
        "physics/reconstruction/mixture.wgsl",
        "physics/packing.wgsl",
        "physics/riemann/rusanov.wgsl",
        "physics/riemann/shear.wgsl",
        "physics/riemann/hllc.wgsl",
        "physics/eos/mixture.wgsl",
        "physics/eos/offsets.wgsl",
        "physics/eos/tait.wgsl",
        "physics/eos/isobaric.wgsl",
        "physics/models/transport/common.wgsl",
        "physics/models/transport/muscl.wgsl",
    ];
    const FRICTION: FrictionFactors = RUNGE_KUTTA_FRICTION;
    type FaceState<T: Real> = RiemannState<T, V>;

    fn stages(dims: usize) -> Vec<Stage> {
        Stage::runge_kutta(dims)
    }

    #[inline(always)]
    fn face_states<T: Real>(
        model: &Transport<Self, V>,
        stencil: &impl Stencil<Mixture<T, V>>,
        sweep: Sweep<T>,
    ) -> ([RiemannState<T, V>; 2], T::Mask) {
        let one_fluid = is_single_fluid(&model.limiter, stencil, sweep);
        let ([lower, upper], fell_back) =
            reconstruct_mixture(&model.limiter, model, stencil, sweep, one_fluid);
        ([model.riemann_state(lower), model.riemann_state(upper)], fell_back)
    }

    #[inline(always)]
    fn face<T: Real>(
        model: &Transport<Self, V>,
        left: RiemannState<T, V>,
        right: RiemannState<T, V>,
        sweep: Sweep<T>,
    ) -> Face<T, V> {
        model.first_order_face(&left, &right, right.state.pressure - left.state.pressure, sweep)
    }
}
