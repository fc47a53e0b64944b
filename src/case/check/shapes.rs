//! The shapes of regions, sources and bodies.

use super::files::Files;
use super::keys::{per_axis, refuse_unused, required};
use crate::case::expression::{Expression, Range};
use crate::case::format::{ShapeKind, ShapeSpec, spelling};
use crate::case::initial::facets::{Facet, Facets};
use crate::case::initial::shape::Shape;
use crate::case::limits;
use crate::case::problem::{Checked, Key, excerpt, number};
use crate::case::vector::{between, cross, moved};
use crate::grid::AXIS_NAMES;
use std::sync::Arc;

/// The squares of lengths up to this are still numbers.
const MAX_COORDINATE: f64 = 1e100;

pub fn shape(spec: &mut ShapeSpec, dims: usize, key: &Key, files: &mut Files) -> Checked<Shape> {
    let owner = format!("the shape `{}`", spelling(spec.shape));
    let given = [
        ("lower", spec.lower.is_some()),
        ("upper", spec.upper.is_some()),
        ("center", spec.center.is_some()),
        ("radius", spec.radius.is_some()),
        ("condition", spec.condition.is_some()),
        ("vertices", spec.vertices.is_some()),
        ("file", spec.file.is_some()),
        ("scale", spec.scale.is_some()),
        ("offset", spec.offset.is_some()),
    ];
    let takes = |taken: &[&str]| refuse_unused(&given, taken, &owner, key);
    match spec.shape {
        ShapeKind::All => takes(&[]).map(|()| Shape::All),
        ShapeKind::Box => takes(&["lower", "upper"]).and_then(|()| box_shape(spec, dims, key)),
        ShapeKind::Sphere | ShapeKind::Circle => {
            takes(&["center", "radius"])?;
            spec.shape = ShapeKind::Sphere;
            let center = required(spec.center.as_ref(), "center", &owner, key)?;
            let center = per_axis(center, dims, &key.child("center"))?.to_vec();
            match required(spec.radius, "radius", &owner, key)? {
                radius if radius > 0.0 => Ok(Shape::Sphere { center, radius }),
                radius => {
                    key.child("radius").fail(format!("it is {}. Give more than 0.", number(radius)))
                }
            }
        }
        ShapeKind::Where => {
            takes(&["condition"])?;
            let text = required(spec.condition.as_ref(), "condition", &owner, key)?;
            Expression::condition(text, dims)
                .map(Shape::Where)
                .or_else(|why| key.child("condition").fail(why))
        }
        ShapeKind::Polygon | ShapeKind::Stl if dims == 1 => {
            key.child("shape").fail(format!("{owner} needs two dimensions or three. Use `box`."))
        }
        ShapeKind::Polygon => {
            takes(&["vertices"])?;
            let vertices = required(spec.vertices.as_ref(), "vertices", &owner, key)?;
            polygon(vertices, &key.child("vertices")).map(Arc::new).map(Shape::Facets)
        }
        ShapeKind::Stl => {
            takes(&["file", "scale", "offset"])?;
            let name = required(spec.file.as_ref(), "file", &owner, key)?;
            stl(spec, name, dims, key, files).map(Arc::new).map(Shape::Facets)
        }
    }
}

fn box_shape(spec: &ShapeSpec, dims: usize, key: &Key) -> Checked<Shape> {
    if spec.lower.is_none() && spec.upper.is_none() {
        return key.fail("the shape `box` needs `lower`, `upper` or both. Add them.");
    }
    let corner = |given: &Option<Vec<f64>>, name, open: f64| {
        let mut corner = [open; 3];
        if let Some(given) = given {
            corner[..dims].copy_from_slice(per_axis(given, dims, &key.child(name))?);
        }
        Ok(corner)
    };
    let lower = corner(&spec.lower, "lower", f64::NEG_INFINITY)?;
    let upper = corner(&spec.upper, "upper", f64::INFINITY)?;
    match (0..dims).find(|&axis| upper[axis] <= lower[axis]) {
        None => Ok(Shape::Box([0, 1, 2].map(|axis| Range { low: lower[axis], high: upper[axis] }))),
        Some(axis) => key.child("upper").fail(format!(
            "the box is empty: {} runs from {} to {}. Put `upper` above `lower`.",
            AXIS_NAMES[axis],
            number(lower[axis]),
            number(upper[axis])
        )),
    }
}

fn polygon(given: &[Vec<f64>], key: &Key) -> Checked<Facets> {
    if given.len() > limits::VERTICES {
        return key.fail(format!(
            "there are {} vertices. Give at most {}.",
            given.len(),
            limits::VERTICES
        ));
    }
    let corner = |(index, vertex): (usize, &Vec<f64>)| match vertex[..] {
        [x, y] if x.abs().max(y.abs()) < MAX_COORDINATE => Ok((index, [x, y, 0.0])),
        [_, _] => key.item(index).fail("it is too far away. Keep it near the domain."),
        _ => key.item(index).fail(format!("it has {} entries. Give x and y.", vertex.len())),
    };
    let mut corners = given.iter().enumerate().map(corner).collect::<Checked<Vec<_>>>()?;
    corners.dedup_by_key(|(_, corner)| *corner);
    if corners.len() > 1 && corners[0].1 == corners[corners.len() - 1].1 {
        corners.pop();
    }
    let next = |n: usize| corners[(n + 1) % corners.len()];
    let edges: Vec<Facet> =
        (0..corners.len()).map(|n| [corners[n].1, next(n).1, next(n).1]).collect();
    let is_a_line =
        edges.iter().all(|&[a, b, _]| cross(between(corners[0].1, a), between(a, b))[2] == 0.0);
    if is_a_line {
        return key.fail(
            "the polygon has no area. Give three or more vertices that do not lie on a line.",
        );
    }
    let facets = Facets::new(edges, true, false);
    match facets.crossing_edges().map(|pair| pair.map(|n| format!("from vertex {} to {}", corners[n].0, next(n).0))) {
        Some([one, other]) => key.fail(format!(
            "the polygon crosses itself: the edge {one} meets the edge {other}. List the vertices in their order \
             around it."
        )),
        None => Ok(facets),
    }
}

fn stl(spec: &ShapeSpec, name: &str, dims: usize, key: &Key, files: &mut Files) -> Checked<Facets> {
    let (scale, mut offset) = (spec.scale.unwrap_or(1.0), [0.0; 3]);
    if !(1e-30..=1e30).contains(&scale) {
        return key.child("scale").fail(format!(
            "it is {}. Give more than 0, such as 0.001 for millimetres.",
            number(scale)
        ));
    }
    if let Some(given) = &spec.offset {
        offset[..dims].copy_from_slice(per_axis(given, dims, &key.child("offset"))?);
    }
    let (file, key) = (files.open(name, "stl", key.child("file"))?, key.child("file"));
    let mesh = file.mesh().or_else(|why| key.fail(format!("{}: {why}", excerpt(name))))?;
    let facets = if dims == 2 { mesh.section() } else { mesh.facets().collect() };
    let facets: Vec<_> =
        facets.into_iter().map(|facet| facet.map(|corner| moved(offset, corner, scale))).collect();
    if facets.iter().all(|[a, b, _]| a == b) {
        return key.fail("the mesh has no section halfway along z, or no size at this `scale` and `offset`. Give a solid.");
    }
    Ok(Facets::new(facets, dims == 2, mesh.is_oriented))
}
