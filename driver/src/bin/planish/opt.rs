//! `planish opt`

use crate::flags::{JobsFlag, ShardFlag, SourceFlags, is_batch};
use crate::output::{self, STDOUT};
use crate::pipeline_flags::PipelineFlags;
use crate::progress;
use crate::report::{self, Context, Fatal, Result, Status};
use crate::value_flags::{SpecFlags, UniformFlags};
use clap::Args;
use planish::batch::Built;
use planish::command::instrument::{self, Instrumentation, Record, Recorder};
use planish::command::{self, Destination, Layout, Outputs, Worker, byte_size, count};
use planish::config::Config;
use planish::passes::Pass;
use planish::{Format, Optimizer, Target};
use std::io::IsTerminal;
use std::path::PathBuf;
use std::time::Instant;

#[derive(Args)]
pub struct Opt {
    /// Shaders, folders of them, or - for standard input
    #[arg(required_unless_present = "print_pipeline", value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// The file to write, or the folder to mirror the inputs in [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// spv, spvasm, c, ir, wgsl, glsl, hlsl, msl, or a format of the target's [default: what OUT's name says, or the target's first]
    #[arg(long, value_name = "FORMAT")]
    emit: Option<String>,
    #[command(flatten)]
    jobs: JobsFlag,
    #[command(flatten)]
    shard: ShardFlag,
    #[command(flatten)]
    spec: SpecFlags,
    #[command(flatten)]
    uniforms: UniformFlags,
    /// Write what each output was made from, for Make, Ninja or Bazel
    #[arg(long, value_name = "FILE", requires = "output")]
    depfile: Option<PathBuf>,
    #[command(flatten)]
    instrument: InstrumentFlags,
    #[command(flatten)]
    pub pipeline: PipelineFlags,
    #[command(flatten)]
    pub source: SourceFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Watching")]
struct InstrumentFlags {
    /// Print the IR to standard error after each run of these passes, after `prepare`, or after `all`
    #[arg(long, value_name = "PASS", value_delimiter = ',')]
    print_after: Vec<String>,
    /// Print what each pass changes, as a diff of the IR
    #[arg(long)]
    print_changed: bool,
    /// Print the instructions of each class before and after, and the rules that fired
    #[arg(long)]
    stats: bool,
    /// Print the time that each pass took
    #[arg(long)]
    time_passes: bool,
    /// Write a timeline of every pass on every thread, for Perfetto
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Print how many operations the shader has after each pass that changes that
    #[arg(long)]
    count_ops: bool,
    /// List the folds, hoists, shares and fusions that the output still offers
    #[arg(long)]
    residuals: bool,
    /// List each distinct value of the output, and how often it is computed
    #[arg(long)]
    value_numbers: bool,
}

impl Opt {
    pub fn run(&self, config: &Config) -> Result<Status> {
        let start = Instant::now();
        let is_batch = is_batch(&self.inputs);
        let optimizer = self.spec.apply(self.pipeline.optimizer(config, &self.source)?);
        let optimizer = &self.uniforms.apply(optimizer, is_batch)?;
        let shaders = self.destination(is_batch);
        let format = &self.format(&optimizer.settings().target, shaders)?;
        let instrumentation = self.instrument.options()?;
        let pipeline = optimizer.effective_pipeline();
        let preshaders = self.pipeline.preshaders(is_batch);
        let layout = Layout { format, shaders, preshaders, side_outputs: &pipeline.side_outputs() };
        check_layout(&layout, optimizer)?;

        let mut outputs = Outputs::default();
        let mut tasks = layout.plan(&self.inputs, &mut outputs).in_usage()?;
        outputs.add("the depfile", self.depfile.as_ref()).in_usage()?;
        outputs.add("the trace", self.instrument.trace.as_ref()).in_usage()?;
        let guard = &self.source.guard(outputs, config)?;
        guard.check_shaders("an input", &tasks).in_usage()?;
        let mut option_files = pipeline.option_files();
        option_files.extend(self.uniforms.files());
        guard.check_files("the file of an option", &option_files).in_usage()?;
        // Only now, so that every shard agrees on which of two inputs has an output.
        if let Some(shard) = self.shard.shard {
            tasks.retain(|task| shard.contains(task.as_ref()));
        }

        let setup = config.files().map(|(_, path)| path).chain(option_files);
        let worker = Worker {
            optimizer,
            format,
            entry: self.source.entry.as_deref(),
            warnings: self.source.warnings.policy(),
            guard,
            depfile_setup: self.depfile.is_some().then(|| setup.collect()),
            write: output::write,
        };
        worker.check_depfile_names(&tasks).in_flag("--depfile")?;
        let results = self.jobs.batch().run(
            &tasks,
            |task, log| {
                let mut recorder = Recorder::new(&instrumentation, task.as_ref());
                Ok((worker.build(task, &mut recorder, log)?, recorder.finish()))
            },
            progress::printer(),
        )?;
        guard.confirm().in_usage()?;

        let (built, records): (Vec<Built>, Vec<Record>) = results.into_iter().flatten().unzip();
        if let Some(path) = &self.depfile
            && (tasks.is_empty() || !built.is_empty())
        {
            output::write(path, command::depfile_text(&built).as_bytes())?;
        }
        self.instrument.report(&records, start)?;
        let failed = tasks.len() - built.len();
        let wrote_a_file = failed == 0 && output::or_stdout(&self.output) != STDOUT;
        if is_batch || (wrote_a_file && std::io::stderr().is_terminal()) {
            report::print(&summary(&built, failed, start));
        }
        Ok(Status::failure_if(failed > 0))
    }

