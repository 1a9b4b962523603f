//! Checks that a pipeline keeps what shaders compute, as `planish check` does.

use super::{Sent, for_each};
use crate::errors::{from_json, released, to_json};
use crate::options::{Options, SetUp, Shaders};
use planish::batch::Input;
use planish::{
    Checker, Culprit, Device, Difference, Optimizer, Report, Result, Symptom, Verdict,
    VulkanOptions,
};
use pyo3::prelude::*;
use serde::{Deserialize, Serialize};
use std::num::{NonZeroU32, NonZeroUsize};

#[derive(Deserialize)]
struct Arguments {
    options: Options,
    pipeline: Option<String>,
    trials: Option<NonZeroU32>,
    seed: u64,
    search: Option<u64>,
    tolerance: Option<f64>,
    device: String,
}

/// What became of one entry point.
#[derive(Serialize)]
struct Row {
    entry: String,
    verdict: &'static str,
    trials: Option<u32>,
    blocks: usize,
    reached: usize,
    culprit: Option<&'static str>,
    reason: Option<String>,
}

impl Row {
    fn of(Report { entry, verdict, coverage, .. }: Report) -> Row {
        let row = Row {
            entry,
            verdict: "skipped",
            trials: None,
            blocks: coverage.blocks,
            reached: coverage.reached,
            culprit: None,
            reason: None,
        };
        match verdict {
            Verdict::Same { trials, .. } => Row { verdict: "passed", trials: Some(trials), ..row },
            Verdict::Different(difference) => Row {
                verdict: "differed",
                culprit: culprit(&difference),
                reason: Some(symptom(&difference)),
                ..row
            },
            Verdict::Skipped(reason) => Row { reason: Some(reason.to_string()), ..row },
            _ => row,
        }
    }
}

fn culprit(difference: &Difference) -> Option<&'static str> {
    match difference.culprit? {
        Culprit::Pass { name, .. } => Some(name),
        Culprit::Writer => Some("(write)"),
        _ => None,
    }
}

pub fn symptom(difference: &Difference) -> String {
    match &difference.symptom {
        Symptom::Value(it) => format!("{}: {} before, {} after", it.place, it.expected, it.found),
        Symptom::Failure(error) => format!("it ran before, and after: {error}"),
        other => format!("{other:?}"),
    }
}

/// `vulkan` is the best device.
pub fn vulkan_options(name: &str) -> VulkanOptions {
    if name == "vulkan" { VulkanOptions::new() } else { VulkanOptions::new().device(name) }
}

#[pyclass(frozen, module = "planish._native")]
pub struct CheckJob {
    set_up: SetUp,
    optimizer: Optimizer,
    checker: Checker,
}

impl CheckJob {
    fn check(&self, input: &Input) -> Result<Vec<Row>> {
        let source = input.read()?;
        let shader = self.set_up.read(&self.optimizer, &source, input.path())?;
        let reports = self.checker.check(&shader);
        let reports =
            reports.map_err(|error| self.optimizer.locate(error, &source, input.path()))?;
        Ok(reports.into_iter().map(Row::of).collect())
    }
}

#[pymethods]
impl CheckJob {
    #[new]
    fn new(py: Python, arguments: &str) -> PyResult<Self> {
        let arguments: Arguments = from_json(arguments)?;
        released(py, || {
            let set_up = arguments.options.set_up(Shaders::Several)?;
            let optimizer = set_up.optimizer(arguments.pipeline.as_deref())?;
            let device = match arguments.device.as_str() {
                "interpreter" => Device::interpreter(),
                name => Device::vulkan(&vulkan_options(name))?,
            };
            let mut checker = Checker::new(optimizer.clone())
                .device(device)
                .trials(arguments.trials.map_or(Checker::TRIALS, u32::from))
                .seed(arguments.seed)
                .search(arguments.search.unwrap_or(Checker::SEARCH));
            if let Some(tolerance) = arguments.tolerance {
                checker = checker.tolerance(tolerance);
            }
            Ok(CheckJob { set_up, optimizer, checker })
        })
    }

    fn run(
        &self,
        py: Python,
        shaders: Vec<Sent>,
        threads: Option<NonZeroUsize>,
    ) -> PyResult<String> {
        released(py, || to_json(&for_each(&shaders, threads, |input| self.check(input))?))
    }
}
