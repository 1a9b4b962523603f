//! Splits IR text into tokens.

use crate::{Error, Result};
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    Number,
    /// `%name`
    Value,
    /// `$name`
    Type,
    /// `@name`
    Attribute,
    Quoted,
    Sign,
    /// The end of a line, or of several.
    Newline,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'t> {
    pub kind: Kind,
    pub text: &'t str,
    start: usize,
}

impl<'t> Token<'t> {
    pub fn span(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    /// The text after the `%`, `$` or `@`.
    pub fn name(&self) -> &'t str {
        &self.text[1..]
    }

    /// The bytes of a quoted string, with its `\n`, `\t`, `\xNN`, `\"` and `\\` undone.
    pub fn unquote(&self) -> Option<Vec<u8>> {
        let mut bytes = self.text.as_bytes()[1..self.text.len() - 1].iter().copied();
        let mut out = Vec::new();
        while let Some(byte) = bytes.next() {
            out.push(match (byte == b'\\').then(|| bytes.next()).flatten() {
                None => byte,
                Some(b'n') => b'\n',
                Some(b't') => b'\t',
                Some(b'x') => {
                    let mut digit = || char::from(bytes.next()?).to_digit(16);
                    (digit()? * 16 + digit()?) as u8
                }
                Some(plain @ (b'"' | b'\\')) => plain,
                Some(_) => return None,
            });
        }
        Some(out).filter(|out| !out.contains(&0))
    }
}

pub(super) fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// The tokens of `text`. The last two are a newline and the end.
pub(super) fn tokenize(text: &str) -> Result<Vec<Token<'_>>> {
    let bytes = text.as_bytes();
    let run = |from: usize, test: &dyn Fn(usize) -> bool| {
        (from..bytes.len()).find(|&i| !test(i)).unwrap_or(bytes.len())
    };
    let name = |from| run(from, &|i| is_name_byte(bytes[i]) || bytes[i] == b'.');
    let mut tokens = Vec::<Token>::new();
    let mut start = 0;
    while let Some(&byte) = bytes.get(start) {
        let (kind, end) = match byte {
            b' ' | b'\t' | b'\r' => (None, start + 1),
            b';' => (None, run(start, &|i| bytes[i] != b'\n')),
            b'\n' if tokens.last().is_none_or(|t| t.kind == Kind::Newline) => (None, start + 1),
            b'\n' => (Some(Kind::Newline), start + 1),
            b'%' => (Some(Kind::Value), name(start + 1)),
            b'$' => (Some(Kind::Type), name(start + 1)),
            b'@' => (Some(Kind::Attribute), name(start + 1)),
            b'"' => (Some(Kind::Quoted), closing_quote(text, start)? + 1),
            b'-' if bytes.get(start + 1) == Some(&b'>') => (Some(Kind::Sign), start + 2),
            b'-' | b'0'..=b'9' => {
                let signs_exponent = |i: usize| b"+-".contains(&bytes[i]) && bytes[i - 1] == b'e';
                let part = |i| is_name_byte(bytes[i]) || bytes[i] == b'.' || signs_exponent(i);
                (Some(Kind::Number), run(start + 1, &part))
            }
            _ if is_name_byte(byte) => (Some(Kind::Word), name(start)),
            _ if b"(){}<>,:=".contains(&byte) => (Some(Kind::Sign), start + 1),
            _ => {
                let found = text[start..].chars().next().unwrap_or_default();
                let error = Error::input(format!("unexpected character {found:?}"));
                return Err(error.at(text, start..start + found.len_utf8()));
            }
        };
        tokens.extend(kind.map(|kind| Token { kind, text: &text[start..end], start }));
        start = end;
    }
    let start = text.trim_end().len();
    tokens.extend([Kind::Newline, Kind::End].map(|kind| Token { kind, text: "", start }));
    Ok(tokens)
}

fn closing_quote(text: &str, open: usize) -> Result<usize> {
    let mut at = open + 1;
    loop {
        match text.as_bytes().get(at) {
            Some(b'"') => return Ok(at),
            Some(b'\\') => at += 2,
            Some(b'\n') | None => {
                return Err(Error::input("this string does not end").at(text, open..at));
            }
            _ => at += 1,
        }
    }
}
