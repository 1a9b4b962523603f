//! SPIR-V as text: a C array or a bare list of its words, as `glslc -mfmt=c`, `glslc -mfmt=num` and
//! `glslang -x` write them, or of its bytes, as `xxd -i` does.

use crate::clike::lexer::{Lexer, Token, integer};
use planish_ir::spirv::MAGIC_NUMBER;
use planish_ir::{Error, Result};

/// Where a list is in its text.
enum Frame {
    /// In braces, after any declaration.
    Braces,
    Bare,
}

/// The tokens from the first number of the list.
fn start(text: &str) -> Option<(Frame, impl Iterator<Item = Token<'_>>)> {
    let mut tokens = Lexer::new(text).code().peekable();
    if integer(tokens.peek()?.text).is_some() {
        return Some((Frame::Bare, tokens));
    }
    // A declaration may be in a namespace or an `extern "C"`, whose braces hold no number.
    loop {
        if tokens.next()?.text == "{" && integer(tokens.peek()?.text).is_some() {
            return Some((Frame::Braces, tokens));
        }
    }
}

/// Whether the first list of numbers in a text starts with SPIR-V's magic number.
pub fn is_word_list(text: &str) -> bool {
    let Some((_, tokens)) = start(text) else { return false };
    let first: Vec<u32> = tokens
        .filter(|token| token.text != ",")
        .map_while(|token| integer(token.text))
        .take(4)
        .collect();
    let bytes: Option<Vec<u8>> = first.iter().map(|&number| number.try_into().ok()).collect();
    match bytes {
        Some(bytes) => planish_spirv::has_magic(&bytes),
        None => first[0] == MAGIC_NUMBER || first[0] == MAGIC_NUMBER.swap_bytes(),
    }
}

pub fn words(text: &str) -> Result<Vec<u32>> {
    let no_list = || {
        Error::input("this is no list of SPIR-V's words")
            .with_help("such a list starts with 0x07230203")
    };
    let (frame, mut tokens) = start(text).filter(|_| is_word_list(text)).ok_or_else(no_list)?;
    let mut numbers = Vec::new();
    loop {
        let Some(token) = tokens.next() else {
            match frame {
                Frame::Bare => break,
                Frame::Braces => {
                    return Err(Error::input("the list of words has no closing brace"));
                }
            }
        };
        match (token.text, integer(token.text), &frame) {
            (",", ..) => {}
            ("}", _, Frame::Braces) => break,
            (_, Some(number), _) => numbers.push((number, token)),
            (other, ..) => {
                return Err(Error::input(format!("`{other}` is no number of 32 bits"))
                    .at(text, token.span()));
            }
        }
    }
    refuse_second_list(text, tokens)?;
    if numbers.first().is_some_and(|&(first, _)| first > 0xff) {
        return Ok(numbers.into_iter().map(|(word, _)| word).collect());
    }
    let byte = |(number, token): (u32, Token)| {
        u8::try_from(number).map_err(|_| {
            Error::input("this list is of bytes, and this number is too large for one")
                .at(text, token.span())
        })
    };
    planish_spirv::words(&numbers.into_iter().map(byte).collect::<Result<Vec<u8>>>()?)
}

fn refuse_second_list<'t>(text: &str, mut rest: impl Iterator<Item = Token<'t>>) -> Result<()> {
    match rest.find(|token| token.text == "{") {
        Some(brace) => Err(Error::input("the file has a second array")
            .with_help("keep one module in a file")
            .at(text, brace.span())),
        None => Ok(()),
    }
}
