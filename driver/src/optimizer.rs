//! Joins the readers, the passes and the writer.

use crate::{Format, guarded};
use planish_backends::{source, spirv, tools};
use planish_frontends::{ReadOptions, Shader, text};
use planish_ir::{
    Environment, Error, ErrorKind, Grammar, Module, Origin, Result, Target, Version, Writer,
};
use planish_passes::{Finding, Lint, Pipeline, PreshaderOptions, Rule, Settings, Step, Summary};
use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

/// What to do to a shader. One optimizer serves any number of shaders and threads.
#[derive(Clone, Debug)]
pub struct Optimizer {
    pipeline: Pipeline,
    /// Whether the pipeline is the user's, and not the target's.
    is_chosen: bool,
    settings: Settings,
    source: ReadOptions,
    /// The id or the name of each specialization constant to fix, and its value.
    frozen: Vec<[String; 2]>,
    version: Option<Version>,
    /// Where the output must be valid, if more is known than its version.
    environment: Option<Environment>,
    grammar: Option<Arc<Grammar>>,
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
    /// There is one exactly when it was [asked for](Optimizer::preshader).
    pub preshader: Option<Preshader>,
    grammar: Option<Arc<Grammar>>,
}

/// The uniform work of a shader, to run before it whenever the uniforms have changed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Preshader {
    /// A compute shader of one invocation.
    pub words: Vec<u32>,
    /// Describes its layout, and evaluates it on the CPU.
    pub runner: planish_runtime::Preshader,
}

/// An optimized shader, in the format that was asked for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Emitted {
    pub bytes: Vec<u8>,
    pub warnings: Vec<String>,
    pub preshader: Option<Preshader>,
}

