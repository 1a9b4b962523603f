//! Ops that change how bits are divided into lanes, and those that give two results a lane.

use super::float::{max, min};
use super::{Certainty, Lanes, Operand};
use crate::{Op, Scalar, ScalarKind, Shape};

const HALF: Scalar = Scalar { kind: ScalarKind::Float, width: 16 };

pub(super) fn evaluate(
    op: Op,
    result: Shape,
    args: &[Operand],
    out: &mut Lanes,
) -> Option<Certainty> {
    let x = args[0];
    match op {
        Op::Bitcast | Op::PackDouble | Op::UnpackDouble => regroup(x, result, out),
        Op::PackHalf2x16 => out[0] = HALF.encode(x.float(0)) | HALF.encode(x.float(1)) << 16,
        Op::UnpackHalf2x16 => {
            for (i, out) in out[..2].iter_mut().enumerate() {
                *out = result.scalar.encode(HALF.decode(x.lane(0) >> (16 * i)));
            }
        }
        Op::PackUnorm4x8 | Op::PackUnorm2x16 => return Some(pack(x, false, out)),
        Op::PackSnorm4x8 | Op::PackSnorm2x16 => return Some(pack(x, true, out)),
        Op::UnpackUnorm4x8 | Op::UnpackUnorm2x16 => unpack(x.lane(0), false, result, out),
        Op::UnpackSnorm4x8 | Op::UnpackSnorm2x16 => unpack(x.lane(0), true, result, out),
        _ => return pairs(op, args, out),
    }
    Some(Certainty::Defined)
}

/// The same bits in lanes of another width, the first lane lowest.
fn regroup(x: Operand, result: Shape, out: &mut Lanes) {
    let (from, to) = (usize::from(x.shape.scalar.width), usize::from(result.scalar.width));
    out[..result.lanes()].fill(0);
    for bit in (0..to * result.lanes()).step_by(from.min(to)) {
        let piece = x.lane(bit / from) >> (bit % from) << (bit % to);
        out[bit / to] |= piece & result.scalar.mask();
    }
}

/// The integer that holds one of `lanes` normalized values in a word, and what stands for 1.0.
fn normalized(lanes: usize, signed: bool) -> (Scalar, f64) {
    let field = Scalar { kind: ScalarKind::Sint, width: 32 / lanes as u8 };
    (field, (field.mask() >> u8::from(signed)) as f64)
}

fn pack(x: Operand, signed: bool, out: &mut Lanes) -> Certainty {
    let (field, one) = normalized(x.shape.lanes(), signed);
    let mut defined = true;
    out[0] = 0;
    for i in 0..x.shape.lanes() {
        let scaled = min(max(x.float(i), if signed { -1.0 } else { 0.0 }), 1.0) * one;
        let scaled = f64::from(scaled as f32);
        defined &= scaled.fract().abs() != 0.5 && !x.float(i).is_nan();
        let bits = scaled.round_ties_even() as i64 as u64 & field.mask();
        out[0] |= bits << (i * usize::from(field.width));
    }
    Certainty::when(defined)
}

fn unpack(word: u64, signed: bool, result: Shape, out: &mut Lanes) {
    let (field, one) = normalized(result.lanes(), signed);
    for (i, out) in out[..result.lanes()].iter_mut().enumerate() {
        let bits = word >> (i * usize::from(field.width)) & field.mask();
        let whole = if signed { field.signed(bits) as f64 } else { bits as f64 };
        *out = result.scalar.encode(max(whole / one, -1.0));
    }
}

fn pairs(op: Op, args: &[Operand], out: &mut Lanes) -> Option<Certainty> {
    let scalar = args[0].shape.scalar;
    let len = args[0].shape.lanes();
    let halves =
        |wide: u128| [wide as u64, (wide >> scalar.width) as u64].map(|h| h & scalar.mask());
    let mut defined = true;
    for i in 0..len {
        let [a, b] = [0, 1].map(|n| args.get(n).map_or(0, |arg| arg.lane(i)));
        let pair = match op {
            Op::AddCarry => halves(u128::from(a) + u128::from(b)),
            Op::SubBorrow => [a.wrapping_sub(b) & scalar.mask(), (a < b).into()],
            Op::UMulWide => halves(u128::from(a) * u128::from(b)),
            Op::SMulWide => {
                halves((i128::from(scalar.signed(a)) * i128::from(scalar.signed(b))) as u128)
            }
            Op::Modf | Op::Frexp => {
                let x = scalar.decode(a);
                defined &= x.is_finite();
                if op == Op::Modf {
                    [scalar.encode((x - x.trunc()).copysign(x)), scalar.encode(x.trunc())]
                } else {
                    let (fraction, exponent) = libm::frexp(x);
                    [scalar.encode(fraction), u64::from(exponent as u32)]
                }
            }
            _ => return None,
        };
        [out[i], out[len + i]] = pair;
    }
    Some(Certainty::when(defined))
}
