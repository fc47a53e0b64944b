//! Bytes kept in an unlinked file, for snapshots too large to keep in memory.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::{Mutex, OnceLock, PoisonError};

#[derive(Debug)]
pub struct Spool {
    file: Mutex<File>,
    /// The first read or write that failed. Pictures read in too many places to ask at each.
    first_error: OnceLock<io::Error>,
}

impl Spool {
    /// The file loses its name at once, so the system removes it however the process ends.
    pub fn new(path: &Path) -> io::Result<Self> {
        let file = File::options().read(true).write(true).create(true).truncate(true).open(path)?;
        fs::remove_file(path)?;
        Ok(Self { file: Mutex::new(file), first_error: OnceLock::new() })
    }

    pub fn read(&self, offset: usize, into: &mut [u8]) {
        self.at(offset, |file| file.read_exact(into));
    }

    pub fn write(&self, offset: usize, bytes: &[u8]) {
        self.at(offset, |file| file.write_all(bytes));
    }

    /// Fails if any read or write has.
    pub fn check(&self) -> io::Result<()> {
        self.first_error
            .get()
            .map_or(Ok(()), |error| Err(io::Error::new(error.kind(), error.to_string())))
    }

    fn at(&self, offset: usize, access: impl FnOnce(&mut File) -> io::Result<()>) {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        if let Err(error) =
            file.seek(SeekFrom::Start(offset as u64)).and_then(|_| access(&mut file))
        {
            let _ = self.first_error.set(error);
        }
    }
}
