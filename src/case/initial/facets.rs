//! A closed surface of triangles, or a closed curve of edges, in an R-tree.

use crate::case::expression::Range;
use crate::case::vector::{Vector, between, cross, dot, length, moved, unit};
use rstar::{AABB, Envelope, PointDistance, RTree, RTreeObject};
use std::sync::OnceLock;

/// The box of a long, slanted facet is mostly empty. So facets enter the tree in pieces of at most
/// this share of the whole, as far as a budget of pieces for each facet, and in all, allows.
const PIECE_SHARE: f64 = 1.0 / 64.0;
const PIECES_PER_FACET: f64 = 4.0;
const SPARE_PIECES: f64 = 2e5;

/// An edge lies in the plane z = 0, and repeats its second corner.
pub type Facet = [Vector; 3];

#[derive(Debug)]
pub struct Facets {
    facets: Vec<Facet>,
    /// Whether they are edges, which extend along z without end.
    is_flat: bool,
    /// Whether all turn the same way. Shells that overlap then count as one solid.
    is_oriented: bool,
    bounds: AABB<Vector>,
    tree: OnceLock<RTree<Piece>>,
}

#[derive(Debug)]
struct Piece {
    facet: usize,
    bounds: AABB<Vector>,
}

impl RTreeObject for Piece {
    type Envelope = AABB<Vector>;

    fn envelope(&self) -> AABB<Vector> {
        self.bounds
    }
}

impl PointDistance for Piece {
    fn distance_2(&self, point: &Vector) -> f64 {
        self.bounds.distance_2(point)
    }
}

impl Facets {
    pub fn new(facets: Vec<Facet>, is_flat: bool, is_oriented: bool) -> Self {
        let bounds = AABB::from_points(facets.as_flattened());
        Self { facets, is_flat, is_oriented, bounds, tree: OnceLock::new() }
    }

    pub fn extent(&self) -> [Vector; 2] {
        [self.bounds.lower(), self.bounds.upper()]
    }

    pub fn contains(&self, position: Vector) -> bool {
        if !self.bounds.contains_point(&self.flattened(position)) {
            return false;
        }
        let ray = Range { low: position[0], high: self.bounds.upper()[0] + self.size() };
        let winding: i32 = self.hits(position, 0, ray).map(|(_, turn)| turn).sum();
        if self.is_oriented { winding != 0 } else { winding % 2 != 0 }
    }

    /// False only if no facet meets the box.
    pub fn may_cross(&self, extent: [Range; 3]) -> bool {
        let [low, high] =
            [extent.map(|r| r.low), extent.map(|r| r.high)].map(|at| self.flattened(at));
        let (center, half) =
            (moved(low, between(low, high), 0.5), between(low, high).map(|d| 0.5 * d));
        self.tree().locate_in_envelope_intersecting(AABB::from_corners(low, high)).any(|piece| {
            let (nearest, normal) = self.nearest_point(piece.facet, center);
            let gap = between(center, nearest);
            length(gap) <= length(half) && dot(gap, normal).abs() <= dot(half, normal.map(f64::abs))
        })
    }

    /// Where facets cross a span of the line through `point` along `axis`, each with the sense of
    /// the crossing.
    pub fn hits(
        &self,
        point: Vector,
        axis: usize,
        span: Range,
    ) -> impl Iterator<Item = (f64, i32)> {
        let [mut low, mut high] = [point; 2];
        (low[axis], high[axis]) = (span.low, span.high);
        let line = AABB::from_corners(self.flattened(low), self.flattened(high));
        let near = self.near(line).filter(move |_| !(self.is_flat && axis == 2));
        let hit = if self.is_flat { edge_hit } else { triangle_hit };
        near.filter_map(move |facet| hit(&self.facets[facet], point, axis))
            .filter(move |&(at, _)| span.contains(at))
    }

    /// Facet by facet: a lower bound on the distance that rises, the facet's nearest point, and its
    /// normal in either sense.
    pub fn by_distance(&self, position: Vector) -> impl Iterator<Item = (f64, Vector, Vector)> {
        let point = self.flattened(position);
        self.tree().nearest_neighbor_iter_with_distance_2(point).map(move |(piece, squared)| {
            let (nearest, normal) = self.nearest_point(piece.facet, point);
            (squared.sqrt(), moved(position, between(point, nearest), 1.0), normal)
        })
    }

    /// Two edges of one polygon that meet, and are no neighbours.
    pub fn crossing_edges(&self) -> Option<[usize; 2]> {
        let count = self.facets.len();
        let turn = |a: Vector, b: Vector, c: Vector| cross(between(a, b), between(a, c))[2];
        self.tree().iter().find_map(|piece| {
            let (one, [a, b, _]) = (piece.facet, self.facets[piece.facet]);
            let meets = |&other: &usize| {
                let [c, d, _] = self.facets[other];
                let overlap = AABB::from_corners(a, b).intersects(&AABB::from_corners(c, d));
                (one + 2..one + count - 1).contains(&other)
                    && overlap
                    && turn(a, b, c) * turn(a, b, d) <= 0.0
                    && turn(c, d, a) * turn(c, d, b) <= 0.0
            };
            self.near(piece.bounds).find(meets).map(|other| [one, other])
        })
    }

