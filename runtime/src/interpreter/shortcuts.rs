//! Direct forms of the ops that shaders spend their time in.
//!
//! The evaluator defines every op, and takes several times as long. A shortcut gives the
//! evaluator's bits, or declines: it does for every operand whose result is open or a fault.

use planish_ir::{Op, Scalar, ScalarKind};

/// One lane of a result, from the lanes of up to three operands.
pub type Shortcut = fn(u64, u64, u64) -> Option<u64>;

const HALF: Scalar = Scalar { kind: ScalarKind::Float, width: 16 };

/// The shortcut of an op whose first operand is an `operand`.
pub fn find(op: Op, operand: Scalar, result: Scalar) -> Option<Shortcut> {
    match (operand.kind, operand.width) {
        (ScalarKind::Bool, _) => of_bools(op),
        (ScalarKind::Float, 32) => of_floats(op, result),
        (ScalarKind::Float, 16) => of_halves(op, result),
        (ScalarKind::Float, _) => None,
        (_, 32) => of_words(op, result).or(of_integers(op, result)),
        _ => of_integers(op, result),
    }
}

fn of_bools(op: Op) -> Option<Shortcut> {
    Some(match op {
        Op::And => |a, b, _| Some(a & b),
        Op::Or => |a, b, _| Some(a | b),
        Op::Not => |a, _, _| Some(a ^ 1),
        _ => return None,
    })
}

/// The ops that are the same at every width.
fn of_integers(op: Op, result: Scalar) -> Option<Shortcut> {
    Some(match (op, result.width) {
        (Op::BitAnd, _) => |a, b, _| Some(a & b),
        (Op::BitOr, _) => |a, b, _| Some(a | b),
        (Op::BitXor, _) => |a, b, _| Some(a ^ b),
        (Op::UDiv, _) => |a, b, _| a.checked_div(b),
        (Op::UMod, _) => |a, b, _| a.checked_rem(b),
        (Op::UMin, _) => |a, b, _| Some(a.min(b)),
        (Op::UMax, _) => |a, b, _| Some(a.max(b)),
        (Op::IEq, _) => |a, b, _| Some((a == b).into()),
        (Op::INe, _) => |a, b, _| Some((a != b).into()),
        (Op::ULt, _) => |a, b, _| Some((a < b).into()),
        (Op::ULe, _) => |a, b, _| Some((a <= b).into()),
        (Op::UGt, _) => |a, b, _| Some((a > b).into()),
        (Op::UGe, _) => |a, b, _| Some((a >= b).into()),
        (Op::UConvert, 32) => |a, _, _| word(a as u32),
        (Op::UToF, 32) => |a, _, _| float(a as f32),
        _ => return None,
    })
}

fn of_words(op: Op, result: Scalar) -> Option<Shortcut> {
    Some(match op {
        Op::IAdd => |a, b, _| word((a as u32).wrapping_add(b as u32)),
        Op::ISub => |a, b, _| word((a as u32).wrapping_sub(b as u32)),
        Op::IMul => |a, b, _| word((a as u32).wrapping_mul(b as u32)),
        Op::Shl => |a, b, _| word((a as u32).checked_shl(b.try_into().ok()?)?),
        Op::UShr => |a, b, _| word((a as u32).checked_shr(b.try_into().ok()?)?),
        Op::SShr => |a, b, _| word((a as i32).checked_shr(b.try_into().ok()?)? as u32),
        Op::SDiv => |a, b, _| word((a as i32).checked_div(b as i32)? as u32),
        Op::SLt => |a, b, _| Some(((a as i32) < b as i32).into()),
        Op::SLe => |a, b, _| Some((a as i32 <= b as i32).into()),
        Op::SGt => |a, b, _| Some((a as i32 > b as i32).into()),
        Op::SGe => |a, b, _| Some((a as i32 >= b as i32).into()),
        Op::SToF if result.width == 32 => |a, _, _| float(a as i32 as f32),
        _ => return None,
    })
}

