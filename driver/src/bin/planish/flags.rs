//! The flags that several commands share.

use crate::report::{Context, Fatal, Result};
use clap::{Args, ValueEnum};
use planish::batch::{self, Batch, Shard, Warnings};
use planish::command::{Outputs, OverwriteGuard, keep_entry_point};
use planish::config::Config;
use planish::ir::Module;
use planish::runtime::{self, Interpreter};
use planish::{
    Device, ErrorKind, Gpu, GpuOptions, HlslCompiler, Language, ReadOptions, RegisterClass, Stage,
    VulkanOptions,
};
use std::num::{NonZeroU32, NonZeroUsize};
use std::path::PathBuf;
use std::time::Duration;

#[derive(Debug, Default, Args)]
#[command(next_help_heading = "Source")]
pub struct SourceFlags {
    /// spv, spvasm, c, wgsl, glsl, hlsl, slang or ir [default: from the name or the contents]
    #[arg(long)]
    language: Option<Language>,
    /// vert, frag, comp and so on [default: from the name]
    #[arg(long)]
    stage: Option<Stage>,
    /// The entry point [default: main; of WGSL and Slang, all of them]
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
    /// glslang or slangc [default: glslang]
    #[arg(long, value_name = "NAME")]
    hlsl_compiler: Option<HlslCompiler>,
    #[command(flatten)]
    shifts: ShiftFlags,
    /// Leave WGSL's indices unclamped, for shaders that are trusted to stay in range
    #[arg(long)]
    trust_indices: bool,
    #[command(flatten)]
    pub warnings: WarningFlag,
}

/// DXC's flags, which take an amount and a space.
#[derive(Debug, Default, Args)]
struct ShiftFlags {
    /// Add N to the bindings of HLSL's `b` registers in SPACE, which may be `all`
    #[arg(long, num_args = 2, value_names = ["N", "SPACE"], value_parser = number_or_all)]
    fvk_b_shift: Vec<Option<u32>>,
    /// The same for `t` registers
    #[arg(long, num_args = 2, value_names = ["N", "SPACE"], value_parser = number_or_all)]
    fvk_t_shift: Vec<Option<u32>>,
    /// The same for `s` registers
    #[arg(long, num_args = 2, value_names = ["N", "SPACE"], value_parser = number_or_all)]
    fvk_s_shift: Vec<Option<u32>>,
    /// The same for `u` registers
    #[arg(long, num_args = 2, value_names = ["N", "SPACE"], value_parser = number_or_all)]
    fvk_u_shift: Vec<Option<u32>>,
}

fn number_or_all(text: &str) -> Result<Option<u32>, &'static str> {
    match text {
        "all" => Ok(None),
        _ => text.parse().map(Some).map_err(|_| "it takes a number, and then a number or `all`"),
    }
}

impl ShiftFlags {
    fn by_class(&self) -> [(RegisterClass, &[Option<u32>]); 4] {
        [
            (RegisterClass::ConstantBuffer, &self.fvk_b_shift),
            (RegisterClass::ShaderResource, &self.fvk_t_shift),
            (RegisterClass::Sampler, &self.fvk_s_shift),
            (RegisterClass::UnorderedAccess, &self.fvk_u_shift),
        ]
    }

    fn are_given(&self) -> bool {
        self.by_class().iter().any(|(_, values)| !values.is_empty())
    }

    fn apply(&self, mut options: ReadOptions) -> Result<ReadOptions> {
        for (class, values) in self.by_class() {
            for &[amount, space] in values.as_chunks().0 {
                let Some(amount) = amount else {
                    let help = "the amount comes first, as in -fvk-t-shift 16 all";
                    return Err(Fatal::usage("a shift's amount cannot be `all`", help));
                };
                options = options.shift(class, space, amount);
            }
        }
        Ok(options)
    }
}

impl SourceFlags {
    /// Refuses a flag that is for one language, if none of the shaders under `paths` can be in it.
    pub fn check_languages(&self, paths: &[PathBuf]) -> Result<()> {
        let has_none_in = |languages: &[Language]| {
            batch::stream(paths).all(|input| {
                let language = self.language.or(input.path().and_then(Language::from_path));
                language.is_some_and(|language| !languages.contains(&language))
            })
        };
        let problem = if self.hlsl_compiler.is_some() && has_none_in(&[Language::Hlsl]) {
            "--hlsl-compiler is for HLSL"
        } else if self.shifts.are_given() && has_none_in(&[Language::Hlsl, Language::Slang]) {
            "a shift of registers is for HLSL and Slang"
        } else if self.trust_indices && has_none_in(&[Language::Wgsl]) {
            "--trust-indices is for WGSL"
        } else {
            return Ok(());
        };
        Err(Fatal::usage(
            &format!("{problem}, and would have no effect on any input"),
            "leave it out, or name the language with --language",
        ))
    }

    pub fn options(&self) -> Result<ReadOptions> {
        let mut options = ReadOptions::new()
            .source_lines(self.source_lines)
            .trust_indices(self.trust_indices)
            .hlsl_compiler(self.hlsl_compiler.unwrap_or_default());
        if let Some(language) = self.language {
            options = options.language(language);
        }
        if let Some(stage) = self.stage {
            options = options.stage(stage);
        }
        if let Some(entry) = &self.entry {
            options = options.entry(entry);
        }
        for folder in &self.includes {
            options = options.include(folder);
        }
        for define in &self.defines {
            let (name, value) = define.split_once('=').unwrap_or((define, "1"));
            options = options.define(name, value);
        }
        self.shifts.apply(options)
    }

    /// Keeps only the entry point that was asked for, if one was.
    pub fn keep_entry(&self, module: &mut Module) -> planish::Result<()> {
        self.entry.as_ref().map_or(Ok(()), |name| keep_entry_point(module, name))
    }

