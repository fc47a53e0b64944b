//! Bodies that the grid cannot resolve. Each side of a wall needs a solid cell of its own.

use super::body::{Body, Footprint};
use super::cells::SolidCells;
use crate::case::initial::shape::Shape;
use crate::case::lattice::all_cells;
use crate::case::problem::{Checked, number};
use std::collections::HashSet;

/// A thin part within so many cells of a thick one is a sharp edge, such as that of a 10° wedge.
const EDGE_CELLS: usize = 8;

/// Refuses a body that is thin everywhere, and warns of one that has a thin part.
pub fn check(body: &Body, footprint: &Footprint, solid: &SolidCells) -> Checked<Option<String>> {
    let (grid, name) = (&solid.grid, &body.name);
    if footprint.solid.is_empty() && footprint.cut.is_empty() {
        let extent = match &body.shape {
            Shape::Facets(facets) => {
                let [low, high] = facets.extent().map(|at| {
                    at[..grid.dims]
                        .iter()
                        .map(|&x| number(x as f32 as f64))
                        .collect::<Vec<_>>()
                        .join(", ")
                });
                format!(" It reaches from ({low}) to ({high}).")
            }
            _ => String::new(),
        };
        return body.key.fail(format!(
            "`{name}` lies outside the domain, or is far thinner than a cell.{extent} Check its position and its units."
        ));
    }
    // Tiles that hold a solid cube of two cells a side.
    let tile = |cell: [usize; 3]| cell.map(|index| index / EDGE_CELLS);
    let mut thick = HashSet::new();
    for cell in footprint.solid.iter().cloned().flat_map(all_cells) {
        if !thick.contains(&tile(cell)) && (solid.fill(cell, [0, 1]) || solid.fill(cell, [-1, 0])) {
            thick.insert(tile(cell));
        }
    }
    let cure = "Make it two cells thick or more, or use more `domain.cells`";
    if thick.is_empty() {
        let thickness = if footprint.solid.is_empty() {
            "a cell"
        } else {
            "a cell, or fills only one layer of cells"
        };
        return body.key.fail(format!(
            "`{name}` is thinner than {thickness}, so the flow would pass through it. {cure}."
        ));
    }
    let is_thin = |&&cell: &&[usize; 3]| {
        !all_cells(tile(cell).map(|index| index.saturating_sub(1)..index + 2))
            .any(|near| thick.contains(&near))
    };
    Ok(footprint.cut.iter().find(is_thin).map(|&cell| {
        format!(
            "{}: a part of `{name}` is thinner than a cell, or fills only one layer of cells, as in {}. The flow \
             passes through it there. {cure}",
            body.key,
            grid.describe(cell)
        )
    }))
}
