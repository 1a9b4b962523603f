//! Lowers multiply-adds and interpolations to plain arithmetic, like NIR's `lower_ffma` and
//! `lower_flrp`, so that the other passes see their parts. `fuse` packs again what survives.
//!
//! Each op is replaced by its definition. `mad` and `lerp` are defined to round after each step, so
//! for them that is exact. A device may round `fma` and `mix` otherwise, so they need fast math.

use super::{Family, RewriteRule, Rewriter};
use Op::*;
use planish_ir::{Op, Value};

pub static UNFUSE_MAD: RewriteRule =
    RewriteRule::exact("unfuse-mad", &[Mad], multiply_add).in_family(Family::Unfuse);
pub static UNFUSE_FMA: RewriteRule =
    RewriteRule::fast_math("unfuse-fma", &[Fma], multiply_add).in_family(Family::Unfuse);

/// `mad(a, b, c)` → `a * b + c`
fn multiply_add(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[a, b, c] = args else { return None };
    if cx.scalar_type(cx.inst)?.is_float() {
        let product = cx.build_product(a, b)?;
        cx.build(FAdd, &[product, c])
    } else {
        let product = cx.build(IMul, &[a, b])?;
        cx.build(IAdd, &[product, c])
    }
}

pub static LERP_OF_CONSTANTS: RewriteRule =
    RewriteRule::fast_math("lerp-of-constants", &[Mix, Lerp], lerp_of_constants)
        .in_family(Family::Unfuse);

/// `lerp(a, b, t)` → `t * (b - a) + a` for constants `a` and `b`, which becomes one multiply-add
fn lerp_of_constants(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[a, b, t] = args else { return None };
    let difference = cx.evaluate(FSub, &[b, a])?;
    if !cx.is_normal_or_zero(difference) {
        return None;
    }
    expand_lerp(cx, a, b, t)
}

pub static UNFUSE_LERP: RewriteRule =
    RewriteRule::exact("unfuse-lerp", &[Lerp], lerp_on_request).in_family(Family::Unfuse);
pub static UNFUSE_MIX: RewriteRule =
    RewriteRule::fast_math("unfuse-mix", &[Mix], lerp_on_request).in_family(Family::Unfuse);

/// `lerp(a, b, t)` → `(b - a) * t + a`, only under `--expand-lerp`. A target that has the op does
/// best to keep it whole: its pieces may merge with their neighbours into shapes that cannot be
/// packed again.
fn lerp_on_request(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[a, b, t] = args else { return None };
    if !cx.settings().expand_lerp {
        return None;
    }
    expand_lerp(cx, a, b, t)
}

fn expand_lerp(cx: &mut Rewriter, a: Value, b: Value, t: Value) -> Option<Value> {
    let difference = cx.build(FSub, &[b, a])?;
    let product = cx.build_product(difference, t)?;
    cx.build(FAdd, &[product, a])
}
