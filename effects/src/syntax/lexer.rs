//! Cuts a program into tokens.

use super::At;
use crate::{Code, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token<'s> {
    Word(&'s str),
    Number(f64),
    String(&'s str),
    Color([f64; 4]),
    Sign(&'static str),
    End,
}

/// A longer one comes before one that it starts with.
const SIGNS: [&str; 26] = [
    "=>", "==", "!=", "<=", ">=", "&&", "||", "(", ")", "{", "}", "[", "]", ",", ".", ":", ";",
    "=", "<", ">", "+", "-", "*", "/", "%", "!",
];

/// `#rgb`, `#rgba`, `#rrggbb` or `#rrggbbaa`.
pub fn colour(text: &str) -> Option<[f64; 4]> {
    let digits: Vec<u32> =
        text.strip_prefix('#')?.chars().map(|digit| digit.to_digit(16)).collect::<Option<_>>()?;
    let width = [3, 4, 6, 8].iter().position(|&len| len == digits.len())? / 2 + 1;
    let mut channels =
        digits.chunks(width).map(|pair| f64::from(pair[0] * 16 + pair[width - 1]) / 255.0);
    Some([0; 4].map(|_| channels.next().unwrap_or(1.0)))
}

fn word_len(text: &str) -> usize {
    text.find(|c: char| !(c.is_ascii_alphanumeric() || c == '_')).unwrap_or(text.len())
}

fn number_len(text: &str) -> usize {
    let digits = |from: usize| from + text[from..].bytes().take_while(u8::is_ascii_digit).count();
    let whole = digits(0);
    // The dot of `1.` is the number's, and that of `1.out()` is not.
    let has_point = text[whole..].starts_with('.')
        && !text[whole + 1..].starts_with(|c: char| c.is_alphabetic());
    let end = if has_point { digits(whole + 1) } else { whole };
    let sign =
        end + 1 + usize::from(text.get(end + 1..).is_some_and(|rest| rest.starts_with(['+', '-'])));
    if text[end..].starts_with(['e', 'E']) && digits(sign) > sign { digits(sign) } else { end }
}

/// The token or the blank that `rest` starts with, and its length.
fn next(rest: &str) -> Result<(Option<Token<'_>>, usize), (String, usize)> {
    let first = rest.chars().next().unwrap_or(' ');
    let is_number = first.is_ascii_digit()
        || (first == '.' && rest[1..].starts_with(|c: char| c.is_ascii_digit()));
    Ok(match first {
        _ if first.is_whitespace() || first == '\u{feff}' => (None, first.len_utf8()),
        _ if rest.starts_with("//") => (None, rest.find('\n').unwrap_or(rest.len())),
        _ if rest.starts_with("/*") => {
            (None, rest[2..].find("*/").ok_or(("this comment never ends".into(), 2))? + 4)
        }
        '"' | '\'' => {
            let quote = if rest.starts_with("\"\"\"") { &rest[..3] } else { &rest[..1] };
            let text = rest[quote.len()..]
                .split_once(quote)
                .map(|parts| parts.0)
                .filter(|text| quote.len() == 3 || !text.contains('\n'));
            let text = text.ok_or(("this string never ends".into(), quote.len()))?;
            (Some(Token::String(text)), text.len() + 2 * quote.len())
        }
        '#' => {
            let len = 1 + word_len(&rest[1..]);
            (
                Some(Token::Color(
                    colour(&rest[..len])
                        .ok_or(("a colour has 3, 4, 6 or 8 hex digits".into(), len))?,
                )),
                len,
            )
        }
        _ if is_number => {
            let len = number_len(rest);
            let number = rest[..len].parse().ok().filter(|number: &f64| number.is_finite());
            (Some(Token::Number(number.ok_or(("this number is too large".into(), len))?)), len)
        }
        _ if word_len(rest) > 0 => (Some(Token::Word(&rest[..word_len(rest)])), word_len(rest)),
        _ => {
            let sign = SIGNS.into_iter().find(|sign| rest.starts_with(sign));
            let sign = sign.ok_or((
                format!("`{}` is no part of the language", first.escape_debug()),
                first.len_utf8(),
            ))?;
            (Some(Token::Sign(sign)), sign.len())
        }
    })
}

/// The last is [`Token::End`].
pub fn tokens(source: &str) -> Result<Vec<At<Token<'_>>>> {
    let mut all = Vec::new();
    let mut at = 0;
    while at < source.len() {
        let (token, len) = next(&source[at..])
            .map_err(|(message, len)| Code::Syntax.error(message).at(source, &(at..at + len)))?;
        if let Some(node) = token {
            all.push(At { node, span: at..at + len });
        }
        at += len;
    }
    let end = all.last().map_or(0, |last| last.span.end);
    all.push(At { node: Token::End, span: end..end });
    Ok(all)
}
