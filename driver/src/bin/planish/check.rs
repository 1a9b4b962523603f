//! `planish check`

use crate::batch::Batch;
use crate::config::Config;
use crate::flags::{DeviceFlags, SourceFlags};
use crate::inputs::{self, Input};
use crate::ledger::{Ledger, Outputs};
use crate::pipeline_flags::PipelineFlags;
use crate::report::{self, Outcome, Stop};
use crate::shard::ShardFlag;
use crate::{Ending, files, mirror, preshaders};
use clap::Args;
use planish::runtime::Tolerance;
use planish::{Checker, Culprit, Difference, Optimizer, Report, Result, Symptom, Verdict};
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};

/// How much of a trial's inputs is printed.
const MOST_LINES: usize = 16;
const LONGEST_LINE: usize = 100;

#[derive(Args)]
pub struct Check {
    /// Shaders, folders of them, or - for standard input
    #[arg(required_unless_present = "print_pipeline", value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// Compare with this shader, or with a folder that mirrors the inputs, and run no pipeline
    #[arg(long, value_name = "FILE", conflicts_with = "choice")]
    pub against: Option<PathBuf>,
    /// How many sets of inputs each entry point gets
    #[arg(long, value_name = "N", default_value_t = Checker::TRIALS.try_into().unwrap_or(NonZeroU32::MIN))]
    trials: NonZeroU32,
    /// The seed of the first trial
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How far floats may differ, as a share of their size or of 1 [default: 0.001; in the
    /// interpreter under --no-fast-math, not at all]
    #[arg(long, value_name = "SHARE", value_parser = share)]
    tolerance: Option<f64>,
    #[command(flatten)]
    batch: Batch,
    #[command(flatten)]
    shard: ShardFlag,
    #[command(flatten)]
    spec: crate::flags::SpecFlags,
    #[command(flatten)]
    device: DeviceFlags,
    #[command(flatten)]
    pub pipeline: PipelineFlags,
    #[command(flatten)]
    pub source: SourceFlags,
}

pub fn share(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|share| (0.0..1.0).contains(share))
        .ok_or("it takes a number from 0 to below 1")
}

#[derive(Default)]
struct Tally {
    passed: usize,
    sensitive: usize,
    different: usize,
    skipped: usize,
}

impl Check {
    pub fn run(&self, config: &Config) -> Ending {
        let optimizer = self.spec.apply(self.pipeline.optimizer(config, &self.source)?);
        let mut inputs = inputs::find(&self.inputs, self.against.as_deref());
        if inputs.len() > 1 && self.against.as_ref().is_some_and(|against| !against.is_dir()) {
            return Err(Stop::usage(
                "several shaders cannot be compared with one",
                "give --against a folder that mirrors them",
            ));
        }
        let is_batch = self.inputs.len() > 1 || self.inputs[0].is_dir();
        let ledger = self.declare(config, &mut inputs, is_batch)?;
        inputs.retain(|input| self.shard.takes(input));
        let device = self.device.open_or_interpret()?;
        let checker = Checker::new(optimizer.clone())
            .device(device.clone())
            .trials(self.trials.get())
            .seed(self.seed);
        let checker = self.device.steps.into_iter().fold(checker, Checker::steps);
        let checker = self.tolerance.into_iter().fold(checker, Checker::tolerance);
        let results = self
            .batch
            .run(&inputs, |_, input, _| self.one(&optimizer, &checker, &ledger, input, is_batch))?;
        tell(&inputs, &results, &checker, device.name())
    }

    /// The only files that are written are preshaders, and with `--against` those are read instead.
    fn declare(
        &self,
        config: &Config,
        inputs: &mut Vec<Input>,
        is_batch: bool,
    ) -> Result<Ledger, Stop> {
        let written = |input: &Input| {
            self.pipeline.preshader_of(input, is_batch).filter(|_| self.against.is_none())
        };
        mirror::drop_leftovers(inputs, |input| Vec::from_iter(written(input)));
        let mut outputs = Outputs::default();
        for input in inputs.iter() {
            if let Some(path) = written(input) {
                preshaders::declare(&mut outputs, &path, input).map_err(Stop::refused)?;
            }
        }
        let ledger = outputs.close(config, &self.source)?;
        ledger.reads_shaders("an input", inputs.iter())?;
        Ok(ledger)
    }

    fn one(
        &self,
        optimizer: &Optimizer,
        checker: &Checker,
        ledger: &Ledger,
        input: &Input,
        is_batch: bool,
    ) -> Result<Vec<Report>> {
        let source = input.read()?;
        let mut shader = ledger.compile(optimizer, input, &source)?;
        crate::flags::choose_entry(&mut shader, self.source.entry.as_deref())?;
        let (preshader, warnings) =
            (self.pipeline.preshader_of(input, is_batch), self.source.warnings);
        let locate = |error| optimizer.locate(error, &source, input.path());
        let Some(against) = &self.against else {
            if warnings.are_errors() {
                let mut copy = shader.clone();
                optimizer.run(&mut copy, &mut |_| {}).map_err(locate)?;
                warnings.check(&optimizer.output(copy).map_err(locate)?.warnings)?;
            }
            preshader.map_or(Ok(()), |path| {
                preshaders::write(&path, &optimizer.compile(&source, input.path())?.preshader)
            })?;
            return checker.check(&shader).map_err(locate);
        };
        warnings.check(&shader.warnings)?;
        let file = Input::file(&counterpart(against, input));
        let read = file.read().and_then(|bytes| optimizer.read(&bytes, file.path()));
        let read = read.and_then(|other| warnings.check(&other.warnings).map(|()| other));
        let mut other = read.map_err(|error| error.clone().within(error.kind(), file.name()))?;
        preshader.map_or(Ok(()), |path| preshaders::attach(&mut other, &path))?;
        checker.compare(&shader, &other)
    }
}

