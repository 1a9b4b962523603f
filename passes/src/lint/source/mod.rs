//! The source text that a module carries, for the findings that quote it.

mod calls;
mod file;
mod language;

pub use calls::{Call, CallIndex, LineRank};
pub use file::SourceFile;
pub use language::Language;
use planish_ir::spirv::{self, SourceLanguage};
use planish_ir::{Module, Op, Value};

/// What the `OpSource` instructions of a module say.
pub struct Sources {
    /// The language of the first of them, or GLSL if there is none.
    pub language: Language,
    files: Vec<SourceFile>,
}

impl Sources {
    /// Reads the language and the files of `m`.
    pub fn of(m: &Module) -> Self {
        let mut language = None;
        let mut texts: Vec<(String, String)> = Vec::new();
        for directive in &m.header.sources {
            let operands = directive.operands.as_slice();
            match directive.opcode {
                spirv::Op::Source => {
                    language.get_or_insert_with(|| declared_language(m, operands));
                    if let Some(name) = string_operand(m, operands, Op::String)
                        && let Some(text) = string_operand(m, operands, Op::Text)
                    {
                        texts.push((name, text));
                    }
                }
                spirv::Op::SourceContinued => {
                    if let Some((_, text)) = texts.last_mut()
                        && let Some(more) = string_operand(m, operands, Op::Text)
                    {
                        text.push_str(&more);
                    }
                }
                _ => {}
            }
        }
        let files = texts.into_iter().filter_map(|(name, text)| SourceFile::new(name, &text));
        Sources { language: language.unwrap_or(Language::Glsl), files: files.collect() }
    }

    /// The file of this name, if the module has its text.
    pub fn file(&self, name: &str) -> Option<&SourceFile> {
        self.files.iter().find(|file| file.name == name)
    }
}

/// The language that the operands of an `OpSource` name.
fn declared_language(m: &Module, operands: &[Value]) -> Language {
    let &[language, ..] = operands else { return Language::Glsl };
    match SourceLanguage::from_u32(m.word(language)) {
        Some(SourceLanguage::HLSL | SourceLanguage::Slang) => Language::Hlsl,
        // The WGSL reader leaves the language open, for the sake of old validators.
        Some(SourceLanguage::WGSL | SourceLanguage::Unknown) => Language::Wgsl,
        _ => Language::Glsl,
    }
}

/// The first operand that is a `kind` of string: a file's name is an [`Op::String`], and its text is
/// an [`Op::Text`].
fn string_operand(m: &Module, operands: &[Value], kind: Op) -> Option<String> {
    let &string = operands.iter().find(|&&operand| m.op(operand) == kind)?;
    Some(String::from_utf8_lossy(m.bytes(string)).into_owned())
}
