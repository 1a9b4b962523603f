//! Joins the readers, the passes and the writer.

use crate::guarded;
use planish_backends::{spirv, tools};
use planish_frontends::{ReadOptions, Shader};
use planish_ir::{Error, ErrorKind, Module, Result, Version};
use planish_passes::{Pipeline, Settings, Step};
use std::path::Path;

/// What to do to a shader. One optimizer serves any number of shaders and threads.
#[derive(Clone, Debug)]
pub struct Optimizer {
    pipeline: Pipeline,
    settings: Settings,
    source: ReadOptions,
    version: Option<Version>,
    strip_debug: bool,
    validate: bool,
}

/// An optimized shader.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Output {
    pub words: Vec<u32>,
    /// What was dropped, assumed or left undone.
    pub warnings: Vec<String>,
}

impl Output {
    /// The contents of a `.spv` file.
    pub fn bytes(&self) -> Vec<u8> {
        self.words.iter().flat_map(|word| word.to_le_bytes()).collect()
    }
}

impl Default for Optimizer {
    fn default() -> Self {
        Self::new()
    }
}

impl Optimizer {
    /// Optimizes for speed, with fast math, as `planish opt` does with no flags.
    pub fn new() -> Self {
        Optimizer {
            pipeline: Pipeline::for_speed(),
            settings: Settings::default(),
            source: ReadOptions::default(),
            version: None,
            strip_debug: false,
            validate: false,
        }
    }

    pub fn pipeline(self, pipeline: Pipeline) -> Self {
        Self { pipeline, ..self }
    }

    /// Takes the pipeline from text, such as `Os` or `inline,repeat(fold,dce)`.
    pub fn passes(self, text: &str) -> Result<Self> {
        Ok(self.pipeline(text.parse()?))
    }

    /// Whether passes may assume finite floats, and change how results round.
    pub fn fast_math(mut self, allowed: bool) -> Self {
        self.settings.fast_math = allowed;
        self
    }

    /// Whether resources and specialization constants stay though nothing uses them.
    pub fn preserve_bindings(mut self, preserve: bool) -> Self {
        self.settings.preserve_bindings = preserve;
        self
    }

    /// Whether the IR is verified after each pass.
    pub fn verify_each(mut self, verify: bool) -> Self {
        self.settings.verify_each = verify;
        self
    }

    /// Whether names and source lines are dropped.
    pub fn strip_debug(self, strip_debug: bool) -> Self {
        Self { strip_debug, ..self }
    }

    /// Whether the output goes through SPIRV-Tools' validator.
    pub fn validate(self, validate: bool) -> Self {
        Self { validate, ..self }
    }

    /// The SPIR-V version of the output, in place of the input's.
    pub fn target_env(self, version: Version) -> Self {
        Self { version: Some(version), ..self }
    }

    /// How source is compiled: its language, stage, entry point, macros and include folders.
    pub fn source(self, source: ReadOptions) -> Self {
        Self { source, ..self }
    }

    pub(crate) fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Optimizes a SPIR-V module.
    pub fn optimize(&self, words: &[u32]) -> Result<Output> {
        guarded(|| self.finish(planish_frontends::spirv::read(words)?))
    }

    /// Optimizes a shader in any language. `path` is not opened: it tells the language and the
    /// stage, and is where `#include` starts to look.
    pub fn compile(&self, bytes: &[u8], path: Option<&Path>) -> Result<Output> {
        guarded(|| self.finish(self.read(bytes, path)?))
    }

    /// Optimizes the shader in a file. An error names the file.
    pub fn compile_file(&self, path: impl AsRef<Path>) -> Result<Output> {
        let path = path.as_ref();
        let bytes =
            std::fs::read(path).map_err(|error| Error::new(ErrorKind::Io, error.to_string()));
        let output = bytes.and_then(|bytes| self.compile(&bytes, Some(path)));
        output.map_err(|error| error.clone().within(error.kind(), path.display()))
    }

    fn finish(&self, mut shader: Shader) -> Result<Output> {
        self.run(&mut shader, &mut |_| {})?;
        Ok(Output { words: self.write(shader.module)?, warnings: shader.warnings })
    }

    /// The first step of [`Optimizer::compile`]: reads a shader into the IR.
    pub fn read(&self, bytes: &[u8], path: Option<&Path>) -> Result<Shader> {
        let options = self.version.into_iter().fold(self.source.clone(), ReadOptions::version);
        guarded(|| planish_frontends::read(bytes, path, &options))
    }

    /// The second step: runs the pipeline, and calls `watch` after each pass.
    pub fn run(&self, shader: &mut Shader, watch: &mut dyn FnMut(Step)) -> Result<()> {
        shader.words = None;
        let module = &mut shader.module;
        let warnings = guarded(|| {
            if self.strip_debug {
                module.strip_debug();
            }
            let warnings = self.pipeline.run_watched(module, &self.settings, watch)?;
            self.version.map_or(Ok(()), |version| spirv::retarget(module, version))?;
            Ok(warnings)
        })?;
        shader.warnings.extend(warnings);
        Ok(())
    }

    /// The last step: writes SPIR-V, and validates it if that was asked for.
    pub fn write(&self, module: Module) -> Result<Vec<u32>> {
        let words = guarded(|| spirv::write(module))?;
        if self.validate {
            tools::validate(&words)?;
        }
        Ok(words)
    }
}
