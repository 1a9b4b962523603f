//! Measures pipelines on shaders, as `planish bench` does.

use super::check::vulkan_options;
use super::{Sent, batch, inputs, name_of};
use crate::errors::{from_json, io_error, released};
use crate::gpu;
use crate::options::{Options, SetUp, Shaders};
use planish::batch::Event;
use planish::bench::{Ablation, Bench, Peer, ReportOptions};
use planish::{Error, Optimizer, Result, Vulkan};
use pyo3::prelude::*;
use serde::Deserialize;
use std::num::NonZeroUsize;

#[derive(Deserialize)]
struct Arguments {
    options: Options,
    /// Each name with its text. With none, the config or the target says what runs.
    pipelines: Option<Vec<(String, String)>>,
    ablate: Vec<String>,
    peers: Vec<String>,
    repeats: u16,
    seed: u64,
    device: Option<String>,
    gpu: Option<String>,
    per_pass: bool,
    threads: Option<NonZeroUsize>,
}

/// The name of a shader, `error` or `warning`, and the text.
type Message = (String, &'static str, String);

fn optimizers(
    set_up: &SetUp,
    given: Option<Vec<(String, String)>>,
) -> Result<Vec<(String, Optimizer)>> {
    let mut all = Vec::new();
    match given {
        Some(pipelines) => {
            for (name, text) in pipelines {
                all.push((name, set_up.optimizer(Some(&text))?));
            }
        }
        None => {
            for (name, pipeline) in set_up.config.pipelines()? {
                all.push((name, set_up.base.clone().pipeline(pipeline)));
            }
            if all.is_empty() {
                all.push((set_up.config.target().pipeline, set_up.optimizer(None)?));
            }
        }
    }
    Ok(all)
}

#[pyclass(frozen, module = "planish._native")]
pub struct BenchJob(Bench);

#[pymethods]
impl BenchJob {
    #[new]
    fn new(py: Python, arguments: &str) -> PyResult<Self> {
        let arguments: Arguments = from_json(arguments)?;
        let python = gpu::interpreter(py)?;
        released(py, || {
            let set_up = arguments.options.set_up(Shaders::Several)?;
            let mut optimizers = optimizers(&set_up, arguments.pipelines)?.into_iter();
            let (name, first) =
                optimizers.next().ok_or_else(|| Error::input("there is no pipeline to measure"))?;
            if !(1..=Bench::MAX_REPEATS).contains(&arguments.repeats) {
                return Err(Error::input(format!(
                    "the repeats must be from 1 to {}",
                    Bench::MAX_REPEATS
                )));
            }
            let mut bench = Bench::new(name, first)
                .repeats(arguments.repeats)
                .seed(arguments.seed)
                .batch(batch(arguments.threads))
                .report(ReportOptions::new().keep_passes(arguments.per_pass));
            for (name, optimizer) in optimizers {
                bench = bench.pipeline(name, optimizer);
            }
            for word in &arguments.ablate {
                bench = bench.ablate(&Ablation::from(word.as_str()))?;
            }
            for command in &arguments.peers {
                bench = bench.peer(Peer::new(command)?);
            }
            if let Some(name) = &arguments.device {
                bench = bench.device(Vulkan::open(&vulkan_options(name))?);
            }
            if let Some(chip) = &arguments.gpu {
                bench = bench.gpu(gpu::open(chip, &python)?);
            }
            Ok(BenchJob(bench))
        })
    }

    /// Returns the JSON of `planish bench` for these shaders.
    fn run(&self, py: Python, shaders: Vec<Sent>) -> PyResult<(String, Vec<Message>)> {
        released(py, || {
            let mut messages = Vec::new();
            let listen = |event: Event| match event {
                Event::Error { input, error } => {
                    messages.push((name_of(input), "error", error.to_string()))
                }
                Event::Warning { input, message } => {
                    messages.push((name_of(input), "warning", message.into()))
                }
                _ => {}
            };
            let mut results = self.0.run_on(inputs(&shaders).into_iter(), name_of, listen)?;
            let mut json = Vec::new();
            results.rows()?.write_json(&mut json).map_err(io_error)?;
            Ok((String::from_utf8_lossy(&json).into(), messages))
        })
    }
}
