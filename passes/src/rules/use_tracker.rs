//! What the rules beyond `fold` need to know of a value: who uses it, and where it stands.
//!
//! It is kept up to date as rules replace instructions.

use super::Family;
use crate::Settings;
use crate::analysis::{Uniforms, bodies};
use planish_ir::{Block, HashSet, Id, Module, Op, Props, Table, Value, Values};

#[derive(Clone, Copy, Default)]
struct Facts {
    uses: u32,
    /// The innermost loop around it. A rule moves no work into a loop.
    around: Option<Value>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Order {
    pub last_user: Option<Value>,
    /// Its place in program order, from 1. A module-level value has 0.
    pub rank: u32,
    pub block: Option<Block>,
}

pub(super) struct Survey<'s> {
    facts: Table<Value, Facts>,
    /// `fuse`, which every pipeline runs, does without.
    orders: Option<Table<Value, Order>>,
    /// Only where a preshader is still to be made.
    uniforms: Option<Uniforms<'s>>,
    /// Each `c - x` of a constant and a value, with its block.
    pub complements: HashSet<(Option<Block>, [Value; 2])>,
    clock: u32,
}

impl<'s> Survey<'s> {
    pub fn of(m: &Module, settings: &'s Settings, family: Family) -> Self {
        let uniforms = settings
            .preshader
            .filter(|_| m.preshader.is_none())
            .map(|_| Uniforms::of(m, &settings.target));
        let orders = (family != Family::Fuse).then(|| m.table());
        let mut survey = Survey {
            facts: m.table(),
            orders,
            uniforms,
            complements: HashSet::default(),
            clock: 0,
        };
        bodies(m).into_iter().for_each(|body| survey.block(m, body, None, family));
        survey
    }

    #[inline(always)]
    fn place(&mut self, values: &[Value], block: Block, around: Option<Value>) {
        for &value in values {
            self.facts[value].around = around;
            if let Some(orders) = &mut self.orders {
                self.clock += 1;
                (orders[value].rank, orders[value].block) = (self.clock, Some(block));
            }
        }
    }

    #[inline(always)]
    fn count_operands(&mut self, m: &Module, inst: Value) {
        m.args(inst).iter().for_each(|&arg| self.facts[arg].uses += 1);
        if let Some(orders) = &mut self.orders {
            m.args(inst).iter().for_each(|&arg| orders[arg].last_user = Some(inst));
        }
    }

    pub fn order(&self, value: Value) -> Order {
        self.orders.as_ref().map_or(Order::default(), |orders| orders[value])
    }

    fn block(&mut self, m: &Module, block: Block, around: Option<Value>, family: Family) {
        self.place(m.params(block), block, around);
        for inst in m.insts(block) {
            self.place(&[inst], block, around);
            self.count_operands(m, inst);
            match (m.op(inst), m.args(inst)) {
                (Op::FSub, &[c, x]) if family == Family::Share && m.is_constant(c) => {
                    self.complements.insert((Some(block), [c, x]));
                }
                (op, _) if op.is(Props::CONSTRUCT) => {
                    let inside = if op == Op::Loop { Some(inst) } else { around };
                    m.blocks(inst)
                        .into_iter()
                        .for_each(|inner| self.block(m, inner, inside, family));
                    self.place(m.results(inst), block, around);
                }
                _ => {}
            }
        }
    }

    /// Whether a preshader can work `value` out.
    pub fn is_uniform(&self, m: &Module, value: Value) -> bool {
        self.uniforms.as_ref().is_some_and(|uniforms| uniforms.contains(m, value))
    }

    /// Whether `user` may take the place of `inner` too: nothing else needs that, and no work
    /// would move into a loop or out of a preshader's reach.
    pub fn can_absorb(&self, m: &Module, user: Value, inner: Value) -> bool {
        let (own, other) = (self.facts[user], self.facts[inner]);
        other.uses == 1
            && other.around == own.around
            && m.flags(inner) == m.flags(user)
            && (self.is_uniform(m, user) || !self.is_uniform(m, inner))
    }

    /// Takes in the instructions that a rule has made for `old` since there were `count` values, and
    /// lets go of those that only `old` needed.
    pub fn note_replacement(&mut self, m: &mut Module, old: Value, new: Value, count: usize) {
        let (model, order, mut made) = (self.facts[old], self.order(old), Values::new());
        let earlier = std::iter::successors(m.before(old), |&inst| m.before(inst));
        earlier.take_while(|inst| inst.index() >= count).for_each(|inst| made.push(inst));
        for &inst in made.iter().rev() {
            self.facts[inst] = Facts { uses: 0, ..model };
            self.orders.iter_mut().for_each(|all| all[inst] = Order { last_user: None, ..order });
            self.count_operands(m, inst);
            self.uniforms.iter_mut().for_each(|uniforms| uniforms.add(m, inst, old));
        }
        self.facts[new].uses += model.uses;
        self.orders.iter_mut().for_each(|all| all[new].last_user = order.last_user);
        made.retain(|inst| self.facts[*inst].uses == 0);
        made.push(old);
        while let Some(dead) = made.pop() {
            for arg in m.copy_args(dead) {
                self.facts[arg].uses = self.facts[arg].uses.saturating_sub(1);
                if self.facts[arg].uses == 0 && m.op(arg).is(Props::PURE) && arg != new {
                    made.push(arg);
                }
            }
            if dead != old {
                m.remove(dead);
            }
        }
    }
}
