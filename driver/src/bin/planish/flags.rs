//! The flags that several commands share.

use crate::report::Stop;
use clap::Args;
use planish::runtime::{self, Interpreter};
use planish::{
    Device, Error, Language, Optimizer, Pipeline, ReadOptions, Shader, Stage, Version,
    VulkanOptions,
};
use planish::{PreshaderOptions, Target};
use std::path::PathBuf;

#[derive(Args)]
#[command(next_help_heading = "Target")]
pub struct TargetFlags {
    /// What the output is for; `planish targets` lists them [default: vulkan]
    #[arg(long, value_name = "NAME")]
    target: Option<String>,
    /// The built-in ops and the functions that the target has: dot,sqrt,noise replaces its list, and
    /// +noise,-mix edits it
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    leaves: Vec<String>,
    /// The leaves that cannot run in a preshader, in the same form
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    barriers: Vec<String>,
}

impl TargetFlags {
    pub fn is_given(&self) -> bool {
        self.target.is_some() || !self.leaves.is_empty() || !self.barriers.is_empty()
    }

    pub fn target(&self) -> Result<Target, Stop> {
        let mut target = self
            .target
            .as_deref()
            .map_or(Ok(Target::vulkan()), planish::passes::find_target)
            .map_err(|error| Stop::in_flag("--target", &error))?;
        let leaves = self.leaves.iter().try_for_each(|list| target.leaves.edit(list));
        leaves.map_err(|error| Stop::in_flag("--leaves", &error))?;
        let barriers = self.barriers.iter().try_for_each(|list| target.edit_barriers(list));
        barriers.map_err(|error| Stop::in_flag("--barriers", &error))?;
        Ok(target)
    }
}

fn set_and_binding(text: &str) -> Result<[u32; 2], &'static str> {
    let numbers = text
        .split_once([':', ',', '.'])
        .and_then(|(set, binding)| Some([set.trim().parse().ok()?, binding.trim().parse().ok()?]));
    numbers.ok_or("it takes two numbers, as in 0:4")
}

#[derive(Args)]
#[command(next_help_heading = "Pipeline")]
pub struct PipelineFlags {
    /// Optimize for speed (the default), or with -Os for size
    #[arg(short = 'O', group = "pipeline")]
    speed: bool,
    #[arg(long = "Os", hide = true, group = "pipeline")]
    small: bool,
    /// Run these passes, as in 'inline,repeat(fold,dce)'; '' only reads and writes
    #[arg(long, value_name = "TEXT", group = "pipeline")]
    passes: Option<String>,
    /// Write this version (vulkan1.0 to vulkan1.4, or spv1.0 to spv1.6) [default: the input's]
    #[arg(long, value_name = "ENV")]
    target_env: Option<Version>,
    /// Keep every float result bit for bit
    #[arg(long)]
    no_fast_math: bool,
    /// Keep resources and specialization constants that nothing uses
    #[arg(long)]
    preserve_bindings: bool,
    /// Drop names and source lines
    #[arg(long)]
    strip_debug: bool,
    /// Check the output with SPIRV-Tools' validator
    #[arg(long)]
    pub validate: bool,
    /// Verify the IR after each pass
    #[arg(long)]
    verify_each: bool,
    /// The most copies of loop bodies that flattening makes in all [default: 4096]
    #[arg(long, value_name = "N")]
    unroll_cap: Option<u32>,
    /// While flattening, take interpolations apart so that their pieces can be shared
    #[arg(long)]
    expand_lerp: bool,
    /// Hoist uniform work into a compute shader in FILE, with a JSON layout beside it. For several
    /// shaders FILE is a folder. Where no pipeline runs, it is read instead
    #[arg(long, value_name = "FILE", num_args = 0..=1)]
    preshader: Option<Option<PathBuf>>,
    /// Where the shader finds the preshader's results [default: after the last binding of set 0]
    #[arg(long, value_name = "SET:BINDING", requires = "preshader", value_parser = set_and_binding)]
    preshader_binding: Option<[u32; 2]>,
    /// The most bytes of results
    #[arg(long, value_name = "BYTES", requires = "preshader", default_value_t = PreshaderOptions::BUDGET)]
    preshader_size: u32,
    #[command(flatten)]
    target: TargetFlags,
}

impl PipelineFlags {
    /// Whether a pipeline is named, and not only taken by default.
    pub fn is_given(&self) -> bool {
        self.speed || self.small || self.passes.is_some() || self.target.is_given()
    }

    pub fn has_preshader(&self) -> bool {
        self.preshader.is_some()
    }

    pub fn preshader_file(&self) -> Option<&std::path::Path> {
        self.preshader.as_ref()?.as_deref()
    }

    /// Nothing, for the target's own.
    fn pipeline(&self) -> Result<Option<Pipeline>, Stop> {
        match &self.passes {
            Some(text) => text.parse().map(Some).map_err(|error| Stop::in_flag("--passes", &error)),
            None if self.small => Ok(Some(Pipeline::for_size())),
            None => Ok(self.speed.then(Pipeline::for_speed)),
        }
    }

