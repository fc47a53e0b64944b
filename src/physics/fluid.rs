//! A fluid of a case.

pub use crate::eos::law::Eos;

#[derive(Debug, Clone, PartialEq)]
pub struct Fluid {
    pub name: String,
    pub eos: Eos,
}
