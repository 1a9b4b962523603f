//! What a user can say about how source is read.

use crate::{Language, Stage};
use planish_ir::{Grammar, Version};
use std::path::PathBuf;
use std::sync::Arc;

/// How to read a shader. The default works everything out from the file's name and contents.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub(crate) language: Option<Language>,
    pub(crate) stage: Option<Stage>,
    pub(crate) entry: Option<String>,
    pub(crate) defines: Vec<(String, String)>,
    pub(crate) includes: Vec<PathBuf>,
    pub(crate) version: Option<Version>,
    pub(crate) source_lines: bool,
    pub(crate) as_written: bool,
    pub(crate) grammar: Option<Arc<Grammar>>,
}

impl ReadOptions {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn language(mut self, language: Language) -> Self {
        self.language = Some(language);
        self
    }

    /// The stage of GLSL or HLSL. Of WGSL, it keeps only the entry points of this stage.
    pub fn stage(mut self, stage: Stage) -> Self {
        self.stage = Some(stage);
        self
    }

    /// The HLSL function to compile, the one WGSL entry point to keep, or the name that GLSL's
    /// `main` gets.
    pub fn entry(mut self, name: impl Into<String>) -> Self {
        self.entry = Some(name.into());
        self
    }

    /// A macro of GLSL or HLSL, or the value of a WGSL `override`.
    pub fn define(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.defines.push((name.into(), value.into()));
        self
    }

    /// A folder for `#include` to search.
    pub fn include(mut self, folder: impl Into<PathBuf>) -> Self {
        self.includes.push(folder.into());
        self
    }

    /// The SPIR-V version to compile source for.
    pub fn version(mut self, version: Version) -> Self {
        self.version = Some(version);
        self
    }

    /// A grammar of SPIR-V that is newer than the built-in one.
    pub fn grammar(mut self, grammar: impl Into<Arc<Grammar>>) -> Self {
        self.grammar = Some(grammar.into());
        self
    }

    /// Whether HLSL is left as its author wrote it. glslang otherwise inlines and folds it, to make
    /// what HLSL allows legal for Vulkan, so this is for looking at a shader and not for running it.
    pub fn as_written(mut self, as_written: bool) -> Self {
        self.as_written = as_written;
        self
    }

    /// Whether compiled source carries its text and its line numbers.
    pub fn source_lines(mut self, keep: bool) -> Self {
        self.source_lines = keep;
        self
    }
}
