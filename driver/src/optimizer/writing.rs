//! Writes a shader in each of its target's formats, and validates it.

use super::{Emitted, Optimizer, Output, Preshader};
use crate::{Format, guarded};
use planish_backends::{source, tools};
use planish_ir::{Error, ErrorKind, Grammar, Module, Result};
use planish_opt::AfterPrepare;
use planish_spirv::Shader;

impl Optimizer {
    /// The last step: writes the shader as SPIR-V, and its preshader if it has one.
    pub fn output(&self, shader: Shader) -> Result<Output> {
        self.output_watched(shader, &mut |_| {})
    }

    fn output_watched(&self, shader: Shader, watch: AfterPrepare) -> Result<Output> {
        let Shader { mut module, mut warnings, side_outputs, before_passes, .. } = shader;
        let preshader = self.write_preshader(module.preshader.take())?;
        let grammar = module.header.grammar.clone();
        let words = self
            .write_validated(module, &mut warnings, watch)
            .map_err(|error| self.blame_pass(error, before_passes))?;
        Ok(Output { words, warnings, preshader, side_outputs, grammar })
    }

    fn write_preshader(&self, module: Option<Box<Module>>) -> Result<Option<Preshader>> {
        let Some(module) = module else { return Ok(None) };
        let runner = guarded(|| planish_runtime::Preshader::new(&module))?;
        Ok(Some(Preshader { runner, words: self.write(*module)? }))
    }

    /// Like [`Optimizer::output`], in any of the [target's formats](Format::all).
    pub fn emit(&self, shader: Shader, format: &Format) -> Result<Emitted> {
        self.emit_watched(shader, format, &mut |_| {})
    }

    /// Like [`Optimizer::emit`], and shows `watch` the module after the `prepare` step, which rewrites
    /// what the format cannot say. IR text needs no rewriting.
    pub fn emit_watched(
        &self,
        shader: Shader,
        format: &Format,
        watch: &mut dyn FnMut(&Module),
    ) -> Result<Emitted> {
        if let Format::Spirv | Format::Assembly | Format::CArray = format {
            let output = self.output_watched(shader, watch)?;
            let bytes = match format {
                Format::Assembly => tools::disassemble(&output.words)?.into(),
                Format::CArray => crate::format::c_array(&output.words).into(),
                _ => output.bytes(),
            };
            let Output { warnings, preshader, side_outputs, .. } = output;
            return Ok(Emitted { bytes, warnings, preshader, side_outputs });
        }
        let Shader { module, mut warnings, side_outputs, before_passes, .. } = shader;
        let preshader = self.write_preshader(module.preshader.clone())?;
        if self.validate {
            self.write(module.clone()).map_err(|error| self.blame_pass(error, before_passes))?;
        }
        let bytes = guarded(|| self.write_other_format(module, format, &mut warnings, watch))?;
        Ok(Emitted { bytes, warnings, preshader, side_outputs })
    }

    fn write_other_format(
        &self,
        module: Module,
        format: &Format,
        warnings: &mut Vec<String>,
        watch: AfterPrepare,
    ) -> Result<Vec<u8>> {
        let target = &self.settings().target;
        if let Some((writer, index)) = target.own_writer(format.name()) {
            return self.core.write_with(writer, index, module, warnings, watch);
        }
        let mut after_prepare = |module: &Module| self.core.finish_prepare(module, watch);
        let text = match *format {
            Format::Source(language) => {
                source::write_watched(module, language, warnings, &mut after_prepare)?
            }
            Format::Ir => {
                after_prepare(&module)?;
                if module.debug_info().is_some() {
                    warnings.push("IR text keeps only the lines of rich debug information".into());
                }
                planish_ir::text::print(&module)
            }
            _ => return Err(format.unknown(target)),
        };
        Ok(text.into())
    }

    /// Writes one module as SPIR-V, and validates it if that was asked for. A target's own writer
    /// does it, where that has the format.
    pub fn write(&self, module: Module) -> Result<Vec<u32>> {
        self.write_validated(module, &mut Vec::new(), &mut |_| {})
    }

    fn write_validated(
        &self,
        module: Module,
        warnings: &mut Vec<String>,
        watch: AfterPrepare,
    ) -> Result<Vec<u32>> {
        let grammar = module.header.grammar.clone();
        let words = self.core.write(module, warnings, watch)?;
        if self.validate {
            let grammar = grammar.as_deref().unwrap_or(Grammar::built_in());
            guarded(|| self.validate_words(&words, grammar))
                .map_err(|error| self.blame_writer(error))?;
        }
        Ok(words)
    }

    /// Our own verifier has the rules of the specification that the validator does not check.
    fn validate_words(&self, words: &[u32], grammar: &Grammar) -> Result<()> {
        // Under `verify_each` it has run as the words were written.
        if !self.settings().verify_each {
            planish_spirv::verify(words, grammar)?;
        }
        match self.environment {
            Some(environment) => tools::validate_for(words, environment),
            None => tools::validate(words),
        }
    }

    /// If the validator has refused the output, runs the passes again on the module that they started
    /// from, and gives the validator's complaint after the first that causes one.
    fn blame_pass(&self, error: Error, before_passes: Option<Box<Module>>) -> Error {
        let Some(module) = before_passes.filter(|_| error.kind() == ErrorKind::Validation) else {
            return error;
        };
        let complaint = |module: &Module| {
            let mut module = module.clone();
            let written = self.core.finish_passes(&mut module).and_then(|()| self.write(module));
            written.err().filter(|error| error.kind() == ErrorKind::Validation)
        };
        if let Some(own) = complaint(&module) {
            return own.within(ErrorKind::Validation, "before any pass");
        }
        let mut first = None;
        // These passes have run to their end once, and an error here would not be the validator's.
        _ = self.core.run(&mut Shader::new(*module), &mut |step| {
            if step.changed && first.is_none() {
                let context = format!("after `{}`", step.pass.name());
                first = complaint(step.module).map(|it| it.within(ErrorKind::Validation, context));
            }
        });
        first.unwrap_or(error)
    }

    fn blame_writer(&self, error: Error) -> Error {
        match self.settings().target.own_writer("spv") {
            Some((writer, _)) => writer.blame(error),
            None => error,
        }
    }

    /// What is executed for a shader that has been [run](Optimizer::run), with its preshader: what is
    /// [written](Optimizer::written), or the IR itself where that has ops which only a plugin can write.
    #[doc(hidden)]
    pub fn executable(&self, shader: Shader) -> Result<(Shader, Option<Preshader>)> {
        let has_own_writer = self.settings().target.own_writer("spv").is_some();
        if shader.module.first_intrinsic().is_some() && !has_own_writer {
            let preshader = self.write_preshader(shader.module.preshader.clone())?;
            return Ok((shader, preshader));
        }
        self.written(shader).map(|(output, shader)| (shader, output.preshader))
    }

    /// What was written for a shader that has been [run](Optimizer::run), read back in.
    pub fn written(&self, shader: Shader) -> Result<(Output, Shader)> {
        let output = self.output(shader)?;
        let has_own_writer = self.settings().target.own_writer("spv").is_some();
        let kind = if has_own_writer { ErrorKind::Plugin } else { ErrorKind::Internal };
        let shader = output.read_back().map_err(|error| {
            self.blame_writer(error.within(kind, "the output cannot be read back"))
        })?;
        Ok((output, shader))
    }
}
