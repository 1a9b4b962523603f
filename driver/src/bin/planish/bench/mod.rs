//! `planish bench`

mod charts;
mod digest;
mod earlier;
mod measure;
mod page;
mod results;
mod sink;
mod tables;

use crate::Ending;
use crate::batch::Batch;
use crate::config::Config;
use crate::flags::SourceFlags;
use crate::inputs::{self, Input};
use crate::ledger::Ledger;
use crate::pipeline_flags::PipelineFlags;
use crate::report::{self, Outcome, Stop};
use crate::shard::ShardFlag;
pub use digest::Mean;
use earlier::Baseline;
use measure::{Method, Subject};
use planish::{Error, ErrorKind, Optimizer, Result, Vulkan, VulkanOptions};
use results::{Contender, Header, Kind, Row, Totals};
use sink::{Reports, Sink};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

const MOST_REPEATS: u16 = 10_000;

#[derive(clap::Args)]
pub struct Bench {
    /// Shaders, or folders of them; with --merge, the JSON of shards
    #[arg(required_unless_present = "print_pipeline", value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// How many times each shader is timed, after one run that is not
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u16).range(1..=i64::from(MOST_REPEATS)))]
    repeats: u16,
    /// Compare with this optimizer, as in spirv-opt or 'spirv-opt -Os'. It is given FILE -o FILE
    #[arg(long, value_name = "COMMAND")]
    peer: Vec<String>,
    /// Compare with the JSON of an earlier run
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Also time each output on Vulkan: on the best device, or on the one that NAME picks
    #[arg(long, value_name = "NAME", num_args = 0..=1, default_missing_value = "vulkan")]
    device: Option<String>,
    /// Join results, and measure nothing
    #[arg(long, conflicts_with_all = ["choice", "peer", "baseline", "device", "shard", "repeats"])]
    merge: bool,
    #[command(flatten)]
    shard: ShardFlag,
    #[command(flatten)]
    batch: Batch,
    #[command(flatten)]
    reports: Reports,
    #[command(flatten)]
    pub pipeline: PipelineFlags,
    #[command(flatten)]
    pub source: SourceFlags,
}

/// What each shader goes through.
struct Field<'f> {
    method: Method<'f>,
    optimizers: Vec<(String, Optimizer)>,
    /// Each is a program and its arguments.
    peers: Vec<Vec<String>>,
    baseline: Baseline,
    ledger: &'f Ledger,
}

fn describe(optimizer: &Optimizer) -> String {
    let settings = optimizer.settings();
    let rules: String =
        settings.disabled_rules.iter().map(|rule| format!(", without {}", rule.name())).collect();
    format!(
        "target {}, {}fast math{rules}",
        settings.target.name,
        if settings.fast_math { "" } else { "no " }
    )
}

/// A program alone gets the flags that make spirv-opt do the same job.
fn peer_command(text: &str, level: &str) -> Result<Vec<String>, Stop> {
    let words = if std::path::Path::new(text).is_file() {
        Some(vec![text.into()])
    } else {
        shlex::split(text)
    };
    let mut words = words.filter(|words| !words.is_empty()).ok_or_else(|| {
        Stop::usage("--peer names no command", "give one, as in --peer spirv-opt")
    })?;
    if let Err(cause) = std::process::Command::new(&words[0]).arg("--version").output() {
        let error =
            Error::new(ErrorKind::Missing, format!("cannot run the peer `{}`: {cause}", words[0]));
        return Err(Stop::failed(
            error.with_help("spirv-opt is in SPIRV-Tools (Debian: `apt install spirv-tools`)"),
        ));
    }
    if words.len() == 1 {
        words.extend(
            [if level == "Os" { "-Os" } else { "-O" }, "--skip-validation"].map(Into::into),
        );
    }
    Ok(words)
}

impl Bench {
    pub fn run(&self, config: &Config) -> Ending {
        let start = Instant::now();
        let ledger = self.reports.outputs()?.close(config, &self.source)?;
        let sink = if self.merge {
            ledger.reads("an input", &self.inputs)?;
            earlier::merge(&self.inputs, &self.reports, self.source.warnings)?
        } else {
            ledger.reads("the baseline", &self.baseline)?;
            ledger.reads_shaders("an input", inputs::stream(&self.inputs))?;
            Some(self.measure(config, &ledger)?)
        };
        ledger.confirm()?;
        let Some(sink) = sink else { return Ok(Outcome::Done) };
        let Header { unread, ref pipelines, .. } = sink.header;
        let counts = |kind| {
            kind == Kind::Pipeline || (kind == Kind::Peer && self.source.warnings.are_errors())
        };
        let has_failed =
            unread > 0 || pipelines.iter().any(|own| counts(own.kind) && own.totals.failed > 0);
        let shaders = report::count(
            pipelines[0].totals.shaders.saturating_add(pipelines[0].totals.failed) as usize,
            "shader",
        );
        sink.finish().map_err(Stop::failed)?;
        let unread =
            if unread == 0 { String::new() } else { format!("; {unread} more could not be read") };
        let verb = if self.merge { "merged" } else { "measured" };
        report::print(&format!(
            "{verb} {shaders} in {:.2} s{unread}\n",
            start.elapsed().as_secs_f64()
        ));
        Ok(if has_failed { Outcome::Failed } else { Outcome::Done })
    }

