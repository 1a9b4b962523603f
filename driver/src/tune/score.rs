//! Scores a pipeline on a set of shaders, against the pipeline that the search starts from.

use super::command::GoalCommand;
use crate::batch::Warnings;
use crate::format::Format;
use crate::gpu::{Estimate, Gpu};
use crate::mean::GeometricMean;
use crate::optimizer::Optimizer;
use planish_frontends::Shader;
use planish_ir::Result;
use planish_passes::analysis::estimated_cost;
use serde::{Deserialize, Serialize};
use std::time::Instant;

/// A time is the best of this many runs, in a search for compile time.
const TIMED_RUNS: usize = 3;

/// What a search makes small.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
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
    /// The number that the tuner's [command](super::Tuner::command) prints for the output.
    Command,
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
    /// The ratio of what the tuner's command prints. It is 1 where there is none.
    pub command: f64,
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
            Goal::Command => self.command,
        }
    }

    pub(super) fn of(pairs: &[Pair]) -> Ratios {
        let ratio = |figure: fn(&Score) -> f64| {
            let mut mean = GeometricMean::default();
            for Pair { before, after } in pairs {
                mean.add(figure(after), figure(before));
            }
            mean.get().unwrap_or(1.0)
        };
        Ratios {
            size: ratio(|score| score.bytes),
            cost: ratio(|score| score.cost),
            time: ratio(|score| score.seconds),
            cycles: ratio(|score| score.estimate.cycles as f64),
            machine_instructions: ratio(|score| score.estimate.instructions as f64),
            registers: ratio(|score| score.estimate.vgprs as f64),
            command: ratio(|score| score.command),
        }
    }
}

/// The figures of one shader under one pipeline.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Score {
    bytes: f64,
    cost: f64,
    seconds: f64,
    estimate: Estimate,
    /// Zero where there is no command.
    command: f64,
}

/// The scores of one shader under the pipeline that the search starts from, and under a candidate.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Pair {
    pub(super) before: Score,
    pub(super) after: Score,
}

#[derive(Clone, Copy)]
pub(super) struct Scorer<'s> {
    pub goal: Goal,
    pub gpu: Option<&'s Gpu>,
    pub command: Option<&'s GoalCommand>,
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
        let format = Format::all(target).swap_remove(0);
        let emitted = optimizer.emit(copy, &format)?;
        self.warnings.check(&emitted.warnings)?;
        let command = match self.command {
            Some(command) => command.score(&emitted.bytes, format.extension())?,
            None => 0.0,
        };
        Ok(Score {
            bytes: emitted.bytes.len() as f64,
            cost: cost as f64,
            seconds,
            estimate,
            command,
        })
    }
}
