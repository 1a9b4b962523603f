//! What a rule is made of: its name, its pass, the ops that it matches and its function.

use super::index::Makers;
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
            Family::FuseLanes => "fuse-lanes",
            Family::FuseSums => "fuse-sums",
            Family::Fuse => "fuse",
        }
    }
}

/// Gives what can stand for an instruction that has these operands. A constant operand of a
/// commutative op comes second.
type Rewrite = fn(&mut Rewriter, &[Value]) -> Option<Value>;

/// A rule with its code. It applies once it is listed in [`IN_ORDER`](super::order::IN_ORDER).
pub struct RewriteRule {
    pub rule: Rule,
    pub family: Family,
    pub ops: &'static [Op],
    pub makers: Makers,
    pub rewrite: Rewrite,
}

impl RewriteRule {
    /// A rule of `fold` that keeps every bit of every result.
    pub const fn exact(name: &'static str, ops: &'static [Op], rewrite: Rewrite) -> Self {
        let family = Family::Fold;
        let rule = Rule { name, pass: family.pass_name(), needs_fast_math: false };
        RewriteRule { rule, family, ops, makers: Makers::ANY, rewrite }
    }

    /// A rule of `fold` that assumes finite floats, ignores the sign of zero, or changes rounding.
    pub const fn fast_math(name: &'static str, ops: &'static [Op], rewrite: Rewrite) -> Self {
        let mut this = Self::exact(name, ops, rewrite);
        this.rule.needs_fast_math = true;
        this
    }

    /// Tries the rule only where one of these ops defines an operand, or where the first two
    /// operands are the same. [`Op::Constant`] stands for every kind of constant.
    pub const fn when(mut self, makers: &[Op]) -> Self {
        self.makers = Makers::of(makers);
        self
    }

    /// Gives the rule to another pass.
    pub const fn of(mut self, family: Family) -> Self {
        self.family = family;
        self.rule.pass = family.pass_name();
        self
    }
}
