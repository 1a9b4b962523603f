//! Reads the file of `-Oconfig`: flags with white space between them.
//!
//! A `#` at the start of a word begins a comment, and quotes hold a value that has spaces.

use crate::arguments::wrong;
use crate::files::read_file;
use planish_opt::Result;
use planish_opt::ir::printable;
use std::path::Path;

const MOST_BYTES: u64 = 1 << 20;

pub fn read(path: &Path) -> Result<Vec<String>> {
    let text = decode(&read_file(path, MOST_BYTES)?);
    let mut flags = Vec::new();
    for (number, line) in (1..).zip(text.replace("\r\n", "\n").split(['\n', '\r'])) {
        let unclosed = || wrong(format!("{}:{number}: a quote is not closed", printable(path)));
        flags.extend(words(line).ok_or_else(unclosed)?);
    }
    Ok(flags)
}

/// UTF-16 with a byte order mark, or else UTF-8. Flags are ASCII, so other bytes can only be in a
/// comment or in a mistake.
fn decode(bytes: &[u8]) -> String {
    let wide = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = rest.as_chunks().0.iter().map(|&pair| unit(pair)).collect();
        String::from_utf16_lossy(&units)
    };
    match bytes {
        [0xff, 0xfe, rest @ ..] => wide(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => wide(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => String::from_utf8_lossy(rest).into(),
    }
}

/// The words of a line, unless it ends inside quotes.
fn words(line: &str) -> Option<Vec<String>> {
    let mut words = Vec::new();
    let mut word: Option<String> = None;
    let mut quote = None;
    for character in line.chars() {
        match (character, quote) {
            (_, Some(open)) if character == open => quote = None,
            ('"' | '\'', None) => quote = Some(character),
            ('#', None) if word.is_none() => break,
            (_, None) if character.is_whitespace() => words.extend(word.take()),
            _ => word.get_or_insert_default().push(character),
        }
    }
    words.extend(word);
    quote.is_none().then_some(words)
}
