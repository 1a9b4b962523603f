//! What a rule is made of: its name, its pass, the ops that it matches and its function.

use super::op_mask::OpMask;
use super::rewriter::Rewriter;
use crate::manager::Rule;
use planish_ir::{Op, Value};

/// The rules of one pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Fold,
    Unfuse,
    Reassociate,
    Share,
    Cheapen,
    FuseLanes,
    FuseSums,
    Fuse,
}

impl Family {
    pub const COUNT: usize = Family::Fuse as usize + 1;

    pub const fn pass_name(self) -> &'static str {
        match self {
            Family::Fold => "fold",
            Family::Unfuse => "unfuse",
            Family::Reassociate => "reassociate",
            Family::Share => "share",
            Family::Cheapen => "cheapen",
            Family::FuseLanes => "fuse-lanes",
            Family::FuseSums => "fuse-sums",
            Family::Fuse => "fuse",
        }
    }
}

/// Takes the operands of an instruction, and returns the value that replaces it, or `None` if the
/// rule does not match. A constant operand of a commutative op comes second.
///
/// A rule builds no instruction until it knows that it matches.
type Rewrite = fn(&mut Rewriter, &[Value]) -> Option<Value>;

/// A rule with its code. It applies once it is listed in [`IN_ORDER`](super::order::IN_ORDER).
pub struct RewriteRule {
    /// The part that settings and summaries see.
    pub info: Rule,
    pub family: Family,
    /// The ops of the instructions that it is tried on.
    pub ops: &'static [Op],
    /// It is tried only where one of these ops defines an operand.
    pub operand_ops: OpMask,
    pub rewrite: Rewrite,
}

impl RewriteRule {
    /// A rule of `fold` that keeps every bit of every result.
    pub const fn exact(name: &'static str, ops: &'static [Op], rewrite: Rewrite) -> Self {
        let family = Family::Fold;
        let info = Rule { name, pass: family.pass_name(), needs_fast_math: false };
        RewriteRule { info, family, ops, operand_ops: OpMask::ALL, rewrite }
    }

    /// A rule of `fold` that assumes finite floats, ignores the sign of zero, or changes rounding.
    pub const fn fast_math(name: &'static str, ops: &'static [Op], rewrite: Rewrite) -> Self {
        let mut rule = Self::exact(name, ops, rewrite);
        rule.info.needs_fast_math = true;
        rule
    }

    /// Saves time by trying the rule only where one of `ops` defines an operand, or where the first
    /// two operands are equal. [`Op::Constant`] stands for every kind of constant.
    ///
    /// The filter lets some other instructions through, so the rule must still test its pattern.
    pub const fn when_operand_is(mut self, ops: &[Op]) -> Self {
        self.operand_ops = OpMask::of(ops);
        self
    }

    /// The same, where it may also be a constant that is 0, 1 or -1. The rule must be for ops that have two
    /// operands.
    pub const fn when_operand_is_unit_or(mut self, ops: &[Op]) -> Self {
        self.operand_ops = OpMask::of(ops).union(OpMask::UNIT);
        self
    }

    /// The same, with no op.
    pub const fn when_operand_is_unit(self) -> Self {
        self.when_operand_is_unit_or(&[])
    }

    /// Saves time by trying the rule only where the first two operands are equal.
    pub const fn when_operands_are_equal(self) -> Self {
        self.when_operand_is(&[])
    }

    /// Moves the rule from `fold` to another pass.
    pub const fn in_family(mut self, family: Family) -> Self {
        self.family = family;
        self.info.pass = family.pass_name();
        self
    }
}
