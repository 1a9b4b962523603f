//! `planish plugin new` and `planish plugin test`

use crate::check::TrialFlags;
use crate::flags::{JobsFlag, SourceFlags};
use crate::report::{self, Context, Fatal, Result, Status};
use crate::{progress, reduce};
use clap::{ArgMatches, Args, Subcommand};
use planish::batch::{self, Input};
use planish::command::check::{Demands, FileChecker, Tally};
use planish::command::plugin::{self, Language, Subject};
use planish::command::reduce::{Fault, Reducer};
use planish::command::{OverwriteGuard, count, keep_entry_point};
use planish::config::Config;
use planish::ir::Module;
use planish::{Checker, Error, ErrorKind, Optimizer, Report, Verdict};
use std::path::{Path, PathBuf};

#[derive(Subcommand)]
pub enum PluginCommand {
    /// Make the project of a plugin, with one pass and its test
    New(New),
    /// Run each pass and target of a plugin on shaders and on generated programs, validate and check
    /// the results, and reduce the first failure
    Test(Box<Test>),
}

#[derive(Args)]
pub struct New {
    /// The folder to make. Its last part names the plugin and its pass
    #[arg(value_name = "NAME")]
    folder: PathBuf,
    /// What it is written in
    #[arg(long, value_name = "LANGUAGE", default_value = "rust")]
    lang: Language,
    /// The folder of the Rust SDK [default: the one in the source that this program was built from]
    #[arg(long, value_name = "FOLDER")]
    sdk: Option<PathBuf>,
}

#[derive(Args)]
pub struct Test {
    /// The plugin's shared library
    #[arg(value_name = "PLUGIN")]
    library: PathBuf,
    /// Shaders, or folders of them
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// How many programs to generate, from the seed of --seed on
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = clap::value_parser!(u32).range(..=100_000))]
    programs: u32,
    /// Test this pipeline, which may set options, in place of each pass and target
    #[arg(long, value_name = "TEXT")]
    passes: Vec<String>,
    /// Only validate, for a plugin that is meant to change what shaders compute
    #[arg(long)]
    no_check: bool,
    /// Demand that every float result is kept bit for bit
    #[arg(long)]
    no_fast_math: bool,
    /// The file for the reduced shader of the first failure
    #[arg(short, long, value_name = "FILE", default_value = "reduced.spv")]
    output: PathBuf,
    #[command(flatten)]
    jobs: JobsFlag,
    #[command(flatten)]
    trials: TrialFlags,
    #[command(flatten)]
    source: SourceFlags,
}

impl PluginCommand {
    /// The library that must be loaded first.
    pub fn tested(&self) -> Option<&Path> {
        match self {
            PluginCommand::New(_) => None,
            PluginCommand::Test(test) => Some(&test.library),
        }
    }

    pub fn run(&self, config: &Config, matches: &ArgMatches) -> Result<Status> {
        match self {
            PluginCommand::New(new) => new.run(),
            PluginCommand::Test(test) => {
                test.run(config, matches.subcommand().map_or(matches, |(_, own)| own))
            }
        }
    }
}

impl New {
    fn run(&self) -> Result<Status> {
        if self.lang == Language::C && self.sdk.is_some() {
            return Err(Fatal::usage("a plugin in C uses no SDK", "leave out --sdk"));
        }
        plugin::create(&self.folder, self.lang, self.sdk.as_deref())?;
        let folder = self.folder.display();
        report::print(&format!(
            "made {folder}; its README.md has the commands to build and test it\n"
        ));
        Ok(Status::Success)
    }
}

/// What came of one shader, where that is no error.
enum Outcome {
    Valid(Vec<Report>),
    Refused(Error),
}

impl Test {
    fn run(&self, config: &Config, matches: &ArgMatches) -> Result<Status> {
        let subjects = self.subjects(config)?;
        self.source.check_languages(&self.inputs)?;
        if self.inputs.iter().any(|input| input == "-") {
            return Err(Fatal::usage("each input is read several times", "give a file, not -"));
        }
        if self.inputs.is_empty() && self.programs == 0 {
            return Err(Fatal::usage("there is nothing to test on", "give shaders, or --programs"));
        }
        let generated = tempfile::Builder::new().prefix("generated-").tempdir();
        let generated = generated.map_err(|error| Error::new(ErrorKind::Io, error.to_string()))?;
        plugin::write_programs(generated.path(), self.trials.seed, self.programs)?;
        let mut inputs = batch::find(&self.inputs);
        if self.programs > 0 {
            inputs.extend(batch::find(&[generated.path()]));
        }
        let guard = self.guard(config, &inputs)?;
        for subject in &subjects {
            if self.test(subject, &inputs, &guard, matches)? {
                return Ok(Status::failure_if(true));
            }
        }
        Ok(Status::Success)
    }

    fn subjects(&self, config: &Config) -> Result<Vec<Subject>> {
        if !self.passes.is_empty() {
            return Ok(self.passes.iter().map(|text| Subject::pipeline(config, text)).collect());
        }
        let subjects = plugin::subjects(&self.library, config)?;
        if subjects.is_empty() {
            return Err(Fatal::usage("the plugin has no pass and no target", "give --passes"));
        }
        Ok(subjects)
    }

    fn guard(&self, config: &Config, inputs: &[Input]) -> Result<OverwriteGuard> {
        let guard = self.source.guard(reduce::outputs(&self.output)?, config)?;
        guard.check_shaders("an input", inputs).in_usage()?;
        self.trials.given.check_files(&guard).in_usage()?;
        Ok(guard)
    }

