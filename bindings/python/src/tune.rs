//! Runs a search here, while Python has its shaders scored by [`TuneJob`](crate::jobs::tune::TuneJob)s.

use crate::errors::{exception, from_json, to_json};
use crate::files::{Found, found};
use crate::jobs::Answer;
use crate::jobs::tune::{Step, TuneArguments};
use planish::batch::{self, Input};
use planish::command::{Corpus, Reading, Sample, Scores};
use planish::tune::Strategy;
use planish::{Error, Pipeline, Result};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use std::time::{Duration, Instant};

#[derive(Deserialize)]
struct SearchArguments {
    search: Strategy,
    budget: f64,
    candidates: Option<usize>,
    holdout: f64,
    sample: usize,
    log: Option<PathBuf>,
    resume: bool,
    /// The name of the workers' GPU.
    gpu: Option<String>,
    plugins: Vec<PathBuf>,
}

#[derive(Serialize)]
struct Tuned {
    pipeline: String,
    config: String,
    summary: String,
    tried: usize,
    search_ratio: f64,
    held_out_ratio: f64,
    held_out_size: f64,
    held_out_cost: f64,
}

/// Returns the JSON of the winner, and the warnings. `take_step` is `Scoring.take_step` of `_tune.py`.
#[pyfunction]
pub fn tune(
    py: Python,
    paths: Vec<PathBuf>,
    job: &str,
    search: &str,
    take_step: Py<PyAny>,
) -> PyResult<(String, Vec<String>)> {
    let job: TuneArguments = from_json(job)?;
    let search: SearchArguments = from_json(search)?;
    let budget = Duration::try_from_secs_f64(search.budget).map_err(|_| {
        PyValueError::new_err("the budget must be a number of seconds, and not negative")
    })?;
    let mut corpus = PythonCorpus { take_step, inputs: Vec::new(), raised: None };
    // This calls back into Python, and so stays on the thread's own stack.
    let outcome = py.detach(|| {
        let (set_up, tuner) = job.tuner()?;
        let mut tuner = tuner
            .strategy(search.search)
            .budget(budget)
            .candidates(search.candidates.unwrap_or(usize::MAX))
            .holdout(search.holdout)
            .sample(search.sample);
        if let Some(path) = search.log {
            tuner = if search.resume { tuner.resume(path) } else { tuner.log(path) };
        }
        let outcome = tuner.run_on(&mut corpus, &batch::find(&paths), search.gpu.as_deref())?;
        let winner = outcome.winner?;
        let tuned = Tuned {
            pipeline: winner.pipeline.to_string(),
            config: winner.to_toml(&set_up.config.with_loaded_plugins(search.plugins))?,
            summary: winner.summary(),
            tried: winner.tried,
            search_ratio: winner.search_ratio,
            held_out_ratio: winner.held_out.get(job.goal),
            held_out_size: winner.held_out.size,
            held_out_cost: winner.held_out.cost,
        };
        Ok((to_json(&tuned)?, outcome.warnings))
    });
    outcome.map_err(|error| corpus.raised.unwrap_or_else(|| exception(error)))
}

struct PythonCorpus {
    take_step: Py<PyAny>,
    /// By [`Sample::index`].
    inputs: Vec<Input>,
    /// The exception that has ended the search, such as an interrupt.
    raised: Option<PyErr>,
}

impl PythonCorpus {
    /// An answer for each of the inputs at `indices`, or none if the deadline comes first. A step that
    /// scores or checks stops at a failure, and gives only that.
    fn ask<T: DeserializeOwned>(
        &mut self,
        step: &Step,
        indices: impl Iterator<Item = usize>,
        deadline: Option<Instant>,
    ) -> Result<Option<Vec<Answer<T>>>> {
        let shaders: Vec<Found> = indices.map(|index| found(&self.inputs[index])).collect();
        let seconds =
            deadline.map(|end| end.saturating_duration_since(Instant::now()).as_secs_f64());
        let step = to_json(step)?;
        let answers = Python::attach(|py| {
            let json: String = self.take_step.call1(py, (step, shaders, seconds))?.extract(py)?;
            from_json(&json)
        });
        answers.map_err(|raised| {
            self.raised = Some(raised);
            Error::input("Python has ended the search")
        })
    }
}

impl Corpus for PythonCorpus {
    fn read(&mut self, inputs: &[Input]) -> Result<Vec<Option<Reading>>> {
        self.inputs = inputs.into();
        let answers = self.ask(&Step::Read, 0..inputs.len(), None)?;
        Ok(answers.into_iter().flatten().map(Answer::ok).collect())
    }

    fn score(
        &mut self,
        pipeline: &Pipeline,
        samples: &[Sample],
        deadline: Option<Instant>,
    ) -> Result<Scores> {
        let indices = samples.iter().map(|sample| sample.index);
        let Some(answers) = self.ask(&Step::Score(pipeline.to_string()), indices, deadline)? else {
            return Ok(Scores::OutOfTime);
        };
        let pairs: Answer<Vec<_>> = answers.into_iter().collect();
        Ok(pairs.map_or_else(Scores::Failed, Scores::All))
    }

    fn check(&mut self, pipeline: &Pipeline, samples: &[Sample]) -> Result<bool> {
        let indices = samples.iter().map(|sample| sample.index);
        let answers = self.ask::<()>(&Step::Check(pipeline.to_string()), indices, None)?;
        Ok(answers.is_some_and(|answers| answers.iter().all(Answer::is_ok)))
    }
}
