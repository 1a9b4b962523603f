//! What the report needs of the shaders' rows, in memory that does not grow with them.

use super::results::{Contender, Figures, Header, Kind, Row};
use crate::shard::stable_hash;
use std::collections::BTreeMap;

/// How many shaders a chart shows.
const SAMPLE: usize = 1000;

/// A geometric mean.
#[derive(Clone, Copy, Default)]
pub struct Mean {
    logs: f64,
    count: u64,
}

impl Mean {
    pub fn add(&mut self, over: f64, under: f64) {
        if over > 0.0 && under > 0.0 {
            (self.logs, self.count) = (self.logs + (over / under).ln(), self.count + 1);
        }
    }

    pub fn get(self) -> Option<f64> {
        (self.count > 0).then(|| (self.logs / self.count as f64).exp())
    }
}

/// A shader, and its instructions on the two sides of a comparison.
#[derive(Clone)]
pub struct Change {
    pub name: String,
    pub counts: [u64; 2],
}

impl Change {
    pub fn ratio(&self) -> f64 {
        self.counts[0].max(1) as f64 / self.counts[1].max(1) as f64
    }
}

/// One contender over another, on the shaders that both took.
#[derive(Default)]
pub struct Comparison {
    pub subject: usize,
    /// With none, it is the input.
    pub reference: Option<usize>,
    pub shaders: u64,
    /// Instructions, bytes, cost, time, pipeline creation and execution.
    pub means: [Mean; 6],
    /// How many shaders were helped and how many hurt.
    pub counts: [u64; 2],
    /// Those helped most and those hurt most.
    pub extremes: [Vec<Change>; 2],
}

pub struct Digest {
    pub comparisons: Vec<Comparison>,
    /// By the hashes of their names, so that the order of the rows does not matter.
    pub sample: BTreeMap<u64, Row>,
    top: usize,
}

fn measures(figures: &Figures) -> [f64; 6] {
    let [create, execute] =
        [figures.create_seconds, figures.execute_seconds].map(Option::unwrap_or_default);
    [
        figures.output.instructions as f64,
        figures.output.bytes as f64,
        figures.cost as f64,
        figures.seconds,
        create,
        execute,
    ]
}

impl Digest {
    /// Each pipeline is compared with the first, with the peers, and with its saved run.
    pub fn new(Header { pipelines: all, .. }: &Header, top: usize) -> Self {
        let is_own =
            |name: &str| all.iter().any(|other| other.kind == Kind::Pipeline && other.name == name);
        let mut comparisons = Vec::new();
        for (subject, own) in all.iter().enumerate().filter(|(_, own)| own.kind == Kind::Pipeline) {
            let is_reference = |&(index, other): &(usize, &Contender)| match other.kind {
                Kind::Pipeline => index == 0 && subject > 0,
                Kind::Peer => true,
                Kind::Saved => other.name == own.name || !is_own(&other.name),
            };
            let references = all.iter().enumerate().filter(is_reference);
            comparisons.extend(references.map(|(index, _)| Comparison {
                subject,
                reference: Some(index),
                ..Default::default()
            }));
        }
        if comparisons.is_empty() {
            comparisons.push(Comparison::default());
        }
        Digest { comparisons, sample: BTreeMap::new(), top }
    }

    pub fn add(&mut self, row: Row) {
        self.comparisons.iter_mut().for_each(|comparison| comparison.add(&row, self.top));
        self.sample.insert(stable_hash(1, row.name.as_bytes()), row);
        if self.sample.len() > SAMPLE {
            self.sample.pop_last();
        }
    }
}

impl Comparison {
    fn add(&mut self, row: &Row, top: usize) {
        let input = [row.input.instructions as f64, row.input.bytes as f64, 0.0, 0.0, 0.0, 0.0];
        let side = |index: usize| row.results[index].as_ref().map(measures);
        let Some((over, under)) = side(self.subject).zip(self.reference.map_or(Some(input), side))
        else {
            return;
        };
        self.shaders += 1;
        self.means
            .iter_mut()
            .zip(over)
            .zip(under)
            .for_each(|((mean, over), under)| mean.add(over, under));
        let counts = [over[0] as u64, under[0] as u64];
        if counts[0] != counts[1] {
            let is_hurt = counts[0] > counts[1];
            let list = &mut self.extremes[usize::from(is_hurt)];
            self.counts[usize::from(is_hurt)] += 1;
            let new = Change { name: row.name.clone(), counts };
            let key = |change: &Change| if is_hurt { -change.ratio() } else { change.ratio() };
            list.insert(
                list.partition_point(|old| (key(old), &old.name) < (key(&new), &new.name)),
                new,
            );
            list.truncate(top);
        }
    }
}
