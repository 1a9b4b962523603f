//! What a benchmark measures, as its JSON holds it. `docs/bench.md` describes the format.

use crate::batch::Shard;
use crate::gpu::Estimate;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, HashMap, HashSet};

/// The version of the format.
pub const FORMAT: u32 = 2;

/// The most times that a shader can be timed.
pub const MAX_REPEATS: u16 = 10_000;

/// How a benchmark was run, and its totals: everything but the rows of the shaders.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Header {
    /// The version of the JSON format.
    pub format: u32,
    /// The version of Planish that measured.
    pub version: String,
    /// How many times each shader was timed.
    pub repeats: usize,
    /// The seed of the order of the turns. In format 1 there is none, and the contenders took no turns.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub seed: Option<u64>,
    /// The processors that measured, sorted by name. Format 1 has none.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cpus: Vec<String>,
    /// Whether the rows have the work of each pass on each shader.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub has_passes: bool,
    /// The name of the Vulkan device that ran the outputs, if one did.
    pub device: Option<String>,
    /// The chip and the driver that made the estimates of machine code, if there are any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gpu: Option<String>,
    /// The parts of the inputs that were measured. It is empty if the inputs were not split.
    pub shards: Vec<Shard>,
    /// How many inputs could not be read.
    pub unread: u64,
    /// The pipelines, then the peers, then the pipelines of the baseline.
    pub pipelines: Vec<Contender>,
}

/// What sort of thing a [`Contender`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Kind {
    /// A pipeline of Planish.
    Pipeline,
    /// Another optimizer.
    Peer,
    /// A pipeline of an earlier run.
    Saved,
}

/// One of the things that a benchmark compares.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Contender {
    /// The name that it was given.
    pub name: String,
    /// Whether it is a pipeline, a peer or part of the baseline.
    pub kind: Kind,
    /// The pipeline's text, or the peer's command.
    pub text: String,
    /// What else decides its output, in words.
    pub settings: String,
    /// For a peer, the first line that it prints for `--version`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub version: Option<String>,
    /// In an ablation, what it leaves out of the first pipeline.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub without: Option<String>,
    /// Its figures over all shaders.
    #[serde(flatten)]
    pub totals: Totals,
}

/// The figures of one contender, summed over shaders.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Totals {
    /// How many shaders it optimized. The other figures are of those alone.
    pub shaders: u64,
    /// How many shaders it failed on.
    pub failed: u64,
    /// The size of the shaders as SPIR-V, before it ran.
    pub input: Size,
    /// The size of what it wrote.
    pub output: Size,
    /// The cost of what it wrote, by the target's model.
    pub cost: u64,
    /// The most bytes of IR that one shader took.
    pub arena_bytes: u64,
    /// The time to read, optimize and write.
    pub seconds: Times,
    /// The figures of each pass, and of `(read)` and `(write)`.
    pub passes: Vec<PassTotals>,
    /// The operations in the IR as it was read, and after each stage of the pipeline.
    pub stages: Vec<StageTotals>,
    /// The times of its outputs on the device, if any ran there.
    pub on_device: Option<DeviceTotals>,
    /// The compiler's estimate of its outputs, if the driver took any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub machine_code: Option<MachineTotals>,
}

/// What a GPU's compiler makes of outputs.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MachineTotals {
    /// How many shaders the driver took.
    pub shaders: u64,
    /// Their [total](Estimate::total).
    pub estimate: Estimate,
}

/// The size of shaders.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Size {
    /// The instructions in function bodies. For a format other than SPIR-V, the IR's operations.
    pub instructions: u64,
    /// The bytes of the files.
    pub bytes: u64,
}

/// A wall time, measured once for each repeat.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Times(pub(super) Vec<f64>);

/// The figures of one pass, summed over its runs.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PassTotals {
    /// The name of the pass.
    pub name: String,
    /// How often it ran. A pass that is skipped has not run.
    pub runs: u64,
    /// How many of its runs changed something.
    pub changed: u64,
    /// The operations that its runs were given.
    pub operations_in: u64,
    /// The operations that its runs left.
    pub operations_out: u64,
    /// By how much its runs made the arenas grow.
    pub arena_bytes: u64,
    /// The time that its runs took.
    pub seconds: Times,
}

