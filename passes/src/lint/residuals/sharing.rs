//! The patterns that `cse` and `share` should leave none of.

use super::value_numbers::ValueNumbering;
use super::{Inspector, Missed, Residual};
use planish_ir::{Flags, HashMap, Op, Value};

/// Each instruction that is a `constant - x`, by its two operands.
type Differences = HashMap<[Value; 2], Value>;

impl Inspector<'_> {
    /// Those of a block's instructions that repeat the work of another.
    pub(super) fn missed_shares(&self, insts: &[Value]) -> Vec<Residual> {
        let m = self.m;
        let mut differences = Differences::default();
        for &inst in insts {
            if let Some([minuend, x]) = self.defined_by(Op::FSub, inst)
                && m.is_constant(minuend)
            {
                differences.insert([minuend, x], inst);
            }
        }

        let mut numbering = ValueNumbering::default();
        let mut found = Vec::new();
        for &inst in insts {
            let leader = numbering.add(m, inst).unwrap_or(inst);
            let description = if leader != inst {
                "computes what an earlier one has"
            } else if m.op(inst) == Op::Copy && !m.flags(inst).contains(Flags::NON_UNIFORM) {
                "is only a copy"
            } else if self.splits_difference(inst, &differences) {
                "ends a sum that splits a `constant - x` which is computed elsewhere"
            } else {
                continue;
            };
            found.push(Residual::new(m, Missed::Share, inst, description));
        }
        found
    }

    /// `y - x + c`, where `c - x` is computed too and is not just a link of some longer sum
    fn splits_difference(&self, inst: Value, differences: &Differences) -> bool {
        let Some(terms) = self.terms(inst) else { return false };
        if terms.len() <= 2 || !self.float_mode.is_free(self.m, inst) {
            return false;
        }
        for c in terms.iter().filter(|term| term.is_added && self.m.is_constant(term.value)) {
            for x in terms.iter().filter(|term| !term.is_added) {
                if let Some(&difference) = differences.get(&[c.value, x.value])
                    && (self.use_counts[difference] > 1 || self.terms(difference).is_some())
                {
                    return true;
                }
            }
        }
        false
    }
}
