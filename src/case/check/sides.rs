//! The boundary conditions.

use super::keys::{refuse_unused, required};
use super::states::{first_slip, mixture, value, vector};
use crate::case::expression::{Expression, Variables};
use crate::case::format::{AxisBoundaries, BoundariesSpec, Side, StateSpec, spelling};
use crate::case::limits;
use crate::case::problem::{Checked, Key};
use crate::case::sides::{self, Condition, Values};
use crate::grid::{AXIS_NAMES, Boundary, Grid};
use twofluid_physics::fluid::Fluid;

/// The low and the high side of each of the three axes.
pub fn check(
    spec: &mut BoundariesSpec,
    grid: &Grid,
    fluids: &[Fluid],
) -> Checked<Vec<sides::Side>> {
    let mut checked = Vec::new();
    for (axis, given) in [&mut spec.x, &mut spec.y, &mut spec.z].into_iter().enumerate() {
        let key = Key::of("boundaries").child(AXIS_NAMES[axis]);
        if axis >= grid.dims && given.is_some() {
            return key.fail(format!("a {}D case has no such axis. Remove this key.", grid.dims));
        }
        let mut pair = sides(given.as_ref(), axis, grid, &key)?;
        let is_list = matches!(given, Some(AxisBoundaries::Each(_)));
        for (index, side) in pair.iter_mut().enumerate() {
            let key = if is_list { key.item(index) } else { key.clone() };
            let is_at_center = index == 0 && starts_at_center(grid, axis);
            let conditions = conditions(side, Context { grid, fluids, axis }, is_at_center, key)?;
            checked.push(sides::Side::new(grid, axis, index == 1, conditions));
        }
        *given = (axis < grid.dims).then(|| AxisBoundaries::Each(pair.map(shortest_form).into()));
    }
    Ok(checked)
}

#[derive(Clone, Copy)]
struct Context<'a> {
    grid: &'a Grid,
    fluids: &'a [Fluid],
    axis: usize,
}

fn kind(side: &Side) -> Boundary {
    match side {
        Side::Named(kind) => *kind,
        Side::Given(spec) => spec.kind,
    }
}

fn has_keys(state: &StateSpec) -> bool {
    state.given().iter().any(|(_, is_given)| *is_given)
}

fn shortest_form(side: Side) -> Side {
    match side {
        Side::Given(spec) if !has_keys(&spec.state) && spec.patches.is_none() => {
            Side::Named(spec.kind)
        }
        other => other,
    }
}

fn starts_at_center(grid: &Grid, axis: usize) -> bool {
    grid.geometry.radial().is_some_and(|(radial, _)| radial == axis) && grid.lower[axis] == 0.0
}

/// The side's own, and then those of its patches.
fn conditions(
    side: &mut Side,
    context: Context,
    is_at_center: bool,
    key: Key,
) -> Checked<Vec<Condition>> {
    let spec = match side {
        Side::Named(kind) => {
            return Ok(vec![condition(*kind, &mut StateSpec::default(), context, key)?]);
        }
        Side::Given(spec) => &mut **spec,
    };
    let mut conditions = vec![condition(spec.kind, &mut spec.state, context, key.clone())?];
    let (patches, key) = (spec.patches.as_deref_mut().unwrap_or_default(), key.child("patches"));
    if patches.len() > limits::PATCHES {
        return key.fail(format!(
            "there are {} patches. Give at most {}, and join like ones with `or`.",
            patches.len(),
            limits::PATCHES
        ));
    }
    for (index, patch) in patches.iter_mut().enumerate() {
        let key = key.item(index);
        if is_at_center {
            return key.fail("nothing can cross the boundary at radius 0. Remove its patches.");
        } else if [spec.kind, patch.kind].contains(&Boundary::Periodic) {
            return key.fail(
                "only a whole side can be `periodic`. Remove the patch, or choose another `type`.",
            );
        }
        let within = Expression::condition(&patch.condition, context.grid.dims)
            .or_else(|why| key.child("condition").fail(why))?;
        conditions.push(Condition {
            patch: Some(within),
            ..condition(patch.kind, &mut patch.state, context, key)?
        });
    }
    Ok(conditions)
}

