//! How often each value has to be computed, and what an operation costs at that rate.

use crate::analysis::loops::USUAL_TRIPS;
use crate::analysis::{Divergence, Group, Uniformity, is_speculatable, memory};
use crate::manager::Context;
use crate::utils::bodies;
use planish_ir::{Block, Builder, Module, Op, Table, Type, Value};
use std::rc::Rc;

/// Deeper loops count as this deep.
const MOST_DEPTH: u8 = 6;

/// How many times cheaper an integer operation is on a scalar unit, which has few others to do.
const SCALAR_UNIT_GAIN: u64 = 4;

/// The earlier in this order, the more rarely it is computed. The default is that of a constant.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level {
    /// Whether the shader computes it, and not the compiler or a preshader.
    pub is_at_run_time: bool,
    /// How many loops it cannot be moved out of.
    pub depth: u8,
    /// Whether it may differ within a subgroup.
    pub varies: bool,
}

impl Level {
    /// That of an operation on values of the two levels.
    pub fn join(self, other: Level) -> Level {
        Level {
            is_at_run_time: self.is_at_run_time || other.is_at_run_time,
            depth: self.depth.max(other.depth),
            varies: self.varies || other.varies,
        }
    }

    /// What `op` costs on this many lanes. Floats have no scalar unit on most GPUs, and to multiply
    /// integers or take a reciprocal runs at a quarter of the rate.
    pub fn cost(self, op: Op, lanes: usize) -> u64 {
        let each = match op {
            _ if !self.is_at_run_time => 0,
            Op::IAdd | Op::ISub | Op::IMul if !self.varies => 1,
            Op::IMul | Op::FDiv => 4 * SCALAR_UNIT_GAIN,
            _ => SCALAR_UNIT_GAIN,
        };
        each * lanes as u64 * u64::from(USUAL_TRIPS).pow(self.depth.min(MOST_DEPTH).into())
    }
}

pub struct Levels(Table<Value, Level>);

impl Levels {
    pub fn of(m: &Module, cx: &mut Context) -> Levels {
        let awaits_preshader = cx.settings().preshader.is_some() && m.preshader.is_none();
        let mut walk = Walk {
            m,
            divergence: Divergence::of(m, Group::Subgroup),
            uniformity: awaits_preshader.then(|| cx.uniformity(m)),
            levels: m.table(),
        };
        for body in bodies(m) {
            walk.visit_block(body, 0);
        }
        Levels(walk.levels)
    }

    pub fn get(&self, value: Value) -> Level {
        self.0[value]
    }

    /// Builds a pure instruction, and notes its level.
    pub fn build(&mut self, b: &mut Builder, op: Op, ty: Type, operands: &[Value]) -> Value {
        let inst = b.inst(op, ty, operands);
        self.0[inst] = operands.iter().fold(Level::default(), |all, &it| all.join(self.0[it]));
        inst
    }
}

struct Walk<'m> {
    m: &'m Module,
    divergence: Divergence,
    uniformity: Option<Rc<Uniformity>>,
    levels: Table<Value, Level>,
}

impl Walk<'_> {
    fn visit_block(&mut self, block: Block, depth: u8) {
        let m = self.m;
        for &param in m.params(block) {
            self.note(param, depth);
        }
        for inst in m.insts(block) {
            let can_move = memory::is_pure_or_constant_load(m, inst) && is_speculatable(m, inst);
            let deepest_operand = m.args(inst).iter().map(|&it| self.levels[it].depth).max();
            self.note(inst, if can_move { deepest_operand.unwrap_or(0) } else { depth });
            let blocks = m.blocks(inst);
            for &inner in &blocks {
                self.visit_block(inner, depth.saturating_add((m.op(inst) == Op::Loop).into()));
            }
            if !blocks.is_empty() {
                for &result in m.results(inst) {
                    self.note(result, depth);
                }
            }
        }
    }

    fn note(&mut self, value: Value, depth: u8) {
        if !self.uniformity.as_ref().is_some_and(|it| it.contains(self.m, value)) {
            let varies = self.divergence.varies(value);
            self.levels[value] = Level { is_at_run_time: true, depth, varies };
        }
    }
}
