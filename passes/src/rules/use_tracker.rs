//! What the rules beyond `fold` need to know of a value: who uses it, and where it stands.
//!
//! It starts from the cached analyses, and is kept up to date as rules replace instructions.

use super::Family;
use crate::analysis::{Uniformity, UseInfo, Uses, bodies};
use crate::manager::Context;
use planish_ir::{Block, HashSet, Id, Module, Op, Props, ScratchTable, Target, Value, Values};
use std::rc::Rc;

/// Where a value stands in its function.
#[derive(Clone, Copy, Default)]
pub struct Position {
    /// Its last user in program order, which for a value with one use is the only one.
    pub last_user: Option<Value>,
    /// Its number in program order, from 1. A module-level value has 0.
    pub rank: u32,
    block: Option<Block>,
}

/// A `constant - x` that a block computes.
#[derive(PartialEq, Eq, Hash)]
struct Difference {
    block: Block,
    constant: Value,
    x: Value,
}

pub struct UseTracker<'s> {
    target: &'s Target,
    uses: Rc<UseInfo>,
    /// `fuse`, which every pipeline runs, needs no positions and saves the walk that finds them.
    positions: Option<ScratchTable<'s, Value, Position>>,
    /// It is there only where a preshader is still to be made.
    uniformity: Option<Rc<Uniformity>>,
    /// They are collected only for `share`.
    differences: HashSet<Difference>,
    last_rank: u32,
}

impl<'s> UseTracker<'s> {
    pub fn of(m: &Module, cx: &mut Context<'s>, family: Family) -> Self {
        let awaits_preshader = cx.settings().preshader.is_some() && m.preshader.is_none();
        let mut tracker = UseTracker {
            target: &cx.settings().target,
            uses: cx.uses(m),
            positions: None,
            uniformity: awaits_preshader.then(|| cx.uniformity(m)),
            differences: HashSet::default(),
            last_rank: 0,
        };
        if family != Family::Fuse {
            tracker.positions = Some(m.table_in(cx.scratch()));
            for body in bodies(m) {
                tracker.rank_block(m, body, family);
            }
        }
        tracker
    }

    fn rank_block(&mut self, m: &Module, block: Block, family: Family) {
        self.rank(m.params(block), block);
        for inst in m.insts(block) {
            self.rank(&[inst], block);
            self.note_last_user(m, inst);
            match (m.op(inst), m.args(inst)) {
                (Op::FSub, &[constant, x])
                    if family == Family::Share && m.is_constant(constant) =>
                {
                    self.differences.insert(Difference { block, constant, x });
                }
                (op, _) if op.is(Props::CONSTRUCT) => {
                    for inner in m.blocks(inst) {
                        self.rank_block(m, inner, family);
                    }
                    self.rank(m.results(inst), block);
                }
                _ => {}
            }
        }
    }

    fn rank(&mut self, values: &[Value], block: Block) {
        let Some(positions) = &mut self.positions else { return };
        for &value in values {
            self.last_rank += 1;
            positions[value].rank = self.last_rank;
            positions[value].block = Some(block);
        }
    }

    fn note_last_user(&mut self, m: &Module, user: Value) {
        let Some(positions) = &mut self.positions else { return };
        for &operand in m.args(user) {
            positions[operand].last_user = Some(user);
        }
    }

    pub fn position(&self, value: Value) -> Position {
        match &self.positions {
            Some(positions) => positions[value],
            None => Position::default(),
        }
    }

    /// Whether the block of `inst` computed `constant - x` when the pass started.
    pub fn has_difference_near(&self, inst: Value, constant: Value, x: Value) -> bool {
        let Some(block) = self.position(inst).block else { return false };
        self.differences.contains(&Difference { block, constant, x })
    }

    /// Whether a preshader can work `value` out.
    pub fn is_uniform(&self, m: &Module, value: Value) -> bool {
        self.uniformity.as_ref().is_some_and(|uniformity| uniformity.contains(m, value))
    }

    /// Whether a preshader can work `operand` out, but not `user`.
    pub fn is_hoisted_from(&self, m: &Module, user: Value, operand: Value) -> bool {
        !self.is_uniform(m, user) && self.is_uniform(m, operand)
    }

    /// Whether one instruction may replace both `user` and its operand `inner`: nothing else uses
    /// `inner`, the two have the same marks, and no work would move into a loop or out of a
    /// preshader's reach.
    pub fn can_merge(&self, m: &Module, user: Value, inner: Value) -> bool {
        self.uses[inner].count == 1
            && self.uses[inner].innermost_loop == self.uses[user].innermost_loop
            && m.flags(inner) == m.flags(user)
            && !self.is_hoisted_from(m, user, inner)
    }

    /// Records that `new` is about to replace `old`, and removes the instructions that die of it.
    /// What the rule has built stands just before `old`, with ids from `first_new_id`.
    pub fn note_replacement(
        &mut self,
        m: &mut Module,
        old: Value,
        new: Value,
        first_new_id: usize,
    ) {
        let old_count = self.uses[old].count;
        let old_last_user = self.position(old).last_user;
        let earlier = std::iter::successors(m.before(old), |&inst| m.before(inst));
        let built: Values = earlier.take_while(|inst| inst.index() >= first_new_id).collect();
        for &inst in built.iter().rev() {
            self.note_built(m, inst, old);
        }
        if let Some(positions) = &mut self.positions {
            positions[new].last_user = old_last_user;
        }
        let uses = Rc::make_mut(&mut self.uses);
        uses[new].count += old_count;

        let mut dead = built;
        dead.retain(|inst| uses[*inst].count == 0);
        dead.push(old);
        while let Some(inst) = dead.pop() {
            for &operand in m.args(inst) {
                uses[operand].count = uses[operand].count.saturating_sub(1);
                if uses[operand].count == 0 && m.op(operand).is(Props::PURE) && operand != new {
                    dead.push(operand);
                }
            }
            // The caller replaces `old` itself.
            if inst != old {
                m.remove(inst);
            }
        }
    }

    /// Starts to track a new instruction, which has the position of `neighbour` and no user yet.
    fn note_built(&mut self, m: &Module, inst: Value, neighbour: Value) {
        let uses = Rc::make_mut(&mut self.uses);
        uses[inst] = Uses { count: 0, ..uses[neighbour] };
        uses.add_user(m, inst);
        if let Some(positions) = &mut self.positions {
            positions[inst] = Position { last_user: None, ..positions[neighbour] };
        }
        self.note_last_user(m, inst);
        if let Some(uniformity) = &mut self.uniformity {
            Rc::make_mut(uniformity).add(m, self.target, inst, neighbour);
        }
    }
}
