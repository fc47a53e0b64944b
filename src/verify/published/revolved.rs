//! A run against one of fewer dimensions, whose last axis is a radius.

use crate::case::Case;
use crate::error::Result;
use crate::grid::Geometry;
use crate::mesh::block::cells_in;
use crate::snapshot::Snapshot;
use serde_json::{Value, json};

/// The case with its last two axes made one radius. It must be symmetric about their origin.
pub fn about_its_axis(case: &Case, cells: &[usize]) -> Result<Case> {
    let dims = case.grid.dims - 1;
    let mut file: Value = serde_json::from_str(&case.to_json()).unwrap_or_default();
    drop_last_axis(&mut file, dims);
    file["domain"]["cells"] = json!(cells);
    file["domain"]["geometry"] =
        json!(if dims == 1 { Geometry::Cylindrical } else { Geometry::Axisymmetric });
    if let Some(sides) = file["boundaries"].as_object_mut() {
        sides.remove(crate::grid::AXIS_NAMES[dims]);
    }
    Case::from_json(&file.to_string())
}

fn drop_last_axis(value: &mut Value, dims: usize) {
    const VECTORS: [&str; 5] = ["lower", "upper", "center", "velocity", "direction"];
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| drop_last_axis(item, dims)),
        Value::Object(entries) => {
            for (key, entry) in entries {
                match entry.as_array_mut() {
                    Some(vector) if VECTORS.contains(&key.as_str()) => vector.truncate(dims),
                    _ => drop_last_axis(entry, dims),
                }
            }
        }
        _ => {}
    }
}

/// The L1 difference of `run` from `radial`, in percent, by volume, as far out as `radial` reaches.
/// Axes of `run` beyond those of `radial` join its radius.
pub fn difference(run: &Snapshot, radial: &Snapshot, field: &str) -> f64 {
    let (Some(ours), Some(theirs)) = (run.field(field), radial.field(field)) else {
        return f64::NAN;
    };
    let (grid, last) = (&radial.grid, radial.grid.dims - 1);
    let (mut error, mut norm) = (0.0, 0.0);
    for (cell, value) in cells_in(&run.grid.cells.map(|count| 0..count)).zip(ours) {
        let mut position = [0, 1, 2].map(|axis| run.grid.center(axis, cell[axis]));
        position[last] =
            position[last..run.grid.dims].iter().fold(0.0, |radius, x| x.hypot(radius));
        if position[last] < grid.upper[last] {
            let nearest =
                |axis: usize| ((position[axis] - grid.lower[axis]) / grid.spacing(axis)) as usize;
            let expected = theirs
                [grid.number([0, 1, 2].map(|axis| if axis <= last { nearest(axis) } else { 0 }))];
            error += (value - expected).abs() * run.grid.volume(cell);
            norm += expected.abs() * run.grid.volume(cell);
        }
    }
    100.0 * error / norm
}
