//! Finds, reads and writes files as the command does.

use crate::errors::{exception, io_error, released};
use planish::batch::{self, Input};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, sync_channel};
use std::sync::{Mutex, PoisonError};

/// How far the search may get ahead of its reader.
const LOOKAHEAD: usize = 256;

/// The path of an input, its path under the folder where it was found, and why it cannot be read.
pub type Found = (PathBuf, String, Option<String>);

pub fn found(input: &Input) -> Found {
    let path = input.path().unwrap_or("-".as_ref());
    (path.into(), input.portable_name(), input.refusal().map(ToString::to_string))
}

/// An iterator over the shaders in files and folders.
#[pyclass(frozen, module = "planish._native")]
pub struct Finder(Mutex<Receiver<Found>>);

#[pymethods]
impl Finder {
    /// To sort the shaders takes memory for all of them.
    #[new]
    fn new(paths: Vec<PathBuf>, sort: bool) -> PyResult<Finder> {
        let (sender, receiver) = sync_channel(LOOKAHEAD);
        let search = move || {
            let send = |input: Input| sender.send(found(&input));
            if sort {
                batch::find(&paths).into_iter().try_for_each(send)
            } else {
                batch::stream(&paths).try_for_each(send)
            }
        };
        std::thread::Builder::new().spawn(search).map_err(io_error).map_err(exception)?;
        Ok(Finder(Mutex::new(receiver)))
    }

    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__(&self, py: Python) -> Option<Found> {
        py.detach(|| self.0.lock().unwrap_or_else(PoisonError::into_inner).recv().ok())
    }
}

#[pyfunction]
pub fn read_file(py: Python, path: PathBuf) -> PyResult<Vec<u8>> {
    released(py, || Input::file(path).read())
}

/// Replaces the file in one step, and makes its folders.
#[pyfunction]
pub fn write_file(py: Python, path: PathBuf, data: PyBackedBytes) -> PyResult<()> {
    released(py, || planish::command::write_file(&path, &data))
}
