//! Makes a case: reads the document, applies the overrides and checks the result.

use super::check;
use super::definition::Case;
use super::files::Resumed;
use super::initial::arrays::Array;
use super::read::Document;
use crate::error::Result;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use twofluid_physics::catalog::{METHODS, Method};

pub enum Source {
    /// Or the name of a bundled case.
    File(PathBuf),
    Json(String),
}

impl Case {
    /// Reads a case file, or the bundled case of that name.
    pub fn load(name_or_path: impl AsRef<Path>) -> Result<Self> {
        Self::load_with(name_or_path.as_ref(), &[])
    }

    /// Reads a case from the text of a case file.
    pub fn from_json(text: &str) -> Result<Self> {
        Self::build(Document::parse("case", "case", text)?, &[], METHODS)
    }

    /// This case with one key changed, as by `--set key=value`.
    pub fn with(&self, key: &str, value: &str) -> Result<Self> {
        Self::build(Document::clone(&self.document), &[(key.into(), value.into())], METHODS)
    }

    /// [`Self::load`], with `(key, value)` overrides applied before anything is checked.
    pub(crate) fn load_with(source: &Path, sets: &[(String, String)]) -> Result<Self> {
        Self::build(Document::open(source)?, sets, METHODS)
    }

    /// From the text that a file of a run's folder holds, such as its checkpoint.
    pub(crate) fn from_json_in(text: &str, file: &Path) -> Result<Self> {
        Self::build(Document::parse("case", "case", text)?.beside(file), &[], METHODS)
    }

    /// From a file or a text, with overrides, and with arrays over its regions.
    pub(crate) fn load_from(
        source: Source,
        sets: &[(String, String)],
        arrays: Vec<Array>,
        resumed: Resumed,
    ) -> Result<Self> {
        let mut document = match source {
            Source::File(path) => Document::open(&path)?,
            Source::Json(text) => Document::parse("case", "case", &text)?,
        };
        document.resumed = resumed;
        Self::build(document.with_arrays(arrays), sets, METHODS)
    }

    pub(super) fn build(
        document: Document,
        sets: &[(String, String)],
        methods: &'static [Method],
    ) -> Result<Self> {
        let mut document = Arc::new(document);
        for (key, value) in sets {
            let defaults =
                check::check(&document, methods).map(|case| case.record).unwrap_or_default();
            Arc::make_mut(&mut document).set(key, value, &defaults)?;
        }
        check::check(&document, methods).map_err(|problem| document.explain(problem))
    }
}
