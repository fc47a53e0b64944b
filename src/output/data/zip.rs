//! The corner of the zip format that `.npz` needs: entries stored as they are, in a stream.
//!
//! Every size is in its Zip64 form, so a large archive takes no path that a small one does not.

use super::errors::malformed;
use crc32fast::Hasher;
use std::io::{self, Read, Seek, SeekFrom, Write};

const LOCAL: &[u8] = b"PK\x03\x04";
const CENTRAL: &[u8] = b"PK\x01\x02";
const END_64: &[u8] = b"PK\x06\x06";
const END_64_LOCATOR: &[u8] = b"PK\x06\x07";
const END: &[u8] = b"PK\x05\x06";
/// Version 4.5 of the format brought Zip64.
const VERSION: [u8; 2] = 45_u16.to_le_bytes();
const NAMES_ARE_UTF8: [u8; 2] = (1_u16 << 11).to_le_bytes();
const STORED: [u8; 2] = [0; 2];
/// Midnight on 1 January 1980, so that equal fields give equal files.
const DATE: [u8; 4] = [0, 0, 0x21, 0];
/// Stands for a size or an offset that the Zip64 field holds.
const SEE_ZIP64: [u8; 4] = [0xff; 4];
const LOCAL_BYTES: usize = 30;

#[derive(Clone)]
struct Entry {
    name: String,
    /// Of the local header when writing, and of the content when reading.
    offset: u64,
    size: u64,
    checksum: u32,
}

impl Entry {
    /// What the local and the central header share, given the Zip64 field that ends them.
    fn description(&self, zip64: &[u8]) -> Vec<u8> {
        let lengths = [self.name.len(), zip64.len()].map(|length| (length as u16).to_le_bytes());
        let (checksum, sizes) = (self.checksum.to_le_bytes(), [SEE_ZIP64; 2]);
        let kind = [VERSION, NAMES_ARE_UTF8, STORED];
        [kind.as_flattened(), &DATE, &checksum, sizes.as_flattened(), lengths.as_flattened()]
            .concat()
    }

    fn local_header(&self) -> Vec<u8> {
        let zip64 = zip64_field(&[self.size, self.size]);
        [LOCAL, &self.description(&zip64), self.name.as_bytes(), &zip64].concat()
    }

    fn central_header(&self) -> Vec<u8> {
        let zip64 = zip64_field(&[self.size, self.size, self.offset]);
        let (description, no_attributes) = (self.description(&zip64), [0; 10]);
        [CENTRAL, &VERSION, &description, &no_attributes, &SEE_ZIP64, self.name.as_bytes(), &zip64]
            .concat()
    }
}

fn zip64_field(numbers: &[u64]) -> Vec<u8> {
    [&[1, 0, 8 * numbers.len() as u8, 0], &wide(numbers)[..]].concat()
}

fn wide(numbers: &[u64]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

/// Takes the checksum of what passes through.
struct Checked<T>(T, Hasher);

impl<W: Write> Write for Checked<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).inspect(|&count| self.1.update(&bytes[..count]))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl<R: Read> Read for Checked<R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.0.read(bytes).inspect(|&count| self.1.update(&bytes[..count]))
    }
}

pub struct Archive<T> {
    stream: T,
    entries: Vec<Entry>,
}

impl<W: Write + Seek> Archive<W> {
    pub fn create(stream: W) -> Self {
        Self { stream, entries: Vec::new() }
    }

    pub fn add(
        &mut self,
        name: String,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut entry =
            Entry { name, offset: self.stream.stream_position()?, size: 0, checksum: 0 };
        self.stream.write_all(&entry.local_header())?;
        let start = self.stream.stream_position()?;
        let mut content = Checked(&mut self.stream, Hasher::new());
        write(&mut content)?;
        entry.checksum = content.1.finalize();
        entry.size = self.stream.stream_position()? - start;
        self.stream.seek(SeekFrom::Start(entry.offset))?;
        self.stream.write_all(&entry.local_header())?;
        self.stream.seek(SeekFrom::Start(start + entry.size))?;
        self.entries.push(entry);
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        const END_64_BYTES: u64 = 44;
        let directory: Vec<u8> = self.entries.iter().flat_map(Entry::central_header).collect();
        let (count, size) = (self.entries.len() as u64, directory.len() as u64);
        let start = self.stream.stream_position()?;
        let totals = wide(&[count, count, size, start]);
        let end_64 =
            [END_64, &wide(&[END_64_BYTES]), &VERSION, &VERSION, &[0; 8], &totals].concat();
        let locator =
            [END_64_LOCATOR, &[0; 4], &wide(&[start + size]), &1_u32.to_le_bytes()].concat();
        let end = [END, &[0; 4], [SEE_ZIP64; 3].as_flattened(), &[0; 2]].concat();
        self.stream.write_all(&[directory, end_64, locator, end].concat())
    }
}

impl<R: Read + Seek> Archive<R> {
    /// Opens what [`Self::create`] wrote, and no other archive.
    pub fn open(mut stream: R) -> io::Result<Self> {
        let mut entries = Vec::new();
        loop {
            let mut header = vec![0; LOCAL_BYTES];
            stream.read_exact(&mut header)?;
            if header.starts_with(CENTRAL) {
                return Ok(Self { stream, entries });
            }
            let number =
                |bytes: &[u8]| bytes.iter().rev().fold(0, |sum, &byte| sum << 8 | u64::from(byte));
            let name_end = LOCAL_BYTES + number(&header[26..28]) as usize;
            header.resize(name_end + zip64_field(&[0; 2]).len(), 0);
            stream.read_exact(&mut header[LOCAL_BYTES..])?;
            let entry = Entry {
                name: String::from_utf8_lossy(&header[LOCAL_BYTES..name_end]).into(),
                offset: stream.stream_position()?,
                size: number(&header[header.len() - 8..]),
                checksum: number(&header[14..18]) as u32,
            };
            if header != entry.local_header() {
                return Err(malformed("it is damaged, or twofluid did not write it"));
            }
            stream.seek(SeekFrom::Start(entry.offset.saturating_add(entry.size)))?;
            entries.push(entry);
        }
    }

    /// Hands an entry to `read`, which must take all of it.
    pub fn extract<T>(
        &mut self,
        name: &str,
        read: impl FnOnce(&mut dyn Read) -> io::Result<T>,
    ) -> io::Result<T> {
        let entry = self.entries.iter().find(|entry| entry.name == name);
        let entry = entry.ok_or_else(|| malformed(format!("it holds no {name}")))?;
        self.stream.seek(SeekFrom::Start(entry.offset))?;
        let mut content = Checked(self.stream.by_ref().take(entry.size), Hasher::new());
        let found = read(&mut content)?;
        if content.1.finalize() != entry.checksum {
            return Err(malformed(format!("{name} is damaged")));
        }
        Ok(found)
    }
}
