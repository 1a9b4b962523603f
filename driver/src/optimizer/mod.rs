//! Puts the source languages, the other output formats and the validator round `planish-opt`.

mod output;
mod reading;
mod writing;

use crate::guarded;
pub use output::{Emitted, Output, Preshader};
use planish_frontends::ReadOptions;
use planish_ir::{Environment, Error, ErrorKind, Grammar, Result, Target, Version};
use planish_passes::{Pipeline, PreshaderOptions, Rule, Settings, Step, Summary, Uniforms};
use planish_spirv::Shader;
use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

/// What to do to a shader. One optimizer serves any number of shaders and threads.
#[derive(Clone, Debug, Default)]
pub struct Optimizer {
    core: planish_opt::Optimizer,
    source: ReadOptions,
    /// The version that source is compiled for, which is that of the output.
    version: Option<Version>,
    /// The rules that the validator judges by, if more is known than the version.
    environment: Option<Environment>,
    /// The grammar that compiled source is read by.
    grammar: Option<Arc<Grammar>>,
    validate: bool,
}

impl Optimizer {
    /// Optimizes for speed, with fast math, as `planish opt` does with no flags.
    pub fn new() -> Self {
        Self::default()
    }

    /// Runs this pipeline in place of the target's.
    pub fn pipeline(self, pipeline: Pipeline) -> Self {
        Self { core: self.core.pipeline(pipeline), ..self }
    }

    /// Takes the pipeline from text, such as `Os` or `inline,repeat(fold,dce)`.
    pub fn passes(self, text: &str) -> Result<Self> {
        Ok(self.pipeline(text.parse()?))
    }

    /// What the output is for. Its pipeline runs, unless another is given.
    pub fn target(self, target: Target) -> Result<Self> {
        Ok(Self { core: self.core.target(target)?, ..self })
    }

    /// How many copies of loop bodies flattening may make.
    pub fn unroll_cap(mut self, copies: u32) -> Self {
        self.core.settings_mut().unroll_cap = copies;
        self
    }

    /// Whether flattening takes interpolations apart, so that other passes see through them.
    pub fn expand_lerp(mut self, expand: bool) -> Self {
        self.core.settings_mut().expand_lerp = expand;
        self
    }

    /// Hoists uniform work into a preshader, which gives the shader one more uniform block. A
    /// pipeline with no `preshader` pass gets one at its end.
    pub fn preshader(mut self, options: PreshaderOptions) -> Self {
        self.core.settings_mut().preshader = Some(options);
        self
    }

    /// Whether passes may assume finite floats, and change how results round.
    pub fn fast_math(self, allowed: bool) -> Self {
        Self { core: self.core.fast_math(allowed), ..self }
    }

    /// Whether resources and specialization constants stay though nothing uses them.
    pub fn preserve_bindings(self, preserve: bool) -> Self {
        Self { core: self.core.preserve_bindings(preserve), ..self }
    }

    /// Fixes a specialization constant, by its id or its name, as each shader is read.
    pub fn specialize(self, constant: impl ToString, value: impl ToString) -> Self {
        Self { core: self.core.specialize(constant, value), ..self }
    }

    /// Bakes these uniforms in before the passes run, in place of any that were given earlier. Every
    /// resource then stays declared, with its layout.
    pub fn uniforms(self, uniforms: Uniforms) -> Self {
        Self { core: self.core.uniforms(uniforms), ..self }
    }

    /// For shaders into which its uniforms have been baked.
    pub(crate) fn already_baked(self) -> Self {
        let is_baked = self.settings().is_baked;
        let mut optimizer = self.uniforms(Uniforms::new());
        optimizer.core.settings_mut().is_baked = is_baked;
        optimizer
    }

    /// The uniforms that are baked in.
    pub fn baked_uniforms(&self) -> &Uniforms {
        self.core.baked_uniforms()
    }

    /// Turns one rewrite rule off.
    pub fn disable_rule(self, rule: &'static Rule) -> Self {
        Self { core: self.core.disable_rule(rule), ..self }
    }

