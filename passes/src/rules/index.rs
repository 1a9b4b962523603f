//! Finds the rules of a pass for an op, in one table lookup.

use super::op_mask::OpMask;
use super::order::IN_ORDER;
use super::{Family, RewriteRule};
use planish_ir::Op;
use std::sync::LazyLock;

pub static INDEX: LazyLock<RuleIndex> = LazyLock::new(RuleIndex::build);

#[derive(Clone, Copy)]
pub struct Candidate {
    pub rule: &'static RewriteRule,
    /// Its position in [`IN_ORDER`].
    pub number: usize,
}

/// The rules of one family for one op, in the order that they are tried.
#[derive(Default)]
pub struct Candidates {
    pub rules: Vec<Candidate>,
    /// The union of their [filters](RewriteRule::operand_ops).
    pub operand_ops: OpMask,
}

pub struct RuleIndex {
    /// For each family and op, an index into `lists`.
    list_of: [[u16; Op::ALL.len()]; Family::COUNT],
    lists: Vec<Candidates>,
}

impl RuleIndex {
    /// The list that all ops with no rule share.
    const EMPTY_LIST: u16 = 0;

    fn build() -> Self {
        let mut list_of = [[Self::EMPTY_LIST; Op::ALL.len()]; Family::COUNT];
        let mut lists = vec![Candidates::default()];
        for (number, &rule) in IN_ORDER.iter().enumerate() {
            for op in rule.ops {
                let slot = &mut list_of[rule.family as usize][op.index()];
                if *slot == Self::EMPTY_LIST {
                    *slot = lists.len() as u16;
                    lists.push(Candidates::default());
                }
                let list = &mut lists[usize::from(*slot)];
                list.operand_ops = list.operand_ops.union(rule.operand_ops);
                list.rules.push(Candidate { rule, number });
            }
        }
        RuleIndex { list_of, lists }
    }

    #[inline]
    pub fn get(&self, family: Family, op: Op) -> &Candidates {
        &self.lists[usize::from(self.list_of[family as usize][op.index()])]
    }
}
