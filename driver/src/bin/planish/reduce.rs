//! `planish reduce`

use crate::check::TrialFlags;
use crate::flags::SourceFlags;
use crate::input_flags::InputFlags;
use crate::pipeline_flags::PipelineFlags;
use crate::report::{self, Context, Fatal, Result, Status};
use crate::value_flags::SpecFlags;
use crate::{SetUp, output, progress};
use clap::parser::ValueSource;
use clap::{ArgMatches, Args};
use planish::batch::Input;
use planish::command::check::describe_difference;
use planish::command::reduce::{Case, Fault, Progress, Reducer, Test};
use planish::command::run::inputs_to_json;
use planish::command::{Outputs, count, keep_entry_point};
use planish::config::Config;
use planish::runtime::Inputs;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// The flags that choose a pipeline, for which the reduced one stands.
const CHOICES: [&str; 4] = ["speed", "small", "pipeline", "passes"];

#[derive(Args)]
pub struct Reduce {
    /// The shader on which a pipeline fails, or - for standard input
    #[arg(value_name = "SHADER")]
    pub shader: PathBuf,
    /// The file for the reduced SPIR-V. It always holds the smallest shader so far
    #[arg(short, long, value_name = "FILE", default_value = "reduced.spv")]
    output: PathBuf,
    /// Keep to the shaders on which this command exits with 0. {} stands for the shader's file, and
    /// {passes} for the pipeline [default: those on which `planish check` fails in the same way]
    #[arg(long, value_name = "COMMAND")]
    test: Option<String>,
    /// Stop a run of that command after this long, and take it for a no
    #[arg(long, value_name = "TIME", default_value = "60s", value_parser = humantime::parse_duration, requires = "test")]
    timeout: Duration,
    #[command(flatten)]
    spec: SpecFlags,
    #[command(flatten)]
    trials: TrialFlags,
    #[command(flatten)]
    pub pipeline: PipelineFlags,
    #[command(flatten)]
    pub source: SourceFlags,
}

/// The flags of a group that were given, apart from the [`CHOICES`], as words of a command.
fn given_flags<Flags: Args>(matches: &ArgMatches) -> Vec<String> {
    let mut words = Vec::new();
    for flag in Flags::augment_args(clap::Command::new("")).get_arguments() {
        let id = flag.get_id().as_str();
        let is_given = matches.value_source(id) == Some(ValueSource::CommandLine);
        let Some(long) = flag.get_long().filter(|_| is_given && !CHOICES.contains(&id)) else {
            continue;
        };
        let values = matches.get_raw(id).filter(|_| flag.get_action().takes_values());
        let before = words.len();
        for value in values.into_iter().flatten() {
            words.push(format!("--{long}={}", value.to_string_lossy()));
        }
        if words.len() == before {
            words.push(format!("--{long}"));
        }
    }
    words
}

/// The flags that repeat a check on the reduced shader, which has inputs of its own.
pub fn given_trial_flags(matches: &ArgMatches) -> Vec<String> {
    let mut trials = given_flags::<TrialFlags>(matches);
    let inputs = given_flags::<InputFlags>(matches);
    trials.retain(|word| !inputs.contains(word));
    trials
}

impl Reduce {
    pub fn run(&self, config: &Config, matches: &ArgMatches) -> Result<Status> {
        let optimizer = self.spec.apply(self.pipeline.optimizer(config, &self.source)?);
        let test = self.user_test(config, matches)?;
        let input = Input::file(&self.shader);
        let file = &input.name();
        let mut shader =
            optimizer.read(&input.read().in_file(file)?, input.path()).in_file(file)?;
        report::print_warnings(self.source.warnings.policy(), file, &shader.warnings)?;
        if let Some(name) = &self.source.entry {
            keep_entry_point(&mut shader.module, name).in_file(file)?;
        }
        self.check_files(config, &shader.includes)?;

        let (mut checker, _) = self.trials.checker(&optimizer)?;
        for inputs in self.trials.given_inputs(&shader.module, file)? {
            checker = checker.with_inputs(inputs);
        }
        let fault = match test {
            Some(test) => Fault::Test(test),
            None => Fault::find(&checker, &shader).in_file(file)?,
        };
        let pipeline = optimizer.effective_pipeline().into_owned();
        let reducer = Reducer::new(&shader, pipeline, &fault, &checker).in_file(file)?;
        let case = reduce(reducer, &self.output)?;

        let words = match &fault {
            Fault::Test(test) => test.words(&self.output, &case.pipeline),
            _ => {
                let (shown, inputs) = fault.in_reduced(&case, &checker)?;
                let mut words = self.show(&shown, &case, matches);
                if let Some(inputs) = inputs {
                    words.push(save_inputs(&inputs, &self.output)?);
                }
                words
            }
        };
        print_command(&words)?;
        Ok(Status::Success)
    }

