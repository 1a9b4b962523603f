//! `planish link`

use crate::flags::SourceFlags;
use crate::output::{self, STDOUT};
use crate::pipeline_flags::PipelineFlags;
use crate::report::{self, Context, Fatal, Result, Status};
use crate::value_flags::{SpecFlags, UniformFlags};
use planish::batch::{self, Input};
use planish::command::link::{self, Drawing, Files};
use planish::command::{Outputs, count};
use planish::config::Config;
use planish::{Error, LinkedStage, Optimizer};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Link {
    /// The stages of one pipeline, in any order. A file may hold several
    #[arg(required_unless_present = "print_pipeline", value_name = "STAGE")]
    pub inputs: Vec<PathBuf>,
    /// The folder for a .spv of each stage, and for their preshaders
    #[arg(short, long, value_name = "FOLDER", required_unless_present = "print_pipeline")]
    output: Option<PathBuf>,
    /// Draw a vertex and a fragment stage in the interpreter, before and after, and write nothing if they differ
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    spec: SpecFlags,
    #[command(flatten)]
    uniforms: UniformFlags,
    #[command(flatten)]
    pub pipeline: PipelineFlags,
    #[command(flatten)]
    pub source: SourceFlags,
}

impl Link {
    pub fn run(&self, config: &Config) -> Result<Status> {
        let folder = output::or_stdout(&self.output);
        if folder == STDOUT || folder.is_file() {
            return Err(Fatal::usage("the stages need a folder to go to", "name one with -o"));
        }
        if self.pipeline.preshader_file().is_some_and(|path| path == STDOUT || path.is_file()) {
            let help = "name one, or put --preshader last to have them beside the stages";
            return Err(Fatal::usage("the preshaders need a folder to go to", help));
        }
        let optimizer = self.spec.apply(self.pipeline.optimizer(config, &self.source)?);
        let optimizer = self.uniforms.apply(optimizer, false)?;
        let inputs = batch::find(&self.inputs);
        let mut shaders = Vec::new();
        for input in &inputs {
            let shader = input.read().and_then(|bytes| optimizer.read(&bytes, input.path()));
            let mut shader = shader.in_file(&input.name())?;
            self.source.keep_entry(&mut shader.module).in_file(&input.name())?;
            shaders.push(shader);
        }
        let (stages, drawing) = link::link(&optimizer, shaders, self.check)?;
        for stage in &stages {
            let input = inputs[stage.source].name();
            report::print_warnings(self.source.warnings.policy(), &input, &stage.output.warnings)?;
        }
        if let Some(drawing) = drawing {
            self.report(drawing)?;
        }
        self.write(config, &optimizer, folder, &inputs, &stages)?;
        output::print(&link::summary(&stages))?;
        Ok(Status::Success)
    }

    fn report(&self, drawing: Drawing) -> Result<()> {
        match drawing {
            Drawing::Same(trials) => {
                report::print(&format!(
                    "the stages draw the same in {}\n",
                    count(trials as usize, "trial")
                ));
                Ok(())
            }
            Drawing::Skipped(reason) => {
                let warning = format!("the stages could not be compared: {}", reason.message());
                report::print_warnings(self.source.warnings.policy(), "--check", &[warning])
            }
            Drawing::Different(seed, mismatch) => {
                let message = format!(
                    "the linked stages draw differently with seed {seed}: {} is {}, and was {}",
                    mismatch.place, mismatch.found, mismatch.expected
                );
                Err(Error::input(message)
                    .with_help("if fast math is the cause, give --no-fast-math")
                    .into())
            }
        }
    }

    /// The names of the outputs depend on the stages, so only now can they be held against the inputs.
    fn write(
        &self,
        config: &Config,
        optimizer: &Optimizer,
        folder: &Path,
        inputs: &[Input],
        stages: &[LinkedStage],
    ) -> Result<()> {
        let paths = link::paths(folder, inputs, stages).into_iter();
        let all: Vec<Files> =
            paths.map(|path| Files::new(path, self.pipeline.preshader_file())).collect();
        let mut outputs = Outputs::default();
        for (files, stage) in all.iter().zip(stages) {
            files.declare(&mut outputs, &inputs[stage.source], &stage.output).in_usage()?;
        }
        let guard = self.source.guard(outputs, config)?;
        guard.check_shaders("an input", inputs).in_usage()?;
        guard.check_files("the file of uniforms", self.uniforms.files()).in_usage()?;
        guard
            .check_files("the file of an option", optimizer.effective_pipeline().option_files())
            .in_usage()?;
        for (files, stage) in all.iter().zip(stages) {
            files.write(&stage.output)?;
        }
        Ok(())
    }
}
