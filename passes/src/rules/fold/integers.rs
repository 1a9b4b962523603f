//! Rules for integers. They hold at every width, with wrap-around.

use super::{RewriteRule, Rewriter};
use Op::*;
use planish_ir::{Op, ScalarKind, Value, Values};

pub static INT_IDENTITY: RewriteRule = RewriteRule::exact(
    "int-identity",
    &[IAdd, ISub, IMul, UDiv, SDiv, BitAnd, BitOr, BitXor, Shl, UShr, SShr, UMin, UMax],
    identity_element,
)
.when_operand_is_unit();

/// An op with its identity element gives its other operand.
fn identity_element(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[x, y] = args else { return None };
    let identity = match cx.op {
        IMul | UDiv | SDiv => 1, // x * 1, x / 1
        BitAnd | UMin => !0,     // x & ~0, min(x, ~0)
        _ => 0,                  // x + 0, x | 0, x << 0, max(x, 0)
    };
    if cx.int(y)? != identity {
        return None;
    }
    cx.cast_to_result(x)
}

pub static INT_ABSORB: RewriteRule = RewriteRule::exact(
    "int-absorb",
    &[IMul, BitAnd, BitOr, UMod, SRem, SMod, Shl, UShr, SShr, UMin],
    absorbing_element,
)
.when_operand_is_unit();

/// One constant operand decides the result.
fn absorbing_element(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[x, y] = args else { return None };
    match (cx.op, cx.int(x), cx.int(y)) {
        (IMul | BitAnd | UMin, _, Some(0)) => cx.splat(0), // x * 0, x & 0, min(x, 0) → 0
        (UMod | SRem | SMod, _, Some(1)) => cx.splat(0),   // x % 1 → 0
        (Shl | UShr | SShr, Some(0), _) => cx.splat(0),    // 0 << y, 0 >> y → 0
        (BitOr, _, Some(-1)) => cx.splat(u64::MAX),        // x | ~0 → ~0
        _ => None,
    }
}

pub static INT_SELF: RewriteRule = RewriteRule::exact(
    "int-self",
    &[ISub, BitAnd, BitOr, BitXor, UMin, UMax, SMin, SMax],
    equal_operands,
)
.when_operands_are_equal();

/// An op of a value with itself.
fn equal_operands(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[x, y] = args else { return None };
    if x != y {
        return None;
    }
    match cx.op {
        ISub | BitXor => cx.splat(0), // x - x, x ^ x → 0
        _ => cx.cast_to_result(x),    // x & x, x | x, min(x, x), max(x, x) → x
    }
}

pub static INT_COMPARE_KNOWN: RewriteRule = RewriteRule::exact(
    "int-compare-known",
    &[IEq, INe, ULt, ULe, UGt, UGe, SLt, SLe, SGt, SGe],
    known_comparison,
)
.when_operand_is_unit();

/// A comparison of a value with itself, or of an unsigned one with zero.
fn known_comparison(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[x, y] = args else { return None };
    let holds = match (cx.op, cx.int(x), cx.int(y)) {
        (IEq | ULe | UGe | SLe | SGe, ..) if x == y => true, // x <= x
        _ if x == y => false,                                // x < x
        (UGe, _, Some(0)) | (ULe, Some(0), _) => true,       // x >= 0, 0 <= y
        (ULt, _, Some(0)) | (UGt, Some(0), _) => false,      // x < 0, 0 > y
        _ => return None,
    };
    cx.splat(holds.into())
}

pub static INT_TWICE: RewriteRule =
    RewriteRule::exact("int-twice", &[INeg, BitNot, BitReverse], involution);

/// `-(-x)`, `~~x`, `reverse(reverse(x))` → `x`
fn involution(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[inner] = args else { return None };
    let [x] = cx.defined_by(cx.op, inner)?;
    cx.cast_to_result(x)
}

pub static INT_NEGATED: RewriteRule =
    RewriteRule::exact("int-negated", &[IAdd, ISub, IMul], negation)
        .when_operand_is_unit_or(&[INeg]);

/// An op that is a negation, or that can take the sign of a negated operand.
fn negation(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[a, b] = args else { return None };
    let is_signed = |value| Some(cx.scalar_type(value)?.kind == ScalarKind::Sint);
    match cx.op {
        // a * -1 → -a, where the result or the constant is signed
        IMul if cx.int(b) == Some(-1) && (is_signed(cx.inst)? || is_signed(b)?) => {
            cx.build(INeg, &[a])
        }
        ISub if cx.int(a) == Some(0) => cx.build(INeg, &[b]), // 0 - b → -b
        ISub if let Some([y]) = cx.defined_by(INeg, b) => cx.build(IAdd, &[a, y]), // a - -y → a + y
        IAdd if let Some([y]) = cx.defined_by(INeg, b) => cx.build(ISub, &[a, y]), // a + -y → a - y
        IAdd if let Some([x]) = cx.defined_by(INeg, a) => cx.build(ISub, &[b, x]), // -x + b → b - x
        _ => None,
    }
}

