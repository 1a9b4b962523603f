//! The compiler of a GPU. Its driver runs in a Python process of its own, `planish._gpu_worker`.

use crate::errors::{io_error, released, to_json};
use crate::module::Module;
use planish::{GpuOptions, Result};
use pyo3::prelude::*;
use std::path::{Path, PathBuf};

/// `python` is the interpreter of this process.
pub fn open(chip: &str, python: &Path) -> Result<planish::Gpu> {
    // With -P, a `planish` in the current folder is not taken for the package.
    let arguments = ["-P", "-m", "planish._gpu_worker"];
    planish::Gpu::open(&GpuOptions::new().chip(chip).program(python).arguments(&arguments))
}

pub fn interpreter(py: Python) -> PyResult<PathBuf> {
    py.import("sys")?.getattr("executable")?.extract()
}

#[pyclass(frozen, module = "planish._native")]
pub struct Gpu(planish::Gpu);

#[pymethods]
impl Gpu {
    #[new]
    fn new(py: Python, chip: &str) -> PyResult<Gpu> {
        let python = interpreter(py)?;
        released(py, || open(chip, &python).map(Gpu))
    }

    fn name(&self) -> &str {
        self.0.name()
    }

    fn estimate(&self, py: Python, module: &Module) -> PyResult<String> {
        released(py, || {
            let (shader, writer) = module.finished()?;
            let (_, written) = writer.written(shader)?;
            to_json(&self.0.estimate(&written)?)
        })
    }
}

/// Answers the requests on standard input until they end.
#[pyfunction]
pub fn serve_gpu(py: Python) -> PyResult<()> {
    released(py, || {
        planish::command::serve_gpu(std::io::stdin().lock(), std::io::stdout()).map_err(io_error)
    })
}
