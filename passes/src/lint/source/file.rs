//! The text of one source file, and the conversion between its byte offsets and its lines.

use planish_ir::{Error, Excerpt, Origin};
use std::ops::Range;

/// A finding on a longer line does not show it. A minified shader is one line, which every finding
/// would repeat.
const LONGEST_EXCERPT: usize = 1000;

/// A source file. An offset counts bytes, and is the same in its text and in its code.
pub struct SourceFile {
    /// What the module calls it.
    pub name: String,
    text: String,
    /// The text with spaces in place of its comments.
    pub code: String,
    line_starts: Vec<usize>,
    /// The offsets of the bytes that continue a character, and so take no column.
    continuation_bytes: Vec<usize>,
}

impl SourceFile {
    /// Indexes a text. One that has a `#line` directive is refused, since the module's line numbers
    /// do not count its lines.
    pub(super) fn new(name: String, mut text: &str) -> Option<Self> {
        // For SPIR-V 1.0, glslang puts its own notes first.
        if text.starts_with("// OpModuleProcessed")
            && let Some((_, after_notes)) = text.split_once("#line 1\n")
        {
            text = after_notes;
        }
        let code = blank_out_comments(text);
        if code.contains("#line ") {
            return None;
        }
        let mut line_starts = vec![0];
        line_starts.extend(text.match_indices('\n').map(|(newline, _)| newline + 1));
        let continuation_bytes = (0..text.len()).filter(|&at| !text.is_char_boundary(at)).collect();
        Some(SourceFile { name, text: text.to_owned(), code, line_starts, continuation_bytes })
    }

    /// The line of an offset, from 1.
    pub fn line_of(&self, offset: usize) -> u32 {
        self.line_starts.partition_point(|&start| start <= offset) as u32
    }

    /// The column of an offset, in characters from 1.
    pub fn column_of(&self, offset: usize) -> u32 {
        let characters_before =
            |at| at - self.continuation_bytes.partition_point(|&byte| byte < at);
        let start = self.line_around(offset).start;
        (characters_before(offset) - characters_before(start)) as u32 + 1
    }

    /// The bytes of the line that `offset` is on, without its newline.
    fn line_around(&self, offset: usize) -> Range<usize> {
        let line = self.line_of(offset) as usize;
        let start = self.line_starts[line - 1];
        match self.line_starts.get(line) {
            Some(next_start) => start..next_start - 1,
            None => start..self.text.len(),
        }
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

    /// The offset of a line and a column, if the file has that line.
    pub fn offset(&self, at: &Origin) -> Option<usize> {
        let start = self.line_starts.get((at.line as usize).checked_sub(1)?)?;
        Some(self.code.floor_char_boundary(start + (at.column as usize).saturating_sub(1)))
    }

    /// The code from `at` to the end of its line, without the spaces at either end.
    pub fn rest_of_line(&self, at: &Origin) -> Option<Range<usize>> {
        let start = self.offset(at)?;
        let rest = self.code[start..self.line_around(start).end].trim_end();
        let end = start + rest.len();
        Some(end - rest.trim_start().len()..end)
    }

    /// Some of the code, on one line.
    pub fn quote(&self, span: &Range<usize>) -> String {
        let words: Vec<&str> = self.code[span.clone()].split_whitespace().collect();
        words.join(" ").replace("( ", "(").replace(" )", ")")
    }
}

/// Replaces each byte of each comment with a space, but keeps the newlines.
fn blank_out_comments(text: &str) -> String {
    let mut code = String::new();
    let mut rest = text;
    while let Some(comment) = first_comment(rest) {
        code.push_str(&rest[..comment.start]);
        for byte in rest[comment.clone()].bytes() {
            code.push(if byte == b'\n' { '\n' } else { ' ' });
        }
        rest = &rest[comment.end..];
    }
    code + rest
}

/// The bytes of the first comment. One that is not closed runs to the end of the text.
fn first_comment(text: &str) -> Option<Range<usize>> {
    for (start, _) in text.match_indices('/') {
        let closer = match text.as_bytes().get(start + 1) {
            Some(b'/') => "\n",
            Some(b'*') => "*/",
            _ => continue,
        };
        let body = start + 2;
        return Some(match text[body..].find(closer) {
            Some(len) => start..body + len + closer.len(),
            None => start..text.len(),
        });
    }
    None
}
