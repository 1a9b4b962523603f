//! `planish bench`

use crate::flags::{GpuFlags, JobsFlag, ShardFlag, SourceFlags, is_batch, vulkan_options};
use crate::output::{self, STDOUT};
use crate::pipeline_flags::PipelineFlags;
use crate::progress;
use crate::report::{self, Context, Fatal, Result, Status};
use crate::value_flags::UniformFlags;
use planish::batch::{self, Event, Warnings};
use planish::bench::{
    self, Ablation, Baseline, Contender, Kind, Merge, Peer, ReportOptions, Results, Tidy,
};
use planish::command::{Outputs, OverwriteGuard, count};
use planish::config::Config;
use planish::{ErrorKind, Vulkan};
use std::io::IsTerminal;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

#[derive(clap::Args)]
pub struct Bench {
    /// Shaders, or folders of them; with --merge, the JSON of shards
    #[arg(required_unless_present = "print_pipeline", value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// How many times each shader is timed, after a warm-up
    #[arg(long, value_name = "N", default_value_t = bench::Bench::REPEATS, value_parser = clap::value_parser!(u16).range(1..=i64::from(bench::Bench::MAX_REPEATS)))]
    repeats: u16,
    /// The seed of the order in which the pipelines take turns on each shader
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Also measure the first pipeline without each of these in turn: passes (the default), rules,
    /// fast-math, or the names of some passes and rules
    #[arg(long, value_name = "WHAT", num_args = 0..=1, default_missing_value = "passes", value_delimiter = ',', conflicts_with = "print_pipeline")]
    ablate: Vec<Ablation>,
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
    #[arg(long, conflicts_with_all = ["choice", "peer", "baseline", "device", "gpu", "gpu_timeout", "uniform", "uniforms", "shard", "repeats", "seed", "ablate"])]
    merge: bool,
    #[command(flatten)]
    shard: ShardFlag,
    #[command(flatten)]
    jobs: JobsFlag,
    #[command(flatten)]
    gpu: GpuFlags,
    #[command(flatten)]
    reports: ReportFlags,
    #[command(flatten)]
    uniforms: UniformFlags,
    #[command(flatten)]
    pub pipeline: PipelineFlags,
    #[command(flatten)]
    pub source: SourceFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reports")]
struct ReportFlags {
    /// Write all results as JSON, which --baseline and --merge read
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Write a line for each shader and pipeline
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Write tidy tables into this folder: shaders.csv, repeats.csv, passes.csv, rules.csv and ratios.csv
    #[arg(long, value_name = "FOLDER")]
    tidy: Option<PathBuf>,
    /// Write one page with the tables and charts
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// How many of the shaders helped and hurt most are listed
    #[arg(long, value_name = "N", default_value_t = 5)]
    top: u16,
}

impl Bench {
    pub fn run(&self, config: &Config) -> Result<Status> {
        if self.reports.tidy.as_ref().is_some_and(|folder| folder == STDOUT || folder.is_file()) {
            return Err(Fatal::usage("--tidy writes several files", "give it a folder"));
        }
        let start = Instant::now();
        let guard = Arc::new(self.source.guard(self.reports.outputs().in_usage()?, config)?);
        let mut results =
            if self.merge { self.merge(&guard)? } else { self.measure(config, &guard)? };
        guard.confirm().in_usage()?;
        self.reports.write(&mut results)?;

        let header = results.header();
        let first = &header.pipelines[0].totals;
        let shaders = count(first.shaders.saturating_add(first.failed) as usize, "shader");
        let unread = match header.unread {
            0 => String::new(),
            unread => format!("; {unread} more could not be read"),
        };
        let verb = if self.merge { "merged" } else { "measured" };
        let seconds = start.elapsed().as_secs_f64();
        report::print(&format!("{verb} {shaders} in {seconds:.2} s{unread}\n"));

        let has_failed = |contender: &Contender| match contender.kind {
            Kind::Pipeline => contender.totals.failed > 0,
            Kind::Peer => {
                contender.totals.failed > 0 && self.source.warnings.policy() == Warnings::Deny
            }
            _ => false,
        };
        Ok(Status::failure_if(header.unread > 0 || header.pipelines.iter().any(has_failed)))
    }

    fn merge(&self, guard: &OverwriteGuard) -> Result<Results> {
        guard.check_files("an input", &self.inputs).in_usage()?;
        let first = &self.inputs[0];
        let mut merge =
            Merge::new(first, self.reports.options()).in_file(&first.to_string_lossy())?;
        for path in &self.inputs[1..] {
            merge.add(path).in_file(&path.to_string_lossy())?;
        }
        report::print_warnings(
            self.source.warnings.policy(),
            "--merge",
            merge.warning().as_slice(),
        )?;
        Ok(merge.finish())
    }

