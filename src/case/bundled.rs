//! The cases built into the binary. To add one, put its file in `cases/` and its name in the list.

use super::problem::{excerpt, suggest};
use crate::error::{Error, Result};

macro_rules! embed {
    ($($name:literal,)*) => {
        &[$(($name, include_str!(concat!("../../cases/", $name, ".json")))),*]
    };
}

static CASES: &[(&str, &str)] = embed! {
    "translating-interface",
    "no-reflection",
    "water-air-mixture",
    "helium-bubble",
    "r22-bubble",
    "shock-water-air",
    "underwater-explosion",
    "cavity-collapse",
    "water-air-tube",
    "epoxy-spinel",
    "epoxy-spinel-extreme",
    "epoxy-spinel-impact",
    "cavitation-tube",
    "toro-1",
    "toro-2",
    "toro-3",
    "toro-4",
    "toro-5",
    "air-wolfram",
    "air-helium-tube",
    "shock-interface",
    "lei-li-helium-bubble",
    "lei-li-r22-bubble",
    "richtmyer-meshkov",
    "richtmyer-meshkov-light",
    "liquid-gas-tube",
    "smooth-two-phase",
    "schwendeman-tube",
    "porosity-jump",
    "particle-cloud",
    "particle-cloud-drag",
    "helium-sphere",
    "cavity-sphere",
    "helium-bubble-disturbed",
};

pub fn names() -> impl Iterator<Item = &'static str> {
    CASES.iter().map(|&(name, _)| name)
}

/// The file of a case, as it was written.
pub fn text(name: &str) -> Result<&'static str> {
    find(name).map(|(_, text)| text).ok_or_else(|| {
        let hint = suggest(name, &names().collect::<Vec<_>>());
        Error::Input(format!("there is no bundled case `{}`. {hint}", excerpt(name)))
    })
}

pub(super) fn find(name: &str) -> Option<(&'static str, &'static str)> {
    CASES.iter().copied().find(|(known, _)| known.eq_ignore_ascii_case(name.trim()))
}
