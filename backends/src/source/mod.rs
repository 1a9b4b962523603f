//! Writes a module as WGSL, GLSL, HLSL or MSL. It is translated to naga's IR, and naga writes that.
//!
//! It does not go through SPIR-V: both IRs are trees, and naga's reader of SPIR-V has to guess at
//! what this one knows.

mod arithmetic;
mod constants;
mod flow;
mod globals;
mod images;
mod languages;
mod memory;
mod ports;
mod prepare;
mod touch_up;
mod types;
mod values;

use naga::{Handle, Span};
use planish_ir::{Error, ErrorKind, Function, HashMap, Module, Result, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SourceLanguage {
    Wgsl,
    Glsl,
    Hlsl,
    /// The Metal Shading Language.
    Msl,
}

impl SourceLanguage {
    pub const ALL: &[SourceLanguage] = &[Self::Wgsl, Self::Glsl, Self::Hlsl, Self::Msl];

    pub fn name(self) -> &'static str {
        ["wgsl", "glsl", "hlsl", "msl"][self as usize]
    }
}

/// No place in a source is kept.
const NOWHERE: Span = Span::UNDEFINED;

/// The error for a feature that the language, or naga's writer of it, does not have.
fn lacks(feature: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Target, format!("it has {feature}"))
}

/// The text of a valid module. `warnings` is told of what the interface gains or loses.
pub fn write(
    mut module: Module,
    language: SourceLanguage,
    warnings: &mut Vec<String>,
) -> Result<String> {
    let context = format!("the shader cannot be written as {}", language.name().to_uppercase());
    let mut text = || {
        prepare::prepare(&mut module, language);
        let defaults = planish_runtime::default_constants(&mut module)?;
        let (types, globals, functions, body, out) = Default::default();
        let mut writer = Writer {
            m: &module,
            language,
            warnings,
            defaults,
            out,
            types,
            globals,
            functions,
            body,
        };
        writer.module()?;
        languages::write(writer.out, language, warnings)
    };
    text().map_err(|error| error.within(ErrorKind::Target, context))
}

struct Writer<'w> {
    m: &'w Module,
    language: SourceLanguage,
    warnings: &'w mut Vec<String>,
    /// The constant that each specialization constant comes to by default.
    defaults: HashMap<Value, Value>,
    out: naga::Module,
    types: types::Types,
    globals: globals::Globals,
    functions: HashMap<Function, Handle<naga::Function>>,
    body: values::Body,
}

impl Writer<'_> {
    fn module(&mut self) -> Result<()> {
        let m = self.m;
        self.survey();
        m.globals()
            .iter()
            .try_for_each(|&global| self.global(global).map_err(|error| m.blame(global, error)))?;
        if m.entry_points.is_empty() {
            m.functions().iter().try_for_each(|&function| self.function(function).map(drop))?;
        }
        m.entry_points.iter().try_for_each(|entry| self.entry_point(entry))
    }

    fn name(&self, subject: impl Into<planish_ir::Subject>) -> Option<String> {
        // glslang starts the names that it makes up with an `@`.
        self.m.name(subject).map(|name| name.trim_start_matches('@').into())
    }
}
