//! A run of encoded instructions.

#[derive(Default)]
pub(super) struct Section {
    pub words: Vec<u32>,
    /// Whether an instruction was longer than its length field can say.
    pub overflowed: bool,
}

impl Section {
    pub fn with_capacity(words: usize) -> Self {
        Section { words: Vec::with_capacity(words), overflowed: false }
    }

    #[inline(always)]
    pub fn inst(&mut self, opcode: impl Into<u32>, operands: &[u32]) {
        let start = self.begin(opcode);
        self.words.extend_from_slice(operands);
        self.end(start);
    }

    /// Starts an instruction whose operands are then pushed. Give the result to [`Section::end`].
    #[inline]
    pub fn begin(&mut self, opcode: impl Into<u32>) -> usize {
        self.words.push(opcode.into());
        self.words.len() - 1
    }

    #[inline]
    pub fn end(&mut self, start: usize) {
        let len = self.words.len() - start;
        self.overflowed |= len > 0xffff;
        self.words[start] |= (len as u32) << 16;
    }

    /// Moves the instructions of `other` to the end of this section.
    pub fn append(&mut self, other: &mut Section) {
        self.words.append(&mut other.words);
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
