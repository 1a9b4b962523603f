//! What the rules beyond `fold` need to know of a value: who uses it, and where it stands.
//!
//! It is kept up to date as rules replace instructions.

use super::Family;
use crate::Settings;
use crate::analysis::{Uniforms, bodies};
use planish_ir::{Block, HashSet, Module, Op, Props, Table, Value};

#[derive(Clone, Copy, Default)]
pub(super) struct Facts {
    pub uses: u32,
    pub last_user: Option<Value>,
    /// Its place in program order, from 1. A module-level value has 0.
    pub rank: u32,
    pub block: Option<Block>,
    /// The innermost loop around it. A rule moves no work into a loop.
    pub around: Option<Value>,
}

pub(super) struct Survey<'s> {
    pub facts: Table<Value, Facts>,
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
        let mut survey =
            Survey { facts: m.table(), uniforms, complements: HashSet::default(), clock: 0 };
        bodies(m).into_iter().for_each(|body| survey.block(m, body, None, family));
        survey
    }

    fn place(&mut self, values: &[Value], block: Block, around: Option<Value>) {
        for &value in values {
            self.clock += 1;
            self.facts[value] =
                Facts { rank: self.clock, block: Some(block), around, ..self.facts[value] };
        }
    }

    fn count_operands(&mut self, m: &Module, inst: Value) {
        for &arg in m.args(inst) {
            let facts = &mut self.facts[arg];
            (facts.uses, facts.last_user) = (facts.uses + 1, Some(inst));
        }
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

    /// Takes in the instructions that a rule has made for `old`, and lets go of those that only
    /// `old` needed.
    pub fn note_replacement(&mut self, m: &mut Module, old: Value, new: Value) {
        let (model, mut made) = (self.facts[old], Vec::new());
        // They stand just before it, and are the only ones there with no rank.
        let earlier = std::iter::successors(m.before(old), |&inst| m.before(inst));
        made.extend(earlier.take_while(|&inst| self.facts[inst].rank == 0));
        for &inst in made.iter().rev() {
            self.facts[inst] = Facts { uses: 0, last_user: None, ..model };
            self.count_operands(m, inst);
            self.uniforms.iter_mut().for_each(|uniforms| uniforms.add(m, inst, old));
        }
        let facts = &mut self.facts[new];
        (facts.uses, facts.last_user) = (facts.uses + model.uses, model.last_user);
        made.retain(|&inst| self.facts[inst].uses == 0);
        made.push(old);
        while let Some(dead) = made.pop() {
            for arg in m.copy_args(dead) {
                self.facts[arg].uses = self.facts[arg].uses.saturating_sub(1);
                made.extend(
                    (self.facts[arg].uses == 0 && m.op(arg).is(Props::PURE) && arg != new)
                        .then_some(arg),
                );
            }
            if dead != old {
                m.remove(dead);
            }
        }
    }
}
