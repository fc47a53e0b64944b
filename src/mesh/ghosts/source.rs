//! Where a ghost cell's value comes from.

use crate::grid::{Boundary, Grid};
use crate::mesh::Mesh;
use crate::mesh::block::{Block, center, signed};
use crate::mesh::boundary::FunctionId;

/// What is done to the source cell's state on the way.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Rule {
    /// For each axis, the factor on the variables that change sign in a mirror across it.
    pub factors: [f64; 3],
    /// Whether the state is the one that the source cell had at the start.
    pub is_inflow: bool,
    /// The axis of the nonreflecting side, if that keeps the far field.
    pub far_axis: Option<usize>,
    /// The axis of any other nonreflecting side, which the model may extrapolate across.
    pub open_axis: Option<usize>,
    /// For each axis, the function that applies at each stage.
    pub functions: [Option<FunctionId>; 3],
    /// For an inflow, the function that gives its state in place of the initial one.
    pub fixed: Option<FunctionId>,
}

impl Rule {
    pub const COPY: Self = Self {
        factors: [1.0; 3],
        is_inflow: false,
        far_axis: None,
        open_axis: None,
        functions: [None; 3],
        fixed: None,
    };
}

/// The source of the ghost cell with these indices in the grid. Within the grid it is that cell.
pub fn source_of(mesh: &Mesh, ghost: [isize; 3]) -> ([usize; 3], Rule) {
    let counts = mesh.grid().cells.map(|count| count as isize);
    let nearest = [0, 1, 2].map(|axis| match ghost[axis] {
        index if (0..counts[axis]).contains(&index) => index,
        index if mesh.is_periodic(axis) => index.rem_euclid(counts[axis]),
        index => index.clamp(0, counts[axis] - 1),
    });
    let found = source_by(mesh, ghost, nearest);
    // In a corner, a wall mirrors the other side's patches too.
    let is_corner = (0..3).filter(|&axis| nearest[axis] != ghost[axis]).count() > 1;
    if is_corner { source_by(mesh, ghost, signed(found.0)) } else { found }
}

/// With the conditions that the sides have beside the cell `beside`.
fn source_by(mesh: &Mesh, ghost: [isize; 3], beside: [isize; 3]) -> ([usize; 3], Rule) {
    let (grid, mut rule) = (mesh.grid(), Rule::COPY);
    let counts = grid.cells.map(|count| count as isize);
    let is_inside = |axis: usize, index: isize| (0..counts[axis]).contains(&index);
    let (mut source, mut open_sides) = (ghost, 0);
    for axis in (0..3).filter(|&axis| !is_inside(axis, ghost[axis])) {
        let (count, sides, position) = (counts[axis], &mesh.boundaries[axis], center(grid, beside));
        let first_side = usize::from(ghost[axis] >= count);
        if let Some(number) = sides[first_side].function_at(position) {
            let is_fixed = sides[first_side].functions()[number].is_fixed();
            *(if is_fixed { &mut rule.fixed } else { &mut rule.functions[axis] }) =
                Some(FunctionId { axis, is_high: first_side == 1, number });
        }
        if sides[first_side].kind(position) == Boundary::Nonreflecting && count > 1 {
            (rule.open_axis, open_sides) = (Some(axis), open_sides + 1);
        }
        // On a grid thinner than its ghost layers, a mirror image can lie beyond the other side.
        while !is_inside(axis, source[axis]) {
            let (index, high) = (source[axis], source[axis] >= count);
            source[axis] = index.clamp(0, count - 1);
            match sides[usize::from(high)].kind(position) {
                Boundary::Outflow | Boundary::Pressure | Boundary::Reservoir => {}
                Boundary::Inflow => rule.is_inflow |= rule.functions[axis].is_none(),
                Boundary::Nonreflecting if mesh.keeps_far_field(axis, high) => {}
                Boundary::Nonreflecting => rule.factors[axis] *= open_factor(grid, axis, high),
                Boundary::Periodic => source[axis] = index.rem_euclid(count),
                Boundary::Wall | Boundary::Symmetry | Boundary::NoSlip => {
                    rule.factors[axis] = -rule.factors[axis];
                    source[axis] = if high { 2 * count } else { 0 } - 1 - index;
                }
            }
        }
    }
    // A corner between two nonreflecting sides favours neither.
    rule.open_axis = rule.open_axis.filter(|_| open_sides == 1 && !rule.is_inflow);
    rule.far_axis = rule.open_axis.take_if(|axis| mesh.keeps_far_field(*axis, ghost[*axis] > 0));
    (source.map(isize::unsigned_abs), rule)
}

/// What a side that extrapolates multiplies the normal velocity by. A plane wave passes a side of
/// zero gradient without reflection. A cylindrical or spherical one weakens as r^(−power/2), and
/// passes only if the ghost is that much slower.
fn open_factor(grid: &Grid, axis: usize, high: bool) -> f64 {
    let Some(radial) = Block::whole(grid).radial(axis) else { return 1.0 };
    let (power, first) = (radial.power, radial.first_radius);
    let inside = if high { first + (grid.cells[axis] - 1) as f64 } else { first };
    let outside = if high { inside + 1.0 } else { (inside - 1.0).max(0.5) };
    (inside / outside).sqrt().powi(power)
}
