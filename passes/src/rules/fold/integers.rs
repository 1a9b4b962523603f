//! Rules for integers. They hold at every width, with wrap-around.

use super::{RewriteRule, Rewriter};
use Op::*;
use planish_ir::{Op, Value, Values};

const COMPARISONS: &[Op] = &[IEq, INe, ULt, ULe, UGt, UGe, SLt, SLe, SGt, SGe];

pub static INT_IDENTITY: RewriteRule = RewriteRule::exact(
    "int-identity",
    &[IAdd, ISub, IMul, UDiv, SDiv, BitAnd, BitOr, BitXor, Shl, UShr, SShr, UMin, UMax],
    identity,
)
.when(&[Constant]);

/// `x + 0`, `x * 1`, `x & ~0`, `x << 0` and their like → `x`
fn identity(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let neutral = match cx.op {
        IMul | UDiv | SDiv => 1,
        BitAnd | UMin => -1,
        _ => 0,
    };
    (cx.int(args[1])? == neutral).then(|| cx.same(args[0]))?
}

pub static INT_ABSORB: RewriteRule = RewriteRule::exact(
    "int-absorb",
    &[IMul, BitAnd, BitOr, UMod, SRem, SMod, Shl, UShr, SShr, UMin],
    absorb,
)
.when(&[Constant]);

/// `x * 0`, `x & 0`, `x % 1`, `0 << x` → `0`, and `x | ~0` → `~0`
fn absorb(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    match (cx.op, cx.int(args[0]), cx.int(args[1])) {
        (IMul | BitAnd | UMin, _, Some(0)) | (UMod | SRem | SMod, _, Some(1)) => cx.splat(0),
        (Shl | UShr | SShr, Some(0), _) => cx.splat(0),
        (BitOr, _, Some(-1)) => cx.splat(u64::MAX),
        _ => None,
    }
}

pub static INT_SELF: RewriteRule = RewriteRule::exact(
    "int-self",
    &[ISub, BitAnd, BitOr, BitXor, UMin, UMax, SMin, SMax],
    with_itself,
)
.when(&[]);

/// `x - x`, `x ^ x` → `0`, and `x & x`, `min(x, x)` and their like → `x`
fn with_itself(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    match cx.op {
        _ if args[0] != args[1] => None,
        ISub | BitXor => cx.splat(0),
        _ => cx.same(args[0]),
    }
}

pub static INT_COMPARE_KNOWN: RewriteRule =
    RewriteRule::exact("int-compare-known", COMPARISONS, known_comparison).when(&[Constant]);

/// `x < x`, `x <= x`, and for unsigned numbers `x < 0` and `x >= 0`
fn known_comparison(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let holds = match (cx.op, cx.int(args[0]), cx.int(args[1])) {
        (op, ..) if args[0] == args[1] => matches!(op, IEq | ULe | UGe | SLe | SGe),
        (ULt, _, Some(0)) | (UGt, Some(0), _) => false,
        (UGe, _, Some(0)) | (ULe, Some(0), _) => true,
        _ => return None,
    };
    cx.splat(holds.into())
}

pub static INT_TWICE: RewriteRule =
    RewriteRule::exact("int-twice", &[INeg, BitNot, BitReverse], twice);

/// `-(-x)`, `~~x` → `x`
fn twice(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let [x] = cx.defined_by(cx.op, args[0])?;
    cx.same(x)
}

pub static INT_NEGATED: RewriteRule =
    RewriteRule::exact("int-negated", &[IAdd, ISub, IMul], negated).when(&[Constant, INeg]);

/// `x + -y` → `x - y`, `x - -y` → `x + y`, `0 - y` → `-y`, and for a signed number `x * -1` → `-x`
fn negated(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    match (cx.op, cx.defined_by(INeg, args[0]), cx.defined_by(INeg, args[1])) {
        (IMul, ..) => {
            let is_signed = [cx.scalar(cx.inst)?, cx.scalar(args[1])?]
                .iter()
                .any(|scalar| scalar.kind == planish_ir::ScalarKind::Sint);
            (is_signed && cx.int(args[1])? == -1).then(|| cx.build(INeg, &args[..1]))?
        }
        (ISub, ..) if cx.int(args[0]) == Some(0) => cx.build(INeg, &[args[1]]),
        (op, _, Some([y])) => cx.build(if op == IAdd { ISub } else { IAdd }, &[args[0], y]),
        (IAdd, Some([y]), _) => cx.build(ISub, &[args[1], y]),
        _ => None,
    }
}

