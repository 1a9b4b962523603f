//! `planish tune`

use crate::flags::{GpuFlags, JobsFlag, SourceFlags, duration, share};
use crate::pipeline_flags::PipelineFlags;
use crate::report::{self, Context, Fatal, Result, Status};
use crate::{check, output, progress};
use indicatif::ProgressBar;
use planish::command::check::{Demands, Tally};
use planish::command::{Outputs, OverwriteGuard, percent_change};
use planish::config::Config;
use planish::tune::{self, GoalCommand, Progress, Tuner};
use planish::{Checker, Device, batch};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

#[derive(clap::Args)]
pub struct Tune {
    /// Shaders, or folders of them
    #[arg(required_unless_present = "print_pipeline", value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// The config to write
    #[arg(short, long, value_name = "FILE", required_unless_present = "print_pipeline")]
    output: Option<PathBuf>,
    /// What to make small
    #[arg(long, default_value = "size")]
    goal: Goal,
    /// Make small the number that this command prints. It is given the file of one output
    #[arg(long, value_name = "COMMAND", conflicts_with = "goal")]
    goal_command: Option<String>,
    /// How long that command may take over one output [default: 1m]
    #[arg(long, value_name = "TIME", value_parser = duration, requires = "goal_command")]
    goal_timeout: Option<Duration>,
    /// How the candidates are drawn
    #[arg(long, default_value = "greedy")]
    search: Strategy,
    /// Write each candidate to this new file, as a line of JSON
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,
    /// Go on with the search that the log holds, if it holds one
    #[arg(long, requires = "log")]
    resume: bool,
    /// How long to search, as in 90, 90s or 10m
    #[arg(long, value_name = "TIME", default_value = "60s", value_parser = duration)]
    budget: Duration,
    /// Stop after this many pipelines. For size and cost, the result then depends on the seed alone
    #[arg(long, value_name = "N")]
    candidates: Option<usize>,
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The share of the shaders that the search never sees
    #[arg(long, value_name = "SHARE", default_value_t = Tuner::HOLDOUT, value_parser = share)]
    holdout: f64,
    /// The most shaders to take, drawn by the seed
    #[arg(long, value_name = "N", default_value_t = Tuner::SAMPLE)]
    sample: usize,
    #[command(flatten)]
    jobs: JobsFlag,
    #[command(flatten)]
    gpu: GpuFlags,
    #[command(flatten)]
    pub pipeline: PipelineFlags,
    #[command(flatten)]
    pub source: SourceFlags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Goal {
    /// Bytes of output
    Size,
    /// The target's cost of the output
    Cost,
    /// Compile time, with output at most 1% larger
    Time,
    /// Cycles on the chip of --gpu, by its compiler's estimate
    Cycles,
    /// Instructions of the machine code
    MachineInstructions,
    /// Vector registers of the machine code
    Registers,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Strategy {
    /// Change the best pipeline so far a little
    Greedy,
    /// Change the first pipeline at random
    Random,
    /// Cross and change the best 16
    Genetic,
}

impl Tune {
    pub fn run(&self, config: &Config) -> Result<Status> {
        let start = self.pipeline.optimizer(config, &self.source)?;
        let inputs = batch::find(&self.inputs);
        let mut outputs = Outputs::default();
        outputs.add("the tuned config", self.output.as_ref()).in_usage()?;
        outputs.add("the log", self.log.as_ref()).in_usage()?;
        let guard = Arc::new(self.source.guard(outputs, config)?);
        guard.check_shaders("an input", &inputs).in_usage()?;

        let tolerance = Checker::new(start.clone()).comparison();
        let strategy = match self.search {
            Strategy::Greedy => tune::Strategy::Greedy,
            Strategy::Random => tune::Strategy::Random,
            Strategy::Genetic => tune::Strategy::Genetic,
        };
        let mut tuner = self.with_goal(Tuner::new(start), &guard)?;
        if let Some(path) = &self.log {
            tuner = if self.resume { tuner.resume(path) } else { tuner.log(path) };
        }
        let outcome = tuner
            .strategy(strategy)
            .budget(self.budget)
            .candidates(self.candidates.unwrap_or(usize::MAX))
            .seed(self.seed)
            .holdout(self.holdout)
            .sample(self.sample)
            .batch(self.jobs.batch())
            .warnings(self.source.warnings.policy())
            .guard(guard.clone())
            .run(&inputs, printer());
        // The tuner stops on a collision too, but only the guard tells that it is bad usage.
        guard.confirm().in_usage()?;
        let outcome = outcome?;
        report::print_warnings(self.source.warnings.policy(), "--resume", &outcome.warnings)?;
        let tally = Tally::new(&outcome.checks, Demands::default());
        check::print_results(&tally, tolerance, Device::interpreter().name())?;
        let winner = outcome.winner?;
        let (with_flags, _) = self.pipeline.apply(config)?;
        output::write(output::or_stdout(&self.output), winner.to_toml(&with_flags)?.as_bytes())?;
        report::print(&winner.summary());
        Ok(Status::failure_if(outcome.failed_inputs > 0))
    }

    fn with_goal(&self, tuner: Tuner, guard: &OverwriteGuard) -> Result<Tuner> {
        let goal = match self.goal {
            Goal::Size => tune::Goal::Size,
            Goal::Cost => tune::Goal::Cost,
            Goal::Time => tune::Goal::Time,
            Goal::Cycles => tune::Goal::Cycles,
            Goal::MachineInstructions => tune::Goal::MachineInstructions,
            Goal::Registers => tune::Goal::Registers,
        };
        if goal.needs_gpu() {
            return Ok(tuner.goal(goal).gpu(self.gpu.open()?));
        }
        if self.gpu.is_given() {
            return Err(Fatal::usage(
                "this goal needs no GPU",
                "leave out --gpu, or give --goal cycles",
            ));
        }
        let Some(text) = &self.goal_command else { return Ok(tuner.goal(goal)) };
        let mut command = GoalCommand::new(text).in_flag("--goal-command")?;
        guard.check_files("a file of the goal's command", command.command()).in_usage()?;
        if let Some(timeout) = self.goal_timeout {
            command = command.timeout(timeout);
        }
        Ok(tuner.command(command))
    }
}

fn printer() -> impl FnMut(Progress) + Send {
    let mut print_event = progress::printer();
    let mut spinner: Option<ProgressBar> = None;
    move |progress| match progress {
        Progress::Searching { tried, ratio, time_left, .. } => {
            let best = percent_change(ratio);
            let message = format!("{tried} tried, {best} so far, {} s left", time_left.as_secs());
            spinner.get_or_insert_with(ProgressBar::new_spinner).set_message(message);
        }
        Progress::Reading(event) | Progress::Checking(event) => {
            if let Some(spinner) = spinner.take() {
                spinner.finish_and_clear();
            }
            print_event(event);
        }
        _ => {}
    }
}
