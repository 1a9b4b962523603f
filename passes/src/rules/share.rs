//! Rewrites that gain nothing alone, but expose a subexpression for a later pass to remove.
//!
//! `regroup` reassociates a sum round a difference that its block computes anyway, as LLVM's
//! NaryReassociate does, and `cse` then merges the two. `uniform-reciprocal` splits a division so
//! that `preshader` can hoist the costly half. Each checks first that the later pass has a reason
//! to act.
//!
//! Both are identities of real numbers that round differently in floats, so both need fast math.

use super::chain::Term;
use super::{Family, RewriteRule, Rewriter};
use Op::*;
use planish_ir::{Op, Value};

pub static REGROUP: RewriteRule =
    RewriteRule::fast_math("regroup", &[FAdd, FSub], regroup).in_family(Family::Share);

/// `y - x + c` → `(c - x) + y`, where the block computes `c - x` anyway
fn regroup(cx: &mut Rewriter, _: &[Value]) -> Option<Value> {
    let mut terms = cx.chain_terms()?;
    if terms.len() <= 2 {
        return None;
    }
    let uses = cx.uses()?;
    let c = take_term(&mut terms, |term| !term.is_subtracted && cx.m.is_constant(term.value))?;
    let x = take_term(&mut terms, |term| {
        term.is_subtracted
            && uses.has_difference_near(cx.inst, c, term.value)
            && !chain_has_difference(cx, c, term.value)
    })?;
    let difference = cx.build(FSub, &[c, x])?;
    terms.insert(0, Term::added(difference));
    cx.build_chain(terms)
}

/// Removes the first term that is wanted, and returns its value.
fn take_term(terms: &mut Vec<Term>, is_wanted: impl Fn(&Term) -> bool) -> Option<Value> {
    let index = terms.iter().position(is_wanted)?;
    Some(terms.remove(index).value)
}

/// Whether `c - x` is a link of the instruction's own chain, which has nothing to share it with.
fn chain_has_difference(cx: &Rewriter, c: Value, x: Value) -> bool {
    let mut links = vec![cx.inst];
    while let Some(link) = links.pop() {
        if cx.defined_by(FSub, link) == Some([c, x]) {
            return true;
        }
        for &operand in cx.m.args(link) {
            if cx.is_link(link, operand) {
                links.push(operand);
            }
        }
    }
    false
}

pub static UNIFORM_RECIPROCAL: RewriteRule =
    RewriteRule::fast_math("uniform-reciprocal", &[FDiv, BroadcastDiv], uniform_reciprocal)
        .in_family(Family::Share);

/// `x / u` → `x * (1 / u)`, for a scalar `u` whose reciprocal a preshader will work out
fn uniform_reciprocal(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[x, divisor] = args else { return None };
    let uses = cx.uses()?;
    let lane_type = cx.m.lane_type(cx.ty);
    let u = cx.splatted_scalar(divisor).unwrap_or(divisor);
    let is_uniform_scalar =
        cx.m.ty(u) == lane_type && !cx.m.is_constant(u) && uses.is_uniform(cx.m, u);
    // With a uniform `x`, the preshader takes the whole division.
    if !is_uniform_scalar || uses.is_uniform(cx.m, x) {
        return None;
    }
    let one = cx.m.scalar(lane_type, cx.scalar_type(u)?.encode(1.0));
    let reciprocal = cx.build_typed(FDiv, lane_type, &[one, u]);
    cx.build_product(x, reciprocal)
}
