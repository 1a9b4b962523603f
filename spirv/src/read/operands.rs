//! Tells an instruction's ids from its literals, by the grammar.

use super::Reader;
use super::binary::NEWER_GRAMMAR;
use super::inst::{Inst, take_string, too_short};
use planish_ir::grammar::{EnumerationId, Instruction, Kind, Operand, Quantifier};
use planish_ir::{Error, Op, Result, Value, Values};

/// How deep enumerants and opcodes may nest as each other's operands. Khronos's grammar needs 3.
const DEEPEST: u32 = 16;

impl Reader<'_> {
    /// Takes a string off the front of `words`.
    pub(super) fn take_string(&mut self, op: Op, words: &mut &[u32]) -> Result<Value> {
        take_string(words, &mut self.text)?;
        Ok(self.module.string(op, &self.text))
    }

    #[inline(always)]
    pub(super) fn push_ids(&mut self, words: &[u32], out: &mut Values) -> Result<()> {
        for &id in words {
            out.push(self.value(id)?);
        }
        Ok(())
    }

    #[inline]
    pub(super) fn push_literals(&mut self, words: &[u32], out: &mut Values) {
        for &word in words {
            out.push(self.module.literal(word));
        }
    }

    /// Adds to `out` the operands in `words`, which follow the result of an instruction.
    #[inline(always)]
    pub(super) fn push_operands(
        &mut self,
        entry: &Instruction,
        words: &[u32],
        out: &mut Values,
    ) -> Result<()> {
        // Most instructions are some ids and then some literals, and need no walk of the grammar.
        let id_count =
            if entry.only_ids { Some(words.len()) } else { entry.needed_ids.map(usize::from) };
        match id_count.and_then(|count| words.split_at_checked(count)) {
            Some((ids, literals)) if literals.is_empty() || entry.ends_in_literals => {
                self.push_ids(ids, out)?;
                self.push_literals(literals, out);
                Ok(())
            }
            _ => self.push_mixed_operands(entry, words, out),
        }
    }

    #[inline(never)]
    fn push_mixed_operands(
        &mut self,
        entry: &Instruction,
        mut words: &[u32],
        out: &mut Values,
    ) -> Result<()> {
        for operand in self.grammar.operands(entry) {
            self.take_repeated_operand(operand, &mut words, out, 0)?;
        }
        none_left(words)
    }

    /// The operands of an opaque value or type: its opcode, then what follows its result.
    pub(super) fn opaque_operands(&mut self, inst: Inst) -> Result<Values> {
        let mut args = Values::from_slice(&[self.module.literal(inst.entry.number.into())]);
        self.push_operands(inst.entry, inst.operands(), &mut args)?;
        Ok(args)
    }

    /// Adds to `out` the mask that `words` start with, and its parameters.
    pub(super) fn push_mask(
        &mut self,
        enumeration: EnumerationId,
        mut words: &[u32],
        out: &mut Values,
    ) -> Result<()> {
        self.take_operand(Kind::Enumerant(enumeration), &mut words, out, 0)?;
        none_left(words)
    }

    /// Takes an operand off the front of `words` as often as its quantifier says.
    fn take_repeated_operand(
        &mut self,
        operand: &Operand,
        words: &mut &[u32],
        out: &mut Values,
        depth: u32,
    ) -> Result<()> {
        if depth > DEEPEST {
            return Err(Error::input(format!("its operands nest more than {DEEPEST} deep")));
        }
        if operand.quantifier == Quantifier::One || !words.is_empty() {
            self.take_operand(operand.kind, words, out, depth)?;
        }
        while operand.quantifier == Quantifier::Any && !words.is_empty() {
            self.take_operand(operand.kind, words, out, depth)?;
        }
        Ok(())
    }

    /// Takes one operand off the front of `words`, with any parameters that its value has.
    fn take_operand(
        &mut self,
        kind: Kind,
        words: &mut &[u32],
        out: &mut Values,
        depth: u32,
    ) -> Result<()> {
        if kind == Kind::String {
            out.push(self.take_string(Op::Text, words)?);
            return Ok(());
        }
        let grammar = self.grammar;
        let &first = words.split_off_first().ok_or_else(too_short)?;
        match kind {
            Kind::Id | Kind::IdAndId | Kind::IdAndWord => out.push(self.value(first)?),
            _ => out.push(self.module.literal(first)),
        }
        match kind {
            Kind::IdAndId | Kind::WordAndId => self.take_operand(Kind::Id, words, out, depth)?,
            Kind::IdAndWord => self.take_operand(Kind::Word, words, out, depth)?,
            Kind::Number => self.push_literals(std::mem::take(words), out),
            Kind::Enumerant(enumeration) => {
                for parameter in grammar.parameters(enumeration, first) {
                    self.take_repeated_operand(parameter, words, out, depth + 1)?;
                }
            }
            Kind::Opcode => {
                let inner = grammar.instruction(first).ok_or_else(|| {
                    Error::input(format!("opcode {first} is not in Planish's grammar"))
                        .with_help(NEWER_GRAMMAR)
                })?;
                for operand in grammar.operands(inner) {
                    self.take_repeated_operand(operand, words, out, depth + 1)?;
                }
            }
            _ => {}
        }
        Ok(())
    }
}

/// Words that the grammar does not explain cannot be copied: any may be an id, and ids change.
fn none_left(words: &[u32]) -> Result<()> {
    if words.is_empty() {
        return Ok(());
    }
    Err(Error::input("it has more operands than Planish's grammar gives it")
        .with_help(NEWER_GRAMMAR))
}
