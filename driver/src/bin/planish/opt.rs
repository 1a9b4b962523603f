//! `planish opt`

use crate::batch::Batch;
use crate::config::Config;
use crate::flags::SourceFlags;
use crate::inputs::{self, Input};
use crate::ledger::{Ledger, Outputs};
use crate::mirror::{self, fits};
use crate::pipeline_flags::PipelineFlags;
use crate::report::{self, Outcome, Stop};
use crate::shard::ShardFlag;
use crate::watch::{Seen, WatchFlags};
use crate::{Ending, depfile, files, preshaders};
use clap::Args;
use planish::{Error, ErrorKind, Format, Optimizer, Result, Target};
use std::io::IsTerminal;
use std::path::{Path, PathBuf};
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
    batch: Batch,
    #[command(flatten)]
    shard: ShardFlag,
    #[command(flatten)]
    spec: crate::flags::SpecFlags,
    /// Write what each output was made from, for Make, Ninja or Bazel
    #[arg(long, value_name = "FILE", requires = "output")]
    depfile: Option<PathBuf>,
    #[command(flatten)]
    watch: WatchFlags,
    #[command(flatten)]
    pub pipeline: PipelineFlags,
    #[command(flatten)]
    pub source: SourceFlags,
}

/// What is the same for every input.
struct Job<'j> {
    optimizer: &'j Optimizer,
    emit: &'j Format,
    ledger: &'j Ledger,
    /// The files that every output depends on.
    setup: Vec<&'j Path>,
}

/// The files that one input becomes.
struct Places {
    shader: PathBuf,
    preshader: Option<PathBuf>,
    /// Whether `shader` is text among the inputs, which an earlier run or a person may have written.
    may_be_source: bool,
}

/// What became of one input.
struct Done {
    bytes_in: usize,
    bytes_out: usize,
    rule: Option<depfile::Rule>,
    seen: Seen,
}

impl Opt {
    pub fn run(&self, config: &Config) -> Ending {
        let (start, optimizer) =
            (Instant::now(), self.spec.apply(self.pipeline.optimizer(config, &self.source)?));
        let output = self.output.as_deref().unwrap_or("-".as_ref());
        let is_batch = self.is_batch();
        let is_folder = is_batch
            || output.is_dir()
            || output.to_string_lossy().ends_with(std::path::is_separator);
        let emit =
            &self.format(&optimizer.settings().target, Some(output).filter(|_| !is_folder))?;
        self.watch.check()?;
        if is_folder && (output == "-" || output.is_file()) {
            return Err(Stop::usage("several shaders need a folder to go to", "name one with -o"));
        }
        if output == "-" && *emit == Format::Spirv && std::io::stdout().is_terminal() {
            return Err(Stop::usage(
                "the output is binary, and would go to the terminal",
                "give -o FILE, or --emit spvasm or ir",
            ));
        }
        let is_separate =
            optimizer.settings().preshader.is_some() && !matches!(emit, Format::Own(_));
        if self.pipeline.preshader_file().map_or(is_separate, |path| path == "-" && !is_batch) {
            return Err(Stop::usage(
                "the preshader needs a file of its own",
                "name one, as in --preshader pre.spv",
            ));
        }
        let mut inputs = inputs::find(&self.inputs, is_folder.then_some(output));
        let places = self.places(&mut inputs, output, is_folder, emit);
        let ledger = self.declare(config, &mut inputs, &places, emit)?;
        // Only now, so that every shard agrees on which of two inputs has an output.
        let (inputs, places): (Vec<_>, Vec<_>) =
            inputs.into_iter().zip(places).filter(|(input, _)| self.shard.takes(input)).unzip();
        let setup = config.files().map(|(_, path)| path).collect();
        let job = Job { optimizer: &optimizer, emit, ledger: &ledger, setup };
        // Of the names in a depfile, only those of headers are not known yet.
        for (input, to) in inputs.iter().zip(&places).filter(|(input, _)| input.refusal.is_none()) {
            self.rule(&job, input, to, &[]).map_err(|error| Stop::in_flag("--depfile", &error))?;
        }
        let results = self
            .batch
            .run(&inputs, |index, input, log| self.one(&job, input, &places[index], log))?;
        ledger.confirm()?;
        let done: Vec<Done> = results.into_iter().flatten().collect();
        if let Some(path) = &self.depfile
            && (inputs.is_empty() || !done.is_empty())
        {
            let text = depfile::text(done.iter().filter_map(|done| done.rule.as_ref()));
            files::write(path, text.as_bytes()).map_err(Stop::failed)?;
        }
        self.watch.tell(done.iter().map(|done| &done.seen), start)?;
        let failed = inputs.len() - done.len();
        if is_batch || (output != "-" && failed == 0 && std::io::stderr().is_terminal()) {
            report::print(&summary(&done, failed, start));
        }
        Ok(if failed == 0 { Outcome::Done } else { Outcome::Failed })
    }

    fn is_batch(&self) -> bool {
        self.inputs.len() > 1 || self.inputs[0].is_dir()
    }

