//! `planish check`

use crate::flags::{DeviceFlags, JobsFlag, ShardFlag, SourceFlags, is_batch, share};
use crate::input_flags::InputFlags;
use crate::pipeline_flags::PipelineFlags;
use crate::report::{self, Context, Fatal, Result, Status};
use crate::value_flags::{SpecFlags, UniformFlags};
use crate::{output, progress};
use clap::Args;
use planish::batch::Input;
use planish::command::check::{Demands, FileChecker, Tally, report_json};
use planish::command::find_outside;
use planish::command::run::choose_entry;
use planish::config::Config;
use planish::ir::Module;
use planish::runtime::{Inputs, Tolerance};
use planish::{Checker, Device, Optimizer};
use std::num::NonZeroU32;
use std::path::PathBuf;

#[derive(Args)]
pub struct Check {
    /// Shaders, folders of them, or - for standard input
    #[arg(required_unless_present = "print_pipeline", value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// Compare with this shader, or with a folder that mirrors the inputs, and run no pipeline
    #[arg(long, value_name = "FILE", conflicts_with = "choice")]
    pub against: Option<PathBuf>,
    /// Fail if an entry point is skipped
    #[arg(long)]
    fail_on_skip: bool,
    /// Fail if the trials of an entry point reach less than this share of its blocks, as in 0.9 or 90%
    #[arg(long, value_name = "SHARE", value_parser = coverage)]
    min_coverage: Option<f64>,
    /// Write a report to this file, or with - to standard output
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Write the inputs on which each shader differs into this folder, for --load-inputs
    #[arg(long, value_name = "FOLDER")]
    save_inputs: Option<PathBuf>,
    #[command(flatten)]
    jobs: JobsFlag,
    #[command(flatten)]
    shard: ShardFlag,
    #[command(flatten)]
    spec: SpecFlags,
    #[command(flatten)]
    uniforms: UniformFlags,
    #[command(flatten)]
    trials: TrialFlags,
    #[command(flatten)]
    pub pipeline: PipelineFlags,
    #[command(flatten)]
    pub source: SourceFlags,
}

/// How a shader is tried before and after a change.
#[derive(Args)]
#[command(next_help_heading = "Trials")]
pub struct TrialFlags {
    /// How many seeded sets of inputs each entry point gets
    #[arg(long, value_name = "N", default_value_t = Checker::TRIALS.try_into().unwrap_or(NonZeroU32::MIN))]
    trials: NonZeroU32,
    /// The seed of the first trial, and of the search
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// The most steps of the interpreter that go into looking for inputs that reach more of an entry
    /// point; 0 turns that off
    #[arg(long, value_name = "STEPS", default_value_t = Checker::SEARCH)]
    search: u64,
    /// How far floats may differ, as a share of their size or of 1 [default: 0.001; in the
    /// interpreter under --no-fast-math, not at all]
    #[arg(long, value_name = "SHARE", value_parser = share)]
    tolerance: Option<f64>,
    #[command(flatten)]
    device: DeviceFlags,
    #[command(flatten)]
    pub given: InputFlags,
}

fn coverage(text: &str) -> Result<f64, &'static str> {
    let (number, whole) = text.strip_suffix('%').map_or((text, 1.0), |percent| (percent, 100.0));
    let share = number.trim().parse::<f64>().ok().map(|number| number / whole);
    share
        .filter(|share| (0.0..=1.0).contains(share))
        .ok_or("it takes a share from 0 to 1, or from 0% to 100%")
}

impl TrialFlags {
    pub fn checker(&self, optimizer: &Optimizer) -> Result<(Checker, Device)> {
        let device = self.device.open_or_interpret()?;
        self.given.check_device(&device)?;
        let mut checker = Checker::new(optimizer.clone())
            .device(device.clone())
            .trials(self.trials.get())
            .seed(self.seed)
            .search(self.search)
            .steps(self.device.steps.unwrap_or(Checker::STEPS));
        if let Some(tolerance) = self.tolerance {
            checker = checker.tolerance(tolerance);
        }
        Ok((checker, device))
    }

    /// The trial that the flags of `planish run` describe, if any is given.
    pub fn given_inputs(&self, module: &Module, file: &str) -> Result<Vec<Inputs>> {
        if !self.given.is_given() {
            return Ok(Vec::new());
        }
        let mut module = module.clone();
        choose_entry(&mut module, None)?;
        let (program, job) =
            self.given.job(&module, file, Some(self.seed), &[], Default::default())?;
        Ok(vec![Inputs::new(job, program.specialization().clone())])
    }
}

impl Check {
    pub fn run(&self, config: &Config) -> Result<Status> {
        let optimizer = self.spec.apply(self.pipeline.optimizer(config, &self.source)?);
        let optimizer = &self.uniforms.apply(optimizer, is_batch(&self.inputs))?;
        let against = self.against.as_deref();
        let mut inputs = find_outside(&self.inputs, against);
        if inputs.len() > 1 && against.is_some_and(|against| !against.is_dir()) {
            let help = "give --against a folder that mirrors them";
            return Err(Fatal::usage("several shaders cannot be compared with one", help));
        }
        let given = |module: &Module, file: &str| {
            self.trials.given_inputs(module, file).map_err(Fatal::into_error)
        };
        let files = FileChecker {
            given: &given,
            saved_inputs: self.save_inputs.as_deref(),
            optimizer,
            against,
            preshaders: self.pipeline.preshaders(is_batch(&self.inputs)),
            entry: self.source.entry.as_deref(),
            warnings: self.source.warnings.policy(),
        };
        let mut outputs = files.outputs(&mut inputs).in_usage()?;
        outputs.add("the JSON report", self.json.as_ref()).in_usage()?;
        let guard = self.source.guard(outputs, config)?;
        guard.check_shaders("an input", &inputs).in_usage()?;
        guard
            .check_shaders("the shader to compare with", files.counterparts(&inputs))
            .in_usage()?;
        guard.check_files("the file of uniforms", self.uniforms.files()).in_usage()?;
        self.trials.given.check_files(&guard).in_usage()?;
        if let Some(shard) = self.shard.shard {
            inputs.retain(|input| shard.contains(input));
        }

        let (checker, device) = self.trials.checker(optimizer)?;
        let check = |input: &Input, _: &mut _| files.check(input, &checker, &guard);
        let results = self.jobs.batch().run(&inputs, check, progress::printer())?;
        let results: Vec<_> = inputs.into_iter().zip(results).collect();
        let demands = Demands { fail_on_skip: self.fail_on_skip, min_coverage: self.min_coverage };
        let tally = Tally::new(&results, demands);
        if let Some(path) = &self.json {
            guard.confirm()?;
            let json = report_json(&results, &tally, checker.comparison(), device.name());
            output::write(path, json.as_bytes())?;
            if path == output::STDOUT {
                report::print(&tally.summary(checker.comparison(), device.name()));
                return Ok(Status::failure_if(tally.has_failures()));
            }
        }
        print_results(&tally, checker.comparison(), device.name())
    }
}

/// Prints what did not pass, and the counts.
pub fn print_results(tally: &Tally, tolerance: Tolerance, device: &str) -> Result<Status> {
    output::print(tally.details())?;
    report::print(&tally.summary(tolerance, device));
    Ok(Status::failure_if(tally.has_failures()))
}