pub static INT_CANCEL: RewriteRule =
    RewriteRule::exact("int-cancel", &[IAdd, ISub], cancel).when(&[IAdd, ISub]);

/// `(x + y) - y`, `(x - y) + y` → `x`
fn cancel(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let left = match cx.op {
        ISub => cx
            .defined_by(IAdd, args[0])
            .and_then(|[x, y]| [(x, y), (y, x)].into_iter().find(|p| p.1 == args[1])),
        _ => [0, 1].into_iter().find_map(|side| {
            cx.defined_by(ISub, args[side])
                .map(|[x, y]| (x, y))
                .filter(|pair| pair.1 == args[1 - side])
        }),
    };
    cx.same(left?.0)
}

pub static INT_GATHER: RewriteRule =
    RewriteRule::exact("int-gather", &[IAdd, ISub, IMul, BitAnd, BitOr, BitXor], gather)
        .when(&[Constant]);

/// `(x + a) + b` → `x + (a + b)` for constants, and so for the other ops and for differences
fn gather(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let (inner, b) = (cx.source(args[0])?, Some(args[1]).filter(|&b| cx.m.is_constant(b))?);
    let combine = match (inner, cx.op) {
        (IAdd, ISub) | (ISub, IAdd) => ISub,
        (ISub, ISub) => IAdd,
        (inner, outer) if inner == outer => inner,
        _ => return None,
    };
    let [x, a] = cx.defined_by(inner, args[0])?;
    let constant = cx.evaluate(combine, &[a, b])?;
    cx.build(inner, &[x, constant])
}

pub static BITCAST_CHAIN: RewriteRule =
    RewriteRule::exact("bitcast-chain", &[Bitcast], bitcast_chain);

/// `bitcast(bitcast(x))` → `bitcast(x)`, or `x` itself
fn bitcast_chain(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let is_number = |cx: &Rewriter, value| cx.scalar(value).is_some();
    match cx.defined_by(Bitcast, args[0]) {
        _ if cx.m.ty(args[0]) == cx.ty => Some(args[0]),
        Some([x]) if [x, args[0], cx.inst].into_iter().all(|value| is_number(cx, value)) => {
            cx.same(x)
        }
        _ => None,
    }
}

pub static INT_ANY_SIGN: RewriteRule = RewriteRule::exact(
    "int-any-sign",
    &[IAdd, ISub, IMul, BitAnd, BitOr, BitXor, Shl, IEq, INe],
    any_sign,
)
.when(&[Bitcast]);

/// An op that treats signed and unsigned alike needs no cast between them.
fn any_sign(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let uncast = |&arg: &Value| {
        let width =
            |value| cx.scalar(value).filter(|scalar| scalar.is_int()).map(|scalar| scalar.width);
        cx.defined_by(Bitcast, arg).map(|[x]| x).filter(|&x| width(x) == width(arg)).unwrap_or(arg)
    };
    let plain: Values = args.iter().map(uncast).collect();
    (plain[..] != *args).then(|| cx.build(cx.op, &plain))?
}

pub static INT_NARROW_WIDENED: RewriteRule =
    RewriteRule::exact("int-narrow-widened", &[UConvert, SConvert], narrow_widened);

/// A widened integer, narrowed to the width that it had → itself
fn narrow_widened(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let [x] = cx.defined_by(UConvert, args[0]).or(cx.defined_by(SConvert, args[0]))?;
    let [from, through, to] =
        [x, args[0], cx.inst].map(|value| cx.scalar(value).map(|scalar| scalar.width));
    (from == to && through > from && cx.m.is_data(cx.ty)).then(|| cx.same(x))?
}
