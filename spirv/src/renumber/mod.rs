//! Gives the ids of a binary new numbers, and changes nothing else.

mod canonical;
mod operands;

use crate::read::HEADER_WORDS;
use operands::{Role, roles};
use planish_ir::{Grammar, HashMap, Result};

pub(crate) use canonical::canonicalize;

/// The word of the header that has the id bound.
pub(crate) const BOUND_WORD: usize = 3;

/// Numbers the ids from 1, in the order of their first mention. Its memory follows the size of the
/// binary, whatever the bound is.
pub(crate) fn compact(words: &mut [u32], grammar: &Grammar) -> Result<()> {
    let roles = roles(words, grammar)?;
    let mut numbers = HashMap::<u32, u32>::default();
    for (word, role) in words.iter_mut().zip(roles).skip(HEADER_WORDS) {
        if role != Role::Literal {
            let next = numbers.len() as u32 + 1;
            *word = *numbers.entry(*word).or_insert(next);
        }
    }
    words[BOUND_WORD] = numbers.len() as u32 + 1;
    Ok(())
}
