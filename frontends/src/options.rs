//! What a user can say about how source is read.

use crate::{Language, Stage};
use planish_ir::{Error, Grammar, Version};
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;

/// The program that compiles HLSL.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum HlslCompiler {
    /// glslang, whose makers have deprecated its HLSL front end.
    #[default]
    Glslang,
    /// Slang's compiler, which knows more of today's HLSL.
    Slangc,
}

impl FromStr for HlslCompiler {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text {
            "glslang" => Ok(HlslCompiler::Glslang),
            "slangc" => Ok(HlslCompiler::Slangc),
            _ => Err(Error::input(format!("`{text}` is no compiler of HLSL"))
                .with_help("use glslang or slangc")),
        }
    }
}

/// A class of HLSL's registers. Each counts from zero, where Vulkan has one range of bindings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RegisterClass {
    /// `b`: constant buffers.
    ConstantBuffer,
    /// `t`: textures and read-only buffers.
    ShaderResource,
    /// `s`: samplers.
    Sampler,
    /// `u`: writable textures and buffers.
    UnorderedAccess,
}

impl RegisterClass {
    pub(crate) fn letter(self) -> &'static str {
        match self {
            Self::ConstantBuffer => "b",
            Self::ShaderResource => "t",
            Self::Sampler => "s",
            Self::UnorderedAccess => "u",
        }
    }

    pub(crate) fn of_letter(letter: &str) -> Option<Self> {
        let all =
            [Self::ConstantBuffer, Self::ShaderResource, Self::Sampler, Self::UnorderedAccess];
        all.into_iter().find(|class| class.letter().eq_ignore_ascii_case(letter))
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Shift {
    pub class: RegisterClass,
    pub space: Option<u32>,
    pub amount: u32,
}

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
    pub(crate) is_before_legalization: bool,
    /// Whether the functions that nothing calls are kept.
    pub(crate) is_library: bool,
    pub(crate) grammar: Option<Arc<Grammar>>,
    pub(crate) hlsl_compiler: HlslCompiler,
    pub(crate) shifts: Vec<Shift>,
    pub(crate) trusts_indices: bool,
}

impl ReadOptions {
    /// Whether SPIR-V may have the mismatched types that HLSL front ends write before legalization. The
    /// pipeline must then have the pass `fix-storage-class`.
    pub fn before_legalization(mut self, is_allowed: bool) -> Self {
        self.is_before_legalization = is_allowed;
        self
    }

    /// Reads SPIR-V that the user gave.
    pub(crate) fn read_words(&self, words: &[u32]) -> planish_ir::Result<planish_spirv::Shader> {
        let reading = planish_spirv::internals::Reading {
            grammar: self.grammar.as_ref(),
            is_before_legalization: self.is_before_legalization,
            ..Default::default()
        };
        reading.read(words)
    }

    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// The language of the source, whatever its name and its text suggest.
    pub fn language(mut self, language: Language) -> Self {
        self.language = Some(language);
        self
    }

    /// The stage of GLSL or HLSL. Of WGSL and Slang, it keeps only the entry points of this stage.
    pub fn stage(mut self, stage: Stage) -> Self {
        self.stage = Some(stage);
        self
    }

    /// The HLSL function to compile, the one WGSL or Slang entry point to keep, or the name that GLSL's
    /// `main` gets.
    pub fn entry(mut self, name: impl Into<String>) -> Self {
        self.entry = Some(name.into());
        self
    }

    /// A macro of GLSL, HLSL or Slang, or the value of a WGSL `override`.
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

    /// The program that compiles HLSL.
    pub fn hlsl_compiler(mut self, compiler: HlslCompiler) -> Self {
        self.hlsl_compiler = compiler;
        self
    }

    /// Adds `amount` to the binding of each register of `class`, in one space or in all of them.
    /// A shift for one space comes before a shift for all.
    pub fn shift(mut self, class: RegisterClass, space: Option<u32>, amount: u32) -> Self {
        self.shifts.retain(|earlier| (earlier.class, earlier.space) != (class, space));
        self.shifts.push(Shift { class, space, amount });
        self
    }

    /// Whether WGSL's indices are left as they are. By default each is clamped to its array or its
    /// texture, since WGSL defines an access out of range and SPIR-V does not.
    pub fn trust_indices(mut self, trust: bool) -> Self {
        self.trusts_indices = trust;
        self
    }

    pub(crate) fn shift_of(&self, class: RegisterClass, space: u32) -> u32 {
        let find =
            |space| self.shifts.iter().find(|shift| shift.class == class && shift.space == space);
        find(Some(space)).or(find(None)).map_or(0, |shift| shift.amount)
    }

    pub(crate) fn uses_slangc(&self, language: Language) -> bool {
        language == Language::Slang
            || (language == Language::Hlsl && self.hlsl_compiler == HlslCompiler::Slangc)
    }
}
