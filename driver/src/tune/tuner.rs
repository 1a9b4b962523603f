//! Sets up a search.

use super::command::GoalCommand;
use super::corpus::LocalCorpus;
use super::log::LogFile;
use super::outcome::Outcome;
use super::score::Goal;
use super::strategy::Strategy;
use crate::batch::overwrite::OverwriteGuard;
use crate::batch::{Batch, Event, Input, Warnings};
use crate::gpu::Gpu;
use crate::optimizer::Optimizer;
use planish_ir::{Error, Result};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

/// What a [`Tuner`] tells its caller while it runs.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Progress<'p> {
    /// An event of the batch that reads the shaders.
    Reading(Event<'p>),
    /// The search has tried another pipeline.
    #[non_exhaustive]
    Searching {
        /// How many pipelines have been tried.
        tried: usize,
        /// The best ratio so far, for the goal.
        ratio: f64,
        /// What is left of the budget.
        time_left: Duration,
    },
    /// An event of the batch that checks the best pipeline.
    Checking(Event<'p>),
}

/// A search for a better pipeline.
#[derive(Clone, Debug)]
pub struct Tuner {
    pub(super) start: Optimizer,
    pub(super) goal: Goal,
    pub(super) gpu: Option<Arc<Gpu>>,
    pub(super) command: Option<GoalCommand>,
    pub(super) strategy: Strategy,
    pub(super) log: Option<LogFile>,
    pub(super) budget: Duration,
    pub(super) candidates: usize,
    pub(super) seed: u64,
    pub(super) holdout: f64,
    pub(super) sample: usize,
    pub(super) batch: Batch,
    pub(super) warnings: Warnings,
    pub(super) guard: Arc<OverwriteGuard>,
}

impl Tuner {
    /// The share of the shaders that is held out by default.
    pub const HOLDOUT: f64 = 0.25;
    /// The most shaders that are taken by default.
    pub const SAMPLE: usize = 1000;

    /// A search for size, of one minute, that starts from the pipeline of `start` and keeps its
    /// other settings.
    pub fn new(start: Optimizer) -> Self {
        Tuner {
            start,
            goal: Goal::Size,
            gpu: None,
            command: None,
            strategy: Strategy::Greedy,
            log: None,
            budget: Duration::from_secs(60),
            candidates: usize::MAX,
            seed: 0,
            holdout: Self::HOLDOUT,
            sample: Self::SAMPLE,
            batch: Batch::new(),
            warnings: Warnings::Allow,
            guard: Arc::default(),
        }
    }

    /// Sets what to make small.
    pub fn goal(self, goal: Goal) -> Self {
        Self { goal, ..self }
    }

    /// Sets the compiler that the goals of machine code are judged by. A shader that it does not take is left out.
    pub fn gpu(self, gpu: impl Into<Arc<Gpu>>) -> Self {
        Self { gpu: Some(gpu.into()), ..self }
    }

    /// Makes the goal [`Goal::Command`], with this command. A shader that it fails on is left out.
    pub fn command(self, command: GoalCommand) -> Self {
        Self { goal: Goal::Command, command: Some(command), ..self }
    }

    /// Sets how the candidates are drawn.
    pub fn strategy(self, strategy: Strategy) -> Self {
        Self { strategy, ..self }
    }

    /// Writes each candidate to this file as soon as it is scored. The file must be new or empty.
    pub fn log(self, path: impl Into<PathBuf>) -> Self {
        Self { log: Some(LogFile { path: path.into(), resumes: false }), ..self }
    }

    /// Like [`Tuner::log`], but a search that the file holds goes on where it stopped. Its candidates
    /// count among the [most to try](Tuner::candidates), and take none of the budget.
    pub fn resume(self, path: impl Into<PathBuf>) -> Self {
        Self { log: Some(LogFile { path: path.into(), resumes: true }), ..self }
    }

    /// Sets how long the search takes. Reading and checking come on top.
    pub fn budget(self, budget: Duration) -> Self {
        Self { budget, ..self }
    }

    /// Stops after this many pipelines. A search for size or cost that ends so can be repeated
    /// exactly, on any number of threads.
    pub fn candidates(self, candidates: usize) -> Self {
        Self { candidates, ..self }
    }

    /// Sets the seed that draws the shaders and the changes.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the share of the shaders that the search never sees. Each side gets at least one.
    pub fn holdout(self, holdout: f64) -> Self {
        Self { holdout, ..self }
    }

    /// Sets the most shaders to take.
    pub fn sample(self, sample: usize) -> Self {
        Self { sample, ..self }
    }

    /// Sets the threads to run on.
    pub fn batch(self, batch: Batch) -> Self {
        Self { batch, ..self }
    }

    /// Sets whether a warning leaves its shader out, and rejects the pipeline that causes it.
    pub fn warnings(self, warnings: Warnings) -> Self {
        Self { warnings, ..self }
    }

    /// Stops before the search if a shader includes one of the files that the command will write.
    #[doc(hidden)]
    pub fn guard(self, guard: Arc<OverwriteGuard>) -> Self {
        Self { guard, ..self }
    }

    /// Searches on `inputs`. A bad shader is reported to `progress` and left out, and copies of a
    /// shader count as one. It is an error if fewer than two are left.
    pub fn run(&self, inputs: &[Input], progress: impl FnMut(Progress) + Send) -> Result<Outcome> {
        if self.goal.needs_gpu() && self.gpu.is_none() {
            return Err(Error::input("a goal of machine code needs a GPU to compile for"));
        }
        let gpu = self.gpu.as_ref().map(|gpu| gpu.name());
        let mut corpus = LocalCorpus::new(self, progress);
        let outcome = self.batch.install(|| self.run_on(&mut corpus, inputs, gpu))??;
        Ok(Outcome { checks: corpus.checks, ..outcome })
    }
}