pub static INT_CANCEL: RewriteRule =
    RewriteRule::exact("int-cancel", &[IAdd, ISub], cancel).when_operand_is(&[IAdd, ISub]);

/// A value that is both added and subtracted drops out.
fn cancel(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[a, b] = args else { return None };
    let remainder = if cx.op == ISub {
        match cx.defined_by(IAdd, a)? {
            [x, y] if y == b => x, // (x + b) - b → x
            [x, y] if x == b => y, // (b + y) - b → y
            _ => return None,
        }
    } else {
        match (cx.defined_by(ISub, a), cx.defined_by(ISub, b)) {
            (Some([x, y]), _) if y == b => x, // (x - b) + b → x
            (_, Some([x, y])) if y == a => x, // a + (x - a) → x
            _ => return None,
        }
    };
    cx.cast_to_result(remainder)
}

pub static INT_GATHER: RewriteRule =
    RewriteRule::exact("int-gather", &[IAdd, ISub, IMul, BitAnd, BitOr, BitXor], gather_constants)
        .when_operand_is(&[Constant]);

/// Two constants `a` and `b` become one.
fn gather_constants(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[inner, b] = args else { return None };
    if !cx.m.is_constant(b) {
        return None;
    }
    let inner_op = cx.defining_op(inner)?;
    let combine = match (inner_op, cx.op) {
        (IAdd, ISub) => ISub,               // (x + a) - b → x + (a - b)
        (ISub, IAdd) => ISub,               // (x - a) + b → x - (a - b)
        (ISub, ISub) => IAdd,               // (x - a) - b → x - (a + b)
        _ if inner_op == cx.op => inner_op, // (x * a) * b → x * (a * b)
        _ => return None,
    };
    let [x, a] = cx.defined_by(inner_op, inner)?;
    let constant = cx.evaluate(combine, &[a, b])?;
    cx.build(inner_op, &[x, constant])
}

pub static BITCAST_CHAIN: RewriteRule =
    RewriteRule::exact("bitcast-chain", &[Bitcast], bitcast_chain);

/// A bitcast to the type that its operand has, or of another bitcast.
fn bitcast_chain(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[operand] = args else { return None };
    if cx.m.ty(operand) == cx.ty {
        return Some(operand);
    }
    // bitcast(bitcast(x)) → bitcast(x), where no pointer takes part
    let [x] = cx.defined_by(Bitcast, operand)?;
    if [x, operand, cx.inst].iter().any(|&value| cx.scalar_type(value).is_none()) {
        return None;
    }
    cx.cast_to_result(x)
}

pub static INT_ANY_SIGN: RewriteRule = RewriteRule::exact(
    "int-any-sign",
    &[IAdd, ISub, IMul, BitAnd, BitOr, BitXor, Shl, IEq, INe],
    drop_sign_casts,
)
.when_operand_is(&[Bitcast]);

/// `bitcast(x) + y` → `x + y`. An op that treats signed and unsigned alike needs no cast between them.
fn drop_sign_casts(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let mut operands = Values::from_slice(args);
    for operand in &mut operands {
        if let Some([x]) = cx.defined_by(Bitcast, *operand)
            && int_width(cx, x) == int_width(cx, *operand)
        {
            *operand = x;
        }
    }
    if operands.as_slice() == args {
        return None;
    }
    cx.build(cx.op, &operands)
}

pub static INT_NARROW_WIDENED: RewriteRule =
    RewriteRule::exact("int-narrow-widened", &[UConvert, SConvert], narrow_widened);

/// `trunc(zext(x))`, `trunc(sext(x))` → `x`, where the result is as wide as `x`
fn narrow_widened(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[widened] = args else { return None };
    let [x] = cx.defined_by(UConvert, widened).or(cx.defined_by(SConvert, widened))?;
    let width = int_width(cx, x)?;
    let is_round_trip = int_width(cx, widened)? > width && int_width(cx, cx.inst)? == width;
    if !is_round_trip || !cx.m.is_data(cx.ty) {
        return None;
    }
    cx.cast_to_result(x)
}

/// The width of each lane of an integer.
fn int_width(cx: &Rewriter, value: Value) -> Option<u8> {
    let scalar = cx.scalar_type(value)?;
    scalar.is_int().then_some(scalar.width)
}
