//! How much of a shader its trials have reached.

use crate::Sample;
use planish_ir::{Module, Op, Props, Value};
use std::collections::BTreeMap;

/// The blocks of an entry point that ran, and the lines that did not.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coverage {
    /// How many basic blocks the entry point and its callees have. Those that end in `unreachable`
    /// are not counted.
    pub blocks: usize,
    /// How many of them ran.
    pub reached: usize,
    /// For each source file, the lines of which nothing ran. It is empty if the module has no lines.
    pub unreached_lines: BTreeMap<String, Vec<u32>>,
}

impl Coverage {
    /// The share of the blocks that ran, from 0 to 1.
    pub fn share(&self) -> f64 {
        self.reached as f64 / self.blocks.max(1) as f64
    }
}

/// Whether each instruction has run in any of the samples of one search.
#[derive(Default)]
pub struct Reached(BTreeMap<Value, bool>);

impl Reached {
    /// Learns which instructions there are, and takes those that ran if the sample `counts`.
    pub fn add(&mut self, sample: &Sample, counts: bool) {
        if !counts && !self.0.is_empty() {
            return;
        }
        for sighting in &sample.trace.sightings {
            *self.0.entry(sighting.inst).or_default() |= counts && !sighting.seen.is_empty();
        }
    }

    /// Counts blocks and lines in the module that was searched.
    pub fn coverage(&self, m: &Module) -> Coverage {
        let mut coverage = Coverage::default();
        let mut lines = BTreeMap::<(&[u8], u32), bool>::new();
        for (&inst, &has_run) in &self.0 {
            let op = m.op(inst);
            if op == Op::Unreachable {
                continue;
            }
            // Each basic block ends in just one of these.
            if op.is(Props::TERMINATOR) || matches!(op, Op::If | Op::Switch) {
                coverage.blocks += 1;
                coverage.reached += usize::from(has_run);
            }
            if let Some(at) = m.location(inst).map(|location| m.source_line(location)) {
                *lines.entry((m.bytes(at.file), at.line)).or_default() |= has_run;
            }
        }
        for ((file, line), has_run) in lines {
            if !has_run {
                let file = String::from_utf8_lossy(file).into();
                coverage.unreached_lines.entry(file).or_default().push(line);
            }
        }
        coverage
    }
}