fn of_floats(op: Op, result: Scalar) -> Option<Shortcut> {
    Some(match op {
        Op::FAdd => |a, b, _| float(single(a) + single(b)),
        Op::FSub => |a, b, _| float(single(a) - single(b)),
        Op::FMul | Op::Scale => |a, b, _| float(single(a) * single(b)),
        Op::FDiv => |a, b, _| float(single(a) / single(b)),
        Op::Fma => {
            |a, b, c| float(fused(single(a).into(), single(b).into(), single(c).into()) as f32)
        }
        Op::FLt => |a, b, _| Some((single(a) < single(b)).into()),
        Op::FGt => |a, b, _| Some((single(a) > single(b)).into()),
        Op::FConvert if result == HALF => |a, _, _| half(single(a).into()),
        _ => return None,
    })
}

fn of_halves(op: Op, result: Scalar) -> Option<Shortcut> {
    Some(match op {
        Op::FAdd => |a, b, _| half(HALF.decode(a) + HALF.decode(b)),
        Op::FSub => |a, b, _| half(HALF.decode(a) - HALF.decode(b)),
        Op::FMul | Op::Scale => |a, b, _| half(HALF.decode(a) * HALF.decode(b)),
        Op::Fma => |a, b, c| half(fused(HALF.decode(a), HALF.decode(b), HALF.decode(c))),
        Op::FConvert if result.width == 32 => |a, _, _| float(HALF.decode(a) as f32),
        _ => return None,
    })
}

/// The product of two narrower floats is exact in a double, so this rounds once.
fn fused(a: f64, b: f64, c: f64) -> f64 {
    a * b + c
}

fn word(value: u32) -> Option<u64> {
    Some(value.into())
}

fn single(bits: u64) -> f32 {
    f32::from_bits(bits as u32)
}

fn float(value: f32) -> Option<u64> {
    (!value.is_nan()).then(|| value.to_bits().into())
}

fn half(value: f64) -> Option<u64> {
    (!value.is_nan()).then(|| HALF.encode(value))
}

#[cfg(test)]
mod tests {
    use super::*;
    use planish_ir::eval::{self, Certainty, Lanes, Operand};
    use planish_ir::{Props, Shape};

    fn result_types(op: Op, operand: Scalar) -> Vec<Scalar> {
        let scalar = |kind, width| Scalar { kind, width };
        match op {
            Op::UConvert => vec![scalar(ScalarKind::Uint, 32), scalar(ScalarKind::Uint, 8)],
            Op::UToF | Op::SToF | Op::FConvert => vec![HALF, scalar(ScalarKind::Float, 32)],
            Op::IEq | Op::INe | Op::ULt | Op::ULe | Op::UGt | Op::UGe => vec![Scalar::BOOL],
            Op::SLt | Op::SLe | Op::SGt | Op::SGe | Op::FLt | Op::FGt => vec![Scalar::BOOL],
            _ => vec![operand],
        }
    }

    #[test]
    fn every_shortcut_gives_the_bits_of_the_evaluator() {
        use ScalarKind::*;
        let types =
            [(Bool, 1), (Uint, 8), (Sint, 16), (Uint, 32), (Sint, 64), (Float, 16), (Float, 32)];
        let mut rng = fastrand::Rng::with_seed(1);
        let mut compared = 0;
        for &op in Op::ALL.iter().filter(|op| op.is(Props::LANEWISE)) {
            for operand in types.map(|(kind, width)| Scalar { kind, width }) {
                for result in result_types(op, operand) {
                    let Some(shortcut) = find(op, operand, result) else { continue };
                    let shape = |scalar| Shape { scalar, rows: 1, columns: 1 };
                    let sign = 1 << (operand.width - 1);
                    for _ in 0..5000 {
                        let lanes = [(); 3].map(|()| {
                            let choices =
                                [0, rng.u64(..40), sign, sign - 1, !0, rng.u64(..), rng.u64(..)];
                            [choices[rng.usize(..choices.len())] & operand.mask()]
                        });
                        let [[a], [b], [c]] = lanes;
                        let Some(bits) = shortcut(a, b, c) else { continue };
                        let args =
                            lanes.each_ref().map(|lanes| Operand { shape: shape(operand), lanes });
                        let mut out = Lanes::default();
                        let certainty = eval::evaluate(op, shape(result), &args, &mut out);
                        assert_eq!(
                            (certainty, out[0]),
                            (Ok(Certainty::Defined), bits),
                            "{op:?} {lanes:x?}"
                        );
                        compared += 1;
                    }
                }
            }
        }
        assert!(compared > 300_000, "{compared}");
    }
}
