//! Chooses what a preshader computes: the largest uniform values that other code uses.

use super::results::can_be_member;
use crate::analysis::Uniformity;
use crate::analysis::loops::USUAL_TRIPS;
use crate::utils::bodies;
use crate::utils::ops::only_moves;
use planish_ir::{Block, HashSet, Module, Op, Scalar, Table, Target, Value};
use std::cmp::Reverse;

/// The roots that are worth a load, those that save the most first.
pub fn find(m: &Module, uniformity: &Uniformity, target: &Target) -> Vec<Value> {
    let mut finder = Finder {
        m,
        uniformity,
        target,
        has_loops: m.count_instructions(|op| op == Op::Loop) > 0,
        savings: m.table(),
        runs: m.table(),
        worklist: Vec::new(),
    };
    for body in bodies(m) {
        finder.visit_block(body, 1);
    }
    let mut roots = Vec::new();
    let mut seen = HashSet::default();
    while let Some(value) = finder.worklist.pop() {
        if !finder.is_worth_a_load(value) || !seen.insert(value) {
            continue;
        }
        if can_be_member(m, value) && !finder.bounds_a_loop(value) {
            roots.push(value);
        } else {
            finder.push_uniform_operands(value);
        }
    }
    // Roots that save as much stay in the order of their last uses.
    roots.reverse();
    roots.sort_by_key(|&root| Reverse(finder.savings[root].saturating_mul(finder.runs[root])));
    roots
}

struct Finder<'f> {
    m: &'f Module,
    uniformity: &'f Uniformity,
    target: &'f Target,
    has_loops: bool,
    /// The cost of the arithmetic under each uniform value, counted as if it were a tree.
    savings: Table<Value, u32>,
    /// How often each uniform value is computed in one invocation.
    runs: Table<Value, u32>,
    worklist: Vec<Value>,
}

impl Finder<'_> {
    fn is_uniform(&self, value: Value) -> bool {
        !self.m.is_module_level(value) && self.uniformity.contains(self.m, value)
    }

    fn push_uniform_operands(&mut self, inst: Value) {
        for &operand in self.m.args(inst) {
            if self.is_uniform(operand) {
                self.worklist.push(operand);
            }
        }
    }

    fn visit_block(&mut self, block: Block, runs: u32) {
        let m = self.m;
        for inst in m.insts(block) {
            let blocks = m.blocks(inst);
            if self.is_uniform(inst) {
                let saving = self.saving(inst);
                for &value in
                    if blocks.is_empty() { std::slice::from_ref(&inst) } else { m.results(inst) }
                {
                    self.savings[value] = saving;
                    self.runs[value] = runs;
                }
                continue;
            }
            self.push_uniform_operands(inst);
            for inner in blocks {
                self.visit_block(inner, runs.saturating_mul(trips_of(m, inst)));
            }
        }
    }

    /// What an instruction costs, with its operands and its blocks.
    fn saving(&self, inst: Value) -> u32 {
        let m = self.m;
        let op = m.op(inst);
        let own = if only_moves(op) { 0 } else { self.target.cost(op).max(1) };
        let operands = m.args(inst).iter().map(|&operand| self.savings[operand]);
        let blocks = m.blocks(inst);
        let inside = blocks.iter().flat_map(|&block| m.insts(block));
        let inside = inside.map(|inner| self.saving(inner).saturating_mul(trips_of(m, inst)));
        operands.chain(inside).fold(own, u32::saturating_add)
    }

    fn is_worth_a_load(&self, value: Value) -> bool {
        let m = self.m;
        // A boolean is kept as an integer, and testing that costs as much as one op saves.
        let is_boolean = m.shape(m.ty(value)).is_some_and(|shape| shape.scalar == Scalar::BOOL);
        let is_one_op =
            m.op(value) != Op::Param && m.args(value).iter().all(|&it| self.savings[it] == 0);
        self.savings[value] > 0 && !(is_boolean && is_one_op)
    }

    /// Whether a value clamps what may be the limit of a loop. A driver unrolls by that, and could not see
    /// it in a load.
    fn bounds_a_loop(&self, value: Value) -> bool {
        let m = self.m;
        matches!(m.op(value), Op::SMin | Op::UMin | Op::SClamp | Op::UClamp)
            && m.args(value).last().is_some_and(|&most| m.is_constant(most))
            && self.has_loops
    }
}

fn trips_of(m: &Module, construct: Value) -> u32 {
    if m.op(construct) == Op::Loop { USUAL_TRIPS } else { 1 }
}
