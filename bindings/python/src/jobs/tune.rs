//! Reads, scores and checks the shaders of a search that [runs elsewhere](crate::tune).

use super::check::symptom;
use super::{Sent, for_each};
use crate::errors::{from_json, released, to_json};
use crate::gpu;
use crate::options::{Options, SetUp, Shaders};
use planish::batch::Input;
use planish::command::Reading;
use planish::tune::{Goal, GoalCommand, Tuner};
use planish::{Checker, Error, Gpu, Result, Shader, Verdict};
use pyo3::prelude::*;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

#[derive(Deserialize)]
pub struct TuneArguments {
    options: Options,
    pipeline: Option<String>,
    pub goal: Goal,
    command: Option<String>,
    command_timeout: f64,
    gpu: String,
    seed: u64,
}

impl TuneArguments {
    /// It has no GPU yet.
    pub fn tuner(&self) -> Result<(SetUp, Tuner)> {
        let set_up = self.options.set_up(Shaders::Several)?;
        let mut tuner =
            Tuner::new(set_up.optimizer(self.pipeline.as_deref())?).goal(self.goal).seed(self.seed);
        if let Some(text) = &self.command {
            let timeout = Duration::try_from_secs_f64(self.command_timeout)
                .map_err(|_| Error::input("the command's timeout must be a number of seconds"))?;
            tuner = tuner.command(GoalCommand::new(text)?.timeout(timeout));
        }
        Ok((set_up, tuner))
    }
}

/// The text of a pipeline spells out its hooks and its options, and so needs no config.
#[derive(Serialize, Deserialize)]
pub enum Step {
    Read,
    Score(String),
    Check(String),
}

#[pyclass(frozen, module = "planish._native")]
pub struct TuneJob {
    tuner: Tuner,
    gpu: Option<Arc<Gpu>>,
    /// The shaders that have been read, by their paths. There are no more than the search's sample.
    known: Mutex<HashMap<PathBuf, Arc<(Shader, Reading)>>>,
}

impl TuneJob {
    fn read(&self, input: &Input) -> Result<Arc<(Shader, Reading)>> {
        let known = || self.known.lock().unwrap_or_else(PoisonError::into_inner);
        let path = input.path().unwrap_or("-".as_ref());
        if let Some(read) = known().get(path) {
            return Ok(read.clone());
        }
        let read = Arc::new(self.tuner.read(input)?);
        known().insert(path.into(), read.clone());
        Ok(read)
    }

    fn check(&self, checker: &Checker, input: &Input) -> Result<()> {
        let (shader, _) = &*self.read(input)?;
        for report in checker.check(shader)? {
            if let Verdict::Different(difference) = &report.verdict {
                return Err(Error::input(symptom(difference)));
            }
        }
        Ok(())
    }
}

#[pymethods]
impl TuneJob {
    #[new]
    fn new(py: Python, arguments: &str) -> PyResult<Self> {
        let arguments: TuneArguments = from_json(arguments)?;
        let python = gpu::interpreter(py)?;
        released(py, || {
            let (_, mut tuner) = arguments.tuner()?;
            let mut gpu = None;
            if arguments.goal.needs_gpu() {
                let opened = Arc::new(gpu::open(&arguments.gpu, &python)?);
                tuner = tuner.gpu(opened.clone());
                gpu = Some(opened);
            }
            Ok(TuneJob { tuner, gpu, known: Mutex::default() })
        })
    }

    fn gpu_name(&self) -> Option<&str> {
        self.gpu.as_ref().map(|gpu| gpu.name())
    }

    fn run(
        &self,
        py: Python,
        shaders: Vec<Sent>,
        threads: Option<NonZeroUsize>,
        step: &str,
    ) -> PyResult<String> {
        let step: Step = from_json(step)?;
        released(py, || match step {
            Step::Read => to_json(&for_each(&shaders, threads, |input| {
                let (_, reading) = &*self.read(input)?;
                Ok(*reading)
            })?),
            Step::Score(text) => {
                let candidate = self.tuner.optimizer_for(&text.parse()?);
                to_json(&for_each(&shaders, threads, |input| {
                    let (shader, reading) = &*self.read(input)?;
                    self.tuner.score(&candidate, shader, reading.start)
                })?)
            }
            Step::Check(text) => {
                let checker = self.tuner.checker(&text.parse()?);
                to_json(&for_each(&shaders, threads, |input| self.check(&checker, input))?)
            }
        })
    }
}
