//! Rules that come of knowing which bits of an integer can be set, and so how large it can be.

use super::{RewriteRule, Rewriter};
use Op::*;
use planish_ir::{Op, Value};

/// How many instructions deep it looks.
const DEEPEST: u8 = 4;

/// Every bit up to the highest of `most`.
fn up_to(most: u64) -> u64 {
    u64::MAX.checked_shr(most.leading_zeros()).unwrap_or(0)
}

/// The bits that may be set in some lane of an integer.
fn possible(cx: &Rewriter, value: Value, depth: u8) -> u64 {
    let (m, Some(scalar)) = (&*cx.m, cx.scalar(value).filter(|scalar| scalar.is_int())) else {
        return u64::MAX;
    };
    let of = |index| possible(cx, m.arg(value, index), depth + 1);
    let second = || m.splat_bits(m.arg(value, 1));
    let shift = || second().filter(|&count| count < scalar.width.into());
    scalar.mask()
        & match cx.source(value).filter(|_| depth < DEEPEST) {
            Some(Constant | Composite) => m.lanes(value).map_or(u64::MAX, |(shape, lanes)| {
                lanes[..shape.lanes()].iter().fold(0, |all, lane| all | lane)
            }),
            Some(BitAnd) => of(0) & of(1),
            Some(BitOr | BitXor) => of(0) | of(1),
            Some(Select) => of(1) | of(2),
            Some(UMin) => up_to(of(0).min(of(1))),
            Some(UConvert) => of(0),
            Some(Bitcast)
                if cx.scalar(m.arg(value, 0)).is_some_and(|from| from.width == scalar.width) =>
            {
                of(0)
            }
            Some(UShr) if let Some(count) = shift() => of(0) >> count,
            Some(Shl) if let Some(count) = shift() => of(0) << count,
            Some(UMod) if let Some(divisor @ 1..) = second() => up_to(divisor - 1),
            _ => u64::MAX,
        }
}

pub static INT_KNOWN_BITS: RewriteRule = RewriteRule::exact(
    "int-known-bits",
    &[BitAnd, UShr, UMod, UMin, ULt, ULe, UGt, UGe, IEq, INe],
    known_bits,
)
.when(&[Constant]);

/// A mask, a remainder, a bound or a test that the bits of its operand decide
fn known_bits(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let (constant, most) = (cx.m.splat_bits(args[1])?, possible(cx, args[0], 0));
    match cx.op {
        BitAnd | UMin | UMod
            if [
                (BitAnd, most & !constant == 0),
                (UMin, most <= constant),
                (UMod, most < constant),
            ]
            .contains(&(cx.op, true)) =>
        {
            cx.same(args[0])
        }
        BitAnd if most & constant == 0 => cx.splat(0),
        UShr if constant < cx.scalar(args[0])?.width.into() && most >> constant == 0 => cx.splat(0),
        ULt | UGe if most < constant => cx.splat((cx.op == ULt).into()),
        ULe | UGt if most <= constant => cx.splat((cx.op == ULe).into()),
        IEq | INe if constant & !most != 0 => cx.splat((cx.op == INe).into()),
        _ => None,
    }
}

pub static INT_POWER_OF_TWO: RewriteRule =
    RewriteRule::exact("int-power-of-two", &[UDiv, UMod, SDiv, SRem, SMod], power_of_two);

/// `x / 8` → `x >> 3` and `x % 8` → `x & 7`, where `x` is unsigned or cannot be negative
fn power_of_two(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let (divisor, sign) = (
        cx.m.splat_bits(args[1]).filter(|divisor| divisor.is_power_of_two())?,
        1 << (cx.scalar(args[0])?.width - 1),
    );
    if matches!(cx.op, SDiv | SRem | SMod) && (possible(cx, args[0], 0) | divisor) & sign != 0 {
        return None;
    }
    let (op, operand) = if matches!(cx.op, UDiv | SDiv) {
        (UShr, divisor.ilog2().into())
    } else {
        (BitAnd, divisor - 1)
    };
    let operand = cx.splat(operand)?;
    cx.build(op, &[args[0], operand])
}
