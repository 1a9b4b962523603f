//! FMA contraction and its kin: merges an instruction into its one user, where the target has an
//! op for the two. A product and a sum become a multiply-add or an interpolation, and a comparison
//! and a select become logic.
//!
//! Each rule matches at the user, and takes in only operands that have no other use, so no work is
//! repeated. `order.rs` lists the interpolations first, since each contains a multiply-add.
//!
//! `mad` and `lerp` round as their steps do, so forming them is exact. `fma` and `mix` do not, and
//! need fast math.

use super::{Family, RewriteRule, Rewriter, keeps_rounding};
use crate::manager::Context;
use crate::utils::ops::inverse_comparison;
use Op::*;
use planish_ir::{Flags, Module, Op, Value};

/// Whether any rule could apply. Every pipeline ends with this pass, and for Vulkan it seldom has a reason
/// to count the uses of values.
pub fn may_apply(m: &Module, cx: &Context) -> bool {
    let target = &cx.settings().target;
    let may_round = !keeps_rounding(cx) && (target.has(Fma) || target.has(Mix));
    if may_round || target.has(Mad) || target.has(Lerp) {
        return true;
    }
    let is_short_circuit = |value| {
        m.as_select(value).is_some_and(|select| {
            m.ty(select.condition) == m.ty(value)
                && inverse_comparison(m.op(select.condition)).is_some()
                && (m.is_constant(select.if_true) || m.is_constant(select.if_false))
                && m.is_placed(value)
        })
    };
    m.may_hold(Select) && m.all_values().any(is_short_circuit)
}

/// Whether the instruction, which is a sum or a difference, may become `op`. A backend may contract
/// what is fused, so a `precise` one may not.
fn may_form(cx: &Rewriter, op: Op) -> bool {
    let changes_rounding = matches!(op, Fma | Mix);
    cx.target().has(op)
        && !(changes_rounding && cx.keeps_rounding())
        && !cx.m.flags(cx.inst).contains(Flags::EXACT)
}

/// The factors of `value`, if it is a product that only the instruction uses.
fn factors(cx: &Rewriter, value: Value) -> Option<[Value; 2]> {
    match cx.m.op(value) {
        op @ (FMul | Scale | IMul) => cx.one_use(op, value),
        _ => None,
    }
}

pub static FORM_LERP: RewriteRule =
    RewriteRule::exact("form-lerp", &[FAdd, FSub], |cx, args| interpolation(cx, args, Lerp))
        .in_family(Family::Fuse)
        .when_operand_is(&[FMul, Scale]);
pub static FORM_MIX: RewriteRule =
    RewriteRule::fast_math("form-mix", &[FAdd, FSub], |cx, args| interpolation(cx, args, Mix))
        .in_family(Family::Fuse)
        .when_operand_is(&[FMul, Scale]);

/// `(b - a) * t + a` → `lerp(a, b, t)`, with the sum and the product in either order. A
/// difference is taken where a constant can take its sign, as for a [multiply-add](multiply_add).
fn interpolation(cx: &mut Rewriter, args: &[Value], fused: Op) -> Option<Value> {
    let &[left, right] = args else { return None };
    if !may_form(cx, fused) {
        return None;
    }
    for (side, product, term) in [(Side::Left, left, right), (Side::Right, right, left)] {
        let Some([x, y, a]) = multiply_add_operands(cx, Mad, side, product, term) else { continue };
        for (difference, t) in [(x, y), (y, x)] {
            if let Some([b, subtrahend]) = cx.one_use(FSub, difference)
                && subtrahend == a
                // Only `lerp` takes one scalar weight for all lanes.
                && (fused == Lerp || cx.m.ty(t) == cx.ty)
            {
                return cx.build(fused, &[a, b, t]);
            }
        }
    }
    None
}

pub static FUSE_MAD: RewriteRule =
    RewriteRule::exact("fuse-mad", &[FAdd, FSub, IAdd, ISub], |cx, args| {
        multiply_add(cx, args, Mad)
    })
    .in_family(Family::Fuse)
    .when_operand_is(&[FMul, Scale, IMul]);
pub static FUSE_ROUNDED: RewriteRule =
    RewriteRule::fast_math("fuse-rounded", &[FAdd, FSub], |cx, args| multiply_add(cx, args, Fma))
        .in_family(Family::Fuse)
        .when_operand_is(&[FMul, Scale]);

/// Which operand of a sum or a difference is the product.
#[derive(Clone, Copy)]
enum Side {
    Left,
    Right,
}

/// `a * b + c` → `mad(a, b, c)`. A difference is fused only where a constant can take its sign.
fn multiply_add(cx: &mut Rewriter, args: &[Value], fused: Op) -> Option<Value> {
    let &[left, right] = args else { return None };
    if !may_form(cx, fused) {
        return None;
    }
    let operands = multiply_add_operands(cx, fused, Side::Left, left, right)
        .or_else(|| multiply_add_operands(cx, fused, Side::Right, right, left))?;
    cx.build(fused, &operands)
}

fn multiply_add_operands(
    cx: &mut Rewriter,
    fused: Op,
    side: Side,
    product: Value,
    c: Value,
) -> Option<[Value; 3]> {
    let [a, mut b] = factors(cx, product)?;
    // `fma` takes operands of one type. A scalar constant becomes a vector at no cost.
    if fused == Fma && cx.m.ty(b) != cx.ty {
        b = cx.splat(cx.m.bits(b)?)?;
    }
    let negate = if cx.op == FSub { FNeg } else { INeg };
    Some(match side {
        _ if matches!(cx.op, FAdd | IAdd) => [a, b, c],
        // a * b - c → a * b + -c
        Side::Left => [a, b, cx.evaluate(negate, &[c])?],
        // c - a * b → -a * b + c
        Side::Right if cx.m.is_constant(a) => [cx.evaluate(negate, &[a])?, b, c],
        // c - a * b → a * -b + c
        Side::Right => [a, cx.evaluate(negate, &[b])?, c],
    })
}

pub static FORM_LOGIC: RewriteRule =
    RewriteRule::exact("form-logic", &[Select], form_logic).in_family(Family::Fuse);

/// A select of booleans that is left of a short circuit which tested the negation of its left side.
fn form_logic(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[condition, if_true, if_false] = args else { return None };
    if cx.m.ty(condition) != cx.ty {
        return None;
    }
    let (logic, x) = match (cx.bool(if_true), cx.bool(if_false)) {
        (_, Some(true)) => (Or, if_true), // a < b ? x : true → a >= b || x
        (Some(false), _) => (And, if_false), // a < b ? false : x → a >= b && x
        _ => return None,
    };
    // The select keeps poison in `x` out of the result where `x` is not taken, and logic does not.
    if cx.may_be_poison(x) {
        return None;
    }
    let comparison = cx.m.op(condition);
    let inverse = inverse_comparison(comparison)?;
    let [a, b] = cx.one_use(comparison, condition)?;
    let negated = cx.build(inverse, &[a, b])?;
    cx.build(logic, &[negated, x])
}
