//! A run of encoded instructions, which rspirv assembles one at a time.
//!
//! A `dr::Module` would allocate for each instruction. So a section has one `dr::Instruction`, which
//! it fills and assembles again and again.

use super::Id;
use rspirv::binary::Assemble;
use rspirv::dr::{Instruction, Operand};
use rspirv::grammar::{self, INSTRUCTION_TABLE};
use std::sync::LazyLock;

/// The most words in one instruction. rspirv does not check it.
const LONGEST_INSTRUCTION: usize = 0xffff;

type Class = &'static grammar::Instruction<'static>;

/// rspirv's entry for each opcode, since its own lookup is a linear search. An opcode that is newer
/// than rspirv has the entry of `OpNop`, whose number is 0.
static CLASSES: LazyLock<Vec<Class>> = LazyLock::new(|| {
    let nop = INSTRUCTION_TABLE.get(rspirv::spirv::Op::Nop);
    let mut classes = vec![nop];
    for class in INSTRUCTION_TABLE.iter() {
        let opcode = class.opcode as usize;
        classes.resize(classes.len().max(opcode + 1), nop);
        classes[opcode] = class;
    }
    classes
});

pub(super) struct Section {
    pub words: Vec<u32>,
    /// Whether an instruction was longer than its length field can say.
    pub overflowed: bool,
    classes: &'static [Class],
    /// The instruction that is being built.
    pending: Instruction,
}

impl Default for Section {
    fn default() -> Self {
        Self::with_capacity(0)
    }
}

impl Section {
    pub fn with_capacity(words: usize) -> Self {
        let classes = &CLASSES[..];
        let pending = Instruction {
            class: classes[0],
            result_type: None,
            result_id: None,
            operands: Vec::new(),
        };
        Section { words: Vec::with_capacity(words), overflowed: false, classes, pending }
    }

    /// Writes an instruction whose operands, with its result type and id, are words already.
    #[inline(always)]
    pub fn inst(&mut self, opcode: impl Into<u32>, operands: &[u32]) {
        self.push_words(operands);
        self.finish(opcode, None, None);
    }

    /// Adds an id to the operands of the next instruction.
    #[inline(always)]
    pub fn push_id(&mut self, id: Id) {
        self.pending.operands.push(Operand::IdRef(id));
    }

    /// Adds words to the operands of the next instruction.
    #[inline(always)]
    pub fn push_words(&mut self, words: &[u32]) {
        self.pending.operands.extend(words.iter().map(|&word| Operand::LiteralBit32(word)));
    }

    /// Writes an instruction with the operands that have been pushed since the last one.
    #[inline]
    pub fn finish(
        &mut self,
        opcode: impl Into<u32>,
        result_type: Option<Id>,
        result_id: Option<Id>,
    ) {
        let opcode = opcode.into();
        let start = self.words.len();
        self.pending.class = self.classes.get(opcode as usize).unwrap_or(&self.classes[0]);
        self.pending.result_type = result_type;
        self.pending.result_id = result_id;
        self.pending.assemble_into(&mut self.words);
        self.pending.operands.clear();
        // This changes nothing unless the instruction was assembled as `OpNop`.
        self.words[start] |= opcode;
        self.overflowed |= self.words.len() - start > LONGEST_INSTRUCTION;
    }

    /// Moves the instructions of `other` to the end of this section.
    pub fn append(&mut self, other: &mut Section) {
        self.words.append(&mut other.words);
        self.overflowed |= other.overflowed;
    }
}

/// A string with its terminating zero, padded to whole words. rspirv's own strings must be UTF-8,
/// and a name in a module need not be.
pub(super) fn string_words(bytes: &[u8]) -> impl Iterator<Item = u32> {
    let (whole, rest) = bytes.as_chunks::<4>();
    let mut last = [0; 4];
    last[..rest.len()].copy_from_slice(rest);
    whole.iter().copied().chain([last]).map(u32::from_le_bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn opcodes_that_rspirv_lacks_are_written_like_the_rest() {
        let mut section = Section::default();
        for opcode in [rspirv::spirv::Op::IAdd as u32, 9, 0xfffe] {
            section.push_id(7);
            section.finish(opcode, Some(1), Some(2));
            assert_eq!(std::mem::take(&mut section.words), [4 << 16 | opcode, 1, 2, 7]);
        }
    }

    #[test]
    fn an_instruction_that_is_too_long_is_noticed() {
        let mut section = Section::default();
        section.inst(1u32, &[0; LONGEST_INSTRUCTION - 1]);
        assert!(!section.overflowed);
        section.inst(1u32, &[0; LONGEST_INSTRUCTION]);
        assert!(section.overflowed);
    }
}
