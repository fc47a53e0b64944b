//! NumPy's archive: an uncompressed zip file of `.npy` arrays.

use super::archive::{ArchiveReader, ArchiveWriter};
use super::errors::malformed;
use super::raw::{FORMAT, read_field, write_field};
use crate::grid::AXIS_NAMES;
use crate::snapshot::{Precision, Snapshot};
use std::io::{self, Read, Seek, Write};

/// What stands before an array's numbers, in version 1.0 of the `.npy` format.
fn preamble(element: &str, shape: &[usize]) -> Vec<u8> {
    const MAGIC: &[u8] = b"\x93NUMPY\x01\x00";
    let shape: String = shape.iter().map(|length| format!("{length},")).collect();
    let text = format!("{{'descr': '<{element}', 'fortran_order': False, 'shape': ({shape})}}");
    let before = MAGIC.len() + 2;
    let length = (before + text.len() + 1).next_multiple_of(64) - before;
    let padded = format!("{text:0$}\n", length - 1);
    [MAGIC, &(length as u16).to_le_bytes(), padded.as_bytes()].concat()
}

fn float(precision: Precision) -> String {
    format!("f{}", precision.bytes())
}

fn read_preamble(entry: &mut dyn Read) -> io::Result<Vec<u8>> {
    let mut preamble = vec![0; 10];
    entry.read_exact(&mut preamble)?;
    preamble.resize(10 + usize::from(u16::from_le_bytes([preamble[8], preamble[9]])), 0);
    entry.read_exact(&mut preamble[10..])?;
    Ok(preamble)
}

pub struct Writer<W: Write + Seek>(ArchiveWriter<W>);

impl<W: Write + Seek> Writer<W> {
    pub fn new(writer: W) -> io::Result<Self> {
        let mut archive = Self(ArchiveWriter::new(writer));
        archive.integers("format", &[], &[FORMAT.into()])?;
        Ok(archive)
    }

    fn array(
        &mut self,
        name: &str,
        element: &str,
        shape: &[usize],
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        self.0.add(&format!("{name}.npy"), |entry| {
            entry.write_all(&preamble(element, shape))?;
            write(entry)
        })
    }

    pub fn integers(&mut self, name: &str, shape: &[usize], values: &[u64]) -> io::Result<()> {
        self.array(name, "i8", shape, |entry| {
            values.iter().try_for_each(|value| entry.write_all(&value.to_le_bytes()))
        })
    }

    pub fn floats(
        &mut self,
        name: &str,
        shape: &[usize],
        values: &[f64],
        precision: Precision,
    ) -> io::Result<()> {
        self.array(name, &float(precision), shape, |entry| {
            entry.write_all(&precision.encode(values))
        })
    }

    pub fn finish(self) -> io::Result<()> {
        self.0.finish()
    }
}

pub struct Reader<R>(ArchiveReader<R>);

impl<R: Read + Seek> Reader<R> {
    pub fn new(reader: R) -> io::Result<Self> {
        ArchiveReader::open(reader).map(Self)
    }

    /// A whole array of any of our element types, flattened.
    pub fn numbers(&mut self, name: &str) -> io::Result<Vec<f64>> {
        self.0.extract(&format!("{name}.npy"), |entry| {
            let (preamble, mut bytes) = (read_preamble(entry)?, Vec::new());
            entry.read_to_end(&mut bytes)?;
            let has_type = |element| String::from_utf8_lossy(&preamble).contains(element);
            Ok(if has_type("<i8") {
                bytes.as_chunks().0.iter().map(|&bytes| i64::from_le_bytes(bytes) as f64).collect()
            } else {
                if has_type("<f4") { Precision::F32 } else { Precision::F64 }.decode(&bytes)
            })
        })
    }
}

/// Slowest axis first, as NumPy indexes.
fn shape(snapshot: &Snapshot) -> Vec<usize> {
    snapshot.cells().iter().rev().copied().collect()
}

pub fn write(writer: &mut (impl Write + Seek), snapshot: &Snapshot) -> io::Result<()> {
    let mut archive = Writer::new(writer)?;
    archive.floats("time", &[], &[snapshot.time], Precision::F64)?;
    archive.integers("step", &[], &[snapshot.step])?;
    for (axis, &count) in snapshot.cells().iter().enumerate() {
        let centers: Vec<_> = (0..count).map(|index| snapshot.grid.center(axis, index)).collect();
        archive.floats(AXIS_NAMES[axis], &[count], &centers, Precision::F64)?;
    }
    for (field, name) in snapshot.names().iter().enumerate() {
        let element = float(snapshot.precision());
        archive
            .array(name, &element, &shape(snapshot), |entry| write_field(entry, snapshot, field))?;
    }
    archive.finish()
}

pub fn read(reader: impl Read + Seek, into: &mut Snapshot) -> io::Result<()> {
    let mut archive = ArchiveReader::open(reader)?;
    let expected = preamble(&float(into.precision()), &shape(into));
    for field in 0..into.names().len() {
        let name = format!("{}.npy", into.names()[field]);
        archive.extract(&name, |entry| {
            if read_preamble(entry)? != expected {
                return Err(malformed(format!(
                    "{name} has another grid or precision than the run"
                )));
            }
            read_field(entry, into, field)
        })?;
    }
    Ok(())
}