    pub fn optimizer(&self, source: &SourceFlags) -> Result<Optimizer, Stop> {
        let mut optimizer =
            self.pipeline()?.into_iter().fold(Optimizer::new(), Optimizer::pipeline);
        optimizer = self.unroll_cap.into_iter().fold(optimizer, Optimizer::unroll_cap);
        if self.has_preshader() {
            let options = PreshaderOptions::new().budget(self.preshader_size);
            optimizer = optimizer.preshader(
                self.preshader_binding
                    .map_or(options, |[set, binding]| options.binding(set, binding)),
            );
        }
        let optimizer = optimizer
            .target(self.target.target()?)
            .map_err(Stop::failed)?
            .expand_lerp(self.expand_lerp)
            .source(source.options())
            .fast_math(!self.no_fast_math)
            .preserve_bindings(self.preserve_bindings)
            .strip_debug(self.strip_debug)
            .validate(self.validate)
            .verify_each(self.verify_each);
        Ok(self.target_env.into_iter().fold(optimizer, Optimizer::target_env))
    }
}

#[derive(Args)]
#[command(next_help_heading = "Source")]
pub struct SourceFlags {
    /// spv, spvasm, wgsl, glsl, hlsl or ir [default: from the name or the contents]
    #[arg(long)]
    language: Option<Language>,
    /// vert, frag, comp and so on [default: from the name]
    #[arg(long)]
    stage: Option<Stage>,
    /// The entry point [default: main; of WGSL, all of them]
    #[arg(long, value_name = "NAME")]
    pub entry: Option<String>,
    /// Define a macro, or set a WGSL override
    #[arg(short = 'D', value_name = "NAME[=VALUE]")]
    defines: Vec<String>,
    /// Search this folder for #include
    #[arg(short = 'I', value_name = "FOLDER")]
    includes: Vec<PathBuf>,
    /// Compile source with its text and line numbers
    #[arg(short = 'g')]
    source_lines: bool,
}

impl SourceFlags {
    pub fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::new().source_lines(self.source_lines);
        options = self.language.into_iter().fold(options, ReadOptions::language);
        options = self.stage.into_iter().fold(options, ReadOptions::stage);
        options = self.entry.iter().fold(options, ReadOptions::entry);
        options = self.includes.iter().fold(options, ReadOptions::include);
        let defines =
            self.defines.iter().map(|define| define.split_once('=').unwrap_or((define, "1")));
        defines.fold(options, |options, (name, value)| options.define(name, value))
    }
}

/// Keeps the entry points that have `name`, where one is given.
pub fn choose_entry(shader: &mut Shader, name: Option<&str>) -> planish::Result<()> {
    let (entries, Some(name)) = (&mut shader.module.entry_points, name) else { return Ok(()) };
    if !entries.iter().any(|entry| entry.name == name) {
        let names: Vec<&str> = entries.iter().map(|entry| entry.name.as_str()).collect();
        let error = Error::input(format!("the shader has no entry point `{name}`"));
        return Err(error.with_help(format!("it has: {}", names.join(", "))));
    }
    let (kept, dropped): (Vec<_>, Vec<_>) = entries.drain(..).partition(|entry| entry.name == name);
    *entries = kept;
    let is_dropped = |function| {
        dropped.iter().any(|entry| entry.function == function)
            && !entries.iter().any(|entry| entry.function == function)
    };
    shader.module.header.modes.retain(|mode| !is_dropped(mode.function));
    Ok(())
}

#[derive(Clone)]
enum DeviceName {
    Interpreter,
    /// The best device, or the one with this index or this in its name.
    Vulkan(Option<String>),
}

fn device_name(text: &str) -> Result<DeviceName, std::convert::Infallible> {
    Ok(match text.to_lowercase().as_str() {
        "interpreter" => DeviceName::Interpreter,
        "vulkan" => DeviceName::Vulkan(None),
        _ => DeviceName::Vulkan(Some(text.into())),
    })
}

#[derive(Args)]
#[command(next_help_heading = "Device")]
pub struct DeviceFlags {
    /// interpreter, vulkan, or a Vulkan device's index or part of its name [default: vulkan for
    /// `run`, interpreter for `check` and for vertex shaders]
    #[arg(long, value_name = "NAME", value_parser = device_name)]
    device: Option<DeviceName>,
    /// The most steps of the interpreter for one workgroup, quad or vertex
    #[arg(long, value_name = "N")]
    pub steps: Option<u64>,
    /// Run under the Khronos validation layer, and fail if it objects
    #[arg(long)]
    validation_layer: bool,
}

impl DeviceFlags {
    pub fn open_or_interpret(&self) -> Result<Device, Stop> {
        self.open(if self.validation_layer {
            &DeviceName::Vulkan(None)
        } else {
            &DeviceName::Interpreter
        })
    }

    /// By default Vulkan, if that can run the stage.
    pub fn open_for(&self, stage: runtime::Stage) -> Result<Device, Stop> {
        self.open(if stage == runtime::Stage::Vertex {
            &DeviceName::Interpreter
        } else {
            &DeviceName::Vulkan(None)
        })
    }

    fn open(&self, default: &DeviceName) -> Result<Device, Stop> {
        match self.device.as_ref().unwrap_or(default) {
            DeviceName::Interpreter => Ok(Device::Interpreter(
                self.steps.into_iter().fold(Interpreter::new(), Interpreter::steps),
            )),
            DeviceName::Vulkan(name) => {
                let options = VulkanOptions::new().validation_layer(self.validation_layer);
                Device::vulkan(&name.iter().fold(options, VulkanOptions::device))
                    .map_err(Stop::failed)
            }
        }
    }
}