    /// A guard over the `outputs` of a command, which has checked the files of the config.
    pub fn guard(&self, outputs: Outputs, config: &Config) -> Result<OverwriteGuard> {
        let guard = outputs.into_guard(self.language, self.options()?);
        for (role, path) in config.files() {
            guard.check_files(role, [path]).in_usage()?;
        }
        Ok(guard)
    }
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum WarningMode {
    Error,
}

/// What becomes of warnings.
#[derive(Debug, Default, Args)]
pub struct WarningFlag {
    /// -Werror makes any warning fail its file
    #[arg(short = 'W', value_name = "error", overrides_with = "mode", hide_possible_values = true)]
    mode: Option<WarningMode>,
}

impl WarningFlag {
    pub fn policy(&self) -> Warnings {
        match self.mode {
            Some(WarningMode::Error) => Warnings::Deny,
            None => Warnings::Allow,
        }
    }
}

#[derive(Args)]
pub struct JobsFlag {
    /// Work on N shaders at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

impl JobsFlag {
    pub fn batch(&self) -> Batch {
        self.jobs.map_or(Batch::new(), |threads| Batch::new().threads(threads))
    }
}

#[derive(Args)]
pub struct ShardFlag {
    /// Take only part K of N of the inputs, counted from 1
    #[arg(long, value_name = "K/N")]
    pub shard: Option<Shard>,
}

/// Whether the inputs may be several shaders, so that each kind of output needs a folder.
pub fn is_batch(inputs: &[PathBuf]) -> bool {
    inputs.len() > 1 || inputs.iter().any(|input| input.is_dir())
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
    /// How long a draw or a dispatch may take on Vulkan before it counts as endless [default: 5m]
    #[arg(long, value_name = "TIME", value_parser = duration)]
    device_timeout: Option<Duration>,
}

impl DeviceFlags {
    /// By default the interpreter, unless the validation layer is asked for.
    pub fn open_or_interpret(&self) -> Result<Device> {
        let default =
            if self.validation_layer { DeviceName::Vulkan(None) } else { DeviceName::Interpreter };
        self.open(&default)
    }

    /// By default Vulkan, if that can run the stage.
    pub fn open_for(&self, stage: runtime::Stage) -> Result<Device> {
        match stage {
            runtime::Stage::Vertex => self.open(&DeviceName::Interpreter),
            _ => self.open(&DeviceName::Vulkan(None)),
        }
    }

    fn open(&self, default: &DeviceName) -> Result<Device> {
        Ok(match (self.device.as_ref().unwrap_or(default), self.steps) {
            (DeviceName::Interpreter, None) => Device::interpreter(),
            (DeviceName::Interpreter, Some(steps)) => {
                Device::Interpreter(Interpreter::new().steps(steps))
            }
            (DeviceName::Vulkan(name), _) => {
                let mut options = vulkan_options(name.as_deref(), self.validation_layer);
                if let Some(timeout) = self.device_timeout {
                    options = options.timeout(timeout);
                }
                Device::vulkan(&options)?
            }
        })
    }
}

/// With no name, the best device is taken.
pub fn vulkan_options(name: Option<&str>, validation_layer: bool) -> VulkanOptions {
    let options = VulkanOptions::new().validation_layer(validation_layer);
    match name {
        Some(name) => options.device(name),
        None => options,
    }
}

pub fn duration(text: &str) -> Result<Duration, &'static str> {
    let time = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .or_else(|| humantime::parse_duration(text).ok());
    time.filter(|time| time.as_secs() < 1 << 30).ok_or("it takes a time, as in 90, 90s or 10m")
}

pub fn share(text: &str) -> Result<f64, &'static str> {
    match text.parse() {
        Ok(share @ 0.0..1.0) => Ok(share),
        _ => Err("it takes a number from 0 to below 1"),
    }
}

/// `640x480`. A frame with one side is square, and the sides that a dispatch leaves out are 1.
pub fn sides<const N: usize>(text: &str) -> Result<[u32; N], String> {
    let parsed = text
        .split(['x', 'X', '×', ','])
        .map(|side| side.trim().parse::<NonZeroU32>().ok().map(u32::from));
    let given = parsed.collect::<Option<Vec<u32>>>().filter(|given| given.len() <= N);
    let given =
        given.ok_or_else(|| format!("it takes up to {N} numbers above zero, as in 64x32"))?;
    let missing = if N == 2 { given[0] } else { 1 };
    Ok(std::array::from_fn(|axis| given.get(axis).copied().unwrap_or(missing)))
}

#[derive(Args)]
#[command(next_help_heading = "Machine code")]
pub struct GpuFlags {
    /// The AMD chip that RADV compiles for, such as vega10 [default: navi21]
    #[arg(long, value_name = "NAME", num_args = 0..=1, default_missing_value = GpuOptions::CHIP)]
    gpu: Option<String>,
    /// How long the driver may take over one shader [default: 1m]
    #[arg(long, value_name = "TIME", value_parser = duration)]
    gpu_timeout: Option<Duration>,
}

impl GpuFlags {
    pub fn is_given(&self) -> bool {
        self.gpu.is_some() || self.gpu_timeout.is_some()
    }

    pub fn open(&self) -> Result<Gpu> {
        let mut options = GpuOptions::new();
        if let Ok(own) = std::env::current_exe() {
            options = options.program(own);
        }
        if let Some(chip) = &self.gpu {
            options = options.chip(chip);
        }
        if let Some(timeout) = self.gpu_timeout {
            options = options.timeout(timeout);
        }
        match Gpu::open(&options) {
            Err(error) if error.kind() == ErrorKind::Input => Err(error).in_flag("--gpu"),
            outcome => Ok(outcome?),
        }
    }
}
