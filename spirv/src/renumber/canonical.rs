//! Numbers ids so that modules which are alike have the same words, and compress well together.
//!
//! With ids in sequence, one more instruction shifts every later id. Here an id comes from a hash of
//! what it stands for, so the same type, constant or computation has the same id in every module.
//! Of an instruction's operands only the declarations count, so that one change does not spread to all
//! that follows from it. Where two ids hash alike, the later takes the next free number.

use super::BOUND_WORD;
use super::operands::{Role, roles};
use crate::read::HEADER_WORDS;
use planish_ir::{Grammar, HashMap, Result};
use rspirv::spirv::Op as Spv;
use std::ops::Range;

/// The numbers that declarations are hashed to.
const DECLARATIONS: Range<u32> = 1..4096;
/// The numbers that the ids of functions are hashed to. They stay within two bytes.
const CODE: Range<u32> = 4096..65536;

/// `words` are from our own encoder, so their ids are dense.
pub(crate) fn canonicalize(words: &mut [u32], grammar: &Grammar) -> Result<()> {
    let roles = roles(words, grammar)?;
    let mut numbering = Numbering::new(words[BOUND_WORD]);
    let mut is_in_code = false;
    let mut start = HEADER_WORDS;
    while let Some(&first_word) = words.get(start) {
        let inst = start..start + (first_word >> 16) as usize;
        start = inst.end;
        let opcode = Spv::from_u32(first_word & 0xffff);
        is_in_code |= opcode == Some(Spv::Function);
        let mut hash = 0;
        let mut result = None;
        for (&word, &role) in words[inst.clone()].iter().zip(&roles[inst.clone()]) {
            match role {
                Role::Literal => hash = mix(hash, word),
                Role::Use => hash = mix(hash, numbering.hashes[word as usize]),
                Role::Result => result = Some(word as usize),
            }
        }
        if let (Some(Spv::Decorate), &[_, target, ..]) = (opcode, &words[inst]) {
            numbering.hashes[target as usize] = hash;
        }
        if let Some(id) = result {
            let hash = mix(hash, numbering.hashes[id]);
            let range = if is_in_code { CODE } else { DECLARATIONS };
            numbering.numbers[id] = numbering.take(range.start + hash % range.len() as u32);
            numbering.hashes[id] = if is_in_code { 0 } else { hash };
        }
    }
    for (word, role) in words.iter_mut().zip(roles) {
        if role != Role::Literal {
            *word = numbering.numbers[*word as usize];
        }
    }
    words[BOUND_WORD] = numbering.numbers.iter().max().map_or(1, |&last| last + 1);
    Ok(())
}

/// One step of a hash that is the same on every host, and in every release.
fn mix(hash: u32, word: u32) -> u32 {
    let product = (hash.rotate_left(5) ^ word).wrapping_mul(0x9e37_79b1);
    product ^ product >> 15
}

struct Numbering {
    /// For each old id, the hash of its decorations, and then of its declaration.
    hashes: Vec<u32>,
    /// For each old id, the new one.
    numbers: Vec<u32>,
    /// For each number that is taken, a later one that may be free.
    next_free: HashMap<u32, u32>,
}

impl Numbering {
    fn new(bound: u32) -> Self {
        let zeros = vec![0; bound as usize];
        Numbering { hashes: zeros.clone(), numbers: zeros, next_free: Default::default() }
    }

    /// Takes the first free number from `wanted` on.
    fn take(&mut self, wanted: u32) -> u32 {
        let mut free = wanted;
        while let Some(&later) = self.next_free.get(&free) {
            free = later;
        }
        // Shortening the path keeps a long run of equal hashes linear.
        let mut passed = wanted;
        while let Some(later) = self.next_free.insert(passed, free + 1) {
            passed = later;
        }
        free
    }
}
