//! What is known of integers at one place in a function.
//!
//! Only what tests and loops have shown is stored. The range of any other value is worked out when it
//! is asked for, by interval arithmetic on its operands. Each `depth` here is how many instructions
//! the question has already looked through.

use super::interval::Interval;
use super::lanes::{Inequality, Lane, MOST_DEPTH};
use Op::*;
use bumpalo::Bump;
use bumpalo::collections::Vec as BumpVec;
use planish_ir::{HashMap, Module, Op, Props, ScratchTable, Value};

/// A scoped table of the intervals that tests and loops have given.
pub struct KnownRanges<'b> {
    intervals: HashMap<Lane, Interval>,
    /// Whether any lane of a value has ever been in `intervals`. Most have not, and need no lookup.
    was_learnt: ScratchTable<'b, Value, bool>,
    /// Each lane that has been given an interval, and the one that it had before.
    undo_log: BumpVec<'b, (Lane, Option<Interval>)>,
}

impl<'b> KnownRanges<'b> {
    pub fn new(m: &Module, scratch: &'b Bump) -> Self {
        KnownRanges {
            intervals: HashMap::default(),
            was_learnt: m.table_in(scratch),
            undo_log: BumpVec::with_capacity_in(32, scratch),
        }
    }

    /// Runs `inside`, and then forgets what it has learnt.
    pub fn scoped(&mut self, inside: impl FnOnce(&mut Self)) {
        let log_start = self.undo_log.len();
        inside(self);
        for &(lane, before) in self.undo_log[log_start..].iter().rev() {
            match before {
                Some(before) => self.intervals.insert(lane, before),
                None => self.intervals.remove(&lane),
            };
        }
        self.undo_log.truncate(log_start);
    }

    /// Keeps `interval` for a lane, unless one that is as short is known.
    pub fn learn(&mut self, m: &Module, lane: Lane, interval: Interval) {
        // Of the constants only an undefined one has a range to narrow, and it may differ at each use.
        if m.is_constant(lane.value) || interval.low > interval.high {
            return;
        }
        if self.interval(m, lane, 0).is_none_or(|old| interval.span() < old.span()) {
            let before = self.intervals.insert(lane, interval);
            self.was_learnt[lane.value] = true;
            self.undo_log.push((lane, before));
        }
    }

    /// Learns what follows from a condition having this `outcome`.
    pub fn assume(&mut self, m: &Module, condition: Lane, outcome: bool, depth: u8) {
        if let (And, true) | (Or, false) = (m.op(condition.value), outcome)
            && depth < MOST_DEPTH
        {
            for &operand in m.args(condition.value) {
                self.assume(m, condition.same_in(m, operand), outcome, depth + 1);
            }
        } else if let Some(inequality) = Inequality::of(m, condition, outcome) {
            let lesser = self.interval_in(m, inequality.lesser, inequality.domain, 0);
            let greater = self.interval_in(m, inequality.greater, inequality.domain, 0);
            let high = lesser.high.min(greater.high - inequality.gap);
            let low = greater.low.max(lesser.low + inequality.gap);
            self.learn(m, inequality.lesser, Interval { high, ..lesser });
            self.learn(m, inequality.greater, Interval { low, ..greater });
        }
    }

    /// What an integer can be. `None` means that it can be anything.
    #[inline]
    pub fn interval(&self, m: &Module, lane: Lane, depth: u8) -> Option<Interval> {
        if let Some(bits) = m.bits(lane.value) {
            return Some(Interval::point(m.shape(m.ty(lane.value))?.scalar.signed(bits).into()));
        }
        if self.was_learnt[lane.value]
            && let Some(&interval) = self.intervals.get(&lane)
        {
            return Some(interval);
        }
        if !m.op(lane.value).is(Props::LANEWISE) && m.op(lane.value) != Bitcast {
            return None;
        }
        self.derive_from_operands(m, lane, depth)
    }

    /// What an integer can be, as numbers of `domain`.
    pub fn interval_in(&self, m: &Module, lane: Lane, domain: Interval, depth: u8) -> Interval {
        self.interval(m, lane, depth).map_or(domain, |interval| interval.wrapped_to(domain))
    }

    #[inline(never)]
    fn derive_from_operands(&self, m: &Module, lane: Lane, depth: u8) -> Option<Interval> {
        if depth == MOST_DEPTH {
            return None;
        }
        // An operand of an op that wraps around, and one of an op that cares for its sign.
        let modular = |operand| self.interval(m, lane.same_in(m, operand), depth + 1);
        let exact = |operand| {
            Some(self.interval_in(m, lane.same_in(m, operand), lane.operand_domain(m)?, depth + 1))
        };
        let largest_remainder = |divisor| {
            let divisor: Interval = exact(divisor)?;
            (divisor.low > 0).then_some(divisor.high - 1)
        };
        match (m.op(lane.value), m.args(lane.value)) {
            (IAdd, &[a, b]) => modular(a)?.plus(modular(b)?),
            (ISub, &[a, b]) => modular(a)?.minus(modular(b)?),
            (INeg, &[a]) => modular(a)?.negated(),
            (IMul, &[a, b]) => modular(a)?.times(modular(b)?),
            (Select, &[_, if_true, if_false]) => Some(modular(if_true)?.hull(modular(if_false)?)),
            (Bitcast, &[a]) if lane.same_in(m, a).width(m) == lane.width(m) => modular(a),
            (UConvert | SConvert, &[a]) => exact(a),
            (UMin | SMin, &[a, b]) => Some(exact(a)?.minimum(exact(b)?)),
            (UMax | SMax, &[a, b]) => Some(exact(a)?.maximum(exact(b)?)),
            (BitAnd, &[a, b]) => {
                Some(Interval { low: 0, high: exact(a)?.high.min(exact(b)?.high) })
            }
            (UMod, &[_, divisor]) => Some(Interval { low: 0, high: largest_remainder(divisor)? }),
            (SRem, &[dividend, divisor]) => {
                let high = largest_remainder(divisor)?;
                let may_be_negative = exact(dividend)?.low < 0;
                Some(Interval { low: if may_be_negative { -high } else { 0 }, high })
            }
            _ => None,
        }
    }

    /// The outcome of a test, if it has only one.
    pub fn outcome(&self, m: &Module, test: Lane, depth: u8) -> Option<bool> {
        match (m.op(test.value), m.args(test.value)) {
            // One false lane decides an `all`, and one true lane an `any`.
            (op @ (All | Any), &[vector]) if depth < MOST_DEPTH => {
                let deciding = op == Any;
                let decides = |lane| self.outcome(m, lane, depth + 1) == Some(deciding);
                Lane::all(m, vector).any(decides).then_some(deciding)
            }
            (op @ (IEq | INe), &[a, b]) => {
                let a = self.interval(m, test.same_in(m, a), depth + 1)?;
                let b = self.interval(m, test.same_in(m, b), depth + 1)?;
                let unsigned_difference = a.minus(b)?.wrapped_to(test.operand_domain(m)?);
                if unsigned_difference.high == 0 {
                    Some(op == IEq)
                } else if unsigned_difference.low > 0 {
                    Some(op == INe)
                } else {
                    None
                }
            }
            _ => {
                let Inequality { lesser, gap, greater, domain } = Inequality::of(m, test, true)?;
                let lesser = self.interval_in(m, lesser, domain, depth + 1);
                let greater = self.interval_in(m, greater, domain, depth + 1);
                if lesser.high + gap <= greater.low {
                    Some(true)
                } else if lesser.low + gap > greater.high {
                    Some(false)
                } else {
                    None
                }
            }
        }
    }
}