    fn near(&self, bounds: AABB<Vector>) -> impl Iterator<Item = usize> + use<> {
        let pieces = self.tree().locate_in_envelope_intersecting(bounds);
        let mut facets: Vec<_> = pieces.map(|piece| piece.facet).collect();
        facets.sort_unstable();
        facets.dedup();
        facets.into_iter()
    }

    fn flattened(&self, [x, y, z]: Vector) -> Vector {
        [x, y, if self.is_flat { 0.0 } else { z }]
    }

    fn size(&self) -> f64 {
        length(between(self.bounds.lower(), self.bounds.upper()))
    }

    /// With the facet's normal, or zero if it has no area.
    fn nearest_point(&self, facet: usize, point: Vector) -> (Vector, Vector) {
        let [a, b, c] = self.facets[facet];
        let across = if self.is_flat { [0.0, 0.0, 1.0] } else { between(a, c) };
        let normal =
            unit(cross(between(a, b), across)).map(|n| if n.is_finite() { n } else { 0.0 });
        let edges = [[a, b], [b, c], [c, a]];
        let is_within = |&[from, to]: &[Vector; 2]| {
            dot(cross(between(from, to), between(from, point)), normal) > 0.0
        };
        if !self.is_flat && edges.iter().all(is_within) {
            return (moved(point, normal, dot(between(point, a), normal)), normal);
        }
        let on_edges = edges.map(|[from, to]| {
            let edge = between(from, to);
            let share = dot(between(from, point), edge) / dot(edge, edge);
            moved(from, edge, if share > 0.0 { share.min(1.0) } else { 0.0 })
        });
        let nearer = |p: Vector, q: Vector| {
            if length(between(point, q)) < length(between(point, p)) { q } else { p }
        };
        (on_edges.into_iter().fold(a, nearer), normal)
    }

    fn tree(&self) -> &RTree<Piece> {
        self.tree.get_or_init(|| {
            let count = |longest: f64| -> f64 {
                let of_facet = |&[a, b, c]: &Facet| {
                    let (one, other) = (between(a, b), between(a, c));
                    (length(one) + length(other) + length(cross(one, other)) / longest) / longest
                };
                self.facets.iter().map(of_facet).sum()
            };
            let mut longest = PIECE_SHARE * self.size();
            while count(longest) > PIECES_PER_FACET * self.facets.len() as f64 + SPARE_PIECES {
                longest *= 1.5;
            }
            let (mut pieces, margin) = (Vec::new(), 1e-12 * self.size());
            for (facet, corners) in self.facets.iter().enumerate() {
                split(corners, longest, &mut |bounds| {
                    let [low, high] = [(bounds.lower(), -margin), (bounds.upper(), margin)]
                        .map(|(corner, by)| moved(corner, [1.0; 3], by));
                    pieces.push(Piece { facet, bounds: AABB::from_corners(low, high) });
                });
            }
            RTree::bulk_load(pieces)
        })
    }
}

/// Halves a convex polygon until no piece's box is longer than `longest`.
fn split(corners: &[Vector], longest: f64, take: &mut dyn FnMut(AABB<Vector>)) {
    let bounds = AABB::from_points(corners);
    let (widths, center) = (between(bounds.lower(), bounds.upper()), bounds.center());
    let axis = (0..3).max_by(|&a, &b| widths[a].total_cmp(&widths[b])).unwrap_or(0);
    if widths[axis] <= longest {
        return take(bounds);
    }
    for sense in [-1.0, 1.0] {
        let mut half = Vec::new();
        for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            let [a, b] = [from, to].map(|corner| sense * (corner[axis] - center[axis]));
            half.extend((a >= 0.0).then_some(from));
            half.extend((a * b < 0.0).then(|| moved(from, between(from, to), a / (a - b))));
        }
        split(&half, longest, take);
    }
}

/// A line through a corner counts as passing just above it.
fn edge_hit(&[a, b, _]: &Facet, point: Vector, axis: usize) -> Option<(f64, i32)> {
    let [from, to] = [a, b].map(|corner| corner[1 - axis] - point[1 - axis]);
    let at = a[axis] + from / (from - to) * (b[axis] - a[axis]);
    ((from > 0.0) != (to > 0.0)).then_some((at, if to > 0.0 { 1 } else { -1 }))
}

/// Watertight: two triangles find opposite signs for the edge that they share (Woop, Benthin and
/// Wald, J. Comput. Graph. Tech. 2, 2013). A line through an edge is moved off it by (ε, ε²).
fn triangle_hit(corners: &Facet, point: Vector, axis: usize) -> Option<(f64, i32)> {
    let seen = corners.map(|corner| [1, 2].map(|n| corner[(axis + n) % 3] - point[(axis + n) % 3]));
    let edges = [0, 1, 2].map(|opposite| {
        let [a, b] = [1, 2].map(|n| seen[(opposite + n) % 3]);
        let area = a[0] * b[1] - a[1] * b[0];
        let sense = [area, a[1] - b[1], b[0] - a[0]].into_iter().find(|&term| term != 0.0);
        (area, sense.map_or(0, |term| term.signum() as i32))
    });
    let (sense, whole) = (edges[0].1, edges.iter().map(|edge| edge.0).sum::<f64>());
    let rise: f64 = (1..3).map(|n| edges[n].0 * (corners[n][axis] - corners[0][axis])).sum();
    let at = corners[0][axis] + if whole == 0.0 { 0.0 } else { rise / whole };
    (sense != 0 && edges.iter().all(|edge| edge.1 == sense)).then_some((at, sense))
}
