//! Reads shaders into Planish's IR.
//!
//! SPIR-V is decoded here. WGSL goes through naga, and GLSL and HLSL through glslang; each of them
//! gives SPIR-V, so there is one reader to get right.

mod assembly;
mod glslang;
mod language;
mod options;
pub mod spirv;
pub mod text;
mod wgsl;

pub use language::{Language, Stage};
pub use options::ReadOptions;
use planish_ir::{Error, Module, Result};
use std::path::{Path, PathBuf};

/// A module that has been read and verified.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Shader {
    pub module: Module,
    /// What was dropped or assumed on the way.
    pub warnings: Vec<String>,
    /// The SPIR-V that the module was read from, where that is at hand. Whatever changes the module
    /// clears it.
    pub words: Option<Vec<u32>>,
    /// The files that its source included.
    pub includes: Vec<PathBuf>,
}

impl Shader {
    /// A shader of a verified module.
    pub fn new(module: Module) -> Self {
        Shader { module, warnings: Vec::new(), words: None, includes: Vec::new() }
    }
}

/// Reads a shader in any language. `path` is not opened: it tells the language and the stage where
/// the options do not, names the file in source lines, and is where `#include` starts to look.
pub fn read(bytes: &[u8], path: Option<&Path>, options: &ReadOptions) -> Result<Shader> {
    let by_name = path.and_then(Language::from_path);
    let language = match options.language {
        Some(language) => language,
        None if spirv::has_magic(bytes) || bytes.is_empty() => Language::Spirv,
        None => by_name.or_else(|| Language::from_text(&text::decode(bytes))).ok_or_else(|| {
            Error::input("this is no SPIR-V, and neither its name nor its text tells its language")
                .with_help("name the language with --language")
        })?,
    };
    let (mut warnings, mut includes) = (Vec::new(), Vec::new());
    let words = match language {
        Language::Spirv => spirv::words(bytes)?,
        Language::Wgsl => wgsl::compile(&text::decode(bytes), path, options, &mut warnings)?,
        Language::Glsl | Language::Hlsl => glslang::compile(
            &text::decode(bytes),
            language,
            path,
            options,
            &mut warnings,
            &mut includes,
        )?,
        Language::Assembly => return assembly::read(&text::decode(bytes), options),
        Language::Ir => {
            let grammar = options.grammar.clone();
            return planish_ir::text::parse_with(&text::decode(bytes), grammar).map(Shader::new);
        }
    };
    let mut shader = spirv::read_with(&words, options.grammar.as_ref())?;
    shader.warnings.append(&mut warnings);
    Ok(Shader { words: Some(words), includes, ..shader })
}
