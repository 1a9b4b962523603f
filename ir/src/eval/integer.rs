//! Lane-wise ops on integers and booleans, each at its own width.

use super::{Certainty, Fault, Lane, Operand};
use crate::{Op, Scalar};

pub(super) fn lane(op: Op, result: Scalar, args: &[Operand], index: usize) -> Lane {
    let scalar = args[0].shape.scalar;
    let width = u64::from(scalar.width);
    let [a, b, c, d] = [0, 1, 2, 3].map(|n| args.get(n).map_or(0, |arg| arg.lane(index)));
    let [sa, sb, sc] = [a, b, c].map(|bits| scalar.signed(bits));
    let open_unless = |defined, bits| Ok((bits, Certainty::when(defined)));
    let bits = match op {
        Op::UDiv | Op::UMod | Op::SDiv | Op::SRem | Op::SMod if b == 0 => {
            return Err(Fault::DivisionByZero);
        }
        Op::SDiv | Op::SRem | Op::SMod => {
            let overflows = sb == -1 && a == 1 << (width - 1);
            return open_unless(!overflows, signed_division(op, sa, sb) as u64);
        }
        Op::Shl => return open_unless(b < width, a << (b % width)),
        Op::UShr => return open_unless(b < width, a >> (b % width)),
        Op::SShr => return open_unless(b < width, (sa >> (b % width)) as u64),
        Op::UClamp => return open_unless(b <= c, a.max(b).min(c)),
        Op::SClamp => return open_unless(sb <= sc, sa.max(sb).min(sc) as u64),
        Op::BitInsert => {
            let (mask, fits) = field(width, c, d);
            return open_unless(fits, a & !mask | b << (c % 64) & mask);
        }
        Op::UBitExtract | Op::SBitExtract => {
            let (mask, fits) = field(width, b, c);
            let bits = (a & mask) >> (b % 64);
            let low = mask >> (b % 64);
            let negative = op == Op::SBitExtract && bits & !(low >> 1) != 0;
            return open_unless(fits, if negative { bits | !low } else { bits });
        }
        Op::UDiv => a / b,
        Op::UMod => a % b,
        Op::INeg => a.wrapping_neg(),
        Op::BitNot | Op::Not => !a,
        Op::BitReverse => a.reverse_bits() >> (64 - width),
        Op::BitCount => a.count_ones().into(),
        Op::IAdd => a.wrapping_add(b),
        Op::ISub => a.wrapping_sub(b),
        Op::IMul => a.wrapping_mul(b),
        Op::Mad => a.wrapping_mul(b).wrapping_add(c),
        Op::BitAnd | Op::And => a & b,
        Op::BitOr | Op::Or => a | b,
        Op::BitXor => a ^ b,
        Op::SAbs => sa.unsigned_abs(),
        Op::SSign => sa.signum() as u64,
        Op::FindLsb => highest_bit(a & a.wrapping_neg()),
        Op::FindUMsb => highest_bit(a),
        Op::FindSMsb => highest_bit((sa ^ (sa >> 63)) as u64),
        Op::UMin => a.min(b),
        Op::UMax => a.max(b),
        Op::SMin => sa.min(sb) as u64,
        Op::SMax => sa.max(sb) as u64,
        Op::IEq | Op::BoolEq => (a == b).into(),
        Op::INe | Op::BoolNe => (a != b).into(),
        Op::ULt => (a < b).into(),
        Op::ULe => (a <= b).into(),
        Op::UGt => (a > b).into(),
        Op::UGe => (a >= b).into(),
        Op::SLt => (sa < sb).into(),
        Op::SLe => (sa <= sb).into(),
        Op::SGt => (sa > sb).into(),
        Op::SGe => (sa >= sb).into(),
        Op::UConvert => a,
        Op::SConvert => sa as u64,
        Op::UToF => to_float(result, a.into()),
        Op::SToF => to_float(result, sa.into()),
        _ => return Err(Fault::NotArithmetic),
    };
    Ok((bits, Certainty::Defined))
}

/// `srem` has the sign of the dividend, and `smod` that of the divisor.
fn signed_division(op: Op, a: i64, b: i64) -> i64 {
    let remainder = a.wrapping_rem(b);
    match op {
        Op::SDiv => a.wrapping_div(b),
        Op::SMod if remainder != 0 && (remainder < 0) != (b < 0) => remainder + b,
        _ => remainder,
    }
}

/// The mask of a bit field, and whether the field lies inside `width` bits.
fn field(width: u64, offset: u64, count: u64) -> (u64, bool) {
    let fits = offset.saturating_add(count) <= width;
    let mask = if fits { (((1u128 << count) - 1) << offset) as u64 } else { 0 };
    (mask, fits)
}

/// The number of the highest set bit, or -1.
fn highest_bit(bits: u64) -> u64 {
    bits.checked_ilog2().map_or(u64::MAX, u64::from)
}

/// Rounds once: a 64-bit integer that went through `f64` could land on the wrong `f32`.
fn to_float(result: Scalar, value: i128) -> u64 {
    result.encode(if result.width == 32 { (value as f32).into() } else { value as f64 })
}
