//! Asks a GPU's compiler what it makes of a shader, with no GPU.
//!
//! Mesa's RADV has a null device, which compiles for any AMD chip and runs nothing. The chip is chosen
//! through the environment, and a driver may crash or hang on a shader. So the driver runs in
//! [worker processes](process), one for each thread that is asking.

mod estimate;
mod manifest;
mod process;
mod protocol;
pub(crate) mod worker;

pub use estimate::Estimate;
use planish_ir::spirv::ExecutionModel;
use planish_ir::{Error, ErrorKind, Result};
use planish_spirv::Shader;
use process::Process;
use protocol::{Compiled, Request, StageRequest};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

/// Which chip to compile for, and how the driver is run.
#[derive(Clone, Debug)]
pub struct GpuOptions {
    chip: String,
    timeout: Duration,
    program: PathBuf,
    /// What the program is given ahead of the name of the worker's command.
    arguments: Vec<String>,
}

impl Default for GpuOptions {
    fn default() -> Self {
        GpuOptions {
            chip: Self::CHIP.into(),
            timeout: Duration::from_secs(60),
            program: "planish".into(),
            arguments: Vec::new(),
        }
    }
}

impl GpuOptions {
    /// The chip that is taken by default, which is that of the Radeon RX 6800.
    pub const CHIP: &str = "navi21";

    /// The default chip, a minute for each shader, and the `planish` on `PATH`.
    pub fn new() -> Self {
        Self::default()
    }

    /// The chip, by RADV's name for it, such as `vega10`.
    pub fn chip(self, name: &str) -> Self {
        Self { chip: name.trim().to_lowercase(), ..self }
    }

    /// How long the driver may take over one shader before it counts as hung.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// The `planish` command of this version, which loads the driver in a process of its own.
    pub fn program(self, path: impl Into<PathBuf>) -> Self {
        Self { program: path.into(), ..self }
    }

    /// For a program that needs these arguments to act as that command.
    #[doc(hidden)]
    pub fn arguments(self, arguments: &[&str]) -> Self {
        Self { arguments: arguments.iter().map(|&word| word.into()).collect(), ..self }
    }
}

/// The compiler of one chip. Any number of threads can use it at once.
#[derive(Debug)]
pub struct Gpu {
    options: GpuOptions,
    manifest: PathBuf,
    name: String,
    idle: Mutex<Vec<Process>>,
}

/// What the compiler has made of one entry point.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MachineCode {
    /// The name of the entry point.
    pub entry: String,
    /// Its stage.
    pub stage: ExecutionModel,
    /// The compiler's figures.
    pub estimate: Estimate,
    /// The driver's listing, if it was [asked for](Gpu::disassemble).
    pub assembly: Option<String>,
}

impl Gpu {
    /// Starts the driver. The error is of kind `Missing` if RADV is not installed, and of kind `Input`
    /// if it does not know the chip.
    pub fn open(options: &GpuOptions) -> Result<Gpu> {
        let manifest = manifest::find()?;
        let (process, driver) = Process::start(options, &manifest)?;
        let name = format!("{} ({driver})", options.chip);
        Ok(Gpu { options: options.clone(), manifest, name, idle: Mutex::new(vec![process]) })
    }

    /// The chip, and the version of the driver.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Compiles each entry point of a shader on its own. If the driver refuses one, crashes or hangs,
    /// the error is of kind `Device`, and the next call is not affected.
    pub fn compile(&self, shader: &Shader) -> Result<Vec<MachineCode>> {
        self.compile_each(shader, false)
    }

    /// The [total](Estimate::total) of what [`Gpu::compile`] gives.
    pub fn estimate(&self, shader: &Shader) -> Result<Estimate> {
        let codes = self.compile(shader)?;
        Ok(Estimate::total(codes.iter().map(|code| code.estimate)).unwrap_or_default())
    }

    /// Like [`Gpu::compile`], with the listings.
    pub fn disassemble(&self, shader: &Shader) -> Result<Vec<MachineCode>> {
        self.compile_each(shader, true)
    }

    /// Compiles a vertex and a fragment stage as one pipeline, which lets the driver link them.
    #[doc(hidden)]
    pub fn compile_together(
        &self,
        shaders: &[Shader],
        with_assembly: bool,
    ) -> Result<Vec<MachineCode>> {
        let stages: Result<Vec<_>> = shaders.iter().map(stages_of).collect();
        self.ask(stages?.into_iter().flatten().collect(), with_assembly)
    }

    fn compile_each(&self, shader: &Shader, with_assembly: bool) -> Result<Vec<MachineCode>> {
        let mut all = Vec::new();
        for stage in stages_of(shader)? {
            let compiled = self.ask(vec![stage], with_assembly);
            all.extend(compiled.map_err(|error| suspect_extensions(error, shader))?);
        }
        Ok(all)
    }

    fn ask(&self, stages: Vec<Stage>, with_assembly: bool) -> Result<Vec<MachineCode>> {
        let idle = self.idle.lock().unwrap_or_else(PoisonError::into_inner).pop();
        let mut process = match idle {
            Some(process) => process,
            None => Process::start(&self.options, &self.manifest)?.0,
        };
        let (entries, stages): (Vec<_>, Vec<_>) =
            stages.into_iter().map(|stage| (stage.entry, stage.request)).unzip();
        // After any error the process is dropped, since the driver may have been left unsound.
        let compiled = process.ask(&Request { stages, with_assembly }, self.options.timeout)?;
        self.idle.lock().unwrap_or_else(PoisonError::into_inner).push(process);

        let mut all = Vec::new();
        for (entry, Compiled { statistics, assembly }) in entries.into_iter().zip(compiled) {
            let estimate = Estimate::from_radv(&statistics)?;
            all.push(MachineCode {
                entry: entry.name.clone(),
                stage: entry.stage,
                estimate,
                assembly,
            });
        }
        Ok(all)
    }
}

/// RADV crashes on an extension that it does not know, and says nothing.
fn suspect_extensions(error: Error, shader: &Shader) -> Error {
    let extensions = &shader.module.header.extensions;
    if error.kind() != ErrorKind::Device || extensions.is_empty() {
        return error;
    }
    error.with_help(format!(
        "the driver may lack one of the shader's extensions: {}",
        extensions.join(", ")
    ))
}

struct Stage<'s> {
    entry: &'s planish_ir::EntryPoint,
    request: StageRequest,
}

fn stages_of(shader: &Shader) -> Result<Vec<Stage<'_>>> {
    let entries = &shader.module.entry_points;
    if entries.is_empty() {
        return Err(Error::new(ErrorKind::Unsupported, "a library has no machine code"));
    }
    let words = match &shader.words {
        Some(words) => words.clone(),
        None => planish_opt::guarded(|| planish_spirv::write(shader.module.clone()))?,
    };
    let stage = |entry| Stage { entry, request: StageRequest::new(&words, entry) };
    Ok(entries.iter().map(stage).collect())
}