fn condition(
    kind: Boundary,
    spec: &mut StateSpec,
    Context { grid, fluids, axis }: Context,
    key: Key,
) -> Checked<Condition> {
    let (owner, given) = (format!("the boundary condition `{}`", spelling(kind)), spec.given());
    let takes = |taken: &[&str]| refuse_unused(&given, taken, &owner, &key);
    let (variables, slip) = (Variables { dims: grid.dims, has_time: true }, first_slip(spec, &key));
    let values = match kind {
        Boundary::NoSlip => {
            takes(&["velocity", "temperature"])?;
            let velocity = spec
                .velocity
                .as_ref()
                .map(|given| vector(given, variables, &key.child("velocity")));
            let velocity = velocity.transpose()?.unwrap_or_default();
            if let Some(normal) = velocity
                .get(axis)
                .filter(|u| !u.expression.is_constant() || u.expression.at([0.0; 3]) != 0.0)
            {
                return normal
                    .key
                    .fail("a wall can move only along itself. Give 0 for this component.");
            }
            let temperature = spec
                .temperature
                .as_ref()
                .map(|given| value(given, variables, key.child("temperature")));
            Values::Wall { velocity, temperature: temperature.transpose()? }
        }
        Boundary::Pressure => {
            takes(&["pressure"])?;
            let pressure = required(spec.pressure.as_ref(), "pressure", &owner, &key)?;
            Values::Pressure(value(pressure, variables, key.child("pressure"))?)
        }
        Boundary::Reservoir => {
            takes(&["fluid", "fluids", "density", "temperature", "pressure"])?;
            required(spec.pressure.as_ref(), "pressure", &owner, &key)?;
            let state = mixture(spec, variables, fluids, &key)?;
            spec.velocity = None;
            Values::State(state)
        }
        Boundary::Inflow if has_keys(spec) => {
            Values::State(mixture(spec, variables, fluids, &key)?)
        }
        _ => takes(&[]).map(|()| Values::None)?,
    };
    let condition = Condition { key, kind, patch: None, values, slip, samples: Vec::new() };
    if condition.values().all(|value| value.expression.is_constant()) {
        condition.check(fluids, [0.0; 3], 0.0)?;
    }
    Ok(condition)
}

fn sides(
    given: Option<&AxisBoundaries>,
    axis: usize,
    grid: &Grid,
    key: &Key,
) -> Checked<[Side; 2]> {
    let is_radius = grid.geometry.radial().is_some_and(|(radial, _)| radial == axis);
    let starts_at_center = starts_at_center(grid, axis);
    let sides: [Side; 2] = match given {
        None if starts_at_center => [Boundary::Symmetry, Boundary::default()].map(Side::Named),
        None => [Boundary::default(); 2].map(Side::Named),
        Some(AxisBoundaries::Both(side)) => [side.clone(), side.clone()],
        Some(AxisBoundaries::Each(sides)) => sides.clone().try_into().or_else(|_| {
            key.fail(format!(
                "an axis has 2 sides, not {}. Give the low one, then the high.",
                sides.len()
            ))
        })?,
    };
    match sides.each_ref().map(|side| kind(side) == Boundary::Periodic) {
        [true, _] | [_, true] if is_radius => {
            key.fail("a radius cannot be periodic. Choose another boundary condition.")
        }
        [true, false] | [false, true] => {
            key.fail("only one side is `periodic`. Make both so, or neither.")
        }
        _ if starts_at_center
            && !matches!(kind(&sides[0]), Boundary::Symmetry | Boundary::Wall) =>
        {
            key.item(0)
                .fail("nothing can cross the boundary at radius 0. Make it `symmetry` or `wall`.")
        }
        _ => Ok(sides),
    }
}
