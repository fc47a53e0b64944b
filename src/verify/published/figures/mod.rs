//! The papers' figures, redrawn from our runs. Sketches and photographs are left out.

mod castro_toro;
mod kreeft_koren;
mod lei_li;
mod set;
mod shyue;

use super::study::Paper;
use crate::error::{Error, Result};
use crate::output::Entry;

pub use set::FigureSet;

static PAPERS: [(&Paper, &[FigureSet]); 4] = [
    (&super::kreeft_koren::PAPER, kreeft_koren::FIGURES),
    (&super::shyue::PAPER, shyue::FIGURES),
    (&super::lei_li::PAPER, lei_li::FIGURES),
    (&super::castro_toro::PAPER, castro_toro::FIGURES),
];

/// The sets of the case or the paper of this name, or without a name all of them. Each comes with
/// the entries of its figures.
pub fn select(name: Option<&str>) -> Result<Vec<(&'static FigureSet, Vec<Entry>)>> {
    let all = PAPERS.iter().flat_map(|&(paper, sets)| sets.iter().map(move |set| (paper, set)));
    let chosen: Vec<_> = all
        .filter(|(paper, set)| name.is_none_or(|name| name == paper.name || name == set.case))
        .map(|(paper, set)| (set, set.entries(paper)))
        .collect();
    if !chosen.is_empty() {
        return Ok(chosen);
    }
    let list = PAPERS.iter().map(|(paper, sets)| {
        let cases: Vec<_> = sets.iter().map(|set| set.case).collect();
        format!("\n  {}: {}", paper.name, cases.join(", "))
    });
    Err(Error::Input(format!(
        "no figure belongs to `{}`. Name a paper or one of its cases:{}",
        name.unwrap_or_default(),
        list.collect::<String>()
    )))
}
