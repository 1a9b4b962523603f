//! Simplifies cascades, which stand for switches with fallthrough.
//!
//! A block that nothing falls into is removed. One that only the end of one case falls into is joined
//! to that case. A cascade with one block left is a scope.

use super::phis::Time;
use super::{Simplifier, Visitor};
use crate::utils::flow::fold_single_entry_params;
use planish_ir::{Block, HashMap, HashSet, Module, Op, Value, Values};

impl<V: Visitor> Simplifier<'_, V> {
    /// `entry` is the time at which the walk entered the cascade. Says whether the cascade has lost a block.
    pub(super) fn visit_cascade(&mut self, m: &mut Module, construct: Value, entry: Time) -> bool {
        let blocks = m.blocks(construct);
        let Some(&head) = blocks.first() else { return false };
        // Jumps go only forward, so all those to a block are known when the walk comes to it.
        let mut falls_into = HashMap::<Block, Values>::default();
        // The jumps that end a case. Code that took the place of any other could land in a loop.
        let mut case_ends = HashSet::<Value>::default();
        let mut kept = Values::new();
        for &block in &blocks {
            let predecessors = falls_into.remove(&block).unwrap_or_default();
            if predecessors.is_empty() && block != head {
                continue;
            }
            self.changed |= self.timeline.remove_trivial_phis(m, block, &predecessors, entry);
            self.timeline.define_params(m, block);
            let first_jump = self.pending_jumps.len();
            self.visit_block(m, block);

            let is_own_fall = |jump| m.op(jump) == Op::Fall && m.owner(m.target(jump)) == construct;
            for fall in self.take_jumps(first_jump, is_own_fall) {
                falls_into.entry(m.target(fall)).or_default().push(fall);
            }
            if let Some(last) = m.last(block) {
                case_ends.insert(last);
            }
            if block == head {
                add_ends_of_switch_cases(m, head, &mut case_ends);
            }

            if let [only] = predecessors[..]
                && case_ends.contains(&only)
            {
                fold_single_entry_params(m, only);
                m.move_block(block, only);
                m.remove(only);
            } else {
                kept.push(block.value());
            }
        }
        m.set_args(construct, &kept);
        if kept.len() == 1 {
            m.make_scope(construct, head);
        }
        kept.len() == 1 || kept.len() < blocks.len()
    }
}

/// Adds the terminator of each case of the switches that stand directly in `block`.
fn add_ends_of_switch_cases(m: &Module, block: Block, ends: &mut HashSet<Value>) {
    for inst in m.insts(block) {
        if m.op(inst) == Op::Switch {
            ends.extend(m.blocks(inst).into_iter().filter_map(|case| m.last(case)));
        }
    }
}
