//! Rules that gain nothing alone, and leave a part that `cse` can share or `preshader` can hoist.

use super::chain::Term;
use super::{Family, RewriteRule, Rewriter};
use Op::*;
use planish_ir::{Op, Value};

pub static REGROUP: RewriteRule =
    RewriteRule::fast_math("regroup", &[FAdd, FSub], regroup).of(Family::Share);

/// `y - x + c` → `(c - x) + y`, where `c - x` is worked out anyway
fn regroup(cx: &mut Rewriter, _: &[Value]) -> Option<Value> {
    let (mut terms, uses) = (cx.terms().filter(|terms| terms.len() > 2)?, cx.uses()?);
    let constant = terms
        .remove(terms.iter().position(|term| !term.is_subtracted && cx.m.is_constant(term.value))?)
        .value;
    let has_twin = |term: &Term| {
        let pair = [constant, term.value];
        term.is_subtracted
            && uses.complements.contains(&(uses.position(cx.inst).block, pair))
            && !is_own(cx, pair)
    };
    let x = terms.remove(terms.iter().position(has_twin)?).value;
    terms.insert(0, Term::added(cx.build(FSub, &[constant, x])?));
    cx.join(terms)
}

/// Whether the chain has `c - x` as a link, which is then no twin of it.
fn is_own(cx: &Rewriter, pair: [Value; 2]) -> bool {
    let mut links = vec![cx.inst];
    while let Some(link) = links.pop() {
        if cx.defined_by(FSub, link) == Some(pair) {
            return true;
        }
        links.extend(cx.m.args(link).iter().filter(|&&inner| cx.is_link(link, inner)));
    }
    false
}

pub static UNIFORM_RECIPROCAL: RewriteRule =
    RewriteRule::fast_math("uniform-reciprocal", &[FDiv, BroadcastDiv], reciprocal)
        .of(Family::Share);

/// `x / u` → `x * (1 / u)`, for a scalar `u` whose reciprocal a preshader will work out
fn reciprocal(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let (uses, lane) = (cx.uses()?, cx.m.lane_type(cx.ty));
    let divisor = cx.splatted(args[1]).unwrap_or(args[1]);
    let is_hoisted =
        cx.m.ty(divisor) == lane && !cx.m.is_constant(divisor) && uses.is_uniform(cx.m, divisor);
    if !is_hoisted || uses.is_uniform(cx.m, args[0]) {
        return None;
    }
    let one = cx.m.scalar(lane, cx.scalar(divisor)?.encode(1.0));
    let inverse = cx.build_typed(FDiv, lane, &[one, divisor]);
    cx.times(args[0], inverse)
}