    /// Runs only this many steps of the pipeline.
    pub fn bisect_limit(mut self, steps: usize) -> Self {
        self.core.settings_mut().bisect_limit = Some(steps);
        self
    }

    /// Whether the IR is verified after each pass and after `prepare`.
    pub fn verify_each(self, verify: bool) -> Self {
        Self { core: self.core.verify_each(verify), ..self }
    }

    /// Whether names and source lines are dropped.
    pub fn strip_debug(self, strip_debug: bool) -> Self {
        Self { core: self.core.strip_debug(strip_debug), ..self }
    }

    /// Whether the output goes through SPIRV-Tools' validator. With [`Optimizer::verify_each`], its
    /// complaint names the first pass that causes one.
    pub fn validate(self, validate: bool) -> Self {
        Self { validate, ..self }
    }

    /// The SPIR-V version of the output, in place of the input's.
    pub fn target_env(self, version: Version) -> Self {
        Self {
            core: self.core.target_env(version),
            version: Some(version),
            environment: None,
            ..self
        }
    }

    /// Where the output must be valid, such as `vulkan1.1`. It gets the newest SPIR-V of that
    /// environment, and [validation](Optimizer::validate) judges it by the rules there.
    pub fn environment(self, environment: Environment) -> Self {
        Self {
            core: self.core.environment(environment),
            version: Some(environment.version()),
            environment: Some(environment),
            ..self
        }
    }

    /// Reads SPIR-V by a grammar that is newer than the built-in one. See [`Grammar::parse`].
    pub fn grammar(self, grammar: impl Into<Arc<Grammar>>) -> Self {
        let grammar: Arc<Grammar> = grammar.into();
        Self { core: self.core.grammar(grammar.clone()), grammar: Some(grammar), ..self }
    }

    /// How source is compiled: its language, stage, entry point, macros and include folders.
    pub fn source(self, source: ReadOptions) -> Self {
        Self { source, ..self }
    }

    pub(crate) fn read_options(&self) -> &ReadOptions {
        &self.source
    }

    /// What the passes are told.
    pub fn settings(&self) -> &Settings {
        self.core.settings()
    }

    /// Its settings in words, as saved measurements hold them.
    #[cfg(any(feature = "bench", feature = "tune"))]
    pub(crate) fn describe(&self) -> String {
        self.core.describe() + if self.validate { ", validate" } else { "" }
    }

    /// The passes that will run.
    pub fn effective_pipeline(&self) -> Cow<'_, Pipeline> {
        self.core.effective_pipeline()
    }

    /// Optimizes a SPIR-V module.
    pub fn optimize(&self, words: &[u32]) -> Result<Output> {
        guarded(|| self.finish(self.core.read(words)?))
    }

    /// Optimizes a shader in any language. `path` is not opened: it tells the language and the
    /// stage, and is where `#include` starts to look.
    pub fn compile(&self, bytes: &[u8], path: Option<&Path>) -> Result<Output> {
        guarded(|| self.finish(self.read(bytes, path)?))
            .map_err(|error| self.locate(error, bytes, path))
    }

    /// Optimizes the shader in a file. An error names the file.
    pub fn compile_file(&self, path: impl AsRef<Path>) -> Result<Output> {
        let path = path.as_ref();
        let bytes =
            std::fs::read(path).map_err(|error| Error::new(ErrorKind::Io, error.to_string()));
        let output = bytes.and_then(|bytes| self.compile(&bytes, Some(path)));
        output.map_err(|error| error.clone().within(error.kind(), planish_ir::printable(path)))
    }

    fn finish(&self, mut shader: Shader) -> Result<Output> {
        self.run(&mut shader, &mut |_| {})?;
        self.output(shader)
    }

    /// The second step: runs the pipeline, and calls `watch` after each pass.
    pub fn run(&self, shader: &mut Shader, watch: &mut dyn FnMut(Step)) -> Result<Summary> {
        if self.validate && self.settings().verify_each {
            shader.before_passes = Some(Box::new(shader.module.clone()));
        }
        self.core.run(shader, watch)
    }
}
