//! The case of a stored run. The run goes on with the scheme that it began with, whatever the
//! defaults have become since.

use super::definition::Case;
use super::read::Document;
use crate::error::Result;
use serde_json::Value;
use twofluid_physics::catalog::METHODS;

/// A run records every key of its scheme. One that lacks these ran without what they turn on.
const LATER_KEYS: [&str; 4] = ["shock_fix", "interface_fix", "mixture_fix", "low_mach"];

impl Case {
    /// This case as the record of a run.
    pub(crate) fn as_stored(&self) -> Result<Self> {
        let absent = LATER_KEYS.iter().filter(|key| self.chosen_for_user.contains(key));
        self.with_scheme_keys(absent.map(|key| (*key, &Value::Bool(false))))
    }

    /// With the settings of `stored` for the keys of the scheme that this case leaves out. `None`
    /// if they do not fit it, which means that it has changed otherwise.
    pub(crate) fn with_scheme_of(&self, stored: &Self) -> Option<Self> {
        let keys = self.chosen_for_user.iter().map(|key| (*key, &stored.record["scheme"][key]));
        // Setting the stepper would drop the file's `cfl`.
        let keeps_stepper = self.scheme.stepper == stored.scheme.stepper;
        self.with_scheme_keys(keys.filter(|(key, _)| !(keeps_stepper && *key == "stepper"))).ok()
    }

    fn with_scheme_keys<'a>(
        &self,
        keys: impl Iterator<Item = (&'static str, &'a Value)>,
    ) -> Result<Self> {
        let sets: Vec<_> =
            keys.map(|(key, value)| (format!("scheme.{key}"), value.to_string())).collect();
        Self::build(Document::clone(&self.document), &sets, METHODS)
    }
}
