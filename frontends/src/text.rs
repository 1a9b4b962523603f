//! Source text, however an editor saved it.

use std::borrow::Cow;
use std::ops::Range;

/// Decodes UTF-8, or UTF-16 with a byte order mark; anything else is taken as Windows-1252. Every
/// kind of line ending becomes a line feed.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let fallback = match std::str::from_utf8(bytes) {
        Ok(_) => encoding_rs::UTF_8,
        Err(_) => encoding_rs::WINDOWS_1252,
    };
    let (text, ..) = fallback.decode(bytes);
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text }
}

/// The bytes of line `number`, from 1, without the white space around them.
pub fn line_span(text: &str, number: usize) -> Option<Range<usize>> {
    let mut lines = text.split_inclusive('\n');
    let start: usize = lines.by_ref().take(number.checked_sub(1)?).map(str::len).sum();
    let line = lines.next()?.trim_end();
    Some(start + line.len() - line.trim_start().len()..start + line.len())
}
