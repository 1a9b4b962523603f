//! The flags that several commands share.

use crate::inputs;
use crate::report::Stop;
use crate::warnings::Warnings;
use clap::Args;
use planish::runtime::{self, Interpreter};
use planish::{
    Device, Error, HlslCompiler, Language, ReadOptions, RegisterClass, Shader, Stage, VulkanOptions,
};
use std::num::NonZeroU32;
use std::path::PathBuf;

#[derive(Default, Args)]
#[command(next_help_heading = "Source")]
pub struct SourceFlags {
    /// spv, spvasm, c, wgsl, glsl, hlsl, slang or ir [default: from the name or the contents]
    #[arg(long)]
    pub language: Option<Language>,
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
    pub warnings: Warnings,
}

/// DXC's flags, which take an amount and a space.
#[derive(Default, Args)]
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

    fn apply(&self, mut options: ReadOptions) -> Result<ReadOptions, Stop> {
        for (class, values) in self.by_class() {
            for &[amount, space] in values.as_chunks().0 {
                let swapped = || {
                    Stop::usage(
                        "a shift's amount cannot be `all`",
                        "the amount comes first, as in -fvk-t-shift 16 all",
                    )
                };
                options = options.shift(class, space, amount.ok_or_else(swapped)?);
            }
        }
        Ok(options)
    }
}

impl SourceFlags {
    /// Refuses a flag that is for one language, if none of the shaders under `paths` can be in it.
    pub fn check_languages(&self, paths: &[PathBuf]) -> Result<(), Stop> {
        let has_none_in = |languages: &[Language]| {
            inputs::stream(paths).all(|input| {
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
        Err(Stop::usage(
            &format!("{problem}, and would have no effect on any input"),
            "leave it out, or name the language with --language",
        ))
    }

    pub fn options(&self) -> Result<ReadOptions, Stop> {
        let mut options = ReadOptions::new()
            .source_lines(self.source_lines)
            .trust_indices(self.trust_indices)
            .hlsl_compiler(self.hlsl_compiler.unwrap_or_default());
        options = self.language.into_iter().fold(options, ReadOptions::language);
        options = self.stage.into_iter().fold(options, ReadOptions::stage);
        options = self.entry.iter().fold(options, ReadOptions::entry);
        options = self.includes.iter().fold(options, ReadOptions::include);
        let defines =
            self.defines.iter().map(|define| define.split_once('=').unwrap_or((define, "1")));
        self.shifts
            .apply(defines.fold(options, |options, (name, value)| options.define(name, value)))
    }
}

/// Keeps the entry points that have `name`, where one is given.
pub fn choose_entry(shader: &mut Shader, name: Option<&str>) -> planish::Result<()> {
    let (entries, Some(name)) = (&shader.module.entry_points, name) else { return Ok(()) };
    if !entries.iter().any(|entry| entry.name == name) {
        let names: Vec<&str> = entries.iter().map(|entry| entry.name.as_str()).collect();
        let error = Error::input(format!("the shader has no entry point `{name}`"));
        return Err(error.with_help(format!("it has: {}", names.join(", "))));
    }
    shader.module.retain_entry_points(|entry| entry.name == name);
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

/// `640x480`. A frame with one side is square, and the sides that a dispatch leaves out are 1.
pub fn sides<const N: usize>(text: &str) -> Result<[u32; N], String> {
    let parsed = text
        .split(['x', 'X', '×', ','])
        .map(|side| side.trim().parse::<NonZeroU32>().ok().map(u32::from));
    let given = parsed.collect::<Option<Vec<u32>>>().filter(|given| given.len() <= N);
    let given =
        given.ok_or_else(|| format!("it takes up to {N} numbers above zero, as in 64x32"))?;
    Ok(std::array::from_fn(|axis| *given.get(axis).unwrap_or(if N == 2 { &given[0] } else { &1 })))
}

#[derive(Args)]
pub struct SpecFlags {
    /// Fix a specialization constant, by its id or its name, so that it folds away
    #[arg(long, value_name = "ID=VALUE", value_parser = id_and_value, help_heading = "Pipeline")]
    spec: Vec<[String; 2]>,
}

fn id_and_value(text: &str) -> Result<[String; 2], &'static str> {
    text.split_once('=')
        .map(|(id, value)| [id, value].map(|part| part.trim().into()))
        .ok_or("it takes an id or a name, `=` and a value")
}

impl SpecFlags {
    pub fn apply(&self, optimizer: planish::Optimizer) -> planish::Optimizer {
        self.spec.iter().fold(optimizer, |optimizer, [id, value]| optimizer.specialize(id, value))
    }
}
