//! The boundary conditions.

use super::keys::{per_axis, refuse_unused};
use crate::case::format::{AxisBoundaries, BoundariesSpec, Side, SideSpec, spelling};
use crate::case::problem::{Checked, Key, number};
use crate::grid::{AXIS_NAMES, Boundaries, Boundary, Grid};
use twofluid_physics::operators::medium::{NoSlip, Walls};

pub fn check(spec: &mut BoundariesSpec, grid: &Grid) -> Checked<(Boundaries, Walls)> {
    let (mut boundaries, mut walls) = (Boundaries::default(), Walls::default());
    for (axis, given) in [&mut spec.x, &mut spec.y, &mut spec.z].into_iter().enumerate() {
        let key = Key::of("boundaries").child(AXIS_NAMES[axis]);
        if axis < grid.dims {
            let sides = sides(given.as_ref(), axis, grid, &key)?;
            let is_list = matches!(given, Some(AxisBoundaries::Each(_)));
            for (index, side) in sides.iter().enumerate() {
                let key = if is_list { key.item(index) } else { key.clone() };
                (boundaries[axis][index], walls[axis][index]) =
                    (kind(side), wall(side, axis, grid, &key)?);
            }
            *given = Some(AxisBoundaries::Each(sides.map(shortest_form).into()));
        } else if given.is_some() {
            return key.fail(format!("a {}D case has no such axis. Remove this key.", grid.dims));
        }
    }
    Ok((boundaries, walls))
}

fn kind(side: &Side) -> Boundary {
    let (Side::Named(kind) | Side::Given(SideSpec { kind, .. })) = side;
    *kind
}

fn shortest_form(side: Side) -> Side {
    match side {
        Side::Given(SideSpec { kind, velocity: None, temperature: None }) => Side::Named(kind),
        other => other,
    }
}

fn wall(side: &Side, axis: usize, grid: &Grid, key: &Key) -> Checked<Option<NoSlip>> {
    let is_no_slip = kind(side) == Boundary::NoSlip;
    let Side::Given(SideSpec { kind, velocity, temperature }) = side else {
        return Ok(is_no_slip.then(NoSlip::default));
    };
    if !is_no_slip {
        let given = [("velocity", velocity.is_some()), ("temperature", temperature.is_some())];
        let owner = format!("the boundary condition `{}`", spelling(kind));
        return refuse_unused(&given, &[], &owner, key).map(|()| None);
    }
    let mut wall = NoSlip { temperature: *temperature, ..NoSlip::default() };
    if let Some(given) = velocity {
        let key = key.child("velocity");
        wall.velocity[..grid.dims].copy_from_slice(per_axis(given, grid.dims, &key)?);
        if wall.velocity[axis] != 0.0 {
            return key
                .item(axis)
                .fail("a wall can move only along itself. Give 0 for this component.");
        }
    }
    match temperature {
        Some(value) if *value <= 0.0 => key
            .child("temperature")
            .fail(format!("it is {}. Give an absolute temperature, above 0.", number(*value))),
        _ => Ok(Some(wall)),
    }
}

fn sides(
    given: Option<&AxisBoundaries>,
    axis: usize,
    grid: &Grid,
    key: &Key,
) -> Checked<[Side; 2]> {
    let is_radius = grid.geometry.radial().is_some_and(|(radial, _)| radial == axis);
    let starts_at_center = is_radius && grid.lower[axis] == 0.0;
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
