//! Tells an instruction's ids from its literals, by the grammar.

use super::Reader;
use super::binary::{take_string, too_short};
use planish_ir::{Op, Result, Value, Values, grammar};
use rspirv::grammar::{OperandKind, OperandQuantifier};
use rspirv::spirv::MemoryAccess;

impl Reader<'_> {
    /// Takes a string off the front of `words`.
    pub(super) fn string(&mut self, op: Op, words: &mut &[u32]) -> Result<Value> {
        take_string(words, &mut self.text)?;
        Ok(self.module.string(op, &self.text))
    }

    #[inline(always)]
    pub(super) fn ids(&mut self, words: &[u32], out: &mut Values) -> Result<()> {
        for &id in words {
            out.push(self.value(id)?);
        }
        Ok(())
    }

    #[inline]
    pub(super) fn literals(&mut self, words: &[u32], out: &mut Values) {
        words.iter().for_each(|&word| out.push(self.module.literal(word)));
    }

    /// Adds to `out` the operands in `words`, which follow the result of an instruction.
    #[inline(always)]
    pub(super) fn operands(
        &mut self,
        entry: &grammar::Entry,
        words: &[u32],
        out: &mut Values,
    ) -> Result<()> {
        let ids =
            if entry.only_ids { Some(words.len()) } else { entry.needed_ids.map(usize::from) };
        match ids.and_then(|ids| words.split_at_checked(ids)) {
            Some((ids, literals)) if literals.is_empty() || entry.ends_in_literals => {
                self.ids(ids, out).map(|()| self.literals(literals, out))
            }
            _ => self.mixed_operands(entry, words, out),
        }
    }

    #[inline(never)]
    fn mixed_operands(
        &mut self,
        entry: &grammar::Entry,
        mut words: &[u32],
        out: &mut Values,
    ) -> Result<()> {
        let skipped = usize::from(entry.has_type) + usize::from(entry.has_result);
        for operand in &entry.grammar.operands[skipped..] {
            if words.is_empty() && operand.quantifier == OperandQuantifier::One {
                return Err(too_short());
            }
            while !words.is_empty() {
                self.operand(operand.kind, &mut words, out)?;
                if operand.quantifier != OperandQuantifier::ZeroOrMore {
                    break;
                }
            }
        }
        self.literals(words, out);
        Ok(())
    }

    fn operand(&mut self, kind: OperandKind, words: &mut &[u32], out: &mut Values) -> Result<()> {
        use OperandKind::*;
        if kind == LiteralString {
            out.push(self.string(Op::Text, words)?);
            return Ok(());
        }
        let &first = words.split_off_first().ok_or_else(too_short)?;
        if matches!(kind, IdRef | IdScope | IdMemorySemantics) {
            return self.ids(&[first], out);
        }
        out.push(self.module.literal(first));
        let (literals, ids) = match kind {
            ImageOperands | TensorOperands => (0, words.len()),
            TensorAddressingOperands => (0, first.count_ones() as usize),
            MemoryAccess => memory_operands(first),
            LiteralSpecConstantOpInteger => {
                let entry =
                    grammar::lookup(first).filter(|entry| entry.op != Op::Opaque || entry.only_ids);
                return self.operands(entry.ok_or_else(too_short)?, std::mem::take(words), out);
            }
            _ => (0, 0),
        };
        self.literals(words.split_off(..literals).ok_or_else(too_short)?, out);
        self.ids(words.split_off(..ids).ok_or_else(too_short)?, out)
    }
}

/// How many literals, and then ids, follow a memory access mask.
fn memory_operands(mask: u32) -> (usize, usize) {
    let mask = MemoryAccess::from_bits_retain(mask);
    let with_id = MemoryAccess::MAKE_POINTER_AVAILABLE
        | MemoryAccess::MAKE_POINTER_VISIBLE
        | MemoryAccess::ALIAS_SCOPE_INTEL_MASK
        | MemoryAccess::NO_ALIAS_INTEL_MASK;
    (mask.contains(MemoryAccess::ALIGNED).into(), (mask & with_id).bits().count_ones() as usize)
}
