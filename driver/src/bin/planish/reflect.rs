//! `planish reflect`

use crate::flags::{JobsFlag, SourceFlags};
use crate::report::{self, Context, Result, Status};
use crate::{output, progress};
use planish::batch::{Input, Log};
use planish::command::reflect::{self, Change};
use planish::command::{Outputs, OverwriteGuard, count, find_outside};
use planish::config::Config;
use planish::ir::printable;
use planish::{Optimizer, Pipeline};
use serde_json::Value as Json;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Reflect {
    /// Shaders, folders of them, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// The JSON file to write [default: standard output, or nothing with --against]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Fail if the interface is not that of this report, shader or folder of shaders
    #[arg(long, value_name = "FILE")]
    pub against: Option<PathBuf>,
    #[command(flatten)]
    jobs: JobsFlag,
    #[command(flatten)]
    pub source: SourceFlags,
}

impl Reflect {
    pub fn run(&self, config: &Config) -> Result<Status> {
        let reader = config.optimizer_for(Pipeline::default())?.source(self.source.options()?);
        let inputs = find_outside(&self.inputs, self.against.as_deref().filter(|it| it.is_dir()));
        let mut outputs = Outputs::default();
        outputs.add("the report", self.output.as_ref()).in_usage()?;
        let guard = self.source.guard(outputs, config)?;
        guard.check_files("the interface to compare with", &self.against).in_usage()?;

        // A report that lacks a shader would pass for the whole, so none is written then.
        let Some(shaders) = self.describe(&reader, &guard, &inputs)? else {
            return Ok(Status::Failure);
        };
        let mut changes = Vec::new();
        if let Some(against) = &self.against {
            let Some(expected) = self.expected(&reader, &guard, against)? else {
                return Ok(Status::Failure);
            };
            changes = reflect::changes(&expected, &shaders);
        }
        if self.output.is_some() || self.against.is_none() {
            output::write(output::or_stdout(&self.output), reflect::to_json(&shaders).as_bytes())?;
        }
        if self.against.is_some() {
            self.print(&changes)?;
        }
        Ok(Status::failure_if(!changes.is_empty()))
    }

    /// Nothing, if any input fails.
    fn describe(
        &self,
        reader: &Optimizer,
        guard: &OverwriteGuard,
        inputs: &[Input],
    ) -> Result<Option<Vec<Json>>> {
        guard.check_shaders("an input", inputs).in_usage()?;
        let describe = |input: &Input, log: &mut Log| {
            let mut shader = guard.read(reader, input, &input.read()?)?;
            self.source.keep_entry(&mut shader.module)?;
            self.source.warnings.policy().report(&shader.warnings, log)?;
            reflect::describe(&input.portable_name(), &shader.module)
        };
        let results = self.jobs.batch().run(inputs, describe, progress::printer())?;
        guard.confirm().in_usage()?;
        Ok(results.into_iter().collect::<planish::Result<_>>().ok())
    }

    fn expected(
        &self,
        reader: &Optimizer,
        guard: &OverwriteGuard,
        against: &Path,
    ) -> Result<Option<Vec<Json>>> {
        let file = Input::file(against);
        if !against.is_dir()
            && let Some(saved) =
                file.read().and_then(|it| reflect::parse(&it)).in_file(&file.name())?
        {
            return Ok(Some(saved));
        }
        self.describe(reader, guard, &planish::batch::find(&[against]))
    }

    fn print(&self, changes: &[Change]) -> planish::Result<()> {
        let line = |change: &Change| printable(format!("{}: {}", change.file, change.text)) + "\n";
        let lines: String = changes.iter().map(line).collect();
        match &self.output {
            Some(path) if path == output::STDOUT => report::print(&lines),
            _ => output::print(&lines)?,
        }
        report::print(&match changes.len() {
            0 => "the interface is the same\n".into(),
            many => format!("the interface has changed in {}\n", count(many, "place")),
        });
        Ok(())
    }
}
