//! Reads a shader in any language, and finds the source line of an error.

use super::Optimizer;
use crate::{Format, guarded};
use planish_frontends::text;
use planish_ir::{Error, ErrorKind, Origin, Result};
use planish_passes::{Finding, Lint};
use planish_spirv::Shader;
use std::path::Path;

impl Optimizer {
    /// The same, but it reads source with its lines.
    pub(crate) fn with_source_lines(&self) -> Optimizer {
        self.clone().source(self.source.clone().source_lines(true))
    }

    /// Points an error that these bytes gave at its line. Source that was compiled without line
    /// numbers is compiled again with them.
    pub fn locate(&self, error: Error, bytes: &[u8], path: Option<&Path>) -> Error {
        self.locate_in(error, bytes, path, &Format::all(&self.settings().target)[0])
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
            && !planish_spirv::has_magic(bytes)
        {
            let with_lines = self.with_source_lines();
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
        match span {
            Some(span) => error.at(&source, span),
            None => error,
        }
    }

    /// Runs lint rules on a shader in any language. The pipeline does not run: the rules see a copy
    /// whose variables have been turned into values.
    pub fn lint(
        &self,
        bytes: &[u8],
        path: Option<&Path>,
        rules: &[&'static Lint],
    ) -> Result<Vec<Finding>> {
        let reader = self.clone().source(self.source.clone().source_lines(true).as_written(true));
        guarded(|| planish_passes::lint(&reader.read(bytes, path)?.module, rules, self.settings()))
    }

    /// The first step of [`Optimizer::compile`]: reads a shader into the IR.
    pub fn read(&self, bytes: &[u8], path: Option<&Path>) -> Result<Shader> {
        self.specialized(self.read_unspecialized(bytes, path)?)
    }

    pub(crate) fn specialized(&self, shader: Shader) -> Result<Shader> {
        self.core.specialized(shader)
    }

    /// Reads a shader for its variants, and keeps only the entry point `entry` if one is given.
    #[cfg(feature = "cli")]
    pub(crate) fn read_for_variants(
        &self,
        bytes: &[u8],
        path: Option<&Path>,
        entry: Option<&str>,
    ) -> Result<planish_opt::VariantBase> {
        let mut shader = self.read_unspecialized(bytes, path)?;
        if let Some(name) = entry {
            crate::entry::keep_named(&mut shader.module, name)?;
        }
        self.core.variant_base(shader)
    }

    /// What [`Optimizer::read`] gives for the shader of `base`, less the code that cannot run.
    #[cfg(feature = "cli")]
    pub(crate) fn specialized_from(&self, base: &planish_opt::VariantBase) -> Result<Shader> {
        self.core.specialized_from(base)
    }

    pub(crate) fn read_unspecialized(&self, bytes: &[u8], path: Option<&Path>) -> Result<Shader> {
        let mut options = self.source.clone();
        if self.core.legalizes() {
            options = options.before_legalization(true);
        }
        if let Some(version) = self.version {
            options = options.version(version);
        }
        if let Some(grammar) = &self.grammar {
            options = options.grammar(grammar.clone());
        }
        guarded(|| planish_frontends::read(bytes, path, &options))
    }
}
