//! The steps of tuning: read the shaders, search, check the best pipeline, and score it on the rest.

use super::outcome::{Outcome, Winner};
use super::score::{Goal, Sample, Scorer};
use super::search::{Best, Search};
use crate::batch::overwrite::OverwriteGuard;
use crate::batch::shard::stable_hash;
use crate::batch::{Batch, Event, Input, Warnings};
use crate::check::{Checker, Report, Verdict};
use crate::gpu::Gpu;
use crate::optimizer::Optimizer;
use planish_ir::{Error, Result};
use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// What a [`Tuner`] tells its caller while it runs.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Progress<'p> {
    /// An event of the batch that reads the shaders.
    Reading(Event<'p>),
    /// The search has scored another pipeline.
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
    start: Optimizer,
    goal: Goal,
    gpu: Option<Arc<Gpu>>,
    budget: Duration,
    candidates: usize,
    seed: u64,
    holdout: f64,
    sample: usize,
    batch: Batch,
    warnings: Warnings,
    guard: Arc<OverwriteGuard>,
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
    pub fn run(
        &self,
        inputs: &[Input],
        mut progress: impl FnMut(Progress) + Send,
    ) -> Result<Outcome> {
        if self.goal.needs_gpu() && self.gpu.is_none() {
            return Err(Error::input("a goal of machine code needs a GPU to compile for"));
        }
        let (samples, failed_inputs) = self.read(inputs, &mut progress)?;
        if samples.len() < 2 {
            return Err(Error::input(
                "tuning needs at least two different shaders: one to search on, and one to hold out",
            ));
        }
        let share = (samples.len() as f64 * self.holdout).round() as usize;
        let (held_out, seen) = samples.split_at(share.clamp(1, samples.len() - 1));
        let best = self.batch.install(|| self.search(seen, &mut progress))?;

        let optimizer = self.start.clone().pipeline(best.pipeline.clone());
        let checker = Checker::new(optimizer.clone());
        let checks = self.batch.run(
            &samples,
            |sample, _| checker.check(&sample.shader),
            |event| progress(Progress::Checking(event)),
        )?;
        let winner =
            match self.batch.install(|| self.scorer().ratios(&best.pipeline, held_out, None))? {
                Some(ratios) if checks.iter().all(has_passed) => Ok(Winner {
                    pipeline: best.pipeline,
                    tried: best.tried,
                    search_shaders: seen.len(),
                    search_ratio: best.ratio,
                    held_out_shaders: held_out.len(),
                    held_out: ratios,
                    optimizer,
                    goal: self.goal,
                    seed: self.seed,
                }),
                _ => Err(Error::input(format!(
                    "the best pipeline fails its check, so nothing is written: {}",
                    best.pipeline
                ))
                .with_help("if fast math is the cause, tune with --no-fast-math")),
            };
        let checks = samples.into_iter().map(|sample| sample.input).zip(checks).collect();
        Ok(Outcome { winner, checks, failed_inputs })
    }

    fn scorer(&self) -> Scorer<'_> {
        Scorer {
            start: &self.start,
            goal: self.goal,
            gpu: self.gpu.as_deref(),
            warnings: self.warnings,
        }
    }

    /// Draws the sample and reads it. Returns the distinct shaders, and how many inputs failed.
    fn read(
        &self,
        inputs: &[Input],
        progress: &mut (impl FnMut(Progress) + Send),
    ) -> Result<(Vec<Sample>, usize)> {
        let mut drawn: Vec<&Input> = inputs.iter().collect();
        drawn.sort_by_cached_key(|input| stable_hash(self.seed, input.portable_name().as_bytes()));
        drawn.truncate(self.sample);
        let results = self.batch.run(
            &drawn,
            |&input, _| {
                let bytes = input.read()?;
                let shader = self.guard.read(&self.start, input, &bytes)?;
                let start = self.scorer().score(&self.start, &shader)?;
                Ok((stable_hash(self.seed, &bytes), Sample { input: input.clone(), shader, start }))
            },
            |event| progress(Progress::Reading(event)),
        )?;
        self.guard.confirm()?;
        let failed = results.iter().filter(|result| result.is_err()).count();
        // A copy of a shader must not be on both sides, so the contents decide the order.
        let by_contents: BTreeMap<u64, Sample> = results.into_iter().flatten().collect();
        Ok((by_contents.into_values().collect(), failed))
    }

    fn search(&self, samples: &[Sample], progress: &mut impl FnMut(Progress)) -> Best {
        let start = Instant::now();
        let search = Search {
            scorer: self.scorer(),
            samples,
            seed: self.seed,
            deadline: start.checked_add(self.budget),
            max_candidates: self.candidates,
        };
        search.run(|best| {
            let time_left = self.budget.saturating_sub(start.elapsed());
            progress(Progress::Searching { tried: best.tried, ratio: best.ratio, time_left });
        })
    }
}

fn has_passed(check: &Result<Vec<Report>>) -> bool {
    let differs = |report: &Report| matches!(report.verdict, Verdict::Different(_));
    check.as_ref().is_ok_and(|reports| !reports.iter().any(differs))
}
