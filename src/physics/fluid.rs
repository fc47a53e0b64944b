//! A fluid of a case.

pub use crate::eos::law::Eos;

#[derive(Debug, Clone, PartialEq)]
pub struct Fluid {
    pub name: String,
    pub eos: Eos,
}

/// One or two fluids with the smaller `key` first, and whether that reversed them.
pub fn ordered_by<K: PartialOrd>(fluids: &[Fluid], key: impl Fn(&Eos) -> K) -> (Vec<Fluid>, bool) {
    let reversed = key(&fluids[0].eos) > key(&fluids[fluids.len() - 1].eos);
    let mut fluids = fluids.to_vec();
    if reversed {
        fluids.reverse();
    }
    (fluids, reversed)
}

/// The order in which the six-equation model stores them.
pub fn softer_first(fluids: &[Fluid]) -> (Vec<Fluid>, bool) {
    ordered_by(fluids, |eos| (eos.p_inf(), eos.covolume()))
}
