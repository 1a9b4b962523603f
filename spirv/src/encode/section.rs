//! A run of encoded instructions.

/// The most words in one instruction.
const LONGEST_INSTRUCTION: usize = 0xffff;

#[derive(Default)]
pub(super) struct Section {
    pub words: Vec<u32>,
    /// Whether an instruction was longer than its length field can say.
    pub overflowed: bool,
}

/// The first word of an instruction that does not have its length yet.
#[must_use]
pub(super) struct OpenInstruction(usize);

impl Section {
    pub fn with_capacity(words: usize) -> Self {
        Section { words: Vec::with_capacity(words), overflowed: false }
    }

    /// Writes an instruction whose operands, with its result type and id, are words already.
    #[inline(always)]
    pub fn inst(&mut self, opcode: impl Into<u32>, operands: &[u32]) {
        let open = self.begin(opcode);
        self.push_words(operands);
        self.end(open);
    }

    /// Starts an instruction, whose other words are pushed.
    #[inline(always)]
    pub fn begin(&mut self, opcode: impl Into<u32>) -> OpenInstruction {
        self.words.push(opcode.into());
        OpenInstruction(self.words.len() - 1)
    }

    #[inline(always)]
    pub fn push(&mut self, word: u32) {
        self.words.push(word);
    }

    #[inline(always)]
    pub fn push_words(&mut self, words: &[u32]) {
        // They are seldom so many that a call to `memcpy` pays.
        for &word in words {
            self.words.push(word);
        }
    }

    #[inline(always)]
    pub fn end(&mut self, OpenInstruction(start): OpenInstruction) {
        let len = self.words.len() - start;
        self.words[start] |= (len as u32) << 16;
        if len > LONGEST_INSTRUCTION {
            self.overflowed = true;
        }
    }

    /// Moves the instructions of `other` to before the word at `position`.
    pub fn insert(&mut self, position: usize, other: &mut Section) {
        if !other.words.is_empty() {
            self.words.splice(position..position, other.words.drain(..));
        }
        self.overflowed |= other.overflowed;
    }
}

/// A string with its terminating zero, padded to whole words.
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
    fn an_instruction_starts_with_its_length_and_its_opcode() {
        let mut section = Section::default();
        for opcode in [rspirv::spirv::Op::IAdd as u32, 9, 0xfffe] {
            section.inst(opcode, &[1, 2, 7]);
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
