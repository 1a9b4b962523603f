//! Optimizes shaders, as `planish opt` does.

use super::{Sent, for_each};
use crate::errors::{from_json, released};
use crate::module::needs_preshader;
use crate::options::{Options, SetUp, Shaders};
use planish::command::writes_preshaders;
use planish::{Format, Optimizer, Result};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use serde::Deserialize;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

#[derive(Deserialize)]
struct Arguments {
    options: Options,
    pipeline: Option<String>,
    emit: Option<String>,
    is_batch: bool,
}

#[derive(Default, IntoPyObject)]
struct Optimized {
    output: Vec<u8>,
    /// Each with its suffix.
    side_outputs: Vec<(&'static str, Vec<u8>)>,
    warnings: Vec<String>,
    error: Option<String>,
}

#[pyclass(frozen, module = "planish._native")]
pub struct OptimizeJob {
    set_up: SetUp,
    optimizer: Optimizer,
    format: Format,
}

impl OptimizeJob {
    fn optimize(&self, source: &[u8], path: Option<&Path>) -> Result<Optimized> {
        let optimizer = &self.optimizer;
        let mut shader = self.set_up.read(optimizer, source, path)?;
        let emitted = optimizer
            .run(&mut shader, &mut |_| {})
            .and_then(|_| optimizer.emit(shader, &self.format))
            .map_err(|error| optimizer.locate_in(error, source, path, &self.format))?;
        let side_outputs =
            emitted.side_outputs.into_iter().map(|file| (file.suffix, file.bytes)).collect();
        Ok(Optimized {
            output: emitted.bytes,
            side_outputs,
            warnings: emitted.warnings,
            error: None,
        })
    }
}

#[pymethods]
impl OptimizeJob {
    #[new]
    fn new(py: Python, arguments: &str) -> PyResult<Self> {
        let Arguments { options, pipeline, emit, is_batch } = from_json(arguments)?;
        released(py, || {
            let set_up = options.set_up(if is_batch { Shaders::Several } else { Shaders::One })?;
            let optimizer = set_up.optimizer(pipeline.as_deref())?;
            let target = &optimizer.settings().target;
            let format = match emit {
                Some(name) => Format::named(&name, target)?,
                None => Format::all(target).swap_remove(0),
            };
            if writes_preshaders(&optimizer, &format) {
                return Err(needs_preshader());
            }
            Ok(OptimizeJob { set_up, optimizer, format })
        })
    }

    fn extension(&self) -> &str {
        self.format.extension()
    }

    /// A bad shader raises its error.
    fn run_one(
        &self,
        py: Python,
        data: PyBackedBytes,
        path: Option<PathBuf>,
    ) -> PyResult<Optimized> {
        released(py, || self.optimize(&data, path.as_deref()))
    }

    fn run(
        &self,
        py: Python,
        shaders: Vec<Sent>,
        threads: Option<NonZeroUsize>,
    ) -> PyResult<Vec<Optimized>> {
        released(py, || {
            let answers =
                for_each(&shaders, threads, |input| self.optimize(&input.read()?, input.path()))?;
            let failed = |error| Optimized { error: Some(error), ..Optimized::default() };
            Ok(answers.into_iter().map(|answer| answer.unwrap_or_else(failed)).collect())
        })
    }
}
