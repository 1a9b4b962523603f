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
    pub last_user: Option<Value>,
    /// Its place in program order, from 1. A module-level value has 0.
    pub rank: u32,
    pub block: Option<Block>,
}

pub struct UseTracker<'s> {
    target: &'s Target,
    uses: Rc<UseInfo>,
    /// `fuse`, which every pipeline runs, does without.
    positions: Option<ScratchTable<'s, Value, Position>>,
    /// Only where a preshader is still to be made.
    uniformity: Option<Rc<Uniformity>>,
    /// Each `c - x` of a constant and a value, with its block. Only `share` needs them.
    pub complements: HashSet<(Option<Block>, [Value; 2])>,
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
            complements: HashSet::default(),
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
                (Op::FSub, &[c, x]) if family == Family::Share && m.is_constant(c) => {
                    self.complements.insert((Some(block), [c, x]));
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
        self.positions.as_ref().map_or(Position::default(), |positions| positions[value])
    }

    /// Whether a preshader can work `value` out.
    pub fn is_uniform(&self, m: &Module, value: Value) -> bool {
        self.uniformity.as_ref().is_some_and(|uniformity| uniformity.contains(m, value))
    }

    /// Whether `user` may take the place of `inner` too: nothing else needs that, and no work
    /// would move into a loop or out of a preshader's reach.
    pub fn can_absorb(&self, m: &Module, user: Value, inner: Value) -> bool {
        self.uses[inner].count == 1
            && self.uses[inner].innermost_loop == self.uses[user].innermost_loop
            && m.flags(inner) == m.flags(user)
            && (self.is_uniform(m, user) || !self.is_uniform(m, inner))
    }

    /// Takes in the instructions that a rule has made for `old` since there were `count` values, and
    /// removes those that only `old` needed.
    pub fn note_replacement(&mut self, m: &mut Module, old: Value, new: Value, count: usize) {
        let (old_uses, old_position) = (self.uses[old], self.position(old));
        let earlier = std::iter::successors(m.before(old), |&inst| m.before(inst));
        let mut made: Values = earlier.take_while(|inst| inst.index() >= count).collect();
        for &inst in made.iter().rev() {
            let uses = Rc::make_mut(&mut self.uses);
            uses[inst] = Uses { count: 0, ..old_uses };
            uses.add_user(m, inst);
            if let Some(positions) = &mut self.positions {
                positions[inst] = Position { last_user: None, ..old_position };
            }
            self.note_last_user(m, inst);
            if let Some(uniformity) = &mut self.uniformity {
                Rc::make_mut(uniformity).add(m, self.target, inst, old);
            }
        }
        if let Some(positions) = &mut self.positions {
            positions[new].last_user = old_position.last_user;
        }
        let uses = Rc::make_mut(&mut self.uses);
        uses[new].count += old_uses.count;

        made.retain(|inst| uses[*inst].count == 0);
        let mut dead = made;
        dead.push(old);
        while let Some(inst) = dead.pop() {
            for &operand in m.args(inst) {
                uses[operand].count = uses[operand].count.saturating_sub(1);
                if uses[operand].count == 0 && m.op(operand).is(Props::PURE) && operand != new {
                    dead.push(operand);
                }
            }
            if inst != old {
                m.remove(inst);
            }
        }
    }
}
