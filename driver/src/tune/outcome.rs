//! What tuning has found.

use super::score::{Goal, Ratios};
use crate::batch::Input;
use crate::check::Report;
use crate::config::Config;
use crate::optimizer::Optimizer;
use crate::text::count;
use planish_ir::Result;
use planish_passes::Pipeline;

/// What became of a search.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The best pipeline. It is an error if that fails its check, or fails on a held-out shader.
    pub winner: Result<Winner>,
    /// The check of the best pipeline on each shader, by a [`Checker`](crate::Checker) with its
    /// defaults.
    pub checks: Vec<(Input, Result<Vec<Report>>)>,
    /// How many inputs were left out, since they failed under the pipeline that the search starts from.
    pub failed_inputs: usize,
    /// What the search has assumed, apart from the warnings about single shaders.
    pub warnings: Vec<String>,
}

/// The best pipeline of a search, which has passed its check.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Winner {
    /// The pipeline itself.
    pub pipeline: Pipeline,
    /// How many pipelines were tried.
    pub tried: usize,
    /// How many shaders the search saw.
    pub search_shaders: usize,
    /// The ratio for the goal on those shaders.
    pub search_ratio: f64,
    /// How many shaders were held out.
    pub held_out_shaders: usize,
    /// The ratios on the held-out shaders. These are the ones to expect on other shaders.
    pub held_out: Ratios,
    pub(super) optimizer: Optimizer,
    pub(super) goal: Goal,
    pub(super) seed: u64,
}

impl Winner {
    /// The optimizer that the search started from, with this pipeline in place of its own.
    pub fn optimizer(&self) -> &Optimizer {
        &self.optimizer
    }

    /// A few lines on the search, and on what it has gained.
    pub fn summary(&self) -> String {
        let goal = match self.goal {
            Goal::Size => "size",
            Goal::Cost => "cost",
            Goal::Time => "compile time",
            Goal::Cycles => "cycles, by the compiler's estimate",
            Goal::MachineInstructions => "machine instructions, by the compiler's estimate",
            Goal::Registers => "registers, by the compiler's estimate",
            Goal::Command => "what the command prints",
        };
        let held_out_ratio = self.held_out.get(self.goal);
        let mut lines = vec![
            format!("tried {} for {goal}, with seed {}", count(self.tried, "pipeline"), self.seed),
            format!(
                "{} on the {} of the search",
                percent_change(self.search_ratio),
                count(self.search_shaders, "shader")
            ),
            format!(
                "{} on the {} held out",
                percent_change(held_out_ratio),
                count(self.held_out_shaders, "shader")
            ),
            format!(
                "there, size {} and cost {}",
                percent_change(self.held_out.size),
                percent_change(self.held_out.cost)
            ),
        ];
        if held_out_ratio >= 1.0 {
            lines.push("so it is no better than the pipeline that it started from".into());
        }
        lines.join("\n") + "\n"
    }

    /// The text of a config that runs this pipeline, under the [summary](Winner::summary) as a
    /// comment. `base` is the config that the search's optimizer came from.
    pub fn to_toml(&self, base: &Config) -> Result<String> {
        let comment: String = self.summary().lines().map(|line| format!("# {line}\n")).collect();
        Ok(comment + &base.to_toml(&self.pipeline, self.optimizer.settings())?)
    }
}

/// A ratio as a change, as in `-2.50%` for 0.975.
pub fn percent_change(ratio: f64) -> String {
    format!("{:+.2}%", 100.0 * (ratio - 1.0))
}
