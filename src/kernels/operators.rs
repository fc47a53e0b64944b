//! Diffusion, surface tension and sources. They are made here so that their loops are compiled with
//! this crate, and an edit elsewhere does not rebuild them.

use crate::term::AnyTerm;
use std::sync::Arc;
use twofluid_physics::catalog::Scheme;
use twofluid_physics::fluid::Fluid;
use twofluid_physics::operators::diffusion::{Conduction, Viscosity};
use twofluid_physics::operators::medium::Walls;
use twofluid_physics::operators::sources::Sources;
use twofluid_physics::operators::surface_tension::SurfaceTension;

/// What a case says of the stresses and the heat flux in its fluids.
pub struct Stresses<'a> {
    pub fluids: &'a [Fluid],
    pub scheme: &'a Scheme,
    pub walls: Walls,
    /// Zero on a Cartesian grid.
    pub radial_power: i32,
    /// σ, and the sum of the fluids' densities.
    pub surface_tension: Option<[f64; 2]>,
}

impl Stresses<'_> {
    pub fn terms(&self, dims: usize) -> Vec<Arc<dyn AnyTerm>> {
        [Self::in_dims::<1>, Self::in_dims::<2>, Self::in_dims::<3>][dims - 1](self)
    }

    fn in_dims<const D: usize>(&self) -> Vec<Arc<dyn AnyTerm>> {
        let Self { fluids, scheme, walls, radial_power, surface_tension } = *self;
        let mut terms: Vec<Arc<dyn AnyTerm>> = Vec::new();
        if fluids.iter().any(Fluid::is_viscous) {
            terms.push(Arc::new(Viscosity::<D>::new(fluids, scheme, walls, radial_power)));
        }
        if fluids.iter().any(Fluid::conducts) {
            terms.push(Arc::new(Conduction::<D>::new(fluids, scheme, walls, radial_power)));
        }
        // On a straight line, an interface has no curvature.
        if let Some([sigma, densities]) = surface_tension.filter(|_| D > 1 || radial_power > 0) {
            terms.push(Arc::new(SurfaceTension::<D>::new(
                sigma,
                densities,
                fluids,
                scheme,
                radial_power,
            )));
        }
        terms
    }
}

/// `kinds` tells whether any source has heat, and whether any has a force.
pub fn sources(
    fluids: &[Fluid],
    scheme: &Scheme,
    kinds: [bool; 2],
    dims: usize,
) -> Arc<dyn AnyTerm> {
    match dims {
        1 => Arc::new(Sources::<1>::new(fluids, scheme, kinds)),
        2 => Arc::new(Sources::<2>::new(fluids, scheme, kinds)),
        _ => Arc::new(Sources::<3>::new(fluids, scheme, kinds)),
    }
}
