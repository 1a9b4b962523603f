//! Finds the rules of a pass for an op, in one table lookup.

use super::op_mask::OpMask;
use super::order::IN_ORDER;
use super::{Family, RewriteRule};
use planish_ir::Op;
use std::sync::OnceLock;

#[derive(Clone, Copy)]
pub struct Candidate {
    pub rule: &'static RewriteRule,
    /// Its position in [`IN_ORDER`].
    pub number: u32,
    /// A copy of its filter, which is all that most tries look at.
    pub operand_ops: OpMask,
}

/// The rules of one family for one op.
#[derive(Clone, Copy, Default)]
pub struct ListId {
    /// Where they are in [`RuleIndex::candidates`].
    start: u16,
    end: u16,
    /// The union of their [filters](RewriteRule::operand_ops).
    pub operand_ops: OpMask,
}

/// The rules of one family, by op.
pub struct RuleIndex {
    lists: [ListId; Op::ALL.len()],
    candidates: Vec<Candidate>,
}

impl RuleIndex {
    /// It is made when it is first needed, since a short process may use only one.
    pub fn of(family: Family) -> &'static RuleIndex {
        static INDICES: [OnceLock<Box<RuleIndex>>; Family::COUNT] =
            [const { OnceLock::new() }; Family::COUNT];
        INDICES[family as usize].get_or_init(|| Box::new(RuleIndex::build(family)))
    }

    fn build(family: Family) -> Self {
        let mut entries = Vec::new();
        for (number, &rule) in (0..).zip(IN_ORDER).filter(|(_, rule)| rule.family == family) {
            let candidate = Candidate { rule, number, operand_ops: rule.operand_ops };
            entries.extend(rule.ops.iter().map(|&op| (op, candidate)));
        }
        entries.sort_unstable_by_key(|&(op, candidate)| (op, candidate.number));

        let mut lists = [ListId::default(); Op::ALL.len()];
        for (position, (op, candidate)) in (0..).zip(&entries) {
            let list = &mut lists[op.index()];
            if list.start == list.end {
                list.start = position;
            }
            list.end = position + 1;
            list.operand_ops = list.operand_ops.union(candidate.operand_ops);
        }
        RuleIndex {
            lists,
            candidates: entries.into_iter().map(|(_, candidate)| candidate).collect(),
        }
    }

    #[inline]
    pub fn get(&self, op: Op) -> ListId {
        self.lists[op.index()]
    }

    /// The rules of a list, in the order that they are tried.
    #[inline]
    pub fn candidates(&self, list: ListId) -> &[Candidate] {
        &self.candidates[list.start.into()..list.end.into()]
    }
}
