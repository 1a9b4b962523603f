//! Tells which words of a binary are ids, by the grammar.

use super::BOUND_WORD;
use crate::read::{HEADER_WORDS, check_instruction};
use planish_ir::grammar::{Instruction, Kind, Operand, Quantifier};
use planish_ir::{Error, Grammar, HashSet, Result};
use rspirv::spirv::Op as Spv;

/// How deep enumerants and opcodes are followed as each other's operands.
const DEEPEST: u32 = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// Anything that is no id: a number, a part of a string, an opcode.
    Literal,
    /// The id that an instruction defines.
    Result,
    Use,
}

/// The role of each word of a binary that has a header.
pub(super) fn roles(words: &[u32], grammar: &Grammar) -> Result<Vec<Role>> {
    let mut roles = vec![Role::Literal; words.len()];
    // The 64-bit integer types, and their values. A switch on one has literals of two words.
    let mut wide = HashSet::default();
    let mut start = HEADER_WORDS;
    while let Some(&first_word) = words.get(start) {
        let entry = check_instruction(first_word, start, words.len() - start, grammar)?;
        let end = start + (first_word >> 16) as usize;
        let operands = &words[start + 1..end];
        match (entry.known, operands) {
            (Some(Spv::TypeInt), &[id, 64, ..]) => _ = wide.insert(id),
            (_, &[ty, id, ..]) if entry.has_type && wide.contains(&ty) => _ = wide.insert(id),
            _ => {}
        }
        let is_wide = operands.first().is_some_and(|selector| wide.contains(selector));
        let case_words = 1 + usize::from(is_wide);
        let roles = &mut roles[start + 1..end];
        Walk { grammar, words: operands, roles, at: 0, case_words }.instruction(entry);
        start = end;
    }
    let bound = words[BOUND_WORD];
    let mut ids = words.iter().zip(&roles).filter(|&(_, &role)| role != Role::Literal);
    match ids.find(|&(&id, _)| id == 0 || id >= bound) {
        Some((id, _)) => Err(Error::input(format!("%{id} is out of bounds"))),
        None => Ok(roles),
    }
}

/// A walk over what follows the opcode of one instruction.
struct Walk<'w> {
    grammar: &'w Grammar,
    words: &'w [u32],
    roles: &'w mut [Role],
    at: usize,
    /// How many words the literal of a switch's case has.
    case_words: usize,
}

impl Walk<'_> {
    fn instruction(&mut self, entry: &Instruction) {
        if entry.has_type {
            self.take(Role::Use);
        }
        if entry.has_result {
            self.take(Role::Result);
        }
        for operand in self.grammar.operands(entry) {
            self.repeated_operand(operand, 0);
        }
    }

    fn take(&mut self, role: Role) -> Option<u32> {
        *self.roles.get_mut(self.at)? = role;
        self.at += 1;
        Some(self.words[self.at - 1])
    }

    fn repeated_operand(&mut self, operand: &Operand, depth: u32) {
        while self.at < self.words.len() && depth <= DEEPEST {
            self.operand(operand.kind, depth);
            if operand.quantifier != Quantifier::Any {
                break;
            }
        }
    }

    fn operand(&mut self, kind: Kind, depth: u32) {
        let grammar = self.grammar;
        let is_id = matches!(kind, Kind::Id | Kind::IdAndId | Kind::IdAndWord);
        let Some(mut word) = self.take(if is_id { Role::Use } else { Role::Literal }) else {
            return;
        };
        match kind {
            Kind::IdAndId => _ = self.take(Role::Use),
            Kind::IdAndWord => _ = self.take(Role::Literal),
            Kind::WordAndId => {
                self.at += self.case_words - 1;
                self.take(Role::Use);
            }
            Kind::Number => self.at = self.words.len(),
            Kind::String => {
                while !word.to_le_bytes().contains(&0) {
                    word = self.take(Role::Literal).unwrap_or(0);
                }
            }
            Kind::Enumerant(enumeration) => {
                for parameter in grammar.parameters(enumeration, word) {
                    self.repeated_operand(parameter, depth + 1);
                }
            }
            Kind::Opcode if let Some(inner) = grammar.instruction(word) => {
                for operand in grammar.operands(inner) {
                    self.repeated_operand(operand, depth + 1);
                }
            }
            _ => {}
        }
    }
}
