//! Published results, rerun. A paper is one file of studies, and one entry in [`PAPERS`].

mod bodies;
mod bubbles;
mod castro_toro;
mod cavity;
pub mod figures;
mod fronts;
mod kreeft_koren;
mod lei_li;
mod liquids;
mod materials;
mod measurement;
mod mixtures;
mod open_sides;
mod profile;
mod refinement;
mod resolution;
pub mod revolved;
mod runner;
mod series;
mod shyue;
mod slow_flow;
mod study;
mod sweeps;
#[cfg(test)]
mod tests;
mod viscous;
mod viscous_shocks;
mod without_face_exchange;

use crate::error::{Error, Result};

pub use measurement::{Measurement, Rule};
pub use runner::{Runner, Watcher};
use study::{Paper, Study};

pub static PAPERS: &[Paper] = &[
    kreeft_koren::PAPER,
    shyue::PAPER,
    liquids::PAPER,
    liquids::TORO,
    sweeps::PAPER,
    lei_li::PAPER,
    castro_toro::PAPER,
    resolution::PAPER,
    viscous::PAPER,
    slow_flow::PAPER,
    open_sides::PAPER,
    bodies::PAPER,
    materials::PAPER,
    refinement::PAPER,
];

/// A quick run leaves these out.
const LONG_STUDIES: &[&str] = &[
    "cavity-collapse",
    "cavity-pressures",
    "random-tubes",
    "random-drops",
    "random-shocks",
    "random-tubes-hancock",
    "random-drops-hancock",
    "random-shocks-hancock",
    "lei-li-helium-bubble",
    "lei-li-r22-bubble",
    "richtmyer-meshkov",
    "richtmyer-meshkov-light",
    "helium-sphere",
    "lid-driven-cavity",
    "taylor-green-3d",
    "viscous-shock-tube",
    "viscous-helium-bubble",
    "water-column",
    "drop-at-rest-3d",
    "rising-bubble",
    "cylinder-re-40",
    "cylinder-re-100",
    "bubble-curved-wall",
    "random-materials",
    "random-materials-hancock",
    "random-mixtures",
    "random-schemes",
    "triple-point-fine",
    "underwater-charge",
    "collapsing-bubble",
];

pub fn is_quick(study: &Study) -> bool {
    !LONG_STUDIES.contains(&study.name)
}

/// The studies of the case or the paper of this name, or without a name all of them.
pub fn select(name: Option<&str>) -> Result<Vec<(&'static Paper, &'static Study)>> {
    let all = PAPERS.iter().flat_map(|paper| paper.studies.iter().map(move |study| (paper, study)));
    let chosen: Vec<_> = all
        .filter(|(paper, study)| name.is_none_or(|name| name == paper.name || name == study.name))
        .collect();
    if !chosen.is_empty() {
        return Ok(chosen);
    }
    let list = PAPERS.iter().map(|paper| {
        let mut studies: Vec<_> = paper.studies.iter().map(|study| study.name).collect();
        studies.dedup();
        format!("\n  {}: {}", paper.name, studies.join(", "))
    });
    Err(Error::Input(format!(
        "no published result is called `{}`. Name a paper or one of its cases:{}",
        name.unwrap_or_default(),
        list.collect::<String>()
    )))
}
