//! Finds and reads a case's files, each once. A run keeps a copy of each, named by its checksum.

use super::fields::Fields;
use super::stl::Mesh;
use super::{csv, npz, vti};
use crate::case::limits;
use crate::case::problem::{Checked, Key, excerpt};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError, Weak};

const PREFIX: &str = "input_";
const KINDS: [(&str, u64); 4] = [
    ("stl", limits::STL_BYTES),
    ("npz", limits::FIELD_BYTES),
    ("vti", limits::FIELD_BYTES),
    ("csv", limits::CSV_BYTES),
];

/// A resumed run meets the same content in its case, its folder and its checkpoint.
static IN_USE: Mutex<Vec<Weak<InputFile>>> = Mutex::new(Vec::new());

/// Whether a run's copy of a file could be called so.
pub fn is_copy(name: &str) -> bool {
    name.strip_prefix(PREFIX).and_then(|rest| rest.split_once('.')).is_some_and(|(digits, end)| {
        digits.len() == 8
            && digits.bytes().all(|digit| digit.is_ascii_hexdigit())
            && KINDS.iter().any(|(kind, _)| *kind == end)
    })
}

pub struct InputFile {
    /// That of a run's copy.
    pub name: String,
    pub bytes: Vec<u8>,
    mesh: OnceLock<Result<Mesh, String>>,
    fields: OnceLock<Result<Fields, String>>,
}

impl std::fmt::Debug for InputFile {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.name)
    }
}

impl InputFile {
    pub fn mesh(&self) -> Result<&Mesh, &String> {
        self.mesh.get_or_init(|| Mesh::read(&self.bytes)).as_ref()
    }

    pub fn fields(&self) -> Result<&Fields, &String> {
        let read = || match self.name.rsplit('.').next() {
            Some("npz") => npz::read(&self.bytes),
            Some("vti") => vti::read(&self.bytes),
            _ => csv::read(&self.bytes),
        };
        self.fields.get_or_init(read).as_ref()
    }
}

/// The run that a case is to go on with. Its copies stand in for files that have been moved.
#[derive(Debug, Clone, Default)]
pub enum Resumed {
    #[default]
    No,
    InDefaultFolder,
    In(PathBuf),
}

impl Resumed {
    pub fn new(resumes: bool, folder: Option<PathBuf>) -> Self {
        if resumes { folder.map_or(Self::InDefaultFolder, Self::In) } else { Self::No }
    }
}

#[derive(Debug, Clone, Default)]
pub struct Store {
    /// What paths are relative to.
    pub folder: PathBuf,
    read: Arc<Mutex<HashMap<PathBuf, Arc<InputFile>>>>,
}

impl Store {
    /// `kind` is its extension in lower case. `stand_in` gives a copy for a file that is gone.
    pub fn open(
        &self,
        given: &str,
        kind: &str,
        key: &Key,
        stand_in: impl FnOnce() -> Option<PathBuf>,
    ) -> Checked<Arc<InputFile>> {
        let (path, mut read) =
            (self.path(given), self.read.lock().unwrap_or_else(PoisonError::into_inner));
        if let Some(file) = read.get(&path) {
            return Ok(file.clone());
        }
        let source = if path.exists() { None } else { stand_in() };
        let bytes = read_within_limit(source.as_ref().unwrap_or(&path), kind)
            .or_else(|why| key.fail(format!("cannot read {}: {why}", shown(&path))))?;
        Ok(read.entry(path).or_insert(shared(bytes, kind)).clone())
    }

    pub fn path(&self, given: &str) -> PathBuf {
        let path = self.folder.join(given.trim());
        // A case that was written on Windows.
        let portable = self.folder.join(given.trim().replace('\\', "/"));
        if !path.exists() && portable.exists() { portable } else { path }
    }
}

/// Its end, which has the file's name.
fn shown(path: &Path) -> String {
    let text: Vec<char> = path.to_string_lossy().chars().collect();
    text.chunks(64).rev().take(4).rev().map(|part| excerpt(&String::from_iter(part))).collect()
}

fn read_within_limit(path: &Path, kind: &str) -> Result<Vec<u8>, String> {
    let about = path.metadata().map_err(|error| match error.kind() {
        std::io::ErrorKind::NotFound => {
            "there is no such file. Give its path from the case file's folder.".into()
        }
        _ => format!("{error}."),
    })?;
    let limit = KINDS.iter().find(|(known, _)| *known == kind).map_or(0, |(_, limit)| *limit);
    if !about.is_file() {
        return Err("it is a folder or a device. Name a file.".into());
    } else if about.len() > limit {
        let [size, limit] = [about.len(), limit].map(|bytes| bytes.div_ceil(1 << 20));
        return Err(format!(
            "it has {size} MiB, and the limit for .{kind} is {limit} MiB. Save a coarser one."
        ));
    }
    std::fs::read(path).map_err(|error| format!("{error}."))
}

fn shared(bytes: Vec<u8>, kind: &str) -> Arc<InputFile> {
    let name = format!("{PREFIX}{:08x}.{kind}", crc32fast::hash(&bytes));
    let mut in_use = IN_USE.lock().unwrap_or_else(PoisonError::into_inner);
    in_use.retain(|file| file.strong_count() > 0);
    let same = in_use
        .iter()
        .filter_map(Weak::upgrade)
        .find(|file| file.name == name && file.bytes == bytes);
    same.unwrap_or_else(|| {
        let file =
            Arc::new(InputFile { name, bytes, mesh: OnceLock::new(), fields: OnceLock::new() });
        in_use.push(Arc::downgrade(&file));
        file
    })
}
