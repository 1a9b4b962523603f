//! Reassociation, like LLVM's Reassociate: gives each sum and product one form, so that `cse` finds
//! those that are equal.
//!
//! At the root of a [chain](super::chain) the terms are sorted by rank, which is program order.
//! Each `x` cancels a `-x`, and the constants are folded into one. The chain is then built again
//! from the left: the added terms, the subtracted ones, and the constant.
//!
//! Integer sums and products wrap, so they are associative and this is exact. Float ones round
//! differently in another order, so they need fast math. A chain that already has its form is left
//! alone, which lets a `repeat` end.

use super::chain::{ChainKind, Term};
use super::{Family, RewriteRule, Rewriter};
use Op::*;
use planish_ir::{Op, Value};

pub static FLOAT_CHAIN: RewriteRule =
    RewriteRule::fast_math("float-chain", &[FAdd, FSub, FMul], reassociate)
        .in_family(Family::Reassociate);
pub static INT_CHAIN: RewriteRule =
    RewriteRule::exact("int-chain", &[IAdd, ISub, IMul], reassociate)
        .in_family(Family::Reassociate);

/// `(1 + y) + (x + 2)` → `(x + y) + 3`
fn reassociate(cx: &mut Rewriter, _: &[Value]) -> Option<Value> {
    let kind = ChainKind::of(cx.op)?;
    let (constants, mut terms): (Vec<Term>, Vec<Term>) =
        cx.chain_terms()?.into_iter().partition(|term| cx.m.is_constant(term.value));

    let uses = cx.uses()?;
    terms.sort_by_key(|term| {
        // Uniform terms come first, so that they form a subchain which a preshader can take.
        let varies = !uses.is_uniform(cx.m, term.value);
        (varies, uses.position(term.value).rank, term.value, term.is_subtracted)
    });
    let mut terms = cancel_opposites(terms);
    terms.sort_by_key(|term| term.is_subtracted);
    match fold_constants(cx, kind, &constants) {
        Some(total) => terms.push(Term::added(total)),
        None => terms.extend(constants),
    }
    // `build_chain` starts with an added term, so the comparison below must too.
    if let Some(first_added) = terms.iter().position(|term| !term.is_subtracted) {
        terms[..=first_added].rotate_right(1);
    }

    if is_chain_of(cx, kind, &terms) {
        return None;
    }
    cx.build_chain(terms)
}

/// Drops each pair of `x` and `-x` from a list in which equal values are neighbours.
fn cancel_opposites(terms: Vec<Term>) -> Vec<Term> {
    let mut kept: Vec<Term> = Vec::with_capacity(terms.len());
    for term in terms {
        if kept.last() == Some(&term.negated_if(true)) {
            kept.pop();
        } else {
            kept.push(term);
        }
    }
    kept
}

/// The one constant that stands for two or more, unless it would overflow or underflow.
fn fold_constants(cx: &mut Rewriter, kind: ChainKind, constants: &[Term]) -> Option<Value> {
    let (first, rest) = constants.split_first()?;
    if rest.is_empty() {
        return None;
    }
    let mut total = first.value;
    if first.is_subtracted {
        total = cx.evaluate(kind.negation(), &[total])?;
    }
    for &term in rest {
        total = cx.evaluate(kind.op_for(term), &[total, term.value])?;
    }
    let is_in_range = match kind {
        ChainKind::IntSum | ChainKind::IntProduct => true,
        ChainKind::FloatSum => cx.is_normal_or_zero(total),
        ChainKind::FloatProduct => cx.is_normal(total),
    };
    is_in_range.then_some(total)
}

/// Whether the instruction already joins exactly `terms`, from the left.
fn is_chain_of(cx: &Rewriter, kind: ChainKind, terms: &[Term]) -> bool {
    let Some((&first, rest)) = terms.split_first() else { return false };
    let mut link = cx.inst;
    for &term in rest.iter().rev() {
        match *cx.m.args(link) {
            [left, right] if cx.m.op(link) == kind.op_for(term) && right == term.value => {
                link = left;
            }
            _ => return false,
        }
    }
    first == Term::added(link)
}
