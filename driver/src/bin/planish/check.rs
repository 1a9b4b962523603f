//! `planish check`

use crate::flags::{DeviceFlags, JobsFlag, ShardFlag, SourceFlags, SpecFlags, is_batch, share};
use crate::pipeline_flags::PipelineFlags;
use crate::report::{self, Context, Fatal, Result, Status};
use crate::{output, progress};
use clap::Args;
use planish::batch::Input;
use planish::command::check::{FileChecker, Tally};
use planish::command::find_outside;
use planish::config::Config;
use planish::runtime::Tolerance;
use planish::{Checker, Report};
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
    jobs: JobsFlag,
    #[command(flatten)]
    shard: ShardFlag,
    #[command(flatten)]
    spec: SpecFlags,
    #[command(flatten)]
    device: DeviceFlags,
    #[command(flatten)]
    pub pipeline: PipelineFlags,
    #[command(flatten)]
    pub source: SourceFlags,
}

impl Check {
    pub fn run(&self, config: &Config) -> Result<Status> {
        let optimizer = &self.spec.apply(self.pipeline.optimizer(config, &self.source)?);
        let against = self.against.as_deref();
        let mut inputs = find_outside(&self.inputs, against);
        if inputs.len() > 1 && against.is_some_and(|against| !against.is_dir()) {
            let help = "give --against a folder that mirrors them";
            return Err(Fatal::usage("several shaders cannot be compared with one", help));
        }
        let files = FileChecker {
            optimizer,
            against,
            preshaders: self.pipeline.preshaders(is_batch(&self.inputs)),
            entry: self.source.entry.as_deref(),
            warnings: self.source.warnings.policy(),
        };
        let guard = self.source.guard(files.outputs(&mut inputs).in_usage()?, config)?;
        guard.check_shaders("an input", &inputs).in_usage()?;
        if let Some(shard) = self.shard.shard {
            inputs.retain(|input| shard.contains(input));
        }

        let device = self.device.open_or_interpret()?;
        let mut checker = Checker::new(optimizer.clone())
            .device(device.clone())
            .trials(self.trials.get())
            .seed(self.seed)
            .steps(self.device.steps.unwrap_or(Checker::STEPS));
        if let Some(tolerance) = self.tolerance {
            checker = checker.tolerance(tolerance);
        }
        let check = |input: &Input, _: &mut _| files.check(input, &checker, &guard);
        let results = self.jobs.batch().run(&inputs, check, progress::printer())?;
        let results: Vec<_> = inputs.into_iter().zip(results).collect();
        print_results(&results, checker.comparison(), device.name())
    }
}

/// Prints what did not pass, and the counts.
pub fn print_results(
    results: &[(Input, planish::Result<Vec<Report>>)],
    tolerance: Tolerance,
    device: &str,
) -> Result<Status> {
    let tally = Tally::new(results);
    output::print(tally.details())?;
    report::print(&tally.summary(tolerance, device));
    Ok(Status::failure_if(tally.has_failures()))
}