    /// Where each input goes. Those that are only the outputs of an earlier run are dropped.
    fn places(
        &self,
        inputs: &mut Vec<Input>,
        output: &Path,
        is_folder: bool,
        emit: &Format,
    ) -> Vec<Places> {
        let is_batch = self.is_batch();
        let shader = |input: &Input| {
            if is_folder { mirror::place(output, input, emit) } else { output.into() }
        };
        let preshader = |input: &Input| self.pipeline.preshader_of(input, is_batch);
        let leftovers = mirror::drop_leftovers(inputs, |input| {
            let renamed = (!fits(emit, &input.relative)).then(|| shader(input));
            renamed.into_iter().chain(preshader(input)).collect()
        });
        let places = inputs.iter().map(|input| {
            let shader = shader(input);
            let may_be_source = *emit != Format::Spirv && leftovers.contains(&shader);
            Places { shader, preshader: preshader(input), may_be_source }
        });
        places.collect()
    }

    /// Of two inputs that would share an output, the one that keeps its name has it, or else the first;
    /// the other is refused. Any other collision stops the command.
    fn declare(
        &self,
        config: &Config,
        inputs: &mut [Input],
        places: &[Places],
        emit: &Format,
    ) -> Result<Ledger, Stop> {
        let mut outputs = Outputs::default();
        let mut order: Vec<_> =
            inputs.iter_mut().zip(places).filter(|(input, _)| input.refusal.is_none()).collect();
        order.sort_by_cached_key(|(input, _)| !fits(emit, &input.relative));
        for (input, to) in order {
            let role = format!("the output of {}", input.name());
            let in_place_of = (*emit == Format::Spirv).then_some(&*input);
            if let Err(error) = outputs.claim(role, &to.shader, in_place_of) {
                input.refusal = Some(error.with_help("rename one, or give it another -o"));
            } else if let Some(path) = &to.preshader {
                preshaders::declare(&mut outputs, path, input).map_err(Stop::refused)?;
            }
        }
        outputs.writes("the depfile", self.depfile.as_ref())?;
        outputs.writes("the trace", self.watch.trace.as_ref())?;
        let ledger = outputs.close(config, &self.source)?;
        ledger.reads_shaders("an input", inputs.iter())?;
        Ok(ledger)
    }

    /// An input's part of the depfile, if one is asked for.
    fn rule(
        &self,
        job: &Job,
        input: &Input,
        to: &Places,
        headers: &[PathBuf],
    ) -> Result<Option<depfile::Rule>> {
        let rule = || depfile::Rule::new(&to.shader, input.path(), headers, &job.setup);
        self.depfile.is_some().then(rule).transpose()
    }

    fn one(&self, job: &Job, input: &Input, to: &Places, log: &mut String) -> Result<Done> {
        let Job { optimizer, emit, ledger, .. } = *job;
        let (source, mut watcher) = (input.read()?, self.watch.follow(input.name(), log));
        let mut shader = watcher.time("(read)", || ledger.compile(optimizer, input, &source))?;
        let rule = self.rule(job, input, to, &shader.includes)?;
        crate::flags::choose_entry(&mut shader, self.source.entry.as_deref())?;
        watcher.before(&shader.module);
        let summary = optimizer.run(&mut shader, &mut |step| watcher.step(step));
        let summary = summary.map_err(|error| optimizer.locate(error, &source, input.path()))?;
        watcher.after(&shader.module, optimizer.settings(), &summary);
        let (emitted, seen) =
            (watcher.time("(write)", || optimizer.emit(shader, emit)), watcher.finish());
        let emitted =
            emitted.map_err(|error| optimizer.locate_in(error, &source, input.path(), emit))?;
        self.source.warnings.check(&emitted.warnings)?;
        log.extend(emitted.warnings.iter().map(|warning| report::warning(&input.name(), warning)));
        if to.may_be_source && std::fs::read(&to.shader).is_ok_and(|old| old != emitted.bytes) {
            let message = format!(
                "{} is among the inputs, and the output of {} would change it",
                crate::report::printable(&to.shader),
                input.name()
            );
            return Err(Error::new(ErrorKind::Io, message)
                .with_help("remove it if it is an old output, or give -o another folder"));
        }
        to.preshader.iter().try_for_each(|path| preshaders::write(path, &emitted.preshader))?;
        files::write(&to.shader, &emitted.bytes)?;
        Ok(Done { bytes_in: source.len(), bytes_out: emitted.bytes.len(), rule, seen })
    }

    /// The one that is asked for, or that the name of the output file says, or the target's first.
    fn format(&self, target: &Target, file: Option<&Path>) -> Result<Format, Stop> {
        if let Some(name) = &self.emit {
            return Format::named(name, target).map_err(|error| Stop::in_flag("--emit", &error));
        }
        let mut all = Format::all(target);
        let named = all.iter().position(|format| file.is_some_and(|file| fits(format, file)));
        Ok(all.swap_remove(named.unwrap_or(0)))
    }
}

fn summary(done: &[Done], failed: usize, start: Instant) -> String {
    let total = |bytes: fn(&Done) -> usize| {
        indicatif::HumanBytes(done.iter().map(bytes).sum::<usize>() as u64)
    };
    let failures = if failed == 0 { String::new() } else { format!("; {failed} failed") };
    format!(
        "optimized {} in {:.2} s: {} to {}{failures}\n",
        report::count(done.len(), "shader"),
        start.elapsed().as_secs_f64(),
        total(|done| done.bytes_in),
        total(|done| done.bytes_out),
    )
}
