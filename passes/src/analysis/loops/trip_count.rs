//! Exact trip counts, by brute force, as in LLVM's `computeExitCountExhaustively`.
//!
//! The backward slice of an exit test is copied into a list of scalar slots. If it reaches only
//! constants and induction variables that start at constants, the evaluator runs it trip by trip. So
//! a count is right for every kind of step, comparison and wrap-around, floats included.

use super::{ExitTest, LoopShape};
use crate::analysis::FloatMode;
use planish_ir::eval::{self, Certainty, Operand};
use planish_ir::{Flags, Module, Op, Props, Shape, Value};
use smallvec::SmallVec;
use std::ops::Range;

/// How many values may feed a loop's test.
const LONGEST_SLICE: usize = 64;

pub struct TripCount {
    /// How many times the test lets the loop go on. Other exits can end it sooner.
    pub trips: u32,
    pub test: ExitTest,
}

impl LoopShape {
    /// The smallest count up to `most` that an exit test gives.
    pub fn trip_count(&self, m: &Module, most: u32, floats: FloatMode) -> Option<TripCount> {
        let counts = self.exit_tests(m).filter_map(|test| {
            Some(TripCount { trips: self.empty_slice(m, floats).count_trips(test, most)?, test })
        });
        counts.min_by_key(|count| count.trips)
    }

    /// Whether an exit test depends only on constants and induction variables. If none does, the loop
    /// has no [trip count](LoopShape::trip_count).
    pub fn is_countable(&self, m: &Module, floats: FloatMode) -> bool {
        self.exit_tests(m).any(|test| self.empty_slice(m, floats).add(test.condition, 0).is_some())
    }

    fn empty_slice<'s>(&'s self, m: &'s Module, floats: FloatMode) -> Slice<'s> {
        Slice { m, shape: self, floats, slots: SmallVec::new(), variables: SmallVec::new() }
    }
}

/// An index into [`Slice::slots`].
type SlotId = usize;

/// One scalar of the slice, with its value on the current trip.
struct Slot {
    value: Value,
    shape: Shape,
    bits: u64,
    /// The op and its operands. Constants and induction variables have none.
    formula: Option<(Op, SmallVec<[SlotId; 3]>)>,
}

/// The part of a loop that feeds one test. Each slot comes after its operands.
struct Slice<'s> {
    m: &'s Module,
    shape: &'s LoopShape,
    floats: FloatMode,
    slots: SmallVec<[Slot; 8]>,
    /// The slot of each induction variable, and the value that it gets for the next trip.
    variables: SmallVec<[(SlotId, Value); 2]>,
}

impl Slice<'_> {
    fn count_trips(&mut self, test: ExitTest, most: u32) -> Option<u32> {
        let condition = self.add(test.condition, 0)?;
        let test_slots = 0..self.slots.len();
        // The update of one variable may bring in another.
        let mut updates = Vec::new();
        while let Some(&(variable, next)) = self.variables.get(updates.len()) {
            updates.push((variable, self.add(next, 0)?));
        }
        let update_slots = test_slots.end..self.slots.len();

        for trips in 0..=most {
            self.evaluate(test_slots.clone())?;
            if (self.slots[condition].bits != 0) == test.ends_when {
                return Some(trips);
            }
            self.evaluate(update_slots.clone())?;
            // Phis take their values all at once.
            let values: SmallVec<[u64; 4]> =
                updates.iter().map(|&(_, next)| self.slots[next].bits).collect();
            for (&(variable, _), bits) in updates.iter().zip(values) {
                self.slots[variable].bits = bits;
            }
        }
        None
    }

    /// Adds a value and what it depends on, unless that is more than constants and induction variables.
    fn add(&mut self, value: Value, depth: usize) -> Option<SlotId> {
        let m = self.m;
        let value = m.resolve(value);
        if let Some(slot) = self.slots.iter().position(|slot| slot.value == value) {
            return Some(slot);
        }
        let shape = m.shape(m.ty(value))?;
        let is_untouchable = shape.scalar.is_float() && self.floats == FloatMode::Untouched;
        if shape.lanes() != 1 || is_untouchable || depth + self.slots.len() >= LONGEST_SLICE {
            return None;
        }
        let slot = match m.op(value) {
            Op::Constant => Slot { value, shape, bits: m.bits(value)?, formula: None },
            Op::Param if m.param_block(value) == self.shape.continuing => {
                let passed = m.passed_for(self.shape.only_continue?, value)?;
                return self.add(passed, depth + 1);
            }
            Op::Param => {
                let variable = self.shape.induction_variable(m, value)?;
                self.variables.push((self.slots.len(), variable.next));
                Slot { value, shape, bits: m.bits(m.resolve(variable.initial))?, formula: None }
            }
            op if op.is(Props::PURE)
                && !op.is(Props::APPROXIMATE)
                && !m.flags(value).contains(Flags::DECORATED) =>
            {
                let mut operands = SmallVec::new();
                for &operand in m.args(value) {
                    operands.push(self.add(operand, depth + 1)?);
                }
                Slot { value, shape, bits: 0, formula: Some((op, operands)) }
            }
            _ => return None,
        };
        let id = self.slots.len();
        self.slots.push(slot);
        Some(id)
    }

    /// Works these slots out in order. It fails where devices could differ over a result.
    fn evaluate(&mut self, ids: Range<SlotId>) -> Option<()> {
        for id in ids {
            let Slot { shape, formula: Some((op, operands)), .. } = &self.slots[id] else {
                continue;
            };
            let operand = |&id: &SlotId| Operand {
                shape: self.slots[id].shape,
                lanes: std::slice::from_ref(&self.slots[id].bits),
            };
            let mut result = eval::Lanes::default();
            let outcome = eval::evaluate(
                *op,
                *shape,
                &operands.iter().map(operand).collect::<SmallVec<[_; 3]>>(),
                &mut result,
            );
            if outcome != Ok(Certainty::Defined) {
                return None;
            }
            self.slots[id].bits = result[0];
        }
        Some(())
    }
}
