//! The source text that a module carries, and the places of calls in it.

use planish_ir::spirv::{Op as Spv, SourceLanguage};
use planish_ir::{Error, Excerpt, Module, Op, Origin};
use std::ops::Range;

/// A finding on a longer line does not show it. A minified shader is one line, which every finding
/// would repeat.
const LONGEST_EXCERPT: usize = 1000;

/// The language that rewrites are shown in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Glsl,
    Hlsl,
    Wgsl,
}

pub struct Source {
    file: String,
    text: String,
    /// The text with spaces in place of its comments.
    pub code: String,
    /// Where each line starts.
    lines: Vec<usize>,
    /// The offsets of the bytes that continue a character, and so take no column.
    continuations: Vec<usize>,
}

pub struct Sources {
    pub dialect: Dialect,
    files: Vec<Source>,
}

/// A call in the text.
pub struct Call {
    pub span: Range<usize>,
    pub args: Vec<Range<usize>>,
}

impl Sources {
    pub fn of(m: &Module) -> Self {
        let (mut dialect, mut texts) = (None, Vec::<(String, String)>::new());
        for directive in &m.header.sources {
            let string = |op| {
                directive
                    .operands
                    .iter()
                    .find(|&&operand| m.op(operand) == op)
                    .map(|&s| String::from_utf8_lossy(m.bytes(s)))
            };
            match (directive.opcode, texts.last_mut()) {
                (Spv::Source, _) => {
                    let language = directive
                        .operands
                        .first()
                        .and_then(|&word| SourceLanguage::from_u32(m.word(word)));
                    dialect = dialect.or(match language {
                        Some(SourceLanguage::HLSL | SourceLanguage::Slang) => Some(Dialect::Hlsl),
                        // The WGSL reader leaves the language open, for the sake of old validators.
                        Some(SourceLanguage::WGSL | SourceLanguage::Unknown) => Some(Dialect::Wgsl),
                        _ => Some(Dialect::Glsl),
                    });
                    texts.extend(
                        string(Op::String)
                            .zip(string(Op::Text))
                            .map(|(file, text)| (file.into(), text.into())),
                    );
                }
                (Spv::SourceContinued, Some((_, text))) => text.extend(string(Op::Text)),
                _ => {}
            }
        }
        let files = texts.into_iter().filter_map(|(file, text)| Source::new(file, &text)).collect();
        Sources { dialect: dialect.unwrap_or(Dialect::Glsl), files }
    }

    pub fn file(&self, name: &str) -> Option<&Source> {
        self.files.iter().find(|source| source.file == name)
    }
}

