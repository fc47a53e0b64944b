//! Named fields on a rectilinear grid, as a file gives them.

use crate::case::initial::arrays::Array;
use crate::case::limits;
use crate::grid::AXIS_NAMES;

/// Centres within this share of a cell of an even spacing were only rounded.
const UNEVENNESS: f64 = 0.05;

pub struct Fields {
    /// Along each axis that it has, from x on.
    pub counts: Vec<usize>,
    /// The cells' faces along each axis, rising. `None` where the file gives no coordinates.
    pub faces: Vec<Option<Vec<f64>>>,
    /// With x fastest.
    pub arrays: Vec<Array>,
}

/// Refuses a size before anything of that size is made.
pub fn within_limit(values: usize) -> Result<(), String> {
    match values {
        ..=limits::FIELD_VALUES => Ok(()),
        _ => Err(format!(
            "its cells times its fields are over the limit of {}. Save a coarser grid, or fewer fields.",
            limits::FIELD_VALUES
        )),
    }
}

/// Faces lie halfway between the centres. One centre tells nothing of its cell's width.
pub fn faces_around(centers: &[f64], axis: usize) -> Result<Option<Vec<f64>>, String> {
    if !centers.iter().all(|at| at.is_finite()) || !centers.is_sorted_by(|a, b| a < b) {
        return Err(format!(
            "`{}` does not rise from cell to cell. Give the cells' centres in order.",
            AXIS_NAMES[axis]
        ));
    }
    let [first, .., last] = *centers else { return Ok(None) };
    let spacing = (last - first) / (centers.len() - 1) as f64;
    let even = |place: f64| first + place * spacing;
    if (0..centers.len()).all(|n| (centers[n] - even(n as f64)).abs() <= UNEVENNESS * spacing) {
        return Ok(Some((0..=centers.len()).map(|n| even(n as f64 - 0.5)).collect()));
    }
    let inner: Vec<_> = centers.windows(2).map(|pair| 0.5 * (pair[0] + pair[1])).collect();
    Ok(Some(
        [&[2.0 * first - inner[0]], &inner[..], &[2.0 * last - inner[inner.len() - 1]]].concat(),
    ))
}
