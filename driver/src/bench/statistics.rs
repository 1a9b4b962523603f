//! What the reports need of the shaders' rows, in memory that does not grow with them.

use super::interval::{Interval, Noise, Ratios, Verdict};
use super::machine_code::MachineComparison;
use super::schema::{Details, Figures, Header, Kind, Row, Size};
use crate::batch::shard::stable_hash;
use planish_ir::{Error, Result};
use std::collections::BTreeMap;

/// How many shaders a chart shows.
const SAMPLE_SIZE: usize = 1000;

/// A figure by which two contenders are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Metric {
    /// The instructions of the output.
    Instructions,
    /// The bytes of the output.
    Bytes,
    /// The cost of the output, by the target's model.
    Cost,
    /// The time to read, optimize and write.
    Time,
    /// The time that the driver takes to make the output's pipelines.
    Create,
    /// The time that the output takes to execute.
    Execute,
    /// The instructions of the output's machine code.
    MachineInstructions,
    /// The cycles of the output, by the compiler's estimate.
    Cycles,
}

impl Metric {
    /// In the order of the variants.
    pub(super) const ALL: [Metric; 8] = [
        Metric::Instructions,
        Metric::Bytes,
        Metric::Cost,
        Metric::Time,
        Metric::Create,
        Metric::Execute,
        Metric::MachineInstructions,
        Metric::Cycles,
    ];

    pub(super) fn name(self) -> &'static str {
        match self {
            Metric::Instructions => "instructions",
            Metric::Bytes => "bytes",
            Metric::Cost => "cost",
            Metric::Time => "time",
            Metric::Create => "create",
            Metric::Execute => "execute",
            Metric::MachineInstructions => "machine instructions",
            Metric::Cycles => "estimated cycles",
        }
    }

    /// What the JSON and the tidy tables call it, such as `machine_instructions`.
    pub fn key(self) -> &'static str {
        match self {
            Metric::MachineInstructions => "machine_instructions",
            Metric::Cycles => "cycles",
            _ => self.name(),
        }
    }

    /// The metric that has this [key](Metric::key).
    pub fn named(key: &str) -> Result<Metric> {
        Metric::ALL.into_iter().find(|metric| metric.key() == key).ok_or_else(|| {
            let keys = Metric::ALL.map(Metric::key).join(", ");
            Error::input(format!("there is no metric `{key}`"))
                .with_help(format!("there are: {keys}"))
        })
    }

    fn is_time(self) -> bool {
        matches!(self, Metric::Time | Metric::Create | Metric::Execute)
    }

    /// Its figure in each repeat. Only a time has any.
    fn repeats(self, details: &Details) -> &[f64] {
        match self {
            Metric::Time => &details.seconds,
            Metric::Create => &details.create_seconds,
            Metric::Execute => &details.execute_seconds,
            _ => &[],
        }
    }

    pub(super) fn is_measured(self, header: &Header) -> bool {
        match self {
            Metric::Create | Metric::Execute => header.device.is_some(),
            Metric::MachineInstructions | Metric::Cycles => header.gpu.is_some(),
            _ => true,
        }
    }

    /// Zero stands for a figure that was not measured.
    fn of(self, figures: &Figures) -> f64 {
        match self {
            Metric::Instructions => figures.output.instructions as f64,
            Metric::Bytes => figures.output.bytes as f64,
            Metric::Cost => figures.cost as f64,
            Metric::Time => figures.seconds,
            Metric::Create => figures.create_seconds.unwrap_or(0.0),
            Metric::Execute => figures.execute_seconds.unwrap_or(0.0),
            Metric::MachineInstructions => {
                figures.estimate.map_or(0.0, |it| it.instructions as f64)
            }
            Metric::Cycles => figures.estimate.map_or(0.0, |it| it.cycles as f64),
        }
    }
}

/// A figure of one shader on the two sides of a comparison.
#[derive(Clone, Debug)]
pub struct Change {
    pub name: String,
    pub subject: u64,
    pub reference: u64,
}

impl Change {
    pub fn ratio(&self) -> f64 {
        self.subject.max(1) as f64 / self.reference.max(1) as f64
    }
}

/// One pipeline against another contender, on the shaders that both took.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Comparison {
    /// The index of the pipeline in [`Header::pipelines`].
    pub subject: usize,
    /// The index of what it is compared with. With none, it is compared with its input.
    pub reference: Option<usize>,
    /// How many shaders both took.
    pub shaders: u64,
    /// How many shaders have fewer instructions under the subject.
    pub helped: u64,
    /// How many shaders have more instructions under the subject.
    pub hurt: u64,
    pub(super) helped_most: Vec<Change>,
    pub(super) hurt_most: Vec<Change>,
    pub(super) machine_code: MachineComparison,
    ratios: [Ratios; Metric::ALL.len()],
    /// Whether the two sides were timed in turns.
    is_interleaved: bool,
    /// How many comparisons the report has.
    among: usize,
}

impl Comparison {
    /// The subject's figure over the reference's, as a geometric mean over the shaders. There is
    /// none if the figure was not measured on both sides.
    pub fn ratio(&self, metric: Metric) -> Option<f64> {
        self.ratios[metric as usize].of_shaders.get()
    }

