//! Removes trivial phis: block parameters to which every edge passes one value, apart from the
//! parameter itself and undefined values.
//!
//! That value may replace the parameter only if it is in scope wherever the parameter is. A value
//! that is used inside a construct and was defined before the walk entered it is defined outside it.
//! So a clock that advances as the walk enters constructs answers the question.

use bumpalo::Bump;
use planish_ir::{Block, Module, Op, ScratchTable, Value, Values};
use smallvec::SmallVec;

/// A moment of the walk.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Time(u32);

impl Time {
    /// The time of a value that the walk has not passed: a constant, or one that is newer than the last
    /// [advance](Timeline::advance).
    const UNSEEN: Time = Time(0);
}

/// When the walk passed the definition of each value.
pub struct Timeline<'b> {
    defined_at: ScratchTable<'b, Value, Time>,
    now: Time,
    /// How many values the module had at the last advance.
    value_count: usize,
}

impl<'b> Timeline<'b> {
    pub fn new(m: &Module, scratch: &'b Bump) -> Self {
        Timeline { defined_at: m.table_in(scratch), now: Time(1), value_count: m.value_count() }
    }

    #[inline]
    pub fn define(&mut self, value: Value) {
        self.defined_at[value] = self.now;
    }

    /// Returns a time that is later than that of every value so far.
    #[inline]
    pub fn advance(&mut self, m: &Module) -> Time {
        while let Some(new) = m.nth_value(self.value_count) {
            if m.is_placed(new) {
                self.define(new);
            }
            self.value_count += 1;
        }
        self.now.0 += 1;
        self.now
    }

    /// Defines the parameters of a block, and then [advances](Timeline::advance).
    #[inline]
    pub fn define_params(&mut self, m: &Module, block: Block) -> Time {
        for &param in m.params(block) {
            self.define(param);
        }
        self.advance(m)
    }

    fn is_defined_before(&self, m: &Module, value: Value, time: Time) -> bool {
        match self.defined_at[value] {
            Time::UNSEEN => m.is_module_level(value),
            defined_at => defined_at < time,
        }
    }

    /// Replaces each trivial phi of `target` whose value was defined before `limit`. `edges` are all
    /// the ways to `target`. Says whether there was any.
    #[inline(always)]
    pub fn remove_trivial_phis(
        &self,
        m: &mut Module,
        target: Block,
        edges: &[Value],
        limit: Time,
    ) -> bool {
        !m.params(target).is_empty() && self.remove_from(m, target, edges, limit)
    }

    fn remove_from(&self, m: &mut Module, target: Block, edges: &[Value], limit: Time) -> bool {
        for &edge in edges {
            m.resolve_operands(edge);
        }
        let mut params = m.params(target).iter().enumerate();
        if params.all(|(index, &param)| only_incoming_value(m, edges, param, index).is_none()) {
            return false;
        }
        let params = m.copy_params(target);
        let mut kept = Values::new();
        for (index, &param) in params.iter().enumerate() {
            if let Some(only) = only_incoming_value(m, edges, param, index)
                && let value = only.unwrap_or_else(|| m.undef(m.ty(param)))
                && self.is_defined_before(m, value, limit)
                && !m.needs_mark(param, value)
            {
                m.replace(param, value);
            } else {
                kept.push(param);
            }
        }
        if kept.len() == params.len() {
            return false;
        }
        let is_kept: SmallVec<[bool; 16]> =
            params.iter().map(|&param| m.resolve(param) == param).collect();
        for &edge in edges {
            m.retain_edge_args(edge, |index| is_kept[index]);
        }
        m.set_params(target, &kept);
        true
    }
}

/// The one value that `edges` pass for `param`, which is at `index` in its block, if they agree. That is
/// no value where they pass only undefined ones.
#[inline]
fn only_incoming_value(
    m: &Module,
    edges: &[Value],
    param: Value,
    index: usize,
) -> Option<Option<Value>> {
    let mut only = None;
    for &edge in edges {
        let passed = m.resolve(m.edge_args(edge)[index]);
        if passed == param || m.op(passed) == Op::Undef {
            continue;
        }
        if only.is_some_and(|earlier| earlier != passed) {
            return None;
        }
        only = Some(passed);
    }
    Some(only)
}
