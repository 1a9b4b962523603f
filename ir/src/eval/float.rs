//! Lane-wise ops on floats.

use super::{Certainty, Fault, Lane, Operand};
use crate::{Op, Scalar};

pub(super) fn lane(op: Op, result: Scalar, args: &[Operand], index: usize) -> Lane {
    let float = |n: usize| args.get(n).filter(|arg| arg.shape.scalar.is_float());
    let [a, b, c] = [0, 1, 2].map(|n| float(n).map_or(0.0, |arg| arg.float(index)));
    let sign = 1 << (result.width - 1);
    let round = |value: f64| result.decode(result.encode(value));
    let (value, defined) = match op {
        Op::FNeg => return Ok((args[0].lane(index) ^ sign, Certainty::Defined)),
        Op::FAbs => return Ok((args[0].lane(index) & !sign, Certainty::Defined)),
        Op::FToU | Op::FToS => return Ok(to_integer(a, result, op == Op::FToS)),
        _ if result == Scalar::BOOL => {
            return Ok((test(op, a, b).ok_or(Fault::NotArithmetic)?.into(), Certainty::Defined));
        }
        Op::Ldexp => {
            let power = args[1].shape.scalar.signed(args[1].lane(index));
            let value = libm::ldexp(a, power.clamp(-9999, 9999) as i32);
            (value, result.decode(result.encode(value)).is_finite())
        }
        // Each device picks its own direction for a half.
        Op::Round => (a.round_ties_even(), (a - a.trunc()).abs() != 0.5),
        Op::FMin | Op::NMin => (min(a, b), decides(op == Op::NMin, a, b)),
        Op::FMax | Op::NMax => (max(a, b), decides(op == Op::NMax, a, b)),
        Op::FClamp | Op::NClamp => {
            let numbers = op == Op::NClamp;
            let raised = max(a, b);
            (min(raised, c), b <= c && decides(numbers, a, b) && decides(numbers, raised, c))
        }
        Op::SmoothStep => {
            let t = min(max(round(round(c - a) / round(b - a)), 0.0), 1.0);
            (round(t * t) * round(3.0 - 2.0 * t), a < b)
        }
        Op::Mad => (round(a * b) + c, true),
        Op::Lerp => (round(round(b - a) * c) + a, true),
        Op::Mix => (round(a * round(1.0 - c)) + round(b * c), true),
        Op::FMod => (a - round(b * round(a / b).floor()), true),
        Op::Radians => (a * round(std::f64::consts::PI / 180.0), true),
        Op::Degrees => (a * round(180.0 / std::f64::consts::PI), true),
        Op::Pow => (libm::pow(a, b), a > 0.0 || (a == 0.0 && b > 0.0)),
        Op::Atan2 => (libm::atan2(a, b), a != 0.0 || b != 0.0),
        Op::Log => (libm::log(a), a > 0.0),
        Op::Log2 => (libm::log2(a), a > 0.0),
        Op::InverseSqrt => (1.0 / a.sqrt(), a > 0.0),
        Op::FSign => (if a == 0.0 { a } else { a.signum() }, a != 0.0 || a.is_sign_positive()),
        _ => (total(op, a, b, c).ok_or(Fault::NotArithmetic)?, true),
    };
    // Which NaN comes out is up to the device.
    Ok((result.encode(value), Certainty::when(defined && !value.is_nan())))
}

/// The ops that are defined wherever their result is a number.
fn total(op: Op, a: f64, b: f64, c: f64) -> Option<f64> {
    Some(match op {
        Op::FAdd => a + b,
        Op::FSub => a - b,
        Op::FMul | Op::Scale => a * b,
        Op::FDiv | Op::BroadcastDiv => a / b,
        Op::FRem => libm::fmod(a, b),
        Op::FConvert => a,
        Op::Quantize => {
            let half = Scalar { width: 16, kind: crate::ScalarKind::Float };
            let value = half.decode(half.encode(a));
            let too_small = value.abs() < crate::binary16::MIN_POSITIVE;
            if too_small { 0f64.copysign(a) } else { value }
        }
        Op::RoundEven => a.round_ties_even(),
        Op::Trunc => a.trunc(),
        Op::Floor => a.floor(),
        Op::Ceil => a.ceil(),
        Op::Fract => a - a.floor(),
        Op::Sqrt => a.sqrt(),
        Op::Sin => libm::sin(a),
        Op::Cos => libm::cos(a),
        Op::Tan => libm::tan(a),
        Op::Asin => libm::asin(a),
        Op::Acos => libm::acos(a),
        Op::Atan => libm::atan(a),
        Op::Sinh => libm::sinh(a),
        Op::Cosh => libm::cosh(a),
        Op::Tanh => libm::tanh(a),
        Op::Asinh => libm::asinh(a),
        Op::Acosh => libm::acosh(a),
        Op::Atanh => libm::atanh(a),
        Op::Exp => libm::exp(a),
        Op::Exp2 => libm::exp2(a),
        Op::Step => f64::from(u8::from(b >= a || a.is_nan() || b.is_nan())),
        Op::Fma => libm::fma(a, b, c),
        _ => return None,
    })
}

fn test(op: Op, a: f64, b: f64) -> Option<bool> {
    let unordered = a.is_nan() || b.is_nan();
    Some(match op {
        Op::FEq => a == b,
        Op::FNe => a != b && !unordered,
        Op::FLt => a < b,
        Op::FLe => a <= b,
        Op::FGt => a > b,
        Op::FGe => a >= b,
        Op::FUnordEq => a == b || unordered,
        Op::FUnordNe => a != b,
        Op::FUnordLt => a < b || unordered,
        Op::FUnordLe => a <= b || unordered,
        Op::FUnordGt => a > b || unordered,
        Op::FUnordGe => a >= b || unordered,
        Op::IsNan => a.is_nan(),
        Op::IsInf => a.is_infinite(),
        _ => return None,
    })
}

pub(super) fn min(a: f64, b: f64) -> f64 {
    if b < a || a.is_nan() { b } else { a }
}

pub(super) fn max(a: f64, b: f64) -> f64 {
    if a < b || a.is_nan() { b } else { a }
}

/// Whether every device picks the same one of `a` and `b`. They differ over zeros of opposite
/// sign, and over a NaN unless the op prefers `numbers`.
fn decides(numbers: bool, a: f64, b: f64) -> bool {
    (numbers || !(a.is_nan() || b.is_nan())) && (a != b || a.to_bits() == b.to_bits())
}

/// Rounds toward zero. A value out of range saturates, and is open.
fn to_integer(value: f64, result: Scalar, signed: bool) -> (u64, Certainty) {
    let span = 1i128 << result.width;
    let least = if signed { -span / 2 } else { 0 };
    let whole = (value as i128).clamp(least, least + span - 1);
    (whole as u64, Certainty::when(whole == value as i128 && !value.is_nan()))
}
