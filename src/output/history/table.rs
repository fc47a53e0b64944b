//! Named columns with a row a sample, kept as CSV.

use crate::error::Result;
use crate::output::data::{csv, malformed};
use crate::output::folder::Folder;
use crate::snapshot::Precision;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;

pub struct Table {
    columns: Vec<String>,
    steps: Vec<u64>,
    pub times: Vec<f64>,
    /// Row after row.
    values: Vec<f64>,
    /// The rows and the bytes in its file, once it has been saved.
    saved: Option<(usize, u64)>,
}

impl Table {
    pub fn new(columns: Vec<String>) -> Self {
        Self { columns, steps: Vec::new(), times: Vec::new(), values: Vec::new(), saved: None }
    }

    /// The memory of a sample.
    pub fn row_bytes(&self) -> usize {
        (self.columns.len() + 2) * size_of::<f64>()
    }

    pub fn last_step(&self) -> Option<u64> {
        self.steps.last().copied()
    }

    pub fn push(&mut self, step: u64, time: f64, row: &[f64]) {
        if self.last_step().is_none_or(|last| last < step) {
            self.steps.push(step);
            self.times.push(time);
            self.values.extend(row);
        }
    }

    /// The times and values of a column; none if there is no such column.
    pub fn points(&self, name: &str) -> impl Iterator<Item = [f64; 2]> {
        let column = self.columns.iter().position(|column| column == name);
        column.into_iter().flat_map(|column| {
            let values = self.values.iter().skip(column).step_by(self.columns.len());
            self.times.iter().zip(values).map(|(&time, &value)| [time, value])
        })
    }

    /// Appends the new rows to the file. It is written whole if it is not as this table left it.
    pub fn save(&mut self, folder: &Folder, name: &str, precision: Precision) -> Result<()> {
        match self.saved {
            Some((rows, bytes)) if bytes == folder.size_of(name) => {
                // In one write, so that a reader finds whole rows.
                let mut text = Vec::new();
                self.write_rows(&mut text, rows, precision).expect("a vector takes any text");
                if !text.is_empty() {
                    folder.append(name, &text)?;
                }
            }
            _ => folder.write_whole(name, |writer| {
                writeln!(writer, "time,step,{}", self.columns.join(","))?;
                self.write_rows(writer, 0, precision)
            })?,
        }
        self.saved = Some((self.steps.len(), folder.size_of(name)));
        Ok(())
    }

    fn write_rows(
        &self,
        writer: &mut impl Write,
        first: usize,
        precision: Precision,
    ) -> io::Result<()> {
        for (index, row) in self.values.chunks(self.columns.len().max(1)).enumerate().skip(first) {
            write!(writer, "{:?},{}", self.times[index], self.steps[index])?;
            for &value in row {
                writer.write_all(b",")?;
                csv::write_number(writer, value, precision)?;
            }
            writeln!(writer)?;
        }
        Ok(())
    }

    /// Takes the rows of a file up to a step. A column that the file lacks is NaN there.
    pub fn reload(&mut self, path: &Path, last_step: u64, precision: Precision) -> io::Result<()> {
        let mut lines = whole_lines(BufReader::new(File::open(path)?));
        let header = lines.next().transpose()?.unwrap_or_default();
        let stored: Vec<_> = header.trim_start_matches('\u{feff}').split(',').collect();
        if !stored.starts_with(&["time", "step"]) {
            return Err(malformed("its first columns are not time and step"));
        }
        let place = |name: &String| stored.iter().position(|stored| stored == name);
        let places: Vec<_> = self.columns.iter().map(place).collect();
        let exact =
            |value: f64| if precision == Precision::F32 { f64::from(value as f32) } else { value };
        for (index, line) in lines.enumerate() {
            let row = csv::parse_row(&line?, stored.len(), index + 2)?;
            if row[1] as u64 > last_step {
                break;
            }
            let values: Vec<_> =
                places.iter().map(|at| at.map_or(f64::NAN, |at| exact(row[at]))).collect();
            self.push(row[1] as u64, row[0], &values);
        }
        Ok(())
    }
}

/// Leaves out a last line with no end, which a kill or a power cut during an append may leave.
fn whole_lines(mut reader: impl BufRead) -> impl Iterator<Item = io::Result<String>> {
    std::iter::from_fn(move || {
        let mut line = String::new();
        let read = reader.read_line(&mut line);
        read.map(|_| line.ends_with('\n').then(|| line.trim_end().to_owned())).transpose()
    })
}