    fn destination(&self, is_batch: bool) -> Destination<'_> {
        let path = output::or_stdout(&self.output);
        if is_batch || path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
            Destination::Folder(path)
        } else {
            Destination::File(path)
        }
    }

    /// The one that is asked for, or that the name of the output file says, or the target's first.
    fn format(&self, target: &Target, destination: Destination) -> Result<Format> {
        if let Some(name) = &self.emit {
            return Format::named(name, target).in_flag("--emit");
        }
        let mut all = Format::all(target);
        if let Destination::File(file) = destination
            && let Some(format) = all.iter().find(|format| command::has_extension_of(format, file))
        {
            return Ok(format.clone());
        }
        Ok(all.swap_remove(0))
    }
}

fn check_layout(layout: &Layout, optimizer: &Optimizer) -> Result<()> {
    let is_binary = *layout.format == Format::Spirv;
    match layout.shaders {
        Destination::Folder(folder) if folder == STDOUT || folder.is_file() => {
            return Err(Fatal::usage("several shaders need a folder to go to", "name one with -o"));
        }
        Destination::File(file)
            if file == STDOUT && is_binary && std::io::stdout().is_terminal() =>
        {
            let help = "give -o FILE, or --emit spvasm or ir";
            return Err(Fatal::usage("the output is binary, and would go to the terminal", help));
        }
        _ => {}
    }
    let lacks_a_file = match layout.preshaders {
        Some(Destination::File(file)) => file == STDOUT,
        Some(Destination::Folder(_)) => false,
        None => command::writes_preshaders(optimizer, layout.format),
    };
    if lacks_a_file {
        let help = "name one, as in --preshader pre.spv";
        return Err(Fatal::usage("the preshader needs a file of its own", help));
    }
    Ok(())
}

fn summary(built: &[Built], failed: usize, start: Instant) -> String {
    let failures = if failed == 0 { String::new() } else { format!("; {failed} failed") };
    format!(
        "optimized {} in {:.2} s: {} to {}{failures}\n",
        count(built.len(), "shader"),
        start.elapsed().as_secs_f64(),
        byte_size(built.iter().map(|built| built.input_bytes as u64).sum()),
        byte_size(built.iter().map(|built| built.output_bytes as u64).sum()),
    )
}

impl InstrumentFlags {
    fn options(&self) -> Result<Instrumentation> {
        for name in
            self.print_after.iter().filter(|name| !["all", "prepare"].contains(&name.as_str()))
        {
            Pass::named(name).in_flag("--print-after")?;
        }
        Ok(Instrumentation {
            print_after: self.print_after.clone(),
            print_changed: self.print_changed,
            stats: self.stats,
            time_passes: self.time_passes,
            trace: self.trace.is_some(),
            count_ops: self.count_ops,
            residuals: self.residuals,
            value_numbers: self.value_numbers,
        })
    }

    /// `start` is when the command began.
    fn report(&self, records: &[Record], start: Instant) -> Result<()> {
        if self.stats {
            report::print(&instrument::stats_tables(records));
        }
        if self.time_passes && !records.is_empty() {
            report::print(&instrument::timing_table(records));
        }
        if let Some(path) = &self.trace {
            output::write(path, instrument::trace_json(records, start).as_bytes())?;
        }
        Ok(())
    }
}
