//! A case and its options, from what a script gives.

use crate::case::{Array, Case, Resumed, Source};
use crate::error::{Error, Result};
use crate::solver::options::Options;
use clap::ValueEnum;

/// `sets` are as for `--set`.
pub fn load(
    source: Source,
    sets: &[(String, String)],
    arrays: Vec<Array>,
    resumed: Resumed,
) -> Result<Case> {
    Case::load_from(source, sets, arrays, resumed)
}

pub fn options(
    backend: &str,
    precision: Option<&str>,
    device: Option<String>,
    threads: Option<usize>,
) -> Result<Options> {
    let precision = precision.map(|given| choice("precision", given)).transpose()?;
    Ok(Options { backend: choice("backend", backend)?, device, precision, threads })
}

fn choice<T: ValueEnum>(key: &str, given: &str) -> Result<T> {
    T::from_str(given, true).map_err(|_| {
        let values = T::value_variants().iter().filter_map(T::to_possible_value);
        let names: Vec<_> = values.map(|value| value.get_name().to_owned()).collect();
        let (given, names) = (given.escape_debug(), names.join(", "));
        Error::Input(format!(
            "invalid value '{given}' for `{key}`. The possible values are {names}"
        ))
    })
}
