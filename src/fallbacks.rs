//! How often a run's safeguards have acted.

use serde::{Deserialize, Serialize};

/// Cells or faces in a stage, and halvings of a step.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fallbacks {
    pub first_order: u64,
    #[serde(rename = "sturdy_flux")]
    pub fallback_flux: u64,
    pub shorter_step: u64,
}

impl Fallbacks {
    pub fn total(&self) -> u64 {
        self.first_order.saturating_add(self.fallback_flux).saturating_add(self.shorter_step)
    }
}
