//! A field as raw little-endian numbers, streamed a piece at a time.

use crate::snapshot::Snapshot;
use std::io::{self, Read, Write};

/// The version of the layout of our `.vti` and `.npz` files.
pub const FORMAT: u32 = 1;
const PIECE_CELLS: usize = 8192;

/// The first cell and the length of each piece of a run of cells.
pub fn pieces(cells: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..cells).step_by(PIECE_CELLS).map(move |first| (first, PIECE_CELLS.min(cells - first)))
}

pub fn write_field(writer: &mut dyn Write, snapshot: &Snapshot, field: usize) -> io::Result<()> {
    if let Some(bytes) = snapshot.encoded(field) {
        return writer.write_all(bytes);
    }
    let mut values = vec![0.0; PIECE_CELLS];
    pieces(snapshot.grid.cell_count()).try_for_each(|(first, count)| {
        snapshot.read(field, first, &mut values[..count]);
        writer.write_all(&snapshot.precision().encode(&values[..count]))
    })
}

pub fn read_field(reader: &mut dyn Read, snapshot: &mut Snapshot, field: usize) -> io::Result<()> {
    let precision = snapshot.precision();
    let mut bytes = Vec::new();
    pieces(snapshot.grid.cell_count()).try_for_each(|(first, count)| {
        bytes.resize(count * precision.bytes(), 0);
        reader.read_exact(&mut bytes)?;
        snapshot.write(field, first, &precision.decode(&bytes));
        Ok(())
    })
}