/// The size of the IR after one stage of a pipeline.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StageTotals {
    /// The name of a pass, `repeat` or `(read)`.
    pub name: String,
    /// The operations that were left.
    pub operations: u64,
}

/// The times of outputs on a Vulkan device.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DeviceTotals {
    /// How many shaders had an entry point that could run.
    pub shaders: u64,
    /// The time that the driver took to make their pipelines.
    pub create_seconds: Times,
    /// The time that they took to execute.
    pub execute_seconds: Times,
}

/// The figures of one shader.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Row {
    /// The name that the shader is matched by in a baseline.
    pub name: String,
    /// Its size as SPIR-V.
    pub input: Size,
    /// One for each of [`Header::pipelines`], with `None` where that failed.
    pub results: Vec<Option<Figures>>,
    /// The SHA-256 of its SPIR-V. Format 1 has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sha256: Option<String>,
    /// One for each of the results, or in format 1 none.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) details: Vec<Details>,
}

/// The single runs behind the [`Figures`] of one shader. The lists of times have an item for each repeat.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Details {
    /// How many contenders had their turn before it.
    pub places: Vec<usize>,
    pub seconds: Vec<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub create_seconds: Vec<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub execute_seconds: Vec<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub passes: Vec<PassWork>,
}

/// What one pass did to one shader, summed over its runs.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct PassWork {
    pub name: String,
    pub runs: u64,
    pub changed: u64,
    /// The median of the repeats.
    pub seconds: f64,
    /// How often each rule fired, by its name.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub fired: BTreeMap<String, u64>,
    /// The instructions that it added, less those that it removed, by the key of their class.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub class_changes: BTreeMap<String, i64>,
}

/// What one contender made of one shader. Times are medians.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Figures {
    /// The size of the output.
    #[serde(flatten)]
    pub output: Size,
    /// The cost of the output, by the target's model.
    pub cost: u64,
    /// The most bytes that the IR took.
    pub arena_bytes: u64,
    /// The time to read, optimize and write.
    pub seconds: f64,
    /// The time that the driver took to make its pipelines, if it ran on a device.
    pub create_seconds: Option<f64>,
    /// The time that it took to execute, if it ran on a device.
    pub execute_seconds: Option<f64>,
    /// The compiler's estimate, if a GPU's driver took the output.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub estimate: Option<Estimate>,
}

impl Header {
    /// Whether it has measured a pipeline of this name, other than in an ablation.
    pub(super) fn has_pipeline(&self, name: &str) -> bool {
        self.pipelines.iter().any(|other| other.is_whole_pipeline() && other.name == name)
    }

    /// A saved pipeline is compared with the one of its name, or else with each.
    pub(super) fn compares_with_saved(&self, pipeline: &Contender, saved: &Contender) -> bool {
        pipeline.is_whole_pipeline()
            && (saved.name == pipeline.name || !self.has_pipeline(&saved.name))
    }

    /// Numbers the contenders that have the label of an earlier one, as in `O #2`.
    pub(super) fn make_names_distinct(&mut self) {
        let mut taken = HashSet::new();
        // For each name, the last number that it was given.
        let mut numbers = HashMap::new();
        for contender in &mut self.pipelines {
            let name = contender.name.clone();
            while !taken.insert(contender.label()) {
                let number = numbers.entry(name.clone()).or_insert(1_usize);
                *number += 1;
                contender.name = format!("{name} #{number}");
            }
        }
    }
}

impl Contender {
    pub(super) fn new(kind: Kind, name: &str, text: String, settings: String) -> Self {
        let totals = Totals::default();
        Contender { name: name.into(), kind, text, settings, version: None, without: None, totals }
    }

    /// Whether it is a pipeline of this run, and no part of an ablation.
    pub(super) fn is_whole_pipeline(&self) -> bool {
        self.kind == Kind::Pipeline && self.without.is_none()
    }

    /// What tables call it: its name, marked if it is from the baseline.
    pub fn label(&self) -> String {
        if self.kind == Kind::Saved { format!("{} (saved)", self.name) } else { self.name.clone() }
    }
}
