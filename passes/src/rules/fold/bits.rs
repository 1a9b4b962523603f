//! Rules that follow from which bits of an integer can be set, and so from how large it can be.

use super::{RewriteRule, Rewriter};
use Op::*;
use planish_ir::{Op, Value};

/// How many instructions deep [`possible_bits`] looks.
const MAX_DEPTH: u8 = 4;

/// The bits that may be set in a number no greater than `max`.
fn bits_up_to(max: u64) -> u64 {
    u64::MAX.checked_shr(max.leading_zeros()).unwrap_or(0)
}

/// The bits that may be set in some lane of an integer: the complement of the known zeros of LLVM's
/// `computeKnownBits`. As a number, it is also an upper bound.
fn possible_bits(cx: &Rewriter, value: Value, depth: u8) -> u64 {
    let m = &*cx.m;
    let Some(scalar) = cx.scalar_type(value).filter(|scalar| scalar.is_int()) else {
        return u64::MAX;
    };
    if depth >= MAX_DEPTH || !cx.can_look_through(value) {
        return scalar.mask();
    }
    let bits = |operand| possible_bits(cx, operand, depth + 1);
    let shift = |amount| m.splat_bits(amount).filter(|&count| count < scalar.width.into());
    let has_same_width = |x| cx.scalar_type(x).is_some_and(|from| from.width == scalar.width);
    let possible = match (m.op(value), m.args(value)) {
        (Constant, _) if let Some(set) = m.bits(value) => set,
        (Composite, _) if let Some((shape, lanes)) = m.lanes(value) => {
            let mut set = 0;
            for lane in &lanes[..shape.lanes()] {
                set |= lane;
            }
            set
        }
        (BitAnd, &[x, y]) => bits(x) & bits(y),
        (BitOr | BitXor, &[x, y]) => bits(x) | bits(y),
        (Select, &[_, if_true, if_false]) => bits(if_true) | bits(if_false),
        (UMin, &[x, y]) => bits_up_to(bits(x).min(bits(y))),
        (UConvert, &[x]) => bits(x),
        (Bitcast, &[x]) if has_same_width(x) => bits(x),
        (UShr, &[x, amount]) if let Some(count) = shift(amount) => bits(x) >> count,
        (Shl, &[x, amount]) if let Some(count) = shift(amount) => bits(x) << count,
        (UMod, &[_, y]) if let Some(divisor @ 1..) = m.splat_bits(y) => bits_up_to(divisor - 1),
        _ => u64::MAX,
    };
    possible & scalar.mask()
}

pub static INT_KNOWN_BITS: RewriteRule = RewriteRule::exact(
    "int-known-bits",
    &[BitAnd, UShr, UMod, UMin, ULt, ULe, UGt, UGe, IEq, INe],
    known_bits,
)
.when_operand_is(&[Constant]);

/// An op of `x` and a constant `c` whose result the possible bits of `x` decide.
fn known_bits(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[x, constant] = args else { return None };
    let c = cx.m.splat_bits(constant)?;
    let possible = possible_bits(cx, x, 0);
    match cx.op {
        BitAnd if possible & !c == 0 => cx.cast_to_result(x), // x & c → x
        BitAnd if possible & c == 0 => cx.splat(0),           // x & c → 0
        UMin if possible <= c => cx.cast_to_result(x),        // min(x, c) → x
        UMod if possible < c => cx.cast_to_result(x),         // x % c → x
        // x >> c → 0
        UShr if c < cx.scalar_type(x)?.width.into() && possible >> c == 0 => cx.splat(0),
        ULt | UGe if possible < c => cx.splat((cx.op == ULt).into()), // x < c holds
        ULe | UGt if possible <= c => cx.splat((cx.op == ULe).into()), // x <= c holds
        IEq | INe if c & !possible != 0 => cx.splat((cx.op == INe).into()), // x != c holds
        _ => None,
    }
}

pub static INT_POWER_OF_TWO: RewriteRule =
    RewriteRule::exact("int-power-of-two", &[UDiv, UMod, SDiv, SRem, SMod], power_of_two);

/// Strength reduction of a division by a power of two, where neither operand can be negative.
fn power_of_two(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[x, y] = args else { return None };
    let divisor = cx.m.splat_bits(y).filter(|divisor| divisor.is_power_of_two())?;
    let sign_bit = 1 << (cx.scalar_type(x)?.width - 1);
    let is_signed = matches!(cx.op, SDiv | SRem | SMod);
    if is_signed && (possible_bits(cx, x, 0) | divisor) & sign_bit != 0 {
        return None;
    }
    let (op, bits) = match cx.op {
        UDiv | SDiv => (UShr, divisor.ilog2().into()), // x / 8 → x >> 3
        _ => (BitAnd, divisor - 1),                    // x % 8 → x & 7
    };
    let constant = cx.splat(bits)?;
    cx.build(op, &[x, constant])
}
