//! How a search draws its next candidate. Each depends only on the seed and on the scores so far, so
//! that a search can be replayed from its log.

use fastrand::Rng;
use planish_passes::Pipeline;
use serde::{Deserialize, Serialize};

/// How many changes make a candidate; one entry is drawn. Some passes only pay together, so now and
/// then there are several.
const CHANGES: [u32; 6] = [1, 1, 1, 2, 2, 3];

/// The most changes between the start and a candidate of a random search.
const MOST_RANDOM_CHANGES: u32 = 8;

/// How many pipelines a genetic search keeps.
const POPULATION: usize = 16;

/// How a search draws its candidates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Strategy {
    /// Hill climbing: each is a small change of the best so far.
    #[default]
    Greedy,
    /// Each is the start with up to eight changes, whatever the others have scored.
    Random,
    /// Each is a crossover of two of the best 16, and half are then changed.
    Genetic,
}

/// The state of a [`Strategy`].
pub struct Proposer {
    strategy: Strategy,
    rng: Rng,
    start: Pipeline,
    /// For a genetic search, the best pipelines with their ratios. The best is first.
    population: Vec<(Pipeline, f64)>,
}

impl Proposer {
    pub fn new(strategy: Strategy, seed: u64, start: &Pipeline) -> Proposer {
        let population = vec![(start.clone(), 1.0)];
        Proposer { strategy, rng: Rng::with_seed(seed), start: start.clone(), population }
    }

    /// It may be one that was proposed before.
    pub fn propose(&mut self, best: &Pipeline) -> Pipeline {
        match self.strategy {
            Strategy::Greedy => self.mutate(best.clone()),
            Strategy::Genetic if self.population.len() == POPULATION => {
                let [mother, father] = [self.tournament(), self.tournament()];
                let child = mother.crossed(&father, self.rng.u64(..));
                if self.rng.bool() { self.mutate(child) } else { child }
            }
            // A genetic search draws its first population at random.
            Strategy::Random | Strategy::Genetic => {
                let changes = self.rng.u32(1..=MOST_RANDOM_CHANGES);
                self.vary(self.start.clone(), changes)
            }
        }
    }

    /// Takes the score of a candidate that keeps to the goal's limits.
    pub fn learn(&mut self, candidate: &Pipeline, ratio: f64) {
        let key = (ratio, candidate.pass_count());
        let place =
            self.population.partition_point(|(other, its)| (*its, other.pass_count()) < key);
        self.population.insert(place, (candidate.clone(), ratio));
        self.population.truncate(POPULATION);
    }

    /// The better of two that are drawn from the population.
    fn tournament(&mut self) -> Pipeline {
        let place = self.rng.usize(..POPULATION).min(self.rng.usize(..POPULATION));
        let (winner, _) = &self.population[place];
        winner.clone()
    }

    fn mutate(&mut self, pipeline: Pipeline) -> Pipeline {
        let changes = CHANGES[self.rng.usize(..CHANGES.len())];
        self.vary(pipeline, changes)
    }

    fn vary(&mut self, mut pipeline: Pipeline, changes: u32) -> Pipeline {
        for _ in 0..changes {
            pipeline = pipeline.varied(self.rng.u64(..));
        }
        pipeline
    }
}
