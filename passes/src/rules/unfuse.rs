//! Takes apart what is only arithmetic under another name. `fuse` packs again what survives.

use super::{Family, RewriteRule, Rewriter};
use Op::*;
use planish_ir::{Op, Value};

pub static UNFUSE_MAD: RewriteRule =
    RewriteRule::exact("unfuse-mad", &[Mad], multiply_add).of(Family::Unfuse);
pub static UNFUSE_FMA: RewriteRule =
    RewriteRule::fast_math("unfuse-fma", &[Fma], multiply_add).of(Family::Unfuse);

/// `mad(a, b, c)` → `a * b + c`
fn multiply_add(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let is_float = cx.scalar(cx.inst)?.is_float();
    let product = if is_float { cx.times(args[0], args[1])? } else { cx.build(IMul, &args[..2])? };
    cx.build(if is_float { FAdd } else { IAdd }, &[product, args[2]])
}

pub static LERP_OF_CONSTANTS: RewriteRule =
    RewriteRule::fast_math("lerp-of-constants", &[Mix, Lerp], of_constants).of(Family::Unfuse);

/// `lerp(a, b, t)` → `t * (b - a) + a` for constants, which becomes one multiply-add
fn of_constants(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    cx.evaluate(FSub, &[args[1], args[0]]).filter(|&span| cx.is_normal(span, true))?;
    spelled_out(cx, args)
}

pub static UNFUSE_LERP: RewriteRule =
    RewriteRule::exact("unfuse-lerp", &[Lerp], on_request).of(Family::Unfuse);
pub static UNFUSE_MIX: RewriteRule =
    RewriteRule::fast_math("unfuse-mix", &[Mix], on_request).of(Family::Unfuse);

/// A target that has the op does best to keep it whole: its pieces may merge with their neighbours
/// into shapes that cannot be packed again.
fn on_request(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    cx.settings().expand_lerp.then(|| spelled_out(cx, args))?
}

fn spelled_out(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let span = cx.build(FSub, &[args[1], args[0]])?;
    let way = cx.times(span, args[2])?;
    cx.build(FAdd, &[way, args[0]])
}
