//! Where the shaders of a search are read, scored and checked: on this machine's threads, or elsewhere.

use super::score::{Pair, Score};
use super::tuner::{Progress, Tuner};
use crate::batch::Input;
use crate::check::{Report, Verdict};
use planish_frontends::Shader;
use planish_ir::Result;
use planish_passes::Pipeline;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::time::Instant;

/// What is known of a shader once it has been read.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Reading {
    /// A hash of its file, by which copies are found and the shaders are split.
    pub(super) file_hash: u64,
    /// A hash of its SPIR-V, which also changes with its headers and macros.
    pub(super) code_hash: u64,
    /// Its score under the pipeline that the search starts from.
    pub start: Score,
}

/// A shader to tune on.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    /// Its place among the inputs that were [read](Corpus::read).
    pub index: usize,
    /// What that found.
    pub reading: Reading,
}

/// What a pipeline makes of some samples.
#[derive(Debug)]
pub enum Scores {
    /// One for each sample.
    All(Vec<Pair>),
    /// It failed on one, for this reason.
    Failed(String),
    /// The deadline came first.
    OutOfTime,
}

/// Does the work on shaders for [`Tuner::run_on`]. An error ends the search.
pub trait Corpus {
    /// Gives [`Tuner::read`] for each input, or nothing where that fails.
    fn read(&mut self, inputs: &[Input]) -> Result<Vec<Option<Reading>>>;

    /// Gives [`Tuner::score`] for each sample.
    fn score(
        &mut self,
        pipeline: &Pipeline,
        samples: &[Sample],
        deadline: Option<Instant>,
    ) -> Result<Scores>;

    /// Whether no sample fails or differs under [`Tuner::checker`].
    fn check(&mut self, pipeline: &Pipeline, samples: &[Sample]) -> Result<bool>;

    /// Hears how the search goes.
    fn report(&mut self, _progress: Progress) {}
}

/// Holds the shaders in memory. It scores them on the rayon pool that it is called in.
pub(super) struct LocalCorpus<'t, P> {
    tuner: &'t Tuner,
    progress: P,
    /// By [`Sample::index`].
    shaders: HashMap<usize, Loaded>,
    pub checks: Vec<(Input, Result<Vec<Report>>)>,
}

struct Loaded {
    input: Input,
    shader: Shader,
}

impl AsRef<Input> for Loaded {
    fn as_ref(&self) -> &Input {
        &self.input
    }
}

impl<'t, P> LocalCorpus<'t, P> {
    pub fn new(tuner: &'t Tuner, progress: P) -> Self {
        LocalCorpus { tuner, progress, shaders: HashMap::new(), checks: Vec::new() }
    }
}

impl<P: FnMut(Progress) + Send> Corpus for LocalCorpus<'_, P> {
    fn read(&mut self, inputs: &[Input]) -> Result<Vec<Option<Reading>>> {
        let results = self.tuner.batch.run(
            inputs,
            |input, _| self.tuner.read(input),
            |event| (self.progress)(Progress::Reading(event)),
        )?;
        self.tuner.guard.confirm()?;
        let mut readings = Vec::new();
        for (index, (input, result)) in inputs.iter().zip(results).enumerate() {
            let (shader, reading) = result.ok().unzip();
            if let Some(shader) = shader {
                self.shaders.insert(index, Loaded { input: input.clone(), shader });
            }
            readings.push(reading);
        }
        Ok(readings)
    }

    fn score(
        &mut self,
        pipeline: &Pipeline,
        samples: &[Sample],
        deadline: Option<Instant>,
    ) -> Result<Scores> {
        let LocalCorpus { tuner, shaders, .. } = &*self;
        let optimizer = tuner.optimizer_for(pipeline);
        let score = |sample: &Sample| {
            if deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                return Err(Scores::OutOfTime);
            }
            let Loaded { input, shader } = &shaders[&sample.index];
            let pair = tuner.score(&optimizer, shader, sample.reading.start);
            pair.map_err(|error| Scores::Failed(format!("{}: {error}", input.portable_name())))
        };
        let pairs: std::result::Result<Vec<Pair>, Scores> = samples.par_iter().map(score).collect();
        Ok(pairs.map_or_else(|stopped| stopped, Scores::All))
    }

    fn check(&mut self, pipeline: &Pipeline, samples: &[Sample]) -> Result<bool> {
        let checker = self.tuner.checker(pipeline);
        let loaded: Vec<&Loaded> =
            samples.iter().map(|sample| &self.shaders[&sample.index]).collect();
        let checks = self.tuner.batch.run(
            &loaded,
            |loaded, _| checker.check(&loaded.shader),
            |event| (self.progress)(Progress::Checking(event)),
        )?;
        let all_passed = checks.iter().all(has_passed);
        self.checks = loaded.iter().map(|loaded| loaded.input.clone()).zip(checks).collect();
        Ok(all_passed)
    }

    fn report(&mut self, progress: Progress) {
        (self.progress)(progress);
    }
}

fn has_passed(check: &Result<Vec<Report>>) -> bool {
    let differs = |report: &Report| matches!(report.verdict, Verdict::Different(_));
    check.as_ref().is_ok_and(|reports| !reports.iter().any(differs))
}