    fn optimizer(&self, subject: &Subject) -> Result<Optimizer> {
        let pipeline = subject.config.parse_pipeline(&subject.passes).in_flag("--passes")?;
        let optimizer = subject.config.optimizer_for(pipeline)?.source(self.source.options()?);
        let optimizer = optimizer.validate(true).verify_each(true);
        Ok(if self.no_fast_math { optimizer.fast_math(false) } else { optimizer })
    }

    /// Says whether the subject has failed.
    fn test(
        &self,
        subject: &Subject,
        inputs: &[Input],
        guard: &OverwriteGuard,
        matches: &ArgMatches,
    ) -> Result<bool> {
        report::print(&match &subject.target {
            Some(name) => format!("testing the target `{name}`\n"),
            None => format!("testing the pipeline `{}`\n", subject.passes),
        });
        let optimizer = &self.optimizer(subject)?;
        let (checker, device) = self.trials.checker(optimizer)?;
        let outcome =
            |input: &Input, _: &mut _| match self.reports(input, optimizer, &checker, guard) {
                Err(error) if plugin::is_refusal(&error) => Ok(Outcome::Refused(error)),
                reports => reports.map(Outcome::Valid),
            };
        let outcomes = self.jobs.batch().run(inputs, outcome, progress::printer())?;

        let mut results = Vec::new();
        let mut refusals = Vec::new();
        for (input, outcome) in inputs.iter().zip(outcomes) {
            match outcome {
                Ok(Outcome::Refused(error)) => refusals.push(format!("{}: {error}", input.name())),
                Ok(Outcome::Valid(reports)) => results.push((input.clone(), Ok(reports))),
                Err(error) => results.push((input.clone(), Err(error))),
            }
        }
        if let Some(first) = refusals.first() {
            let shaders = count(refusals.len(), "shader");
            report::print(&format!("the target refused {shaders}, starting with {first}\n"));
        }
        let valid = results.iter().filter(|(_, reports)| reports.is_ok()).count();
        report::print(&format!("{valid} of {} valid\n", count(results.len(), "output")));
        if !self.no_check {
            let tally = Tally::new(&results, Demands::default());
            report::print(&tally.summary(checker.comparison(), device.name()));
        }

        let differs = |report: &Report| matches!(report.verdict, Verdict::Different(_));
        let has_failed = |reports: &planish::Result<Vec<Report>>| {
            reports.as_ref().map_or(true, |reports| reports.iter().any(differs))
        };
        let first_failure = results.iter().find(|(_, reports)| has_failed(reports));
        if let Some((input, _)) = first_failure {
            self.reduce(input, subject, optimizer, checker, matches)?;
        }
        Ok(first_failure.is_some() || results.is_empty())
    }

    fn reports(
        &self,
        input: &Input,
        optimizer: &Optimizer,
        checker: &Checker,
        guard: &OverwriteGuard,
    ) -> planish::Result<Vec<Report>> {
        if self.no_check {
            let mut shader = optimizer.read(&input.read()?, input.path())?;
            guard.check_files("a file that the shader includes", &shader.includes)?;
            optimizer.run(&mut shader, &mut |_| {})?;
            return optimizer.output(shader).map(|_| Vec::new());
        }
        let given = |module: &Module, file: &str| {
            self.trials.given_inputs(module, file).map_err(Fatal::into_error)
        };
        let files = FileChecker {
            given: &given,
            saved_inputs: None,
            optimizer,
            against: None,
            preshaders: None,
            entry: self.source.entry.as_deref(),
            warnings: self.source.warnings.policy(),
        };
        files.check(input, checker, guard)
    }

    /// Writes the reduced shader, and prints the command that shows its fault.
    fn reduce(
        &self,
        input: &Input,
        subject: &Subject,
        optimizer: &Optimizer,
        mut checker: Checker,
        matches: &ArgMatches,
    ) -> Result<()> {
        let file = &input.name();
        report::print(&format!("reducing {file}\n"));
        let mut shader =
            optimizer.read(&input.read().in_file(file)?, input.path()).in_file(file)?;
        if let Some(name) = &self.source.entry {
            keep_entry_point(&mut shader.module, name).in_file(file)?;
        }
        for inputs in self.trials.given_inputs(&shader.module, file)? {
            checker = checker.with_inputs(inputs);
        }
        let fault = Fault::find(&checker, &shader).in_file(file)?;
        let pipeline = optimizer.effective_pipeline().into_owned();
        let reducer = Reducer::new(&shader, pipeline, &fault, &checker).in_file(file)?;
        let case = reduce::reduce(reducer, &self.output)?;
        let (shown, inputs) = fault.in_reduced(&case, &checker)?;
        let reduced = self.output.to_string_lossy();
        reduce::print_fault(&shown, &reduced);

        let mut words = ["planish", "check", &reduced, "--validate"].map(String::from).to_vec();
        words.push(format!("--plugin={}", self.library.display()));
        words.extend(subject.config.path().map(|path| format!("--config={}", path.display())));
        words.extend(subject.target.iter().map(|name| format!("--target={name}")));
        words.push(format!("--passes={}", case.pipeline));
        words.extend(self.no_fast_math.then(|| "--no-fast-math".into()));
        words.extend(reduce::given_trial_flags(matches));
        if let Some(inputs) = inputs {
            words.push(reduce::save_inputs(&inputs, &self.output)?);
        }
        reduce::print_command(&words)
    }
}
