//! A checked case, and the options to run it with.

use crate::boundary::detached;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use std::path::PathBuf;
use twofluid::embedding::{self, Array, Resumed, Source};

/// A name, a shape, and the values as f64 in the machine's byte order.
type Given<'py> = (String, Vec<usize>, Bound<'py, PyBytes>);

#[pyclass(frozen)]
pub struct Case(pub twofluid::Case);

#[pymethods]
impl Case {
    /// `text` is JSON. Without it, `path` is read. The rest tell of a run that is resumed.
    #[new]
    fn new(
        py: Python,
        path: PathBuf,
        text: Option<String>,
        sets: Vec<(String, String)>,
        arrays: Vec<Given>,
        resume: bool,
        out: Option<PathBuf>,
    ) -> PyResult<Self> {
        let array = |(name, shape, bytes): Given| {
            let values =
                bytes.as_bytes().as_chunks().0.iter().map(|&value| f64::from_ne_bytes(value));
            Array { name, shape, values: values.collect() }
        };
        let arrays = arrays.into_iter().map(array).collect();
        let source = text.map_or(Source::File(path), Source::Json);
        detached(py, || embedding::load(source, &sets, arrays, Resumed::new(resume, out))).map(Self)
    }

    #[getter]
    fn name(&self) -> &str {
        self.0.name()
    }

    #[getter]
    fn end(&self) -> f64 {
        self.0.end()
    }

    fn json(&self) -> String {
        self.0.to_json()
    }
}

#[pyclass(frozen)]
pub struct Options(pub twofluid::Options);

#[pymethods]
impl Options {
    #[new]
    fn new(
        py: Python,
        backend: &str,
        precision: Option<&str>,
        device: Option<String>,
        threads: Option<usize>,
    ) -> PyResult<Self> {
        detached(py, || embedding::options(backend, precision, device, threads)).map(Self)
    }
}
