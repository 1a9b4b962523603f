//! Finds the calls of a function in source text, and matches them with instructions.
//!
//! It only balances brackets, which is enough for each of the languages.

use super::{Language, SourceFile};
use planish_ir::{HashMap, Origin};
use std::ops::Range;

/// A call in the text.
pub struct Call {
    /// The bytes from its name to its closing bracket.
    pub span: Range<usize>,
    /// The bytes of each argument.
    pub arguments: Vec<Range<usize>>,
}

/// Which of the like instructions of a source line one is.
#[derive(Clone, Copy)]
pub struct LineRank {
    /// How many of them come before it.
    pub index: usize,
    /// How many the line has.
    pub count: usize,
}

/// The calls of one function in one file, by where they are. The maps hold indices into `calls`.
pub struct CallIndex {
    calls: Vec<Call>,
    by_start: HashMap<usize, usize>,
    /// By the line that the compiler gives a call: its last in GLSL, and otherwise its first.
    by_own_line: HashMap<u32, Vec<usize>>,
    /// By each line that a call covers.
    by_any_line: HashMap<u32, Vec<usize>>,
}

impl CallIndex {
    /// Finds the calls of the function `name`.
    pub fn new(file: &SourceFile, language: Language, name: &str) -> Self {
        let calls = find_calls(&file.code, name);
        let mut by_start = HashMap::default();
        let mut by_own_line = HashMap::<u32, Vec<usize>>::default();
        let mut by_any_line = HashMap::<u32, Vec<usize>>::default();
        for (index, call) in calls.iter().enumerate() {
            let first_line = file.line_of(call.span.start);
            let last_line = file.line_of(call.span.end - 1);
            let own_line = if language == Language::Glsl { last_line } else { first_line };
            by_start.insert(call.span.start, index);
            by_own_line.entry(own_line).or_default().push(index);
            for line in first_line..=last_line {
                by_any_line.entry(line).or_default().push(index);
            }
        }
        CallIndex { calls, by_start, by_own_line, by_any_line }
    }

    /// The call that the instruction at `origin` was compiled from. Only WGSL gives a column.
    /// Otherwise the calls of a line are paired with its instructions, where they are as many.
    pub fn find(&self, file: &SourceFile, origin: &Origin, rank: LineRank) -> Option<&Call> {
        if origin.column > 0
            && let Some(start) = file.offset(origin)
            && let Some(&index) = self.by_start.get(&start)
        {
            return Some(&self.calls[index]);
        }
        for by_line in [&self.by_own_line, &self.by_any_line] {
            if let Some(on_line) = by_line.get(&origin.line)
                && on_line.len() == rank.count
            {
                return Some(&self.calls[*on_line.get(rank.index)?]);
            }
        }
        None
    }
}

/// The calls of a function, in the order that they end, which is the order that they run in.
fn find_calls(code: &str, name: &str) -> Vec<Call> {
    let mut calls = Vec::new();
    for (start, _) in code.match_indices(name) {
        let ends_longer_name = code[..start].ends_with(|c: char| c.is_alphanumeric() || c == '_');
        if !ends_longer_name && let Some(call) = parse_call(code, start..start + name.len()) {
            calls.push(call);
        }
    }
    calls.sort_by_key(|call| call.span.end);
    calls
}

/// The call that starts with the bytes `name`, if a list of arguments follows them.
fn parse_call(code: &str, name: Range<usize>) -> Option<Call> {
    let inside = code[name.end..].trim_start().strip_prefix('(')?;
    let inside_start = code.len() - inside.len();
    let mut arguments = Vec::new();
    let mut argument_start = inside_start;
    let mut depth = 0;
    for (offset, character) in inside.char_indices() {
        let at = inside_start + offset;
        match character {
            ',' if depth == 0 => {
                arguments.push(argument_start..at);
                argument_start = at + 1;
            }
            ')' if depth == 0 => {
                arguments.push(argument_start..at);
                return Some(Call { span: name.start..at + 1, arguments });
            }
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth -= 1,
            ';' => return None,
            _ => {}
        }
    }
    None
}