fn without_comments(text: &str) -> String {
    let (mut code, mut rest) = (String::new(), text);
    while let Some(start) =
        rest.match_indices('/').map(|(at, _)| at).find(|&at| rest[at + 1..].starts_with(['/', '*']))
    {
        let close = if rest[start..].starts_with("//") { "\n" } else { "*/" };
        let end =
            rest[start + 2..].find(close).map_or(rest.len(), |at| start + 2 + at + close.len());
        code.push_str(&rest[..start]);
        code.extend(rest[start..end].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
        rest = &rest[end..];
    }
    code + rest
}

impl Source {
    /// Nothing, for a text that numbers its own lines.
    fn new(file: String, text: &str) -> Option<Self> {
        // For SPIR-V 1.0, glslang puts its own notes first.
        let noted =
            text.split_once("#line 1\n").filter(|_| text.starts_with("// OpModuleProcessed"));
        let text = noted.map_or(text, |(_, text)| text).to_owned();
        let (code, lines) = (
            without_comments(&text),
            [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect(),
        );
        let continuations = (0..text.len()).filter(|&at| !text.is_char_boundary(at)).collect();
        (!code.contains("#line ")).then_some(Source { file, text, code, lines, continuations })
    }

    /// From 1.
    pub fn line_of(&self, offset: usize) -> u32 {
        self.lines.partition_point(|&start| start <= offset) as u32
    }

    /// From 1, in characters.
    pub fn column_of(&self, offset: usize) -> u32 {
        let characters_before = |at| at - self.continuations.partition_point(|&byte| byte < at);
        let start = self.line_around(offset).start;
        (characters_before(offset) - characters_before(start)) as u32 + 1
    }

    /// The bytes of the line that `offset` is on, without its newline.
    fn line_around(&self, offset: usize) -> Range<usize> {
        let line = self.line_of(offset) as usize;
        self.lines[line - 1]..self.lines.get(line).map_or(self.text.len(), |next| next - 1)
    }

    /// The line that some bytes of the text start on, unless it is too long to show.
    pub fn excerpt(&self, span: Range<usize>) -> Option<Excerpt> {
        let line = self.line_around(span.start);
        if line.len() > LONGEST_EXCERPT {
            return None;
        }
        let in_line = span.start - line.start..span.end - line.start;
        let located = Error::input("").at(&self.text[line.start..], in_line);
        let mut excerpt = located.excerpt()?.clone();
        excerpt.line = self.line_of(span.start) as usize;
        Some(excerpt)
    }

    pub fn offset(&self, at: &Origin) -> Option<usize> {
        let start = self.lines.get((at.line as usize).checked_sub(1)?)?;
        Some(self.code.floor_char_boundary(start + (at.column as usize).saturating_sub(1)))
    }

    /// The code from a place to the end of its line.
    pub fn rest_of_line(&self, at: &Origin) -> Option<Range<usize>> {
        let start = self.offset(at)?;
        let rest = self.code[start..self.line_around(start).end].trim_end();
        Some(start + rest.len() - rest.trim_start().len()..start + rest.len())
    }

    /// The calls of a function, in the order that they end, which is the order that they run in.
    pub fn calls(&self, name: &str) -> Vec<Call> {
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        let starts = self
            .code
            .match_indices(name)
            .map(|(at, _)| at)
            .filter(|&at| !self.code[..at].ends_with(is_word));
        let mut calls: Vec<Call> =
            starts.filter_map(|start| self.call(start, start + name.len())).collect();
        calls.sort_by_key(|call| call.span.end);
        calls
    }

    fn call(&self, start: usize, after_name: usize) -> Option<Call> {
        let inside = self.code[after_name..].trim_start().strip_prefix('(')?;
        let open = self.code.len() - inside.len();
        let (mut args, mut from, mut depth) = (Vec::new(), open, 0);
        for (at, sign) in inside.char_indices().map(|(at, sign)| (open + at, sign)) {
            match (sign, depth) {
                (',' | ')', 0) => args.push(std::mem::replace(&mut from, at + 1)..at),
                ('(' | '[' | '{', _) => depth += 1,
                (';', _) => return None,
                _ => {}
            }
            match (sign, depth) {
                (')', 0) => return Some(Call { span: start..at + 1, args }),
                (')' | ']' | '}', _) => depth -= 1,
                _ => {}
            }
        }
        None
    }

    /// Some of the code, on one line.
    pub fn quote(&self, span: &Range<usize>) -> String {
        self.code[span.clone()]
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ")
            .replace("( ", "(")
            .replace(" )", ")")
    }
}

impl Dialect {
    pub fn lerp(self) -> &'static str {
        if self == Dialect::Hlsl { "lerp" } else { "mix" }
    }

    pub fn mad(self) -> &'static str {
        if self == Dialect::Hlsl { "mad" } else { "fma" }
    }

    /// The name of a vector of floats.
    pub fn vector(self, width: u8, len: u8) -> String {
        match (self, width) {
            (Dialect::Hlsl, 16) => format!("half{len}"),
            (Dialect::Hlsl, 64) => format!("double{len}"),
            (Dialect::Hlsl, _) => format!("float{len}"),
            (Dialect::Glsl, 16) => format!("f16vec{len}"),
            (Dialect::Glsl, 64) => format!("dvec{len}"),
            (Dialect::Glsl, _) => format!("vec{len}"),
            (Dialect::Wgsl, _) => format!("vec{len}<f{width}>"),
        }
    }
}
