//! Gives each sum and product one form, so that `cse` finds those that are equal: the added terms
//! in program order, then the subtracted ones, then one constant.

use super::chain::{Chain, Term};
use super::{Family, RewriteRule, Rewriter};
use Op::*;
use planish_ir::{Op, Value};

pub static FLOAT_CHAIN: RewriteRule =
    RewriteRule::fast_math("float-chain", &[FAdd, FSub, FMul], reassociate).of(Family::Reassociate);
pub static INT_CHAIN: RewriteRule =
    RewriteRule::exact("int-chain", &[IAdd, ISub, IMul], reassociate).of(Family::Reassociate);

fn reassociate(cx: &mut Rewriter, _: &[Value]) -> Option<Value> {
    let (constants, mut terms): (Vec<Term>, Vec<Term>) =
        cx.terms()?.into_iter().partition(|term| cx.m.is_constant(term.value));
    let uses = cx.uses()?;
    // Uniform terms stand together, where a preshader can take them.
    let order = |term: &Term| {
        (!uses.is_uniform(cx.m, term.value), uses.position(term.value).rank, term.value)
    };
    terms.sort_by_key(|term| (order(term), term.is_subtracted));
    let mut terms = cancelled(terms);
    terms.sort_by_key(|term| term.is_subtracted);
    terms.extend(gathered(cx, constants));
    if let Some(first) = terms.iter().position(|term| !term.is_subtracted) {
        terms[..=first].rotate_right(1);
    }
    (!is_written_so(cx, &terms)).then(|| cx.join(terms))?
}

/// Drops each pair of `x` and `-x`, which are next to each other.
fn cancelled(terms: Vec<Term>) -> Vec<Term> {
    let mut kept: Vec<Term> = Vec::with_capacity(terms.len());
    for term in terms {
        if kept
            .pop_if(|last| last.value == term.value && last.is_subtracted != term.is_subtracted)
            .is_none()
        {
            kept.push(term);
        }
    }
    kept
}

/// One constant for them all, unless that would overflow or vanish.
fn gathered(cx: &mut Rewriter, constants: Vec<Term>) -> Vec<Term> {
    let total = Chain::of(cx.op).filter(|_| constants.len() > 1).and_then(|chain| {
        let first = match constants[0] {
            Term { value, is_subtracted: true } => cx.evaluate(chain.inverse?.1, &[value])?,
            Term { value, .. } => value,
        };
        let total = constants[1..].iter().try_fold(first, |so_far, &term| {
            cx.evaluate(chain.op_for(term), &[so_far, term.value])
        })?;
        (!cx.scalar(total)?.is_float() || cx.is_normal(total, chain.inverse.is_some()))
            .then_some(total)
    });
    total.map_or(constants, |total| vec![Term::added(total)])
}

/// Whether the chain already joins just these terms, from the left.
fn is_written_so(cx: &Rewriter, terms: &[Term]) -> bool {
    let (Some(chain), Some((first, rest))) = (Chain::of(cx.op), terms.split_first()) else {
        return false;
    };
    let step = |link: Value, &term: &Term| {
        (cx.m.op(link) == chain.op_for(term) && cx.m.arg(link, 1) == term.value)
            .then(|| cx.m.arg(link, 0))
    };
    !first.is_subtracted && rest.iter().rev().try_fold(cx.inst, step) == Some(first.value)
}
