//! Writes a module as WGSL, GLSL, HLSL or MSL. It is translated to naga's IR, and naga writes that.
//!
//! It does not go through SPIR-V: both IRs are trees, and naga's reader of SPIR-V has to guess at
//! what this one knows.
//!
//! The steps are `audit`, which refuses what the language would lose; `prepare`, which rewrites the IR
//! into what source can say; the translation; and `languages`, which has naga write the text and then
//! adds what naga cannot say.

mod arithmetic;
mod audit;
mod barriers;
mod body;
mod constants;
mod entry_points;
mod flow;
mod formats;
mod globals;
mod images;
mod languages;
mod markers;
mod memory;
mod ports;
mod prepare;
mod refusal;
mod specialization;
mod types;
mod usage;
mod values;

#[doc(hidden)]
pub use languages::binding_in_glsl_name;
use naga::{Handle, Span};
use planish_ir::{ErrorKind, Function, HashMap, Id, Module, Result, Value, catch_quietly};
use refusal::{blame, lacks};

/// A language that a module can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SourceLanguage {
    /// WebGPU's shading language.
    Wgsl,
    /// OpenGL's GLSL 4.50.
    Glsl,
    /// HLSL, for Shader Model 6.2.
    Hlsl,
    /// The Metal Shading Language.
    Msl,
}

impl SourceLanguage {
    /// Every language.
    pub const ALL: &[SourceLanguage] = &[Self::Wgsl, Self::Glsl, Self::Hlsl, Self::Msl];

    /// Its name in lower case, which is also its file extension.
    pub fn name(self) -> &'static str {
        match self {
            Self::Wgsl => "wgsl",
            Self::Glsl => "glsl",
            Self::Hlsl => "hlsl",
            Self::Msl => "msl",
        }
    }
}

const NOWHERE: Span = Span::UNDEFINED;

/// naga's spans hold the value that something was made from, so that its errors can name a line.
fn span_of(value: Value) -> Span {
    let index = value.index() as u32;
    Span::new(index, index + 1)
}

/// The most operands of an array constructor that every compiler of WGSL must take.
const LONGEST_CONSTRUCTOR: usize = 2047;

/// The text of a valid module. `warnings` is told of what the interface gains or loses.
pub fn write(
    module: Module,
    language: SourceLanguage,
    warnings: &mut Vec<String>,
) -> Result<String> {
    write_watched(module, language, warnings, &mut |_| Ok(()))
}

/// Like [`write`](fn@write), and calls `after_prepare` once what the language cannot say has been
/// rewritten. Its error ends the writing.
pub fn write_watched(
    mut module: Module,
    language: SourceLanguage,
    warnings: &mut Vec<String>,
    after_prepare: &mut dyn FnMut(&Module) -> Result<()>,
) -> Result<String> {
    let context = format!("the shader cannot be written as {}", language.name().to_uppercase());
    let mut translate = || {
        audit::decorations(&module, language)?;
        let defaults = planish_ir::specialization::default_constants(&mut module)?;
        prepare::prepare(&mut module, language, &defaults)?;
        after_prepare(&module)?;
        let mut writer = Writer {
            m: &module,
            language,
            warnings,
            defaults,
            usage: usage::Usage::of(&module)?,
            out: Default::default(),
            extras: Default::default(),
            types: Default::default(),
            globals: globals::Globals::new(&module),
            constants: Default::default(),
            functions: Default::default(),
            body: Default::default(),
            place: NOWHERE,
            has_lost_precise: false,
        };
        writer.module()?;
        let Writer { out, extras, .. } = writer;
        let info = languages::validate(&out, language)
            .map_err(|objection| refusal::of_naga(&module, &objection))?;
        languages::write(
            &languages::Shader { module: &out, info, extras: &extras },
            language,
            warnings,
        )
    };
    let text = catch_quietly(&mut translate)
        .unwrap_or_else(|cause| Err(lacks(format_args!("something that naga fails on: {cause}"))));
    text.map_err(|error| match error.kind() {
        ErrorKind::Verify => error,
        _ => error.within(ErrorKind::Target, context),
    })
}

/// Translates a prepared module to naga's IR. Its methods are spread over the files beside this
/// one.
struct Writer<'w> {
    m: &'w Module,
    language: SourceLanguage,
    warnings: &'w mut Vec<String>,
    /// The constant that each specialization constant comes to by default.
    defaults: HashMap<Value, Value>,
    usage: usage::Usage,
    out: naga::Module,
    extras: languages::Extras,
    types: types::Types,
    globals: globals::Globals,
    constants: specialization::Constants,
    functions: HashMap<Function, Handle<naga::Function>>,
    body: body::Body,
    /// The span of the instruction that is being written.
    place: Span,
    /// Whether a value is `precise`, in a language that cannot say so.
    has_lost_precise: bool,
}

impl Writer<'_> {
    fn module(&mut self) -> Result<()> {
        let m = self.m;
        for &global in m.globals() {
            self.global(global).map_err(|error| blame(m, global, error))?;
        }
        if m.entry_points.is_empty() {
            for &function in m.functions() {
                self.function(function)?;
            }
        }
        self.entry_points()?;
        if self.has_lost_precise {
            let language = self.language.name().to_uppercase();
            self.warnings.push(format!("{language} has no `precise`, so its compiler may fuse or reorder the arithmetic that has that mark"));
        }
        Ok(())
    }

    fn name(&self, subject: impl Into<planish_ir::Subject>) -> Option<String> {
        // glslang starts the names that it makes up with an `@`.
        self.m.name(subject).map(|name| markers::unmarked(name.trim_start_matches('@')))
    }
}