/// Prints what did not pass, and the counts.
pub fn tell(
    inputs: &[Input],
    results: &[Option<Vec<Report>>],
    checker: &Checker,
    device: &str,
) -> Ending {
    let (mut tally, mut text) = (Tally::default(), String::new());
    for (input, reports) in inputs.iter().zip(results) {
        reports.iter().for_each(|reports| text += &tally.add(&input.name(), reports));
    }
    files::print(text.as_bytes()).map_err(Stop::failed)?;
    let failed = results.iter().filter(|reports| reports.is_none()).count();
    report::print(&tally.summary(failed, device, checker.comparison()));
    Ok(if failed + tally.different == 0 { Outcome::Done } else { Outcome::Failed })
}

/// The file under `against` that `planish opt` would have written for `input`, or that has its name.
fn counterpart(against: &Path, input: &Input) -> PathBuf {
    if !against.is_dir() {
        return against.into();
    }
    let same = against.join(&input.relative);
    let mut written = ["spv", "spvasm", "pir", "wgsl", "glsl", "hlsl", "c"]
        .into_iter()
        .map(|end| same.with_added_extension(end));
    written.find(|file| file.exists()).unwrap_or(same)
}

impl Tally {
    /// Counts the reports of one file, and gives what there is to say of those that did not pass.
    fn add(&mut self, file: &str, reports: &[Report]) -> String {
        if reports.is_empty() {
            self.skipped += 1;
            return format!("skipped {file}: it has no entry point\n");
        }
        let lines = reports.iter().map(|report| {
            let name =
                if reports.len() == 1 { file.into() } else { format!("{file} ({})", report.entry) };
            match &report.verdict {
                Verdict::Same { is_sensitive, .. } => {
                    (self.passed, self.sensitive) =
                        (self.passed + 1, self.sensitive + usize::from(*is_sensitive));
                    String::new()
                }
                Verdict::Different(difference) => {
                    self.different += 1;
                    describe(&name, difference)
                }
                Verdict::Skipped(reason) => {
                    self.skipped += 1;
                    format!("skipped {name}: {reason}\n")
                }
                _ => String::new(),
            }
        });
        lines.collect()
    }

    fn summary(&self, failed: usize, device: &str, tolerance: Tolerance) -> String {
        let Tally { passed, sensitive, different, skipped } = self;
        let how = match tolerance {
            Tolerance::Relative(share) => format!("floats within {share}"),
            _ => "bit for bit".into(),
        };
        let mut text = format!("{passed} passed, {different} differed, {skipped} skipped");
        if failed > 0 {
            text += &format!(", {} failed", report::count(failed, "file"));
        }
        text += &format!(" ({how}, on {device})\n");
        if *sensitive > 0 {
            text += &format!(
                "{sensitive} of those that passed have values beyond the tolerance that are as unsteady in the original\n"
            );
        }
        text
    }
}

fn describe(name: &str, difference: &Difference) -> String {
    let mut lines = vec![match difference.culprit {
        Some(Culprit::Pass { name: pass, position }) => {
            format!("differs {name}: first after `{pass}`, step {} of the pipeline", position + 1)
        }
        Some(_) => {
            format!("differs {name}: the passes keep its meaning, and the target's writer does not")
        }
        None => format!("differs {name}"),
    }];
    match &difference.symptom {
        Symptom::Value(mismatch) => {
            lines.push(format!(
                "  {}: {} before, {} after",
                mismatch.place, mismatch.expected, mismatch.found
            ));
            lines.extend(
                (mismatch.count > 1)
                    .then(|| format!("  and {}", report::count(mismatch.count - 1, "more value"))),
            );
        }
        Symptom::Failure(error) => lines.push(format!("  it ran before, and after: {error}")),
        _ => {}
    }
    if difference.needs_fast_math {
        lines.push(
            "  fast math causes this: under --no-fast-math the same pipeline keeps every bit"
                .into(),
        );
    }
    lines.push(format!("  with the input that `planish run --seed {}` gives:", difference.seed));
    lines.extend(difference.inputs.iter().take(MOST_LINES).map(|line| {
        match line.len() > LONGEST_LINE {
            true => format!(
                "    {} ...",
                line[..line.floor_char_boundary(LONGEST_LINE)]
                    .rsplit_once(' ')
                    .unwrap_or_default()
                    .0
            ),
            false => format!("    {line}"),
        }
    }));
    lines.extend((difference.inputs.len() > MOST_LINES).then(|| "    ...".into()));
    lines.join("\n") + "\n"
}