    /// Prints the fault of the reduced case, and gives the words of the check that shows it.
    fn show(&self, fault: &Fault, case: &Case, matches: &ArgMatches) -> Vec<String> {
        let file = self.output.to_string_lossy();
        let mut words = vec!["planish".into(), "check".into(), file.to_string()];
        words.push(format!("--passes={}", case.pipeline));
        words.extend(given_flags::<PipelineFlags>(matches));
        print_fault(fault, &file);
        if let Fault::Invalid(_) = fault {
            words.push("--validate".into());
        }
        [words, given_trial_flags(matches), given_flags::<SetUp>(matches)].concat()
    }

    /// The user's command is the only judge, so it takes no flag of a check.
    fn user_test(&self, config: &Config, matches: &ArgMatches) -> Result<Option<Test>> {
        if self.pipeline.has_preshader() {
            return Err(Fatal::usage(
                "a preshader cannot be reduced",
                "give its command to --test",
            ));
        }
        let Some(text) = &self.test else { return Ok(None) };
        let test = Test::new(text, self.timeout).in_flag("--test")?;
        let unused = [given_flags::<TrialFlags>(matches), given_flags::<PipelineFlags>(matches)];
        if let Some(flag) = unused.concat().first() {
            return Err(Fatal::usage(
                &format!("--test does not use {flag}"),
                "put it in the command",
            ));
        }
        if self.pipeline.is_given(config) && config.path().is_none() && !test.takes_passes() {
            let help = "write {passes} where the command takes it";
            return Err(Fatal::usage("the command of --test is not told the pipeline", help));
        }
        Ok(Some(test))
    }

    fn check_files(&self, config: &Config, includes: &[PathBuf]) -> Result<()> {
        let guard = self.source.guard(outputs(&self.output)?, config)?;
        guard.check_files("the shader", [&self.shader]).in_usage()?;
        guard.check_files("a file that the shader includes", includes).in_usage()?;
        self.trials.given.check_files(&guard).in_usage()
    }
}

/// Shows a spinner on a terminal, and elsewhere a line each time that the size has halved.
pub fn reduce(reducer: Reducer, file: &Path) -> Result<Case> {
    let describe = |Progress { size, passes, tests }| {
        let passes = if passes == 1 { "1 pass".into() } else { format!("{passes} passes") };
        format!("{} and {passes}, after {}", count(size, "instruction"), count(tests, "test"))
    };
    let spinner = progress::spinner();
    let mut last_shown = usize::MAX;
    let mut last = None;
    let case = reducer.run(&mut |progress, smaller| {
        spinner.set_message(describe(progress));
        if spinner.is_hidden() && progress.size <= last_shown / 2 {
            last_shown = progress.size;
            report::print(&format!("{}\n", describe(progress)));
        }
        last = Some(progress);
        smaller.map_or(Ok(()), |case| output::write(file, &case.bytes()))
    });
    spinner.finish_and_clear();
    let case = case?;
    report::print(&format!("reduced to {}\n", last.map(describe).unwrap_or_default()));
    Ok(case)
}

fn inputs_file(reduced: &Path) -> PathBuf {
    reduced.with_added_extension("inputs.json")
}

/// Writes the inputs beside the reduced shader, and gives the flag that loads them.
pub fn save_inputs(inputs: &Inputs, reduced: &Path) -> Result<String> {
    let file = inputs_file(reduced);
    output::write(&file, inputs_to_json(inputs).as_bytes())?;
    Ok(format!("--load-inputs={}", file.display()))
}

/// What a reduction into `file` may write.
pub fn outputs(file: &Path) -> Result<Outputs> {
    if file.extension().is_none_or(|extension| extension != "spv") {
        return Err(Fatal::usage(
            "the reduced shader is binary SPIR-V",
            "give -o a name that ends in .spv",
        ));
    }
    let mut outputs = Outputs::default();
    outputs.add("the reduced shader", Some(file)).in_usage()?;
    outputs.add("the inputs of the reduced shader", Some(inputs_file(file))).in_usage()?;
    Ok(outputs)
}

pub fn print_fault(fault: &Fault, file: &str) {
    match fault {
        Fault::Difference(found) => report::print(&describe_difference(file, found)),
        Fault::Error(error) | Fault::Invalid(error) => {
            report::print(&report::error(Some(file), error))
        }
        Fault::Test(_) => {}
    }
}

/// Prints a command as a shell takes it.
pub fn print_command(words: &[String]) -> Result<()> {
    let command = shlex::Quoter::new().allow_nul(true).join(words.iter().map(String::as_str));
    output::print(&format!("{}\n", command.unwrap_or_default()))?;
    Ok(())
}
