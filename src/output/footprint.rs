//! How much memory the writing of a run takes.

use super::history::History;
use super::picture::MAX_SAMPLES;
use crate::case::Case;
use crate::case::plan::Format;
use crate::snapshot::Precision;

/// A picture's band and lines, a preview's PNG, the font, and the buffers of the files.
const PICTURE_BYTES: usize = 8 << 20;

/// At its peak, for a run that takes this many samples, with so many threads to help, and
/// without the snapshot itself.
pub fn footprint(case: &Case, precision: Precision, samples: usize, helpers: usize) -> usize {
    let [x, y, z] =
        case.output_grid().cells.map(|cells| cells.div_ceil(cells.div_ceil(MAX_SAMPLES)));
    let has_pictures = case.output.formats.contains(&Format::Png);
    // The outline samples a plane even if no picture is drawn.
    let sampled = match case.grid.dims {
        1 => 0,
        2 => x * y,
        _ if has_pictures => 2 * x * y + x * z + y * z,
        _ => (x * y).max(x * z).max(y * z),
    };
    // Three pictures, and one for each fluid but the first. That of many fluids samples them all.
    let fluids = case.fluids.len();
    let has_fluids = usize::from(fluids > 2);
    let at_once = helpers.clamp(1, 2 + fluids + has_fluids);
    let rasters = at_once + has_fluids * (fluids - 1);
    rasters * sampled * precision.bytes()
        + at_once * PICTURE_BYTES
        + History::new(case).bytes_with(samples)
}
