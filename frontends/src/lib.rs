//! Reads shaders into Planish's IR.
//!
//! WGSL goes through naga, GLSL and HLSL through glslang, and Slang through slangc. Each of them
//! gives SPIR-V, so there is one reader to get right: that of `planish-spirv`.

#![warn(missing_docs)]

mod assembly;
mod clike;
mod compat;
mod discard;
mod glslang;
mod language;
mod options;
mod slang;
mod source_text;
pub mod text;
mod wgsl;
mod word_list;

use clike::sources::Sources;
#[doc(hidden)]
pub use compat::*;
pub use language::{Language, Stage};
pub use options::{HlslCompiler, ReadOptions, RegisterClass};
use planish_ir::{Error, Result};
pub use planish_spirv::Shader;
use std::path::{Path, PathBuf};

/// Reads a shader in any language. `path` is not opened: it tells the language and the stage where
/// the options do not, names the file in source lines, and is where `#include` starts to look.
pub fn read(bytes: &[u8], path: Option<&Path>, options: &ReadOptions) -> Result<Shader> {
    let of_words = |words: Vec<u32>| {
        let mut shader = options.read_words(&words)?;
        shader.words = Some(words);
        Ok(shader)
    };
    match language_of(bytes, path, options)? {
        Language::Spirv => of_words(planish_spirv::words(bytes)?),
        Language::WordList => of_words(word_list::words(&text::decode(bytes))?),
        Language::Assembly => assembly::read(&text::decode(bytes), options),
        Language::Wgsl => wgsl::read(&text::decode(bytes), path, options),
        language @ (Language::Glsl | Language::Hlsl | Language::Slang) => {
            read_c_like(&text::decode(bytes), path, language, options)
        }
        Language::Ir => {
            let grammar = options.grammar.clone();
            planish_ir::text::parse_with(&text::decode(bytes), grammar).map(Shader::new)
        }
    }
}

/// Reads a module of functions that are to be linked into others. `name` tells the language and is not
/// opened. The source needs no entry point, and GLSL is for a compute shader unless `name` has a stage.
pub fn read_library(bytes: &[u8], name: &Path) -> Result<planish_ir::Module> {
    let mut options = ReadOptions { is_library: true, ..ReadOptions::default() };
    let mut source = bytes.to_vec();
    if language_of(bytes, Some(name), &options)? == Language::Glsl {
        let text = text::decode(bytes);
        let mut lines = text.lines().map(|line| line.split_whitespace().collect::<String>());
        if !lines.any(|line| line.starts_with("voidmain(")) {
            source = format!("{text}\nvoid main() {{}}\n").into();
        }
        options.stage = Stage::from_path(name).or(Some(Stage::Compute));
    }
    let mut module = read(&source, Some(name), &options)?.module;
    module.retain_entry_points(|_| false);
    module.resolve_aliases();
    Ok(module)
}

/// Every file that an `#include` or an `import` of this source may stand for, whatever its macros come
/// to. Nothing is compiled.
pub fn possible_includes(bytes: &[u8], path: Option<&Path>, options: &ReadOptions) -> Vec<PathBuf> {
    let Ok(language @ (Language::Glsl | Language::Hlsl | Language::Slang)) =
        language_of(bytes, path, options)
    else {
        return Vec::new();
    };
    match Sources::gather(&text::decode(bytes), path, language, options) {
        Ok(sources) => {
            let headers = sources.files().skip(1).filter_map(|(_, file)| file.path.clone());
            headers.chain(sources.shadowed.iter().cloned()).collect()
        }
        Err(_) => Vec::new(),
    }
}

fn language_of(bytes: &[u8], path: Option<&Path>, options: &ReadOptions) -> Result<Language> {
    let is_binary = planish_spirv::has_magic(bytes) || bytes.is_empty();
    match (options.language, path.and_then(Language::from_path)) {
        (Some(language), _) if language != Language::Spirv => Ok(language),
        _ if is_binary => Ok(Language::Spirv),
        // Compilers write a list of words to a file of any name, `.spv` too.
        (Some(_), _) | (_, None | Some(Language::Spirv))
            if word_list::is_word_list(&text::decode(bytes)) =>
        {
            Ok(Language::WordList)
        }
        (Some(language), _) | (None, Some(language)) => Ok(language),
        (None, None) => Language::from_text(&text::decode(bytes)).ok_or_else(|| {
            Error::input("this is no SPIR-V, and neither its name nor its text tells its language")
                .with_help("name the language with --language")
        }),
    }
}

fn read_c_like(
    source: &str,
    path: Option<&Path>,
    language: Language,
    options: &ReadOptions,
) -> Result<Shader> {
    let sources = Sources::gather(source, path, language, options)?;
    let mut shader = if options.uses_slangc(language) {
        slang::read(&sources, language, options)?
    } else {
        glslang::read(&sources, language, options)?
    };
    // Whoever looks at a shader as it was written has a lint rule for this.
    if !options.as_written {
        let has_registers = language != Language::Glsl && sources.mention("register");
        shader.warnings.extend(clike::bindings::collision_warnings(&shader.module, has_registers));
    }
    Ok(shader)
}