    fn measure(&self, config: &Config, ledger: &Ledger) -> Result<Sink<'_>, Stop> {
        let optimizers = self.pipeline.optimizers(config, &self.source)?;
        let peers: Vec<_> = self
            .peer
            .iter()
            .map(|text| peer_command(text, &optimizers[0].0))
            .collect::<Result<_, _>>()?;
        ledger.reads("a file of a peer", peers.iter().flatten())?;
        let contender = |kind, name: &str, text, settings| Contender {
            name: name.into(),
            kind,
            text,
            settings,
            totals: Totals::default(),
        };
        let own = optimizers.iter().map(|(name, own)| {
            contender(Kind::Pipeline, name, own.effective_pipeline().to_string(), describe(own))
        });
        let mut pipelines: Vec<Contender> = own.collect();
        let baseline = self
            .baseline
            .as_ref()
            .map(|path| Baseline::read(path, &pipelines))
            .transpose()?
            .unwrap_or_default();
        pipelines.extend(
            self.peer
                .iter()
                .zip(&peers)
                .map(|(name, words)| contender(Kind::Peer, name, words.join(" "), String::new())),
        );
        pipelines.extend(baseline.contenders.clone());

        let options = |name: &String| {
            Some(name)
                .filter(|name| *name != "vulkan")
                .into_iter()
                .fold(VulkanOptions::new(), VulkanOptions::device)
        };
        let device = self
            .device
            .as_ref()
            .map(|name| Vulkan::open(&options(name)))
            .transpose()
            .map_err(Stop::failed)?;
        let header = Header {
            format: results::FORMAT,
            version: env!("CARGO_PKG_VERSION").into(),
            repeats: self.repeats.into(),
            device: device.as_ref().map(|device| device.name().into()),
            shards: self.shard.shard.into_iter().collect(),
            unread: 0,
            pipelines,
        };
        let field = Field {
            method: Method {
                repeats: header.repeats,
                device: device.as_ref(),
                warnings: self.source.warnings,
            },
            optimizers,
            peers,
            baseline,
            ledger,
        };
        let sink = Mutex::new(Sink::new(&self.reports, header));
        // Shaders that share a device would be timed with each other's work.
        let batch = if device.is_some() { self.batch.or_one() } else { self.batch.clone() };
        let inputs = || inputs::stream(&self.inputs).filter(|input| self.shard.takes(input));
        let unread = batch.stream(inputs, |input, log| {
            let name =
                if self.inputs.len() == 1 { input.portable_name() } else { input.exact_name() };
            let (row, all) = field.one(name, input, log)?;
            let sink = &mut *sink.lock().unwrap_or_else(PoisonError::into_inner);
            sink.header.pipelines.iter_mut().zip(&all).for_each(|(sum, more)| sum.totals.add(more));
            sink.add(row);
            Ok(())
        })?;
        let mut sink = sink.into_inner().unwrap_or_else(PoisonError::into_inner);
        sink.header.unread = unread;
        Ok(sink)
    }
}

impl Field<'_> {
    /// The shader's row, and its totals for each contender.
    fn one(&self, name: String, input: &Input, log: &mut String) -> Result<(Row, Vec<Totals>)> {
        let (first, failed) =
            (&self.optimizers[0].1, || Totals { failed: 1, ..Default::default() });
        let shader = self.ledger.compile(first, input, &input.read()?)?;
        self.method.warnings.check(&shader.warnings)?;
        let (subject, mut all) = (Subject::new(shader)?, Vec::new());
        for (pipeline, optimizer) in &self.optimizers {
            all.push(self.method.pipeline(&subject, optimizer).unwrap_or_else(|error| {
                *log += &report::error(
                    Some(&input.name()),
                    &error.clone().within(error.kind(), format_args!("under `{pipeline}`")),
                );
                failed()
            }));
        }
        for command in &self.peers {
            all.push(self.method.peer(&subject, command, first).unwrap_or_else(|error| {
                let warning = [format!("{} failed: {}", command[0], error.message())];
                *log += &match self.method.warnings.check(&warning) {
                    Ok(()) => report::warning(&input.name(), &warning[0]),
                    Err(error) => report::error(Some(&input.name()), &error),
                };
                failed()
            }));
        }
        let saved = self.baseline.figures(&name).into_iter();
        all.extend(saved.map(|figures| {
            figures.map_or_else(Totals::default, |figures| {
                Totals::of(subject.size, &figures, self.method.repeats)
            })
        }));
        Ok((
            Row { name, input: subject.size, results: all.iter().map(Totals::figures).collect() },
            all,
        ))
    }
}
