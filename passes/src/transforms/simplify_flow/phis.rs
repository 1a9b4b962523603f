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
    /// The time of a value that the walk has not passed: a constant, or one that the pass has made.
    const UNSEEN: Time = Time(0);
}

/// When the walk passed the definition of each value.
pub struct Timeline<'b> {
    defined_at: ScratchTable<'b, Value, Time>,
    now: Time,
}

impl<'b> Timeline<'b> {
    pub fn new(m: &Module, scratch: &'b Bump) -> Self {
        Timeline { defined_at: m.table_in(scratch), now: Time(1) }
    }

    #[inline]
    pub fn define(&mut self, value: Value) {
        self.defined_at[value] = self.now;
    }

    /// Returns a time that is later than that of every value so far.
    #[inline]
    pub fn advance(&mut self) -> Time {
        self.now.0 += 1;
        self.now
    }

    /// Defines the parameters of a block, and then [advances](Timeline::advance).
    #[inline]
    pub fn define_params(&mut self, m: &Module, block: Block) -> Time {
        for &param in m.params(block) {
            self.define(param);
        }
        self.advance()
    }

    fn is_defined_before(&self, m: &Module, value: Value, time: Time) -> bool {
        match self.defined_at[value] {
            Time::UNSEEN => m.is_module_level(value),
            defined_at => defined_at < time,
        }
    }

    /// Replaces each trivial phi of `target` whose value was defined before `limit`. `edges` are all
    /// the ways to `target`. Says whether there was any.
    pub fn remove_trivial_phis(
        &self,
        m: &mut Module,
        target: Block,
        edges: &[Value],
        limit: Time,
    ) -> bool {
        if m.params(target).is_empty() {
            return false;
        }
        for &edge in edges {
            m.resolve_operands(edge);
        }
        let params = m.copy_params(target);
        let mut kept = Values::new();
        for (index, &param) in params.iter().enumerate() {
            if let Some(value) = only_incoming_value(m, edges, param, index)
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

/// The one value that `edges` pass for `param`, which is at `index` in its block, if they agree.
fn only_incoming_value(
    m: &mut Module,
    edges: &[Value],
    param: Value,
    index: usize,
) -> Option<Value> {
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
    Some(only.unwrap_or_else(|| m.undef(m.ty(param))))
}
