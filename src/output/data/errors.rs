//! Errors in reading a data file.

use crate::error::Error;
use std::io::{self, ErrorKind};
use std::path::Path;

pub fn unreadable(path: &Path, error: &io::Error) -> Error {
    let cause = match error.kind() {
        ErrorKind::UnexpectedEof => "it is cut short".into(),
        _ => error.to_string(),
    };
    Error::Input(format!("cannot read {}: {cause}.", path.display()))
}

pub fn malformed(cause: impl Into<String>) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, cause.into())
}
