//! What `planish bench` measures, as its JSON holds it. `docs/bench.md` describes the format.
//!
//! Every total is a sum, so shaders and shards can be added in any order.

use crate::shard::Shard;
use planish::{Error, ErrorKind, Result};
use serde::{Deserialize, Serialize};
use std::path::Path;

/// The version of the format.
pub const FORMAT: u32 = 1;

/// All but the rows of the shaders.
#[derive(Clone, Serialize, Deserialize)]
pub struct Header {
    pub format: u32,
    pub version: String,
    pub repeats: usize,
    pub device: Option<String>,
    pub shards: Vec<Shard>,
    /// How many inputs could not be read.
    pub unread: u64,
    pub pipelines: Vec<Contender>,
}

#[derive(Deserialize)]
pub struct Saved {
    #[serde(flatten)]
    pub header: Header,
    pub shaders: Vec<Row>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Pipeline,
    Peer,
    /// A pipeline of an earlier run.
    Saved,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Contender {
    pub name: String,
    pub kind: Kind,
    /// The pipeline's text, or the peer's command.
    pub text: String,
    /// What else decides its output.
    pub settings: String,
    #[serde(flatten)]
    pub totals: Totals,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Totals {
    pub shaders: u64,
    pub failed: u64,
    pub input: Size,
    pub output: Size,
    pub cost: u64,
    /// The most that one shader took.
    pub arena_bytes: u64,
    pub seconds: Times,
    pub passes: Vec<PassTotals>,
    /// The operations in the IR as it was read, and after each stage of the pipeline.
    pub stages: Vec<StageTotals>,
    pub on_device: Option<DeviceTotals>,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Size {
    /// In function bodies.
    pub instructions: u64,
    pub bytes: u64,
}

/// The seconds of each repeat.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Times(pub Vec<f64>);

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct PassTotals {
    pub name: String,
    pub runs: u64,
    pub changed: u64,
    /// The operations that its runs were given, and that they left.
    pub operations_in: u64,
    pub operations_out: u64,
    /// By how much its runs made the arenas grow.
    pub arena_bytes: u64,
    pub seconds: Times,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct StageTotals {
    pub name: String,
    pub operations: u64,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct DeviceTotals {
    pub shaders: u64,
    pub create_seconds: Times,
    pub execute_seconds: Times,
}

/// One shader.
#[derive(Clone, Serialize, Deserialize)]
pub struct Row {
    pub name: String,
    pub input: Size,
    /// One for each contender, unless that failed.
    pub results: Vec<Option<Figures>>,
}

/// Times are medians.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Figures {
    #[serde(flatten)]
    pub output: Size,
    pub cost: u64,
    pub arena_bytes: u64,
    pub seconds: f64,
    pub create_seconds: Option<f64>,
    pub execute_seconds: Option<f64>,
}

impl Times {
    pub fn add_at(&mut self, repeat: usize, seconds: f64) {
        self.0.resize(self.0.len().max(repeat + 1), 0.0);
        self.0[repeat] += seconds;
    }

    fn add(&mut self, other: &Times) {
        other.0.iter().enumerate().for_each(|(repeat, &seconds)| self.add_at(repeat, seconds));
    }

    /// The least, the median and the most.
    pub fn range(&self) -> [f64; 3] {
        let mut sorted = self.0.clone();
        sorted.sort_by(f64::total_cmp);
        let (at, len) = (|index: usize| sorted.get(index).copied().unwrap_or(0.0), sorted.len());
        [at(0), at(len / 2).midpoint(at(len.saturating_sub(1) / 2)), at(len.saturating_sub(1))]
    }

    pub fn median(&self) -> f64 {
        self.range()[1]
    }
}

/// Saved results are input, and may hold any number.
fn add_each<const N: usize>(pairs: [(&mut u64, u64); N]) {
    pairs.into_iter().for_each(|(sum, more)| *sum = sum.saturating_add(more));
}

impl Totals {
    pub fn pass(&mut self, name: &str) -> &mut PassTotals {
        match self.passes.iter().position(|pass| pass.name == name) {
            Some(index) => &mut self.passes[index],
            None => self.passes.push_mut(PassTotals { name: name.into(), ..Default::default() }),
        }
    }

    pub fn add(&mut self, other: &Totals) {
        add_each([
            (&mut self.shaders, other.shaders),
            (&mut self.failed, other.failed),
            (&mut self.cost, other.cost),
        ]);
        for (sum, more) in [(&mut self.input, other.input), (&mut self.output, other.output)] {
            add_each([(&mut sum.instructions, more.instructions), (&mut sum.bytes, more.bytes)]);
        }
        self.arena_bytes = self.arena_bytes.max(other.arena_bytes);
        self.seconds.add(&other.seconds);
        for more in &other.passes {
            let sum = self.pass(&more.name);
            add_each([
                (&mut sum.runs, more.runs),
                (&mut sum.changed, more.changed),
                (&mut sum.arena_bytes, more.arena_bytes),
            ]);
            add_each([
                (&mut sum.operations_in, more.operations_in),
                (&mut sum.operations_out, more.operations_out),
            ]);
            sum.seconds.add(&more.seconds);
        }
        for (index, more) in other.stages.iter().enumerate() {
            match self.stages.get_mut(index) {
                Some(sum) => add_each([(&mut sum.operations, more.operations)]),
                None => self.stages.push(more.clone()),
            }
        }
        if let Some(more) = &other.on_device {
            let sum = self.on_device.get_or_insert_default();
            add_each([(&mut sum.shaders, more.shaders)]);
            sum.create_seconds.add(&more.create_seconds);
            sum.execute_seconds.add(&more.execute_seconds);
        }
    }

    /// Of one shader, unless it failed.
    pub fn figures(&self) -> Option<Figures> {
        (self.shaders == 1).then(|| Figures {
            output: self.output,
            cost: self.cost,
            arena_bytes: self.arena_bytes,
            seconds: self.seconds.median(),
            create_seconds: self.on_device.as_ref().map(|device| device.create_seconds.median()),
            execute_seconds: self.on_device.as_ref().map(|device| device.execute_seconds.median()),
        })
    }

    /// Of one shader whose figures alone are known.
    pub fn of(input: Size, figures: &Figures, repeats: usize) -> Totals {
        let (&Figures { output, cost, arena_bytes, .. }, times) =
            (figures, |seconds| Times(vec![seconds; repeats]));
        let on_device =
            figures.create_seconds.zip(figures.execute_seconds).map(|(create, execute)| {
                DeviceTotals {
                    shaders: 1,
                    create_seconds: times(create),
                    execute_seconds: times(execute),
                }
            });
        Totals {
            shaders: 1,
            input,
            output,
            cost,
            arena_bytes,
            seconds: times(figures.seconds),
            on_device,
            ..Default::default()
        }
    }
}

impl Contender {
    /// What tables call it.
    pub fn label(&self) -> String {
        if self.kind == Kind::Saved { format!("{} (saved)", self.name) } else { self.name.clone() }
    }
}

impl Saved {
    pub fn read(path: &Path) -> Result<Saved> {
        #[derive(Deserialize)]
        struct Version {
            format: u32,
        }
        let bytes = std::fs::read(path).map_err(|error| {
            Error::new(ErrorKind::Io, format!("cannot read the results: {error}"))
        })?;
        let (text, wrong) = (planish::decode_text(&bytes), |why: &dyn std::fmt::Display| {
            Error::input(format!("this is no JSON of `planish bench`: {why}"))
        });
        let Version { format } = serde_json::from_str(&text).map_err(|error| wrong(&error))?;
        if !(1..=FORMAT).contains(&format) {
            return Err(Error::input(format!(
                "these results are of format {format}, and this Planish reads 1 to {FORMAT}"
            )));
        }
        let saved: Saved = serde_json::from_str(&text).map_err(|error| wrong(&error))?;
        let count = saved.header.pipelines.len();
        let is_whole = count > 0
            && saved.header.repeats <= super::MOST_REPEATS.into()
            && saved.shaders.iter().all(|row| row.results.len() == count);
        is_whole
            .then_some(saved)
            .ok_or_else(|| wrong(&"its shaders and its pipelines do not match"))
    }
}
