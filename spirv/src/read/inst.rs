//! One instruction of a binary, and a run of them. Both borrow the words, and decode on demand.

use planish_ir::grammar::Instruction;
use planish_ir::{Error, Grammar, Op, Props, Result};
use rspirv::spirv::Op as Spv;

/// The opcode in the first word of an instruction.
#[inline(always)]
pub(super) fn opcode_of(first_word: u32) -> u32 {
    first_word & 0xffff
}

/// The length in the first word of an instruction. It counts that word too.
#[inline(always)]
pub(super) fn word_count_of(first_word: u32) -> usize {
    first_word as usize >> 16
}

/// One instruction. Its *operands* are the words after the result type and the result id.
#[derive(Clone, Copy)]
pub(super) struct Inst<'w> {
    /// None for an opcode that is newer than rspirv, which the reader has no special case for.
    pub opcode: Option<Spv>,
    pub entry: &'w Instruction,
    /// All of its words, with the one that holds the opcode.
    words: &'w [u32],
}

impl<'w> Inst<'w> {
    #[inline]
    pub fn is(self, opcode: Spv) -> bool {
        self.opcode == Some(opcode)
    }

    /// The id of the result's type, for an opcode that has one.
    #[inline]
    pub fn result_type(self) -> Result<u32> {
        let &[_opcode, ty, ..] = self.words else { return Err(too_short()) };
        Ok(ty)
    }

    /// The id that it defines, for an opcode that has a result.
    #[inline]
    pub fn result_id(self) -> Result<u32> {
        let position = 1 + usize::from(self.entry.has_type);
        self.words.get(position).copied().ok_or_else(too_short)
    }

    #[inline]
    pub fn operands(self) -> &'w [u32] {
        let start = 1 + usize::from(self.entry.has_type) + usize::from(self.entry.has_result);
        self.words.get(start..).unwrap_or_default()
    }

    /// The first `N` operands, for an array pattern to name, and the rest.
    #[inline]
    pub fn split_operands<const N: usize>(self) -> Result<([u32; N], &'w [u32])> {
        let (&leading, rest) = self.operands().split_first_chunk().ok_or_else(too_short)?;
        Ok((leading, rest))
    }

    /// The first `N` operands.
    #[inline]
    pub fn leading_operands<const N: usize>(self) -> Result<[u32; N]> {
        self.operands().first_chunk().copied().ok_or_else(too_short)
    }

    /// Says that `error` was met in this instruction.
    #[cold]
    pub fn blame(self, error: Error) -> Error {
        let result = match self.result_id() {
            Ok(id) if self.entry.has_result => format!("%{id} = "),
            _ => String::new(),
        };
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
    while let Some(&word) = words.split_off_first() {
        into.extend_from_slice(&word.to_le_bytes());
        // The lowest byte of this that has its top bit set is the word's first zero byte.
        let zeros = word.wrapping_sub(0x0101_0101) & !word & 0x8080_8080;
        if zeros != 0 {
            into.truncate(into.len() - 4 + zeros.trailing_zeros() as usize / 8);
            return Ok(());
        }
    }
    Err(Error::input("a string does not end"))
}

/// A run of whole instructions, each with an opcode of the grammar. It is `Copy`, so a copy marks a
/// place to come back to.
#[derive(Clone, Copy)]
pub(super) struct Insts<'w> {
    words: &'w [u32],
    grammar: &'w Grammar,
}

impl<'w> Insts<'w> {
    /// The caller has checked each opcode and each length in `words`.
    pub fn new(words: &'w [u32], grammar: &'w Grammar) -> Self {
        Insts { words, grammar }
    }

    /// The first instruction, which stays in the run.
    #[inline]
    pub fn first(mut self) -> Option<Inst<'w>> {
        self.next()
    }

    /// The part of this run that comes before `rest`, which is a tail of it.
    #[inline]
    pub fn before(self, rest: Insts) -> Insts<'w> {
        Insts { words: &self.words[..self.words.len() - rest.words.len()], ..self }
    }

    /// Passes over the instructions that the op table models, up to a terminator. Says whether there were any.
    #[inline]
    pub fn skip_modelled(&mut self) -> bool {
        let grammar = self.grammar;
        let is_other = |opcode| {
            let op = grammar.instruction(opcode).map_or(Op::Opaque, |entry| entry.op);
            op == Op::Opaque || op.is(Props::TERMINATOR)
        };
        !self.take_until(is_other).words.is_empty()
    }

    /// How many words they have.
    pub fn word_count(self) -> usize {
        self.words.len()
    }

    /// Takes instructions off the front, up to the first that has an opcode which `stops`.
    #[inline]
    pub fn take_until(&mut self, stops: impl Fn(u32) -> bool) -> Insts<'w> {
        let mut len = 0;
        while let Some(&first_word) = self.words.get(len)
            && !stops(opcode_of(first_word))
        {
            len += word_count_of(first_word);
        }
        Insts { words: self.words.split_off(..len).unwrap_or_default(), ..*self }
    }
}

impl<'w> Iterator for Insts<'w> {
    type Item = Inst<'w>;

    #[inline(always)]
    fn next(&mut self) -> Option<Inst<'w>> {
        let &first_word = self.words.first()?;
        let entry = self.grammar.instruction(opcode_of(first_word))?;
        let words = self.words.split_off(..word_count_of(first_word))?;
        Some(Inst { opcode: entry.known, entry, words })
    }
}
