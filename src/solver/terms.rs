//! The terms that a case asks for, in the order in which a stage applies them.

use crate::case::Case;
use std::sync::Arc;
use twofluid_kernels::{AnyTerm, Stresses, sources};
use twofluid_physics::models::baer_nunziato::{PressureRelaxation, VelocityRelaxation};
use twofluid_physics::models::energy_splitting::UpvCorrection;
use twofluid_physics::operators::shock_heating::ShockHeating;
use twofluid_physics::operators::term::Input;

/// For a model whose velocities have so many `components`.
pub fn terms(case: &Case, components: usize) -> Vec<Arc<dyn AnyTerm>> {
    let (scheme, physics, fluids) = (&case.scheme, &case.physics, &case.fluids);
    let mut terms: Vec<Arc<dyn AnyTerm>> = Vec::new();
    if scheme.mixture_fix {
        terms.push(Arc::new(ShockHeating::new(fluids, scheme, components)));
    }
    // These follow the shock's heating, which must see only the change that the waves make.
    let radial_power = case.grid.geometry.radial().map_or(0, |(_, power)| power);
    let surface_tension =
        (physics.surface_tension > 0.0).then(|| [physics.surface_tension, case.sum_of_densities()]);
    let stresses = Stresses { fluids, scheme, walls: case.walls(), radial_power, surface_tension };
    terms.extend(stresses.terms(case.grid.dims));
    let inputs = || {
        case.sources
            .iter()
            .flat_map(|source| &source.values)
            .map(|(input, _)| *input == Input::Heat)
    };
    if inputs().next().is_some() {
        let kinds = [inputs().any(|is_heat| is_heat), inputs().any(|is_heat| !is_heat)];
        terms.push(sources(fluids, scheme, kinds, case.grid.dims));
    }
    if scheme.method.solver == "upv" {
        terms.push(Arc::new(UpvCorrection::new(fluids)));
    }
    if let Some(drag) = physics.drag {
        terms.push(Arc::new(drag));
    }
    // The velocities come first, since the heat of their relaxation changes the pressures.
    if let Some(time) = physics.velocity_relaxation_time {
        terms.push(Arc::new(VelocityRelaxation { time }));
    }
    if let Some(time) = physics.pressure_relaxation_time.filter(|_| scheme.method.two_velocities) {
        terms.push(Arc::new(PressureRelaxation::new(fluids, time)));
    }
    terms
}
