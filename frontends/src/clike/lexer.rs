//! C's tokens and directives. Nothing is expanded, and no `#if` is evaluated.

use std::ops::Range;

/// A word, a number, a quoted string, or one sign.
#[derive(Clone, Copy, Debug)]
pub struct Token<'t> {
    pub text: &'t str,
    start: usize,
}

impl Token<'_> {
    pub fn span(self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    pub fn is_word(self) -> bool {
        self.text.starts_with(|first: char| first.is_alphabetic() || first == '_')
    }
}

pub enum Lexeme<'t> {
    Code(Token<'t>),
    /// The tokens of a line that starts with `#`, after that sign.
    Directive(Vec<Token<'t>>),
}

/// The value of an integer literal of up to 32 bits.
pub fn integer(text: &str) -> Option<u32> {
    let digits = text.trim_end_matches(['u', 'U', 'l', 'L']);
    let (digits, radix) = match digits.strip_prefix("0x").or(digits.strip_prefix("0X")) {
        Some(hexadecimal) => (hexadecimal, 16),
        None if digits.starts_with('0') => (digits, 8),
        None => (digits, 10),
    };
    u32::from_str_radix(digits, radix).ok()
}

pub struct Lexer<'t> {
    text: &'t str,
    position: usize,
}

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str) -> Self {
        Lexer { text, position: 0 }
    }

    fn rest(&self) -> &'t str {
        &self.text[self.position..]
    }

    /// Skips comments and white space, but not the end of a line.
    fn skip_blanks(&mut self) {
        loop {
            let rest = self.rest();
            self.position += match rest.as_bytes() {
                [b'\\', b'\n', ..] => 2,
                [b'/', b'*', ..] => rest[2..].find("*/").map_or(rest.len(), |end| end + 4),
                [b'/', b'/', ..] => {
                    let mut ends = rest.match_indices('\n').map(|(end, _)| end);
                    ends.find(|&end| !rest[..end].ends_with('\\')).unwrap_or(rest.len())
                }
                [blank, ..] if blank.is_ascii_whitespace() && *blank != b'\n' => 1,
                _ => return,
            };
        }
    }

    /// The next token of this line. `<name>` is one token where a header's name is expected.
    fn token(&mut self, expects_header: bool) -> Option<Token<'t>> {
        self.skip_blanks();
        let rest = self.rest();
        let is_word = |character: char| character.is_alphanumeric() || character == '_';
        let quoted = |close: char| match rest[1..].find([close, '\n']) {
            Some(end) if rest[1 + end..].starts_with(close) => end + 2,
            _ => 1,
        };
        let len = match rest.chars().next()? {
            '\n' => return None,
            '"' => quoted('"'),
            '<' if expects_header => quoted('>'),
            first if is_word(first) => rest.find(|next| !is_word(next)).unwrap_or(rest.len()),
            sign => sign.len_utf8(),
        };
        let token = Token { text: &rest[..len], start: self.position };
        self.position += len;
        Some(token)
    }

    fn directive(&mut self) -> Vec<Token<'t>> {
        let mut tokens = Vec::<Token>::new();
        while let Some(token) = self.token(matches!(tokens[..], [only] if only.text == "include")) {
            tokens.push(token);
        }
        tokens
    }

    /// The tokens outside directives.
    pub fn code(self) -> impl Iterator<Item = Token<'t>> {
        self.filter_map(|lexeme| match lexeme {
            Lexeme::Code(token) => Some(token),
            Lexeme::Directive(_) => None,
        })
    }
}

impl<'t> Iterator for Lexer<'t> {
    type Item = Lexeme<'t>;

    fn next(&mut self) -> Option<Lexeme<'t>> {
        loop {
            match self.token(false) {
                // Outside a directive, `#` can only start one.
                Some(token) if token.text == "#" => {
                    return Some(Lexeme::Directive(self.directive()));
                }
                Some(token) => return Some(Lexeme::Code(token)),
                None if self.rest().is_empty() => return None,
                None => self.position += 1,
            }
        }
    }
}

/// The texts of tokens, for a slice pattern.
pub fn texts<'t>(tokens: &[Token<'t>]) -> Vec<&'t str> {
    tokens.iter().map(|token| token.text).collect()
}
