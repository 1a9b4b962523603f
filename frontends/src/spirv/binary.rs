//! The framing of a SPIR-V binary: its header, and where each instruction starts.

use bumpalo::Bump;
use planish_ir::{Error, Result, Version, grammar, limits};
use rspirv::spirv;

const HEADER_WORDS: usize = 5;

/// Whether `bytes` start with SPIR-V's magic number, in either byte order.
pub fn has_magic(bytes: &[u8]) -> bool {
    let magic = spirv::MAGIC_NUMBER;
    bytes.starts_with(&magic.to_le_bytes()) || bytes.starts_with(&magic.to_be_bytes())
}

/// The words of a binary, in the host's byte order.
pub fn words(bytes: &[u8]) -> Result<Vec<u32>> {
    let (chunks, rest) = bytes.as_chunks::<4>();
    if bytes.is_empty() {
        return Err(Error::input("the input is empty"));
    }
    if !has_magic(bytes) {
        return Err(not_spirv());
    }
    if !rest.is_empty() {
        let message =
            format!("truncated SPIR-V: {} bytes are no whole number of words", bytes.len());
        return Err(Error::input(message));
    }
    Ok(if chunks[0] == spirv::MAGIC_NUMBER.to_le_bytes() {
        chunks.iter().map(|&chunk| u32::from_le_bytes(chunk)).collect()
    } else {
        chunks.iter().map(|&chunk| u32::from_be_bytes(chunk)).collect()
    })
}

fn not_spirv() -> Error {
    Error::input("not SPIR-V: it does not start with the magic number 0x07230203")
}

/// One instruction, with the word that holds its opcode and length.
#[derive(Clone, Copy)]
pub(super) struct Inst<'w> {
    pub opcode: spirv::Op,
    pub entry: &'static grammar::Entry,
    words: &'w [u32],
}

impl<'w> Inst<'w> {
    /// Operand word `index`, where the result type and the result id count as operands.
    #[inline]
    pub fn word(self, index: usize) -> Result<u32> {
        self.words.get(index + 1).copied().ok_or_else(too_short)
    }

    /// The operand words from `index` on.
    #[inline]
    pub fn from(self, index: usize) -> &'w [u32] {
        self.words.get(index + 1..).unwrap_or_default()
    }

    /// The words after the result type and the result id.
    #[inline]
    pub fn operands(self) -> &'w [u32] {
        self.from(usize::from(self.entry.has_type) + usize::from(self.entry.has_result))
    }

    /// Says that `error` was met in this instruction.
    #[cold]
    pub fn blame(self, error: Error) -> Error {
        let result = self.word(self.entry.has_type.into()).ok().filter(|_| self.entry.has_result);
        let result = result.map_or(String::new(), |id| format!("%{id} = "));
        let kind = error.kind();
        error.within(kind, format_args!("in `{result}Op{}`", self.entry.grammar.opname))
    }
}

#[cold]
pub(super) fn too_short() -> Error {
    Error::input("an operand is missing")
}

/// Takes a string off the front of `words`.
pub(super) fn take_string(words: &mut &[u32], into: &mut Vec<u8>) -> Result<()> {
    into.clear();
    while let Some(word) = words.split_off_first() {
        let bytes = word.to_le_bytes();
        let len = bytes.iter().position(|&byte| byte == 0);
        into.extend_from_slice(&bytes[..len.unwrap_or(4)]);
        if len.is_some() {
            return Ok(());
        }
    }
    Err(Error::input("a string does not end"))
}

pub(super) struct Binary<'w> {
    pub version: Version,
    pub bound: u32,
    pub insts: &'w [Inst<'w>],
}

pub(super) fn split<'w>(words: &'w [u32], scratch: &'w Bump) -> Result<Binary<'w>> {
    if words.first().is_some_and(|&magic| magic != spirv::MAGIC_NUMBER) {
        return Err(not_spirv());
    }
    let Some((&[_, version, _, bound, _], mut rest)) = words.split_first_chunk::<HEADER_WORDS>()
    else {
        return Err(Error::input("truncated SPIR-V: it ends inside its header"));
    };
    let [_, major, minor, _] = version.to_be_bytes();
    let version = Version::new(major, minor).ok_or_else(|| {
        Error::input(format!("this is SPIR-V {major}.{minor}, and Planish reads 1.0 to 1.6"))
    })?;
    if bound > limits::ID_BOUND {
        let message =
            format!("the id bound {bound} is over SPIR-V's limit of {}", limits::ID_BOUND);
        return Err(Error::new(planish_ir::ErrorKind::Limit, message));
    }
    let mut insts = bumpalo::collections::Vec::with_capacity_in(words.len() / 3, scratch);
    while let Some(&first) = rest.first() {
        let (at, len, opcode) = (words.len() - rest.len(), first as usize >> 16, first & 0xffff);
        let (Some(entry), 1..) = (grammar::lookup(opcode), len) else {
            let message = format!("word {at} starts no instruction: opcode {opcode}, length {len}");
            return Err(
                Error::input(message).with_help("the file is damaged, or newer than Planish")
            );
        };
        let Some(words) = rest.split_off(..len) else {
            return Err(Error::input(format!(
                "truncated SPIR-V: the Op{} at word {at} has {len} words, and {} remain",
                entry.grammar.opname,
                rest.len()
            )));
        };
        insts.push(Inst { opcode: entry.grammar.opcode, entry, words });
    }
    Ok(Binary { version, bound, insts: insts.into_bump_slice() })
}

/// How many instructions a binary has between each `OpFunction` and its end, source lines aside.
pub fn body_instructions(bytes: &[u8]) -> Result<usize> {
    use rspirv::spirv::Op;
    let (words, mut at, mut inside, mut count) = (words(bytes)?, 5, false, 0);
    while let Some(&first) = words.get(at) {
        at += (first as usize >> 16).max(1);
        match Op::from_u32(first & 0xffff) {
            Some(Op::Function) => inside = true,
            Some(Op::FunctionEnd) => inside = false,
            Some(Op::Line | Op::NoLine) => {}
            _ => count += usize::from(inside),
        }
    }
    Ok(count)
}
