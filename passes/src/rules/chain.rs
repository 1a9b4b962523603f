//! Takes a whole sum or product apart into its terms, and puts one together.

use super::Rewriter;
use planish_ir::{Op, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Term {
    pub value: Value,
    pub is_subtracted: bool,
}

impl Term {
    pub fn added(value: Value) -> Self {
        Term { value, is_subtracted: false }
    }
}

/// The ops of a kind of chain.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Chain {
    pub join: Op,
    /// Of a sum: its difference and its negation.
    pub inverse: Option<(Op, Op)>,
}

impl Chain {
    pub fn of(op: Op) -> Option<Chain> {
        match op {
            Op::FAdd | Op::FSub => {
                Some(Chain { join: Op::FAdd, inverse: Some((Op::FSub, Op::FNeg)) })
            }
            Op::IAdd | Op::ISub => {
                Some(Chain { join: Op::IAdd, inverse: Some((Op::ISub, Op::INeg)) })
            }
            Op::FMul | Op::IMul => Some(Chain { join: op, inverse: None }),
            _ => None,
        }
    }

    pub fn op_for(self, term: Term) -> Op {
        self.inverse.filter(|_| term.is_subtracted).map_or(self.join, |(difference, _)| difference)
    }
}

impl Rewriter<'_, '_> {
    /// Whether `inner` is a link of the same chain as `user`.
    pub fn is_link(&self, user: Value, inner: Value) -> bool {
        let m = &*self.m;
        Chain::of(m.op(inner)).is_some_and(|chain| Chain::of(m.op(user)) == Some(chain))
            && m.ty(inner) == m.ty(user)
            && self.uses().is_some_and(|uses| uses.can_absorb(m, user, inner))
    }

    /// The terms, from the left, if the instruction is the last link of its chain.
    pub fn terms(&self) -> Option<Vec<Term>> {
        if self
            .uses()?
            .position(self.inst)
            .last_user
            .is_some_and(|user| self.is_link(user, self.inst))
        {
            return None;
        }
        let (join, mut terms) = (Chain::of(self.op)?.join, Vec::new());
        let mut pending = vec![(Term::added(self.inst), true)];
        while let Some((term, is_link)) = pending.pop() {
            if !is_link {
                terms.push(term);
                continue;
            }
            for (side, &value) in self.m.args(term.value).iter().enumerate().rev() {
                let is_subtracted =
                    term.is_subtracted != (side == 1 && self.m.op(term.value) != join);
                pending.push((Term { value, is_subtracted }, self.is_link(term.value, value)));
            }
        }
        Some(terms)
    }

    /// Joins terms from the left. It starts with one that is added, if there is one.
    pub fn join(&mut self, mut terms: Vec<Term>) -> Option<Value> {
        let chain = Chain::of(self.op)?;
        let first = match terms.iter().position(|term| !term.is_subtracted) {
            Some(index) => terms.remove(index).value,
            None if terms.is_empty() => return self.splat(0),
            None => self.build(chain.inverse?.1, &[terms.remove(0).value])?,
        };
        let whole = terms.into_iter().try_fold(first, |so_far, term| {
            self.build(chain.op_for(term), &[so_far, term.value])
        })?;
        self.same(whole)
    }
}
