//! `planish opt`

use crate::batch::Batch;
use crate::config::Config;
use crate::flags::SourceFlags;
use crate::inputs::{self, Input};
use crate::pipeline_flags::PipelineFlags;
use crate::report::{self, Outcome, Stop};
use crate::shard::ShardFlag;
use crate::watch::{Seen, WatchFlags};
use crate::{Ending, depfile, files, preshaders};
use clap::Args;
use planish::{Error, ErrorKind, Format, Optimizer, Result, Target};
use std::collections::HashMap;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::time::Instant;

#[derive(Args)]
pub struct Opt {
    /// Shaders, folders of them, or - for standard input
    #[arg(required_unless_present = "print_pipeline", value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The file to write, or the folder to mirror the inputs in [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// spv, spvasm, ir, wgsl, glsl, hlsl, msl, or a format of the target's [default: what OUT's name says, or the target's first]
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

fn fits(format: &Format, path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(format.extension()))
}

/// What became of one input.
struct Done {
    bytes_in: usize,
    bytes_out: usize,
    includes: Vec<PathBuf>,
    seen: Seen,
}

impl Opt {
    pub fn run(&self, config: &Config) -> Ending {
        let (start, optimizer) =
            (Instant::now(), self.spec.apply(self.pipeline.optimizer(config, &self.source)?));
        let output = self.output.as_deref().unwrap_or("-".as_ref());
        let is_batch = self.inputs.len() > 1 || self.inputs[0].is_dir();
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
        let preshader = self.pipeline.preshader_file();
        let is_taken = |path: &Path| {
            !is_batch
                && (path == output
                    || path.with_extension("json") == output
                    || path == self.inputs[0])
        };
        let is_separate =
            optimizer.settings().preshader.is_some() && !matches!(emit, Format::Own(_));
        if preshader.map_or(is_separate, is_taken) {
            return Err(Stop::usage(
                "the preshader needs a file of its own",
                "name one, as in --preshader pre.spv",
            ));
        }
        let mut inputs = inputs::find(&self.inputs, is_folder.then_some(output));
        let places =
            if is_folder { mirror(&mut inputs, output, emit) } else { vec![output.to_owned()] };
        // Only now, so that every shard agrees on which of two inputs has an output.
        let (inputs, places): (Vec<_>, Vec<_>) =
            inputs.into_iter().zip(places).filter(|(input, _)| self.shard.takes(input)).unzip();
        let results = self.batch.run(&inputs, |index, input, log| {
            let preshader = preshader.map(|path| {
                if is_batch { preshaders::in_folder(path, input) } else { path.into() }
            });
            self.one(
                &optimizer,
                input,
                emit,
                &Places { shader: places[index].clone(), preshader },
                log,
            )
        })?;
        if let Some(path) = self
            .depfile
            .as_ref()
            .filter(|_| inputs.is_empty() || results.iter().any(Option::is_some))
        {
            let rules = results.iter().zip(inputs.iter().zip(&places)).filter_map(
                |(done, (input, place))| {
                    let others =
                        done.as_ref()?.includes.iter().chain(&config.path).chain(&config.plugins);
                    Some(depfile::rule(
                        place,
                        input.path().into_iter().chain(others.map(PathBuf::as_path)),
                    ))
                },
            );
            files::write(path, rules.collect::<String>().as_bytes()).map_err(Stop::failed)?;
        }
        let done: Vec<Done> = results.into_iter().flatten().collect();
        self.watch.tell(done.iter().map(|done| &done.seen), start)?;
        let failed = inputs.len() - done.len();
        if is_batch || (output != "-" && failed == 0 && std::io::stderr().is_terminal()) {
            report::print(&summary(&done, failed, start));
        }
        Ok(if failed == 0 { Outcome::Done } else { Outcome::Failed })
    }

    fn one(
        &self,
        optimizer: &Optimizer,
        input: &Input,
        emit: &Format,
        to: &Places,
        log: &mut String,
    ) -> Result<Done> {
        let (source, mut watcher) = (input.read()?, self.watch.follow(input.name(), log));
        let mut shader = watcher.time("(read)", || optimizer.read(&source, input.path()))?;
        crate::flags::choose_entry(&mut shader, self.source.entry.as_deref())?;
        watcher.before(&shader.module);
        let summary = optimizer.run(&mut shader, &mut |step| watcher.step(step));
        let summary = summary.map_err(|error| optimizer.locate(error, &source, input.path()))?;
        watcher.after(&shader.module, optimizer.settings(), &summary);
        let includes = std::mem::take(&mut shader.includes);
        let (emitted, seen) =
            (watcher.time("(write)", || optimizer.emit(shader, emit)), watcher.finish());
        let emitted =
            emitted.map_err(|error| optimizer.locate_in(error, &source, input.path(), emit))?;
        log.extend(emitted.warnings.iter().map(|warning| report::warning(&input.name(), warning)));
        to.preshader.iter().try_for_each(|path| preshaders::write(path, &emitted.preshader))?;
        files::write(&to.shader, &emitted.bytes)?;
        Ok(Done { bytes_in: source.len(), bytes_out: emitted.bytes.len(), includes, seen })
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

/// The files that one input becomes.
struct Places {
    shader: PathBuf,
    preshader: Option<PathBuf>,
}

/// Where each input goes under `folder`. Of two that would share a place, the one that keeps its
/// name has it, or else the first; the other is refused.
fn mirror(inputs: &mut [Input], folder: &Path, emit: &Format) -> Vec<PathBuf> {
    let place = |input: &Input| match folder.join(&input.relative) {
        kept if fits(emit, &kept) => kept,
        other => other.with_added_extension(emit.extension()),
    };
    let places: Vec<PathBuf> = inputs.iter().map(place).collect();
    let mut order: Vec<usize> =
        (0..inputs.len()).filter(|&index| inputs[index].refusal.is_none()).collect();
    order.sort_by_key(|&index| !fits(emit, &inputs[index].relative));
    let mut owners = HashMap::new();
    for index in order {
        let owner = *owners.entry(&places[index]).or_insert(index);
        if owner != index {
            let message = format!(
                "{} is already the output of {}",
                places[index].display(),
                inputs[owner].name()
            );
            inputs[index].refusal = Some(
                Error::new(ErrorKind::Io, message).with_help("rename one, or give it another -o"),
            );
        }
    }
    places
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
