//! The framing of a SPIR-V binary: its header, and where each instruction starts.

use planish_ir::grammar::Instruction;
use planish_ir::{Error, Grammar, Result, Version, limits};
use rspirv::spirv;
use std::ops::Range;

/// How many words come before the first instruction of a module.
pub const HEADER_WORDS: usize = 5;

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
    /// None for an opcode that is newer than rspirv, which the reader has no special case for.
    pub opcode: Option<spirv::Op>,
    pub entry: &'w Instruction,
    words: &'w [u32],
}

impl<'w> Inst<'w> {
    #[inline]
    pub fn is(self, opcode: spirv::Op) -> bool {
        self.opcode == Some(opcode)
    }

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
        error.within(kind, format_args!("in `{result}Op{}`", self.entry.name()))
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

/// A run of whole instructions, each with a known opcode.
#[derive(Clone, Copy)]
pub(super) struct Insts<'w> {
    words: &'w [u32],
    grammar: &'w Grammar,
}

impl<'w> Insts<'w> {
    /// What is ahead of `rest`, which is what was left of these after some were taken.
    #[inline]
    pub fn before(self, rest: Insts) -> Insts<'w> {
        Insts { words: &self.words[..self.words.len() - rest.words.len()], ..self }
    }

    /// Takes instructions off the front, up to the first that has an opcode which `stops`.
    #[inline]
    pub fn take_until(&mut self, stops: impl Fn(u32) -> bool) -> Insts<'w> {
        let mut len = 0;
        while let Some(&first) = self.words.get(len).filter(|&&first| !stops(first & 0xffff)) {
            len += first as usize >> 16;
        }
        Insts { words: self.words.split_off(..len).unwrap_or_default(), ..*self }
    }
}

impl<'w> Iterator for Insts<'w> {
    type Item = Inst<'w>;

    #[inline(always)]
    fn next(&mut self) -> Option<Inst<'w>> {
        let &first = self.words.first()?;
        let entry = self.grammar.instruction(first & 0xffff)?;
        let words = self.words.split_off(..first as usize >> 16)?;
        Some(Inst { opcode: entry.known, entry, words })
    }
}

/// The help for an input that the grammar cannot explain.
pub(super) const NEWER_GRAMMAR: &str =
    "if the file is not damaged, give a newer spirv.core.grammar.json with --grammar FILE";

#[cold]
fn unknown_opcode(opcode: u32, at: usize) -> Error {
    Error::input(format!("opcode {opcode}, at word {at}, is not in Planish's grammar"))
        .with_help(NEWER_GRAMMAR)
}

pub(super) struct Binary<'w> {
    pub version: Version,
    pub bound: u32,
    pub inst_count: usize,
    pub constant_count: usize,
    /// What comes before the first function.
    pub top: Insts<'w>,
    /// The part of that from the first to the last name or decoration.
    pub annotations: Insts<'w>,
    /// The part of it from the first to the last entry point, mode or word on the source.
    pub directives: Insts<'w>,
    /// Each `OpFunction`, with all that follows it up to the next.
    pub functions: Vec<Insts<'w>>,
}

pub(super) fn split<'w>(words: &'w [u32], grammar: &'w Grammar) -> Result<Binary<'w>> {
    use spirv::Op::*;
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
    let (mut inst_count, mut constant_count, mut starts) = (0, 0, Vec::new());
    let (mut annotations, mut directives, mut has_model, mut is_open) = (0..0, 0..0, false, false);
    while let Some(&first) = rest.first() {
        let (at, len, opcode) = (words.len() - rest.len(), first as usize >> 16, first & 0xffff);
        if len == 0 {
            let message = format!("word {at} starts no instruction: opcode {opcode}, length 0");
            return Err(Error::input(message).with_help("the file is damaged"));
        }
        let Some(entry) = grammar.instruction(opcode) else {
            return Err(unknown_opcode(opcode, at));
        };
        if rest.split_off(..len).is_none() {
            return Err(Error::input(format!(
                "truncated SPIR-V: the Op{} at word {at} has {len} words, and {} remain",
                entry.name(),
                rest.len()
            )));
        }
        inst_count += 1;
        let reach =
            |span: &mut Range<usize>| *span = if span.end == 0 { at } else { span.start }..at + len;
        let Some(opcode) = entry.known else { continue };
        match opcode {
            Function | FunctionEnd => {
                is_open = opcode == Function;
                if is_open {
                    starts.push(at);
                }
            }
            _ if !starts.is_empty() => {}
            Constant | ConstantComposite => constant_count += 1,
            MemoryModel => has_model = true,
            EntryPoint | ExecutionMode | ExecutionModeId => reach(&mut directives),
            Source | SourceContinued | SourceExtension | ModuleProcessed => reach(&mut directives),
            SamplerImageAddressingModeNV => reach(&mut directives),
            Name | MemberName => reach(&mut annotations),
            opcode if opcode.is_annotation() => reach(&mut annotations),
            _ => {}
        }
    }
    if !has_model {
        return Err(Error::input("truncated or invalid SPIR-V: it has no OpMemoryModel"));
    }
    if is_open {
        return Err(Error::input("truncated SPIR-V: it ends inside a function"));
    }
    starts.push(words.len());
    let insts = |span: Range<usize>| Insts { words: &words[span], grammar };
    let [top, annotations, directives] =
        [HEADER_WORDS..starts[0], annotations, directives].map(insts);
    let functions = starts.windows(2).map(|pair| insts(pair[0]..pair[1])).collect();
    Ok(Binary {
        version,
        bound,
        inst_count,
        constant_count,
        top,
        annotations,
        directives,
        functions,
    })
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
