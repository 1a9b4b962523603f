//! Climbs from a pipeline to better ones, one small change at a time.

use crate::bench::Mean;
use crate::warnings::Warnings;
use planish::{Format, Optimizer, Pipeline, Result, Shader};
use rayon::prelude::*;
use std::collections::HashSet;
use std::time::Instant;

/// How much larger the output may get, in a search for compile time.
const SLACK: f64 = 1.01;

/// How many changes in a row may give nothing new before the search has seen all there is.
const PATIENCE: u32 = 10_000;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Goal {
    /// Bytes of output
    Size,
    /// The target's cost of the output
    Cost,
    /// Compile time, with output at most 1% larger
    Time,
}

impl Goal {
    pub fn noun(self) -> &'static str {
        ["size", "cost", "compile time"][self as usize]
    }

    /// What a step must gain to count. A time is never the same twice, and a longer pipeline that
    /// gains next to nothing has only learnt its shaders by heart.
    fn margin(self) -> f64 {
        if self == Goal::Time { 0.02 } else { 0.0002 }
    }
}

/// A number for each [`Goal`].
pub type Scores = [f64; 3];

pub fn score(
    optimizer: &Optimizer,
    shader: &Shader,
    goal: Goal,
    warnings: Warnings,
) -> Result<Scores> {
    let (target, mut best) = (&optimizer.settings().target, [f64::INFINITY; 3]);
    for _ in 0..if goal == Goal::Time { 3 } else { 1 } {
        let (mut copy, start) = (shader.clone(), Instant::now());
        optimizer.run(&mut copy, &mut |_| {})?;
        let (seconds, cost) = (
            start.elapsed().as_secs_f64(),
            planish::passes::analysis::estimated_cost(&copy.module, target).max(1),
        );
        let emitted = optimizer.emit(copy, &Format::all(target)[0])?;
        warnings.check(&emitted.warnings)?;
        best = [emitted.bytes.len() as f64, cost as f64, seconds.min(best[2])];
    }
    Ok(best)
}

/// Shaders, each with its scores under the pipeline that the search starts from.
pub struct Corpus<'c> {
    pub shaders: &'c [(Shader, Scores)],
    pub start: &'c Optimizer,
    pub goal: Goal,
    pub warnings: Warnings,
}

impl Corpus<'_> {
    /// A pipeline over the start, as geometric means. Nothing, if it fails or the deadline comes.
    pub fn ratios(&self, pipeline: &Pipeline, deadline: Option<Instant>) -> Option<Scores> {
        let optimizer = self.start.clone().pipeline(pipeline.clone());
        let pair = |(shader, before): &(Shader, Scores)| {
            deadline.is_none_or(|deadline| Instant::now() < deadline).then_some(())?;
            // The machine's speed drifts, so the start is timed again beside each candidate.
            let before = if self.goal == Goal::Time {
                score(self.start, shader, self.goal, self.warnings).ok()?
            } else {
                *before
            };
            Some([
                planish::guarded(|| score(&optimizer, shader, self.goal, self.warnings)).ok()?,
                before,
            ])
        };
        let mut means = [Mean::default(); 3];
        for [after, before] in self.shaders.par_iter().map(pair).collect::<Option<Vec<_>>>()? {
            means
                .iter_mut()
                .zip(after)
                .zip(before)
                .for_each(|((mean, after), before)| mean.add(after, before));
        }
        Some(means.map(|mean| mean.get().unwrap_or(1.0)))
    }

    /// The best pipeline that it finds, its ratio, and how many it tried. `told` hears of each.
    pub fn search(
        &self,
        seed: u64,
        deadline: Instant,
        most: usize,
        told: impl Fn(usize, f64),
    ) -> (Pipeline, f64, usize) {
        let (mut rng, mut best, mut ratio) =
            (fastrand::Rng::with_seed(seed), self.start.effective_pipeline().into_owned(), 1.0);
        let (mut seen, mut idle) = (HashSet::from([best.to_string()]), 0);
        while seen.len() <= most && idle < PATIENCE && Instant::now() < deadline {
            // Some passes only pay together, so now and then it takes several steps at once.
            let steps = [1, 1, 1, 2, 2, 3][rng.usize(..6)];
            let candidate =
                (0..steps).fold(best.clone(), |pipeline, _| pipeline.varied(rng.u64(..)));
            idle = if seen.insert(candidate.to_string()) { 0 } else { idle + 1 };
            let Some(ratios) =
                (idle == 0).then(|| self.ratios(&candidate, Some(deadline))).flatten()
            else {
                continue;
            };
            let needed = if candidate.pass_count() < best.pass_count() {
                ratio
            } else {
                ratio * (1.0 - self.goal.margin())
            };
            if ratios[self.goal as usize] <= needed
                && (self.goal != Goal::Time || ratios[Goal::Size as usize] <= SLACK)
            {
                (best, ratio) = (candidate, ratios[self.goal as usize]);
            }
            told(seen.len() - 1, ratio);
        }
        (best, ratio, seen.len() - 1)
    }
}
