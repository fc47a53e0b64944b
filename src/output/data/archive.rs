//! The zip archive of an `.npz` file: uncompressed entries, written and read as streams.

use super::errors::malformed;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use zip::result::ZipError;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, System, ZipArchive, ZipWriter};

pub struct ArchiveWriter<W: Write + Seek>(ZipWriter<DeferredErrors<W>>);

impl<W: Write + Seek> ArchiveWriter<W> {
    /// `stream` must be empty.
    pub fn new(stream: W) -> Self {
        Self(ZipWriter::new(DeferredErrors { stream: Ok(stream), position: 0, length: 0 }))
    }

    pub fn add(
        &mut self,
        name: &str,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        // A fixed date and system make equal fields give equal files. Every entry uses Zip64, as
        // NumPy's do, so large and small archives take the same path.
        let options = SimpleFileOptions::default()
            .compression_method(CompressionMethod::Stored)
            .last_modified_time(DateTime::DEFAULT)
            .system(System::Unix)
            .large_file(true);
        self.0.start_file(name, options)?;
        write(&mut self.0)
    }

    /// Completes the archive, and reports the first error of the stream.
    pub fn finish(self) -> io::Result<()> {
        self.0.finish()?.stream.map(drop)
    }
}

/// A stream that keeps its first error and discards everything after it.
///
/// After a failed write, `ZipWriter` tries again when it is dropped and prints the second failure.
/// It never sees this stream fail.
struct DeferredErrors<W> {
    stream: io::Result<W>,
    position: u64,
    length: u64,
}

impl<W> DeferredErrors<W> {
    fn attempt(&mut self, operation: impl FnOnce(&mut W) -> io::Result<()>) {
        if let Ok(Err(error)) = self.stream.as_mut().map(operation) {
            self.stream = Err(error);
        }
    }
}

impl<W: Write> Write for DeferredErrors<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.attempt(|stream| stream.write_all(bytes));
        self.position += bytes.len() as u64;
        self.length = self.length.max(self.position);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt(W::flush);
        Ok(())
    }
}

impl<W: Seek> Seek for DeferredErrors<W> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let target = match to {
            SeekFrom::Start(offset) => offset,
            SeekFrom::Current(offset) => self.position.saturating_add_signed(offset),
            SeekFrom::End(offset) => self.length.saturating_add_signed(offset),
        };
        if target != self.position {
            self.attempt(|stream| stream.seek(SeekFrom::Start(target)).map(drop));
            self.position = target;
        }
        Ok(target)
    }
}

pub struct ArchiveReader<R>(ZipArchive<R>);

impl<R: Read + Seek> ArchiveReader<R> {
    pub fn open(stream: R) -> io::Result<Self> {
        let cause = "it is damaged, cut short or not a NumPy archive";
        ZipArchive::new(stream).map(Self).map_err(|error| explained(error.into(), cause))
    }

    /// Passes an entry to `read`, and then verifies its checksum.
    pub fn extract<T>(
        &mut self,
        name: &str,
        read: impl FnOnce(&mut dyn Read) -> io::Result<T>,
    ) -> io::Result<T> {
        let damaged = |error| explained(error, &format!("{name} is damaged"));
        let mut entry = self.0.by_name(name).map_err(|error| match error {
            ZipError::FileNotFound => malformed(format!("it has no {name}")),
            ZipError::CompressionMethodNotSupported(_) => {
                malformed(format!("{name} is compressed, so twofluid did not write it"))
            }
            other => damaged(other.into()),
        })?;
        let found = read(&mut entry);
        // The checksum is tested only by a read at the end of the entry.
        io::copy(&mut entry, &mut io::sink()).map_err(damaged)?;
        found
    }
}

/// Replaces an error about the archive's content with `cause`. Errors of the device pass through.
fn explained(error: io::Error, cause: &str) -> io::Error {
    use ErrorKind::{InvalidData, InvalidInput, UnexpectedEof, Unsupported};
    match error.kind() {
        InvalidData | InvalidInput | UnexpectedEof | Unsupported => malformed(cause),
        _ => error,
    }
}
