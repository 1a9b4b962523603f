//! Flattens a tree of additions or of multiplications into a list of terms, and builds one again.
//!
//! Such a tree is a *chain*, and its instructions are *links*. A link other than the root has one
//! use, so the whole chain dies when its root is replaced.

use super::Rewriter;
use planish_ir::{Op, Value};

/// A leaf of a chain. The terms of a product are never subtracted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Term {
    pub value: Value,
    pub is_subtracted: bool,
}

impl Term {
    pub fn added(value: Value) -> Self {
        Term { value, is_subtracted: false }
    }

    pub fn subtracted(value: Value) -> Self {
        Term { value, is_subtracted: true }
    }

    pub fn negated_if(self, negates: bool) -> Self {
        Term { is_subtracted: self.is_subtracted != negates, ..self }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ChainKind {
    FloatSum,
    IntSum,
    FloatProduct,
    IntProduct,
}

impl ChainKind {
    /// The kind of chain that `op` can be a link of.
    pub fn of(op: Op) -> Option<Self> {
        match op {
            Op::FAdd | Op::FSub => Some(Self::FloatSum),
            Op::IAdd | Op::ISub => Some(Self::IntSum),
            Op::FMul => Some(Self::FloatProduct),
            Op::IMul => Some(Self::IntProduct),
            _ => None,
        }
    }

    /// The op that joins `term` to the terms on its left.
    pub fn op_for(self, term: Term) -> Op {
        match self {
            Self::FloatSum if term.is_subtracted => Op::FSub,
            Self::FloatSum => Op::FAdd,
            Self::IntSum if term.is_subtracted => Op::ISub,
            Self::IntSum => Op::IAdd,
            Self::FloatProduct => Op::FMul,
            Self::IntProduct => Op::IMul,
        }
    }

    /// The op that negates a number of the chain's type.
    pub fn negation(self) -> Op {
        match self {
            Self::FloatSum | Self::FloatProduct => Op::FNeg,
            Self::IntSum | Self::IntProduct => Op::INeg,
        }
    }
}

/// An entry of the stack that flattens a chain.
enum Node {
    Link(Term),
    Leaf(Term),
}

impl Rewriter<'_, '_> {
    /// Whether `inner` is a link of the same chain as `user`.
    pub fn is_link(&self, user: Value, inner: Value) -> bool {
        let m = &*self.m;
        let kind = ChainKind::of(m.op(inner));
        kind.is_some()
            && kind == ChainKind::of(m.op(user))
            && m.ty(inner) == m.ty(user)
            && self.can_merge(user, inner)
    }

    /// The terms, from the left, if the instruction is the root of a chain.
    pub fn chain_terms(&self) -> Option<Vec<Term>> {
        if let Some(user) = self.uses()?.position(self.inst).last_user
            && self.is_link(user, self.inst)
        {
            return None;
        }
        ChainKind::of(self.op)?;
        let mut terms = Vec::new();
        let mut stack = vec![Node::Link(Term::added(self.inst))];
        while let Some(node) = stack.pop() {
            match node {
                Node::Leaf(term) => terms.push(term),
                Node::Link(Term { value: link, is_subtracted }) => {
                    let &[left, right] = self.m.args(link) else { return None };
                    let is_difference = matches!(self.m.op(link), Op::FSub | Op::ISub);
                    let left = Term { value: left, is_subtracted };
                    let right = Term { value: right, is_subtracted }.negated_if(is_difference);
                    stack.push(self.operand_node(link, right));
                    stack.push(self.operand_node(link, left));
                }
            }
        }
        Some(terms)
    }

    fn operand_node(&self, link: Value, operand: Term) -> Node {
        if self.is_link(link, operand.value) { Node::Link(operand) } else { Node::Leaf(operand) }
    }

    /// Builds a chain of the instruction's kind, from the left. The first term that is added moves
    /// to the front, which saves a negation.
    pub fn build_chain(&mut self, mut terms: Vec<Term>) -> Option<Value> {
        let kind = ChainKind::of(self.op)?;
        let mut result = match terms.iter().position(|term| !term.is_subtracted) {
            Some(first_added) => terms.remove(first_added).value,
            None if terms.is_empty() => return self.splat(0),
            None => self.build(kind.negation(), &[terms.remove(0).value])?,
        };
        for term in terms {
            result = self.build(kind.op_for(term), &[result, term.value])?;
        }
        self.cast_to_result(result)
    }
}
