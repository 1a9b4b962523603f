//! What the host can work out about a module.
//!
//! Users, places and dominance are kept true through edits, at little cost. The rest need a valid
//! module, and those that say so look at all of it again after any edit: ask first, and then edit.

use crate::boundary::{call, record};
use crate::instructions::some;
use crate::{Module, Value};
use planish_abi as abi;
use std::ops::RangeInclusive;

/// The invocations that a question about divergence compares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Within {
    /// Those of one subgroup.
    Subgroup = abi::WITHIN_SUBGROUP as isize,
    /// Those of one workgroup.
    Workgroup = abi::WITHIN_WORKGROUP as isize,
}

impl Module {
    /// The instructions that use a value, once for each use.
    pub fn users(&self, value: Value) -> &[Value] {
        self.slice(call!(self, users(value.0)))
    }

    /// The block of an instruction.
    pub fn block_of(&self, inst: Value) -> Value {
        Value(call!(self, block_of(inst.0)))
    }

    /// The innermost loop around an instruction.
    pub fn loop_of(&self, inst: Value) -> Option<Value> {
        some(call!(self, loop_of(inst.0)))
    }

    /// The function of an instruction. One in a block that no construct owns yet has none.
    pub fn function_of(&self, inst: Value) -> Option<Value> {
        some(call!(self, function_of(inst.0)))
    }

    /// Whether `value` is `inst`, or comes before it in its block or in one around it, or belongs to
    /// no function.
    pub fn dominates(&self, value: Value, inst: Value) -> bool {
        call!(self, dominates(value.0, inst.0)) != 0
    }

    /// How often a loop goes round before one of its tests ends it, if that is a constant up to
    /// 65,536. Another exit may end it sooner. It sees through no variable, so ask after `promote`.
    pub fn trip_count(&self, construct: Value) -> Option<u32> {
        Some(call!(self, trip_count(construct.0))).filter(|&trips| trips != abi::UNKNOWN_TRIPS)
    }

    fn range(&self, value: Value, user: Option<Value>, is_signed: bool) -> abi::Range {
        let mut range = record!(Range { high: u64::MAX });
        call!(self, range(value.0, user.map_or(0, |user| user.0), is_signed.into(), &mut range));
        range
    }

    /// What a scalar integer can be, as an unsigned number: where `user` has it as an operand, or else
    /// where it is defined. This looks at the whole module after any edit.
    pub fn unsigned_range(&self, value: Value, user: Option<Value>) -> RangeInclusive<u64> {
        let range = self.range(value, user, false);
        range.low..=range.high
    }

    /// The same, as a signed number.
    pub fn signed_range(&self, value: Value, user: Option<Value>) -> RangeInclusive<i64> {
        let range = self.range(value, user, true);
        range.low as i64..=range.high as i64
    }

    /// Whether a value may differ within a group. What cannot be shown to be the same does: parameters,
    /// the results of calls, and what is read from memory that can change. This looks at the whole
    /// module after any edit.
    pub fn varies(&self, value: Value, within: Within) -> bool {
        call!(self, varies(value.0, within as u32)) != 0
    }

    /// Whether only a part of a group may run an instruction, on the same terms.
    pub fn is_divergent(&self, inst: Value, within: Within) -> bool {
        call!(self, is_divergent(inst.0, within as u32)) != 0
    }

    /// Whether a value is the same for a whole draw, and a preshader could work it out. This looks at
    /// the whole module after any edit.
    pub fn is_uniform(&self, value: Value) -> bool {
        call!(self, is_uniform(value.0)) != 0
    }

    /// Whether an instruction has no effect and cannot fault, with the operands that it has.
    pub fn is_speculatable(&self, inst: Value) -> bool {
        call!(self, is_speculatable(inst.0)) != 0
    }

    /// Whether the memory behind two pointers may overlap.
    pub fn may_alias(&self, a: Value, b: Value) -> bool {
        call!(self, may_alias(a.0, b.0)) != 0
    }

    /// The functions that can run, each after those that it calls.
    pub fn callees_first(&self) -> &[Value] {
        self.slice(call!(self, callees_first()))
    }
}
