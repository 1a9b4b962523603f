//! Value range analysis of integers.
//!
//! One walk in program order learns an interval for a lane from three sources:
//!
//! - the condition of an `if`, in each arm, and after the `if` where one arm goes elsewhere;
//! - how far a loop can count (`counters`);
//! - arithmetic on the ranges of its operands (`known`).
//!
//! A fact is kept only while the walk is in the code that its source dominates, and every interval
//! allows for wrap-around.

mod counters;
mod interval;
mod known;
mod lanes;

use super::FloatMode;
use super::loops::LoopInfo;
use crate::utils::bodies;
use crate::utils::flow::is_only_terminator;
use bumpalo::Bump;
use interval::Interval;
pub(crate) use known::KnownRanges;
pub(crate) use lanes::Lane;
use planish_ir::views::If;
use planish_ir::{Block, HashMap, Module, Op, Props, Value};
use std::ops::RangeInclusive;

/// The ranges of a module's scalar integers, where each is defined and where each is used.
#[derive(Clone, Debug)]
pub struct Ranges {
    /// By an instruction, and one of its operands or itself.
    intervals: HashMap<(Value, Value), Interval>,
}

impl Ranges {
    /// Looks at a valid module, which it does not change.
    pub fn of(m: &mut Module) -> Ranges {
        let mut intervals = HashMap::default();
        let visit = |m: &mut Module, inst: Value, known: &KnownRanges| {
            for &value in m.args(inst).iter().chain([&inst]) {
                if is_integer(m, value)
                    && let Some(interval) = known.interval(m, Lane::of_scalar(m, value), 0)
                {
                    intervals.insert((inst, value), interval);
                }
            }
        };
        let floats = FloatMode::of(m, false);
        RangeWalk { floats, loops: &mut LoopInfo::default(), visit }.run(m, &Bump::new());
        Ranges { intervals }
    }

    /// What a scalar integer can be where `user` has it as an operand, as a signed number or not. For
    /// any other `user` it is what the value can be where it is defined.
    pub fn at(
        &self,
        m: &Module,
        value: Value,
        user: Value,
        is_signed: bool,
    ) -> Option<RangeInclusive<i128>> {
        let scalar = m.shape(m.ty(value)).filter(|_| is_integer(m, value))?.scalar;
        let domain = if is_signed {
            Interval::signed(scalar.width)
        } else {
            Interval::unsigned(scalar.width)
        };
        let constant = m.bits(value).map(|bits| Interval::point(bits.into()));
        let found = [user, value].into_iter().find_map(|at| self.intervals.get(&(at, value)));
        let interval = constant.or(found.copied()).map_or(domain, |it| it.wrapped_to(domain));
        Some(interval.low..=interval.high)
    }
}

fn is_integer(m: &Module, value: Value) -> bool {
    m.shape(m.ty(value)).is_some_and(|shape| shape.scalar.is_int() && shape.lanes() == 1)
}

/// Shows `visit` each instruction that is no construct, with what is known there. It may replace that
/// instruction.
pub(crate) struct RangeWalk<'c, V> {
    pub floats: FloatMode,
    pub loops: &'c mut LoopInfo,
    pub visit: V,
}

impl<V: FnMut(&mut Module, Value, &KnownRanges)> RangeWalk<'_, V> {
    pub fn run(&mut self, m: &mut Module, scratch: &Bump) {
        let mut known = KnownRanges::new(m, scratch);
        for body in bodies(m) {
            known.scoped(|known| self.visit_block(m, body, known));
        }
    }

    /// What this adds to `known` holds only to the end of the block, so the caller must forget it.
    fn visit_block(&mut self, m: &mut Module, block: Block, known: &mut KnownRanges) {
        let mut cursor = m.cursor(block);
        while let Some(inst) = cursor.next(m) {
            if m.op(inst).is(Props::CONSTRUCT) {
                self.visit_construct(m, inst, known);
            } else {
                (self.visit)(m, inst, known);
            }
        }
    }

    fn visit_construct(&mut self, m: &mut Module, construct: Value, known: &mut KnownRanges) {
        if let Some(branch) = m.as_if(construct) {
            return self.visit_if(m, construct, branch, known);
        }
        if m.op(construct) == Op::Loop
            && let Some(shape) = self.loops.shape(m, construct)
        {
            counters::learn_ranges(m, &shape, self.floats, known);
        }
        for block in m.blocks(construct) {
            known.scoped(|known| self.visit_block(m, block, known));
        }
    }

    fn visit_if(&mut self, m: &mut Module, construct: Value, branch: If, known: &mut KnownRanges) {
        let condition = Lane::of_scalar(m, branch.condition);
        for holds in [true, false] {
            // An arm that only jumps has nothing to gain.
            if !is_only_terminator(m, branch.arm(holds)) {
                known.scoped(|known| {
                    known.assume(m, condition, holds, 0);
                    self.visit_block(m, branch.arm(holds), known);
                });
            }
        }
        if goes_elsewhere(m, construct, branch.then) {
            known.assume(m, condition, false, 0);
        } else if goes_elsewhere(m, construct, branch.otherwise) {
            known.assume(m, condition, true, 0);
        }
    }
}

/// Whether an arm is straight code that does not come back to what follows its `if`.
fn goes_elsewhere(m: &Module, construct: Value, arm: Block) -> bool {
    m.last(arm).is_some_and(|last| !m.jumps_to(last, m.merge(construct)))
        && !m.insts(arm).any(|inst| m.op(inst).is(Props::CONSTRUCT))
}
