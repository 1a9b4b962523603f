//! The loop of a search: draw a candidate, score it, log it, and keep it if it is the best so far.

use super::corpus::{Corpus, Sample, Scores};
use super::log::{Candidate, Log, Marks};
use super::score::{Goal, Ratios};
use super::strategy::Proposer;
use super::tuner::Progress;
use planish_ir::Result;
use planish_passes::Pipeline;
use std::collections::HashSet;
use std::time::{Duration, Instant};

/// How much larger the output may get, in a search for compile time.
const MAX_SIZE_RATIO: f64 = 1.01;

/// How many changes in a row may give nothing new before the search has seen all there is.
const MAX_DUPLICATES: u32 = 10_000;

pub struct Search<'s> {
    pub corpus: &'s mut dyn Corpus,
    pub samples: &'s [Sample],
    pub proposer: Proposer,
    pub log: Log,
    pub goal: Goal,
    pub budget: Duration,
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
    /// A resumed search draws the same candidates again, and takes their scores from the log.
    pub fn run(mut self, start: Pipeline) -> Result<Best> {
        let started = Instant::now();
        let deadline = started.checked_add(self.budget);
        let mut seen = HashSet::from([start.to_string()]);
        let mut best = Best { pipeline: start, ratio: 1.0, tried: 0 };
        let mut duplicates = 0;
        while best.tried < self.max_candidates && duplicates < MAX_DUPLICATES {
            let candidate = self.proposer.propose(&best.pipeline);
            let text = candidate.to_string();
            if !seen.insert(text.clone()) {
                duplicates += 1;
                continue;
            }
            duplicates = 0;
            let logged = self.log.recall(&text);
            let is_new = logged.is_none();
            let outcome = match logged {
                Some(outcome) => outcome,
                None if started.elapsed() >= self.budget => break,
                None => match self.corpus.score(&candidate, self.samples, deadline)? {
                    Scores::All(pairs) => Ok(Marks::of(Ratios::of(&pairs), self.goal)),
                    Scores::Failed(reason) => Err(reason),
                    Scores::OutOfTime => break,
                },
            };
            best.tried += 1;
            let is_best =
                outcome.as_ref().is_ok_and(|&marks| self.judge(candidate, marks, &mut best));
            if is_new {
                self.log.append(&Candidate::new(best.tried, text, outcome, is_best))?;
            }
            let time_left = self.budget.saturating_sub(started.elapsed());
            self.corpus.report(Progress::Searching {
                tried: best.tried,
                ratio: best.ratio,
                time_left,
            });
        }
        Ok(best)
    }

    /// Says whether the candidate has become the best.
    ///
    /// A shorter pipeline only has to be as good. Any other must gain a margin: a time is never the
    /// same twice, and a longer pipeline that gains next to nothing is overfitted.
    fn judge(&mut self, candidate: Pipeline, marks: Marks, best: &mut Best) -> bool {
        if self.goal == Goal::Time && marks.size > MAX_SIZE_RATIO {
            return false;
        }
        let ratio = marks.ratio;
        self.proposer.learn(&candidate, ratio);
        let margin = match self.goal {
            _ if candidate.pass_count() < best.pipeline.pass_count() => 0.0,
            Goal::Time => 0.02,
            _ => 0.0002,
        };
        let is_better = ratio <= best.ratio * (1.0 - margin);
        if is_better {
            best.pipeline = candidate;
            best.ratio = ratio;
        }
        is_better
    }
}
