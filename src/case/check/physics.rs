//! Gravity, surface tension, relaxation and drag, and which methods can honour them.

use super::keys::per_axis;
use crate::case::format::{DragSpec, PhysicsSpec, RelaxationTime, is_spelling_of};
use crate::case::physics::{INSTANT, Physics};
use crate::case::problem::{Checked, Key, excerpt, number};
use crate::grid::{Geometry, Grid};
use twofluid_physics::catalog::Method;
use twofluid_physics::models::baer_nunziato::Drag;

/// A sphere's, in Newton's regime.
const DEFAULT_DRAG_COEFFICIENT: f64 = 0.44;

pub fn check(spec: Option<&mut PhysicsSpec>, grid: &Grid, fluid_count: usize) -> Checked<Physics> {
    let Some(spec) = spec else { return Ok(Physics::default()) };
    let mut physics =
        Physics { drag: spec.drag.as_mut().map(drag).transpose()?, ..Physics::default() };
    if let Some(given) = &spec.gravity {
        physics.gravity = gravity(given, grid)?;
    }
    if let Some(given) = spec.surface_tension {
        physics.surface_tension = surface_tension(given, fluid_count)?;
    }
    if let Some(relaxation) = &mut spec.relaxation {
        physics.pressure_relaxation_time = time(relaxation.pressure.as_mut(), "pressure")?;
        physics.velocity_relaxation_time = time(relaxation.velocity.as_mut(), "velocity")?;
    }
    Ok(physics)
}

fn gravity(given: &[f64], grid: &Grid) -> Checked<[f64; 3]> {
    let key = Key::of("physics.gravity");
    let mut gravity = [0.0; 3];
    gravity[..grid.dims].copy_from_slice(per_axis(given, grid.dims, &key)?);
    if grid.geometry == Geometry::Axisymmetric && gravity[1] != 0.0 {
        return key.fail(format!(
            "on an axisymmetric grid, y is the radius. Give gravity along the axis x, as in [{}, 0].",
            number(gravity[1])
        ));
    }
    Ok(gravity)
}

fn surface_tension(given: f64, fluid_count: usize) -> Checked<f64> {
    let key = Key::of("physics.surface_tension");
    if given < 0.0 {
        return key.fail(format!("it is {}. Give 0 or more.", number(given)));
    }
    if given > 0.0 && fluid_count < 2 {
        return key.fail(
            "one fluid has no interface. Add a second fluid, or remove this key.".to_owned(),
        );
    }
    Ok(given)
}

fn time(given: Option<&mut RelaxationTime>, name: &str) -> Checked<Option<f64>> {
    let shown = match given {
        None => return Ok(None),
        Some(RelaxationTime::Time(time)) if *time > 0.0 => return Ok(Some(*time)),
        Some(RelaxationTime::Named(name)) if is_spelling_of(name, "instant") => {
            *name = "instant".into();
            return Ok(Some(INSTANT));
        }
        Some(RelaxationTime::Time(time)) => number(*time),
        Some(RelaxationTime::Named(name)) => format!("`{}`", excerpt(name)),
    };
    let key = Key::of("physics.relaxation").child(name);
    key.fail(format!("it is {shown}. Give a time above 0, or `instant`. For none, leave it out."))
}

fn drag(spec: &mut DragSpec) -> Checked<Drag> {
    let key = Key::of("physics.drag");
    let (diameter, coefficient) =
        (spec.diameter, *spec.coefficient.get_or_insert(DEFAULT_DRAG_COEFFICIENT));
    if diameter <= 0.0 {
        return key
            .child("diameter")
            .fail(format!("it is {}. Give more than 0.", number(diameter)));
    }
    if coefficient < 0.0 {
        let shown = number(coefficient);
        return key.child("coefficient").fail(format!("it is {shown}. Give 0 or more."));
    }
    Ok(Drag { diameter, coefficient })
}

/// The first key that a method cannot honour, and why.
pub fn unhonoured(physics: &Physics, method: &Method) -> Option<(Key, &'static str)> {
    const ONE_VELOCITY: &str = "has one velocity for all fluids. Remove this key";
    let (key, why) = match (physics.pressure_relaxation_time, method.model) {
        _ if !method.takes_forces && physics.gravity != [0.0; 3] => {
            ("physics.gravity", "has no gravity. Remove this key")
        }
        _ if !method.takes_forces && physics.surface_tension > 0.0 => {
            ("physics.surface_tension", "has no surface tension. Remove this key")
        }
        _ if method.two_velocities => return None,
        _ if physics.drag.is_some() => ("physics.drag", ONE_VELOCITY),
        _ if physics.velocity_relaxation_time.is_some() => {
            ("physics.relaxation.velocity", ONE_VELOCITY)
        }
        (None, _) | (Some(INSTANT), "six-equation") => return None,
        (Some(_), "six-equation") => (
            "physics.relaxation.pressure",
            "relaxes its pressures at once, so it takes only `instant`. For the six equations at a \
             finite rate, use `baer-nunziato` with `physics.relaxation.velocity` set to `instant`",
        ),
        _ => ("physics.relaxation.pressure", "has one pressure for all fluids. Remove this key"),
    };
    Some((Key::of(key), why))
}
