//! Asks a GPU's compiler about shaders, as `planish stats` does.

use super::{Sent, for_each};
use crate::errors::{from_json, released, to_json};
use crate::gpu;
use crate::options::{Options, SetUp, Shaders};
use planish::batch::Input;
use planish::command::stage_name;
use planish::{Estimate, Gpu, MachineCode, Optimizer, Result};
use pyo3::prelude::*;
use serde::{Deserialize, Serialize};
use std::num::NonZeroUsize;

#[derive(Deserialize)]
struct Arguments {
    options: Options,
    pipeline: Option<String>,
    /// If not, the driver gets each shader as it is.
    optimizes: bool,
    gpu: String,
}

/// The figures of one entry point.
#[derive(Serialize)]
struct Row {
    entry: String,
    stage: String,
    #[serde(flatten)]
    estimate: Estimate,
}

#[pyclass(frozen, module = "planish._native")]
pub struct StatsJob {
    set_up: SetUp,
    optimizer: Optimizer,
    optimizes: bool,
    gpu: Gpu,
}

impl StatsJob {
    fn compile(&self, input: &Input) -> Result<Vec<Row>> {
        let mut shader = self.set_up.read(&self.optimizer, &input.read()?, input.path())?;
        if self.optimizes {
            self.optimizer.run(&mut shader, &mut |_| {})?;
            (_, shader) = self.optimizer.written(shader)?;
        }
        let row = |MachineCode { entry, stage, estimate, .. }| Row {
            entry,
            stage: stage_name(stage),
            estimate,
        };
        Ok(self.gpu.compile(&shader)?.into_iter().map(row).collect())
    }
}

#[pymethods]
impl StatsJob {
    #[new]
    fn new(py: Python, arguments: &str) -> PyResult<Self> {
        let Arguments { options, pipeline, optimizes, gpu } = from_json(arguments)?;
        let python = gpu::interpreter(py)?;
        released(py, || {
            let set_up = options.set_up(Shaders::Several)?;
            let optimizer = set_up.optimizer(pipeline.as_deref())?;
            Ok(StatsJob { set_up, optimizer, optimizes, gpu: gpu::open(&gpu, &python)? })
        })
    }

    fn run(
        &self,
        py: Python,
        shaders: Vec<Sent>,
        threads: Option<NonZeroUsize>,
    ) -> PyResult<String> {
        released(py, || to_json(&for_each(&shaders, threads, |input| self.compile(input))?))
    }
}
