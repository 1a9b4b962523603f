//! `planish stats`

use crate::flags::{GpuFlags, JobsFlag, SourceFlags, is_batch};
use crate::pipeline_flags::PipelineFlags;
use crate::report::{self, Context, Result, Status};
use crate::value_flags::{SpecFlags, UniformFlags};
use crate::{output, progress};
use planish::batch::{self, Input, Log};
use planish::command::stats::{self, Outcome};
use planish::command::{Outputs, serve_gpu};
use planish::config::Config;
use planish::{Error, ErrorKind, Gpu, Shader};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Stats {
    /// Shaders, folders of them, or - for standard input. They are optimized first if a flag asks for that
    #[arg(required_unless_present = "print_pipeline", value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// Compile a vertex and a fragment stage as one pipeline, so that the driver links them
    #[arg(long)]
    together: bool,
    /// Also print the machine code
    #[arg(long)]
    assembly: bool,
    /// Write the figures to this file, or with - to standard output
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    #[command(flatten)]
    gpu: GpuFlags,
    #[command(flatten)]
    jobs: JobsFlag,
    #[command(flatten)]
    spec: SpecFlags,
    #[command(flatten)]
    uniforms: UniformFlags,
    #[command(flatten)]
    pub pipeline: PipelineFlags,
    #[command(flatten)]
    pub source: SourceFlags,
}

impl Stats {
    pub fn run(&self, config: &Config) -> Result<Status> {
        self.pipeline.refuse_preshader_file("stats")?;
        let optimizer = self.spec.apply(self.pipeline.optimizer(config, &self.source)?);
        let optimizer = &self.uniforms.apply(optimizer, is_batch(&self.inputs))?;
        let optimizes = self.pipeline.changes_anything(config)
            || self.spec.is_given()
            || self.uniforms.is_given();
        let inputs = batch::find(&self.inputs);
        let mut outputs = Outputs::default();
        outputs.add("the JSON report", self.json.as_ref()).in_usage()?;
        let guard = self.source.guard(outputs, config)?;
        guard.check_shaders("an input", &inputs).in_usage()?;
        guard.check_files("the file of uniforms", self.uniforms.files()).in_usage()?;
        let gpu = self.gpu.open()?;

        let read = |input: &Input, log: &mut Log| {
            let mut shader = guard.read(optimizer, input, &input.read()?)?;
            if optimizes {
                optimizer.run(&mut shader, &mut |_| {})?;
                shader = optimizer.written(shader)?.1;
            }
            self.source.keep_entry(&mut shader.module)?;
            self.source.warnings.policy().report(&shader.warnings, log)?;
            Ok(shader)
        };
        let outcomes = if self.together {
            let shaders = self.jobs.batch().run(&inputs, read, progress::printer())?;
            let Ok(shaders) = shaders.into_iter().collect::<planish::Result<Vec<_>>>() else {
                return Ok(Status::Failure);
            };
            self.compile_together(&gpu, inputs, &shaders)?
        } else {
            let compile = |input: &Input, log: &mut Log| {
                let shader = read(input, log)?;
                if self.assembly { gpu.disassemble(&shader) } else { gpu.compile(&shader) }
            };
            let results = self.jobs.batch().run(&inputs, compile, progress::printer())?;
            inputs.into_iter().zip(results).collect()
        };
        guard.confirm().in_usage()?;
        self.write(&gpu, &outcomes)?;
        Ok(Status::failure_if(outcomes.iter().any(|(_, codes)| codes.is_err())))
    }

    fn compile_together(
        &self,
        gpu: &Gpu,
        inputs: Vec<Input>,
        shaders: &[Shader],
    ) -> Result<Vec<Outcome>> {
        let mut codes = gpu.compile_together(shaders, self.assembly)?.into_iter();
        let mut take =
            |shader: &Shader| codes.by_ref().take(shader.module.entry_points.len()).collect();
        Ok(inputs.into_iter().zip(shaders.iter().map(|shader| Ok(take(shader)))).collect())
    }

    fn write(&self, gpu: &Gpu, outcomes: &[Outcome]) -> planish::Result<()> {
        let text = stats::to_text(gpu, outcomes);
        match &self.json {
            Some(path) if path == output::STDOUT => report::print(&text),
            _ => output::print(&text)?,
        }
        match &self.json {
            Some(path) => output::write(path, stats::to_json(gpu, outcomes).as_bytes()),
            None => Ok(()),
        }
    }
}

/// `planish stats-worker`
pub fn serve() -> Result<Status> {
    serve_gpu(std::io::stdin().lock(), std::io::stdout())
        .map_err(|cause| Error::new(ErrorKind::Io, format!("the worker's pipe broke: {cause}")))?;
    Ok(Status::Success)
}
