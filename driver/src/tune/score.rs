//! Scores a pipeline on a set of shaders, against the pipeline that the search starts from.

use crate::batch::{Input, Warnings};
use crate::format::Format;
use crate::gpu::{Estimate, Gpu};
use crate::mean::GeometricMean;
use crate::optimizer::Optimizer;
use planish_frontends::Shader;
use planish_ir::Result;
use planish_opt::guarded;
use planish_passes::Pipeline;
use planish_passes::analysis::estimated_cost;
use rayon::prelude::*;
use std::time::Instant;

/// A time is the best of this many runs, in a search for compile time.
const TIMED_RUNS: usize = 3;

/// What a search makes small.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// The bytes of the output.
    #[default]
    Size,
    /// The cost of the output, by the target's model.
    Cost,
    /// The time of the passes, with output at most 1% larger.
    Time,
    /// The cycles of the output, by the estimate of the tuner's [GPU](super::Tuner::gpu).
    Cycles,
    /// The instructions of the output's machine code, on that GPU.
    MachineInstructions,
    /// Its vector registers.
    Registers,
}

impl Goal {
    /// Whether it is about machine code.
    pub fn needs_gpu(self) -> bool {
        matches!(self, Goal::Cycles | Goal::MachineInstructions | Goal::Registers)
    }
}

/// A pipeline's figures over those of the pipeline that the search starts from. Each is a
/// geometric mean over shaders, and is below 1 where the pipeline is better.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Ratios {
    /// The ratio of the bytes of the output.
    pub size: f64,
    /// The ratio of the cost of the output.
    pub cost: f64,
    /// The ratio of the time of the passes. It is measured with care only for [`Goal::Time`].
    pub time: f64,
    /// The ratio of the estimated cycles. It is 1 where the tuner has no GPU, as are the next two.
    pub cycles: f64,
    /// The ratio of the instructions of the machine code.
    pub machine_instructions: f64,
    /// The ratio of its vector registers.
    pub registers: f64,
}

impl Ratios {
    /// The ratio that `goal` is about.
    pub fn get(&self, goal: Goal) -> f64 {
        match goal {
            Goal::Size => self.size,
            Goal::Cost => self.cost,
            Goal::Time => self.time,
            Goal::Cycles => self.cycles,
            Goal::MachineInstructions => self.machine_instructions,
            Goal::Registers => self.registers,
        }
    }
}

/// The figures of one shader under one pipeline.
#[derive(Clone, Copy)]
pub struct Score {
    bytes: f64,
    cost: f64,
    seconds: f64,
    estimate: Estimate,
}

/// A shader to tune on.
pub struct Sample {
    pub input: Input,
    pub shader: Shader,
    /// Its score under the pipeline that the search starts from.
    pub start: Score,
}

impl AsRef<Input> for Sample {
    fn as_ref(&self) -> &Input {
        &self.input
    }
}

#[derive(Clone, Copy)]
pub struct Scorer<'s> {
    pub start: &'s Optimizer,
    pub goal: Goal,
    pub gpu: Option<&'s Gpu>,
    pub warnings: Warnings,
}

impl Scorer<'_> {
    pub fn score(&self, optimizer: &Optimizer, shader: &Shader) -> Result<Score> {
        let mut score = self.score_once(optimizer, shader)?;
        if self.goal == Goal::Time {
            for _ in 1..TIMED_RUNS {
                score.seconds = score.seconds.min(self.score_once(optimizer, shader)?.seconds);
            }
        }
        Ok(score)
    }

    fn score_once(&self, optimizer: &Optimizer, shader: &Shader) -> Result<Score> {
        let target = &optimizer.settings().target;
        let mut copy = shader.clone();
        let start = Instant::now();
        optimizer.run(&mut copy, &mut |_| {})?;
        let seconds = start.elapsed().as_secs_f64();
        let cost = estimated_cost(&copy.module, target).max(1);
        let estimate = match self.gpu {
            Some(gpu) => gpu.estimate(&optimizer.written(copy.clone())?.1)?,
            None => Estimate::default(),
        };
        let emitted = optimizer.emit(copy, &Format::all(target)[0])?;
        self.warnings.check(&emitted.warnings)?;
        Ok(Score { bytes: emitted.bytes.len() as f64, cost: cost as f64, seconds, estimate })
    }

    /// Nothing, if the pipeline fails on a sample or the deadline comes.
    pub fn ratios(
        &self,
        pipeline: &Pipeline,
        samples: &[Sample],
        deadline: Option<Instant>,
    ) -> Option<Ratios> {
        let optimizer = self.start.clone().pipeline(pipeline.clone());
        let before_and_after = |sample: &Sample| {
            if deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                return None;
            }
            // The machine's speed drifts, so the start is timed again beside each candidate.
            let before = match self.goal {
                Goal::Time => self.score(self.start, &sample.shader).ok()?,
                _ => sample.start,
            };
            let after = guarded(|| self.score(&optimizer, &sample.shader)).ok()?;
            Some((before, after))
        };
        let scores: Vec<(Score, Score)> =
            samples.par_iter().map(before_and_after).collect::<Option<_>>()?;
        let ratio = |figure: fn(&Score) -> f64| {
            let mut mean = GeometricMean::default();
            for (before, after) in &scores {
                mean.add(figure(after), figure(before));
            }
            mean.get().unwrap_or(1.0)
        };
        Some(Ratios {
            size: ratio(|score| score.bytes),
            cost: ratio(|score| score.cost),
            time: ratio(|score| score.seconds),
            cycles: ratio(|score| score.estimate.cycles as f64),
            machine_instructions: ratio(|score| score.estimate.instructions as f64),
            registers: ratio(|score| score.estimate.vgprs as f64),
        })
    }
}
