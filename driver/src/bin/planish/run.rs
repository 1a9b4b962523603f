//! `planish run`

use crate::flags::{DeviceFlags, SourceFlags};
use crate::input_flags::InputFlags;
use crate::named::{Named, named};
use crate::output::{self, STDOUT};
use crate::pipeline_flags::PipelineFlags;
use crate::report::{self, Context, Fatal, Result, Status};
use clap::Args;
use planish::Shader;
use planish::batch::Input;
use planish::command::run::{OutputPlan, choose_entry};
use planish::command::{attach_preshader, declare_preshader, write_preshader};
use planish::config::Config;
use planish::runtime::Program;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};

#[derive(Args)]
pub struct Run {
    /// A shader, or - for standard input. It runs as it is, unless a pipeline flag is given
    #[arg(value_name = "SHADER")]
    pub shader: PathBuf,
    #[command(flatten)]
    outputs: OutputFlags,
    #[command(flatten)]
    inputs: InputFlags,
    /// Set a specialization constant by its id
    #[arg(long, value_name = "ID=VALUE", value_parser = named::<String>, help_heading = "Inputs")]
    spec: Vec<Named<String>>,
    /// Draw what is not given from this seed, as `planish check` does [default: zeros]
    #[arg(long, value_name = "N", help_heading = "Inputs")]
    seed: Option<u64>,
    #[command(flatten)]
    device: DeviceFlags,
    #[command(flatten)]
    pub pipeline: PipelineFlags,
    #[command(flatten)]
    pub source: SourceFlags,
}

#[derive(Args)]
struct OutputFlags {
    /// The PNG file for a fragment shader's first target, or a compute shader's first storage
    /// image. Further ones go beside it, as NAME.1.png and so on [default: standard output]
    #[arg(short, long, value_name = "PNG")]
    output: Option<PathBuf>,
    /// Save a buffer's bytes, or a storage image or a target as PNG. Other buffers are printed
    #[arg(long, value_name = "NAME=FILE", value_parser = named::<PathBuf>)]
    save: Vec<Named<PathBuf>>,
    /// Print a fragment shader's outputs as numbers, pixel by pixel
    #[arg(long)]
    print: bool,
}

impl Run {
    pub fn run(&self, config: &Config) -> Result<Status> {
        let optimizer = self.pipeline.optimizer(config, &self.source)?;
        let warnings = self.source.warnings.policy();
        let input = Input::file(&self.shader);
        let file = &input.name();
        let source = input.read().in_file(file)?;
        let mut shader = optimizer.read(&source, input.path()).in_file(file)?;
        let preshader = self.pipeline.preshader_file();
        let optimizes = self.pipeline.is_given(config)
            || (self.pipeline.has_preshader() && preshader.is_none());
        if !optimizes && let Some(path) = preshader {
            attach_preshader(&mut shader, path)?;
        }
        choose_entry(&mut shader.module, self.source.entry.as_deref()).in_file(file)?;

        // Names are looked up before optimizing, which removes the resources that are not needed.
        let (original, job) =
            self.inputs.job(&shader.module, file, self.seed, &self.spec, warnings)?;
        let plan = self.outputs.plan(&original)?;
        self.check_files(config, &plan, &shader, optimizes)?;
        let mut hoisted = None;
        if optimizes {
            let result = optimizer.run(&mut shader, &mut |_| {});
            result.map_err(|error| optimizer.locate(error, &source, input.path())).in_file(file)?;
            (shader, hoisted) = optimizer.executable(shader).in_file(file)?;
        }
        report::print_warnings(warnings, file, &shader.warnings)?;

        let device = self.device.open_for(original.interface().stage)?;
        self.inputs.check_device(&device)?;
        let entry = &shader.module.entry_points[0];
        let program =
            Program::new(&shader.module, entry, original.specialization()).in_file(file)?;
        let results = device.run(&shader, &program, &job).in_file(file)?;
        let encoded = plan.encode(&job, &results)?;
        report::print_warnings(warnings, file, &encoded.warnings)?;
        if let (Some(path), Some(hoisted)) = (preshader, &hoisted) {
            write_preshader(path, hoisted)?;
        }
        for (path, bytes) in &encoded.files {
            output::write(path, bytes)?;
        }
        output::print(&encoded.text)?;
        Ok(Status::Success)
    }

    /// Refuses to write over an input. Only the shader tells how many pictures there are.
    fn check_files(
        &self,
        config: &Config,
        plan: &OutputPlan,
        shader: &Shader,
        optimizes: bool,
    ) -> Result<()> {
        let preshader = self.pipeline.preshader_file();
        let mut outputs = plan.files().in_usage()?;
        if optimizes && let Some(path) = preshader {
            declare_preshader(&mut outputs, path, &Input::file(&self.shader)).in_usage()?;
        }
        let guard = self.source.guard(outputs, config)?;
        guard.check_files("the shader", [&self.shader]).in_usage()?;
        guard.check_files("a file that the shader includes", &shader.includes).in_usage()?;
        if !optimizes {
            guard.check_files("the preshader", preshader).in_usage()?;
        }
        self.inputs.check_files(&guard).in_usage()
    }
}

impl OutputFlags {
    fn plan<'p>(&self, program: &'p Program) -> Result<OutputPlan<'p>> {
        let mut plan = OutputPlan::new(program, self.print);
        for Named { name, value } in &self.save {
            plan.save(name, value).in_flag("--save")?;
        }
        if self.output.is_some() || plan.would_lose_pictures() {
            let path = output::or_stdout(&self.output);
            check_picture_path(path, plan.picture_count())?;
            plan.save_pictures(path);
        }
        if plan.paths().any(|path| path == STDOUT)
            && (plan.has_text() || std::io::stdout().is_terminal())
        {
            let message = "binary output would go to the terminal, or be mixed with text";
            return Err(Fatal::usage(message, "name a file with -o or --save"));
        }
        Ok(plan)
    }
}

fn check_picture_path(path: &Path, pictures: usize) -> Result<()> {
    if pictures == 0 {
        let help = "save a buffer with --save NAME=FILE";
        Err(Fatal::usage("this shader draws no picture for -o", help))
    } else if pictures > 1 && path == STDOUT {
        Err(Fatal::usage("this shader draws several pictures", "name a file with -o"))
    } else if path.extension().is_some_and(|extension| !extension.eq_ignore_ascii_case("png")) {
        Err(Fatal::usage("pictures are written as PNG", "end the name in .png"))
    } else {
        Ok(())
    }
}