fn bytes_of(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

impl Preshader {
    /// The contents of a `.spv` file.
    pub fn bytes(&self) -> Vec<u8> {
        bytes_of(&self.words)
    }
}

impl Output {
    /// The shader that these words are, with its preshader.
    pub fn read_back(&self) -> Result<Shader> {
        let read =
            |words| guarded(|| planish_frontends::spirv::read_with(words, self.grammar.as_ref()));
        let mut shader = read(&self.words)?;
        shader.module.preshader = self
            .preshader
            .as_ref()
            .map(|first| read(&first.words))
            .transpose()?
            .map(|first| first.module.into());
        (shader.words, shader.warnings) = (Some(self.words.clone()), self.warnings.clone());
        Ok(shader)
    }

    /// The contents of a `.spv` file.
    pub fn bytes(&self) -> Vec<u8> {
        bytes_of(&self.words)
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
            is_chosen: false,
            settings: Settings::default(),
            source: ReadOptions::default(),
            frozen: Vec::new(),
            version: None,
            environment: None,
            grammar: None,
            strip_debug: false,
            validate: false,
        }
    }

    pub fn pipeline(self, pipeline: Pipeline) -> Self {
        Self { pipeline, is_chosen: true, ..self }
    }

    /// Takes the pipeline from text, such as `Os` or `inline,repeat(fold,dce)`.
    pub fn passes(self, text: &str) -> Result<Self> {
        Ok(self.pipeline(text.parse()?))
    }

    /// What the output is for. Its pipeline runs, unless another is given.
    pub fn target(mut self, target: Target) -> Result<Self> {
        if !self.is_chosen {
            self.pipeline = target.pipeline.parse()?;
        }
        self.settings.preshader =
            self.settings.preshader.or(target.has_preshader.then(PreshaderOptions::new));
        self.settings.target = target;
        Ok(self)
    }

    /// How many copies of loop bodies flattening may make.
    pub fn unroll_cap(mut self, copies: u32) -> Self {
        self.settings.unroll_cap = copies;
        self
    }

    /// Whether flattening takes interpolations apart, so that other passes see through them.
    pub fn expand_lerp(mut self, expand: bool) -> Self {
        self.settings.expand_lerp = expand;
        self
    }

    /// Hoists uniform work into a preshader, which gives the shader one more uniform block. A
    /// pipeline with no `preshader` pass gets one at its end.
    pub fn preshader(mut self, options: PreshaderOptions) -> Self {
        self.settings.preshader = Some(options);
        self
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

    /// Fixes a specialization constant, by its id or its name, as each shader is read.
    pub fn specialize(mut self, constant: impl ToString, value: impl ToString) -> Self {
        let constant = constant.to_string();
        self.frozen.retain(|[earlier, _]| *earlier != constant);
        self.frozen.push([constant, value.to_string()]);
        self
    }

    fn freeze(&self, mut shader: Shader) -> Result<Shader> {
        for [name, value] in &self.frozen {
            match planish_runtime::freeze(&mut shader.module, name, value)? {
                true => shader.words = None,
                false => shader
                    .warnings
                    .push(format!("the shader has no specialization constant `{name}`")),
            }
        }
        Ok(shader)
    }

    /// Turns one rewrite rule off.
    pub fn disable_rule(mut self, rule: &'static Rule) -> Self {
        self.settings.disabled_rules.push(rule);
        self
    }

    /// Runs only this many steps of the pipeline.
    pub fn bisect_limit(mut self, steps: usize) -> Self {
        self.settings.bisect_limit = Some(steps);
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
        Self { version: Some(version), environment: None, ..self }
    }

    /// Where the output must be valid, such as `vulkan1.1`. It gets the newest SPIR-V of that
    /// environment, and [validation](Optimizer::validate) judges it by the rules there.
    pub fn environment(self, environment: Environment) -> Self {
        Self { version: Some(environment.version()), environment: Some(environment), ..self }
    }

    /// Reads SPIR-V by a grammar that is newer than the built-in one. See [`Grammar::parse`].
    pub fn grammar(self, grammar: impl Into<Arc<Grammar>>) -> Self {
        Self { grammar: Some(grammar.into()), ..self }
    }

    /// How source is compiled: its language, stage, entry point, macros and include folders.
    pub fn source(self, source: ReadOptions) -> Self {
        Self { source, ..self }
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The passes that will run.
    pub fn effective_pipeline(&self) -> Cow<'_, Pipeline> {
        if self.settings.preshader.is_some() {
            Cow::Owned(self.pipeline.clone().with_preshader())
        } else {
            Cow::Borrowed(&self.pipeline)
        }
    }

    /// Optimizes a SPIR-V module.
    pub fn optimize(&self, words: &[u32]) -> Result<Output> {
        guarded(|| {
            self.finish(
                self.freeze(planish_frontends::spirv::read_with(words, self.grammar.as_ref())?)?,
            )
        })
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

    /// Points an error that these bytes gave at its line. Source that was compiled without line
    /// numbers is compiled again with them.
    pub fn locate(&self, error: Error, bytes: &[u8], path: Option<&Path>) -> Error {
        self.locate_in(error, bytes, path, &Format::all(&self.settings.target)[0])
    }

    /// The same, for an error that came of writing `format`.
    pub fn locate_in(
        &self,
        error: Error,
        bytes: &[u8],
        path: Option<&Path>,
        format: &Format,
    ) -> Error {
        use ErrorKind::*;
        let mut error = error;
        if matches!(
            error.kind(),
            UnboundedLoop | UnrollCap | NotALeaf | GuardedEffect | Plugin | Target
        ) && error.origin().is_none()
            && !planish_frontends::spirv::has_magic(bytes)
        {
            let with_lines = self.clone().source(self.source.clone().source_lines(true));
            let again = with_lines.read(bytes, path).and_then(|mut shader| {
                with_lines.run(&mut shader, &mut |_| {})?;
                with_lines.emit(shader, format)
            });
            error = again
                .err()
                .filter(|again| again.kind() == error.kind() && again.origin().is_some())
                .unwrap_or(error);
        }
        let is_here = |origin: &&Origin| path.is_some_and(|path| *path == *origin.file);
        let source = text::decode(bytes);
        let span = error
            .origin()
            .filter(is_here)
            .and_then(|origin| text::line_span(&source, origin.line as usize));
        span.into_iter().fold(error, |error, span| error.at(&source, span))
    }

    /// Runs lint rules on a shader in any language. No pass runs on it first.
    pub fn lint(
        &self,
        bytes: &[u8],
        path: Option<&Path>,
        rules: &[&'static Lint],
    ) -> Result<Vec<Finding>> {
        let reader = self.clone().source(self.source.clone().source_lines(true).as_written(true));
        guarded(|| planish_passes::lint(&reader.read(bytes, path)?.module, rules, &self.settings))
    }

    /// The first step of [`Optimizer::compile`]: reads a shader into the IR.
    pub fn read(&self, bytes: &[u8], path: Option<&Path>) -> Result<Shader> {
        let mut options = self.source.clone();
        if let Some(version) = self.version {
            options = options.version(version);
        }
        if let Some(grammar) = &self.grammar {
            options = options.grammar(grammar.clone());
        }
        guarded(|| self.freeze(planish_frontends::read(bytes, path, &options)?))
    }

    /// The second step: runs the pipeline, and calls `watch` after each pass.
    pub fn run(&self, shader: &mut Shader, watch: &mut dyn FnMut(Step)) -> Result<Summary> {
        shader.words = None;
        let module = &mut shader.module;
        let summary = guarded(|| {
            let summary = self.effective_pipeline().run_watched(module, &self.settings, watch)?;
            module.preshader.as_deref_mut().map_or(Ok(()), |preshader| self.polish(preshader))?;
            self.polish(module).map(|()| summary)
        })?;
        shader.warnings.extend_from_slice(&summary.warnings);
        Ok(summary)
    }

    /// Names go only now, since they tell the passes which functions are leaves.
    fn polish(&self, module: &mut Module) -> Result<()> {
        if self.strip_debug {
            module.strip_debug();
        }
        match (self.environment, self.version) {
            (Some(environment), _) => spirv::retarget_for(module, environment),
            (None, Some(version)) => spirv::retarget(module, version),
            (None, None) => Ok(()),
        }
    }

    /// The last step: writes the shader as SPIR-V, and its preshader if it has one.
    pub fn output(&self, mut shader: Shader) -> Result<Output> {
        let preshader = shader.module.preshader.take().map(|module| self.write_preshader(*module));
        let (preshader, mut warnings) = (preshader.transpose()?, shader.warnings);
        let grammar = shader.module.header.grammar.clone();
        let words = self.write_noting(shader.module, &mut warnings)?;
        Ok(Output { words, warnings, preshader, grammar })
    }

    fn write_preshader(&self, module: Module) -> Result<Preshader> {
        Ok(Preshader {
            runner: guarded(|| planish_runtime::Preshader::new(&module))?,
            words: self.write(module)?,
        })
    }

    /// Like [`Optimizer::output`], in any of the [target's formats](Format::all).
    pub fn emit(&self, shader: Shader, format: &Format) -> Result<Emitted> {
        if let Format::Spirv | Format::Assembly | Format::CArray = format {
            let output = self.output(shader)?;
            let bytes = match format {
                Format::Assembly => tools::disassemble(&output.words)?.into(),
                Format::CArray => crate::format::c_array(&output.words).into(),
                _ => output.bytes(),
            };
            return Ok(Emitted { bytes, warnings: output.warnings, preshader: output.preshader });
        }
        let Shader { module, mut warnings, .. } = shader;
        let preshader =
            module.preshader.clone().map(|module| self.write_preshader(*module)).transpose()?;
        if self.validate {
            self.write(module.clone())?;
        }
        let bytes = guarded(|| match self.own_writer(format.name()) {
            Some((writer, index)) => self.write_own(writer, module, index, &mut warnings),
            None if let Format::Source(language) = *format => {
                source::write(module, language, &mut warnings).map(Into::into)
            }
            None if *format == Format::Ir => Ok(planish_ir::text::print(&module).into()),
            None => Err(format.unknown(&self.settings.target)),
        })?;
        Ok(Emitted { bytes, warnings, preshader })
    }

    fn own_writer(&self, format: &str) -> Option<(&dyn Writer, usize)> {
        let writer = self.settings.target.writer.as_deref()?;
        Some((writer, writer.formats().iter().position(|own| own == format)?))
    }

    /// A target's own writer sees no cascade.
    fn write_own(
        &self,
        writer: &dyn Writer,
        mut module: Module,
        format: usize,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<u8>> {
        module.lower_cascades();
        if writer.formats()[format] == "spv" {
            spirv::prepare_for_plain_writer(&mut module);
        }
        writer.write(module, &self.settings.target, format, warnings)
    }

    /// Writes one module as SPIR-V, and validates it if that was asked for. A target's own writer
    /// does it, where that has the format.
    pub fn write(&self, module: Module) -> Result<Vec<u32>> {
        self.write_noting(module, &mut Vec::new())
    }

    fn write_noting(&self, module: Module, warnings: &mut Vec<String>) -> Result<Vec<u32>> {
        let grammar = module.header.grammar.clone();
        let checked = |words: Vec<u32>| {
            if self.validate || self.settings.verify_each {
                planish_frontends::spirv::verify(
                    &words,
                    grammar.as_deref().unwrap_or(Grammar::built_in()),
                )?;
            }
            match self.environment {
                _ if !self.validate => {}
                Some(environment) => tools::validate_for(&words, environment)?,
                None => tools::validate(&words)?,
            }
            Ok(words)
        };
        guarded(|| match self.own_writer("spv") {
            Some((writer, index)) => {
                let bytes = self.write_own(writer, module, index, warnings)?;
                planish_frontends::spirv::words(&bytes)
                    .and_then(checked)
                    .map_err(|error| writer.blame(error))
            }
            None => checked(spirv::write(module)?),
        })
    }

    /// What was written for a shader that has been [run](Optimizer::run), read back in.
    pub fn written(&self, shader: Shader) -> Result<(Output, Shader)> {
        let output = self.output(shader)?;
        let shader = output.read_back().map_err(|error| match self.own_writer("spv") {
            Some((writer, _)) => {
                writer.blame(error.within(ErrorKind::Plugin, "the output cannot be read back"))
            }
            None => error.within(ErrorKind::Internal, "the output cannot be read back"),
        })?;
        Ok((output, shader))
    }
}
