//! The part of the built-in grammar that rspirv has, in rspirv's own types.

use super::Grammar;
use crate::Op;
use rspirv::grammar::{INSTRUCTION_TABLE, Instruction};
use rspirv::spirv;
use std::sync::LazyLock;

/// What rspirv's grammar says of one opcode. [`Grammar::instruction`] knows later opcodes too.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// rspirv's own entry, with the kinds of the operands.
    pub grammar: &'static Instruction<'static>,
    /// The opcode.
    pub opcode: spirv::Op,
    /// The op that stands for it: [`Op::Opaque`] where the op table has none.
    pub op: Op,
    /// Whether it has a result type.
    pub has_type: bool,
    /// Whether it has a result id.
    pub has_result: bool,
    /// Whether every operand is an id.
    pub only_ids: bool,
    /// How many ids follow the result, if what comes after them may be left out.
    pub needed_ids: Option<u8>,
    /// Whether any number of plain words come after those.
    pub ends_in_literals: bool,
}

/// Indexed by opcode.
static ENTRIES: LazyLock<Vec<Option<Entry>>> = LazyLock::new(|| {
    let mut entries = vec![None; Grammar::built_in().places.len()];
    for grammar in INSTRUCTION_TABLE.iter() {
        if let Some(instruction) = Grammar::built_in().instruction(grammar.opcode as u32) {
            entries[grammar.opcode as usize].get_or_insert(Entry {
                grammar,
                opcode: grammar.opcode,
                op: instruction.op,
                has_type: instruction.has_type,
                has_result: instruction.has_result,
                only_ids: instruction.only_ids,
                needed_ids: instruction.needed_ids,
                ends_in_literals: instruction.ends_in_literals,
            });
        }
    }
    entries
});

/// The grammar of a core opcode that rspirv has.
pub fn lookup(opcode: u32) -> Option<&'static Entry> {
    ENTRIES.get(opcode as usize)?.as_ref()
}

/// The opcode of rspirv's that has `name`, which is given without its `Op`.
pub fn opcode_named(name: &str) -> Option<spirv::Op> {
    INSTRUCTION_TABLE.iter().find(|grammar| grammar.opname == name).map(|grammar| grammar.opcode)
}
