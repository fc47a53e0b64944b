//! Comma-separated values: one header row, and the fewest digits that give each number back.
//!
//! Checked names hold no comma or quote and begin with a letter or a digit, so no header needs
//! quoting and none is a formula to a spreadsheet.

use super::errors::malformed;
use super::raw::pieces;
use crate::grid::AXIS_NAMES;
use crate::snapshot::{Precision, Snapshot};
use std::io::{self, BufRead, ErrorKind, Write};

pub fn write_number(writer: &mut impl Write, value: f64, precision: Precision) -> io::Result<()> {
    match precision {
        Precision::F32 => write!(writer, "{:?}", value as f32),
        Precision::F64 => write!(writer, "{value:?}"),
    }
}

/// `line` counts from 1, for the message.
pub fn parse_row(text: &str, columns: usize, line: usize) -> io::Result<Vec<f64>> {
    let row: Option<Vec<f64>> = text.split(',').map(|entry| entry.trim().parse().ok()).collect();
    row.filter(|row| row.len() == columns)
        .ok_or_else(|| malformed(format!("line {line} is not a row of {columns} numbers")))
}

fn header(snapshot: &Snapshot) -> String {
    format!("{},{}", AXIS_NAMES[..snapshot.grid.dims].join(","), snapshot.names().join(","))
}

pub fn write(writer: &mut impl Write, snapshot: &Snapshot) -> io::Result<()> {
    let grid = &snapshot.grid;
    writeln!(writer, "{}", header(snapshot))?;
    let mut columns = vec![Vec::new(); snapshot.names().len()];
    for (first, count) in pieces(grid.cell_count()) {
        for (field, column) in columns.iter_mut().enumerate() {
            column.resize(count, 0.0);
            snapshot.read(field, first, column);
        }
        for offset in 0..count {
            let cell = grid.cell(first + offset);
            write!(writer, "{:?}", grid.center(0, cell[0]))?;
            for (axis, &index) in cell.iter().enumerate().take(grid.dims).skip(1) {
                write!(writer, ",{:?}", grid.center(axis, index))?;
            }
            for column in &columns {
                writer.write_all(b",")?;
                write_number(writer, column[offset], snapshot.precision())?;
            }
            writer.write_all(b"\n")?;
        }
    }
    Ok(())
}

pub fn read(reader: impl BufRead, into: &mut Snapshot) -> io::Result<()> {
    let mut lines = reader.lines();
    let mut next_line = || lines.next().unwrap_or_else(|| Err(ErrorKind::UnexpectedEof.into()));
    let expected = header(into);
    if next_line()?.trim_start_matches('\u{feff}') != expected {
        return Err(malformed(format!("its columns are not the case's, which are {expected}")));
    }
    let (dims, fields) = (into.grid.dims, into.names().len());
    for (first, count) in pieces(into.grid.cell_count()) {
        let mut columns = vec![Vec::with_capacity(count); fields];
        for cell in first..first + count {
            let row = parse_row(&next_line()?, dims + fields, cell + 2)?;
            columns.iter_mut().zip(&row[dims..]).for_each(|(column, &value)| column.push(value));
        }
        for (field, column) in columns.iter().enumerate() {
            into.write(field, first, column);
        }
    }
    match next_line() {
        Ok(line) if !line.trim().is_empty() => {
            Err(malformed("it has more rows than the case has cells"))
        }
        _ => Ok(()),
    }
}