    fn measure(&self, config: &Config, guard: &Arc<OverwriteGuard>) -> Result<Results> {
        guard.check_files("the baseline", &self.baseline).in_usage()?;
        guard.check_shaders("an input", batch::stream(&self.inputs)).in_usage()?;
        guard.check_files("the file of uniforms", self.uniforms.files()).in_usage()?;
        let mut optimizers = Vec::new();
        for (name, optimizer) in self.pipeline.optimizers(config, &self.source)? {
            optimizers.push((name, self.uniforms.apply(optimizer, is_batch(&self.inputs))?));
        }
        let (name, first) = optimizers.remove(0);
        let mut bench = bench::Bench::new(name, first)
            .repeats(self.repeats)
            .seed(self.seed)
            .batch(self.jobs.batch())
            .warnings(self.source.warnings.policy())
            .report(self.reports.options())
            .guard(guard.clone());
        for (name, optimizer) in optimizers {
            bench = bench.pipeline(name, optimizer);
        }
        for ablation in &self.ablate {
            bench = bench.ablate(ablation).in_flag("--ablate")?;
        }
        for command in &self.peer {
            bench = bench.peer(peer(command)?);
        }
        guard
            .check_files("a file of a peer", bench.peers().iter().flat_map(Peer::command))
            .in_usage()?;
        if let Some(path) = &self.baseline {
            bench = bench.baseline(Baseline::load(path).in_file(&path.to_string_lossy())?);
        }
        if let Some(name) = self.device.as_deref() {
            let name = (name != "vulkan").then_some(name);
            bench = bench.device(Vulkan::open(&vulkan_options(name, false))?);
        }
        if self.gpu.is_given() {
            bench = bench.gpu(self.gpu.open()?);
        }
        if let Some(shard) = self.shard.shard {
            bench = bench.shard(shard);
        }
        report::print_warnings(
            self.source.warnings.policy(),
            "--baseline",
            &bench.baseline_warnings()?,
        )?;
        let mut printer = progress::printer();
        // The inputs are streamed, and are counted only for a bar that someone can see.
        if std::io::stderr().is_terminal() {
            printer(Event::Started { total: bench.inputs(&self.inputs).count() });
        }
        Ok(bench.run(&self.inputs, printer)?)
    }
}

fn peer(command: &str) -> Result<Peer> {
    Peer::new(command).map_err(|error| match error.kind() {
        ErrorKind::Input => {
            Fatal::usage("--peer names no command", "give one, as in --peer spirv-opt")
        }
        _ => error.into(),
    })
}

impl ReportFlags {
    fn outputs(&self) -> planish::Result<Outputs> {
        let mut outputs = Outputs::default();
        outputs.add("the JSON report", self.json.as_ref())?;
        outputs.add("the CSV report", self.csv.as_ref())?;
        outputs.add("the HTML report", self.html.as_ref())?;
        for (table, path) in self.tidy_files() {
            outputs.add(&format!("the table of {}", table.name()), Some(path))?;
        }
        Ok(outputs)
    }

    fn tidy_files(&self) -> Vec<(Tidy, PathBuf)> {
        let Some(folder) = &self.tidy else { return Vec::new() };
        Tidy::ALL
            .iter()
            .map(|&table| (table, folder.join(table.name()).with_extension("csv")))
            .collect()
    }

    fn need_rows(&self) -> bool {
        self.json.is_some() || self.csv.is_some() || self.tidy.is_some()
    }

    fn options(&self) -> ReportOptions {
        ReportOptions::new()
            .top(self.top.into())
            .keep_rows(self.need_rows())
            .keep_passes(self.tidy.is_some())
    }

    /// The tables are printed first and every file is tried, so that one that cannot be written does
    /// not lose the run.
    fn write(&self, results: &mut Results) -> planish::Result<()> {
        if [&self.json, &self.csv, &self.html].into_iter().flatten().any(|path| path == STDOUT) {
            report::print(&results.to_text());
        } else {
            output::print(&results.to_text())?;
        }
        let mut attempts = Vec::new();
        if let Some(path) = &self.html {
            attempts.push(output::write(path, results.to_html().as_bytes()));
        }
        if self.need_rows() {
            let mut rows = results.rows()?;
            if let Some(path) = &self.json {
                attempts.push(output::write_with(path, |out| rows.write_json(out)));
            }
            if let Some(path) = &self.csv {
                attempts.push(output::write_with(path, |out| rows.write_csv(out)));
            }
            for (table, path) in self.tidy_files() {
                attempts.push(output::write_with(&path, |out| rows.write_tidy(table, out)));
            }
        }
        attempts.into_iter().collect()
    }
}