    /// The confidence interval of the [ratio](Comparison::ratio). The intervals of one metric, in all
    /// the comparisons of a benchmark, hold together at 95%. A time has none if it was taken only once.
    pub fn interval(&self, metric: Metric) -> Option<Interval> {
        let noise = match (metric.is_time(), self.is_interleaved) {
            (false, _) => Noise::Exact,
            (true, true) => Noise::Interleaved,
            (true, false) => Noise::Drifting,
        };
        self.ratios[metric as usize].interval(noise, self.among)
    }

    /// What the [interval](Comparison::interval) says.
    pub fn verdict(&self, metric: Metric) -> Verdict {
        self.interval(metric).map_or(Verdict::Inconclusive, Interval::verdict)
    }

    /// How many shaders have the figure on both sides.
    pub(super) fn shaders_with(&self, metric: Metric) -> u64 {
        self.ratios[metric as usize].of_shaders.count()
    }

    /// Whether each shader has the same figure on both sides.
    pub(super) fn is_unchanged(&self, metric: Metric) -> bool {
        self.ratios[metric as usize].of_shaders.is_all_ones()
    }

    /// What to call the subject and the reference.
    pub(super) fn labels(&self, header: &Header) -> (String, String) {
        let label = |index: usize| header.pipelines[index].label();
        (label(self.subject), self.reference.map_or("input".into(), label))
    }

    /// For a benchmark of one shader, whose interval comes from its repeats.
    fn add_repeats(&mut self, row: &Row, metric: Metric) {
        let repeats =
            |index: usize| row.details.get(index).map_or(&[][..], |it| metric.repeats(it));
        let Some(reference) = self.reference else { return };
        let mean = &mut self.ratios[metric as usize].of_repeats;
        for (&subject, &reference) in repeats(self.subject).iter().zip(repeats(reference)) {
            mean.add(subject, reference);
        }
    }

    fn add(&mut self, row: &Row, top: usize) {
        let reference = match self.reference {
            Some(index) => row.results[index],
            None => Some(unoptimized(row.input)),
        };
        let (Some(subject), Some(reference)) = (row.results[self.subject], reference) else {
            return;
        };
        self.shaders += 1;
        for metric in Metric::ALL {
            if self.shaders_with(metric) == 0 {
                self.add_repeats(row, metric);
            }
            self.ratios[metric as usize].of_shaders.add(metric.of(&subject), metric.of(&reference));
        }
        if let Some((subject, reference)) = subject.estimate.zip(reference.estimate) {
            self.machine_code.add(&row.name, subject, reference, top);
        }
        let change = Change {
            name: row.name.clone(),
            subject: subject.output.instructions,
            reference: reference.output.instructions,
        };
        if change.subject < change.reference {
            self.helped += 1;
            keep_lowest(&mut self.helped_most, change, top, Change::ratio);
        } else if change.subject > change.reference {
            self.hurt += 1;
            keep_lowest(&mut self.hurt_most, change, top, |change| -change.ratio());
        }
    }
}

/// The figures of an input, of which only the size is known.
fn unoptimized(output: Size) -> Figures {
    Figures {
        output,
        cost: 0,
        arena_bytes: 0,
        seconds: 0.0,
        create_seconds: None,
        execute_seconds: None,
        estimate: None,
    }
}

/// Adds to a list that is sorted by `key` and then by name, and keeps its first `len`.
pub fn keep_lowest(list: &mut Vec<Change>, new: Change, len: usize, key: fn(&Change) -> f64) {
    let position = list.partition_point(|old| (key(old), &old.name) < (key(&new), &new.name));
    list.insert(position, new);
    list.truncate(len);
}

#[derive(Debug)]
pub struct Statistics {
    pub comparisons: Vec<Comparison>,
    /// The rows whose names have the lowest hashes, so that the order of the rows does not matter.
    pub sample: BTreeMap<u64, Row>,
    /// How many of the shaders helped and hurt most are kept.
    top: usize,
}

impl Statistics {
    /// Each pipeline is compared with the first, with the peers, and with its saved run. One of an
    /// ablation is compared with the first alone.
    pub fn new(header: &Header, top: usize) -> Self {
        let contenders = &header.pipelines;
        let mut comparisons = Vec::new();
        for (subject, pipeline) in contenders.iter().enumerate() {
            if pipeline.kind != Kind::Pipeline {
                continue;
            }
            for (index, other) in contenders.iter().enumerate() {
                let is_reference = match other.kind {
                    Kind::Pipeline => index == 0 && subject > 0,
                    Kind::Peer => pipeline.is_whole_pipeline(),
                    Kind::Saved => header.compares_with_saved(pipeline, other),
                };
                if is_reference {
                    comparisons.push(Comparison {
                        subject,
                        reference: Some(index),
                        is_interleaved: header.seed.is_some() && other.kind != Kind::Saved,
                        ..Comparison::default()
                    });
                }
            }
        }
        if comparisons.is_empty() {
            comparisons.push(Comparison { subject: 0, reference: None, ..Comparison::default() });
        }
        let among = comparisons.len();
        for comparison in &mut comparisons {
            comparison.among = among;
        }
        Statistics { comparisons, sample: BTreeMap::new(), top }
    }

    pub fn add(&mut self, mut row: Row) {
        for comparison in &mut self.comparisons {
            comparison.add(&row, self.top);
        }
        row.details = Vec::new();
        self.sample.insert(stable_hash(1, row.name.as_bytes()), row);
        if self.sample.len() > SAMPLE_SIZE {
            self.sample.pop_last();
        }
    }
}
