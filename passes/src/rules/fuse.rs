//! Joins an op and its one user: a product and a sum, or a comparison and a select.
//!
//! `mad` and `lerp` round as their steps do, so forming them is exact. `fma` and `mix` do not.
//! Rules are tried in the order of their names, which puts the larger shapes first.

use super::{Family, RewriteRule, Rewriter};
use Op::*;
use planish_ir::{Flags, Op, Value};

/// The factors of each side of a sum that is a product which nothing else needs, and the other side.
/// A backend may contract what is fused, so a `precise` sum has none.
fn products(cx: &Rewriter, args: &[Value]) -> impl Iterator<Item = (usize, [Value; 3])> + use<> {
    let sides = [0, 1].map(|side| {
        let [a, b] = [FMul, Scale, IMul].into_iter().find_map(|op| cx.absorbed(op, args[side]))?;
        (!cx.m.flags(cx.inst).contains(Flags::EXACT)).then_some((side, [a, b, args[1 - side]]))
    });
    sides.into_iter().flatten()
}

fn may_form(cx: &Rewriter, op: Op) -> bool {
    cx.target().has(op) && !(matches!(op, Fma | Mix) && cx.keeps_rounding())
}

pub static FORM_LERP: RewriteRule =
    RewriteRule::exact("form-lerp", &[FAdd], |cx, args| interpolation(cx, args, Lerp))
        .of(Family::Fuse)
        .when(&[FMul, Scale]);
pub static FORM_MIX: RewriteRule =
    RewriteRule::fast_math("form-mix", &[FAdd], |cx, args| interpolation(cx, args, Mix))
        .of(Family::Fuse)
        .when(&[FMul, Scale]);

/// `(b - a) * t + a` → `lerp(a, b, t)`
fn interpolation(cx: &mut Rewriter, args: &[Value], op: Op) -> Option<Value> {
    if !may_form(cx, op) {
        return None;
    }
    let mut orders = products(cx, args).flat_map(|(_, [x, y, a])| [[x, y, a], [y, x, a]]);
    let operands = orders.find_map(|[span, t, a]| {
        let [b, from] = cx.absorbed(FSub, span)?;
        (from == a && (op == Lerp || cx.m.ty(t) == cx.ty)).then_some([a, b, t])
    })?;
    cx.build(op, &operands)
}

pub static FUSE_MAD: RewriteRule =
    RewriteRule::exact("fuse-mad", &[FAdd, FSub, IAdd, ISub], |cx, args| {
        multiply_add(cx, args, Mad)
    })
    .of(Family::Fuse)
    .when(&[FMul, Scale, IMul]);
pub static FUSE_ROUNDED: RewriteRule =
    RewriteRule::fast_math("fuse-rounded", &[FAdd, FSub], |cx, args| multiply_add(cx, args, Fma))
        .of(Family::Fuse)
        .when(&[FMul, Scale]);

/// `a * b + c` → `mad(a, b, c)`. A difference is fused only where a constant can take its sign.
fn multiply_add(cx: &mut Rewriter, args: &[Value], op: Op) -> Option<Value> {
    if !may_form(cx, op) {
        return None;
    }
    let negate = if matches!(cx.op, FAdd | FSub) { FNeg } else { INeg };
    let operands = products(cx, args).find_map(|(side, [mut a, mut b, mut c])| {
        if op == Fma && cx.m.ty(b) != cx.ty {
            b = cx.splat(cx.m.bits(b)?)?;
        }
        match (cx.op, side) {
            (FAdd | IAdd, _) => {}
            (_, 0) => c = cx.evaluate(negate, &[c])?,
            _ if cx.m.is_constant(a) => a = cx.evaluate(negate, &[a])?,
            _ => b = cx.evaluate(negate, &[b])?,
        }
        Some([a, b, c])
    })?;
    cx.build(op, &operands)
}

pub static FORM_LOGIC: RewriteRule =
    RewriteRule::exact("form-logic", &[Select], form_logic).of(Family::Fuse);

/// `a < b ? x : true` → `a >= b || x`, and `a < b ? false : x` → `a >= b && x`. These are what is left
/// of a short circuit that tested the negation of its left side.
fn form_logic(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[condition, yes, no] = args else { return None };
    (cx.m.ty(condition) == cx.ty).then_some(())?;
    let (logic, other) = match (cx.int(yes), cx.int(no)) {
        (_, Some(-1)) => (Or, yes),
        (Some(0), _) => (And, no),
        _ => return None,
    };
    if cx.may_be_poison(other) {
        return None;
    }
    let comparison = cx.m.op(condition);
    let opposite = super::fold::opposite(comparison)?;
    let operands: [Value; 2] = cx.absorbed(comparison, condition)?;
    let negated = cx.build(opposite, &operands)?;
    cx.build(logic, &[negated, other])
}
