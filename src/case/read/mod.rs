//! From bytes to the types of the format, keeping enough to name the line of any later error.

mod conform;
pub mod decode;
mod overrides;
mod syntax;

use super::files::{Resumed, Store};
use super::format::{CaseFile, FORMAT_VERSION};
use super::initial::arrays::Array;
use super::problem::{Checked, Key, Problem, excerpt, nearest};
use super::{bundled, limits};
use crate::error::{Error, Result};
use serde_json::Value;
use std::io::{ErrorKind, Read};
use std::path::Path;
use std::sync::Arc;

const LEGACY_ENCODING: &str = "The file is not UTF-8, and was read as Windows-1252. If its text \
                               looks wrong, save it as UTF-8.";

/// A case as its author wrote it, with any overrides, before defaults and checks.
#[derive(Debug, Clone)]
pub struct Document {
    /// What messages call it.
    label: String,
    text: String,
    tree: Value,
    /// The key that each override reached, and how it was typed.
    overrides: Vec<(Key, String)>,
    /// The name of a case that gives none.
    pub stem: String,
    /// Whether the file was in a legacy code page, which leaves its non-ASCII letters a guess.
    pub guessed_encoding: bool,
    /// Initial values from the caller, which lie over the regions. No file records them.
    pub arrays: Arc<[Array]>,
    pub files: Store,
    pub resumed: Resumed,
}

impl Document {
    /// A file, or failing that the bundled case of that name.
    pub fn open(path: &Path) -> Result<Self> {
        let label = path.display().to_string();
        if !path.is_file()
            && let Some((name, text)) = bundled::find(&label)
        {
            return Self::parse(name, name, text);
        }
        let mut bytes = Vec::new();
        std::fs::File::open(path)
            .and_then(|file| file.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes))
            .map_err(|error| Error::Input(why_unreadable(path, &error)))?;
        refuse_oversize(&label, bytes.len())?;
        let (text, guessed_encoding) =
            decode::decode(&bytes).map_err(|why| Error::Input(format!("{label}: {why}")))?;
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        match Self::parse(&label, &stem, &text) {
            // In Asian code pages, half of a letter can be a backslash.
            Err(error) if guessed_encoding => {
                Err(Error::Input(format!("{error} {LEGACY_ENCODING}")))
            }
            parsed => Ok(Self { guessed_encoding, ..parsed? }.beside(path)),
        }
    }

    /// With its paths relative to the folder of this file.
    pub fn beside(mut self, file: &Path) -> Self {
        self.files.folder = file.parent().unwrap_or(Path::new("")).to_owned();
        self
    }

    /// The text at a key.
    pub fn text_at(&self, key: &Key) -> Option<&str> {
        self.tree.pointer(&key.pointer())?.as_str()
    }

    pub fn warning(&self) -> Option<String> {
        self.guessed_encoding.then(|| format!("{}: {LEGACY_ENCODING}", self.label))
    }

    pub fn parse(label: &str, stem: &str, text: &str) -> Result<Self> {
        refuse_oversize(label, text.len())?;
        let text = decode::tidy(text);
        let tree = syntax::parse(&text)
            .map_err(|fault| Error::Input(format!("{label}:{}: {}", fault.line, fault.message)))?;
        let (label, stem) = (label.to_owned(), stem.to_owned());
        let (overrides, arrays, files, resumed) = Default::default();
        Ok(Self {
            label,
            text,
            tree,
            overrides,
            stem,
            guessed_encoding: false,
            arrays,
            files,
            resumed,
        })
    }

    /// With arrays, a case needs no regions.
    pub fn with_arrays(mut self, arrays: Vec<Array>) -> Self {
        if let (Some(keys), false) = (self.tree.as_object_mut(), arrays.is_empty()) {
            keys.entry("regions").or_insert(Value::Array(Vec::new()));
        }
        Self { arrays: arrays.into(), ..self }
    }

    /// Applies `--set key=value`. `defaults` is the case so far with its defaults filled in.
    pub fn set(&mut self, key: &str, value: &str, defaults: &Value) -> Result<()> {
        let typed = format!("--set {}={}", excerpt(key), excerpt(value));
        refuse_oversize(&typed, value.len())?;
        let reached = overrides::apply(&mut self.tree, key, value, defaults)
            .map_err(|why| Error::Input(format!("{}, {typed}: {why}", self.label)))?;
        self.overrides.push((reached, typed));
        Ok(())
    }

    /// Whether an override gave the value at `key`, or a part of it.
    pub fn is_overridden(&self, key: &Key) -> bool {
        self.overrides.iter().any(|(set, _)| key.is_within(set) || set.is_within(key))
    }

    pub fn to_file(&self) -> Checked<CaseFile> {
        // First, since a newer format's keys would otherwise be reported as typos.
        let version = self.tree.get("format").and_then(Value::as_f64);
        if let Some(version) = version.filter(|&version| version > FORMAT_VERSION as f64) {
            return Key::of("format").fail(format!(
                "this case is in format {version}, and this twofluid reads format \
                 {FORMAT_VERSION}. Install a newer twofluid."
            ));
        }
        let tree = conform::conform(&self.tree)?;
        serde_json::from_value(tree).map_err(|error| Key::default().problem(error.to_string()))
    }

    /// The message for the user: file, line, key, cause and fix.
    pub fn explain(&self, Problem { key, message }: Problem) -> Error {
        let (line, is_in_file) = syntax::line_of(&self.text, &key);
        let blamed = self
            .overrides
            .iter()
            .rev()
            .find(|(set, _)| key.is_within(set) || (!is_in_file && set.is_within(&key)));
        let place = match blamed {
            Some((_, typed)) => format!("{}, {typed}", self.label),
            None if key.is_within(&Key::of("initial")) && !is_in_file => self.label.clone(),
            None => format!("{}:{line}", self.label),
        };
        Error::Input(match key.0.is_empty() {
            true => format!("{place}: {message}"),
            false => format!("{place}: {key}: {message}"),
        })
    }
}

fn refuse_oversize(label: &str, bytes: usize) -> Result<()> {
    if bytes <= limits::FILE_BYTES {
        return Ok(());
    }
    Err(Error::Input(format!(
        "{label}: a case may have at most {} MiB. Is this the right file?",
        limits::FILE_BYTES >> 20
    )))
}

fn why_unreadable(path: &Path, error: &std::io::Error) -> String {
    let label = path.display();
    if path.is_dir() {
        return format!("{label} is a folder. Name a case file, such as a run's case.json.");
    }
    if error.kind() != ErrorKind::NotFound {
        return format!("cannot read {label}: {error}");
    }
    let with_extension = format!("{label}.json");
    let bundled_names: Vec<_> = bundled::names().collect();
    let likeliest = match Path::new(&with_extension).is_file() {
        true => Some(with_extension.as_str()),
        false => nearest(&path.file_stem().unwrap_or_default().to_string_lossy(), &bundled_names),
    };
    let hint = likeliest.map(|name| format!(" Did you mean `{name}`?")).unwrap_or_default();
    format!(
        "there is no file or bundled case `{label}`.{hint} `twofluid cases` lists the bundled ones."
    )
}
