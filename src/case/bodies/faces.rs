//! The faces between fluid and solid cells.

use super::all::Bodies;
use crate::grid::Grid;

pub struct WettedFace {
    /// By their numbers: the fluid one first.
    pub cells: [usize; 2],
    pub body: usize,
    pub axis: usize,
    /// Its area, with the sign of the direction to the fluid.
    pub area: f64,
}

pub fn wetted_faces(bodies: &Bodies) -> Vec<WettedFace> {
    let (grid, solid, mut faces) = (&bodies.grid, bodies.cells(), Vec::new());
    for cell in solid.iter() {
        for (axis, step) in (0..grid.dims).flat_map(|axis| [(axis, -1), (axis, 1)]) {
            let mut other = cell;
            other[axis] = solid.folded(axis, cell[axis] as isize + step);
            if !solid.contains(other) {
                let area = step as f64 * face_area(grid, cell, axis, step > 0);
                faces.push(WettedFace {
                    cells: [other, cell].map(|cell| grid.number(cell)),
                    body: bodies.owner(cell),
                    axis,
                    area,
                });
            }
        }
    }
    faces
}

fn face_area(grid: &Grid, cell: [usize; 3], axis: usize, is_upper: bool) -> f64 {
    let mean = grid.volume(cell) / grid.spacing(axis);
    let Some((_, power)) = grid.geometry.radial().filter(|&(radial, _)| radial == axis) else {
        return mean;
    };
    let radii = [0, 1].map(|end| grid.face(axis, cell[axis] + end));
    let mean_power = (radii[1].powi(power + 1) - radii[0].powi(power + 1))
        / (f64::from(power + 1) * grid.spacing(axis));
    mean * radii[usize::from(is_upper)].powi(power) / mean_power
}
