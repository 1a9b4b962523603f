//! Turns Planish's errors into Python's exceptions.

use planish::{Error, ErrorKind};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::path::Path;

mod python {
    pyo3::import_exception!(planish._errors, Error);
}

pub fn exception(error: Error) -> PyErr {
    let help = error.help().map(String::from);
    python::Error::new_err((error.to_string(), error.kind().code(), help))
}

/// Runs `work` without the GIL, on a stack that is deep enough for any module.
pub fn released<T: Send>(
    py: Python,
    work: impl FnOnce() -> planish::Result<T> + Send,
) -> PyResult<T> {
    py.detach(|| planish::guarded(work)).map_err(exception)
}

/// Reads keyword arguments.
pub fn from_json<T: DeserializeOwned>(json: &str) -> PyResult<T> {
    // A value has no lines and columns for the message to name.
    let value: serde_json::Result<serde_json::Value> = serde_json::from_str(json);
    value
        .and_then(serde_json::from_value)
        .map_err(|cause| PyTypeError::new_err(format!("an argument has a wrong value: {cause}")))
}

pub fn to_json(value: &impl Serialize) -> planish::Result<String> {
    serde_json::to_string(value).map_err(|cause| Error::new(ErrorKind::Internal, cause.to_string()))
}

pub fn io_error(cause: std::io::Error) -> Error {
    Error::new(ErrorKind::Io, cause.to_string())
}

/// Names the file that an error is about.
pub fn in_file(path: &Path, error: Error) -> Error {
    let kind = error.kind();
    error.within(kind, path.display())
}
