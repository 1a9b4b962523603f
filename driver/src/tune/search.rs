//! Hill climbing over pipelines: make a small random change, and keep it if it scores better.

use super::score::{Goal, Ratios, Sample, Scorer};
use planish_passes::Pipeline;
use std::collections::HashSet;
use std::time::Instant;

/// How much larger the output may get, in a search for compile time.
const MAX_SIZE_RATIO: f64 = 1.01;

/// How many changes in a row may give nothing new before the search has seen all there is.
const MAX_DUPLICATES: u32 = 10_000;

/// How many changes make a candidate; one entry is drawn. Some passes only pay together, so now and
/// then there are several.
const CHANGES: [u32; 6] = [1, 1, 1, 2, 2, 3];

pub struct Search<'s> {
    pub scorer: Scorer<'s>,
    pub samples: &'s [Sample],
    pub seed: u64,
    pub deadline: Option<Instant>,
    pub max_candidates: usize,
}

/// The state of a search.
pub struct Best {
    pub pipeline: Pipeline,
    /// Its ratio for the goal.
    pub ratio: f64,
    /// How many pipelines have been tried, not counting the first.
    pub tried: usize,
}

impl Search<'_> {
    /// Calls `progress` after each candidate that could be scored.
    pub fn run(&self, mut progress: impl FnMut(&Best)) -> Best {
        let mut rng = fastrand::Rng::with_seed(self.seed);
        let start = self.scorer.start.effective_pipeline().into_owned();
        let mut seen = HashSet::from([start.to_string()]);
        let mut best = Best { pipeline: start, ratio: 1.0, tried: 0 };
        let mut duplicates = 0;
        while best.tried < self.max_candidates && duplicates < MAX_DUPLICATES && self.has_time() {
            let mut candidate = best.pipeline.clone();
            for _ in 0..CHANGES[rng.usize(..CHANGES.len())] {
                candidate = candidate.varied(rng.u64(..));
            }
            if !seen.insert(candidate.to_string()) {
                duplicates += 1;
                continue;
            }
            duplicates = 0;
            best.tried += 1;
            let Some(ratios) = self.scorer.ratios(&candidate, self.samples, self.deadline) else {
                continue;
            };
            if self.is_better(&candidate, ratios, &best) {
                best.pipeline = candidate;
                best.ratio = ratios.get(self.scorer.goal);
            }
            progress(&best);
        }
        best
    }

    fn has_time(&self) -> bool {
        self.deadline.is_none_or(|deadline| Instant::now() < deadline)
    }

    /// A shorter pipeline only has to be as good. Any other must gain a margin: a time is never the
    /// same twice, and a longer pipeline that gains next to nothing is overfitted.
    fn is_better(&self, candidate: &Pipeline, ratios: Ratios, best: &Best) -> bool {
        let goal = self.scorer.goal;
        if goal == Goal::Time && ratios.size > MAX_SIZE_RATIO {
            return false;
        }
        let margin = match goal {
            _ if candidate.pass_count() < best.pipeline.pass_count() => 0.0,
            Goal::Time => 0.02,
            _ => 0.0002,
        };
        ratios.get(goal) <= best.ratio * (1.0 - margin)
    }
}
