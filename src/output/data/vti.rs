//! VTK image data, with the fields appended as raw cell data, and the series that groups them.

use super::errors::malformed;
use super::raw::{FORMAT, read_field, write_field};
use super::xml::escaped;
use crate::snapshot::Snapshot;
use std::io::{self, BufRead, ErrorKind, Read, Write};

const APPENDED: &str = r#"<AppendedData encoding="raw">"#;
/// Far more than any header of ours, so that a wrong file is not read whole in search of its end.
const HEADER_BYTES: u64 = 1 << 16;

fn field_bytes(snapshot: &Snapshot) -> u64 {
    snapshot.grid.cell_count() as u64 * snapshot.precision().bytes() as u64
}

/// An axis that the case lacks is flat, so that ParaView shows a 2D case as a plane.
fn along_axes(snapshot: &Snapshot, flat: &str, own: impl Fn(usize) -> String) -> String {
    [0, 1, 2].map(|axis| if axis < snapshot.grid.dims { own(axis) } else { flat.into() }).join(" ")
}

fn extent(snapshot: &Snapshot) -> String {
    along_axes(snapshot, "0 0", |axis| format!("0 {}", snapshot.grid.cells[axis]))
}

/// The lines that say what the appended bytes are.
fn layout(snapshot: &Snapshot) -> String {
    let mut text = format!("    <Piece Extent=\"{}\">\n", extent(snapshot));
    text += "      <CellData Scalars=\"density\">\n";
    for (field, name) in snapshot.names().iter().enumerate() {
        text += &format!(
            "        <DataArray type=\"Float{}\" Name=\"{}\" format=\"appended\" offset=\"{}\"/>\n",
            8 * snapshot.precision().bytes(),
            escaped(name),
            field as u64 * (8 + field_bytes(snapshot))
        );
    }
    text + "      </CellData>\n    </Piece>"
}

pub fn write(writer: &mut impl Write, snapshot: &Snapshot) -> io::Result<()> {
    let Snapshot { grid, time, step, .. } = snapshot;
    let (extent, layout) = (extent(snapshot), layout(snapshot));
    let origin = along_axes(snapshot, "0", |axis| format!("{:?}", grid.lower[axis]));
    let flat = format!("{:?}", grid.spacing(0));
    let spacing = along_axes(snapshot, &flat, |axis| format!("{:?}", grid.spacing(axis)));
    write!(
        writer,
        r#"<?xml version="1.0" encoding="UTF-8"?>
<VTKFile type="ImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64">
  <ImageData WholeExtent="{extent}" Origin="{origin}" Spacing="{spacing}">
    <FieldData>
      <DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii">{time:?}</DataArray>
      <DataArray type="UInt64" Name="step" NumberOfTuples="1" format="ascii">{step}</DataArray>
      <DataArray type="UInt32" Name="format" NumberOfTuples="1" format="ascii">{FORMAT}</DataArray>
    </FieldData>
{layout}
  </ImageData>
  {APPENDED}
_"#
    )?;
    for field in 0..snapshot.names().len() {
        writer.write_all(&field_bytes(snapshot).to_le_bytes())?;
        write_field(writer, snapshot, field)?;
    }
    writer.write_all(b"\n  </AppendedData>\n</VTKFile>\n")
}

/// Reads what [`write`] wrote, and no other VTK file.
pub fn read(mut reader: impl BufRead, into: &mut Snapshot) -> io::Result<()> {
    let mut header = Vec::new();
    let mut limited = reader.by_ref().take(HEADER_BYTES);
    while !header.ends_with(format!("{APPENDED}\n_").as_bytes()) {
        if limited.read_until(b'_', &mut header)? == 0 {
            return Err(match limited.limit() {
                0 => malformed("twofluid did not write it"),
                _ => ErrorKind::UnexpectedEof.into(),
            });
        }
    }
    if !String::from_utf8_lossy(&header).contains(&layout(into)) {
        return Err(malformed("its grid, fields or precision are not the run's"));
    }
    for field in 0..into.names().len() {
        let mut length = [0; 8];
        reader.read_exact(&mut length)?;
        if u64::from_le_bytes(length) != field_bytes(into) {
            return Err(malformed("it is damaged"));
        }
        read_field(&mut reader, into, field)?;
    }
    Ok(())
}

/// A ParaView collection of files, each with its time.
pub fn write_series(writer: &mut impl Write, members: &[(f64, String)]) -> io::Result<()> {
    writeln!(writer, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(writer, r#"<VTKFile type="Collection" version="1.0" byte_order="LittleEndian">"#)?;
    writeln!(writer, "  <Collection>")?;
    for (time, name) in members {
        writeln!(writer, r#"    <DataSet timestep="{time:?}" part="0" file="{name}"/>"#)?;
    }
    writeln!(writer, "  </Collection>\n</VTKFile>")
}
