//! A limit on memory, and the files in which Linux states one.

use std::fs::read_to_string;
use std::path::Path;

pub struct Cap {
    pub bytes: usize,
    /// How many of them are taken.
    pub used: usize,
}

pub fn figure(file: impl AsRef<Path>, key: &str) -> Option<usize> {
    figure_in(&read_to_string(file).ok()?, key)
}

/// The bytes that follow `key` at the start of a line. None if the line says `unlimited` or `max`.
pub fn figure_in(text: &str, key: &str) -> Option<usize> {
    let mut words = text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace();
    let number: usize = words.next()?.parse().ok()?;
    number.checked_mul(if words.next() == Some("kB") { 1024 } else { 1 })
}
