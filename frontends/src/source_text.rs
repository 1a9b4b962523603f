//! Encodes the instructions that carry a source's name and text, for SPIR-V that a compiler wrote
//! from another text than the user's.

use planish_ir::spirv::Op;

/// Appends an `OpSource` with its language, version and file, and as many `OpSourceContinued` as `text`
/// needs. Each has at most `chunk_bytes` of it.
pub fn push_source(words: &mut Vec<u32>, operands: [u32; 3], text: &str, chunk_bytes: usize) {
    let text = text.replace('\0', " ");
    let (first, mut rest) = text.split_at(text.floor_char_boundary(chunk_bytes));
    push_with_string(words, Op::Source, &operands, first);
    while !rest.is_empty() {
        let (chunk, after) = rest.split_at(rest.floor_char_boundary(chunk_bytes));
        push_with_string(words, Op::SourceContinued, &[], chunk);
        rest = after;
    }
}

/// Appends an instruction whose last operand is a string.
pub fn push_with_string(words: &mut Vec<u32>, opcode: Op, operands: &[u32], string: &str) {
    let bytes = [string.as_bytes(), &[0; 4]].concat();
    let (packed, _) = bytes.as_chunks::<4>();
    let word_count = (1 + operands.len() + packed.len()) as u32;
    words.push(word_count << 16 | opcode as u32);
    words.extend(operands);
    words.extend(packed.iter().map(|&chunk| u32::from_le_bytes(chunk)));
}
