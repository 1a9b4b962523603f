//! `if`s, switches, scopes and cascades, as SPIR-V's selection constructs.
//!
//! A scope is a switch on a constant that has only its default, since that is how SPIR-V lets a branch
//! leave a block early. The merge block is started by the caller.

use super::declarations::Words;
use super::{Id, Writer};
use crate::hints;
use crate::prepare::fallthrough;
use crate::prepare::legalize::SideExit;
use planish_ir::views::{Case, Switch};
use planish_ir::{Block, HashMap, Module, Op, Value};
use rspirv::spirv::Op as Spv;

/// The jump to `merge` that is all that `arm` holds.
fn only_exit(m: &Module, arm: Block, merge: Block) -> Option<Value> {
    m.first(arm).filter(|&first| m.jumps_to(first, merge))
}

impl<'m> Writer<'m> {
    /// A conditional `break` or `continue`, which needs no merge of its own. Says whether the rest of
    /// its block is still to be written: it is not where that is only the back edge.
    pub(super) fn side_exit(&mut self, construct: Value, exit: SideExit) -> bool {
        let m = self.module;
        let condition = self.id(exit.condition);
        let away = self.add_edge(exit.jump);
        let back_edge = m.after(construct).filter(|&next| m.op(next) == Op::Next);
        let onward = match back_edge {
            Some(jump) => self.add_edge(jump),
            None => self.fresh(),
        };
        for arm in m.blocks(construct) {
            self.statements_of_arm(arm);
        }
        self.line(construct);
        let [if_true, if_false] = if exit.taken_when { [away, onward] } else { [onward, away] };
        self.branch(Spv::BranchConditional, &[condition, if_true, if_false]);
        if back_edge.is_none() {
            self.start_plain_block(onward);
        }
        back_edge.is_none()
    }

    /// An `if`, a switch or a scope.
    pub(super) fn selection(&mut self, construct: Value) {
        let m = self.module;
        let merge = m.merge(construct);
        let arms = m.blocks(construct);
        self.end_loop_header();

        // One empty arm needs no block: its branch goes straight to the merge.
        let mut omitted = None;
        if m.op(construct) != Op::Scope {
            for &arm in arms.iter().rev() {
                if let Some(exit) = only_exit(m, arm, merge) {
                    self.ids[arm.value()] = self.add_edge(exit);
                    self.statements_of_arm(arm);
                    omitted = Some(arm);
                    break;
                }
            }
        }

        if let Some(switch) = m.as_switch(construct) {
            let operands = self.switch_operands(switch, switch.each_case(m));
            self.selection_header(construct, merge, Spv::Switch, &operands);
        } else if let Some(scope) = m.as_scope(construct) {
            let operands = [self.id(self.zero), self.id(scope.body.value())];
            self.selection_header(construct, merge, Spv::Switch, &operands);
        } else if let Some(branch) = m.as_if(construct) {
            let operands = [branch.condition, branch.then.value(), branch.otherwise.value()];
            let operands = operands.map(|operand| self.id(operand));
            self.selection_header(construct, merge, Spv::BranchConditional, &operands);
        }
        for arm in arms {
            if Some(arm) != omitted {
                self.start_block(self.ids[arm.value()]);
                self.block(arm);
            }
        }
    }

    /// Writes a [shaped](fallthrough) cascade as one switch.
    pub(super) fn cascade(&mut self, cascade: Value) {
        let m = self.module;
        let Some(inst) = fallthrough::switch_of(m, cascade) else { return };
        let Some(switch) = m.as_switch(inst) else { return };
        let merge = m.merge(cascade);
        let cases = fallthrough::cases(m, cascade, inst);
        self.end_loop_header();

        // An arm that only jumps has no block: the switch goes straight to where the arm does.
        let mut arms = cases.iter().map(|case| case.arm);
        let omitted = arms.find(|&arm| only_exit(m, arm, merge).is_some());
        for case in &cases {
            if (case.code != case.arm || Some(case.arm) == omitted)
                && let Some(jump) = m.first(case.arm)
            {
                self.ids[case.arm.value()] = self.add_edge(jump);
            }
        }

        // SPIR-V wants a case that falls through to be listed just before the one it falls into.
        let by_arm: HashMap<Block, Case> =
            switch.each_case(m).map(|case| (case.block, case)).collect();
        let in_order = cases.iter().filter_map(|case| by_arm.get(&case.arm).copied());
        let operands = self.switch_operands(switch, in_order);
        self.selection_header(inst, merge, Spv::Switch, &operands);
        for case in &cases {
            if Some(case.arm) != omitted {
                self.start_join(case.code);
                self.block(case.code);
            }
        }
    }

    /// Ends the current basic block as a header, with the line and the hints of `construct`.
    fn selection_header(&mut self, construct: Value, merge: Block, opcode: Spv, operands: &[Id]) {
        self.line(construct);
        let merge = self.id(merge.value());
        let control = hints::control_of(self.module.flags(construct));
        self.body.code.inst(Spv::SelectionMerge, &[merge, control]);
        self.body.code.inst(opcode, operands);
    }

    fn switch_operands(&mut self, switch: Switch, cases: impl Iterator<Item = Case<'m>>) -> Words {
        let mut words = self.words(&[], &[switch.selector, switch.default.value()]);
        for case in cases {
            let target = self.id(case.block.value());
            for &label in case.labels {
                words.extend(self.number(label));
                words.push(target);
            }
        }
        words
    }
}
