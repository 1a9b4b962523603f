//! The steps of tuning: read the shaders, search, check the best pipeline, and score it on the rest.

use super::corpus::{Corpus, Reading, Sample, Scores};
use super::log::{self, Log, SetUp};
use super::outcome::{Outcome, Winner};
use super::score::{Goal, Pair, Ratios, Score, Scorer};
use super::search::Search;
use super::strategy::Proposer;
use super::tuner::Tuner;
use crate::batch::Input;
use crate::batch::shard::stable_hash;
use crate::check::Checker;
use crate::digest::sha256;
use crate::optimizer::Optimizer;
use planish_frontends::Shader;
use planish_ir::{Error, Result};
use planish_opt::guarded;
use planish_passes::Pipeline;
use std::collections::BTreeMap;

/// For a [`Corpus`] that does its work in other processes.
#[doc(hidden)]
impl Tuner {
    /// Like [`Tuner::run`], but the outcome has no checks. `gpu` is the name of the corpus's.
    pub fn run_on(
        &self,
        corpus: &mut dyn Corpus,
        inputs: &[Input],
        gpu: Option<&str>,
    ) -> Result<Outcome> {
        if (self.goal == Goal::Command) != self.command.is_some() {
            return Err(Error::input("a command and the goal of that name need each other"));
        }
        let earlier = self.log.as_ref().map(|file| file.read()).transpose()?;
        let (samples, failed_inputs) = self.draw(corpus, inputs)?;
        if samples.len() < 2 {
            return Err(Error::input(
                "tuning needs at least two different shaders: one to search on, and one to hold out",
            ));
        }
        let share = (samples.len() as f64 * self.holdout).round() as usize;
        let (held_out, seen) = samples.split_at(share.clamp(1, samples.len() - 1));
        let (log, warning) = match self.log.as_ref().zip(earlier) {
            Some((file, earlier)) => file.open(earlier, self.set_up(seen, gpu))?,
            None => (Log::default(), None),
        };

        let start = self.start.effective_pipeline().into_owned();
        let search = Search {
            corpus,
            samples: seen,
            proposer: Proposer::new(self.strategy, self.seed, &start),
            log,
            goal: self.goal,
            budget: self.budget,
            max_candidates: self.candidates,
        };
        let best = search.run(start)?;

        let has_passed = corpus.check(&best.pipeline, &samples)?;
        let winner = match corpus.score(&best.pipeline, held_out, None)? {
            Scores::All(pairs) if has_passed => Ok(Winner {
                optimizer: self.optimizer_for(&best.pipeline),
                pipeline: best.pipeline,
                tried: best.tried,
                search_shaders: seen.len(),
                search_ratio: best.ratio,
                held_out_shaders: held_out.len(),
                held_out: Ratios::of(&pairs),
                goal: self.goal,
                seed: self.seed,
            }),
            Scores::Failed(reason) => Err(Error::input(format!(
                "the best pipeline fails on a held-out shader, so nothing is written: {}",
                best.pipeline
            ))
            .with_help(reason)),
            _ => Err(Error::input(format!(
                "the best pipeline fails its check, so nothing is written: {}",
                best.pipeline
            ))
            .with_help("if fast math is the cause, tune with --no-fast-math")),
        };
        Ok(Outcome { winner, checks: Vec::new(), failed_inputs, warnings: Vec::from_iter(warning) })
    }

    /// Reads a shader, and scores it under the pipeline that the search starts from.
    pub fn read(&self, input: &Input) -> Result<(Shader, Reading)> {
        let bytes = input.read()?;
        let shader = self.guard.read(&self.start, input, &bytes)?;
        let file_hash = stable_hash(self.seed, &bytes);
        let code = shader.words.as_ref().map_or(bytes, |words| planish_spirv::bytes(words));
        let start = self.scorer().score(&self.start, &shader)?;
        Ok((shader, Reading { file_hash, code_hash: stable_hash(0, &code), start }))
    }

    /// The optimizer that the search starts from, with another pipeline.
    pub fn optimizer_for(&self, pipeline: &Pipeline) -> Optimizer {
        self.start.clone().pipeline(pipeline.clone())
    }

    /// Scores a shader under a `candidate`. `start` is its score from when it was read.
    pub fn score(&self, candidate: &Optimizer, shader: &Shader, start: Score) -> Result<Pair> {
        guarded(|| {
            // The machine's speed drifts, so the start is timed again beside each candidate.
            let before = match self.goal {
                Goal::Time => self.scorer().score(&self.start, shader)?,
                _ => start,
            };
            Ok(Pair { before, after: self.scorer().score(candidate, shader)? })
        })
    }

    /// What the best pipeline must pass.
    pub fn checker(&self, pipeline: &Pipeline) -> Checker {
        Checker::new(self.optimizer_for(pipeline))
    }
}

impl Tuner {
    fn scorer(&self) -> Scorer<'_> {
        Scorer {
            goal: self.goal,
            gpu: self.gpu.as_deref(),
            command: self.command.as_ref(),
            warnings: self.warnings,
        }
    }

    /// Draws the sample and reads it. Returns the distinct shaders, and how many inputs failed.
    fn draw(&self, corpus: &mut dyn Corpus, inputs: &[Input]) -> Result<(Vec<Sample>, usize)> {
        let mut drawn: Vec<&Input> = inputs.iter().collect();
        drawn.sort_by_cached_key(|input| stable_hash(self.seed, input.portable_name().as_bytes()));
        let drawn: Vec<Input> = drawn.into_iter().take(self.sample).cloned().collect();
        let mut failed = 0;
        // A copy of a shader must not be on both sides, so the contents decide the order.
        let mut by_contents = BTreeMap::new();
        for (index, reading) in corpus.read(&drawn)?.into_iter().enumerate() {
            match reading {
                Some(reading) => {
                    _ = by_contents.insert(reading.file_hash, Sample { index, reading })
                }
                None => failed += 1,
            }
        }
        Ok((by_contents.into_values().collect(), failed))
    }

    fn set_up(&self, samples: &[Sample], gpu: Option<&str>) -> SetUp {
        let hashes: Vec<u8> =
            samples.iter().flat_map(|sample| sample.reading.code_hash.to_le_bytes()).collect();
        SetUp {
            format: log::FORMAT,
            version: env!("CARGO_PKG_VERSION").into(),
            goal: self.goal,
            command: self.command.as_ref().map(|command| command.text.clone()),
            gpu: gpu.map(Into::into),
            search: self.strategy,
            seed: self.seed,
            start: self.start.effective_pipeline().to_string(),
            settings: self.start.describe(),
            shaders: samples.len(),
            shaders_sha256: sha256(&hashes),
        }
    }
}
