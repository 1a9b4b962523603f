//! `planish run`

mod feed;
mod results;

use crate::config::Config;
use crate::flags::{DeviceFlags, SourceFlags, choose_entry};
use crate::inputs::Input;
use crate::ledger::Outputs;
use crate::pipeline_flags::PipelineFlags;
use crate::report::{Outcome, Stop};
use crate::{Ending, preshaders};
use clap::Args;
use planish::{Error, Result, Shader};
use std::path::PathBuf;

#[derive(Args)]
pub struct Run {
    /// A shader, or - for standard input. It runs as it is, unless a pipeline flag is given
    #[arg(value_name = "SHADER")]
    pub shader: PathBuf,
    #[command(flatten)]
    destinations: results::Destinations,
    #[command(flatten)]
    feed: feed::Feed,
    #[command(flatten)]
    device: DeviceFlags,
    #[command(flatten)]
    pub pipeline: PipelineFlags,
    #[command(flatten)]
    pub source: SourceFlags,
}

/// The value of a flag such as `--set`.
#[derive(Clone)]
struct Named<T> {
    name: String,
    value: T,
}

fn named<T: std::str::FromStr<Err: std::fmt::Display>>(text: &str) -> Result<Named<T>, String> {
    let (name, value) = text.split_once('=').ok_or("it needs a name, `=` and a value")?;
    Ok(Named {
        name: name.trim().into(),
        value: value.parse().map_err(|error: T::Err| error.to_string())?,
    })
}

impl Run {
    pub fn run(&self, config: &Config) -> Ending {
        let (optimizer, input) =
            (self.pipeline.optimizer(config, &self.source)?, Input::file(&self.shader));
        let in_shader = |error: Error| Stop::in_file(&input.name(), &error);
        let source = input.read().map_err(in_shader)?;
        let mut shader = optimizer.read(&source, input.path()).map_err(in_shader)?;
        let (preshader, warnings) = (self.pipeline.preshader_file(), self.source.warnings);
        let optimizes = self.pipeline.is_given(config)
            || (self.pipeline.has_preshader() && preshader.is_none());
        preshader
            .filter(|_| !optimizes)
            .map_or(Ok(()), |path| preshaders::attach(&mut shader, path))
            .map_err(Stop::failed)?;
        self.keep_one_entry(&mut shader).map_err(in_shader)?;
        // Names are looked up before optimizing, which removes the resources that are not needed.
        let (original, job) = self.feed.prepare(&shader, &input.name(), warnings)?;
        let plan = self.destinations.plan(&original)?;
        self.declare(config, plan.files()?, &shader, optimizes)?;
        let mut hoisted = None;
        if optimizes {
            optimizer
                .run(&mut shader, &mut |_| {})
                .map_err(|error| in_shader(optimizer.locate(error, &source, input.path())))?;
            let output;
            (output, shader) = optimizer.written(shader).map_err(in_shader)?;
            hoisted = output.preshader;
        }
        warnings.tell(&input.name(), &shader.warnings).map_err(in_shader)?;
        let module = &shader.module;
        let program = planish::runtime::Program::new(
            module,
            &module.entry_points[0],
            original.specialization(),
        );
        let device = self.device.open_for(original.interface().stage)?;
        let results =
            program.and_then(|program| device.run(&shader, &program, &job)).map_err(in_shader)?;
        let encoded = plan.encode(&job, &results).map_err(Stop::failed)?;
        warnings.tell(&input.name(), &encoded.warnings).map_err(in_shader)?;
        if let Some(path) = preshader {
            preshaders::write(path, &hoisted).map_err(Stop::failed)?;
        }
        plan.deliver(encoded, &job, &results).map_err(Stop::failed)?;
        Ok(Outcome::Done)
    }

    /// This comes after the shader is read, since that tells how many pictures there are.
    fn declare(
        &self,
        config: &Config,
        mut outputs: Outputs,
        shader: &Shader,
        optimizes: bool,
    ) -> Result<(), Stop> {
        let preshader = self.pipeline.preshader_file();
        if let Some(path) = preshader.filter(|_| optimizes) {
            preshaders::declare(&mut outputs, path, &Input::file(&self.shader))
                .map_err(Stop::refused)?;
        }
        let ledger = outputs.close(config, &self.source)?;
        ledger.reads("the shader", [&self.shader])?;
        ledger.reads("a file that the shader includes", &shader.includes)?;
        ledger.reads("the preshader", preshader.filter(|_| !optimizes))?;
        self.feed.declare(&ledger)
    }

    /// Of a vertex and a fragment shader in one module, it is the fragment shader that is meant.
    fn keep_one_entry(&self, shader: &mut Shader) -> Result<()> {
        use planish::ir::spirv::ExecutionModel::Vertex;
        choose_entry(shader, self.source.entry.as_deref())?;
        let entries = &mut shader.module.entry_points;
        entries.sort_by_key(|entry| entry.stage == Vertex);
        match &entries[..] {
            [] => Err(Error::input("the shader has no entry point")),
            [first, second, ..] if first.stage == Vertex || second.stage != Vertex => {
                let names: Vec<&str> = entries.iter().map(|entry| entry.name.as_str()).collect();
                Err(Error::input("the shader has several entry points")
                    .with_help(format!("pick one with --entry: {}", names.join(", "))))
            }
            _ => Ok(()),
        }
    }
}
